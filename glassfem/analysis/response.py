"""Temperature, displacement and stress of each pane on one mesh, steady or through sudden changes."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from glassfem.analysis.framed import FramedStates
from glassfem.analysis.loads import Loads
from glassfem.analysis.model import Model
from glassfem.analysis.results.pane import Fields
from glassfem.analysis.temperatures import Timeline, temperatures
from glassfem.arrays import Floats
from glassfem.fem.edges import EdgeStress
from glassfem.fem.probes import Probes

_RIPPLE = 0.015


@dataclass(frozen=True)
class Response:
    """One pane at each moment of a `timeline`. A field is its columns (unknowns, k) @ `weights` (k, moments).

    `rise` is the temperature above `stress_free`. `plateaus` are the coldest and warmest zone's own.
    `framed` holds the first of the same columns for a solved frame and all the panes in it. `pushes` are the
    forces (supports, 2, moments) of blocks and bolts, for a unit modulus and thickness, and `from_pressure`
    is the part of the edge stress that is the bolts' own pressure.
    """

    edges: EdgeStress
    stress_free: float
    timeline: Timeline
    weights: Floats
    rise: Floats
    displacement: Floats
    plateaus: tuple[float, float] | None = None
    framed: FramedStates | None = None
    pushes: Floats | None = None
    from_pressure: Floats | float = 0.0

    @classmethod
    def held(
        cls, edges: EdgeStress, stress_free: float, rise: Floats, framed: FramedStates | None = None
    ) -> "Response":
        """The response to one temperature field (unknowns, 1)."""
        moved, once = edges.elastic.displacement(rise), np.ones((1, 1))
        return cls(edges, stress_free, Timeline.equilibrium(), once, rise, moved, framed=framed).in_contact()

    def in_contact(self) -> "Response":
        """This response with what the pane's blocks and bolts add to it, as further columns."""
        contact = self.edges.elastic.contact
        if contact is None:
            return self
        forces = contact.forces(contact.approach @ self.displacement @ self.weights)
        moved, weights = contact.patterns(forces)
        return replace(
            self,
            weights=np.vstack([self.weights, weights]),
            rise=np.pad(self.rise, ((0, 0), (0, len(weights)))),
            displacement=np.hstack([self.displacement, moved]),
            pushes=contact.reactions(forces),
            from_pressure=self.edges.of_forces @ forces,
        )

    def reactions(self) -> Floats:
        """Each support's force (supports, 2) on the glass at the worst moment, in N per m of thickness."""
        elastic = self.edges.elastic
        held = elastic.reactions(self.displacement @ self.weights[:, self.worst])
        return elastic.solid.modulus * (
            held if self.pushes is None else np.vstack([held, self.pushes[..., self.worst]])
        )

    @cached_property
    def edge_stress(self) -> Floats:
        """The stress along the edges: (points, times)."""
        return self.edges(self.displacement, self.rise) @ self.weights + self.from_pressure

    def edge_jumps(self) -> Floats:
        """The jump in that stress from one side of the mesh to the next: (points, times)."""
        return self.edges.jumps(self.displacement, self.rise) @ self.weights

    @cached_property
    def worst(self) -> int:
        """The moment of the highest edge stress.

        Of moments that are as high to within rounding, it is one of the last change, and its equilibrium.
        """
        peaks = self.edge_stress.max(axis=0).reshape(len(self.timeline.changes), -1)
        high = peaks >= peaks.max() - 2e-4 * abs(peaks.max()) - 1.0
        change = int(np.flatnonzero(high.any(axis=1))[-1])
        return change * peaks.shape[1] + (
            peaks.shape[1] - 1 if high[change, -1] else int(peaks[change].argmax())
        )

    def fields(self) -> Fields:
        """The fields at the worst time."""
        elastic, weights = self.edges.elastic, self.weights[:, self.worst]
        space, rise, moved = elastic.space, self.rise @ weights, self.displacement @ weights
        temperature = self.stress_free + elastic.temperature.at_nodes_of(space, rise)
        if self.plateaus is not None:
            # Large cells overshoot a plateau a little. More than that is real: heat from a frame or spacer.
            (low, high), ripple = self.plateaus, _RIPPLE * np.ptp(temperature)
            if temperature.max() < high + ripple:
                temperature = np.minimum(temperature, high)
            if temperature.min() > low - ripple:
                temperature = np.maximum(temperature, low)
        stress = elastic.nodal_stress(moved, rise)
        return Fields(
            space.points, space.triangles, space.dofs[:, :3], temperature, stress, moved.reshape(-1, 2)
        )

    def at(self, probes: Probes, time: int) -> tuple[Floats, Floats]:
        """The temperature (probes) and the stress (3, probes) at one of the times."""
        elastic, weights = self.edges.elastic, self.weights[:, [time]]
        rise = self.rise @ weights
        temperature = self.stress_free + elastic.temperature.sampler(probes.places)(rise[:, 0])[0]
        return temperature, probes.stress(elastic, self.displacement @ weights, rise)


def respond(
    model: Model, loads: Loads, edges: EdgeStress, rough: bool = False
) -> dict[str | None, list[Response]]:
    """The response of each pane in the model's frame, for each spacer that is tried.

    `edges` are the model's elastic equations, and give the order. A `rough` response serves for an estimate.
    """
    stress_free = model.pane.stress_free_temperatures(loads.layout.overall(loads.no_sun))
    zones = np.array([zone.temperatures for zone in (*loads.sunlit, *loads.shaded)])
    plateaus = list(zip(zones.min(axis=0).tolist(), zones.max(axis=0).tolist(), strict=True))
    responses: dict[str | None, list[Response]] = {}
    for spacer in model.pane.spacers:
        timeline, warming, framed = temperatures(model, loads, spacer, edges.elastic.temperature.order, rough)
        rise = warming.fields.copy()
        rise[:, :, 0] -= stress_free
        moved = edges.elastic.displacement(rise.reshape(len(rise), -1)).reshape(-1, *rise.shape[1:])
        responses[spacer] = [
            Response(
                edges,
                float(datum),
                timeline,
                warming.weights,
                rise[:, index],
                moved[:, index],
                plateaus[index],
                framed,
            ).in_contact()
            for index, datum in enumerate(stress_free)
        ]
    return responses
