"""Fields from the flat solve's mesh on the plate's mesh, and the points at which their sum is checked.

The thermal stress changes within a few centimetres, and its tension and compression nearly cancel in the work
that buckles a pane. So it is not sampled at the plate's points. It is integrated on its own mesh, which
follows those changes, and each cell of the plate gets the cubic that has the same integrals.
"""

from functools import cache

import numpy as np
import scipy.sparse as sparse
from scipy.spatial import KDTree

from glassfem.analysis.bending.flat_state import FlatPane
from glassfem.arrays import Bools, Floats
from glassfem.fem.boundary import STEPS, Boundary
from glassfem.fem.edges import Perimeter
from glassfem.fem.space import POINTS, WEIGHTS, Domain, Places, Space, sampling, shapes
from glassfem.geometry.base_mesh import cross

# A flat cell is integrated in pieces no longer than this times the root of the largest plate cell's area.
_SPACING = 2.5
# The tip of a corner reaches this far (m), which is less than any pane is thick.
_TIP = 2e-3


@cache
def _divided_rule(parts: int) -> tuple[Floats, Floats]:
    """The usual quadrature on each of parts² equal pieces of the reference triangle: points and weights."""
    corners = np.array([(i, j) for i in range(parts) for j in range(parts - i)], dtype=float)
    upright = corners[:, None] + POINTS.T
    turned = corners[corners.sum(axis=1) < parts - 1, None] + 1 - POINTS.T
    return np.vstack([upright, turned]).reshape(-1, 2) / parts, np.tile(WEIGHTS, parts**2) / parts**2


def _quadrature(domain: Domain, spacing: float) -> tuple[Places, Floats, Floats]:
    """The places, points and areas of a quadrature whose pieces are no longer than `spacing`."""
    corners = domain.nodes[:, :3]
    parts = np.ceil(np.linalg.norm(corners - np.roll(corners, 1, axis=1), axis=2).max(axis=1) / spacing)
    cells, local, weights = [], [], []
    for count in np.unique(parts):
        own, (points, shares) = np.flatnonzero(parts == count), _divided_rule(int(count))
        cells.append(np.repeat(own, len(shares)))
        local.append(np.tile(points, (len(own), 1)))
        weights.append(np.tile(shares, len(own)))
    places = Places(np.concatenate(cells), np.vstack(local))
    points, along, across = domain.map(places)
    return places, points, np.concatenate(weights) * np.abs(cross(along, across))


def points_in_cells(domain: Domain, local: Floats) -> Floats:
    """The points (cells × n, 2) at these `local` coordinates (2, n) in every cell."""
    return (shapes(2, local.T)[0] @ domain.nodes).reshape(-1, 2)


def locate(domain: Domain, points: Floats) -> Places:
    """The place of each of many points, by a walk from the nearest quadrature point."""
    seeds = KDTree(points_in_cells(domain, POINTS), balanced_tree=False, compact_nodes=False)
    return domain.walk(seeds.query(points)[1] // POINTS.shape[1], points)


def interpolation(space: Space, places: Places) -> sparse.csr_array:
    """The matrix that takes values at the nodes of a space to the places."""
    return sampling(shapes(space.order, places.local)[0], space.dofs[places.cells], space.size)


def _outside(points: Floats, discs: Floats) -> Bools:
    """Which points lie outside the nearest of the discs (x, y, radius)."""
    if not len(discs):
        return np.ones(len(points), dtype=bool)
    gaps, nearest = KDTree(discs[:, :2]).query(points)
    return gaps >= discs[nearest, 2]


class CheckedEdge:
    """The `points` along the edge at which stress is checked, which stand for `lengths` of it.

    They are those of the flat pane's `perimeter`. If the supports are not `rigid`, bending has narrow peaks
    that those could miss, so the plate's own points are added and each set counts for half. `sides` are those
    of the plate's boundary that they lie on, and `tangents` (points, 2) its direction there.
    """

    def __init__(self, perimeter: Perimeter, boundary: Boundary, rigid: bool, left_out: Floats) -> None:
        # The ends of the sides are left out, since a corner has two tangents.
        whole = boundary.whole
        inner = np.arange(len(whole.points)).reshape(-1, len(STEPS))[:, 1:-1].ravel()
        nearest = inner[KDTree(whole.points[inner]).query(perimeter.points)[1]]
        self.points, self.lengths = perimeter.points, perimeter.lengths
        self._between: sparse.csr_array | None = None
        if not rigid:
            own = inner[_outside(whole.points[inner], left_out)]
            lengths = boundary.side_lengths[own // len(STEPS)] / (len(STEPS) - 2)
            gaps, pairs = KDTree(perimeter.points).query(whole.points[own], 2)
            shares = (gaps[:, ::-1] + 1e-9) / (gaps.sum(axis=1, keepdims=True) + 2e-9)
            self._between = sampling(shares, pairs, len(perimeter.points))
            self.points = np.vstack([perimeter.points, whole.points[own]])
            self.lengths, nearest = np.append(perimeter.lengths, lengths) / 2, np.append(nearest, own)
        self.tangents, self.sides = whole.tangents[nearest], nearest // len(STEPS)

    def flat_stress(self, along: Floats) -> Floats:
        """σxx, σyy and σxy (3, points), from the flat pane's stress `along` its perimeter."""
        x, y = self.tangents.T
        along = along if self._between is None else np.append(along, self._between @ along)
        return along * np.array([x * x, y * y, x * y])


class Transfer:
    """Between the mesh of a flat pane and the plate's, whose `nodes` are those of its higher order.

    Stress is checked at `points`: the plate's nodes, then the flat pane's nodes, and last those of `edge`,
    which `on_edge` picks. `checked` is false inside the discs (x, y, radius) that are `left_out`. `bends` is
    false at the very tip of an outward corner on a gasket, where the true moment falls abruptly to zero.
    """

    def __init__(
        self, flat: FlatPane, boundary: Boundary, nodes: Floats, rigid: bool, left_out: Floats
    ) -> None:
        domain = boundary.domain
        spacing = _SPACING * np.sqrt(domain.weights.sum(axis=1).max())
        places, points, areas = _quadrature(flat.space.domain, spacing)
        self._to_samples = interpolation(flat.space, places)
        self._cubic, in_plate = domain.space(3), locate(domain, points)
        functions = shapes(3, in_plate.local)[0]
        columns = in_plate.cells[:, None] * functions.shape[1] + np.arange(functions.shape[1])
        self._integrals = sampling(areas[:, None] * functions, columns, self._cubic.dofs.size).T
        self._inverse_mass = np.linalg.inv(self._cubic.integrate(self._cubic.value, self._cubic.value))
        self._to_nodes = interpolation(flat.space, locate(flat.space.domain, nodes))

        self.edge = CheckedEdge(flat.perimeter, boundary, rigid, left_out)
        self.points = np.vstack([nodes, flat.space.points, self.edge.points])
        self.on_edge = slice(len(self.points) - len(self.edge.points), None)
        self.checked = _outside(self.points, left_out)
        tips = boundary.ends[~boundary.smooth_joints() & (boundary.turns > 0) & (not rigid), 1]
        self.bends = _outside(self.points, np.insert(tips, 2, _TIP, axis=1))
        self._places = locate(domain, self.points)
        self._interpolations: dict[int, sparse.csr_array] = {}

    def at_quadrature(self, flat: FlatPane) -> Floats:
        """The flat stress (3, points) at the plate's quadrature points, with its integrals kept."""
        integrals = self._integrals @ (self._to_samples @ flat.stress.T)
        cubics = self._inverse_mass @ integrals.reshape(*self._cubic.dofs.shape, 3)
        return (self._cubic.value @ cubics).reshape(-1, 3).T

    def at_points(self, flat: FlatPane) -> Floats:
        """The flat stress (3, points) at the `points`."""
        along = self.edge.flat_stress(flat.edge_stress)
        return np.hstack([(self._to_nodes @ flat.stress.T).T, flat.stress, along])

    def from_plate(self, space: Space, values: Floats) -> Floats:
        """Values (k, nodes) at the nodes of one of the plate's spaces, at the `points`: (k, points)."""
        if space.order not in self._interpolations:
            self._interpolations[space.order] = interpolation(space, self._places)
        return (self._interpolations[space.order] @ values.T).T
