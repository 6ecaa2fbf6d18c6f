"""A triangular mesh of the glass, with curved sides where the outline is curved."""

from dataclasses import dataclass

import numpy as np

from glassfem.arrays import Floats, Ints


def cross(first: Floats, second: Floats) -> Floats:
    """The cross product of plane vectors that lie along the last axis."""
    return first[..., 0] * second[..., 1] - first[..., 1] * second[..., 0]


@dataclass(frozen=True, eq=False)
class BaseMesh:
    """Conforming, anticlockwise triangles with no unused points, in metres.

    `midpoints[c, k]` is the true place of the middle of the side from corner k to corner (k + 1) % 3
    of cell c. It is None if every side is straight.
    """

    points: Floats
    cells: Ints
    midpoints: Floats | None = None

    def side_middles(self) -> Floats:
        """`midpoints`, filled in for a mesh of straight sides."""
        if self.midpoints is not None:
            return self.midpoints
        corners = self.points[self.cells]
        return (corners + np.roll(corners, -1, axis=1)) / 2

    def sides(self) -> Ints:
        """The two end points of each side of each cell, shape (cells, 3, 2)."""
        return np.stack([self.cells, np.roll(self.cells, -1, axis=1)], axis=2)

    def side_numbers(self) -> Ints:
        """A number from 0 for each side, shape (cells, 3), the same in the two cells that share it."""
        ends = np.sort(self.sides(), axis=2)
        keys = ends[..., 0] * len(self.points) + ends[..., 1]
        return np.unique(keys.ravel(), return_inverse=True)[1].reshape(-1, 3)

    def boundary(self) -> tuple[Ints, Floats]:
        """The ends and the middles of the sides on the edge of the glass, which lies on their left."""
        numbers = self.side_numbers()
        alone = np.bincount(numbers.ravel())[numbers] == 1
        return self.sides()[alone], self.side_middles()[alone]

    def areas(self) -> Floats:
        """The area of each cell, exact for parabolic sides."""
        return self._jacobian_terms().mean(axis=1) / 2

    def jacobian_ratios(self) -> Floats:
        """A lower bound on each cell's least Jacobian over its greatest: 1 straight, <= 0 inverted."""
        terms = self._jacobian_terms()
        return terms.min(axis=1) / np.maximum(np.abs(terms).max(axis=1), np.finfo(float).tiny)

    def _jacobian_terms(self) -> Floats:
        """The six Bernstein coefficients of the quadratic Jacobian, which bound it over the cell."""
        corners = self.points[self.cells]
        controls = 2 * self.side_middles() - (corners + np.roll(corners, -1, axis=1)) / 2
        a, b, c = corners.transpose(1, 0, 2)
        ab, bc, ca = controls.transpose(1, 0, 2)
        along, across = (ab - a, b - ab, bc - ca), (ca - a, bc - ab, c - ca)
        pairs = ((0, 0), (1, 1), (2, 2), (0, 1), (1, 2), (2, 0))
        return 2 * np.column_stack(
            [cross(along[i], across[j]) + cross(along[j], across[i]) for i, j in pairs]
        )
