"""The direct solver against a plain solve of the matrix that scikit-fem assembles."""

import numpy as np
import pytest
import scipy.sparse as sparse
import shapely
import skfem
from scipy.sparse.linalg import spsolve
from skfem.models.poisson import laplace, mass

from glassfem.errors import SolverError
from glassfem.fem.cholesky import FrontalCholesky
from glassfem.fem.linear import Factor
from glassfem.fem.ordering import Fronts, VertexTree
from glassfem.fem.space import Domain
from glassfem.fem.thermal import conduction, storage
from glassfem.geometry.base_mesh import BaseMesh
from glassfem.meshing.grid import grid


def scattered(count):
    """Delaunay triangles between random points that crowd towards one corner."""
    points = np.random.default_rng(count).random((count, 2)) ** 2
    triangles = shapely.orient_polygons(
        shapely.get_parts(shapely.delaunay_triangles(shapely.multipoints(points)))
    )
    corners = shapely.get_coordinates(triangles).reshape(-1, 4, 2)[:, :3].reshape(-1, 2)
    used, cells = np.unique(corners, axis=0, return_inverse=True)
    return BaseMesh(used, cells.reshape(-1, 3), None)


@pytest.mark.parametrize("order", [2, 3, 4])
@pytest.mark.parametrize(
    "mesh", [scattered(3), scattered(9), scattered(300), grid(np.arange(2.0), np.arange(60.0))]
)
def test_condensing_leaves_the_solution_as_it_is(mesh, order):
    space, coupling = Domain(mesh).space(order), np.array([[30.0, -10.0], [-10.0, 20.0]])
    basis = skfem.Basis(space.domain.topology, space.element, intorder=6)
    matrix = sparse.kron(laplace.assemble(basis), np.eye(2)) + sparse.kron(mass.assemble(basis), coupling)
    load = np.random.default_rng(0).normal(size=(2 * space.size, 3))
    local = np.kron(conduction(space), np.eye(2)) + np.kron(storage(space), coupling)
    expected = spsolve(matrix.tocsc(), load)
    assert Factor(space, local).solve(load) == pytest.approx(expected, abs=1e-7 * np.abs(expected).max())


def test_equations_with_no_single_solution_are_refused():
    space = Domain(scattered(30)).space(2)
    with pytest.raises(SolverError, match="no single solution"):
        Factor(space, 0 * conduction(space))


def dense_sum(unknowns, matrices, size):
    total = np.zeros((size, size))
    for rows, blocks in zip(unknowns, matrices, strict=True):
        np.add.at(total, (rows[:, :, None], rows[:, None]), blocks)
    return total


def positive_definite(rows, seed):
    roots = np.random.default_rng(seed).normal(size=(*rows.shape, rows.shape[1]))
    return roots @ roots.transpose(0, 2, 1)


@pytest.mark.parametrize("columns", [0, 1, 4])
@pytest.mark.parametrize("tree_knows_the_ties", [True, False])
def test_fronts_solve_blocks_that_tie_distant_cells_together(columns, tree_knows_the_ties):
    """Against NumPy's dense solve. The tree decides only the speed, so a poor one gives the same answer."""
    space = Domain(scattered(150)).space(3)
    cells = np.random.default_rng(1).integers(len(space.dofs), size=(12, 2))
    # Each tie joins two cells and has an unknown of its own. One names an unknown twice.
    ties = np.column_stack([space.dofs[cells].reshape(12, -1), space.size + np.arange(12)])
    ties[0, 1] = ties[0, 0]
    unknowns, size = [space.dofs, ties], space.size + 12
    matrices = [positive_definite(rows, 2) for rows in unknowns]
    vertices = space.dofs[cells, :3].reshape(12, -1)
    fronts = Fronts(VertexTree([space.dofs[:, :3], vertices[:, : 6 if tree_knows_the_ties else 1]]), unknowns)
    assert len(fronts.fronts) > 5
    loads = np.random.default_rng(3).normal(size=(size, columns))
    expected = np.linalg.solve(dense_sum(unknowns, matrices, size), loads)
    assert FrontalCholesky(fronts, matrices).solve(loads) == pytest.approx(expected, abs=1e-9)


def test_fronts_solve_a_mesh_in_two_pieces():
    """Against NumPy's dense solve."""
    cells = Domain(scattered(200)).space(1).dofs
    cells = np.vstack([cells, cells + cells.max() + 1])
    matrices, loads = positive_definite(cells, 4), np.ones((cells.max() + 1, 1))
    expected = np.linalg.solve(dense_sum([cells], [matrices], len(loads)), loads)
    factor = FrontalCholesky(Fronts(VertexTree([cells]), [cells]), [matrices])
    assert factor.solve(loads) == pytest.approx(expected, abs=1e-9)


def test_fronts_refuse_equations_that_are_not_positive_definite():
    space = Domain(scattered(300)).space(4)
    with pytest.raises(SolverError, match="no single solution"):
        Factor(space, np.kron(conduction(space) - 1e3 * storage(space), np.eye(2)))


@pytest.mark.parametrize("order", [1, 2, 3, 4])
def test_conduction_in_curved_and_straight_cells_is_scikit_fems(order):
    disc = skfem.MeshTri2.init_circle(2)
    corners = disc.t.T
    middles = disc.doflocs.T[disc.dofs.element_dofs[3:].T]
    mesh = BaseMesh(disc.p.T[: corners.max() + 1], corners, middles)
    space = Domain(mesh).space(order)
    basis = skfem.Basis(disc, space.element, intorder=6)
    # The sum of the eigenvalues does not depend on the numbering of the unknowns.
    assert space.assemble(conduction(space)).trace() == pytest.approx(laplace.assemble(basis).trace(), 1e-9)
