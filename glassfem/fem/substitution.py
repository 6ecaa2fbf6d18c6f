"""Symmetric positive definite equations that are solved again and again, as in a year's time steps.

With o a front's own unknowns and r its outer ones, the two substitutions are

    forward:   b_r -= X b_o,    with X = K_ro K_oo⁻¹
    backward:  x_o = K_oo⁻¹ b_o - Xᵀ x_r

If X and K_oo⁻¹ are kept in single precision, those are plain matrix products, and take about a third of the
time of triangular solves. Finding them takes about half as long as the factorisation.
"""

from collections.abc import Sequence
from contextlib import suppress

import numpy as np
from numpy.typing import DTypeLike
from scipy.linalg.lapack import dtrtri

from glassfem.arrays import Floats, Ints
from glassfem.errors import SolverError
from glassfem.fem.cholesky import FrontalCholesky
from glassfem.fem.ordering import Fronts

# A solve must give back a field of ones to within this. In single precision that is 0.003 K in 300 K.
_SINGLE_TOLERANCE, _DOUBLE_TOLERANCE = 1e-5, 1e-4
# Smaller entries are dropped. Their products would be subnormal numbers, which some processors are slow at.
_NEGLIGIBLE = 1e-18


def _single(matrix: Floats) -> np.ndarray:
    """The matrix in single precision, without its negligible entries."""
    single = matrix.astype(np.float32)
    single *= np.abs(single) > _NEGLIGIBLE
    return single


class SinglePrecisionCholesky(FrontalCholesky):
    """The factorisation is made in double precision. The loads and the solutions are in single."""

    def __init__(self, fronts: Fronts, matrices: Sequence[Floats]) -> None:
        super().__init__(fronts, matrices)
        for number, (own, outer, lower, ties) in enumerate(self._steps):
            inverse = _single(np.tril(dtrtri(lower, lower=True)[0]))
            self._steps[number] = own, outer, inverse.T @ inverse, _single(ties) @ inverse

    def solve(self, loads: Floats) -> Floats:
        """The solutions for these loads (unknowns, k)."""
        values: np.ndarray = loads.take(self._order, axis=0).astype(np.float32, copy=False)
        for own, outer, _, carried in self._steps:
            values[outer] = values.take(outer, axis=0) - carried @ values[own]
        for own, outer, inverse, carried in reversed(self._steps):
            values[own] = inverse @ values[own] - carried.T @ values.take(outer, axis=0)
        return values.take(self._rank, axis=0)


def factorised(
    fronts: Fronts, unknowns: Sequence[Ints], matrices: Sequence[Floats], precision: DTypeLike
) -> FrontalCholesky:
    """The factorisation of the sum of the `matrices` (blocks, n, n) at the `unknowns` (blocks, n).

    It solves in this `precision`, or in double if single is not accurate enough for these equations.
    """
    load_of_ones = np.zeros((len(fronts.rank), 1))
    for own, blocks in zip(unknowns, matrices, strict=True):
        load_of_ones[:, 0] += np.bincount(own.ravel(), blocks.sum(axis=2).ravel(), len(load_of_ones))
    methods = [(FrontalCholesky, _DOUBLE_TOLERANCE)]
    if precision == np.float32:
        methods.insert(0, (SinglePrecisionCholesky, _SINGLE_TOLERANCE))
    with suppress(np.linalg.LinAlgError):
        for method, tolerance in methods:
            factor = method(fronts, matrices)
            if np.abs(factor.solve(load_of_ones) - 1).max() <= tolerance:
                return factor
    raise SolverError(
        "The equations of a time step cannot be solved accurately, so there is no verdict. Look for extreme "
        "values in the case, such as a feature thinner than 0.01 mm."
    )
