"""The mesh of a pane: coarse in the open, graded towards every line where the temperature changes.

Temperature changes over the length √(k t / h), some 15 to 25 mm, at the bite and at each shadow's
border. A first mesh (a grid, the mesher's, or an imported one) is cut along those lines, so that each cell
lies in one zone, and rows of long thin cells are laid beside them.
"""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
import shapely

from glassfem.arrays import Floats
from glassfem.geometry.base_mesh import BaseMesh
from glassfem.geometry.cutting import ON_LINE, Subdivision
from glassfem.geometry.outline import Outline
from glassfem.geometry.tensor import graded_axis, grid

# Sizes at fineness 1, in decay lengths: of the first row beside a line, of a side where a line meets the
# edge, and along a curved bite. Away from a spot, sides grow by GROWTH times the distance.
FIRST_ROW = 0.9
CROSSING = 1.5
ALONG_BITE = 8.0
GROWTH = 1.5
# The borders of zones are simplified by this much (m).
TOLERANCE = 2e-5


@dataclass(frozen=True)
class Features:
    """What the mesh must resolve.

    `decay` and `bite_decay` are the shortest decay lengths in the open and in the bite. `regions` are
    areas whose borders must be sides of cells. `spots` are rows (x, y, size) that need small cells.
    """

    decay: float
    bite_decay: float
    bite: shapely.Geometry
    regions: tuple[shapely.Geometry, ...] = ()
    spots: Floats = field(default_factory=lambda: np.zeros((0, 3)))


def graded_mesh(outline: Outline, features: Features, fineness: float = 1.0) -> BaseMesh:
    """The mesh, with all its sizes divided by `fineness`."""
    decay = min(features.decay, min(outline.width, outline.height) / 8)
    bite_line = _borders([features.bite], outline.polygon, outline.polygon.boundary)
    exposed = shapely.difference(outline.polygon, features.bite)
    borders = _borders(list(features.regions), exposed, exposed.boundary)
    bite_segments, segments = _segments(bite_line), _segments(borders)
    spots = np.vstack([features.spots, _crossings(borders, outline, exposed, decay)])
    rows = FIRST_ROW * decay * np.expm1(np.arange(1, np.ceil(2 * fineness) + 1) / fineness)

    if outline.is_rectangle:
        first = FIRST_ROW * decay
        at_bite = min(first, 2 * features.bite_decay)
        lines = [(bite_segments, at_bite), (segments, first)]
        sizes = enumerate((outline.width, outline.height))
        mesh = Subdivision(grid(*(graded_axis(_marks(*size, first, lines), fineness) for size in sizes)))
        segments = segments[_oblique(segments)]
        bite_segments = bite_segments[_oblique(bite_segments)]
    elif outline.mesh is not None:
        mesh = Subdivision(outline.mesh)
        mesh.refine(spots[:0], GROWTH, _largest(outline) / fineness)
    else:
        mesh = Subdivision(_unstructured(outline, features, decay, fineness))
        bite_segments = bite_segments[:0]

    mesh.refine(spots / [1, 1, fineness], GROWTH / fineness)
    for start, end in np.concatenate([bite_segments, segments]):
        mesh.cut(start, end)
    if len(segments) or not outline.is_rectangle:
        sharp = [borders] if outline.is_rectangle else [borders, bite_line, outline.polygon.boundary]
        for lines_of_change in sharp:
            if not lines_of_change.is_empty:
                mesh.follow(_distance_to(lines_of_change, decay), rows)
    return mesh.mesh()


def _largest(outline: Outline) -> float:
    return 0.6 * np.sqrt(outline.width * outline.height)


def _unstructured(outline: Outline, features: Features, decay: float, fineness: float) -> BaseMesh:
    from glassfem.geometry.mesher import Sizes, mesh_outline

    sizes = Sizes(
        largest=_largest(outline) / fineness,
        framed=ALONG_BITE * decay / fineness,
        turn=np.radians(20.0) / fineness,
    )
    return mesh_outline(outline, features.bite, sizes)


def _borders(
    areas: list[shapely.Geometry], within: shapely.Geometry, rim: shapely.Geometry
) -> shapely.Geometry:
    """The areas' borders where they run through `within`, and not along its rim."""
    lines = shapely.intersection(shapely.boundary(areas), within)
    pieces = _segments(shapely.geometrycollections(lines)) if areas else np.zeros((0, 2, 2))
    probes = pieces[:, :1] + np.linspace(0.0, 1.0, 4)[:, None] * (pieces[:, 1:] - pieces[:, :1])
    shapely.prepare(rim)
    pieces = pieces[~shapely.dwithin(rim, shapely.points(probes), ON_LINE).all(axis=1)]
    return shapely.simplify(shapely.line_merge(shapely.MultiLineString(list(pieces))), TOLERANCE)


def _segments(lines: shapely.Geometry) -> Floats:
    """The straight pieces of any lines, as (pieces, 2 ends, 2)."""
    points, owner = shapely.get_coordinates(shapely.get_parts(shapely.get_parts(lines)), return_index=True)
    pieces = np.stack([points[:-1], points[1:]], axis=1)[owner[:-1] == owner[1:]]
    return pieces[np.hypot(*(pieces[:, 1] - pieces[:, 0]).T) > 1e-9]


def _oblique(segments: Floats) -> np.ndarray:
    """Whether each segment is slanted, or too short to be worth a grid line across the pane."""
    extent = np.abs(segments[:, 1] - segments[:, 0])
    return (extent.min(axis=1) > ON_LINE) | (extent.max(axis=1) < 0.04)


def _marks(axis: int, extent: float, first: float, lines: list[tuple[Floats, float]]) -> Floats:
    """Grid lines (position, size) across one axis: the two edges, and each upright line between."""
    marks = [(0.0, first), (extent, first)]
    for segments, size in lines:
        ends = segments[~_oblique(segments)][:, :, axis]
        across = ends[np.abs(ends[:, 0] - ends[:, 1]) <= ON_LINE, 0]
        marks += [(position, size) for position in across if 0 < position < extent]
    return np.array(marks)


def _crossings(
    borders: shapely.Geometry, outline: Outline, exposed: shapely.Geometry, decay: float
) -> Floats:
    """Spots at the ends and corners of the borders, the finer the nearer they are to an edge."""
    points = np.unique(shapely.get_coordinates(shapely.simplify(borders, decay)), axis=0)
    sizes = CROSSING * decay + shapely.distance(shapely.points(points), exposed.boundary)
    return np.column_stack([points, sizes])


def _distance_to(lines: shapely.Geometry, decay: float) -> Callable[[Floats], Floats]:
    tree = shapely.STRtree(shapely.linestrings(_segments(shapely.simplify(lines, decay / 20))))

    def distance(points: Floats) -> Floats:
        return tree.query_nearest(shapely.points(points), return_distance=True, all_matches=False)[1]

    return distance
