"""Optics files written here, whose flat spectra have known totals; and the built-in library."""

import json
import re

import numpy as np
import pytest
from helpers import plain

from glassfem.case import parse_case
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


def version_2(block, **figures):
    rows = [{"w": str(w), "specular": {"tf": "0.6", "rf": "0.1", "rb": "0.2"}} for w in SOLAR]
    data = {"optical_data": {"angle_blocks": [block | {"wavelength_data": rows}]}}
    return {"physical_properties": V1["measured_data"] | figures | {"optical_properties": data}}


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


@pytest.mark.parametrize(
    "text",
    [
        HEAD + "{ Emissivity, back front } Emis= 0.05 0.84\n" + ROWS,
        HEAD + "{Emissivity Back, Front} Emis= 0,05 0,84\n" + ROWS,
        HEAD + "{ Emissivity, back } 0.05\n{ Emissivity, front } 0.84\n" + ROWS,
        HEAD + "{ Emissivity } Emis= 0.84 0.05\n" + ROWS,
        HEAD + EMISSIVITY + "{ wavelength T Rb Rf }\n" + ROWS.replace("0.1\t0.2", "0.2\t0.1"),
        HEAD + EMISSIVITY + "Wavelength\tT\tR front\tR back\n" + ROWS,
        json.dumps([V1]),
        json.dumps(version_2({})),
        json.dumps(version_2({"incidence_angle": None})),
    ],
    ids=range(9),
)
def test_the_same_glass_written_another_way(tmp_path, text):
    (layer,) = case_with(tmp_path, text.encode()).unit.layers
    optics = layer.optics
    assert (layer.emissivity_front, layer.emissivity_back) == (0.84, 0.05)
    assert (optics.transmittance[9], optics.reflectance_front[9], optics.reflectance_back[9]) == (
        0.6,
        0.1,
        0.2,
    )


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (HEAD + "{ Conductivity } 0.19\n" + ROWS, "conductivity is 0.19 W/mK, where glass has about 1"),
        ("{ Units } IP Microns\n{ Thickness } 0.25\n{ Conductivity } 1.32\n" + ROWS, "0.19 W/mK"),
        (HEAD + "{ Material: Polycarbonate }\n" + ROWS, "polycarbonate, a plastic"),
        (HEAD + "{ IR Transmittance } TIR=0.4\n" + ROWS, "40% of long-wave"),
        ("{ Thickness } 0.076\n{ Conductivity } 0.24\n{ Type: Coated }\n" + ROWS, "bare film 0.076 mm"),
        ("{ Thickness } 0.4\n{ Type: Film }\n" + ROWS, "bare film"),
        ("{ Thickness } 0.76\n{ Type: Interlayer }\n" + ROWS, "bare interlayer"),
        (json.dumps(version_2({}, bulk_properties_override={"conductivity": "0.2"})), "plastic"),
        (json.dumps({"type": "shading", "subtype": "venetian", "measured_data": None}), "as [blind]"),
        (json.dumps(V1 | {"subtype": "ROLLER_SHADE"}), "shading product"),
        ('<?xml version="1.0"?><WindowElement/>', "BSDF"),
        ("<!DOCTYPE html><html>", "web page"),
        ("%PDF-1.7\0", "PDF"),
        (json.dumps(version_2({"incidence_angle": 30})), "no spectra at normal incidence"),
        (json.dumps(V1).replace('"Rb": 0.2', '"Rb": null'), '"Rb" is missing'),
        (json.dumps(V1).replace("5.9", "[]"), '"thickness" is not a number'),
        (json.dumps([V1, V1]), "list of 2 products"),
    ],
    ids=range(17),
)
def test_what_is_not_a_pane_of_glass_is_refused_with_its_cause(tmp_path, text, cause):
    with pytest.raises(InputError, match=re.escape(cause)) as error:
        case_with(tmp_path, text.encode())
    assert len(str(error.value).splitlines()) == 1


@pytest.mark.parametrize(
    "head",
    [
        "{ Thickness } 3.2\n{ Conductivity } 0.66\n{ Type: Applied Film }\n{ Material: PET }\n",
        "{ Thickness } 0.5\n{ Conductivity } 1.1\n{ Type: Monolithic }\n{ Material: Glass }\n",
        "{ Units } IP Microns\n{ Thickness } 0.25\n{ Conductivity } 0.578\n{ Type: Monolithic }\n",
    ],
    ids=["filmed", "thin", "inch-pound"],
)
def test_unusual_glass_is_still_glass(tmp_path, head):
    assert case_with(tmp_path, (head + EMISSIVITY + ROWS).encode()).warnings == ()


@pytest.mark.parametrize("kind", ["{ Type: Laminate }\n", ""])
def test_a_laminates_plies_are_asked_for(tmp_path, kind):
    """In series, 6 + 1.52 + 6 mm of glass (1 W/mK) and PVB (0.2) conduct 13.52 / 19.6 W/mK."""
    data = f"{{ Thickness }} 13.52\n{{ Conductivity }} {13.52 / 19.6}\n{kind}{EMISSIVITY}{ROWS}".encode()
    with pytest.raises(InputError, match=re.escape("plies_mm = [6, 6] and interlayer_mm = 1.52")):
        case_with(tmp_path, data)
    case = case_with(tmp_path, data, plies_mm=[6, 6], interlayer_mm=1.52)
    assert (case.unit.layers[0].resistance, case.warnings) == (pytest.approx(0.0196), ())
    without_pane = parse_case({"glass": [{"optics_file": "glass.dat"}]}, tmp_path)
    assert "plies_mm" in without_pane.warnings[0]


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
