"""Temperature, displacement and stress of each pane on one mesh, in the steady sun or after a sudden sun."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from glassfem.analysis.framed import FramedStates
from glassfem.analysis.loads import Loads
from glassfem.analysis.model import Model
from glassfem.analysis.results import Fields
from glassfem.analysis.warming import temperatures
from glassfem.arrays import Floats
from glassfem.fem.edges import EdgeStress
from glassfem.fem.probes import Probes

_RIPPLE = 0.015


@dataclass(frozen=True)
class Response:
    """One pane at each of `times`. A field at a time is its columns (unknowns, k) @ `weights` (k, times).

    `rise` is the temperature above `stress_free`. `plateaus` are the coldest and warmest zone's own.
    `framed` holds the same columns for a solved frame and all the panes in it.
    """

    edges: EdgeStress
    stress_free: float
    times: Floats
    weights: Floats
    rise: Floats
    displacement: Floats
    plateaus: tuple[float, float] | None = None
    framed: FramedStates | None = None

    @classmethod
    def held(
        cls, edges: EdgeStress, stress_free: float, rise: Floats, framed: FramedStates | None = None
    ) -> "Response":
        """The response to one temperature field (unknowns, 1)."""
        moved = edges.elastic.displacement(rise)
        return cls(edges, stress_free, np.array([np.inf]), np.ones((1, 1)), rise, moved, framed=framed)

    @cached_property
    def edge_stress(self) -> Floats:
        """The stress along the edges: (points, times)."""
        return self.edges(self.displacement, self.rise) @ self.weights

    def edge_jumps(self) -> Floats:
        """The jump in that stress from one side of the mesh to the next: (points, times)."""
        return self.edges.jumps(self.displacement, self.rise) @ self.weights

    @cached_property
    def worst(self) -> int:
        """The time of the highest edge stress; the equilibrium, if it is as high to within rounding."""
        peaks = self.edge_stress.max(axis=0)
        return (
            len(peaks) - 1
            if peaks[-1] >= peaks.max() - 2e-4 * abs(peaks.max()) - 1.0
            else int(peaks.argmax())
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


def respond(model: Model, loads: Loads, edges: EdgeStress) -> dict[str | None, list[Response]]:
    """The response of each pane in the model's frame, for each spacer that is tried.

    `edges` are the model's elastic equations, and give the order.
    """
    stress_free = model.pane.stress_free_temperatures(loads.no_sun)
    zones = np.array([zone.temperatures for zone in (*loads.sunlit, *loads.shaded)])
    plateaus = list(zip(zones.min(axis=0).tolist(), zones.max(axis=0).tolist(), strict=True))
    responses: dict[str | None, list[Response]] = {}
    for spacer in model.pane.spacers:
        warming, framed = temperatures(model, loads, spacer, edges.elastic.temperature.order)
        rise = warming.fields.copy()
        rise[:, :, 0] -= stress_free
        moved = edges.elastic.displacement(rise.reshape(len(rise), -1)).reshape(-1, *rise.shape[1:])
        responses[spacer] = [
            Response(
                edges,
                float(datum),
                warming.times,
                warming.weights,
                rise[:, index],
                moved[:, index],
                plateaus[index],
                framed,
            )
            for index, datum in enumerate(stress_free)
        ]
    return responses
