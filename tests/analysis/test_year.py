"""The year: against steady solves, an exhaustive run, and the damage rule worked by hand."""

import calendar
from functools import cache

import numpy as np
import pytest
from helpers import plain

import glassfem
from glassfem.analysis.loads import PaneParts
from glassfem.analysis.pane import Pane
from glassfem.analysis.year.year_model import YearModel
from glassfem.output.files.year_table import year_csv

SITE = {"latitude_deg": 48, "longitude_deg": 15, "winter_c": -8, "summer_c": 30, "azimuth_deg": 200}
YEAR = {"analysis.kind": "year", "site": SITE, "climate.outdoor_c": None, "climate.irradiance_w_m2": None}
SHADED = YEAR | {
    "width_mm": 500,
    "height_mm": 600,
    "overhang": [{"depth_mm": 200}],
    "frame.type": "conventional",
}


def year(changes):
    return glassfem.solve(plain(changes))


@cache
def greensboro():
    return year(
        YEAR | {"site": {"weather_file": "pvlib:723170TYA.CSV", "azimuth_deg": 180}, "frame.lag_h": 0}
    )


def test_the_peak_is_the_steady_stress_of_the_strongest_sun():
    """In a heat sink without lag the stress follows the sun alone, a little behind it."""
    result = greensboro()
    strongest = (result.series.direct + result.series.diffuse).max()
    steady = year({"climate.irradiance_w_m2": strongest}).panes[0].edge_stress
    assert 0.96 * steady < result.panes[0].edge_stress < 1.005 * steady
    assert result.panes[0].year.sudden_sun.edge_stress == pytest.approx(steady, rel=0.01)


def test_the_probabilities_follow_the_damage_rule():
    """With one pattern of stress, P = 1 - exp(-k ∫ σ⁷ ds (t / 1 h)^(7/16)); t = Σ (sun / its peak)¹⁶."""
    result = greensboro()
    found, sun = result.panes[0].year, result.series.direct + result.series.diffuse
    steady = year({"climate.irradiance_w_m2": sun.max()}).check
    risk = -np.log1p(-steady.probability) * ((sun / sun.max()) ** 16).sum() ** (7 / 16)
    # Between the mid-hours the sun is lower than its hourly peak, so the sum by hours is a little high.
    assert 0.75 * risk < -np.log1p(-found.probability_year) < 1.02 * risk
    assert np.log1p(-found.probability_life) == pytest.approx(
        25 ** (7 / 16) * np.log1p(-found.probability_year)
    )
    assert (found.governs, result.check.probability) == ("life-damage", pytest.approx(found.probability_life))


def test_the_series_marks_the_hours_that_were_estimated():
    result = greensboro()
    rows = [line.split(",") for line in year_csv(result, result.series).decode().splitlines()[1:]]
    top = max(rows, key=lambda row: (float(row[-1]), row[3] == "solved"))
    assert (len(rows), {row[3] for row in rows}, top[3]) == (8760, {"solved", "estimated"}, "solved")
    assert result.panes[0].year.worst.label.startswith(
        f"{int(top[1]):02d} {calendar.month_abbr[int(top[0])]} {int(top[2]) - 1:02d}"
    )


def test_screening_agrees_with_an_exhaustive_run():
    quick, whole = (year(SHADED | {"analysis.exhaustive": every}) for every in (False, True))
    assert whole.series.solved.all() and not quick.series.solved.all()
    assert quick.panes[0].edge_stress == pytest.approx(whole.panes[0].edge_stress, rel=0.02)
    assert quick.panes[0].year.probability_year == pytest.approx(
        whole.panes[0].year.probability_year, rel=0.15
    )


@pytest.mark.parametrize("frame", ["conventional", "insulated"])
def test_halving_the_step_moves_the_peak_under_one_per_cent(monkeypatch, frame):
    usual = year(SHADED | {"frame.type": frame}).panes[0]
    monkeypatch.setattr("glassfem.analysis.year.year_model.SHORT_STEP", 150.0)
    halved = year(SHADED | {"frame.type": frame}).panes[0]
    assert halved.year.envelope.max() == pytest.approx(usual.year.envelope.max(), rel=0.01)
    assert halved.edge_stress == pytest.approx(usual.edge_stress, rel=0.01)


def test_in_an_insulated_frame_the_sudden_sun_gives_the_verdict():
    result = year(YEAR | {"frame.type": "insulated"})
    (pane,) = result.panes
    assert pane.year.governs == "sudden-sun"
    assert result.check.demand == pane.year.sudden_sun.edge_stress > 3 * pane.edge_stress
    assert "sudden sun" in result.to_dict()["reason"]


def test_the_frame_follows_the_air_with_a_first_order_lag():
    """The daily harmonic of the frame is that of the no-sun temperature over 1 + i ω τ."""
    pane = Pane(plain(YEAR | {"frame.lag_h": 4}))
    model = YearModel(pane, PaneParts(pane.case, pane.outline.polygon))
    no_sun = model.hourly_loads.no_sun[:24, 0, 0]
    ratio = np.fft.rfft(no_sun + model.frame_lag(model.mid_hours)[:24, 0, 0])[1] / np.fft.rfft(no_sun)[1]
    assert ratio == pytest.approx(1 / (1 + 2j * np.pi * 4 / 24), abs=0.01)


def test_the_hemispheres_mirror_each_other():
    """Within the 7% by which the sun is stronger in January than in July."""
    north, south = (
        year(YEAR | {"site.latitude_deg": at, "site.azimuth_deg": facing}).panes[0]
        for at, facing in ((40, 180), (-40, 0))
    )
    assert south.edge_stress == pytest.approx(north.edge_stress, rel=0.08)
    assert north.year.worst.day not in range(3, 9) and south.year.worst.day in range(3, 9)


def test_fixed_shadows_and_situations_join_the_cast_ones():
    bare = year(SHADED).panes[0]
    patched = year(
        SHADED | {"glass": [{"name": "clear", "thickness_mm": 6}], "patch": [{"surface": 1}]}
    ).panes[0]
    covered = year(SHADED | {"shadow": [{"polygon_mm": [[-9, -9], [900, -9], [900, 900], [-9, 900]]}]}).panes[
        0
    ]
    assert covered.edge_stress < 0.5 * bare.edge_stress
    assert 1.6 < patched.edge_stress / bare.edge_stress < 2.0


def test_third_party_weather_runs_and_its_missing_hours_are_counted(shared):
    left_out = {}
    for path in sorted((shared / "files" / "weather").glob("*.epw")):
        result = year(YEAR | {"site": {"weather_file": str(path), "azimuth_deg": 150}})
        left_out[path.name[:3]] = result.to_dict()["year"]["hours_left_out"]
        assert 10e6 < result.panes[0].edge_stress < 25e6
    assert (len(left_out), left_out["Zue"], left_out["USA"]) == (4, 120, 0)


def test_the_sunlit_share_allows_for_a_drawn_shadow():
    result = year(YEAR | {"width_mm": 400, "height_mm": 500, "shadow.1.pattern": "horizontal"})
    assert result.panes[0].year.worst.sunlit_fraction == pytest.approx(0.75)
