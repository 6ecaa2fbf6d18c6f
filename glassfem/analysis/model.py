"""A case on one mesh: its plates, bite, sinks and supports, ready for any loads."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from glassfem.analysis.edge_details import SPACERS, frame_conductance
from glassfem.analysis.loads import Zone
from glassfem.analysis.supports import Supports, corner_cells, ends_of, on_lines, supports_of
from glassfem.arrays import Bools, Floats, Ints
from glassfem.case import Case
from glassfem.errors import InputError
from glassfem.fem.boundary import Boundary
from glassfem.fem.edges import EdgeStress
from glassfem.fem.elastic import PlaneStress, Solid
from glassfem.fem.probes import Probes
from glassfem.fem.space import Domain
from glassfem.fem.thermal import Conduction, Exchange, Plates, Sink
from glassfem.geometry.bite import bite_region
from glassfem.geometry.budget import DISPLACEMENTS, Budget
from glassfem.geometry.grading import Features, graded_mesh
from glassfem.geometry.outline import Outline


@dataclass(frozen=True)
class Pane:
    """All of a case that depends on neither the mesh nor the weather."""

    case: Case

    @property
    def outline(self) -> Outline:
        """The shape of the glass."""
        if self.case.pane is None:
            where = f"{self.case.path}: " if self.case.path else ""
            raise InputError(f"{where}there is no [pane] table. Add one with width_mm and height_mm.")
        return self.case.pane.outline

    @property
    def probes(self) -> Floats:
        """The points (probes, 2) whose values the case asks for."""
        return np.array(self.case.output.probes).reshape(-1, 2)

    @property
    def budget(self) -> Budget:
        """The limit on the larger system: the elastic one, or 4.5 cubic unknowns a cell for each pane."""
        return Budget(max(DISPLACEMENTS, 4.5 * len(self.case.glass)))

    @cached_property
    def corner_cells(self) -> float:
        """About the fewest cells that the sharp inward corners need."""
        return corner_cells(self.outline)

    @cached_property
    def bite(self) -> shapely.Geometry:
        """The glass inside the frame."""
        return bite_region(self.outline, self.case.framed, self.case.frame.bite)

    @cached_property
    def supports(self) -> Supports:
        """Where the glass is held."""
        return supports_of(self.case, self.outline)

    @property
    def bite_conductance(self) -> float:
        """W/m²K between the glass in the bite and the frame."""
        frame = self.case.frame
        if frame.type != "conventional":
            return 0.0
        return frame_conductance() if frame.conductance is None else frame.conductance

    @cached_property
    def plates(self) -> dict[str | None, Plates]:
        """The plates, under the name of the spacer that is assumed where the case names none.

        Neither spacer is safe for every pane: aluminium chills the inner pane's edge, but warms the
        outer's. So both are solved.
        """
        layers, cavities = self.case.unit.layers, self.case.cavity
        conduction = np.array(
            [sum(ply.thickness * ply.conductivity for ply in layer.stack) for layer in layers]
        )
        capacity = np.array([layer.heat_capacity for layer in layers])
        unnamed = any(cavity.spacer is None and cavity.spacer_conductance is None for cavity in cavities)

        def spacers(assumed: str | None) -> Floats:
            return np.array(
                [
                    SPACERS[cavity.spacer or str(assumed)].conductance(gap.width)
                    if cavity.spacer_conductance is None
                    else cavity.spacer_conductance
                    for cavity, gap in zip(cavities, self.case.unit.cavities, strict=True)
                ]
            )

        names: list[str | None] = [*SPACERS] if unnamed else [None]
        return {name: Plates(conduction, capacity, spacers(name)) for name in names}

    def features(self, exchange: Floats, regions: tuple[shapely.Geometry, ...]) -> Features:
        """What the mesh must resolve, where each pane loses at most `exchange` W/m²K."""
        conduction = next(iter(self.plates.values())).conduction
        decay = float(np.sqrt(conduction / exchange).min())
        bite_decay = float(np.sqrt(conduction.min() / max(self.bite_conductance, 1e-9)))
        spots = [self.supports.left_out / [1, 1, 3]]
        for area, _ in self.supports.fixings:
            # A fixing on the face holds the cells inside its disc.
            if self.outline.polygon.intersects(area.centroid):
                spots.append(np.array([[*area.centroid.coords[0], np.sqrt(area.area) / 3]]))
                regions = (*regions, area)
        for end in ends_of(self.case.framed):
            if np.hypot(*(self.outline.outer.points - end).T).min() > 1e-6:
                spots.append(np.array([[*end, decay / 4]]))
        rim = self.case.frame.type == "heat-sink" and not self.case.frame.bite
        rim = rim or any(plates.spacers.any() for plates in self.plates.values())
        return Features(
            decay, bite_decay, self.bite, regions, np.vstack(spots), self.probes, rim, self.corner_cells
        )

    def frame_temperatures(self, no_sun: Floats, lag: Floats | float = 0.0) -> Floats:
        """The frame's temperature at each pane: as given, or `lag` above the no-sun temperature."""
        given = self.case.frame.temperature
        return no_sun + lag if given is None else np.full_like(no_sun, given)

    def stress_free_temperatures(self, no_sun: Floats) -> Floats:
        """The temperature at which each pane has no stress in its supports."""
        given = self.case.support.stress_free
        return no_sun if given is None else np.full_like(no_sun, given)


class Model:
    """A pane on one mesh. `order` is always that of the temperature."""

    def __init__(self, pane: Pane, features: Features, fineness: float = 1.0) -> None:
        self.pane = pane
        mesh = graded_mesh(pane.outline, features, fineness, pane.budget)
        self.unknowns = int(len(mesh.cells) * pane.budget.unknowns_each)
        self.domain = Domain(mesh)
        self.boundary = Boundary(self.domain)
        self.in_bite: Bools = shapely.contains_xy(pane.bite, *self.domain.centres.T)
        self.restraints = pane.supports.restraints(self.boundary)
        held = pane.case.frame.type == "heat-sink"
        framed = self.boundary.facets[on_lines(self.boundary, pane.case.framed) & held]
        self.sink = Sink(np.flatnonzero(self.in_bite & held), framed)
        self._held = self.restraints.fixed | self.restraints.sliding
        self.probes = Probes(self.boundary, self._held, pane.probes)

    def exchange(self, zones: list[Zone], which: Ints, frame: Floats) -> Exchange:
        """H and A of each cell: those of zone `which`, or of the frame in the bite."""
        which = np.where(self.in_bite, len(zones), which)
        conductances = [
            *(zone.conductance for zone in zones),
            self.pane.bite_conductance * np.eye(len(frame)),
        ]
        ambients = [*(zone.temperatures for zone in zones), frame]
        return Exchange(np.array(conductances)[which], np.array(ambients)[which])

    def conduction(self, order: int, plates: Plates, conductance: Floats) -> Conduction:
        """The thermal equations."""
        return Conduction(self.domain.space(order), self.boundary, plates, conductance, self.sink)

    def edge_stress(self, order: int) -> EdgeStress:
        """The factorised elastic equations, with the recovery of their edge stress."""
        material = self.pane.case.material
        solid = Solid(material.youngs_modulus, material.poisson_ratio, material.expansion)
        elastic = PlaneStress(self.domain.space(order), self.boundary, solid, self.restraints)
        return EdgeStress(elastic, self.boundary, self._held, self.pane.supports.left_out)
