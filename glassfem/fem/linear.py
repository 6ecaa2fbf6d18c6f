"""The direct solver for symmetric positive definite equations, given cell by cell.

The unknowns i inside a cell are condensed first, which leaves K_oo - K_oi K_ii⁻¹ K_io on its sides. SuperLU
factorises the sum of those.
"""

import numpy as np
from scipy.sparse.linalg import splu

from glassfem.arrays import Floats
from glassfem.errors import SolverError
from glassfem.fem.space import Space, assembled, summing

_ADVICE = "Look for extreme values in the case, such as a feature thinner than 0.01 mm."


class Factor:
    """Factorised equations, to solve with many times.

    `local` (cells, n, n) holds each cell's matrix, with the unknowns of each node side by side.
    """

    def __init__(self, space: Space, local: Floats) -> None:
        self.space, self.local, self._trusted = space, local, False
        width = local.shape[1] // space.dofs.shape[1]
        count = 3 * space.order * width
        # scikit-fem numbers the nodes on sides first, and then those inside, cell by cell.
        self._outer = (space.dofs[:, : 3 * space.order, None] * width + np.arange(width)).reshape(-1, count)
        self._size = size = int(self._outer.max()) + 1
        self._summing = summing(self._outer, size)
        try:
            self._inverse = np.linalg.inv(local[:, count:, count:])
            self._carry = self._inverse @ local[:, count:, :count]
            condensed = local[:, :count, :count] - local[:, :count, count:] @ self._carry
            matrix = assembled(condensed, self._outer, self._outer).T
            self._lu = splu(
                matrix, "MMD_AT_PLUS_A", 0.0, relax=1, panel_size=6, options={"SymmetricMode": True}
            )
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
        if len(load) == self._size:
            solution = np.ascontiguousarray(self._lu.solve(loads))
        else:
            inner = loads[self._size :].reshape(len(self._outer), -1, columns)
            carried = self._summing @ (np.swapaxes(self._carry, 1, 2) @ inner).reshape(-1, columns)
            outer = np.ascontiguousarray(self._lu.solve(loads[: self._size] - carried))
            solution = np.vstack(
                [outer, (self._inverse @ inner - self._carry @ outer[self._outer]).reshape(-1, columns)]
            )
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
