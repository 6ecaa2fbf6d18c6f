"""Optics files written here, whose flat spectra have known totals; and the built-in library."""

import json

import numpy as np
import pytest
from helpers import plain

from glassfem.errors import InputError
from glassfem.glazing import Unit, solar_optics, visible_transmittance
from glassfem.glazing.emissivity import corrected_emissivity
from glassfem.glazing.library import ORIGINS, glass, glasses
from glassfem.glazing.optics_files import read_optics

SOLAR = np.linspace(0.3, 2.5, 45)
HEAD = "{ Units, Wavelength Units } SI Microns\n{ Thickness } 5.9\n{ Product Name: Teinté™ }\n"
EMISSIVITY = "{ Emissivity, front back } Emis= 0.84 0.05\n"
ROWS = "".join(f"{w:.3f}\t0.6\t0.1\t0.2\n" for w in SOLAR)
V1 = {
    "measured_data": {"thickness": 5.9, "emissivity_front": 0.84, "emissivity_back": 0.05},
    "spectral_data": {"spectral_data": [{"wavelength": w, "T": 0.6, "Rf": 0.1, "Rb": 0.2} for w in SOLAR]},
}


def case_with(tmp_path, data, **keys):
    (tmp_path / "glass.dat").write_bytes(data)
    return plain({"glass": [{"optics_file": str(tmp_path / "glass.dat"), **keys}]})


@pytest.mark.parametrize("text", [HEAD + EMISSIVITY + ROWS, json.dumps(V1, indent=1)], ids=["text", "json"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_file_gives_optics_thickness_and_emissivities(tmp_path, text, encoding):
    unit = case_with(tmp_path, text.replace("\n", "\r\n").encode(encoding)).unit
    (layer,) = unit.layers
    assert (layer.thickness, layer.emissivity_front, layer.emissivity_back) == pytest.approx(
        (0.0059, 0.84, 0.05)
    )
    assert (*solar_optics(unit).absorptances, visible_transmittance(unit)) == pytest.approx((0.3, 0.6))


def test_flipped_turns_the_glass_round(tmp_path):
    unit = case_with(tmp_path, (HEAD + EMISSIVITY + ROWS).encode(), flipped=True).unit
    assert (solar_optics(unit).reflectance, unit.layers[0].emissivity_front) == pytest.approx((0.2, 0.05))


def test_a_missing_emissivity_is_derived_from_the_infrared_or_asked_for(tmp_path):
    infrared = "".join(f"{w}\t0\t0.11\t0.9\n" for w in range(5, 26))
    case = case_with(tmp_path, (HEAD + ROWS + infrared).encode())
    assert case.glass[0].emissivity_back == pytest.approx(corrected_emissivity(0.1))
    assert "derived from its infrared data" in case.warnings[0]
    with pytest.raises(InputError, match="emissivity_front: the optics file does not give it"):
        case_with(tmp_path, (HEAD + ROWS).encode())


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (HEAD + ROWS.replace("0.6", "60"), "percentages"),
        (HEAD + ROWS[: ROWS.index("0.950")], "misses 28% of the light"),
        (HEAD + ROWS + "2.6 0.6\n", "line 49"),
        (json.dumps(V1)[:-40], "not whole JSON"),
        ('{"name": "clear"}', "no spectra"),
    ],
    ids=["percent", "cut-short", "short-row", "cut-json", "other-json"],
)
def test_a_wrong_file_is_refused(tmp_path, text, words):
    (tmp_path / "glass.dat").write_text(text, encoding="utf-8")
    with pytest.raises(InputError, match=words):
        read_optics(tmp_path / "glass.dat")


@pytest.mark.parametrize("listed", glasses(), ids=lambda listed: listed.name)
def test_a_library_glass_has_an_origin_and_absorbs_more_as_it_thickens(listed):
    assert listed.origin in ORIGINS
    shares = [
        solar_optics(Unit((glass(listed.name.upper(), mm / 1e3),))).absorptances[0]
        for mm in (2, 4, 6, 10, 19)
    ]
    assert shares == sorted(shares)
    assert 0 < shares[0] < shares[-1] < 1


def test_the_library_has_windows_6_mm_clear_glass():
    optics = glass("Clear", 0.006).optics
    assert (optics.transmittance, optics.visible_transmittance) == pytest.approx((0.775, 0.881))
