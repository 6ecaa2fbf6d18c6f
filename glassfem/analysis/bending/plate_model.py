"""A unit's panes as plates on one mesh: their equilibrium, stress and buckling under each combination.

A pane has three thicknesses, which differ only in a laminate: that of its glass, which carries the stress in
the plane, and the effective ones for deflection and for bending stress. On its two faces

    σ = the flat thermal stress + the stress from stretching ± 6 M / hσ²
"""

from dataclasses import dataclass

import numpy as np

from glassfem.analysis.bending.combinations import Combination, Term, weight_pressures
from glassfem.analysis.bending.edge_supports import EdgeSupports
from glassfem.analysis.bending.flat_state import FlatPane, FlatState
from glassfem.analysis.bending.glass import rigidities, thicknesses
from glassfem.analysis.bending.moments import gas_temperatures
from glassfem.analysis.bending.plate_mesh import plate_mesh
from glassfem.analysis.bending.transfer import Transfer, points_in_cells
from glassfem.analysis.pane import Pane
from glassfem.analysis.supports import on_lines
from glassfem.arrays import Floats
from glassfem.case.tables.bending import BendingTable
from glassfem.fem.boundary import Boundary
from glassfem.fem.elastic import principal
from glassfem.fem.plate.buckling import buckling
from glassfem.fem.plate.equilibrium import Equilibrium, follow_path
from glassfem.fem.plate.kirchhoff import KirchhoffPlate, points_along
from glassfem.fem.plate.sealed_unit import SealedUnit, SupportedPlate, UnitLoads
from glassfem.fem.restraints import Restraints
from glassfem.fem.space import POINTS, Domain

ORDER = 4
"""The order of the deflection. Each mesh is also solved one order lower, for the error estimate."""


@dataclass(frozen=True, eq=False)
class BentPane:
    """One pane under one combination, at the points of `transfer`, in metres and pascals.

    `faces` (2, points) is σ1 on the outdoor and the indoor face, and `edge_stress` is the tension along the
    edge on the worse of them. `closing` is how far it approaches the next pane indoors, if any.
    """

    transfer: Transfer
    deflection: Floats
    faces: Floats
    edge_stress: Floats
    closing: Floats

    @property
    def surface_stress(self) -> float:
        """The largest σ1 on either face."""
        return float(self.faces[:, self.transfer.checked].max(initial=0.0))

    @property
    def peaks(self) -> Floats:
        """The largest deflection, surface stress and edge stress."""
        return np.array(
            [np.abs(self.deflection).max(), self.surface_stress, self.edge_stress.max(initial=0.0)]
        )


@dataclass(frozen=True, eq=False)
class BentUnit:
    """The panes under one combination, and the pressure (Pa) in each cavity above the ambient."""

    panes: tuple[BentPane, ...]
    pressures: Floats


@dataclass(frozen=True, eq=False)
class Buckled:
    """A pane's buckling `factor` at the higher and at the `lower` order, and its `mode` at the nodes."""

    factor: float
    lower: float
    mode: Floats


class PlateModel:
    """The plates of a pane at both orders, under air at the pressure `ambient` (Pa).

    `states` are the moments of the flat solve that will be asked for.
    """

    def __init__(
        self,
        pane: Pane,
        bending: BendingTable,
        supports: EdgeSupports,
        ambient: float,
        states: tuple[FlatState, ...],
        fineness: float,
    ) -> None:
        self._case, self._bending, self._ambient, self._states = pane.case, bending, ambient, states
        boundary = Boundary(Domain(plate_mesh(pane, supports, fineness)))
        self.cells = len(boundary.domain.nodes)
        restraints = Restraints(
            on_lines(boundary, pane.supports.fixed), on_lines(boundary, pane.supports.sliding)
        )
        self._held_in_plane = restraints.fixed | restraints.sliding
        springs, poisson = supports.springs(points_along(boundary)), pane.case.material.poisson_ratio
        self._lower, self._higher = (
            SupportedPlate(KirchhoffPlate(boundary, order, poisson), *springs, restraints)
            for order in (ORDER - 1, ORDER)
        )
        self.space = self._higher.plate.space
        flats = [flat for state in states for flat in state.panes]
        by_mesh = {
            space: Transfer(flat, boundary, self.space.points, supports.is_rigid, pane.supports.left_out)
            for space, flat in {flat.space: flat for flat in flats}.items()
        }
        self._transfers = {flat: by_mesh[flat.space] for flat in flats}
        self._glass = np.array([glass.glass_thickness for glass in pane.case.glass])
        self._tensions = {
            flat: self._glass[flat.index] * self._transfers[flat].at_quadrature(flat)[..., None]
            for flat in flats
        }
        points, expansion = points_in_cells(boundary.domain, POINTS), pane.case.material.expansion
        self._free_curvatures = {
            flat: -expansion * flat.across(points) / pane.case.glass[flat.index].thickness for flat in flats
        }
        self._rigidities = rigidities(pane.case, bending.shear_transfer)
        self._buckling = {
            flat: buckling(self._lower.plate, self._lower.flexibility, self._relative_tension(flat))
            for flat in flats
        }
        self._units: dict[tuple[SupportedPlate, float], SealedUnit] = {}

    def _relative_tension(self, flat: FlatPane) -> Floats:
        return self._tensions[flat] / self._rigidities[flat.index]

    def buckled(self, index: int) -> Buckled | None:
        """The buckling of one pane alone, in the state that is nearest to it; None if none is."""
        found = {state.panes[index]: self._buckling[state.panes[index]] for state in self._states}
        candidates = [(*each, flat) for flat, each in found.items() if each]
        if not candidates:
            return None
        lower, guess, flat = min(candidates, key=lambda each: each[0])
        plate = self._higher.plate
        start = plate.raised(self._lower.plate, guess)
        higher = buckling(plate, self._higher.flexibility, self._relative_tension(flat), start)
        if higher is None:
            return None
        mode = higher[1][: self.space.size, 0]
        return Buckled(higher[0], lower, mode / mode[np.abs(mode).argmax()])

    def shear_transfer(self, term: Term) -> float:
        """The ω of a laminate in a combination whose shortest load is this."""
        if term == "permanent":
            return 0.0
        return self._bending.shear_transfer_in_wind if term == "wind" else self._bending.shear_transfer

    def bend(self, combination: Combination) -> tuple[BentUnit, BentUnit]:
        """The unit under a combination, at the higher order and at the lower."""
        large, flats = self._bending.large_deflection, combination.state.panes if combination.state else ()
        unit, loads = self._loaded(self._lower, combination)
        if large:
            factors = [found[0] for flat in flats if (found := self._buckling[flat])]
            lower = follow_path(unit, loads, min(factors, default=np.inf))
        else:
            lower = Equilibrium(unit, loads, large).settle()
        start = self._higher.plate.raised(self._lower.plate, lower.shape) if large else None
        higher = Equilibrium(*self._loaded(self._higher, combination), large, start).settle()
        return self._stresses(higher, combination), self._stresses(lower, combination)

    def _free_curvature(self, combination: Combination) -> Floats:
        if combination.state is None:
            return np.zeros((len(self._higher.plate.weights), len(self._glass)))
        return np.column_stack([self._free_curvatures[flat] for flat in combination.state.panes])

    def _loaded(self, held: SupportedPlate, combination: Combination) -> tuple[SealedUnit, UnitLoads]:
        case, bending, plate, shear = (
            self._case,
            self._bending,
            held.plate,
            self.shear_transfer(combination.term),
        )
        if (held, shear) not in self._units:
            widths = np.array([cavity.width for cavity in case.cavity])
            extensions = case.material.youngs_modulus * self._glass
            self._units[held, shear] = SealedUnit(held, rigidities(case, shear), extensions, widths)
        unit, pressures = self._units[held, shear], np.array(weight_pressures(case))
        pressures[0] += combination.wind
        force = np.outer(plate.unit_pressure, pressures)
        contents = bending.sealed_pressure * unit.flat_volumes
        tension = np.zeros((3, len(plate.weights), len(self._glass)))
        if state := combination.state:
            force += unit.rigidities * plate.thermal_force(self._free_curvature(combination))
            gas = gas_temperatures(np.array([flat.mean_temperature for flat in state.panes]))
            contents = contents * gas / bending.sealed
            tension = np.concatenate([self._tensions[flat] for flat in state.panes], axis=2)
        return unit, UnitLoads(force, tension, contents, self._ambient)

    def _stresses(self, found: Equilibrium, combination: Combination) -> BentUnit:
        plate, material = found.unit.plate, self._case.material
        for_stress = np.array(
            [each.stress for each in thicknesses(self._case, self.shear_transfer(combination.term))]
        )
        moments = found.unit.rigidities * plate.moments(found.shape, self._free_curvature(combination))
        stretch = material.youngs_modulus * plate.at_nodes(plate.fitted(found.stretch))
        deflection = found.shape[: plate.space.size]
        closing = -np.diff(deflection, axis=1, append=deflection[:, -1:])
        nodal = np.concatenate([6 * moments / for_stress**2, stretch, [deflection, closing]])
        panes = []
        for index, flat in enumerate((combination.state or self._states[0]).panes):
            transfer = self._transfers[flat]
            bent, stretched, (moved, closed) = np.split(
                transfer.from_plate(plate.space, nodal[..., index]), [3, 6]
            )
            bent *= transfer.bends
            # The elements leave a little stress across an edge that has none. The strain along it is kept.
            free = ~self._held_in_plane[transfer.edge.sides]
            for stress, unloaded in ((bent, True), (stretched, free)):
                _relieve(
                    stress[:, transfer.on_edge], transfer.edge.tangents, unloaded, material.poisson_ratio
                )
            in_plane = stretched + (transfer.at_points(flat) if combination.state else 0.0)
            faces = np.array([principal(in_plane + sign * bent)[0] for sign in (1, -1)])
            edge = _along(in_plane[:, transfer.on_edge], transfer.edge.tangents)
            edge += np.abs(_along(bent[:, transfer.on_edge], transfer.edge.tangents))
            panes.append(BentPane(transfer, moved, faces, edge, closed))
        return BentUnit(tuple(panes), found.pressures)


def _along(stress: Floats, tangents: Floats) -> Floats:
    """The normal stress in each direction (points, 2), from σxx, σyy and σxy (3, points)."""
    x, y = tangents.T
    return stress[0] * x * x + stress[1] * y * y + 2 * stress[2] * x * y


def _relieve(stress: Floats, tangents: Floats, where: np.ndarray | bool, poisson: float) -> None:
    """Take the stress across the edge out of `stress` (3, points), in place, and keep the strain along it."""
    x, y = tangents.T
    across = (stress[0] + stress[1] - _along(stress, tangents)) * where
    stress -= across * (np.array([y * y, x * x, -x * y]) + poisson * np.array([x * x, y * y, x * y]))
