"""Cases whose model once erred, each with the right value and others of its kind.

A value that is called glassfem's own is that of commit 9960fb6 on an input that avoids the fault.
"""

import json

import numpy as np
import pytest
from helpers import FAULTS, REFERENCE, box, plain
from solid_of_revolution import Solid

import glassfem
from glassfem.output.terminal.summary import summary
from glassfem.studies.remedies import remedies


def fault(name, changes=None):
    return glassfem.solve(glassfem.load_case(FAULTS / f"{name}.toml").changed(changes or {}))


def peak(result):
    return max(pane.edge_stress for pane in result.panes) / 1e6


def test_the_default_frame_sees_the_cold_spacer():
    """7.3 MPa is glassfem's own in a conventional frame, which the worst real one comes near."""
    assert fault("cold-spacer").verdict == "fail"
    assert peak(fault("cold-spacer", {"climate.irradiance_w_m2": 0})) == pytest.approx(7.3, rel=0.1)


@pytest.mark.parametrize(("changes", "stress"), [({}, 13.6), ({"glass.2": None, "cavity": None}, 7.2)])
def test_a_heater_is_checked_as_it_comes_on(changes, stress):
    """The values are glassfem's own."""
    pane = fault("heater", changes).panes[-1]
    assert (pane.edge_stress / 1e6, pane.change) == (pytest.approx(stress, rel=0.01), "heater-on")


def test_a_heater_and_the_sun_may_come_on_together_and_a_steady_run_warns():
    sun = {"climate.irradiance_w_m2": 600}
    both = fault("heater", sun)
    assert both.panes[1].change == "sun-and-heater-on"
    assert peak(both) > max(peak(fault("heater")), peak(fault("heater", sun | {"heater": None})))
    assert "always been on" in " ".join(fault("heater", {"analysis.kind": "steady"}).warnings)


def test_a_remedy_for_a_steady_case_also_bears_the_heater_coming_on():
    failing = fault(
        "heater", {"analysis.kind": "steady", "frame.type": "conventional", "climate.outdoor_c": -20}
    )
    found = remedies(failing)
    assert failing.verdict == "fail" and found[0].passes
    assert all(each.changes["analysis.kind"] == "sudden-sun" for each in found)


def test_sun_that_goes_off_a_black_frame_meets_finite_volumes():
    """The thin metal cools before the thick inner pane does, and chills its edge."""
    case = glassfem.load_case(REFERENCE / "frames/pvc-tinted-lowe.toml").changed(
        {"frame.section": "aluminium", "frame.absorptance": 0.95, "cavity.1.spacer": "aluminium"}
        | {"glass.1.absorptance": 0.3, "glass.2.absorptance": 0.1, "glass.2.thickness_mm": 12}
    )
    pane, solid, air = glassfem.solve(case).panes[1], Solid(case), case.climate.outdoor
    cooling = solid.march(solid.steady(air, case.climate.irradiance), 60.0, [air] * 150, [0.0] * 150)
    assert (pane.change, pane.moment) == ("sun-off", "cooling")
    assert pane.edge_stress == pytest.approx(cooling[:, 1].max(), rel=0.02)
    assert cooling[:, 1].max() > solid.sudden_sun()[1]


def test_held_glass_was_fitted_at_20_degrees():
    """36 MPa is glassfem's own."""
    result = fault("held-in-the-cold")
    assert (result.verdict, peak(result)) == ("fail", pytest.approx(36, rel=0.01))
    assert "support.stress_free_c=20" in result.to_dict()["assumptions"][1]


@pytest.mark.parametrize("kind", ["patterned", "polished-wired", "patterned-wired"])
def test_polishing_is_not_credited_to_wired_or_patterned_glass(kind):
    result = fault("wired-polished", {"glass.1.kind": kind, "frame.type": "heat-sink"})
    ksp = 0.6 if kind == "patterned-wired" else 0.75
    assert result.check.resistance == pytest.approx(0.8 * 0.58 * ksp * 45e6 / 1.8)
    assert result.check.utilisation == pytest.approx(1.14 * 0.75 / ksp, abs=0.01)
    assert not any(
        "glass.1.edge" in each.changes
        for each in remedies(fault("wired-polished", {"glass.1.kind": kind, "glass.1.edge": None}))
    )


def test_a_life_is_at_least_as_risky_as_its_year_and_a_year_as_its_hour():
    """A sudden sun governs here. Once a year for 25 years, it has 25^(7/16) times the risk."""
    result = fault("life-below-hour")
    year = result.panes[0].year
    assert year.probability_year == pytest.approx(year.probability_hour) == pytest.approx(0.004, rel=0.05)
    assert np.log1p(-year.probability_life) == pytest.approx(
        25 ** (7 / 16) * np.log1p(-year.probability_hour)
    )
    assert (result.verdict, result.check.probability) == ("fail", pytest.approx(year.probability_life))


def test_each_ply_of_a_laminate_has_an_edge():
    laminate = glassfem.solve(plain({"glass.1.thickness_mm": None, "glass.1.plies_mm": [3, 3, 3]}))
    edge = laminate.panes[0].edge
    risk = 3 * 3.69e-11 * edge.lengths @ np.maximum(edge.stress / 1e6, 0) ** 7
    assert laminate.check.probability == pytest.approx(1 - np.exp(-risk))


def test_a_known_chip_reaches_the_verdict():
    """8 MPa breaks a flaw of 2.0 mm (Chowdhury 2007, eq. 21), and the pane has 7.8 MPa."""
    sun = {"climate.irradiance_w_m2": 500}
    sound, small, chipped = (glassfem.solve(plain(sun | {"check.flaw_mm": flaw})) for flaw in (None, 0.2, 3))
    assert [each.to_dict()["method"] for each in (sound, small, chipped)] == [
        "breakage",
        "breakage",
        "fracture",
    ]
    assert (sound.verdict, chipped.verdict) == ("pass", "fail")
    assert "known flaw" in chipped.to_dict()["reason"]


def test_a_critical_flaw_beyond_the_formula_is_not_printed():
    assert "over 10 mm" in summary(glassfem.solve(plain({"climate.irradiance_w_m2": 80})))


def test_diffuse_light_has_no_angle():
    """About 7 MPa is glassfem's own, at normal incidence."""
    results = [
        fault("diffuse-only", {"climate.incidence_deg": angle, "frame.type": "heat-sink"})
        for angle in (0, 90)
    ]
    assert peak(results[0]) == peak(results[1]) == pytest.approx(7, rel=0.05)
    assert "climate.incidence_deg" in " ".join(results[1].warnings)
    half = {"climate.irradiance_w_m2": 800, "frame.type": "heat-sink"}
    assert peak(fault("diffuse-only", half)) == pytest.approx(peak(results[0]), rel=0.01)


def test_a_small_backing_does_not_set_the_frames_temperature():
    """0.69 is glassfem's own without the backing."""
    assert fault("tiny-backing").check.utilisation == pytest.approx(0.69, abs=0.01)


@pytest.mark.parametrize("frame", ["conventional", "heat-sink"])
def test_a_spandrel_chills_the_frame_beside_it_and_no_other(frame):
    probes = {"output.probes_mm": [[750, 0], [750, 2200]], "frame.type": frame, "analysis.kind": "steady"}

    def edges(backing):
        return [
            each.temperature for each in fault("tiny-backing", probes | {"backing": backing}).panes[1].probes
        ]

    (backed, _), (_, bare) = edges([{}]), edges(None)
    assert bare - backed > 5
    assert edges([{"polygon_mm": box(0, 0, 1500, 800)}]) == pytest.approx([backed, bare], abs=0.1)


def test_frit_weakens_only_an_edge_that_it_comes_near():
    spots = [box(300, 500, 500, 700), box(0, 500, 200, 700)]
    cases = [plain({"patch": [{"kind": "frit", "surface": 2, "polygon_mm": each}]}) for each in spots]
    assert [glassfem.solve(case).panes[0].strength.enamelled for case in cases] == [False, True]


def test_furniture_is_open_to_the_room():
    """About 20 MPa is glassfem's own, for a ventilated blind in its place."""
    assert "ventilated = true" in " ".join(fault("sofa").warnings)
    near, far = (fault("sofa", {"backing.1.ventilated": True, "backing.1.gap_mm": gap}) for gap in (50, 1000))
    assert peak(far) < peak(near) == pytest.approx(20, rel=0.03)
    assert [warning for warning in near.warnings if "Add a [bending] table" not in warning] == []


def test_a_pass_says_what_would_break_it_and_what_it_leaves_out(cli, tmp_path):
    status, out, _ = cli("run", FAULTS / "no-shadow.toml", "--no-plots")
    risks = json.loads((tmp_path / "no-shadow-results/risks.json").read_text())
    assert (
        status == 0
        and "What would break it" in out
        and "A year of weather can be worse" in " ".join(out.split())
    )
    assert sorted(next(iter(each["changes"])) for each in risks) == ["blind.reflectance", "shadow.1.pattern"]
    for each in risks:
        assert fault("no-shadow", each["changes"]).check.utilisation == pytest.approx(each["utilisation"])
        assert each["utilisation"] > 1.02
    assert "What would break it" in (tmp_path / "no-shadow-results/report.html").read_text(encoding="utf-8")
    assert "break it" not in cli("run", FAULTS / "no-shadow.toml", "--no-plots", "--no-remedies")[1]
    assert not (tmp_path / "no-shadow-results/risks.json").exists()
