"""A pane in its site's weather: the loads at any moment, and the temperature through any periods.

`YearModel.simulate` gathers the loads, the frame's temperature and the shadows of some periods, and has a
`TimeStepper` integrate them. Each period has a warm-up of four times the slowest time constant, which
leaves e⁻⁴, or 2%, of the error in its first temperature. The time constants of the glass are H⁻¹ C.
"""

import copy
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import shapely
from numpy.typing import DTypeLike

from glassfem.analysis.frame_choice import condensed
from glassfem.analysis.framed import FramedStates
from glassfem.analysis.loads import Loads, PaneParts
from glassfem.analysis.model import Model
from glassfem.analysis.pane import Pane
from glassfem.analysis.year.frame_lag import hourly_frame_lag
from glassfem.analysis.year.frame_steps import FrameHistory, FrameWeather
from glassfem.analysis.year.hourly_loads import FittedLoads, HourlyLoads, exact_loads
from glassfem.analysis.year.periods import Periods
from glassfem.analysis.year.shared_work import SharedWork
from glassfem.analysis.year.site import Outdoors, Site, between_mid_hours, weather_of
from glassfem.analysis.year.time_stepper import TimeStepper
from glassfem.arrays import Bools, Floats, Ints
from glassfem.geometry.bite import bite_region
from glassfem.meshing.grading import Features
from glassfem.sun.lips import Lip, lips_of
from glassfem.sun.weather import HOUR

SHORT_STEP = 300.0
_TIME_CONSTANTS_OF_WARM_UP = 4
# The longest warm-ups (s): of the glass, of a solved frame, and of one that starts from its history.
_GLASS_WARM_UP, _FRAME_WARM_UP, _WARM_UP_FROM_HISTORY = 12 * HOUR, 72 * HOUR, HOUR
_SETTLING_STEP = 1200.0
# A pane counts as sunlit if the sun reaches this share of it.
_SUNLIT_SHARE = 0.1
_HOURS_AT_ONCE = 100

Moment = tuple[int, float]
"""A day, counted from 0, and the seconds since its midnight."""


@dataclass(frozen=True)
class SolvedStep:
    """One time step of several periods: a moment of each, which is not `valid` if its weather is missing.

    `rise` (unknowns, plates, moments) is the temperature above `stress_free` (moments, plates), in kelvin.
    `framed` holds the states in a solved frame, with the shadow of the first moment.
    """

    day: Ints
    seconds: Floats
    valid: Bools
    stress_free: Floats
    rise: Floats
    framed: FramedStates | None

    @property
    def hour(self) -> Ints:
        """The hour of the year in which each moment falls, counted from 0."""
        return self.day * 24 + (self.seconds // HOUR).astype(int)


class YearModel:
    """A pane with its parts and its site. It holds no mesh.

    `mid_hours` is the weather in the middle of every hour, and `hourly_loads` are the loads then.
    `frame_history` is set once every hour has been estimated in a solved frame. The weather and the fit
    of the loads are taken from the `shared` work of earlier cases, where they are the same.
    """

    def __init__(self, pane: Pane, layout: PaneParts, shared: SharedWork | None = None) -> None:
        self.pane, self.layout = pane, layout
        case, shared = pane.case, shared or SharedWork()
        self.site = Site(
            case, pane.outline.polygon, shared.get("weather", (case.site,), lambda: weather_of(case))
        )
        fit_inputs = case.site, case.climate, case.analysis, case.unit, layout.parts
        self._fitted_loads = shared.get("fit", fit_inputs, lambda: FittedLoads(layout, self.site))
        self.mid_hours = self.site.every_day((np.arange(24) + 0.5) * HOUR)
        self.hourly_loads: HourlyLoads = self._fitted_loads(self.mid_hours)
        self.frame_history: FrameHistory | None = None

    def of(self, pane: Pane) -> "YearModel":
        """The same weather on the same pane, narrowed to another frame or spacer."""
        other = copy.copy(self)
        other.pane, other.frame_history = pane, None
        for depends_on_frame in ("_lips", "_hourly_frame_lag", "_frame_time_constant"):
            vars(other).pop(depends_on_frame, None)
        return other

    @property
    def step(self) -> float:
        """The time step, s. A frame that takes heat all round keeps the stress near its equilibrium."""
        outline = self.pane.outline
        all_round = self.pane.case.framed.length > 0.99 * outline.polygon.length and not outline.holes
        return 2 * SHORT_STEP if self.pane.frame.steadies_edge and all_round else SHORT_STEP

    @property
    def has_moving_shadows(self) -> bool:
        """Whether anything on the site casts a shadow."""
        return bool(self.site.scene.obstructions)

    @cached_property
    def warming(self) -> Floats:
        """How far (K) the sun warms each pane's warmest part, without shadows: (hours, panes)."""
        rise = (self.hourly_loads.in_sun - self.hourly_loads.no_sun).max(axis=1)
        return rise * self.mid_hours.moments.valid[:, None]

    def sunniest(self) -> list[Moment]:
        """For each pane that is ever sunlit, the sunlit mid-hour at which the sun warms it most."""
        moments, found = self.mid_hours.moments, []
        for warming in self.warming.T:
            warmest_first = np.argsort(-warming)
            for start in range(0, len(warmest_first), _HOURS_AT_ONCE):
                hours = warmest_first[start : start + _HOURS_AT_ONCE]
                sunlit = self.site.scene.sunlit_fraction(moments.sun[hours]) > _SUNLIT_SHARE
                if len(candidates := hours[sunlit & moments.valid[hours]]):
                    found.append(self._middle_of(candidates[0]))
                    break
        return found

    def coldest(self) -> Moment:
        """The mid-hour with the coldest air."""
        air = np.where(self.mid_hours.moments.valid, self.mid_hours.exposure.outdoor, np.inf)
        return self._middle_of(int(air.argmin()))

    def frame_lag(self, outdoors: Outdoors) -> Floats:
        """How far (K) a simple frame is above the no-sun temperature: (moments, parts, panes)."""
        moments = outdoors.moments
        return between_mid_hours(self.site.weather, self._hourly_frame_lag, moments.day, moments.seconds)

    def loads_at(self, day: int, seconds: float) -> Loads:
        """The loads of one moment, as for a steady solve."""
        outdoors = self.site.at(np.array([day]), np.array([seconds]))
        in_sun, fixed_shadow = self.site.conditions(outdoors, 0), self.layout.fixed_shadow
        return Loads(
            self.layout,
            in_sun=in_sun,
            in_shade=replace(in_sun, direct=0.0),
            shadow=shapely.union_all([fixed_shadow, self.site.shadows(outdoors, lips=self._lips)[0]]),
            frame_shadow=shapely.union_all([fixed_shadow, self.site.shadows(outdoors)[0]]),
            frame_lag=self.frame_lag(outdoors)[0],
        )

    def features(self, *more: shapely.Geometry) -> Features:
        """What a mesh must resolve: the fixed borders, `more`, and every edge if shadows move along them."""
        regions = tuple(area for area in (*self.layout.regions, self.layout.fixed_shadow, *more) if area.area)
        strongest_exchange = np.diagonal(self._typical_conductance, axis1=1, axis2=2).max(axis=0)
        features = self.pane.features(strongest_exchange, regions)
        return self.pane.for_moving_shadows(features) if self.has_moving_shadows else features

    def stepper(self, model: Model, order: int, precision: DTypeLike = float) -> TimeStepper:
        """The time stepper of this pane and frame, on the model's mesh with elements of this order."""
        return TimeStepper(model.of(self.pane), self.layout, order, self._typical_conductance[0], precision)

    def periods(self, day: Ints, start: Floats, steps: Ints, step: float) -> Periods:
        """These periods, with a warm-up that is long enough for the glass and for its frame."""
        longest_for_frame = _FRAME_WARM_UP if self.frame_history is None else _WARM_UP_FROM_HISTORY
        for_frame = min(_TIME_CONSTANTS_OF_WARM_UP * self._frame_time_constant, longest_for_frame)
        for_glass = min(_TIME_CONSTANTS_OF_WARM_UP * self._glass_time_constant, _GLASS_WARM_UP)
        return Periods(day, start, steps, step, warm_up=int(np.ceil(max(for_glass, for_frame) / step)))

    def settled(self, stepper: TimeStepper, periods: Periods) -> Floats | None:
        """The states at the start of the warm-ups, for a mesh other than that of the frame's history.

        The history is less accurate there, so a heavy frame starts from it one time constant before the
        periods, and takes long steps up to their warm-ups. It is None where those are long enough.
        """
        missing = min(self._frame_time_constant, _FRAME_WARM_UP) - periods.warm_up * periods.step
        if self.frame_history is None or missing <= 0:
            return None
        one_step, count = np.ones_like(periods.day), int(np.ceil(missing / _SETTLING_STEP))
        before = Periods(periods.day, periods.warm_up_start, one_step, _SETTLING_STEP, warm_up=count)
        (last,) = self.simulate(stepper, before)
        return last.framed.states if last.framed else None

    def simulate(
        self, stepper: TimeStepper, periods: Periods, exact: bool = False, initial: Floats | None = None
    ) -> Iterator[SolvedStep]:
        """Yield each step of the periods, under the fitted loads or the core's `exact` ones.

        A solved frame starts from the `initial` states (size, periods), or else from any history.
        Steps of an hour give only estimates, so they take rough shadows.
        """
        outdoors, rough = self.site.at(*periods.times()), periods.step >= HOUR
        loads = exact_loads(self.layout, self.site, outdoors) if exact else self._fitted_loads(outdoors)
        frame_temperatures = self.pane.frame_temperatures(loads.no_sun, self.frame_lag(outdoors))
        stress_free = np.tile(
            self.pane.stress_free_temperatures(self.layout.overall(loads.no_sun)), stepper.spacer_count
        )
        frame_weather, history = None, self.frame_history
        if stepper.frame:
            if initial is None and history:
                initial = history.at(periods.day, periods.warm_up_start, stepper.frame.framed)
            frame_weather = FrameWeather(
                self.site.airs(outdoors, self.pane.case.frame.absorptance),
                self.site.shadows(outdoors, rough),
                initial,
            )
        shadows, moments = self.site.shadows(outdoors, rough, self._lips), outdoors.moments
        for now, states in stepper.integrate(periods, loads, frame_temperatures, shadows, frame_weather):
            framed = None
            if stepper.frame and frame_weather:
                airs, shadow = frame_weather.airs.at(now), frame_weather.shadows[now[0]]
                framed = FramedStates(stepper.frame.framed, states, airs, shadow)
            rise = stepper.fields(states) - stress_free[now].T.astype(states.dtype)
            yield SolvedStep(
                moments.day[now], moments.seconds[now], moments.valid[now], stress_free[now], rise, framed
            )

    def _middle_of(self, hour: int) -> Moment:
        return int(self.mid_hours.moments.day[hour]), float(self.mid_hours.moments.seconds[hour])

    @cached_property
    def _typical_conductance(self) -> Floats:
        """H (parts, panes, panes) in W/m²K, at the hour at which the sun warms the unit most."""
        return self.hourly_loads.conductance[self.warming.sum(axis=1).argmax()]

    @cached_property
    def _lips(self) -> tuple[Lip, ...]:
        """The lips of a solved frame, which cast shadows on the glass."""
        outline, bite = self.pane.outline, self.pane.case.frame.bite
        return tuple(
            lip
            for edge in self.pane.frame.edges
            for lip in lips_of(bite_region(outline, edge.lines, bite), outline.polygon, edge.layout.lip(bite))
        )

    @cached_property
    def _hourly_frame_lag(self) -> Floats:
        given = self.pane.case.frame.lag
        time_constant = self.pane.frame.usual_lag if given is None else given
        return hourly_frame_lag(self.site.weather, self.hourly_loads.no_sun, time_constant)

    @property
    def _glass_time_constant(self) -> float:
        """The longest time constant of the glass, s."""
        plates = next(iter(self.pane.plates.values()))
        slowest = max(np.linalg.solve(part, plates.capacity).max() for part in self._typical_conductance)
        if not self.pane.frame.holds_bite:
            # Heat must also diffuse to the edge through the bite b, which takes (4 / π²) b² ρ c / k.
            slowest += 0.4 * self.pane.case.frame.bite**2 * (plates.capacity / plates.conduction).max()
        return float(slowest)

    @cached_property
    def _frame_time_constant(self) -> float:
        """The longest time constant of a solved frame, s."""
        case, spacer = self.pane.case, self.pane.spacers[0]
        return max(
            (condensed(case, edge, spacer).profile.slowest for edge in self.pane.frame.edges), default=0.0
        )
