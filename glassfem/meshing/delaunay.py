"""Triangles for the open faces of a pane, and of a frame's section, by one Delaunay triangulation.

The inner points are the centres of a quadtree's squares, which are divided until they meet the size field.
Those too near a side are dropped. SciPy triangulates the rest with the sides' ends, and wherever a side is
missing from the result, the cells across it are made again by a constrained triangulation.

Netgen would do the same, and gives stresses that are no closer. But it takes five times as long on a door and
20 times on a pane with 100 holes, and it has no wheel for Linux on ARM.
"""

import numpy as np
import shapely

from glassfem.arrays import Bools, Floats, Ints
from glassfem.geometry.base_mesh import cross
from glassfem.geometry.loop import among, norm
from glassfem.meshing.budget import Budget
from glassfem.meshing.sizes import SizeField

_QUARTERS = np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]])
# A square of the quadtree is from once to this many times the field's size.
_SLACK = 2.0
# Inner points keep this many of its lengths from a side. Over a half, they cannot displace it.
_CLEAR = 0.55
# A side whose middle is this share of its length off its chord is faced by a point this many lengths away.
_BULGE = 0.01
_APEX = 1.0


def triangulate(
    points: Floats,
    sides: Ints,
    middles: Floats,
    faces: shapely.Geometry,
    largest: float,
    grading: float,
    budget: Budget,
) -> tuple[Floats, Ints]:
    """The points with those that are added inside the faces, and anticlockwise cells that keep the sides.

    The faces lie to the left of their sides, whose true `middles` are given.
    """
    from scipy.spatial import Delaunay

    ends = points[sides]
    lengths = norm(ends[:, 1] - ends[:, 0])
    shapely.prepare(faces)
    field = SizeField(np.column_stack([ends.mean(axis=1), lengths]), largest / _SLACK, grading)
    inner = _with_apexes(_inner_points(faces, field, budget), ends, middles, faces)
    crowding = shapely.STRtree(shapely.points(inner)).query(
        shapely.linestrings(ends), "dwithin", _CLEAR * lengths
    )
    inner = np.delete(inner, crowding[1], axis=0)
    # Euler's formula, leaving out the holes, which add two cells each.
    budget.require(2 * len(inner) + len(sides) - 2 * shapely.get_num_geometries(faces))
    # Four far points keep straight edges off the hull, where they would give flat cells.
    far = ends.mean(axis=(0, 1)) + 2 * np.ptp(ends, axis=(0, 1)).max() * _QUARTERS
    nodes = np.append(np.unique(sides), len(points) + np.arange(len(inner) + len(far)))
    points = np.vstack([points, inner, far])
    cells = nodes[Delaunay(points[nodes] - far.mean(axis=0)).simplices]
    cells = _with_sides(points, cells, sides)
    return points, cells[shapely.contains_xy(faces, points[cells].mean(axis=1))]


def _inner_points(faces: shapely.Geometry, field: SizeField, budget: Budget) -> Floats:
    """The centres, inside the faces, of a quadtree's squares of the field's size."""
    low, high = np.reshape(faces.bounds, (2, 2))
    centres, size, inner = (low + high)[None] / 2, (high - low).max(), np.zeros((0, 2))
    while len(centres):
        large = size > _SLACK * field(centres)
        inner = np.vstack([inner, centres[~large][shapely.contains_xy(faces, centres[~large])]])
        # Each inner point brings two cells, and fewer than half are too near a side to stay.
        budget.require(len(inner))
        size /= 2
        centres = (centres[large][:, None] + size / 2 * _QUARTERS).reshape(-1, 2)
        centres = centres[((centres > low - size) & (centres < high + size)).all(axis=1)]
    return inner


def _with_apexes(inner: Floats, ends: Floats, middles: Floats, faces: shapely.Geometry) -> Floats:
    """The inner points, with one squarely facing each side that bulges inwards, lest its cell fold over."""
    chords = ends[:, 1] - ends[:, 0]
    bulging = cross(chords, middles - ends[:, 0]) > _BULGE * norm(chords) ** 2
    apexes = middles[bulging] + _APEX * chords[bulging, ::-1] * [-1, 1]
    inside = shapely.contains_xy(faces, apexes)
    points, room = np.vstack([apexes[inside], inner]), _CLEAR * norm(chords[bulging][inside])
    places = shapely.points(points)
    apex, other = shapely.STRtree(places).query(places[: len(room)], "dwithin", room)
    return np.delete(points, other[other > apex], axis=0)


def _with_sides(points: Floats, cells: Ints, sides: Ints) -> Ints:
    """The cells, with those that lie across any of the sides made anew."""

    def keys(pairs: Ints) -> Ints:
        return np.minimum(pairs[..., 0], pairs[..., 1]) * len(points) + np.maximum(
            pairs[..., 0], pairs[..., 1]
        )

    own = np.stack([cells, np.roll(cells, -1, axis=1)], axis=2)
    lost = ~among(keys(sides), keys(own).ravel())
    if not lost.any():
        return cells
    triangles = shapely.polygons(points[cells])
    across: Bools = np.zeros(len(cells), dtype=bool)
    across[shapely.STRtree(triangles).query(shapely.linestrings(points[sides[lost]]), "crosses")[1]] = True
    removed, counts = np.unique(keys(own[across]), return_counts=True)
    kept = keys(sides[lost | np.isin(keys(sides), removed)])
    walls = np.column_stack(np.divmod(np.union1d(removed[counts == 1], kept), len(points)))
    gaps = shapely.get_parts(shapely.polygonize(shapely.linestrings(points[walls])))
    emptied = shapely.STRtree(triangles[across]).query(shapely.point_on_surface(gaps), "intersects")[0]
    try:
        return np.vstack([cells[~across], between_corners(gaps[np.unique(emptied)], points)])
    except shapely.errors.GEOSException:
        # The mesher finds the sides that are still lost, and tries again with smaller ones there.
        return cells


def between_corners(polygons: np.ndarray, points: Floats) -> Ints:
    """Anticlockwise cells that fill the polygons, all of whose corners are among the points."""
    triangles = shapely.orient_polygons(shapely.constrained_delaunay_triangles(polygons))
    # As complex numbers, points can be looked up whole.
    known, corners = points @ [1, 1j], shapely.get_coordinates(triangles) @ [1, 1j]
    order = np.argsort(known)
    return order[np.searchsorted(known[order], corners)].reshape(-1, 4)[:, :3]
