"""The solve for many loads at once, against NumPy's dense solver."""

import numpy as np
import pytest

from glassfem.errors import SolverError
from glassfem.fem.ordering import Fronts, VertexTree
from glassfem.fem.space import Domain
from glassfem.fem.substitution import factorised
from glassfem.fem.thermal import conduction, storage
from glassfem.meshing.grid import grid

SPACE = Domain(grid(np.linspace(0, 1, 11), np.linspace(0, 1, 10))).space(3)
FRONTS = Fronts(VertexTree([SPACE.dofs[:, :3]]), [SPACE.dofs])
LOADS = np.random.default_rng(1).normal(size=(SPACE.size, 12))


def solved(exchange, precision):
    """The solutions of ∇²T = exchange × T, and those of a dense solve."""
    matrices = conduction(SPACE) + exchange * storage(SPACE)
    found = factorised(FRONTS, [SPACE.dofs], [matrices], precision).solve(LOADS)
    return found, np.linalg.solve(SPACE.assemble(matrices).toarray(), LOADS)


@pytest.mark.parametrize(("precision", "tolerance"), [(np.float64, 1e-12), (np.float32, 1e-5)])
def test_the_solutions_are_those_of_a_dense_solve(precision, tolerance):
    found, expected = solved(50, precision)
    assert found.dtype == precision and len(FRONTS.fronts) > 2
    assert found == pytest.approx(expected, abs=tolerance * np.abs(expected).max())


def test_double_precision_takes_over_where_single_is_not_accurate(monkeypatch):
    monkeypatch.setattr("glassfem.fem.substitution._SINGLE_TOLERANCE", 1e-9)
    found, expected = solved(50, np.float32)
    assert found == pytest.approx(expected, abs=1e-12 * np.abs(expected).max())


@pytest.mark.parametrize("exchange", [0.0, -1.0])
def test_singular_equations_give_no_verdict(exchange):
    with pytest.raises(SolverError, match="no verdict"):
        solved(exchange, np.float32)
