"""Shapes laid one over another, divided into areas that neither overlap nor leave cracks.

All the outlines are snapped to a fine grid and split where they cross. Each face between them then belongs to
the last shape that covers it.
"""

import numpy as np
import shapely

from glassfem.arrays import Ints
from glassfem.errors import InputError
from glassfem.geometry.loop import crossing_point, place

GRID = 1e-5
"""Every corner is moved to a grid of this size (m), so that lines which all but meet do meet."""
_MOST_OVERLAPS = 30_000


def polygons_of(shape: shapely.Geometry) -> list[shapely.Polygon]:
    """The separate polygons of any shape, without its lines and points."""
    pieces = shapely.get_parts(shapely.get_parts(shape))
    return list(pieces[shapely.area(pieces) > 0])


def crossing_of(shape: shapely.Polygon) -> str | None:
    """What is wrong with an outline, in words: that it has no area, or where it crosses itself."""
    if shapely.convex_hull(shape).area < GRID**2:
        return "has no area"
    found = crossing_point(shape)
    # An outline may touch itself, as one does that is drawn round a hollow in a single stroke.
    if found is not None and abs(shapely.make_valid(shape).area - shape.area) > GRID * shape.length:
        return f"crosses itself at {place(found)}"
    return None


def area_within(shape: shapely.Geometry) -> shapely.Geometry:
    """The shape as valid polygons, even if its outline touches itself."""
    return shape if shape.is_valid else shapely.union_all(polygons_of(shapely.make_valid(shape)))


def overlay(shapes: list[shapely.Geometry]) -> tuple[np.ndarray, Ints]:
    """The faces between all the shapes' outlines, and for each the last shape that covers it, or -1."""
    outlines = shapely.boundary(shapes)
    if shapely.STRtree(outlines).query(outlines, "crosses").shape[1] > 2 * _MOST_OVERLAPS:
        raise InputError(
            f"The parts cross each other more than {_MOST_OVERLAPS:,} times, which is over the limit. Draw "
            "them side by side."
        )
    lines = shapely.union_all(outlines, grid_size=GRID)
    faces = shapely.get_parts(shapely.polygonize(shapely.get_parts(lines)))
    face, shape = shapely.STRtree(shapes).query(shapely.point_on_surface(faces), "intersects")
    owners = np.full(len(faces), -1)
    np.maximum.at(owners, face, shape)
    return faces, owners


def joined(faces: np.ndarray) -> list[shapely.Polygon]:
    """The connected areas that some faces of one overlay make up."""
    return list(faces) if len(faces) < 2 else polygons_of(shapely.union_all(faces))
