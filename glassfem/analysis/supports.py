"""A case's supports and sharp corners: where the mesh is held, and where the stress has no bound."""

from dataclasses import dataclass

import numpy as np
import shapely

from glassfem.arrays import Bools, Floats
from glassfem.case import Case
from glassfem.errors import SolverError
from glassfem.fem.boundary import Boundary
from glassfem.fem.restraints import Bearing, Fixing, Restraints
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
class Support:
    """One support, under the `name` that its reaction has.

    Its `shape` is a stretch of edge, a bolt's hole, or the disc of a fixing on the face. It holds along
    `axes` (0, 1). A bolt has a `clearance` (m) all round.
    """

    name: str
    shape: shapely.Geometry
    axes: tuple[int, ...] = (0, 1)
    clearance: float = 0.0


@dataclass(frozen=True)
class Supports:
    """The held stretches of edge, each support by its kind, and the points of unbounded stress.

    `fixed` and `sliding` are all the `edges`, by the way they are held. `fixings` are on the face. `blocks`
    and `bolts` only push. `clamped` and `sharp` are points (n, 2). `kinks` are discs (x, y, radius) round
    slight inward corners.
    """

    fixed: shapely.Geometry
    sliding: shapely.Geometry
    edges: tuple[Support, ...]
    fixings: tuple[Support, ...]
    blocks: tuple[Support, ...]
    bolts: tuple[Support, ...]
    clamped: Floats
    sharp: Floats
    kinks: Floats

    @property
    def all(self) -> tuple[Support, ...]:
        """Every support, in the order of their reactions."""
        return *self.edges, *self.fixings, *self.blocks, *self.bolts

    @property
    def left_out(self) -> Floats:
        """The discs (x, y, radius) that no check looks into."""
        return np.vstack([_discs(self.clamped, CLAMPED_CORNER), _discs(self.sharp, SHARP_CORNER), self.kinks])

    def spots(self, rim_sides: int) -> Floats:
        """Places (x, y, size) that need small cells. A bolt's hole gets at least `rim_sides` sides."""
        spots = [self.left_out / [1, 1, 3]]
        spots += [
            np.array([[*each.shape.centroid.coords[0], np.sqrt(each.shape.area) / 3]])
            for each in self.fixings
        ]
        for rim in (bolt.shape.exterior for bolt in self.bolts):
            points = shapely.line_interpolate_point(rim, np.arange(rim_sides) / rim_sides, normalized=True)
            spots.append(_discs(shapely.get_coordinates(points), rim.length / rim_sides))
        return np.vstack(spots)

    def restraints(self, boundary: Boundary) -> Restraints:
        """The supports on this mesh."""
        centres, in_hole = boundary.domain.centres.T, boundary.loop > 0
        fixings = [
            Fixing(np.flatnonzero(shapely.contains_xy(each.shape, *centres)), each.axes)
            for each in self.fixings
        ]
        blocks = [Bearing(np.flatnonzero(on_lines(boundary, each.shape))) for each in self.blocks]
        bolts = [
            Bearing(
                np.flatnonzero(on_lines(boundary, each.shape) & in_hole),
                each.clearance,
                tuple({0, 1} - {*each.axes}),
            )
            for each in self.bolts
        ]
        if not all(len(bearing.sides) for bearing in blocks):
            raise SolverError("A setting block is too short to bear on the glass. Give it at least 20 mm.")
        return Restraints(
            on_lines(boundary, self.fixed),
            on_lines(boundary, self.sliding),
            tuple(fixings),
            (*blocks, *bolts),
            tuple(on_lines(boundary, each.shape) for each in self.edges),
        )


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
    sliding = outline.edges(support.sliding)
    names = dict.fromkeys([*support.fixed, *support.pinned, *support.sliding])
    edges = tuple(Support(f"{name} edge", outline.edges([name])) for name in names)
    blocks = tuple(
        Support(f"block {number}", _block(outline, block.at, block.length))
        for number, block in enumerate(support.blocks, 1)
    )
    fixings, bolts = [], []
    for number, point in enumerate(support.points, 1):
        name, axes = f"point {number}", tuple("xy".index(axis) for axis in point.hold)
        if hole := point.hole_in(outline.polygon):
            bolts.append(Support(name, hole, axes, point.clearance))
        else:
            fixings.append(
                Support(name, shapely.Point(point.at).buffer(point.diameter / 2, quad_segs=2), axes)
            )
    # A sliding edge that ends in a square corner is a line of symmetry, with a bounded stress.
    corners = shapely.multipoints(outline.outer.points[outline.outer.turns > np.radians(89.0)])
    loose = ends_of(shapely.union_all([sliding, *(block.shape for block in blocks)]))
    loose = loose[~shapely.dwithin(corners, shapely.points(loose), 1e-6)]
    clamped = np.unique(np.vstack([ends_of(fixed), loose]), axis=0)
    discs, turns = _inward_corners(outline)
    sharp = turns > SHARP_TURN
    return Supports(
        fixed, sliding, edges, tuple(fixings), blocks, tuple(bolts), clamped, discs[sharp, :2], discs[~sharp]
    )
