"""The direct solver for symmetric positive definite equations, given cell by cell.

The unknowns i inside a cell are condensed first, which leaves K_oo - K_oi K_ii⁻¹ K_io on its sides. The sum
of those is factorised as a band if that is narrow, as on a small grid, and front by front otherwise.
"""

from collections.abc import Callable
from functools import partial
from weakref import WeakKeyDictionary

import numpy as np

from glassfem.arrays import Floats, Ints
from glassfem.errors import SolverError
from glassfem.fem.cholesky import BandCholesky, FrontalCholesky
from glassfem.fem.ordering import Fronts, VertexTree, half_width, sweep
from glassfem.fem.space import Domain, Space, summing

# Up to this half-width the band is the quicker, except for linear elements, which fill little of it.
_NARROW = 130
_ADVICE = "Look for extreme values in the case, such as a feature thinner than 0.01 mm."
_TREES: WeakKeyDictionary[Domain, VertexTree] = WeakKeyDictionary()


def side_by_side(nodes: Ints, width: int) -> Ints:
    """The unknowns (..., n × width) of some nodes (..., n) that have `width` each."""
    return (nodes[..., None] * width + np.arange(width)).reshape(*nodes.shape[:-1], -1)


def _method(space: Space, unknowns: Ints, width: int) -> Callable[[Floats], BandCholesky | FrontalCholesky]:
    """The quicker way to factorise cells' matrices that stand at these unknowns."""
    if space.order > 1:
        rank = side_by_side(sweep(space), width)
        if half_width(rank[unknowns]) <= _NARROW:
            return partial(BandCholesky, rank, unknowns)
    if space.domain not in _TREES:
        _TREES[space.domain] = VertexTree([space.dofs[:, :3]])
    fronts = Fronts(_TREES[space.domain], [unknowns])
    return lambda matrices: FrontalCholesky(fronts, [matrices])


class Factor:
    """Factorised equations, to solve with many times.

    `local` (cells, n, n) holds each cell's matrix, with the unknowns of each node side by side.
    """

    def __init__(self, space: Space, local: Floats) -> None:
        self._load_of, self._trusted = partial(space.apply, local), False
        width = local.shape[1] // space.dofs.shape[1]
        # scikit-fem numbers the nodes on sides first, and then those inside, cell by cell.
        self._rows = side_by_side(space.dofs[:, : 3 * space.order], width)
        self._size, count = int(self._rows.max()) + 1, self._rows.shape[1]
        try:
            if count < local.shape[1]:
                self._summing = summing(self._rows, self._size)
                self._inverse = np.linalg.inv(local[:, count:, count:])
                self._carry = self._inverse @ local[:, count:, :count]
                condensed = local[:, :count, count:] @ self._carry
                local = np.subtract(local[:, :count, :count], condensed, out=condensed)
            self._solver = _method(space, self._rows, width)(local).solve
        except np.linalg.LinAlgError:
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
            solution = self._solver(loads)
        else:
            inner = loads[self._size :].reshape(len(self._rows), -1, columns)
            carried = self._summing @ (np.swapaxes(self._carry, 1, 2) @ inner).reshape(-1, columns)
            outer = self._solver(loads[: self._size] - carried)
            inner = self._inverse @ inner - self._carry @ outer.take(self._rows, axis=0)
            solution = np.vstack([outer, inner.reshape(-1, columns)])
        if not (np.isfinite(solution.sum()) and (self._trusted or satisfies(self._load_of, loads, solution))):
            raise SolverError(f"The linear solve lost its accuracy, so there is no verdict. {_ADVICE}")
        self._trusted = self._trusted or bool(loads.any())
        return solution.reshape(load.shape)


def satisfies(load_of: Callable[[Floats], Floats], loads: Floats, solutions: Floats) -> bool:
    """Whether the solutions (unknowns, k) give back their loads. A mixture of the columns stands for all."""
    mixture = np.cos(np.arange(loads.shape[1]))
    mixed = loads @ mixture
    return bool(np.abs(load_of(solutions @ mixture) - mixed).max() <= 1e-4 * np.abs(mixed).max())
