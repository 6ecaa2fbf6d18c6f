"""The mesh of a pane: coarse in the open, graded towards every line where the temperature changes.

Temperature changes over the decay length √(k t / h), some 15 to 25 mm, at the bite and at each shadow's
border. A first mesh (a grid, the mesher's, or an imported one) is cut along those lines, so that each cell
lies in one zone, and rows of long thin cells are laid beside them. At the fineness f, row n ends at

    FIRST_ROW × the decay length × (r^(n / f) - 1)

from its line, where r is BORDER_ROWS or EDGE_ROWS. Small cells also surround each end and corner of a border.
"""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
import shapely

from glassfem.arrays import Floats
from glassfem.geometry.base_mesh import BaseMesh
from glassfem.geometry.outline import Outline
from glassfem.meshing.borders import CELLS_A_BORDER, borders_of, is_oblique, joined_up, segments_of
from glassfem.meshing.budget import WHOLE, Budget
from glassfem.meshing.cutting import ON_LINE, Subdivision
from glassfem.meshing.grid import graded_axis, grid
from glassfem.meshing.slicing import cut_along

# Sizes at fineness 1, in decay lengths: of the first row beside a line, of a side where a line meets the
# edge, and along the bite of a shape that is no rectangle. Away from a spot, sides grow by GROWTH times the
# distance. They are set so that about three in four random cases need no second mesh.
FIRST_ROW = 1.0
CROSSING = 2.6
ALONG_BITE = 10.0
GROWTH = 3.0
# The growth from one row to the next beside a border, and along the edge, where it matters more.
BORDER_ROWS = 3.2
EDGE_ROWS = 2.6
# Without a bite, the stress peaks just where a border meets the edge, and sizes there are this much smaller.
BARE_EDGE = 0.5
# The angle of arc on one side, and the longest side as a share of the pane's size.
TURN = np.radians(18.0)
LARGEST = 0.6


@dataclass(frozen=True)
class Features:
    """What the mesh must resolve.

    `decay` and `bite_decay` are the shortest decay lengths in the open and in the bite. `regions` are
    areas whose borders must be sides of cells. `spots` are rows (x, y, size) that need small cells, and
    `probes` points whose values are asked for. `rim` says that heat also leaves through the edge line.
    `spot_cells` is the fewest cells that the spots add. A rectangle's grid is `across_borders` times finer
    along an axis that a level or upright border crosses.
    """

    decay: float
    bite_decay: float
    bite: shapely.Geometry
    regions: tuple[shapely.Geometry, ...] = ()
    spots: Floats = field(default_factory=lambda: np.zeros((0, 3)))
    probes: Floats = field(default_factory=lambda: np.zeros((0, 2)))
    rim: bool = True
    spot_cells: float = 0.0
    across_borders: float = 1.0


def graded_mesh(
    outline: Outline, features: Features, fineness: float = 1.0, budget: Budget = WHOLE
) -> BaseMesh:
    """The mesh, with all its sizes divided by `fineness`. Refused once over the limit of unknowns."""
    decay, glass = min(features.decay, min(outline.width, outline.height) / 8), outline.polygon
    exposed = shapely.difference(glass, features.bite) if features.regions else glass
    borders = borders_of(features.regions, exposed)
    first = FIRST_ROW * decay
    at_bite = min(first, 2 * features.bite_decay)
    border_scale = 1.0 if features.bite.area else BARE_EDGE
    edges = [features.bite.boundary] if features.bite.area else []
    edges += [glass.boundary] if features.rim else []

    if outline.is_rectangle:
        bite_line = borders_of([features.bite], glass)
        lines = [(bite_line, at_bite), (borders, border_scale * first)]
        base = _graded_grid(outline, features, first, lines, borders, fineness, budget)
        # The grid is graded towards its own lines already.
        borders, bite_line, edges = borders[is_oblique(borders)], bite_line[is_oblique(bite_line)], []
    elif outline.mesh is not None:
        base, bite_line = outline.mesh, borders_of([features.bite], glass)
    else:
        base, bite_line = _unstructured(outline, features, decay, fineness, budget), borders[:0]

    mesh = Subdivision(base, budget)
    if outline.mesh is not None:
        along = ALONG_BITE * decay if edges else np.inf
        mesh.refine_along_lines(
            _distance_to(glass.boundary, decay), along / fineness, _largest(outline) / fineness
        )
    budget.require(len(mesh.cells) + features.spot_cells + CELLS_A_BORDER * len(borders))
    joined = joined_up(borders)
    spots = np.vstack([features.spots, _spots_at_corners(joined, exposed, border_scale * decay)])
    mesh.refine_at_spots(spots / [1, 1, fineness], GROWTH / fineness)
    cut_along(mesh, np.concatenate([bite_line, borders]))
    if features.bite.area and not outline.is_rectangle:
        _rows_in_bite(mesh, features.bite, glass, at_bite / fineness)
    steps = np.arange(1, np.ceil(2 * fineness) + 1) / fineness
    for lines_of_change, ratio in ((joined, BORDER_ROWS), (shapely.geometrycollections(edges), EDGE_ROWS)):
        if not lines_of_change.is_empty:
            mesh.lay_rows(_distance_to(lines_of_change, decay), first * (ratio**steps - 1))
    return mesh.mesh()


def least_cells(outline: Outline) -> int:
    """About the fewest cells that the outline's mesh can have, known before the mesher starts."""
    if outline.mesh is not None:
        return len(outline.mesh.cells)
    return 4 * int(sum(np.maximum(np.abs(loop.sweeps) / TURN, 1).sum() for loop in outline.loops))


def _rows_in_bite(mesh: Subdivision, bite: shapely.Geometry, glass: shapely.Polygon, size: float) -> None:
    """Halve the bite's one row of cells towards the open glass, until the last row is about `size` thick."""
    depth = 2 * bite.area / bite.length
    halvings = np.arange(np.ceil(np.log2(depth / (1.2 * size))), 0, -1)
    if len(halvings):
        shapely.prepare(bite)
        to_open = _distance_to(shapely.difference(glass, bite).boundary, depth)
        mesh.lay_rows(
            lambda points: to_open(points) * shapely.dwithin(bite, shapely.points(points), depth / 20),
            depth / 2**halvings,
        )


def _largest(outline: Outline) -> float:
    return LARGEST * np.sqrt(outline.width * outline.height)


def _graded_grid(
    outline: Outline,
    features: Features,
    edge_size: float,
    lines: list[tuple[Floats, float]],
    borders: Floats,
    fineness: float,
    budget: Budget,
) -> BaseMesh:
    """A rectangle's grid, graded towards its edges and the level and upright `lines` (segments, size)."""
    axes = []
    for axis, extent in enumerate((outline.width, outline.height)):
        marks = _marks(axis, extent, edge_size, lines, features.probes[:, axis])
        crosses_border = (np.ptp(borders[..., axis], axis=1) <= ON_LINE).any()
        axes.append(graded_axis(marks, fineness * features.across_borders if crosses_border else fineness))
    return grid(axes[0], axes[1], budget)


def _unstructured(
    outline: Outline, features: Features, decay: float, fineness: float, budget: Budget
) -> BaseMesh:
    from glassfem.meshing.mesher import Sizes, mesh_outline

    sizes = Sizes(_largest(outline) / fineness, ALONG_BITE * decay / fineness, TURN / fineness)
    return mesh_outline(outline, features.bite, sizes, budget)


def _marks(
    axis: int, extent: float, first: float, lines: list[tuple[Floats, float]], probes: Floats
) -> Floats:
    """Grid lines (position, size) across one axis.

    They are the two edges, each upright line between, and a few probes where the temperature is steep.
    """
    marks = [(0.0, first), (extent, first)]
    for segments, size in lines:
        ends = segments[~is_oblique(segments)][:, :, axis]
        across = ends[np.abs(ends[:, 0] - ends[:, 1]) <= ON_LINE, 0]
        marks += [(position, size) for position in across if 0 < position < extent]
    gaps = np.abs(probes[:, None] - np.array(marks)[:, 0]).min(axis=1) / first
    return np.array(marks + [(position, 2 * first) for position in probes[(gaps > 0.3) & (gaps < 5)][:4]])


def _spots_at_corners(borders: shapely.Geometry, exposed: shapely.Geometry, decay: float) -> Floats:
    """Spots at the ends and corners of the borders, the finer the nearer they are to an edge."""
    points = np.unique(shapely.get_coordinates(shapely.simplify(borders, decay)), axis=0)
    sizes = CROSSING * decay + shapely.distance(shapely.points(points), exposed.boundary)
    return np.column_stack([points, sizes])


def _distance_to(lines: shapely.Geometry, decay: float) -> Callable[[Floats], Floats]:
    tree = shapely.STRtree(shapely.linestrings(segments_of(shapely.simplify(lines, decay / 20))))

    def distance(points: Floats) -> Floats:
        return tree.query_nearest(shapely.points(points), return_distance=True, all_matches=False)[1]

    return distance
