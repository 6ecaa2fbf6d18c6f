"""Plane stress from a temperature field.

    σ = E / (1 - ν²) [(1 - ν) ε + ν tr(ε) I] - E α θ / (1 - ν) I,    div σ = 0

θ is the rise above the stress-free temperature. The thickness drops out, so all the panes of a unit
share one factorisation. Displacement is one order above temperature, so that its strain can match the
thermal strain; with equal orders the stress oscillates.

A displacement is an array (2 unknowns, k) with x and y of each node side by side, for k temperature
fields (unknowns, k).
"""

from dataclasses import dataclass

import numpy as np

from glassfem.arrays import Floats
from glassfem.fem.boundary import Boundary
from glassfem.fem.contact import Contact
from glassfem.fem.restraints import Restraints, Supported
from glassfem.fem.space import Places, Space, quadrature_shapes, slope_products


@dataclass(frozen=True)
class Solid:
    """Young's modulus (Pa), Poisson's ratio and thermal expansion (1/K)."""

    modulus: float
    poisson: float
    expansion: float


def stiffness(space: Space, poisson: float) -> Floats:
    """∫ σ(u) : ε(v) for a unit modulus: (cells, node, axis, node, axis)."""
    inverse, count = space.domain.inverse, space.dofs.shape[1]
    # Each of these is (2 × 2 local axes, cells, quadrature points).
    xx, yy, xy, yx = (
        (inverse[i, :, None] * inverse[j]).reshape(4, *inverse.shape[2:])
        for i, j in ((0, 0), (1, 1), (0, 1), (1, 0))
    )
    normal, shear = 1 / (1 - poisson**2), 1 / (2 + 2 * poisson)
    factors = {
        (0, 0): normal * xx + shear * yy,
        (1, 1): normal * yy + shear * xx,
        (0, 1): poisson * normal * xy + shear * yx,
        (1, 0): poisson * normal * yx + shear * xy,
    }
    local = np.empty((len(space.dofs), count, 2, count, 2))
    for (i, j), factor in factors.items():
        local[:, :, i, :, j] = space.domain.integral(factor, slope_products(space.order))
    return local


def dilatation(space: Space, temperature: Space) -> Floats:
    """∫ θ div v in each cell: (cells, unknowns of v, unknowns of θ)."""
    products = quadrature_shapes(space.order)[1:, ..., None] * temperature.value[:, None]
    parts = [space.domain.integral(factors, products) for factors in space.domain.inverse]
    return np.stack(parts, axis=2).reshape(len(space.dofs), -1, products.shape[3])


class PlaneStress:
    """The elastic equations of a pane on its supports, factorised once.

    Bolts and blocks only push, which is not linear. So they are left to `contact`, which is None without any.
    """

    def __init__(self, temperature: Space, boundary: Boundary, solid: Solid, restraints: Restraints) -> None:
        self.temperature, self.solid = temperature, solid
        self.space = temperature.domain.space(temperature.order + 1)
        self._held = Supported(self.space, stiffness(self.space, solid.poisson), boundary, restraints)
        self._coupling = dilatation(self.space, temperature) * (solid.expansion / (1 - solid.poisson))
        self.contact = (
            Contact(self.space, boundary, restraints.bearings, self._held) if restraints.bearings else None
        )
        self.reactions = self._held.reactions

    def displacement(self, rise: Floats) -> Floats:
        """The displacements, in metres, of the temperature fields `rise`, without `contact`."""
        local = self._coupling @ rise.take(self.temperature.dofs, axis=0)
        load = self.space.scatter(local.reshape(*self.space.dofs.shape, -1))
        return self._held.solve(load.reshape(-1, rise.shape[1]))

    def adjoint(self, measures: Floats) -> Floats:
        """Linear measures of displacement (2 unknowns, k), as measures of temperature (unknowns, k)."""
        moved = self._held.solve(measures).reshape(self.space.size, -1)[self.space.dofs]
        return self.temperature.scatter(
            np.swapaxes(self._coupling, 1, 2) @ moved.reshape(len(moved), -1, measures.shape[1])
        )

    def stress(self, places: Places, displacement: Floats, rise: Floats) -> Floats:
        """σxx, σyy and σxy at the places: (3, places, k)."""
        gradient = self.space.sampler(places)(displacement.reshape(self.space.size, 2, -1))[1:]
        (ux, vx), (uy, vy) = np.swapaxes(gradient, 1, 2)
        return self._hooke(ux, vy, uy + vx, self.temperature.sampler(places)(rise)[0])

    def nodal_stress(self, displacement: Floats, rise: Floats) -> Floats:
        """σxx, σyy and σxy at the displacement's nodes, for one field: (3, nodes)."""
        (ux, vx), (uy, vy) = np.swapaxes(self.space.nodal_gradient(displacement.reshape(-1, 2)), 1, 2)
        return self._hooke(ux, vy, uy + vx, self.temperature.at_nodes_of(self.space, rise))

    def _hooke(self, xx: Floats, yy: Floats, shear: Floats, rise: Floats) -> Floats:
        nu, free = self.solid.poisson, self.solid.expansion * rise
        xx, yy = xx - free, yy - free
        return self.solid.modulus / (1 - nu**2) * np.array([xx + nu * yy, yy + nu * xx, (1 - nu) / 2 * shear])


def principal(stress: Floats) -> tuple[Floats, Floats]:
    """σ1 ≥ σ2 from σxx, σyy and σxy."""
    mean, radius = (stress[0] + stress[1]) / 2, np.hypot((stress[0] - stress[1]) / 2, stress[2])
    return mean + radius, mean - radius
