"""Shadows that scale with the pane, and the search for the worst."""

import pytest
import shapely
from helpers import box, plain

import glassfem
from glassfem.geometry.shadow_patterns import PATTERNS, pattern_shadow

WORST = {"shadow.1.pattern": "worst"}
SITE = {"latitude_deg": 48, "longitude_deg": 15, "winter_c": -8, "summer_c": 30, "azimuth_deg": 200}


def utilisation(changes):
    return glassfem.solve(plain(changes)).check.utilisation


@pytest.mark.parametrize("pattern", PATTERNS)
@pytest.mark.parametrize("share", [0.05, 0.25, 0.5, 0.9])
def test_a_pattern_covers_its_share_of_any_box(pattern, share):
    for width, height in ((0.4, 3.0), (2.5, 0.9)):
        covered = pattern_shadow(pattern, share, width, height) & shapely.box(0, 0, width, height)
        assert covered.area == pytest.approx(share * width * height)


def test_a_pattern_is_its_polygon_at_each_size():
    for height in (1200, 2000):
        drawn = utilisation({"height_mm": height, "shadow.1.polygon_mm": box(0, 0.75 * height, 800, height)})
        assert utilisation({"height_mm": height, "shadow.1.pattern": "horizontal"}) == pytest.approx(
            drawn, rel=1e-3
        )


def test_a_shadow_needs_one_shape():
    for shadow, words in (({}, "or a pattern"), ({"pattern": "v", "polygon_mm": box(0, 0, 9, 9)}, "pattern")):
        with pytest.raises(glassfem.InputError, match=words):
            plain({"shadow": [shadow]})


@pytest.mark.parametrize(
    "changes",
    [
        {"frame.type": "conventional"},
        {"frame.type": "insulated", "analysis.kind": "sudden-sun"},
        {"frame.section": "timber", "check.method": "en16612"},
        {"frame.type": "none", "frame.bite_mm": None, "check.method": "temperature-difference"},
    ],
    ids=lambda changes: next(iter(changes.values())),
)
def test_the_worst_shadow_is_no_milder_than_any_pattern_and_can_be_drawn_again(changes):
    result = glassfem.solve(plain(changes | WORST))
    others = [[{"pattern": pattern, "share": share}] for pattern in PATTERNS for share in (0.15, 0.5)]
    others += [
        [{"polygon_mm": box(-9, 500, 809, 700)}],
        [{"polygon_mm": box(x, -9, x + 110, 1209)} for x in (-9, 699)],
    ]
    assert result.check.utilisation > 0.98 * max(utilisation(changes | {"shadow": each}) for each in others)
    found = result.to_dict()["worst_shadow"]
    again = utilisation(changes | {"shadow": [{"polygon_mm": each} for each in found["polygons_mm"]]})
    assert again == pytest.approx(result.check.utilisation, rel=0.01)
    assert (result.panes[0].shadow & shapely.box(0, 0, 0.8, 1.2)).area == pytest.approx(found["share"] * 0.96)


def test_the_worst_shadow_of_a_round_pane_with_no_frame_named_and_of_a_year():
    year = {"analysis.kind": "year", "site": SITE, "climate.outdoor_c": None, "climate.irradiance_w_m2": None}
    for changes in ({"diameter_mm": 600, "frame.type": None}, year | {"frame.type": "conventional"}):
        assert utilisation(changes | WORST) > 1.02 * utilisation(changes | {"shadow.1.pattern": "horizontal"})
