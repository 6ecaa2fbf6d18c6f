"""The solve for many loads at once, against NumPy's dense solver."""

import numpy as np
import pytest
import scipy.sparse as sparse

from glassfem.errors import SolverError
from glassfem.fem.space import Domain
from glassfem.fem.substitution import factorised
from glassfem.fem.thermal import conduction, storage
from glassfem.meshing.grid import grid

SPACE = Domain(grid(np.linspace(0, 1, 6), np.linspace(0, 1, 5))).space(3)
MATRIX = SPACE.assemble(conduction(SPACE) + 50 * storage(SPACE))
LOADS = np.random.default_rng(1).normal(size=(SPACE.size, 12))
EXPECTED = np.linalg.solve(MATRIX.toarray(), LOADS)


@pytest.mark.parametrize("count", [1, 12])
@pytest.mark.parametrize(("precision", "tolerance"), [(np.float64, 1e-12), (np.float32, 1e-5)])
def test_the_solutions_are_those_of_a_dense_solve(count, precision, tolerance):
    loads = np.asfortranarray(LOADS[:, :count], precision)
    found = factorised(MATRIX)(loads)
    assert found.dtype == precision and np.array_equal(loads, LOADS[:, :count].astype(precision))
    assert found == pytest.approx(EXPECTED[:, :count], abs=tolerance * np.abs(EXPECTED).max())


def test_this_scipy_has_the_quick_solve():
    solve = factorised(MATRIX)
    solve(LOADS)
    assert all(solve._products.values())


@pytest.mark.parametrize("product", [None, lambda *arguments: None])
def test_superlu_takes_over_if_the_product_is_gone_or_does_not_work_in_place(monkeypatch, product):
    solve = factorised(MATRIX)
    monkeypatch.setattr(sparse._sparsetools, "csc_matvecs", product)
    assert solve(LOADS) == pytest.approx(EXPECTED, abs=1e-10)


@pytest.mark.parametrize("matrix", [0 * MATRIX, SPACE.assemble(conduction(SPACE))])
def test_singular_equations_give_no_verdict(matrix):
    with pytest.raises(SolverError, match="no verdict"):
        factorised(matrix)
