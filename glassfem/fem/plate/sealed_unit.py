"""The panes of a unit as plates on the same supports, with ideal gas sealed between them.

    p = content / V,    V = the flat volume + ∫ (w of the inner pane - w of the outer pane)

Deflection is positive towards the room. A shape is an array (unknowns, panes). Along an edge that has no
support, the edge seal still makes the panes deflect together.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from glassfem.arrays import Floats
from glassfem.fem.plate.kirchhoff import Flexibility, KirchhoffPlate, factorised
from glassfem.fem.plate.stretching import Stretching
from glassfem.fem.restraints import Restraints


class SupportedPlate:
    """A plate of unit rigidity with its supports, factorised once for every pane and load.

    `supports` and `seal` are the stiffness (1/m³) at `points_along` the edge: against the frame, and between
    one pane and the others. `restraints` hold the plate in its own plane.
    """

    def __init__(self, plate: KirchhoffPlate, supports: Floats, seal: Floats, restraints: Restraints) -> None:
        self.plate, self._restraints = plate, restraints
        self.stiffness = plate.stiffness + plate.springs(supports)
        self.flexibility = factorised(self.stiffness)
        self.seal = plate.springs(seal) if seal.any() else None
        self.sealed_flexibility = None if self.seal is None else factorised(self.stiffness + self.seal)

    @cached_property
    def stretching(self) -> Stretching:
        """The equations in the plane, which only a large deflection needs."""
        return Stretching(self.plate, self._restraints)


@dataclass(frozen=True)
class UnitLoads:
    """The loads on a unit.

    `force` (unknowns, panes) is all that pushes the panes but the gas. `tension` (3, points, panes) is the
    flat panes' force in their plane, in N/m. `contents` is p V of the gas in each cavity, in joules, and
    `ambient` the air pressure outside, in Pa.
    """

    force: Floats
    tension: Floats
    contents: Floats
    ambient: float

    def scaled(self, share: float, volumes: Floats) -> "UnitLoads":
        """This share of the way from no load. `volumes` are those of the flat cavities."""
        contents = share * self.contents + (1 - share) * self.ambient * volumes
        return replace(self, force=share * self.force, tension=share * self.tension, contents=contents)


class SealedUnit:
    """Panes of `rigidities` D (N m) and `extensions` E t (N/m), round cavities of these `widths` (m)."""

    def __init__(self, held: SupportedPlate, rigidities: Floats, extensions: Floats, widths: Floats) -> None:
        self.held, self.plate = held, held.plate
        self.rigidities, self.extensions = rigidities, extensions
        self.flat_volumes: Floats = widths * self.plate.weights.sum()
        # The force of 1 Pa in each cavity, which pushes its two panes apart: (cavities, unknowns, panes).
        apart = np.diff(np.eye(len(rigidities)), axis=0)
        self._gas_forces = self.plate.unit_pressure[:, None] * apart[:, None]
        self._inflated = np.array([self._without_gas(each) for each in self._gas_forces])
        self._compliance = np.array([self.swept(each) for each in self._inflated])

    def swept(self, shape: Floats) -> Floats:
        """The volume (m³) that a shape adds to each cavity."""
        return np.diff(self.plate.unit_pressure @ shape)

    def gas_force(self, pressures: Floats) -> Floats:
        """The force of these pressures (Pa) in the cavities."""
        return np.tensordot(pressures, self._gas_forces, 1)

    def bending_force(self, shape: Floats) -> Floats:
        """K times a shape: the force with which bending, the supports and the seal resist it."""
        force = self.held.stiffness @ shape
        if self.held.seal is not None:
            force += self.held.seal @ (shape - np.average(shape, 1, self.rigidities, keepdims=True))
        return force * self.rigidities

    def _without_gas(self, force: Floats) -> Floats:
        """K⁻¹ times a force. With a seal, the panes' mean shape and their departures from it are apart."""
        if self.held.sealed_flexibility is None:
            return self.held.flexibility(force / self.rigidities)
        shared = force.sum(axis=1, keepdims=True) / self.rigidities.sum()
        return self.held.flexibility(shared) + self.held.sealed_flexibility(force / self.rigidities - shared)

    def flexibility(self, gas_stiffness: Floats) -> Flexibility:
        """The linear response of the flat unit, with this -dp/dV (Pa/m³) of the gas in each cavity."""
        if not len(gas_stiffness):
            return self._without_gas
        coupling = np.linalg.inv(self._compliance + np.diag(1 / gas_stiffness))

        def respond(force: Floats) -> Floats:
            shape = self._without_gas(force)
            return shape - np.tensordot(coupling @ self.swept(shape), self._inflated, 1)

        return respond
