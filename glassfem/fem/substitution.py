"""Symmetric positive definite equations that are solved for many loads at once, as in a year's time steps.

SuperLU factorises the matrix as L D Lᵀ, with a unit diagonal in L. Its own solve goes through the factors
once for each load. For many loads it is two to five times quicker to go through them once, with the loads
side by side. With N = I - L, the forward substitution is

    x_i += Σ_j<i N_ij x_j,    for one row i after another

which is SciPy's product of a sparse and a dense matrix, with the result added to the dense one in place. The
backward substitution is the same with Nᵀ, and the unknowns in reverse order. SciPy does not promise that
use of its product, so the first solve is checked, and SuperLU's own takes over if the check fails.
"""

from contextlib import suppress

import numpy as np
import scipy.sparse as sparse
from scipy.sparse.linalg import SuperLU, splu

from glassfem.errors import SolverError

# For fewer loads than this, SuperLU's own solve is as quick.
_MANY = 5
_ADVICE = "Look for extreme values in the case, such as a feature thinner than 0.01 mm."


class Substitution:
    """The solve with SuperLU's `factors` of a symmetric matrix, in the precision of the loads."""

    def __init__(self, factors: SuperLU) -> None:
        self._factors = factors
        self._products: dict[np.dtype, _InPlaceProducts | None] = {}

    def __call__(self, loads: np.ndarray) -> np.ndarray:
        """The solutions (unknowns, k) under the loads (unknowns, k)."""
        if loads.shape[1] >= _MANY and (products := self._checked_products(loads.dtype)):
            return products.solve(loads)
        return np.asarray(self._factors.solve(loads), loads.dtype)

    def _checked_products(self, precision: np.dtype) -> "_InPlaceProducts | None":
        """The quick solve, unless it fails to give SuperLU's answer for one load."""
        if precision not in self._products:
            self._products[precision], load = None, np.ones((self._factors.shape[0], 1), precision)
            with suppress(AttributeError, TypeError, ValueError):
                products, expected = _InPlaceProducts(self._factors, precision), self._factors.solve(load)
                if np.abs(products.solve(load) - expected).max() <= 1e-4 * np.abs(expected).max():
                    self._products[precision] = products
        return self._products[precision]


class _InPlaceProducts:
    """The two substitutions and the division by D."""

    def __init__(self, factors: SuperLU, precision: np.dtype) -> None:
        lower, size = factors.L, factors.shape[0]
        on_diagonal = lower.indices == np.repeat(np.arange(size), np.diff(lower.indptr))
        entries, rows = -lower.data[~on_diagonal].astype(precision), lower.indices[~on_diagonal]
        starts = lower.indptr - np.arange(size + 1, dtype=rows.dtype)
        # N by columns is Nᵀ by rows, which is then turned end to end.
        self._forward = starts, rows, entries
        self._backward = len(rows) - starts[::-1], size - 1 - rows[::-1], entries[::-1].copy()
        self._reciprocals = (1 / factors.U.diagonal()[::-1, None]).astype(precision)
        self._order, self._reversed_rank = np.argsort(factors.perm_c), size - 1 - factors.perm_c

    def solve(self, loads: np.ndarray) -> np.ndarray:
        size, count = loads.shape
        values = loads.take(self._order, axis=0)
        sparse._sparsetools.csc_matvecs(size, size, count, *self._forward, values.ravel(), values.ravel())
        values = values[::-1] * self._reciprocals
        sparse._sparsetools.csr_matvecs(size, size, count, *self._backward, values.ravel(), values.ravel())
        return values.take(self._reversed_rank, axis=0)


def factorised(matrix: sparse.csr_array) -> Substitution:
    """The solve with a symmetric positive definite matrix. It must give back a field of ones."""
    try:
        factors = splu(matrix.T, "MMD_AT_PLUS_A", 0.0, 1, 4, {"SymmetricMode": True, "Equil": False})
    except RuntimeError:
        raise SolverError(
            f"The equations have no single solution, so there is no verdict. {_ADVICE}"
        ) from None
    if not np.abs(factors.solve(matrix @ np.ones(matrix.shape[0])) - 1).max() <= 1e-4:
        raise SolverError(f"The linear solve lost its accuracy, so there is no verdict. {_ADVICE}")
    return Substitution(factors)
