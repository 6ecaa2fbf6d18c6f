"""The direct solver against a plain solve of the matrix that scikit-fem assembles."""

import numpy as np
import pytest
import scipy.sparse as sparse
import shapely
import skfem
from scipy.sparse.linalg import spsolve
from skfem.models.poisson import laplace, mass

from glassfem.errors import SolverError
from glassfem.fem.linear import Factor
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
