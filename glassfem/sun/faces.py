"""Obstructions as flat polygons in the pane's own axes, ready to be projected as shadows.

An overhang or a fin is one rectangle, and a building is its walls and its roof. Only what stands in front of
the glass can shade it, so each polygon is clipped to z ≥ 0, by the Sutherland-Hodgman method.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely

from glassfem.arrays import Floats
from glassfem.errors import InputError
from glassfem.sun.obstructions import Building, Face, Fin, Overhang
from glassfem.sun.orientation import Orientation

# A face that stands out less than this, in metres, lies in the plane of the glass.
FLUSH = 1e-6


@dataclass(frozen=True, eq=False)
class Facet:
    """Corners (n, 3) with z >= 0. With a `normal`, it matters only when the sun is on that side."""

    corners: Floats
    normal: Floats | None = None


def facets(
    item: Overhang | Fin | Face | Building, pane: shapely.Polygon, orientation: Orientation
) -> list[Facet]:
    """The faces of one obstruction that can shade the pane."""
    left, bottom, right, top = pane.bounds
    if isinstance(item, Overhang):
        y = top + item.gap
        whole = [Facet(_wall((left - item.extend_left, y), (right + item.extend_right, y), 0, item.depth))]
    elif isinstance(item, Fin):
        x = left - item.gap if item.side == "left" else right + item.gap
        whole = [Facet(_wall((x, bottom - item.extend_bottom), (x, top + item.extend_top), 0, item.depth))]
    elif isinstance(item, Face):
        whole = [Facet(orientation.to_pane(item.points) if item.frame == "site" else np.array(item.points))]
    else:
        whole = _building_facets(item, pane, orientation)
    return [Facet(_in_front(f.corners), f.normal) for f in whole if f.corners[:, 2].max() > FLUSH]


def inward_walls(opening: shapely.Polygon, depth: float) -> list[Facet]:
    """The walls of a reveal that stand inside its convex hull."""
    rim = opening.convex_hull.exterior
    return [
        wall
        for wall in _walls(opening, 0, depth)
        if depth > FLUSH and rim.distance(shapely.Point(wall.corners[:2, :2].mean(axis=0))) > FLUSH
    ]


def _wall(start: tuple[float, float], end: tuple[float, float], low: float, high: float) -> Floats:
    return np.array([(*start, low), (*end, low), (*end, high), (*start, high)], dtype=float)


def _walls(plan: shapely.Polygon, low: float, high: float) -> list[Facet]:
    """The sides of a prism, with outward normals: a ray from inside must leave by one that faces the sun."""
    ring = shapely.get_coordinates(shapely.orient_polygons(plan).exterior)
    return [
        Facet(_wall(tuple(a), tuple(b), low, high), np.array([b[1] - a[1], a[0] - b[0], 0.0]))
        for a, b in pairwise(ring)
    ]


def _building_facets(building: Building, pane: shapely.Polygon, orientation: Orientation) -> list[Facet]:
    plan, top = shapely.Polygon(building.footprint), building.base + building.height
    inner = pane.representative_point()
    east, north, up = np.array([inner.x, inner.y, FLUSH]) @ orientation.axes
    if building.base < up < top and shapely.contains_xy(plan, east, north):
        raise InputError(
            "The pane is inside a building that is meant to shade it, and would never see the sun. Measure "
            "the footprint east and north from the pane's bottom left corner, and leave out its own wall."
        )
    roof = Facet(np.array([(*point, top) for point in building.footprint]), np.array([0.0, 0.0, 1.0]))
    return [
        Facet(orientation.to_pane(f.corners), None if f.normal is None else orientation.to_pane(f.normal))
        for f in [*_walls(plan, building.base, top), roof]
    ]


def _in_front(corners: Floats) -> Floats:
    """The polygon cut off at z = 0."""
    kept = []
    for a, b in zip(corners, np.roll(corners, -1, axis=0), strict=True):
        if a[2] >= 0:
            kept.append(a)
        if a[2] * b[2] < 0:
            kept.append(np.append((a + (b - a) * a[2] / (a[2] - b[2]))[:2], 0.0))
    return np.array(kept)
