"""Remedies, limits and sweeps."""

import json
import math

import pytest
from helpers import CASES, plain

import glassfem
from glassfem.output import phrases
from glassfem.output.files.run_files import write_results
from glassfem.output.terminal.summary import summary
from glassfem.output.units import SI
from glassfem.studies.limit import find_limit
from glassfem.studies.remedies import remedies
from glassfem.studies.risks import risks
from glassfem.studies.sweep import sweep
from glassfem.studies.trial import Trials


def test_each_remedy_is_what_its_own_case_gives():
    case = glassfem.load_case(CASES / "blind.toml")
    found = remedies(glassfem.solve(case))
    assert found[0].changes == {"glass.2.treatment": "heat-strengthened"}
    assert {key for each in found for key in each.changes} >= {
        "frame.absorptance",
        "frame.bite_mm",
        "blind.ventilated",
    }
    for remedy in found:
        result = glassfem.solve(case.changed(remedy.changes))
        assert (remedy.passes, remedy.utilisation) == (
            result.verdict == "pass",
            pytest.approx(result.check.utilisation),
        )


def test_the_mildest_edge_finish_that_passes_by_en_16612():
    """12.4 MPa lies between the 11.6 of a cut edge and the 13.05 of a seamed one."""
    assert remedies(glassfem.solve(plain({"check.method": "en16612"})))[0].changes == {
        "glass.1.edge": "seamed",
        "analysis.kind": "sudden-sun",
    }


def test_a_steady_case_is_not_passed_by_another_frame_without_its_warming():
    found = remedies(glassfem.solve(plain({"climate.irradiance_w_m2": 4000, "glass.1.kind": "wired"})))
    frames = [each.changes for each in found if "frame.section" in each.changes]
    assert [changes["analysis.kind"] for changes in frames] == ["sudden-sun"] * 2
    assert not any(each.passes or "glass.1.treatment" in each.changes for each in found)
    assert remedies(glassfem.solve(plain({"climate.irradiance_w_m2": 100}))) == ()


@pytest.mark.parametrize("start", [0.1, 0.9])
def test_the_limit_of_a_linear_case_is_its_input_over_its_utilisation(start):
    case = plain({"glass.1.absorptance": start})
    limit = find_limit(case, "glass.1.absorptance")
    assert (limit.kind, limit.value) == (
        "largest",
        pytest.approx(start / glassfem.solve(case).check.utilisation, rel=0.003),
    )
    verdicts = [glassfem.solve(case.changed({limit.key: limit.value * more})).verdict for more in (1, 1.002)]
    assert verdicts == ["pass", "fail"]


def test_where_more_only_helps_the_limit_is_the_smallest():
    limit = find_limit(plain({"climate.irradiance_w_m2": 1000}), "climate.h_out_w_m2k")
    assert limit.kind == "smallest"
    assert 0.998 < limit.utilisation <= 1


def test_a_limit_stays_within_what_the_other_keys_allow():
    case = plain({"glass.1.treatment": "toughened", "patch": [{"surface": 1, "reflectance": 0.3}]})
    limit = find_limit(case, "patch.1.absorptance")
    assert (limit.kind, limit.value) == ("all", pytest.approx(0.7))
    assert find_limit(plain({"climate.irradiance_w_m2": 2000}), "frame.bite_mm", (5, 30)).kind == "none"


@pytest.mark.parametrize(
    ("key", "words"),
    [("frame.type", "not a quantity"), ("frame.bight_mm", "bite_mm"), ("wind_m_s", "no effect")],
)
def test_a_key_without_a_limit_is_refused(key, words):
    with pytest.raises(glassfem.InputError, match=words):
        find_limit(plain(), key)


def test_a_sweep_of_two_inputs_meets_the_fracture_formula():
    inputs = {"check.flaw_mm": [2.0, 3.6], "check.toughness_mpa_m05": [0.7, 0.8]}
    points = sweep(plain(), inputs, ["checks.fracture.allowable_mpa"])
    expected = [k / (1.1 * math.sqrt(math.pi * a)) for a in (0.002, 0.0036) for k in (0.7, 0.8)]
    assert [point.figures["checks.fracture.allowable_mpa"] for point in points] == pytest.approx(expected)
    with pytest.raises(glassfem.InputError, match="edge_stress_mpa"):
        sweep(plain(), {"width_mm": [500]}, ["edge_stres_mpa"])


def test_a_risk_that_cannot_be_solved_is_listed_with_the_reason(monkeypatch, tmp_path):
    def fail_with_a_blind(case, shared):
        if case.blind is not None:
            raise glassfem.SolverError("The balance did not converge. Check the blind.")
        return glassfem.solve(case)

    result = glassfem.solve(plain({"climate.irradiance_w_m2": 100}))
    monkeypatch.setattr("glassfem.studies.trial.solve_sharing", fail_with_a_blind)
    shadow, blind = found = risks(result)
    assert shadow.passes and (blind.utilisation, blind.passes) == (None, None)
    sentence = "A closed light blind, 50 mm behind the glass. The balance did not converge. Check the blind."
    assert f"Not solved:\n  {sentence}" in summary(result, found)
    write_results(tmp_path, result, found, {}, SI)
    assert sentence in (tmp_path / "report.html").read_text(encoding="utf-8")
    assert json.loads((tmp_path / "risks.json").read_text())[1]["note"].startswith("The balance did not")


@pytest.mark.parametrize(
    ("value", "shown"),
    [(0.99, "0.99"), (0.9901, "0.991"), (0.9993, "0.9993"), (1.0, "1.00"), (1.0001, "1.01")],
)
def test_a_thin_margin_is_shown_and_never_overstated(value, shown):
    assert phrases.utilisation(value) == shown


def test_a_trial_within_its_error_of_the_limit_says_so():
    """In a heat sink the stress is in proportion to the sun, where the film coefficients are fixed."""
    result = glassfem.solve(plain({"climate.irradiance_w_m2": 500}))
    at_limit = 500 / result.check.utilisation
    thin, wide = (
        Trials(result)("Less sun", {"climate.irradiance_w_m2": share * at_limit}) for share in (0.99999, 0.9)
    )
    assert thin.passes and "could go either way" in thin.note and wide.note == ""
    assert "pass  0.9999" in summary(result, [thin]) and "could go either way" in summary(result, [thin])
