"""A pane's course through the year: its loads, frame temperature and edge stress over any windows."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import shapely

from glassfem.analysis.loads import Layout, Loads
from glassfem.analysis.model import Pane
from glassfem.analysis.year.drive import Drive, FittedDrive, exact_drive
from glassfem.analysis.year.march import Marcher, Windows
from glassfem.analysis.year.site import Outdoors, Site
from glassfem.arrays import Bools, Floats, Ints
from glassfem.geometry.grading import Features
from glassfem.sun.weather import HOUR

# The frame's time constant, s. 200 mm of concrete (460 kJ/m²K) behind two films (20 W/m²K) takes about six
# hours; a glazed aluminium or timber profile takes under one.
DEFAULT_LAGS = {"heat-sink": 6 * HOUR, "conventional": HOUR, "insulated": 0.0, "none": 0.0}
SHORT_STEP = 300.0
# A frame that conducts this much (W/m²K) holds its edge cool.
_COOLING = 60.0
# Where shadows move, sides along the edges are at most this many decay lengths, or this share of them all.
_ALONG_EDGES = 4.5
_LEAST_SHARE = 1 / 250


@dataclass(frozen=True)
class Step:
    """Moments that are solved: `rise` (unknowns, channels, moments) is above `stress_free`."""

    day: Ints
    seconds: Floats
    valid: Bools
    stress_free: Floats
    rise: Floats


class Course:
    """A pane on its site."""

    def __init__(self, pane: Pane, layout: Layout) -> None:
        self.pane, self.layout = pane, layout
        self.site = Site(pane.case, pane.outline.polygon)
        self.fitted = FittedDrive(layout, self.site)
        days = self.site.weather.days
        self.hours = self.site.at(np.repeat(np.arange(days), 24), np.tile((np.arange(24) + 0.5) * HOUR, days))
        self.hourly: Drive = self.fitted(self.hours)

    @property
    def step(self) -> float:
        """The time step, s. A frame that takes heat all round keeps the stress near its equilibrium."""
        frame, outline = self.pane.case.frame, self.pane.outline
        cooling = frame.type == "heat-sink" or (frame.bite > 0 and self.pane.bite_conductance >= _COOLING)
        all_round = self.pane.case.framed.length > 0.99 * outline.polygon.length and not outline.holes
        return 2 * SHORT_STEP if cooling and all_round else SHORT_STEP

    @cached_property
    def _hourly_lag(self) -> Floats:
        """Frame less no-sun temperature (days, 24, panes): a first-order lag, round the year or the day."""
        weather, frame = self.site.weather, self.pane.case.frame
        constant = DEFAULT_LAGS[frame.type] if frame.lag is None else frame.lag
        cycles = self.hourly.no_sun.reshape(
            1 if weather.consecutive else weather.days, -1, len(self.pane.case.glass)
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
        """How far the frame is above the no-sun temperature: (moments, panes)."""
        earlier, share = np.divmod(outdoors.moments.seconds / HOUR - 0.5, 1)
        ends = [
            self.site.weather.locate(outdoors.moments.day, hour * HOUR) for hour in (earlier, earlier + 1)
        ]
        before, after = (self._hourly_lag[day, np.rint(clock / HOUR).astype(int)] for day, clock in ends)
        return before + share[:, None] * (after - before)

    def loads_at(self, day: int, seconds: float) -> Loads:
        """The loads of one moment, held still."""
        outdoors = self.site.at(np.array([day]), np.array([seconds]))
        state = self.site.conditions(outdoors, 0)
        shadow = shapely.union_all([self.layout.fixed_shadow, self.site.shadows(outdoors)[0]])
        return Loads(self.layout, state, replace(state, direct=0.0), shadow, self.frame_lag(outdoors)[0])

    @cached_property
    def warming(self) -> Floats:
        """How far the sun warms each pane's warmest part at each hour, shadows aside: (hours, panes)."""
        rise = self.hourly.in_sun.max(axis=1) - self.hourly.no_sun
        return rise * self.hours.moments.valid[:, None]

    @cached_property
    def _typical(self) -> Floats:
        return self.hourly.conductance[self.warming.sum(axis=1).argmax()]

    def windows(self, day: Ints, start: Floats, steps: Ints, step: float) -> Windows:
        """Windows with a lead of four of the unit's slowest time constant, to forget their first field."""
        plates = next(iter(self.pane.plates.values()))
        slowest = max(np.linalg.solve(part, plates.capacity).max() for part in self._typical)
        if self.pane.case.frame.type != "heat-sink":
            slowest += 0.4 * self.pane.case.frame.bite**2 * (plates.capacity / plates.conduction).max()
        return Windows(day, start, steps, step, int(np.ceil(min(4 * slowest, 12 * HOUR) / step)))

    def features(self, *more: shapely.Geometry) -> Features:
        """What a mesh must resolve: the fixed borders, `more`, and every edge if shadows move along them."""
        regions = tuple(area for area in (*self.layout.regions, self.layout.fixed_shadow, *more) if area.area)
        features = self.pane.features(np.diagonal(self._typical, axis1=1, axis2=2).max(axis=0), regions)
        if not self.site.scene.obstructions:
            return features
        rings = shapely.get_rings(self.pane.outline.polygon)
        size = max(_ALONG_EDGES * features.decay, _LEAST_SHARE * shapely.length(rings).sum())
        stations = [
            shapely.line_interpolate_point(ring, np.arange(0, ring.length, size / 2)) for ring in rings
        ]
        points = shapely.get_coordinates(np.concatenate(stations))
        return replace(features, spots=np.vstack([features.spots, np.insert(points, 2, size, axis=1)]))

    def steps(self, marcher: Marcher, windows: Windows, exact: bool = False) -> Iterator[Step]:
        """March through the windows, on the fitted loads or the core's `exact` ones.

        Steps of an hour give only estimates, and take rough shadows.
        """
        outdoors = self.site.at(*windows.times())
        drive = exact_drive(self.layout, self.site, outdoors) if exact else self.fitted(outdoors)
        frame = self.pane.frame_temperatures(drive.no_sun, self.frame_lag(outdoors))
        datum = np.tile(self.pane.stress_free_temperatures(drive.no_sun), marcher.repeats)
        moments = outdoors.moments
        for now, fields in marcher.march(
            windows, drive, frame, self.site.shadows(outdoors, rough=windows.step >= HOUR)
        ):
            rise = fields - datum[now].T
            yield Step(moments.day[now], moments.seconds[now], moments.valid[now], datum[now], rise)
