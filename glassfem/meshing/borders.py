"""The borders of shadows, patches and the bite, as the straight pieces along which a mesh is cut.

An area's boundary is clipped to the glass. The pieces that run along the rim are dropped, and the rest are
joined and simplified by the Douglas-Peucker method, so that each straight stretch is cut only once.
"""

from collections.abc import Sequence

import numpy as np
import shapely

from glassfem.arrays import Bools, Floats
from glassfem.meshing.budget import Budget
from glassfem.meshing.cutting import ON_LINE

# The borders of zones are simplified by this much (m).
TOLERANCE = 2e-5
CELLS_A_BORDER = 8
"""Cutting along a straight piece of border, with its rows, makes at least about this many cells."""
_TILES = 6


def borders_of(areas: Sequence[shapely.Geometry], within: shapely.Geometry) -> Floats:
    """The straight pieces of the areas' borders, where they run through `within` and not along its rim."""
    if not any(area.area for area in areas):
        return np.zeros((0, 2, 2))
    pieces = segments_of(shapely.geometrycollections(shapely.intersection(shapely.boundary(areas), within)))
    probes = pieces[:, :1] + np.linspace(0.0, 1.0, 4)[:, None] * (pieces[:, 1:] - pieces[:, :1])
    rim = within.boundary
    shapely.prepare(rim)
    pieces = pieces[~shapely.dwithin(rim, shapely.points(probes), ON_LINE).all(axis=1)]
    return segments_of(shapely.simplify(joined_up(pieces), TOLERANCE))


def joined_up(segments: Floats) -> shapely.Geometry:
    """The segments as the fewest lines."""
    if not len(segments):
        return shapely.MultiLineString()
    return shapely.line_merge(shapely.multilinestrings(shapely.linestrings(segments)))


def segments_of(lines: shapely.Geometry) -> Floats:
    """The straight pieces of any lines, as (pieces, 2 ends, 2)."""
    points, owner = shapely.get_coordinates(shapely.get_parts(shapely.get_parts(lines)), return_index=True)
    pieces = np.stack([points[:-1], points[1:]], axis=1)[owner[:-1] == owner[1:]]
    return pieces[np.hypot(*(pieces[:, 1] - pieces[:, 0]).T) > 1e-9]


def is_oblique(segments: Floats) -> Bools:
    """Whether each segment is slanted, or too short to be worth a grid line across the pane."""
    extent = np.abs(segments[:, 1] - segments[:, 0])
    return (extent.min(axis=1) > ON_LINE) | (extent.max(axis=1) < 0.04)


def require_few_borders(areas: Sequence[shapely.Geometry], within: shapely.Geometry, budget: Budget) -> None:
    """Refuse areas whose union has too many borders to mesh, before that union is made.

    Crossing strips have borders by the hundred thousand. So the union is made tile by tile, and given up as
    soon as the pieces that lie wholly inside the tiles are too many.
    """
    tree, cells = shapely.STRtree(areas), 0
    common = shapely.intersection(shapely.box(*shapely.total_bounds(areas)), shapely.envelope(within))
    if not common.area:
        return
    left, bottom, right, top = common.bounds
    x, y = np.linspace(left, right, _TILES + 1), np.linspace(bottom, top, _TILES + 1)
    shapely.prepare(within)
    for column, row in np.ndindex(_TILES, _TILES):
        low, high = np.array([x[column], y[row]]), np.array([x[column + 1], y[row + 1]])
        tile = shapely.box(*low, *high)
        clipped = shapely.get_parts(
            shapely.intersection(tree.geometries[tree.query(tile, "intersects")], tile)
        )
        union = shapely.union_all(clipped[shapely.area(clipped) > 0])
        if union.is_empty:
            continue
        pieces = segments_of(shapely.simplify(union.boundary, TOLERANCE))
        pieces = pieces[((pieces > low + ON_LINE) & (pieces < high - ON_LINE)).all(axis=(1, 2))]
        pieces = pieces[shapely.contains_xy(within, pieces).all(axis=1)]
        oblique = is_oblique(pieces)
        # An upright piece may lie on a grid line, where it brings no more than its end: two cells.
        cells += int(np.where(oblique, CELLS_A_BORDER, 2).sum())
        budget.require(cells)
