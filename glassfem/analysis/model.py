"""A case on one mesh: its plates, bite, frame and supports, ready for any loads."""

import copy

import numpy as np
import shapely

from glassfem.analysis.loads import Zone
from glassfem.analysis.pane import Pane
from glassfem.analysis.supports import on_lines
from glassfem.arrays import Bools, Floats, Ints
from glassfem.fem.boundary import Boundary
from glassfem.fem.edges import EdgeStress
from glassfem.fem.elastic import PlaneStress, Solid
from glassfem.fem.framing.edge_lines import EdgeLines
from glassfem.fem.framing.profile import Ports
from glassfem.fem.probes import Probes
from glassfem.fem.space import Domain
from glassfem.fem.thermal import Conduction, Exchange, Plates, Sink
from glassfem.meshing.grading import Features, graded_mesh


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
        self.framed: Bools = on_lines(self.boundary, pane.case.framed)
        self._held = self.restraints.fixed | self.restraints.sliding
        for bearing in self.restraints.bearings:
            self._held[bearing.sides] = True
        self.probes = Probes(self.boundary, self._held, pane.probes)
        self._lines: dict[tuple[bytes, Ports, int], EdgeLines] = {}

    def of(self, pane: Pane) -> "Model":
        """The same mesh for the same pane, narrowed to another frame or spacer."""
        other = copy.copy(self)
        other.pane = pane
        return other

    def edge_lines(self, sides: Ints, ports: Ports, order: int) -> EdgeLines:
        """The lines into the glass from these sides of the boundary, enough for a frame of this order."""
        key = sides.tobytes(), ports, order + 1
        if key not in self._lines:
            self._lines[key] = EdgeLines(self.boundary, sides, *key[1:])
        return self._lines[key]

    def exchange(self, zones: list[Zone], which: Ints) -> Exchange:
        """H and A of each cell: those of zone `which`. In the bite they are a simple frame's H, and 0 K."""
        which, panes = np.where(self.in_bite, len(zones), which), len(zones[0].temperatures)
        conductances = [*(zone.conductance for zone in zones), self.pane.frame.conductance * np.eye(panes)]
        ambients = [*(zone.temperatures for zone in zones), np.zeros(panes)]
        return Exchange(np.array(conductances)[which], np.array(ambients)[which])

    def conduction(self, order: int, plates: Plates, conductance: Floats) -> Conduction:
        """The thermal equations in a simple frame."""
        held = self.pane.frame.holds_bite
        sink = Sink(np.flatnonzero(self.in_bite & held), self.boundary.facets[self.framed & held])
        return Conduction(self.domain.space(order), self.boundary, plates, conductance, sink)

    def edge_stress(self, order: int) -> EdgeStress:
        """The factorised elastic equations, with the recovery of their edge stress."""
        material = self.pane.case.material
        solid = Solid(material.youngs_modulus, material.poisson_ratio, material.expansion)
        elastic = PlaneStress(self.domain.space(order), self.boundary, solid, self.restraints)
        return EdgeStress(elastic, self.boundary, self._held, self.pane.supports.left_out)
