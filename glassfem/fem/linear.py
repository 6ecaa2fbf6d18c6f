"""The direct solver for symmetric positive definite equations, given cell by cell.

The unknowns i inside a cell are condensed first, which leaves K_oo - K_oi K_ii⁻¹ K_io on its sides. The sum
of those is factorised by LAPACK if it is a narrow band, as on a small grid, and by SuperLU otherwise.
"""

from collections.abc import Callable

import numpy as np
from scipy.linalg.lapack import dpbtrf, dpbtrs
from scipy.sparse.linalg import splu

from glassfem.arrays import Floats, Ints
from glassfem.errors import SolverError
from glassfem.fem.ordering import minimum_degree, sweep
from glassfem.fem.space import Space, assembled, summing

# Up to this half-width the band is the quicker, except for linear elements, which fill little of it.
_NARROW = 240
_Solver = Callable[[Floats], Floats]
_ADVICE = "Look for extreme values in the case, such as a feature thinner than 0.01 mm."


def _banded(local: Floats, rows: Ints) -> _Solver:
    """LAPACK's Cholesky factorisation, with each column stored from its diagonal down."""
    size, band = int(rows.max()) + 1, int(np.ptp(rows, axis=1).max()) + 1
    i, j = np.triu_indices(rows.shape[1])
    where = np.minimum(rows[:, i], rows[:, j]) * band + np.abs(rows[:, i] - rows[:, j])
    stored = np.bincount(where.ravel(), local[:, i, j].ravel(), size * band).reshape(size, band)
    factor, failed = dpbtrf(stored.T, lower=True, overwrite_ab=True)
    if failed:
        raise np.linalg.LinAlgError
    return lambda loads: dpbtrs(factor, loads, lower=True)[0]


def _sparse(local: Floats, rows: Ints) -> _Solver:
    """SuperLU, in the order given and without pivoting."""
    options = {"SymmetricMode": True, "Equil": False}
    matrix = assembled(local, rows, rows).T
    # It has no repeated entries, and SuperLU does not need them sorted.
    matrix.has_canonical_format = True
    return splu(matrix, "NATURAL", 0.0, relax=1, panel_size=4, options=options).solve


class Factor:
    """Factorised equations, to solve with many times.

    `local` (cells, n, n) holds each cell's matrix, with the unknowns of each node side by side.
    """

    def __init__(self, space: Space, local: Floats) -> None:
        self.space, self.local, self._trusted = space, local, False
        width = local.shape[1] // space.dofs.shape[1]
        # scikit-fem numbers the nodes on sides first, and then those inside, cell by cell.
        nodes = space.dofs[:, : 3 * space.order]
        rank = sweep(space)
        narrow = space.order > 1 and width * np.ptp(rank[nodes], axis=1).max() <= _NARROW
        self._rank = ((rank if narrow else minimum_degree(space))[:, None] * width + np.arange(width)).ravel()
        self._rows = self._rank.reshape(-1, width)[nodes].reshape(len(nodes), -1)
        self._order, self._summing = np.argsort(self._rank), summing(self._rows, len(self._rank))
        count = self._rows.shape[1]
        try:
            self._inverse = np.linalg.inv(local[:, count:, count:])
            self._carry = self._inverse @ local[:, count:, :count]
            condensed = local[:, :count, :count] - local[:, :count, count:] @ self._carry
            self._solver = (_banded if narrow else _sparse)(condensed, self._rows)
        except (RuntimeError, np.linalg.LinAlgError):
            raise SolverError(
                f"The equations have no single solution, so there is no verdict. {_ADVICE}"
            ) from None

    def solve(self, load: Floats) -> Floats:
        """The solution for one load (unknowns), or for one in each column.

        The first is checked by its residual.
        """
        loads = load.reshape(len(load), -1)
        columns = loads.shape[1]
        if len(load) == len(self._rank):
            solution = self._solver(loads[self._order])[self._rank]
        else:
            inner = loads[len(self._rank) :].reshape(len(self._rows), -1, columns)
            carried = self._summing @ (np.swapaxes(self._carry, 1, 2) @ inner).reshape(-1, columns)
            outer = np.ascontiguousarray(self._solver(loads[self._order] - carried))
            inner = self._inverse @ inner - self._carry @ outer[self._rows]
            solution = np.vstack([outer[self._rank], inner.reshape(-1, columns)])
        if not (np.isfinite(solution.sum()) and (self._trusted or self._satisfies(loads, solution))):
            raise SolverError(f"The linear solve lost its accuracy, so there is no verdict. {_ADVICE}")
        self._trusted = self._trusted or bool(loads.any())
        return solution.reshape(load.shape)

    def _satisfies(self, loads: Floats, solution: Floats) -> bool:
        """The residual of one mixture of the columns stands for all of them."""
        mixture = np.cos(np.arange(loads.shape[1]))
        mixed = loads @ mixture
        residual = self.space.apply(self.local, solution @ mixture) - mixed
        return bool(np.abs(residual).max() <= 1e-4 * np.abs(mixed).max())
