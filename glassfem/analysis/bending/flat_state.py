"""What bending takes from the flat solve: each pane's stress and temperature at one moment."""

from dataclasses import dataclass

import numpy as np

from glassfem.analysis.loads import Loads, Switches
from glassfem.arrays import Floats
from glassfem.fem.edges import Perimeter
from glassfem.fem.space import Space


@dataclass(frozen=True, eq=False)
class FlatPane:
    """Pane `index` while it is flat, under `loads` with the sun on or off.

    `stress` (3, nodes) is σxx, σyy and σxy at the nodes of `space`, and `edge_stress` is along `perimeter`,
    both in Pa. `mean_temperature` is over the whole area, in kelvin.
    """

    index: int
    space: Space
    stress: Floats
    perimeter: Perimeter
    edge_stress: Floats
    mean_temperature: float
    loads: Loads
    sunny: bool

    def across(self, points: Floats) -> Floats:
        """How much warmer (K) the indoor face is than the outdoor face, at each point."""
        zones = self.loads.zones(Switches(sun=self.sunny, heating=True))
        differences = np.array([zone.across[self.index] for zone in zones])
        return differences[self.loads.zones_at(points)] if differences.any() else np.zeros(len(points))


@dataclass(frozen=True, eq=False)
class FlatState:
    """All the panes at one moment, which `name` describes: "the hottest cavity"."""

    name: str
    panes: tuple[FlatPane, ...]
