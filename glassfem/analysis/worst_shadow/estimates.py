"""Quick estimates of the utilisation under many shadows, on one mesh and with one factorisation.

The mesh is fine along the edges and follows no shadow. The temperature is quadratic, and is taken at
equilibrium and at a few steps after the sun comes on. The edge stress comes straight from it, as in a year.
"""

import numpy as np

from glassfem.analysis.loads import Loads, Switches
from glassfem.analysis.model import Model
from glassfem.analysis.results.pane import PaneResult
from glassfem.analysis.temperatures import frame_airs
from glassfem.analysis.year.frame_steps import FrameWeather
from glassfem.analysis.year.hourly_loads import HourlyLoads
from glassfem.analysis.year.time_stepper import TimeStepper, Windows
from glassfem.arrays import Floats
from glassfem.checks.breakage import limiting_peaks
from glassfem.fem.framing.equations import Airs
from glassfem.fem.influence import Influence

ORDER = 2
# The steps after the sun comes on, each as long as the unit's time constant.
_STEPS = 4


class ShadowEstimates:
    """The model's pane, in its one frame, under these `loads` and any further shadow.

    `solved` are the panes under some shadow, and give the strength of each.
    """

    def __init__(
        self, model: Model, influence: Influence, loads: Loads, solved: tuple[PaneResult, ...]
    ) -> None:
        self._pane, self._influence, self._loads, self._solved = model.pane, influence, loads, solved
        self._conductance = np.array([zone.conductance for zone in loads.sunlit])
        self._marcher = TimeStepper(model, loads.layout, ORDER, -np.diag(self._conductance[0], 1))
        capacity = self._marcher.plates.capacity[: len(solved)]
        self._step = float(np.linalg.solve(self._conductance[0], capacity).max())
        dark = loads.zones(Switches(sun=False, heating=True))[: len(loads.sunlit)]
        self._dark, self._shade, self._sun = (
            np.array([zone.temperatures for zone in zones])
            for zones in (dark, loads.layout.zones(loads.in_shade), loads.sunlit)
        )
        self._edge_nodes = self._marcher.space.on_facets(model.boundary.facets)

    def __call__(self, shadows: np.ndarray) -> Floats:
        """The highest utilisation of any pane under each of the shadows."""
        fields = self._fields(shadows, np.array([True]))
        if self._pane.case.analysis.kind != "steady":
            fields += self._fields(shadows, np.arange(_STEPS + 1) > 0)
        stress = np.max([self._influence(each) for each in fields], axis=0)
        found = np.zeros(len(shadows))
        for channel, method in np.ndindex(stress.shape[2], len(self._pane.case.check.methods)):
            own = [each[:, channel] for each in fields]
            pane = self._solved[channel % len(self._solved)]
            found = np.maximum(
                found,
                self._utilisation(self._pane.case.check.methods[method], pane, stress[..., channel], own),
            )
        return found

    def _utilisation(self, method: str, pane: PaneResult, stress: Floats, fields: list[Floats]) -> Floats:
        """Of one pane, from its `stress` (shadows, points) and its `fields` (unknowns, shadows)."""
        peaks = stress.max(axis=1).clip(1.0)
        if method == "breakage":
            lengths = self._influence.perimeter.lengths * pane.strength.plies
            patterns = np.where(stress.max(axis=1, keepdims=True) > 1.0, stress / peaks[:, None], 1.0)
            return peaks / limiting_peaks(patterns, lengths, pane.strength, pane.checks.breakage.accepted)
        if method == "temperature-difference":
            peaks = np.max([each.max(axis=0) - each[self._edge_nodes].min(axis=0) for each in fields], axis=0)
        return peaks / pane.checks.by(method).resistance

    def _fields(self, shadows: np.ndarray, sunny: np.ndarray) -> list[Floats]:
        """The rise (unknowns, channels, shadows) at each sunny step, from the first step's equilibrium."""
        count, loads, pane = len(shadows), self._loads, self._pane
        lit, each_moment = np.tile(sunny, count), np.repeat(shadows, len(sunny))

        def always(values: Floats) -> Floats:
            return np.broadcast_to(values, (len(lit), *values.shape))

        in_shade, in_sun = (
            np.where(lit[:, None, None], each, self._dark) for each in (self._shade, self._sun)
        )
        drive = HourlyLoads(always(loads.no_sun), in_shade, in_sun, always(self._conductance))
        airs = {
            name: always(value[0])
            for name, value in vars(frame_airs(loads, pane.case.frame.absorptance)).items()
        }
        airs |= {name: airs[name] * lit for name in ("in_sun", "in_shade")}
        lead = int(not sunny[0])
        windows = Windows(
            np.zeros(count, int), np.zeros(count), np.full(count, len(sunny) - lead), self._step, lead
        )
        frame = always(pane.frame_temperatures(loads.no_sun, loads.frame_lag))
        datum = np.tile(
            pane.stress_free_temperatures(loads.layout.overall(loads.no_sun)), self._marcher.repeats
        )
        steps = self._marcher.march(
            windows, drive, frame, each_moment, FrameWeather(Airs(**airs), each_moment)
        )
        return [self._marcher.fields(states) - datum[:, None] for _, states in steps]
