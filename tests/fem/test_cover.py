"""Loads from an area that cuts cells, against the area's exact moments from shapely."""

import numpy as np
import pytest
import shapely

from glassfem.fem.cover import Cover
from glassfem.fem.space import Domain
from glassfem.meshing.grid import grid

BOX = shapely.box(0, 0, 1, 1)
RANDOM = np.random.default_rng(3)
AREAS = [
    *(shapely.union_all(shapely.polygons(RANDOM.uniform(-0.4, 1.4, (3, 3, 2)))) for _ in range(6)),
    BOX,
    shapely.box(0, 0.5, 1, 1),
    shapely.box(0.25, 0.25, 0.5, 0.75),
    shapely.Polygon([(0, 0), (1, 1), (0, 1)]),
    shapely.Point(0.6, 0.3).buffer(0.02),
    shapely.box(-1, -1, 2, 2) - shapely.Point(0.4, 0.3).buffer(0.2),
]


@pytest.mark.parametrize("order", [1, 2, 3])
@pytest.mark.parametrize("area", AREAS)
def test_area_and_first_moments_are_exact(area, order):
    space = Domain(grid(np.linspace(0, 1, 5), np.linspace(0, 1, 5))).space(order)
    load = space.scatter(Cover(space, np.ones(32, dtype=bool))(area))
    on_pane = area & BOX
    assert load.sum() == pytest.approx(on_pane.area, abs=1e-7)
    assert load @ space.points == pytest.approx(on_pane.area * np.array(on_pane.centroid.coords[0]), abs=1e-7)


def test_a_cubic_is_integrated_exactly():
    """∫ x² y over the triangle (0, 0), (a, 0), (0, b) is a³ b² / 60."""
    space = Domain(grid(np.linspace(0, 1, 4), np.linspace(0, 1, 4))).space(3)
    load = space.scatter(Cover(space, np.ones(18, dtype=bool))(shapely.Polygon([(0, 0), (0.9, 0), (0, 0.7)])))
    x, y = space.points.T
    assert load @ (x**2 * y) == pytest.approx(0.9**3 * 0.7**2 / 60, rel=1e-6)
