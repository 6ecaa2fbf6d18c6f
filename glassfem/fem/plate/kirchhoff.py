"""Linear bending of a thin plate, by the hybrid form of the Hellan-Herrmann-Johnson element.

    M = D [(1 - ν) (H - κ I) + ν tr(H - κ I) I],    div div M = pressure

The deflection w is continuous, on scikit-fem's Lagrange triangles. Each side of a cell also has a slope θ
across itself. The curvature H, one order lower than w, is defined in each cell by parts:

    ∫ H : τ = -∫ ∇w · div τ + ∮ (θ n + ∂w/∂s t) · τ n

That needs no penalty and no second derivative, so it holds on curved cells, and a round pane has no
Babuška paradox. κ is the curvature that a temperature difference through the thickness would give freely.

A shape is an array (unknowns, k): the deflection at each node, and then the slopes. Everything is for D = 1,
so all the panes of a unit share it.
"""

from collections.abc import Callable
from functools import cached_property

import numpy as np
import scipy.sparse as sparse
from numpy.polynomial.legendre import leggauss, legvander
from scipy.sparse.linalg import splu

from glassfem.arrays import Floats
from glassfem.errors import SolverError
from glassfem.fem.boundary import Boundary
from glassfem.fem.space import POINTS, Places, Space, assembled, sampling, shapes

_NODES, _WEIGHTS = leggauss(5)
_FRACTIONS, _SHARES = (_NODES + 1) / 2, _WEIGHTS / 2
# Where each side of the reference triangle starts, and its run. Both its cells walk a side the same way.
_STARTS, _RUNS = np.array([[0.0, 0.0], [1.0, 0.0], [0.0, 0.0]]), np.array([[1.0, 0.0], [-1.0, 1.0], [0, 1.0]])
_ANTICLOCKWISE = np.array([1.0, 1.0, -1.0])

Flexibility = Callable[[Floats], Floats]
"""From forces (unknowns, k) to the shapes that they cause."""


def hooke(strain: Floats, poisson: float) -> Floats:
    """(1 - ν) ε + ν tr(ε) I, of the tensor components xx, yy and xy along the first axis."""
    xx, yy, xy = strain
    return np.array([xx + poisson * yy, yy + poisson * xx, (1 - poisson) * xy])


def _curvature_integrals(space: Space, lower: Space) -> Floats:
    """∫ H φ for xx, yy and xy, each of `lower`'s functions φ and each unknown: (3, cells, φ, unknowns)."""
    nodes, order = space.domain.nodes, space.order
    local = _STARTS[:, None] + _FRACTIONS[:, None] * _RUNS[:, None]
    along_map, along_shape = (np.einsum("dspn,sd->spn", shapes(k, local)[1:], _RUNS) for k in (2, order))
    velocity = along_map.reshape(-1, 6) @ nodes
    x, y = np.moveaxis(velocity / np.linalg.norm(velocity, axis=2, keepdims=True), 2, 0)
    (ax, ay), (bx, by) = (nodes[:, 1:3] - nodes[:, :1]).transpose(1, 2, 0)
    outwards = np.sign(ax * by - ay * bx)[:, None] * np.outer(_ANTICLOCKWISE, _SHARES).ravel()
    # The tangent is (x, y) and the normal (y, -x). The slope's unknowns are Legendre coefficients of θ times
    # the side's length, with which a curved cell too can tilt without bending.
    tangent_normal = np.array([x * y, -x * y, (y * y - x * x) / 2]) * outwards
    normal_normal = np.array([y * y, x * x, -x * y]) * outwards
    test = shapes(lower.order, local)[0].reshape(3 * len(_NODES), -1)
    slopes = np.kron(np.eye(3), legvander(_NODES, order - 1))
    of_deflection, of_slope = (
        (factors @ (test[:, :, None] * trial[:, None]).reshape(len(test), -1)).reshape(
            3, len(nodes), test.shape[1], -1
        )
        for factors, trial in ((tangent_normal, along_shape.reshape(len(test), -1)), (normal_normal, slopes))
    )
    of_deflection[0] -= space.integrate(lower.dx, space.dx)
    of_deflection[1] -= space.integrate(lower.dy, space.dy)
    of_deflection[2] -= (space.integrate(lower.dx, space.dy) + space.integrate(lower.dy, space.dx)) / 2
    return np.concatenate([of_deflection, of_slope], axis=3)


def _places_along(boundary: Boundary) -> Places:
    sides = np.arange(len(boundary.cells))
    return boundary.places(np.repeat(sides, len(_NODES)), np.tile(_FRACTIONS, len(sides)))


def points_along(boundary: Boundary) -> Floats:
    """The points (sides × 5, 2) of the edge at which `KirchhoffPlate.springs` act."""
    return boundary.domain.map(_places_along(boundary))[0]


class KirchhoffPlate:
    """A plate of unit rigidity on one mesh, with deflections of this order and no supports yet.

    Values "at the points" are at the domain's quadrature points, cell by cell, and `weights` are their areas.
    `unit_pressure` is the force of 1 Pa on each unknown, and so also the volume that each sweeps.
    """

    def __init__(self, boundary: Boundary, order: int, poisson: float) -> None:
        domain = boundary.domain
        self.boundary, self.poisson = boundary, poisson
        self.space, self._lower = space, lower = domain.space(order), domain.space(order - 1)
        slopes = space.size + domain.topology.t2f.T[..., None] * order + np.arange(order)
        self._dofs = np.hstack([space.dofs, slopes.reshape(len(slopes), -1)])
        self.size = int(self._dofs.max()) + 1
        self._integrals = _curvature_integrals(space, lower)
        self._inverse_mass = np.linalg.inv(space.integrate(lower.value, lower.value))
        self._curvature = self._inverse_mass @ self._integrals
        moments = hooke(self._curvature, poisson) * np.array([1.0, 1.0, 2.0])[:, None, None, None]
        local = (np.swapaxes(self._integrals, 2, 3) @ moments).sum(axis=0)
        self.stiffness = assembled(local, self._dofs, self._dofs)
        self.weights: Floats = domain.weights.ravel()
        self.unit_pressure = np.pad(space.scatter(domain.weights @ space.value), (0, self.size - space.size))

    @cached_property
    def _gradient(self) -> tuple[sparse.csr_array, sparse.csc_array]:
        space = self.space
        columns = np.tile(np.repeat(space.dofs, POINTS.shape[1], axis=0), (2, 1))
        matrix = sampling(np.array([space.dx, space.dy]).reshape(columns.shape), columns, space.size)
        return matrix, matrix.T

    def gradient(self, field: Floats) -> Floats:
        """The two derivatives (2, points, k) of a shape's deflection, or of any values at the nodes."""
        return (self._gradient[0] @ field[: self.space.size]).reshape(2, len(self.weights), -1)

    def divergence(self, flux: Floats) -> Floats:
        """∫ flux · ∇v for each node's function v, from `flux` (2, points, k): (nodes, k)."""
        return self._gradient[1] @ (flux * self.weights[:, None]).reshape(-1, flux.shape[2])

    def membrane_force(self, tension: Floats, gradient: Floats) -> Floats:
        """∫ ∇v · N ∇w: the force with which `tension` N (3, points, k), in N/m, pulls a shape flat."""
        (xx, yy, xy), (x, y) = tension, gradient
        force = np.zeros((self.size, gradient.shape[2]))
        force[: self.space.size] = self.divergence(np.array([xx * x + xy * y, xy * x + yy * y]))
        return force

    def springs(self, stiffness: Floats) -> sparse.csr_array:
        """The matrix of springs under the edge, whose `stiffness` (1/m³) is given at `points_along` it."""
        boundary, dofs = self.boundary, self.space.dofs[self.boundary.cells]
        value = shapes(self.space.order, _places_along(boundary).local)[0].reshape(len(dofs), len(_NODES), -1)
        weights = stiffness.reshape(len(dofs), -1) * np.outer(boundary.side_lengths, _SHARES)
        matrix = assembled(np.swapaxes(value * weights[..., None], 1, 2) @ value, dofs, dofs)
        matrix.resize(self.size, self.size)
        return matrix

    def fitted(self, values: Floats) -> Floats:
        """The polynomial in each cell (..., cells, φ, k) that is nearest to `values` (..., points, k)."""
        weighted = (values * self.weights[:, None]).reshape(
            *values.shape[:-2], len(self._dofs), -1, values.shape[-1]
        )
        return self._inverse_mass @ (self._lower.value.T @ weighted)

    def thermal_force(self, free_curvature: Floats) -> Floats:
        """The force (unknowns, k) that stands for the free curvature κ (points, k), in 1/m."""
        trace = np.swapaxes(self._integrals[0] + self._integrals[1], 1, 2)
        force = np.zeros((self.size, free_curvature.shape[1]))
        np.add.at(force, self._dofs, trace @ self.fitted(free_curvature))
        return (1 + self.poisson) * force

    def moments(self, shape: Floats, free_curvature: Floats) -> Floats:
        """Mxx, Myy and Mxy at the nodes (3, nodes, k). A positive one stretches the outdoor face."""
        curvature = self._curvature @ shape[self._dofs]
        curvature[:2] -= self.fitted(free_curvature)
        return self.at_nodes(hooke(curvature, self.poisson))

    def at_nodes(self, polynomials: Floats) -> Floats:
        """The mean at each node (3, nodes, k) of its cells' `polynomials` (3, cells, φ, k)."""
        space = self.space
        values = shapes(self._lower.order, space.element.doflocs)[0] @ polynomials
        counts = np.bincount(space.dofs.ravel())[:, None]
        return np.array([space.scatter(part) for part in values]) / counts

    def raised(self, lower: "KirchhoffPlate", shape: Floats) -> Floats:
        """A shape of the plate one order `lower`, in this plate's unknowns."""
        nodal = [lower.space.at_nodes_of(self.space, column) for column in shape[: lower.space.size].T]
        slopes = shape[lower.space.size :].reshape(-1, lower.space.order, shape.shape[1])
        padded = np.pad(slopes, ((0, 0), (0, 1), (0, 0)))
        return np.vstack([np.column_stack(nodal), padded.reshape(-1, shape.shape[1])])


def factorised(stiffness: sparse.csr_array) -> Flexibility:
    """The solver of a supported plate's equations."""
    try:
        return splu(stiffness.T, "MMD_AT_PLUS_A", 0.0, 1, 4, {"SymmetricMode": True, "Equil": False}).solve
    except RuntimeError:
        raise SolverError(
            "The plate's equations have no single solution, so there is no verdict. Support more edges."
        ) from None
