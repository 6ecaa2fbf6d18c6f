"""The direct solver for symmetric positive definite systems."""

import numpy as np
import scipy.sparse as sparse
from scipy.sparse.linalg import splu

from glassfem.arrays import Floats
from glassfem.errors import SolverError

MAX_UNKNOWNS = 2_000_000


class Factor:
    """A factorised matrix, to solve with many times."""

    def __init__(self, matrix: sparse.csr_array) -> None:
        self.matrix = matrix
        try:
            self._lu = splu(
                matrix.T, permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0.0, options={"SymmetricMode": True}
            )
        except RuntimeError as error:
            raise SolverError(
                f"The equations have no single solution ({error}). Check the supports."
            ) from None

    def solve(self, load: Floats) -> Floats:
        """The solution for one load, or for one in each column; checked by its residual."""
        solution = self._lu.solve(load)
        residual = np.abs(self.matrix @ solution - load).max(initial=0.0)
        if not residual <= 1e-4 * np.abs(load).max(initial=0.0):
            raise SolverError(
                "The linear solve lost its accuracy, so there is no verdict. Look for extreme values in the "
                "case, such as a feature thinner than 0.01 mm."
            )
        return solution
