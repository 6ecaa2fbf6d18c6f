"""Cut and graded meshes keep the glass's area, stay conforming, and follow every border."""

import numpy as np
import pytest
import shapely

from glassfem.fem.space import Domain
from glassfem.geometry.bite import bite_region
from glassfem.geometry.outline import SIDES, Outline
from glassfem.meshing.grading import Features, graded_mesh
from glassfem.meshing.grid import RATIO, graded_axis


def many_regions(random):
    """Thin strips that cross, small triangles, and areas that share a stretch of border."""
    ends = random.uniform(-0.1, 1.3, (12, 2, 2))
    strips = shapely.buffer(shapely.linestrings(ends), 0.002, cap_style="flat")
    triangles = shapely.polygons(random.uniform(0, 1, (30, 1, 2)) + random.uniform(-0.05, 0.05, (30, 3, 2)))
    on_a_line = [shapely.Polygon([[x, x / 2], [x + 0.3, x / 2 + 0.15], [x, 0.8]]) for x in (0.1, 0.2, 0.2)]
    return (shapely.union_all(triangles), *strips, *on_a_line)


@pytest.mark.parametrize("seed", range(11))
@pytest.mark.parametrize(
    "outline", [Outline.rectangle(1.2, 0.9), Outline.circle(0.9)], ids=["oblong", "round"]
)
def test_cells_follow_the_bite_and_overlapping_shadows(outline, seed):
    random = np.random.default_rng(seed)
    shadow = shapely.union_all([shapely.Polygon(random.uniform(-0.3, 1.4, (3, 2))) for _ in range(3)])
    regions = (shadow,) if seed < 8 else many_regions(random)
    bite = bite_region(outline, outline.edges(SIDES), 0.015)
    mesh = graded_mesh(outline, Features(0.02, 0.01, bite, regions))
    areas, centres = mesh.areas(), Domain(mesh).centres.T
    assert areas.min() > 0
    assert areas.sum() == pytest.approx(outline.area, rel=1e-4)
    in_bite = shapely.contains_xy(bite, *centres)
    assert areas[in_bite].sum() == pytest.approx(bite.area, rel=1e-3)
    for region in regions:
        covered = areas[shapely.contains_xy(region, *centres) & ~in_bite].sum()
        assert covered == pytest.approx((region & outline.polygon - bite).area, abs=5e-5)
    # A hanging vertex would leave an unmatched side inside the glass.
    assert shapely.distance(shapely.points(mesh.boundary()[1]), outline.polygon.boundary).max() < 5e-5


def test_an_axis_passes_through_its_marks_and_grows_gently():
    axis = graded_axis(np.array([[0, 0.02], [0.7, 0.005], [3, 0.02]]), 1.0)
    steps = np.diff(axis)
    assert {0, 0.7, 3} <= set(axis)
    assert np.abs(np.diff(np.log(steps))).max() < 1.1 * np.log(RATIO)
    assert steps[np.searchsorted(axis, 0.7)] < 0.005 * RATIO


def test_an_axis_grows_by_e_at_the_matching_fineness():
    axis = graded_axis(np.array([[0, 0.02], [0.7, 0.005], [3, 0.02]]), np.log(RATIO))
    steps = np.diff(axis)
    assert np.abs(np.diff(np.log(steps))).max() < 1.1
    assert steps[np.searchsorted(axis, 0.7)] < 0.01
