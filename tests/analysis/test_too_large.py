"""The limit on unknowns: exact for what it lets through, and applied before the slow stages."""

import crowded_cases as crowded
import pytest

import glassfem
from glassfem.analysis.loads import Loads, PaneParts
from glassfem.analysis.meshes import checked_layout
from glassfem.analysis.model import Model
from glassfem.analysis.pane import Pane
from glassfem.case import parse_case
from glassfem.meshing import budget, grading

YEAR = {
    "analysis": {"kind": "year"},
    "site": {"azimuth_deg": 180, "latitude_deg": 48, "longitude_deg": 8, "winter_c": -10, "summer_c": 30},
}


def first_unknowns(tables):
    pane = Pane(parse_case(tables))
    loads = Loads.of(checked_layout(pane, pane.budget))
    return Model(pane, pane.features(loads.strongest_exchange, loads.regions)).unknowns


@pytest.mark.parametrize(
    "tables",
    [
        crowded.shadows(crowded.parallel(45)),
        crowded.shadows(crowded.crossing(44)),
        crowded.shadows(crowded.lattice(44)),
        crowded.shadows(crowded.discs(40, 30)),
        crowded.shadows(crowded.discs(30, 12)) | {"pane": {"diameter_mm": 3000}},
        crowded.patches(crowded.crossing(22)),
        crowded.patches(crowded.parallel(3) * 8),
        crowded.holes(40, 10, panes=5),
        crowded.holes(20, 30, corners=4),
        crowded.holes(10, 30, corners=40),
        crowded.toothed(300),
    ],
    ids=[
        "parallel",
        "crossing",
        "lattice",
        "discs",
        "round",
        "patches",
        "repeats",
        "holes",
        "squares",
        "kinks",
        "teeth",
    ],
)
def test_the_limit_falls_at_the_meshs_own_count(tables, monkeypatch):
    """So none of the forecasts on the way is more than the mesh that it foresees."""
    unknowns = first_unknowns(tables)
    monkeypatch.setattr(budget, "MAX_UNKNOWNS", unknowns + 1)
    assert first_unknowns(tables) == unknowns
    monkeypatch.setattr(budget, "MAX_UNKNOWNS", unknowns - 1)
    with pytest.raises(glassfem.InputError, match=f"limit of {unknowns - 1:,} unknowns"):
        first_unknowns(tables)


@pytest.mark.parametrize(
    ("tables", "owner", "stage"),
    [
        (crowded.shadows(crowded.crossing(500)), PaneParts, "fixed_shadow"),
        (crowded.shadows(crowded.lattice(500)), PaneParts, "fixed_shadow"),
        (crowded.shadows(crowded.parallel(500)), grading.Subdivision, "lay_rows"),
        (crowded.patches(crowded.crossing(500)), PaneParts, "parts"),
        (crowded.patches(crowded.crossing(500)) | YEAR, PaneParts, "parts"),
        (crowded.toothed(5000), Pane, "bite"),
        (crowded.holes(500, 30, corners=20), Pane, "bite"),
        (crowded.holes(400, 1, panes=12, side=20_000), grading.Subdivision, "refine_at_spots"),
    ],
    ids=["crossing", "lattice", "parallel", "patches", "year", "teeth", "kinks", "holes"],
)
def test_a_case_far_over_the_limit_never_reaches_its_slow_stage(tables, owner, stage, monkeypatch):
    def reached(*_):
        pytest.fail(f"{stage} was reached")

    monkeypatch.setattr(owner, stage, property(reached))
    with pytest.raises(glassfem.InputError, match="limit of 2,000,000 unknowns"):
        glassfem.solve(parse_case(tables))


def test_crossings_that_a_larger_shadow_covers_do_not_count():
    cover = [[-10, -10], [3010, -10], [3010, 2990], [-10, 2990]]
    assert first_unknowns(crowded.shadows([*crowded.crossing(150), cover])) == first_unknowns(
        crowded.shadows([cover])
    )
