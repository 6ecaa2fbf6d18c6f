"""The remedies and risks of a year, which reuse work, against fresh solves of the changed cases."""

import pytest
from helpers import CASES

import glassfem
from glassfem.analysis.run import solve_sharing
from glassfem.analysis.year import run, year_model
from glassfem.analysis.year.shared_work import SharedWork
from glassfem.studies.remedies import remedies
from glassfem.studies.trial import Trials

SITE = {"latitude_deg": 48, "longitude_deg": 15, "winter_c": -15, "summer_c": 30, "azimuth_deg": 200}
SMALL = {"site": SITE, "width_mm": 500, "height_mm": 600, "fin": None, "glass.1.treatment": "annealed"}
CONVENTIONAL = {"frame.type": "conventional"}
STRONGER = {"glass.1.treatment": "heat-strengthened", "glass.2.treatment": "toughened"}


def small_year(changes):
    return glassfem.load_case(CASES / "office-year.toml").changed(SMALL).changed(changes)


def fresh(case, changes):
    return glassfem.solve(case.changed(changes)).check.utilisation


def counted(monkeypatch, module, name):
    """A list that grows by one at each call of the module's function."""
    calls, function = [], getattr(module, name)
    monkeypatch.setattr(module, name, lambda *arguments: calls.append(1) or function(*arguments))
    return calls


@pytest.mark.parametrize(
    ("changes", "stronger"),
    [
        (CONVENTIONAL, STRONGER),
        (CONVENTIONAL | {"cavity.1.spacer": None, "check.period": "hour"}, STRONGER),
        ({"frame.type": "insulated", "shadow.1.pattern": "horizontal"}, STRONGER),
        ({"frame.section": "timber", "check.method": "en16612"}, {"glass.1.edge": "polished"}),
        (CONVENTIONAL | {"check.method": "temperature-difference"}, STRONGER),
        (CONVENTIONAL | {"check.method": "tsf", "check.tsf_kpa_per_w_m2": 60}, STRONGER),
    ],
)
def test_stronger_glass_needs_no_new_solve(monkeypatch, changes, stronger):
    case = small_year(changes)
    result, expected = glassfem.solve(case), fresh(case, stronger)
    solves = counted(monkeypatch, run, "solve_year")
    assert Trials(result)("", stronger).utilisation == pytest.approx(expected, rel=1e-3)
    assert not solves and expected < 0.95 * result.check.utilisation


def test_stronger_glass_is_solved_again_where_the_strength_steers_the_search(monkeypatch):
    result = glassfem.solve(small_year(CONVENTIONAL | {"overhang": None, "shadow.1.pattern": "worst"}))
    solves = counted(monkeypatch, run, "solve_year")
    assert Trials(result)("", STRONGER).passes and len(solves) == 1


def test_the_remedies_share_their_work_and_give_the_figures_of_fresh_solves(monkeypatch):
    case = small_year({"frame.section": "aluminium", "frame.absorptance": 0.3, "check.probability": 1e-6})
    shared = SharedWork()
    result = solve_sharing(case, shared)
    years, meshes = counted(monkeypatch, run, "solve_year"), counted(monkeypatch, run, "influence_of")
    readings, fits = (counted(monkeypatch, year_model, name) for name in ("weather_of", "FittedLoads"))
    found = remedies(result, shared=shared)
    # Only another bite needs another mesh.
    assert (len(readings), len(fits), len(meshes)) == (0, 0, 1) and len(years) >= 5
    assert {key for each in found for key in each.changes} >= {"frame.section", "frame.absorptance"}
    for remedy in found:
        assert remedy.utilisation == pytest.approx(fresh(case, remedy.changes), rel=1e-6)


@pytest.mark.parametrize(
    "changes",
    [
        {"site.azimuth_deg": 120},
        {"climate.indoor_c": 28},
        {"blind.reflectance": 0.6},
        {"glass.2.name": "grey"},
        {"material.poisson_ratio": 0.3, "material.youngs_modulus_gpa": 60},
    ],
)
def test_no_work_is_shared_between_cases_that_differ_in_it(changes):
    case = small_year(CONVENTIONAL)
    trial = Trials(glassfem.solve(case))
    trial("", {"title": "The same"})
    assert trial("", changes).utilisation == pytest.approx(fresh(case, changes), rel=1e-6)
