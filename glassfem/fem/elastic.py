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
import scipy.sparse as sparse

from glassfem.arrays import Floats
from glassfem.fem.boundary import Boundary
from glassfem.fem.linear import Factor
from glassfem.fem.restraints import Restraints, springs
from glassfem.fem.space import Places, Space, interleave


@dataclass(frozen=True)
class Solid:
    """Young's modulus (Pa), Poisson's ratio and thermal expansion (1/K)."""

    modulus: float
    poisson: float
    expansion: float


def stiffness(space: Space, poisson: float) -> sparse.csr_array:
    """∫ σ(u) : ε(v) for a unit modulus, from three scalar forms."""
    xx, yy, xy = (space.integrate(*pair) for pair in ((space.dx,) * 2, (space.dy,) * 2, (space.dx, space.dy)))
    normal, shear = 1 / (1 - poisson**2), 1 / (2 + 2 * poisson)
    coupling = poisson * normal * xy + shear * np.swapaxes(xy, 1, 2)
    return interleave(
        [
            [space.assemble(normal * xx + shear * yy), space.assemble(coupling)],
            [space.assemble(np.swapaxes(coupling, 1, 2)), space.assemble(normal * yy + shear * xx)],
        ]
    )


def dilatation(space: Space, temperature: Space) -> list[sparse.csr_array]:
    """∫ θ div v, as its x and y parts."""
    return [space.assemble(space.integrate(d, temperature.value), temperature) for d in (space.dx, space.dy)]


class PlaneStress:
    """The elastic equations of a pane on its supports, factorised once."""

    def __init__(self, temperature: Space, boundary: Boundary, solid: Solid, restraints: Restraints) -> None:
        self.temperature, self.solid = temperature, solid
        self.space = temperature.domain.space(temperature.order + 1)
        self.factor = Factor(stiffness(self.space, solid.poisson) + springs(self.space, boundary, restraints))
        self.coupling = [
            part * (solid.expansion / (1 - solid.poisson)) for part in dilatation(self.space, temperature)
        ]

    def displacement(self, rise: Floats) -> Floats:
        """The displacements, in metres, of the temperature fields `rise`."""
        load = np.stack([part @ rise for part in self.coupling], axis=1)
        return self.factor.solve(load.reshape(-1, rise.shape[1]))

    def stress(self, places: Places, displacement: Floats, rise: Floats) -> Floats:
        """σxx, σyy and σxy at the places: (3, places, k)."""
        at = self.space.sampler(places)
        u, v = displacement[0::2], displacement[1::2]
        warming = self.temperature.sampler(places).value @ rise
        return self._hooke(at.dx @ u, at.dy @ v, at.dy @ u + at.dx @ v, warming)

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
