"""The year's highest edge stress, and the damage ∫ σ¹⁶ dt that the whole year does at each point of the edge.

1. Every hour is estimated, with linear elements and steps of an hour.
2. The hours with the highest estimates are solved in full, with cubic elements and short steps.
3. The solved hours show by what factor an estimate can be too low. Any other hour whose estimate, times that
   factor, would beat the peak is solved too. This repeats until there is none.
4. The damage of the hours that remain is their estimated damage, times the ratio of the solved to the
   estimated damage of the solved hours.
"""

from dataclasses import dataclass

import numpy as np

from glassfem.analysis.accuracy import LEAST_STRESS, ORDER
from glassfem.analysis.model import Model
from glassfem.analysis.progress import Progress
from glassfem.analysis.year.frame_steps import FrameHistory
from glassfem.analysis.year.periods import Periods
from glassfem.analysis.year.time_stepper import TimeStepper
from glassfem.analysis.year.year_model import SolvedStep, YearModel
from glassfem.arrays import Bools, Floats, Ints
from glassfem.checks.duration import damage
from glassfem.errors import InputError, SolverError
from glassfem.fem.influence import Influence
from glassfem.sun.weather import HOUR

# So many hours are chosen in each round. The plates share them, but each has at least the second number.
_HOURS_A_ROUND, _LEAST_HOURS_A_PLATE = 40, 6
# An hour that is not solved may exceed the peak by this share at most.
_TOLERANCE = 0.01
# Only the solved hours above this share of the peak show how low an estimate of the peak can be.
_NEAR_PEAK = 0.8
# Under this share of the peak, all the hours of a year do less damage than 15 seconds at the peak.
_HARMLESS = 0.4
# The limits on the ratio of solved to estimated damage.
_DAMAGE_RATIO_LIMITS = 0.2, 1e3
# Periods are integrated side by side up to about this many numbers in their fields.
_NUMBERS_A_BATCH = 600_000
_HOURS_AT_ONCE = 500
# The most numbers in the influence matrix, which has about this many rows for each side of the boundary.
_MAX_INFLUENCE, _ROWS_A_SIDE = 150_000_000, 5


@dataclass(frozen=True)
class YearStress:
    """The edge stress of a year, in Pa, at the points of `influence.perimeter`.

    `hourly` (hours, plates) is each hour's peak, or NaN where its weather is missing, and `solved` (hours)
    says which are not estimates. `envelope` (points, plates) is the year's highest stress, and `damage` its
    ∫ σ¹⁶ dt in MPa¹⁶ hours. `worst` (plates, 2) holds the day and the seconds of each plate's peak.
    """

    influence: Influence
    hourly: Floats
    solved: Bools
    damage: Floats
    envelope: Floats
    worst: Floats


def influence_of(model: Model) -> Influence:
    """The map from temperature to edge stress on a year's mesh, unless that would be too large."""
    if model.domain.space(ORDER).size * len(model.boundary.cells) * _ROWS_A_SIDE > _MAX_INFLUENCE:
        raise InputError(
            f"With {len(model.boundary.cells):,} sides along its edges, this pane is too intricate "
            "for a year. Use fewer holes, shadows or patches, or check one climate with [climate]."
        )
    return Influence(model.edge_stress(ORDER))


def search_year(year: YearModel, model: Model, influence: Influence, progress: Progress) -> YearStress:
    """The year's stress by the steps above; with `analysis.exhaustive`, from every step under exact loads."""
    search = _Search(year, model, influence, progress)
    if year.pane.case.analysis.exhaustive:
        search.solve(np.ones(len(search.valid), dtype=bool), exact=True)
    else:
        estimates = search.estimate_every_hour()
        search.solve_highest_hours(estimates)
        search.add_estimated_damage(estimates)
        search.add_estimated_stress(estimates)
    if not (np.isfinite(search.damage).all() and np.isfinite(search.envelope).all()):
        raise SolverError(
            "The year's stress is not finite, so there is no verdict. Check for extreme values."
        )
    hourly = np.where(search.valid[:, None], search.hourly, np.nan)
    return YearStress(influence, hourly, search.solved, search.damage, search.envelope, search.worst)


class _Search:
    """The steps of the search, and the arrays of `YearStress` as they fill."""

    def __init__(self, year: YearModel, model: Model, influence: Influence, progress: Progress) -> None:
        self.year, self.model, self.influence, self.progress = year, model, influence, progress
        self.stepper = year.stepper(model, ORDER, np.float32)
        weather, plates = year.site.weather, self.stepper.plate_count
        self.valid = weather.valid.ravel()
        # How often each hour comes in a year. A design day stands for many days.
        self.occurrences = np.repeat(weather.weight, 24)
        self.hourly = np.full((len(self.valid), plates), -np.inf)
        self.solved = np.zeros(len(self.valid), dtype=bool)
        self.damage = np.zeros((len(influence.perimeter.lengths), plates))
        self.envelope = np.full_like(self.damage, -np.inf)
        self.worst = np.zeros((plates, 2))

    def estimate_every_hour(self) -> np.ndarray:
        """The edge stress (hours, plates, points) at every mid-hour. A solved frame's history is kept."""
        stepper = self.year.stepper(self.model, 1, np.float32)
        influence = self.influence.of_lower_order(stepper.space)
        estimates = np.zeros((len(self.valid), *self.damage.T.shape), dtype=np.float32)
        history = FrameHistory(self.year.site.weather, stepper.frame.framed) if stepper.frame else None
        batches = self._whole_year(stepper)
        for done, periods in enumerate(batches):
            self.progress("Estimating every hour", done / len(batches))
            for step in self.year.simulate(stepper, periods):
                estimates[step.hour] = influence(step.rise).swapaxes(1, 2)
                if history and step.framed:
                    history.add(step.day, step.seconds, step.framed.states)
        self.year.frame_history = history
        estimates[~self.valid] = 0.0
        return estimates

    def solve_highest_hours(self, estimates: Floats) -> None:
        """Solve hours in rounds, until no other could beat the peak."""
        estimated = estimates.max(axis=2).astype(float)
        # The stress can peak between two mid-hours, so a solved hour is compared with its neighbours too.
        estimated_nearby = np.maximum(_highest_with_neighbours(estimated), LEAST_STRESS)
        chosen = self._choose_hours(estimated)
        while chosen.any():
            self.solve(chosen)
            peak = np.maximum(self.envelope.max(axis=0), LEAST_STRESS)
            near_peak = self.solved[:, None] & (self.hourly > _NEAR_PEAK * peak)
            underestimate = np.where(near_peak, self.hourly / estimated_nearby, 1.0).max(axis=0)
            share_of_peak = estimated * underestimate / peak
            could_beat_peak = ~self.solved[:, None] & (share_of_peak > 1 + _TOLERANCE)
            chosen = self._choose_hours(np.where(could_beat_peak, share_of_peak, 0.0))

    def solve(self, hours: Bools, exact: bool = False) -> None:
        """Solve these hours in full, under the fitted or the `exact` loads."""
        batches = self._runs_of(hours, self.year.step, self.stepper)
        for done, periods in enumerate(batches):
            for number, step in enumerate(self.year.simulate(self.stepper, periods, exact)):
                self.progress(
                    "Solving the hours that matter", (done + number / periods.steps.max()) / len(batches)
                )
                self._add_step(step)
        self.solved |= hours

    def add_estimated_damage(self, estimates: Floats) -> None:
        """Add the damage of the hours that were not solved."""
        peaks = estimates.max(axis=2)
        harmful = np.flatnonzero((peaks >= _HARMLESS * peaks.max(axis=0)).any(axis=1))
        of_solved, of_others = np.zeros_like(self.damage), np.zeros_like(self.damage)
        for start in range(0, len(harmful), _HOURS_AT_ONCE):
            hours = harmful[start : start + _HOURS_AT_ONCE]
            of_each_hour = damage(estimates[hours], HOUR)
            of_solved += np.tensordot(self.occurrences[hours] * self.solved[hours], of_each_hour, 1).T
            of_others += np.tensordot(self.occurrences[hours] * ~self.solved[hours], of_each_hour, 1).T
        lengths = self.influence.perimeter.lengths
        # The tiny term makes the ratio 1 where there is no damage at all.
        ratio = (lengths @ self.damage + 1e-300) / (lengths @ of_solved + 1e-300)
        self.damage += np.clip(ratio, *_DAMAGE_RATIO_LIMITS) * of_others

    def add_estimated_stress(self, estimates: Floats) -> None:
        """Fill in the stress of the hours that were not solved. None is shown above the solved peak."""
        peak, others = self.envelope.max(axis=0), ~self.solved & self.valid
        self.hourly[others] = np.minimum(estimates.max(axis=2)[others], peak)
        highest = estimates.max(axis=0, where=others[:, None, None], initial=-np.inf)
        self.envelope = np.maximum(self.envelope, np.minimum(highest.T, peak))

    def _add_step(self, step: SolvedStep) -> None:
        stress = self.influence(step.rise)  # (moments, points, plates)
        stress[~step.valid] = -np.inf
        peaks, hour = stress.max(axis=1), step.hour
        highest_moment = peaks.argmax(axis=0)
        is_new_peak = peaks.max(axis=0) > self.envelope.max(axis=0)
        self.worst[is_new_peak] = np.column_stack([step.day, step.seconds])[highest_moment[is_new_peak]]
        self.hourly[hour] = np.maximum(self.hourly[hour], peaks)
        self.envelope = np.maximum(self.envelope, stress.max(axis=0))
        self.damage += np.tensordot(self.occurrences[hour], damage(stress, self.year.step), 1)

    def _choose_hours(self, scores: Floats) -> Bools:
        """The unsolved hours with each plate's highest `scores` (hours, plates) above 0, and those beside."""
        chosen = np.zeros(len(scores), dtype=bool)
        count = max(_HOURS_A_ROUND // self.stepper.plate_count, _LEAST_HOURS_A_PLATE)
        for of_plate in np.where(self.valid[:, None], scores, 0.0).T:
            highest = np.argsort(-of_plate)[:count]
            chosen[highest[of_plate[highest] > 0]] = True
        if not (chosen.any() or self.solved.any()):
            # A year without any tension still needs a worst moment.
            chosen[np.flatnonzero(self.valid)[0]] = True
        return _highest_with_neighbours(chosen) & ~self.solved

    def _runs_of(self, hours: Bools, step: float, stepper: TimeStepper) -> list[Periods]:
        """One period for each run of the chosen hours within a day."""
        changes = np.diff(hours.reshape(-1, 24).astype(int), axis=1, prepend=0, append=0)
        (day, first_hour), (_, end_hour) = np.nonzero(changes > 0), np.nonzero(changes < 0)
        # The offset makes the steps meet each mid-hour, where the weather has its peaks.
        start = first_hour * HOUR + (HOUR / 2) % step
        return self._batches(day, start, (end_hour - first_hour) * round(HOUR / step), step, stepper)

    def _whole_year(self, stepper: TimeStepper) -> list[Periods]:
        """Every mid-hour, a day to a period; or several days, where a slow frame needs a long warm-up."""
        weather = self.year.site.weather
        daily = self._runs_of(np.ones(len(self.valid), dtype=bool), HOUR, stepper)
        # A day for every four hours of warm-up keeps the warm-up to about a sixth of its period.
        days_each = daily[0].warm_up // 4
        if not (weather.consecutive and stepper.frame and days_each > 1):
            return daily
        day = np.arange(0, weather.days, days_each)
        steps = 24 * np.minimum(days_each, weather.days - day)
        return self._batches(day, np.full(len(day), HOUR / 2), steps, HOUR, stepper)

    def _batches(
        self, day: Ints, start: Floats, steps: Ints, step: float, stepper: TimeStepper
    ) -> list[Periods]:
        """These periods in batches that bound the memory, of the fields and of the moments' loads."""
        by_fields = _NUMBERS_A_BATCH // (stepper.space.size * stepper.plate_count)
        by_moments = round(366 * step / HOUR)  # whole days then have as many moments as a year has hours
        size = max(1, min(by_fields, by_moments))
        batches = [slice(first, first + size) for first in range(0, len(day), size)]
        return [self.year.periods(day[batch], start[batch], steps[batch], step) for batch in batches]


def _highest_with_neighbours(hourly: np.ndarray) -> np.ndarray:
    """The highest of each hour's value and those of the hours before and after it."""
    return np.maximum(hourly, np.maximum(np.roll(hourly, 1, axis=0), np.roll(hourly, -1, axis=0)))
