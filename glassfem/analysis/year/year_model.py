"""A pane's course through the year: its loads, frame temperature and edge stress over any windows."""

import copy
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import shapely

from glassfem.analysis.frame_choice import condensed
from glassfem.analysis.framed import FramedStates
from glassfem.analysis.loads import Loads, PaneParts
from glassfem.analysis.model import Model
from glassfem.analysis.pane import Pane
from glassfem.analysis.year.frame_steps import FrameRecord, FrameWeather
from glassfem.analysis.year.hourly_loads import FittedLoads, HourlyLoads, exact_drive
from glassfem.analysis.year.site import Outdoors, Site
from glassfem.analysis.year.time_stepper import TimeStepper, Windows
from glassfem.arrays import Bools, Floats, Ints
from glassfem.geometry.bite import bite_region
from glassfem.meshing.grading import Features
from glassfem.sun.lips import Lip, lips_of
from glassfem.sun.weather import HOUR

SHORT_STEP = 300.0
# The longest leads of a window (s): for the glass, for a solved frame, and for one that starts from a record.
_LONGEST_LEAD, _LONGEST_FRAME_LEAD, _RECORDED_LEAD = 12 * HOUR, 72 * HOUR, HOUR


@dataclass(frozen=True)
class Step:
    """Moments that are solved: `rise` (unknowns, channels, moments) is above `stress_free`.

    `framed` holds their states in a solved frame, with the first moment's shadow.
    """

    day: Ints
    seconds: Floats
    valid: Bools
    stress_free: Floats
    rise: Floats
    framed: FramedStates | None


class YearModel:
    """A pane on its site."""

    def __init__(self, pane: Pane, layout: PaneParts) -> None:
        self.pane, self.layout = pane, layout
        self.site = Site(pane.case, pane.outline.polygon)
        self.fitted = FittedLoads(layout, self.site)
        days = self.site.weather.days
        self.hours = self.site.at(np.repeat(np.arange(days), 24), np.tile((np.arange(24) + 0.5) * HOUR, days))
        self.hourly: HourlyLoads = self.fitted(self.hours)
        self.record: FrameRecord | None = None

    def of(self, pane: Pane) -> "YearModel":
        """The same weather on the same pane, narrowed to another frame or spacer."""
        other = copy.copy(self)
        other.pane, other.record = pane, None
        for name in ("lips", "_hourly_lag", "_frame_time"):
            vars(other).pop(name, None)
        return other

    @property
    def step(self) -> float:
        """The time step, s. A frame that takes heat all round keeps the stress near its equilibrium."""
        outline = self.pane.outline
        all_round = self.pane.case.framed.length > 0.99 * outline.polygon.length and not outline.holes
        return 2 * SHORT_STEP if self.pane.frame.steadies_edge and all_round else SHORT_STEP

    @cached_property
    def lips(self) -> tuple[Lip, ...]:
        """The lips of a solved frame, which cast shadows on the glass."""
        outline, bite = self.pane.outline, self.pane.case.frame.bite
        return tuple(
            lip
            for edge in self.pane.frame.edges
            for lip in lips_of(bite_region(outline, edge.lines, bite), outline.polygon, edge.layout.lip(bite))
        )

    @cached_property
    def _frame_time(self) -> float:
        """The longest time constant of a solved frame, s."""
        case, spacer = self.pane.case, self.pane.spacers[0]
        return max(
            (condensed(case, edge, spacer).profile.slowest for edge in self.pane.frame.edges), default=0.0
        )

    def marcher(self, model: Model, order: int) -> TimeStepper:
        """The plates of this pane and frame, on a model's mesh."""
        return TimeStepper(model.of(self.pane), self.layout, order, -np.diag(self._typical[0], 1))

    @cached_property
    def _hourly_lag(self) -> Floats:
        """Frame less no-sun temperature (days, 24, parts × panes): a lag round the year or the day."""
        weather, frame = self.site.weather, self.pane.case.frame
        constant = self.pane.frame.usual_lag if frame.lag is None else frame.lag
        cycles = self.hourly.no_sun.reshape(
            1 if weather.consecutive else weather.days, -1, self.hourly.no_sun[0].size
        )
        if constant == 0:
            return np.zeros((weather.days, 24, cycles.shape[2]))
        # Exact for a temperature that is linear between hours: d' = kept d - (1 - kept) τ × its slope.
        kept = np.exp(-HOUR / constant)
        forcing = -(1 - kept) * constant / HOUR * (cycles - np.roll(cycles, 1, axis=1))
        delay = np.exp(-2j * np.pi * np.fft.rfftfreq(cycles.shape[1]))[:, None]
        lag = np.fft.irfft(np.fft.rfft(forcing, axis=1) / (1 - kept * delay), cycles.shape[1], axis=1)
        return lag.reshape(weather.days, 24, -1)

    def frame_lag(self, outdoors: Outdoors) -> Floats:
        """How far the frame is above the no-sun temperature: (moments, parts, panes)."""
        earlier, share = np.divmod(outdoors.moments.seconds / HOUR - 0.5, 1)
        ends = [
            self.site.weather.locate(outdoors.moments.day, hour * HOUR) for hour in (earlier, earlier + 1)
        ]
        before, after = (self._hourly_lag[day, np.rint(clock / HOUR).astype(int)] for day, clock in ends)
        return (before + share[:, None] * (after - before)).reshape(-1, *self.hourly.no_sun.shape[1:])

    def loads_at(self, day: int, seconds: float) -> Loads:
        """The loads of one moment, held still."""
        outdoors = self.site.at(np.array([day]), np.array([seconds]))
        state = self.site.conditions(outdoors, 0)
        shadows = [
            shapely.union_all([self.layout.fixed_shadow, self.site.shadows(outdoors, lips=lips)[0]])
            for lips in (self.lips, ())
        ]
        return Loads(
            self.layout,
            state,
            replace(state, direct=0.0),
            shadows[0],
            shadows[1],
            self.frame_lag(outdoors)[0],
        )

    @cached_property
    def warming(self) -> Floats:
        """How far the sun warms each pane's warmest part at each hour, shadows aside: (hours, panes)."""
        rise = (self.hourly.in_sun - self.hourly.no_sun).max(axis=1)
        return rise * self.hours.moments.valid[:, None]

    def sunniest(self) -> list[tuple[int, float]]:
        """The day and time at which the sun warms each pane most, of those when a tenth of it is lit."""
        moments, found = self.hours.moments, []
        for warming in self.warming.T:
            hours = np.argsort(-warming)
            for start in range(0, len(hours), 100):
                batch = hours[start : start + 100]
                lit = batch[
                    (self.site.scene.sunlit_fraction(moments.sun[batch]) > 0.1) & moments.valid[batch]
                ]
                if len(lit):
                    found.append((int(moments.day[lit[0]]), float(moments.seconds[lit[0]])))
                    break
        return found

    def coldest(self) -> tuple[int, float]:
        """The day and time of the coldest air."""
        moments = self.hours.moments
        hour = np.where(moments.valid, self.hours.exposure.outdoor, np.inf).argmin()
        return int(moments.day[hour]), float(moments.seconds[hour])

    @cached_property
    def _typical(self) -> Floats:
        return self.hourly.conductance[self.warming.sum(axis=1).argmax()]

    def windows(self, day: Ints, start: Floats, steps: Ints, step: float) -> Windows:
        """Windows with a lead that is long enough for them to forget their first field.

        That is four times the slowest time constant, of the unit or of its frame.
        """
        plates = next(iter(self.pane.plates.values()))
        slowest = max(np.linalg.solve(part, plates.capacity).max() for part in self._typical)
        if not self.pane.frame.holds_bite:
            slowest += 0.4 * self.pane.case.frame.bite**2 * (plates.capacity / plates.conduction).max()
        for_frame = min(4 * self._frame_time, _LONGEST_FRAME_LEAD if self.record is None else _RECORDED_LEAD)
        lead = max(min(4 * slowest, _LONGEST_LEAD), for_frame)
        return Windows(day, start, steps, step, int(np.ceil(lead / step)))

    def features(self, *more: shapely.Geometry) -> Features:
        """What a mesh must resolve: the fixed borders, `more`, and every edge if shadows move along them."""
        regions = tuple(area for area in (*self.layout.regions, self.layout.fixed_shadow, *more) if area.area)
        features = self.pane.features(np.diagonal(self._typical, axis1=1, axis2=2).max(axis=0), regions)
        return self.pane.for_moving_shadows(features) if self.site.scene.obstructions else features

    def steps(self, marcher: TimeStepper, windows: Windows, exact: bool = False) -> Iterator[Step]:
        """March through the windows, on the fitted loads or the core's `exact` ones.

        Steps of an hour give only estimates, and take rough shadows.
        """
        outdoors = self.site.at(*windows.times())
        drive = exact_drive(self.layout, self.site, outdoors) if exact else self.fitted(outdoors)
        frame = self.pane.frame_temperatures(drive.no_sun, self.frame_lag(outdoors))
        datum = np.tile(
            self.pane.stress_free_temperatures(self.layout.overall(drive.no_sun)), marcher.repeats
        )
        moments, rough, outside = outdoors.moments, windows.step >= HOUR, None
        if marcher.frame:
            first = windows.start - windows.lead * windows.step
            outside = FrameWeather(
                self.site.airs(outdoors, self.pane.case.frame.absorptance),
                self.site.shadows(outdoors, rough),
                self.record.at(windows.day, first, marcher.frame.framed) if self.record else None,
            )
        shadows = self.site.shadows(outdoors, rough, self.lips)
        for now, states in marcher.march(windows, drive, frame, shadows, outside):
            framed = None
            if marcher.frame and outside:
                framed = FramedStates(
                    marcher.frame.framed, states, outside.airs.at(now), outside.shadows[now[0]]
                )
            rise = marcher.fields(states) - datum[now].T
            yield Step(moments.day[now], moments.seconds[now], moments.valid[now], datum[now], rise, framed)
