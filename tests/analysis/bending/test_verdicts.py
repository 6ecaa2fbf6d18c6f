"""The combinations and their checks, the refusals, and the screen of a case without [bending]."""

import pytest
from helpers import CASES, NO_SUN, REFERENCE, bent, box, double_unit, plain

import glassfem
from glassfem.analysis.bending import run
from glassfem.analysis.bending.glass import rigidities
from glassfem.analysis.bending.screen import buckling_estimate
from glassfem.errors import InputError, SolverError
from glassfem.studies.bending_remedies import bending_ladders
from glassfem.studies.remedies import remedies
from glassfem.studies.risks import risks

TWO_EDGES = {"bending.supported": ["left", "right"]}
# The glass keeps nearly one temperature, so it has little thermal stress.
NARROW = double_unit() | {
    "width_mm": 400,
    "height_mm": 1600,
    "climate.outdoor_c": 30,
    "frame.type": "insulated",
}


def reference(name, changes=None):
    return glassfem.solve(glassfem.load_case(REFERENCE / f"bending/{name}.toml").changed(changes or {}))


def test_wind_does_not_excuse_the_lasting_loads():
    """kmod is 0.58 for 8 hours and 0.74 for 10 minutes, so a light wind must not raise the strength."""
    result = bent(NARROW | {"bending.wind_kpa": 0.05, "bending.ambient_kpa": 98})
    faces = {each.term: each.checks["face"] for each in result.panes[1].bending.combinations}
    assert {term: check.resistance / 1e6 for term, check in faces.items()} == pytest.approx(
        {"sun": 14.5, "wind": 18.5, "permanent": 7.25}
    )
    assert faces["wind"].passes
    record = result.to_dict()
    assert (record["verdict"], record["method"]) == ("fail", "bending-face")
    assert record["out_of_plane"]["governing"]["loads"] == "sun and cavity"


def test_an_edge_bears_a_short_load_by_the_sixteenth_root():
    wind = NO_SUN | TWO_EDGES | {"bending.wind_kpa": 1}
    hour, gust = (
        bent(wind | {"bending.wind_duration_s": seconds}).panes[0].bending.worst_for("edge").checks["edge"]
        for seconds in (3600, 3)
    )
    assert gust.resistance / hour.resistance == pytest.approx(1200 ** (1 / 16))


@pytest.mark.parametrize("method", ["breakage", "tsf", "fracture", "en16612"])
def test_with_no_load_across_it_an_edge_has_its_flat_check(method):
    pane = bent({"check.method": method}).panes[0]
    edge = pane.bending.governing.checks["edge"]
    assert edge.utilisation == pytest.approx(pane.checks.by(method).utilisation)


def test_a_temperature_limit_cannot_hide_the_wind_on_a_free_edge():
    """An as-cut edge bears 0.8 × 18.5 MPa for 10 minutes, and a beam has 3 q l² / (4 h²) = 16 MPa."""
    result = bent(NO_SUN | TWO_EDGES | {"bending.wind_kpa": 1.2, "check.method": "temperature-difference"})
    assert (result.verdict, result.method) == ("fail", "bending-edge")
    assert result.check.resistance == pytest.approx(14.8e6)


def test_buckling_never_lowers_the_flat_check():
    result = reference("buckled-by-the-sun", {"glass.1.treatment": "toughened", "check.method": "fracture"})
    pane = result.panes[0]
    assert pane.bending.edge_stress < pane.edge_stress
    assert result.check.utilisation >= pane.checks.fracture.utilisation
    assert any("buckles at 0.41" in warning for warning in result.warnings)


def test_linear_bending_near_buckling_warns():
    warnings = reference("buckled-by-the-sun", {"bending.large_deflection": False}).warnings
    assert any("Set bending.large_deflection = true" in warning for warning in warnings)


def test_deflection_is_checked_against_the_span_between_the_supports():
    case = NO_SUN | {
        "bending.supported": ["top", "bottom"],
        "bending.wind_kpa": 1,
        "glass.1.treatment": "toughened",
    }
    result = bent(case)
    assert (result.verdict, result.method) == ("fail", "bending-deflection")
    assert result.check.resistance == pytest.approx(1.2 / 65)
    assert bent(case | {"bending.deflection_limit_mm": 30}).verdict == "pass"


def test_panes_that_touch_fail():
    """The gas shrinks by half, and a dished pane's middle sinks 2.4 times its mean."""
    strong = {"glass.1.treatment": "toughened", "glass.2.treatment": "toughened", "cavity.1.width_mm": 6}
    result = bent(NO_SUN | double_unit() | strong | {"bending.sealed_kpa": 55})
    assert (result.verdict, result.method) == ("fail", "bending-contact")
    assert result.to_dict()["cavities"][0]["narrowest_mm"] < 0
    assert "The panes touch" in result.to_dict()["reason"]
    _, cavities = bending_ladders(result)
    assert cavities[0] == ("Widen the cavity to 8 mm", {"cavity.1.width_mm": 8})


def test_frit_in_the_middle_weakens_the_face_but_not_the_edge():
    frit = {
        "patch": [{"kind": "frit", "surface": 2, "polygon_mm": box(300, 500, 500, 700), "absorptance": 0.5}]
    }
    pane = bent(frit | {"glass.1.treatment": "toughened"}).panes[0]
    assert pane.bending.governing.checks["face"].bending_strength == 75e6
    assert pane.checks.en16612.bending_strength == 120e6


def test_the_altitude_stands_for_the_air_pressure():
    """The standard atmosphere has 89.875 kPa at 1000 m."""
    result = bent(double_unit() | {"site.altitude_m": 1000, "analysis.kind": None})
    assert (result.case.analysis.kind, result.case.warnings) == ("sudden-sun", ())
    assert result.bending.ambient == pytest.approx(89_875, abs=2)


def test_a_sudden_sun_also_checks_the_cold_cavity_before_it():
    cold = NARROW | {"climate.outdoor_c": -25, "climate.irradiance_w_m2": 300}
    night = bent(cold | {"climate.irradiance_w_m2": 0})
    result = bent(cold | {"analysis.kind": "sudden-sun"})
    assert result.combination.moment == "the coldest cavity"
    assert result.bending.cavities[0].pressure == pytest.approx(night.bending.cavities[0].pressure, rel=1e-3)
    assert any("only at the equilibrium in the sun" in warning for warning in bent(cold).warnings)


def test_a_year_takes_the_hottest_cavity_the_coldest_and_the_worst_edge():
    site = {"latitude_deg": 48, "longitude_deg": 8, "winter_c": -12, "summer_c": 34, "azimuth_deg": 270}
    year = NARROW | {
        "frame.type": "conventional",
        "analysis.kind": "year",
        "site": site | {"altitude_m": 600},
    }
    result = bent(year | {"bending.sealed_kpa": 94.3, "climate": {"h_out_w_m2k": 12, "h_in_w_m2k": 8}})
    outer = result.panes[0]
    found = {each.moment.split(",")[0]: each for each in reversed(outer.bending.combinations)}
    hot, cold = found["the hottest cavity"], found["the coldest cavity"]
    assert hot.pressure < 0 < cold.pressure
    assert ("Jul" in hot.moment or "Aug" in hot.moment) and "Jan" in cold.moment
    worst = found["the worst edge moment of pane 1"]
    assert worst.moment.endswith(outer.year.worst.label)
    assert worst.checks["edge"].utilisation == pytest.approx(outer.checks.breakage.utilisation, rel=0.06)
    assert result.bending.ambient == pytest.approx(94_322, abs=5)


def test_an_error_over_five_per_cent_gives_no_verdict(monkeypatch):
    monkeypatch.setattr(run, "_FINENESSES", (0.1,))
    with pytest.raises(SolverError, match="bending did not converge"):
        bent(NO_SUN | {"width_mm": 3000, "height_mm": 3000, "bending.wind_kpa": 3})


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"bending.supported": ["bottom"]}, "along one line"),
        ({"bending.supported": []}, "no edge is supported"),
        ({"frame": {"type": "none"}}, "no edge is supported"),
        ({"bending.supported": ["left", "rigth"]}, 'no edge "rigth"'),
        ({"support.points": [{"at_mm": [100, 100]}]}, "point fixings"),
        ({"bending.wind_kpa": 1200}, "pascals"),
        ({"outline_mm": [[0, 0], [900, 0], [900, 500], [500, 500], [500, 900], [0, 900]]}, "Give its radius"),
    ],
)
def test_what_cannot_be_bent_is_refused_with_its_cause(changes, cause):
    with pytest.raises(InputError, match=cause):
        bent(changes)


@pytest.mark.parametrize(
    "key", ["bending.sealed_c", "bending.shear_transfer", "bending.wind_duration_min", "site.altitude_m"]
)
def test_a_key_without_effect_warns(key):
    (warning,) = plain({"bending": {}, key: 1}).warnings
    assert warning.startswith(key) and "no effect" in warning


def test_remedies_include_thicker_glass_and_a_narrower_cavity():
    windy = remedies(bent(NO_SUN | {"bending.wind_kpa": 3}))
    assert [each.changes["glass.1.thickness_mm"] for each in windy if "Thicken" in each.description] == [8]
    sealed = remedies(bent(NARROW | {"bending.sealed_c": 5}))
    assert any(each.passes and each.description.startswith("Narrow the cavity") for each in sealed)


def test_a_unit_that_passes_in_winter_is_tried_in_summer():
    result = bent(
        NARROW
        | {"climate.outdoor_c": 0, "bending.sealed_c": 5, "shadow": [{"polygon_mm": box(0, 0, 50, 50)}]}
    )
    assert [risk.passes for risk in risks(result) if "summer" in risk.description] == [False]


@pytest.mark.parametrize("name", ["buckled-by-the-sun", "sun-and-wind-on-two-edges"])
def test_the_screens_buckling_factor_is_near_that_of_ritz_plates(name):
    factor, held = {"buckled-by-the-sun": (0.413, True), "sun-and-wind-on-two-edges": (9.435, False)}[name]
    result = reference(name, {"bending": None})
    rigidity = rigidities(result.case, 0.0)[0] / result.case.glass[0].thickness
    found = buckling_estimate(result.panes[0].fields, ((True, True), (held, held)), rigidity, 0.23)
    assert found == pytest.approx(factor, rel=0.25)


def test_the_screen_warns_and_changes_nothing_else():
    def screened(result):
        assert "bending" not in result.to_dict()["panes"][0]
        return [warning for warning in result.warnings if "Add a [bending] table" in warning]

    (buckles,) = screened(reference("buckled-by-the-sun", {"bending": None}))
    assert "may buckle the pane at about 0.4" in buckles
    sound = reference("narrow-unit-in-summer", {"bending": None, "frame.type": "insulated"})
    (pressure,) = screened(sound)
    assert sound.verdict == "pass" and "pressure in the cavity may overstress" in pressure
    assert screened(glassfem.solve(glassfem.load_case(CASES / "facade.toml"))) == []


def test_the_screen_does_not_round_a_small_buckling_factor_to_zero():
    result = glassfem.solve(glassfem.load_case(CASES / "door-both-fixed.toml"))
    (warning,) = [warning for warning in result.warnings if "may buckle" in warning]
    assert 0 < float(warning.split("at about ")[1].split()[0]) < 0.05
