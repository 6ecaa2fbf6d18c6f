"""A new thickness with optics that were given for another.

Expected values are those of a slab with Fresnel faces and Beer's law, or of LBNL's WINDOW library.
"""

import json
import math

import pytest
from helpers import PLAIN, plain

import glassfem
from glassfem.case.bundle import bundle
from glassfem.glazing import Unit, solar_optics
from glassfem.glazing.library import glass
from glassfem.glazing.optics_files import read_optics
from glassfem.studies.limit import find_limit

NAMES = ("transmittance", "reflectance_front", "reflectance_back")
BRONZE = dict(zip(NAMES, (0.482, 0.054, 0.054), strict=True))


def slab(thickness_mm, extinction_per_mm=0.1, face=0.043):
    one_pass = math.exp(-extinction_per_mm * thickness_mm)
    through = (1 - face) ** 2 * one_pass / (1 - (face * one_pass) ** 2)
    return dict(zip(NAMES, (through, *[face * (1 + one_pass * through)] * 2), strict=True))


def typed(thickness_mm, figures, **changes):
    return plain({"glass": [{"thickness_mm": thickness_mm, **figures}], **changes})


def figures_of(case, pane=0):
    return {name: getattr(case.unit.layers[pane].optics, name) for name in NAMES}


def absorbed(unit):
    return solar_optics(unit).absorptances[0]


@pytest.mark.parametrize(
    ("changes", "thickness_mm"),
    [
        ({"glass.1.thickness_mm": 10}, 10),
        ({"glass.1.thickness_mm": 3}, 3),
        ({"GLASS.1.thickness_in": 0.5}, 12.7),
        ({"glass.1.plies_mm": [5, 5]}, 10),
        ({"make_up": "55.2/16/4"}, 10),
    ],
)
def test_uncoated_figures_follow_beers_law(changes, thickness_mm, tmp_path):
    case = typed(6, slab(6)).changed(changes)
    assert figures_of(case) == pytest.approx(slab(thickness_mm))
    assert "those of 6 mm glass, and are scaled" in case.warnings[0]
    unpacked = bundle(case).unpack(tmp_path)
    assert (unpacked.unit, unpacked.warnings) == (case.unit, case.warnings)
    saved = {key: value for key, value, is_default in case.inputs() if not is_default}
    assert plain({"glass": [{}]} | saved).unit == case.unit


def test_changes_in_steps_scale_from_the_first_thickness():
    base = typed(6, slab(6))
    thick = base.changed({"glass.1.thickness_mm": 19})
    assert figures_of(thick.changed({"glass.1.thickness_mm": 8})) == pytest.approx(slab(8))
    again = thick.changed({"glass.1.thickness_mm": 6})
    assert (bundle(again).fingerprint, again.warnings) == (bundle(base).fingerprint, ())
    assert bundle(thick).fingerprint != bundle(typed(19, slab(6))).fingerprint


def test_optics_that_come_with_the_thickness_are_for_it():
    base, thick = typed(6, BRONZE), {"glass.1.thickness_mm": 10}
    same = {f"glass.1.{name}": value for name, value in BRONZE.items()}
    for case in (
        base.changed(thick | same),
        base.changed(thick).changed(same),
        base.changed({"glass.1": {"thickness_mm": 10, **BRONZE}}),
        base.changed(thick | {"glass.1.optics_thickness_mm": 10}),
    ):
        assert (figures_of(case), case.warnings) == (BRONZE, ())
    assert base.changed(thick).changed({"glass.1.name": "grey"}).warnings == ()


def test_a_pane_keeps_its_own_optics_when_another_is_removed():
    layers = [{"thickness_mm": 4, **slab(4)}, {"thickness_mm": 8, **slab(8)}]
    case = plain({"glass": layers, "cavity": [{"width_mm": 12}]}).changed({"glass.1": None, "cavity": None})
    assert (figures_of(case), case.warnings) == (slab(8), ())


def test_thicker_bronze_absorbs_no_less_than_windows_and_fails_as_it_does():
    sun_that_just_passes = 0.95 * 800 / glassfem.solve(typed(6, BRONZE)).check.utilisation
    base = typed(6, BRONZE, **{"climate.irradiance_w_m2": sun_that_just_passes})
    thick = base.changed({"glass.1.thickness_mm": 10})
    assert 1 <= absorbed(thick.unit) / (1 - 0.326 - 0.048) < 1.05
    listed = thick.changed({"glass.1.name": "bronze"})
    assert [glassfem.solve(case).verdict for case in (base, thick, listed)] == ["pass", "fail", "fail"]


@pytest.mark.parametrize("name", ["low-e", "hard-low-e", "solar-control"])
def test_coated_glass_errs_towards_absorbing_more(name):
    for given_mm, new_mm in ((3, 6), (6, 3)):
        given = glass(name, given_mm / 1e3)
        figures = {key: getattr(given.optics, key) for key in NAMES}
        figures |= {"emissivity_front": given.emissivity_front, "emissivity_back": given.emissivity_back}
        case = typed(given_mm, figures).changed({"glass.1.thickness_mm": new_mm})
        assert absorbed(case.unit) >= absorbed(Unit((glass(name, new_mm / 1e3),)))
        assert "does not hold for a coating" in case.warnings[0]


def test_a_spectrum_is_scaled_wavelength_by_wavelength(tmp_path):
    def written(thickness_mm):
        rows = [(0.3 + k / 10, *slab(thickness_mm, 0.02 * k + 0.01).values()) for k in range(23)]
        head = f"{{ Thickness }} {thickness_mm}\n{{ Emissivity, front back }} Emis= 0.84 0.84\n"
        path = tmp_path / f"{thickness_mm}.dat"
        path.write_text(head + "\n".join(" ".join(map(str, row)) for row in rows), encoding="utf-8")
        return plain({"glass": [{"optics_file": str(path)}]})

    scaled = written(4).changed({"glass.1.thickness_mm": 10})
    assert absorbed(scaled.unit) == pytest.approx(absorbed(written(10).unit))
    assert "measured on 4 mm glass" in scaled.warnings[0]
    nominal = written(5.7)
    assert figures_of(nominal.changed({"glass.1.thickness_mm": 6})) == figures_of(nominal)


def test_measured_clear_glass_scales_to_its_thicker_sample(shared):
    thin, thick = (shared / "files" / "optics" / name for name in ("CLEAR_3.DAT", "CLEAR_6.DAT"))
    scaled = plain({"glass": [{"optics_file": str(thin), "thickness_m": read_optics(thick).thickness}]})
    measured = plain({"glass": [{"optics_file": str(thick)}]})
    assert absorbed(scaled.unit) == pytest.approx(absorbed(measured.unit), abs=0.005)


def test_a_share_of_the_sun_is_kept_with_a_warning_and_no_limit_lies_above_it():
    (warning,) = plain({"glass.1.thickness_mm": 10}).warnings
    assert "absorptance of 6 mm glass, and is used unscaled for 10 mm" in warning
    limit = find_limit(plain({"climate.irradiance_w_m2": 2000}), "glass.1.thickness_mm", (4, 19))
    assert (limit.kind, limit.high) == ("none", 6)
    assert any("not tried above 6" in note for note in limit.warnings)
    with pytest.raises(glassfem.InputError, match="not tried above 6"):
        find_limit(plain(), "glass.1.thickness_mm", (8, 19))


def test_limit_advises_thinner_glass_and_both_commands_warn(cli, case_file):
    figures = "\n".join(f"{name} = {value}" for name, value in slab(6, 0.15).items())
    case_file.write_text(PLAIN.replace("absorptance = 0.5", figures), encoding="utf-8")
    _, out, err = cli("limit", case_file, "glass.1.thickness_mm", "--between", 2, 19, "--json")
    limit = json.loads(out)
    assert limit["kind"] == "largest"
    assert limit["value"] < 6
    same_glass = typed(limit["value"], slab(limit["value"], 0.15))
    assert glassfem.solve(same_glass).check.utilisation == pytest.approx(limit["utilisation"])
    assert "Beer's law" in " ".join(err.split())
    err = " ".join(cli("sweep", case_file, "glass.1.thickness_mm=6,8,10")[2].split())
    assert "At glass.1.thickness_mm = 10, and likewise at 1 more: glass.1.transmittance" in err
