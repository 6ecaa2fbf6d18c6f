"""A case's supports and sharp corners: where the mesh is held, and where the stress has no bound."""

from dataclasses import dataclass

import numpy as np
import shapely

from glassfem.arrays import Bools, Floats
from glassfem.case import Case
from glassfem.fem.boundary import Boundary
from glassfem.fem.restraints import Fixing, Restraints
from glassfem.geometry.outline import Outline

# The stress is left out within these distances (m) of the end of a support and of a sharp inward corner.
CLAMPED_CORNER = 0.025
SHARP_CORNER = 3e-5
# An inward corner that turns less than this belongs to a polyline that stands for a curve.
SHARP_TURN = np.radians(20.5)
SMOOTH_TURN = np.radians(1.0)
_KINK = 1e-3
# However far the next point is, a corner's first cells may be no larger than this (m).
_WIDEST_START = 0.05
# A side of the mesh lies on a line if its middle is this near to it (m).
_ON_EDGE = 2e-4


@dataclass(frozen=True)
class Supports:
    """The held stretches of edge, the fixings' areas, and the points of unbounded stress.

    `clamped` and `sharp` are points (n, 2). `kinks` are discs (x, y, radius) round slight inward corners.
    """

    fixed: shapely.Geometry
    sliding: shapely.Geometry
    fixings: tuple[tuple[shapely.Geometry, tuple[int, ...]], ...]
    clamped: Floats
    sharp: Floats
    kinks: Floats

    @property
    def holds(self) -> bool:
        """Whether there is any support."""
        return bool(self.fixings) or not (self.fixed.is_empty and self.sliding.is_empty)

    @property
    def left_out(self) -> Floats:
        """The discs (x, y, radius) that no check looks into."""
        return np.vstack([_discs(self.clamped, CLAMPED_CORNER), _discs(self.sharp, SHARP_CORNER), self.kinks])

    def restraints(self, boundary: Boundary) -> Restraints:
        """The supports on this mesh."""
        fixings = []
        for area, axes in self.fixings:
            rim = on_lines(boundary, area) & (boundary.loop > 0)
            cells = np.flatnonzero(shapely.contains_xy(area, *boundary.domain.centres.T))
            fixings.append(Fixing(cells, np.flatnonzero(rim), axes))
        return Restraints(on_lines(boundary, self.fixed), on_lines(boundary, self.sliding), tuple(fixings))


def _discs(centres: Floats, radius: float) -> Floats:
    return np.column_stack([centres, np.full(len(centres), radius)])


def on_lines(boundary: Boundary, lines: shapely.Geometry) -> Bools:
    """Which sides of the boundary lie on the lines."""
    if lines.is_empty:
        return np.zeros(len(boundary.cells), dtype=bool)
    reach = np.minimum(_ON_EDGE, boundary.side_lengths / 4)
    return shapely.dwithin(lines, shapely.points(boundary.middles), reach)


def ends_of(lines: shapely.Geometry) -> Floats:
    """The free ends of some lines."""
    return shapely.get_coordinates(shapely.line_merge(lines).boundary) if lines.length else np.zeros((0, 2))


def _block(outline: Outline, at: tuple[float, float], length: float) -> shapely.LineString:
    """The stretch of the outline that a setting block of this length, centred on `at`, bears on."""
    start = (outline.outer.locate(np.array([at]))[0] - length / 2) % outline.outer.stations[-1]
    return shapely.LineString(outline.outer.path(start, length))


def _inward_corners(outline: Outline) -> tuple[Floats, Floats]:
    """A disc round each inward corner, and how far the edge turns there.

    A slight corner's disc is an eighth of its shorter side.
    """
    turns = -np.hstack([loop.turns for loop in outline.loops])
    shorter = np.hstack([np.minimum(loop.lengths, np.roll(loop.lengths, 1)) for loop in outline.loops])
    radii = np.where(turns > SHARP_TURN, SHARP_CORNER, np.minimum(shorter / 8, _KINK))
    discs = np.column_stack([np.vstack([loop.points for loop in outline.loops]), radii])
    return discs[turns > SMOOTH_TURN], turns[turns > SMOOTH_TURN]


def corner_cells(outline: Outline) -> float:
    """About the fewest cells that grading towards the inward corners adds.

    A corner starts with a cell to each right angle of glass, about as large as the gap to the next point.
    Each halving, down to the size of its disc, adds two for every one of those.
    """
    discs, turns = _inward_corners(outline)
    if not len(discs):
        return 0.0
    tree = shapely.STRtree(shapely.points(np.vstack([loop.points for loop in outline.loops])))
    corners = shapely.points(discs[:, :2])
    gaps = tree.query_nearest(corners, exclusive=True, return_distance=True, all_matches=False)[1]
    halvings = np.log2(np.minimum(gaps, _WIDEST_START) / discs[:, 2]).clip(0)
    return float(2 * halvings @ (np.pi + turns) / (np.pi / 2))


def supports_of(case: Case, outline: Outline) -> Supports:
    """The supports that the case describes."""
    support = case.support
    fixed = outline.edges([*support.fixed, *support.pinned])
    blocks = [_block(outline, block.at, block.length) for block in support.blocks]
    sliding = shapely.union_all([outline.edges(support.sliding), *blocks])
    fixings = []
    for point in support.points:
        centre = shapely.Point(point.at)
        holes = [hole for hole in map(shapely.Polygon, outline.polygon.interiors) if hole.contains(centre)]
        area = holes[0] if holes else centre.buffer(point.diameter / 2, quad_segs=2)
        fixings.append((area, tuple("xy".index(axis) for axis in point.hold)))
    # A sliding edge that ends in a square corner is a line of symmetry, with a bounded stress.
    corners = shapely.multipoints(outline.outer.points[outline.outer.turns > np.radians(89.0)])
    loose = ends_of(sliding)
    loose = loose[~shapely.dwithin(corners, shapely.points(loose), 1e-6)]
    clamped = np.unique(np.vstack([ends_of(fixed), loose]), axis=0)
    discs, turns = _inward_corners(outline)
    sharp = turns > SHARP_TURN
    return Supports(fixed, sliding, tuple(fixings), clamped, discs[sharp, :2], discs[~sharp])
