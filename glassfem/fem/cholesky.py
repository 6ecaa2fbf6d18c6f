"""Cholesky factorisations of a sum of small dense blocks, such as the cells' matrices.

Both hand their arithmetic to LAPACK, and raise LinAlgError if the sum is not positive definite. On meshes of
a few hundred cells, SuperLU, CHOLMOD and QDLDL take over twice as long, most of it in finding the pattern.
"""

from collections.abc import Sequence

import numpy as np
from scipy.linalg.blas import dsyrk, dtrsm, dtrsv
from scipy.linalg.lapack import dpbtrf, dpbtrs, dpotrf

from glassfem.arrays import Floats, Ints
from glassfem.fem.ordering import Front, Fronts, half_width


class BandCholesky:
    """For a narrow band: `matrices` (blocks, n, n) at the `unknowns` (blocks, n), which have this `rank`."""

    def __init__(self, rank: Ints, unknowns: Ints, matrices: Floats) -> None:
        self._rank, self._order = rank, np.argsort(rank)
        rows = rank[unknowns]
        size, band = len(rank), half_width(rows) + 1
        # LAPACK stores each column from its diagonal down. Whatever lies above goes to a spare place.
        below = rows[:, :, None] - rows[:, None]
        where = np.where(below < 0, size * band, below + band * rows[:, None])
        stored = np.bincount(where.ravel(), matrices.ravel(), size * band + 1)[:-1].reshape(size, band)
        self._factor, failed = dpbtrf(stored.T, lower=True, overwrite_ab=True)
        if failed:
            raise np.linalg.LinAlgError

    def solve(self, loads: Floats) -> Floats:
        """The solutions for these loads (unknowns, k)."""
        return dpbtrs(self._factor, loads.take(self._order, axis=0), lower=True)[0][self._rank]


class FrontalCholesky:
    """The multifrontal method, for any mesh. `matrices` holds those (blocks, n, n) of each kind of block.

    With o a front's own unknowns and r its outer ones, L Lᵀ = K_oo and Y = K_ro L⁻ᵀ. The front hands
    K_rr - Y Yᵀ on to its parent. Only the lower triangles are kept true.
    """

    def __init__(self, fronts: Fronts, matrices: Sequence[Floats]) -> None:
        self._rank, self._order = fronts.rank, fronts.order
        self._steps: list[tuple[slice, Ints, Floats, Floats]] = []
        handed_on: list[Floats] = []
        for front in fronts.fronts:
            matrix, own = _gathered(front, matrices, handed_on), front.own.stop - front.own.start
            if not own:
                handed_on.append(matrix)
                continue
            lower, failed = dpotrf(matrix[:own, :own], lower=True, clean=False)
            if failed:
                raise np.linalg.LinAlgError
            ties, rest = matrix[own:, :own], matrix[own:, own:]
            if len(front.outer):
                ties = dtrsm(1.0, lower, ties, side=1, lower=True, trans_a=True)
                rest = dsyrk(-1.0, ties, 1.0, rest, lower=True)
            handed_on.append(rest)
            self._steps.append((front.own, front.outer, lower, ties))

    def solve(self, loads: Floats) -> Floats:
        """The solutions for these loads (unknowns, k)."""
        values = loads.take(self._order, axis=0).astype(float, copy=False)
        if loads.shape[1] == 1:
            self._substitute_one(values[:, 0])
        elif loads.shape[1]:
            self._substitute(values)
        return values.take(self._rank, axis=0)

    def _substitute(self, values: Floats) -> None:
        """Turn loads into solutions, in place. BLAS sees each front's rows as columns."""
        for own, outer, lower, ties in self._steps:
            values[own] = part = dtrsm(1.0, lower, values[own].T, side=1, lower=True, trans_a=True).T
            values[outer] = values.take(outer, axis=0) - ties @ part
        for own, outer, lower, ties in reversed(self._steps):
            part = values[own] - ties.T @ values.take(outer, axis=0)
            values[own] = dtrsm(1.0, lower, part.T, side=1, lower=True, overwrite_b=True).T

    def _substitute_one(self, values: Floats) -> None:
        """The same for one load, in half the time. A step response asks for some thirty, one by one."""
        for own, outer, lower, ties in self._steps:
            values[own] = part = dtrsv(lower, values[own], lower=True)
            values[outer] -= ties.dot(part)
        for own, outer, lower, ties in reversed(self._steps):
            values[own] = dtrsv(lower, values[own] - values[outer].dot(ties), lower=True, trans=True)


def _gathered(front: Front, matrices: Sequence[Floats], handed_on: list[Floats]) -> Floats:
    """A front's matrix: the sum of its blocks and of what its children left at the end of `handed_on`."""
    size = front.own.stop - front.own.start + len(front.outer)
    columns = np.zeros(size * size)
    for kind, chosen, places in front.blocks:
        where = (places * size)[:, :, None] + places[:, None]
        np.add.at(columns, where.ravel(), matrices[kind].take(chosen, axis=0).ravel())
    for places in front.children:
        np.add.at(columns, np.add.outer(places * size, places).ravel(), handed_on.pop().T.ravel())
    return columns.reshape(size, size).T
