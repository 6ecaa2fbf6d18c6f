"""Exact loads from an area that cuts through cells, such as a moving shadow.

In a cell's own coordinates (ξ, η), Green's theorem turns ∫ f over the covered part into ∮ F dη round it,
with F = ∫ f dξ from ξ = 0. Two of the cell's sides give nothing, which leaves the area's border inside
the cell and the covered stretches of the third side. A curved cell is covered as its straight one is.
"""

import numpy as np
import shapely

from glassfem.arrays import Bools, Floats, Ints
from glassfem.fem.space import Space, sampling, weighted_shapes

# The mesh is shifted by this (m), so that no border passes exactly through a vertex or along a side.
_NUDGE = np.array([0.7548777e-8, 0.5698403e-8])


def _gauss(degree: int) -> tuple[Floats, Floats]:
    """The fewest Gauss points between 0 and 1, and their weights, that are exact up to this degree."""
    nodes, weights = np.polynomial.legendre.leggauss(degree // 2 + 1)
    return (nodes + 1) / 2, weights / 2


class Cover:
    """Integrates the shape functions over any area, within the cells that are `exposed`."""

    def __init__(self, space: Space, exposed: Bools) -> None:
        self.space = space
        self.cells = np.flatnonzero(exposed)
        self._corners = space.domain.nodes[self.cells, :3] + _NUDGE
        self._low, self._high = self._corners.min(axis=1), self._corners.max(axis=1)
        self._third_corners, self._corner_of_cell = np.unique(
            self._corners[:, 2], axis=0, return_inverse=True
        )
        sides = self._corners[:, 1:] - self._corners[:, :1]
        self._to_local = np.linalg.pinv(sides)
        weights = space.domain.weights[self.cells]
        self._scale = 2 * weights.sum(axis=1)
        self._turning = np.sign(np.linalg.det(sides))
        self._for_f, self._for_path = _gauss(space.order), _gauss(space.order + 1)
        self.whole: Floats = weights @ space.value

    def __call__(self, area: shapely.Geometry) -> Floats:
        """∫ v over the area in each exposed cell: (exposed cells, functions)."""
        entered, _, cell, corrections = self._pieces(np.array([area]))
        covered = self.whole * entered.T
        np.add.at(covered, cell, corrections)
        return covered

    def summed(self, areas: np.ndarray, slots: Ints, size: int) -> Floats:
        """The same for many areas, each added up into a vector of this size: (areas, size).

        `slots` (exposed cells, functions) says where in that vector each integral goes.
        """
        entered, area, cell, corrections = self._pieces(areas)
        where = area[:, None] * size + slots[cell]
        borders = np.bincount(where.ravel(), corrections.ravel(), len(areas) * size).reshape(-1, size)
        return entered.astype(float) @ sampling(self.whole, slots, size) + borders

    def _pieces(self, areas: np.ndarray) -> tuple[Bools, Ints, Ints, Floats]:
        """Which cells (areas, exposed cells) count as wholly covered, since their third corner is.

        Then the corrections to that: for each piece of border in a cell, its area, its cell and its ∫ F dη.
        """
        areas = shapely.orient_polygons(areas)
        shapely.prepare(areas)
        entered = shapely.contains_xy(areas[:, None], *self._third_corners.T)[:, self._corner_of_cell]
        polygons, area = shapely.get_parts(areas, return_index=True)
        rings, polygon = shapely.get_rings(polygons, return_index=True)
        points, ring = shapely.get_coordinates(rings, return_index=True)
        joined = ring[:-1] == ring[1:]
        start, end, area = points[:-1][joined], points[1:][joined], area[polygon[ring[:-1][joined]]]
        (left, bottom), (right, top) = (
            np.minimum(start, end).T[..., None],
            np.maximum(start, end).T[..., None],
        )
        (low_x, low_y), (high_x, high_y) = self._low.T, self._high.T
        piece, cell = np.nonzero((left < high_x) & (right > low_x) & (bottom < high_y) & (top > low_y))
        ends = (np.stack([start[piece], end[piece]], axis=1) - self._corners[cell, :1]) @ self._to_local[cell]
        # Clip each piece to ξ > 0, η > 0 and 1 - ξ - η > 0.
        level = np.concatenate([ends, 1 - ends.sum(axis=2, keepdims=True)], axis=2)
        first, last = level[:, 0], level[:, 1]
        with np.errstate(divide="ignore", invalid="ignore"):
            crossing = first / (first - last)
        enter, leave = np.where(first < 0, crossing, 0.0), np.where(last < 0, crossing, 1.0)
        inside = (enter.max(axis=1) < leave.min(axis=1)) & ~((first < 0) & (last < 0)).any(axis=1)
        ends, cell, enter, leave = ends[inside], cell[inside], enter[inside], leave[inside]
        a, b = (
            ends[:, 0] + s[:, None] * (ends[:, 1] - ends[:, 0])
            for s in (enter.max(axis=1), leave.min(axis=1))
        )
        # Where a piece meets the third side, the border of the covered part follows it from or to (1, 0).
        corner = np.array([1.0, 0.0])
        before = np.where(((enter.argmax(axis=1) == 2) & (enter[:, 2] > 0))[:, None], corner, a)
        after = np.where(((leave.argmin(axis=1) == 2) & (leave[:, 2] < 1))[:, None], corner, b)
        path = np.stack([before, a, b, after], axis=1)
        return (
            entered,
            area[piece[inside]],
            cell,
            self._along(path) * (self._scale * self._turning)[cell, None],
        )

    def _along(self, path: Floats) -> Floats:
        """∫ F dη along each path of straight pieces (paths, points, 2): (paths, functions)."""
        (across, across_weights), (along, along_weights) = self._for_f, self._for_path
        step = np.diff(path, axis=1)
        xi, eta = np.moveaxis(path[:, :-1, None] + along[:, None] * step[:, :, None], -1, 0)
        local = np.stack(np.broadcast_arrays(xi[..., None] * across, eta[..., None]), axis=-1)
        weights = (step[..., 1:] * xi * along_weights)[..., None] * across_weights
        count = step.shape[1] * len(along) * len(across)
        return weighted_shapes(self.space.order, local, weights.reshape(len(path), count))
