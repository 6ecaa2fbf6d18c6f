"""A solved frame through a year: its own lag, the shadow of its lip, and the screening."""

import numpy as np
import pytest
import shapely
from helpers import CASES, REFERENCE
from solid_of_revolution import Solid

import glassfem
from glassfem.analysis.year.site import Site
from glassfem.sun.lips import lip_shadows, lips_of

SITE = {"latitude_deg": 48, "longitude_deg": 15, "winter_c": -8, "summer_c": 30, "azimuth_deg": 120}


def year(changes):
    case = glassfem.load_case(REFERENCE / "frames/masonry-single-tinted.toml")
    weather = {
        "analysis.kind": "year",
        "site": SITE,
        "climate.outdoor_c": None,
        "climate.irradiance_w_m2": None,
    }
    return case.changed(weather | {"frame.section": "masonry", "diameter_mm": 1500}).changed(changes)


@pytest.mark.parametrize("name", ["masonry", "aluminium"])
def test_a_day_follows_finite_volumes(name):
    """Facing away from the sun, all light is diffuse, so a round pane is a solid of revolution."""
    case = year(
        {"frame.section": name, "horizon": {"points_deg": [[0, 45], [180, 45]]}, "site.azimuth_deg": 0}
    )
    pane, site = glassfem.solve(case).panes[0], Site(case, case.pane.outline.polygon)
    worst, step = pane.year.worst, 600.0
    seconds = worst.seconds + step * np.arange(-3 * 144, 1)
    weather = site.at(np.full(len(seconds), worst.day), seconds).exposure
    solid = Solid(case)
    history = solid.march(solid.steady(weather.outdoor.mean(), 0.0), step, weather.outdoor, weather.diffuse)
    assert pane.edge_stress == pytest.approx(history[-1, 0], rel=0.02, abs=3e4)
    assert pane.edge_stress == pytest.approx(history[-144:].max(), rel=0.02, abs=3e4)


def test_the_screened_year_meets_the_exhaustive_one():
    case = year({"width_mm": 400, "height_mm": 500})
    screened, whole = (glassfem.solve(case.changed({"analysis.exhaustive": each})) for each in (False, True))
    assert screened.panes[0].edge_stress == pytest.approx(whole.panes[0].edge_stress, rel=0.01)
    assert screened.check.utilisation == pytest.approx(whole.check.utilisation, rel=0.015)
    assert screened.panes[0].shadow.area > 0


def test_a_heavy_frame_in_the_sun_starts_from_its_history_as_from_a_long_warm_up(monkeypatch):
    """The reference is the same scheme after 30 hours of warm-up, six of masonry's time constants."""
    wall = {"frame.section": "masonry", "frame.absorptance": 0.9, "overhang": None, "fin": None}
    case = glassfem.load_case(CASES / "office-year.toml").changed(wall | {"site.azimuth_deg": 170})
    usual = [pane.edge_stress for pane in glassfem.solve(case).panes]
    monkeypatch.setattr("glassfem.analysis.year.year_model._WARM_UP_FROM_HISTORY", 30 * 3600.0)
    monkeypatch.setattr("glassfem.analysis.year.year_model._TIME_CONSTANTS_OF_WARM_UP", 6)
    assert usual == pytest.approx([pane.edge_stress for pane in glassfem.solve(case).panes], rel=0.005)


def test_with_no_frame_named_a_year_is_at_least_that_of_masonry():
    case = year({"width_mm": 400, "height_mm": 500})
    unnamed = glassfem.solve(case.changed({"frame.section": None}))
    assert unnamed.check.utilisation >= 0.995 * glassfem.solve(case).check.utilisation
    assert len(unnamed.frames_tried) == 9


def test_a_lip_shades_a_strip_as_wide_as_its_depth_times_the_suns_slope():
    glass, sight = shapely.box(0, 0, 1, 2), shapely.box(0.02, 0.02, 0.98, 1.98)
    suns = np.array([[0.3, 0.6, 0.5], [0.0, 0.0, 1.0]])
    shadows = lip_shadows(
        lips_of(glass - sight, glass, 0.05), suns / np.linalg.norm(suns, axis=1)[:, None], 3.0
    )
    lit = shapely.box(0.02, 0.02, 0.98 - 0.05 * 0.3 / 0.5, 1.98 - 0.05 * 0.6 / 0.5)
    assert shapely.symmetric_difference(sight - shadows[0], lit).area < 1e-6
    assert shadows[1] is None
