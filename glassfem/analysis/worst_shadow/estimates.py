"""Quick estimates of the utilisation under many shadows, all on one mesh.

The mesh is fine along the edges and follows no shadow. The temperature is quadratic, and comes from the
year's time stepper with one period for each shadow: at equilibrium and, unless the case is steady, at a few
steps after the sun comes on. The edge stress is the influence matrix of `fem.influence` times the
temperature. The utilisation is the highest over those moments, the plates and the case's methods.
"""

from dataclasses import replace

import numpy as np

from glassfem.analysis.loads import Loads, Switches
from glassfem.analysis.model import Model
from glassfem.analysis.results.pane import PaneResult
from glassfem.analysis.temperatures import frame_airs
from glassfem.analysis.year.frame_steps import FrameWeather
from glassfem.analysis.year.hourly_loads import HourlyLoads
from glassfem.analysis.year.periods import Periods
from glassfem.analysis.year.time_stepper import TimeStepper
from glassfem.arrays import Bools, Floats
from glassfem.checks.breakage import limiting_peaks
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
        self._stepper = TimeStepper(model, loads.layout, ORDER, self._conductance[0], np.float32)
        capacity = self._stepper.plates.capacity[: len(solved)]
        self._step = float(np.linalg.solve(self._conductance[0], capacity).max())
        dark = loads.zones(Switches(sun=False, heating=True))[: len(loads.sunlit)]
        self._dark, self._shade, self._sun = (
            np.array([zone.temperatures for zone in zones])
            for zones in (dark, loads.layout.zones(loads.in_shade), loads.sunlit)
        )
        self._edge_nodes = self._stepper.space.on_facets(model.boundary.facets)

    def __call__(self, shadows: np.ndarray) -> Floats:
        """The highest utilisation of any pane under each of the shadows."""
        fields = self._rises(shadows, sunny=np.array([True]))
        if self._pane.case.analysis.kind != "steady":
            fields += self._rises(shadows, sunny=np.arange(_STEPS + 1) > 0)
        stress = np.max([self._influence(each) for each in fields], axis=0)
        highest = np.zeros(len(shadows))
        for plate in range(self._stepper.plate_count):
            pane, own_fields = self._solved[plate % len(self._solved)], [each[:, plate] for each in fields]
            for method in self._pane.case.check.methods:
                highest = np.maximum(highest, self._utilisation(method, pane, stress[..., plate], own_fields))
        return highest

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

    def _rises(self, shadows: np.ndarray, sunny: Bools) -> list[Floats]:
        """The rise (unknowns, plates, shadows) in kelvin at each step that is `sunny`.

        The first step is an equilibrium. If it is dark, it is the warm-up.
        """
        count, loads, pane = len(shadows), self._loads, self._pane
        lit, shadow_at_moment = np.tile(sunny, count), np.repeat(shadows, len(sunny))

        def always(values: Floats) -> Floats:
            return np.broadcast_to(values, (len(lit), *values.shape))

        changing_loads = HourlyLoads(
            no_sun=always(loads.no_sun),
            in_shade=np.where(lit[:, None, None], self._shade, self._dark),
            in_sun=np.where(lit[:, None, None], self._sun, self._dark),
            conductance=always(self._conductance),
        )
        airs = frame_airs(loads, pane.case.frame.absorptance).at(np.zeros(len(lit), int))
        airs = replace(airs, in_sun=airs.in_sun * lit, in_shade=airs.in_shade * lit)
        periods = Periods(
            day=np.zeros(count, int),
            start=np.zeros(count),
            steps=np.full(count, sunny.sum()),
            step=self._step,
            warm_up=0 if sunny[0] else 1,
        )
        frame_temperatures = always(pane.frame_temperatures(loads.no_sun, loads.frame_lag))
        stress_free = np.tile(
            pane.stress_free_temperatures(loads.layout.overall(loads.no_sun)), self._stepper.spacer_count
        )
        frame_weather = FrameWeather(airs, shadow_at_moment)
        steps = self._stepper.integrate(
            periods, changing_loads, frame_temperatures, shadow_at_moment, frame_weather
        )
        return [self._stepper.fields(states) - stress_free[:, None] for _, states in steps]
