"""Finding the year's worst moments, and the damage that the whole year does at each point of the edge.

Every hour is first estimated: linear elements, steps of an hour. The hours that matter are then solved
with cubic elements and short steps, until no other hour, raised by as much as any estimate proved low, could
beat the peak. The estimated damage of the other hours is scaled by how it compared on the solved ones.
"""

from dataclasses import dataclass

import numpy as np

from glassfem.analysis.accuracy import LEAST_STRESS, ORDER
from glassfem.analysis.model import Model
from glassfem.analysis.progress import Progress
from glassfem.analysis.year.frame_steps import FrameRecord
from glassfem.analysis.year.time_stepper import TimeStepper, Windows
from glassfem.analysis.year.year_model import YearModel
from glassfem.arrays import Bools, Floats
from glassfem.checks.duration import damage
from glassfem.errors import InputError, SolverError
from glassfem.fem.influence import Influence
from glassfem.sun.weather import HOUR

# Hours solved at first, shared among the channels, and in each further round.
_FIRST_HOURS = 40
_MORE_HOURS = 40
# An unsolved hour may exceed the peak by this share at most.
_SLACK = 0.01
# Windows are marched side by side up to about this many numbers in their fields.
_BATCH = 600_000
_MAX_INFLUENCE = 150_000_000


@dataclass(frozen=True)
class YearStress:
    """The year on its mesh. The last axis of each array is the channel.

    `hourly` (hours, channels) is each hour's peak stress, NaN where the hour is left out, and `solved` says
    which hours are not estimates. `damage` and `envelope` are at the influence's points. `worst` holds the
    day and the seconds of each channel's peak.
    """

    influence: Influence
    hourly: Floats
    solved: Bools
    damage: Floats
    envelope: Floats
    worst: Floats


def influence_of(model: Model) -> Influence:
    """The map from temperature to edge stress on a year's mesh, unless that would be too large."""
    if model.domain.space(ORDER).size * len(model.boundary.cells) * 5 > _MAX_INFLUENCE:
        raise InputError(
            f"With {len(model.boundary.cells):,} sides along its edges, this pane is too intricate "
            "for a year. Use fewer holes, shadows or patches, or check one climate with [climate]."
        )
    return Influence(model.edge_stress(ORDER))


class _Search:
    def __init__(self, course: YearModel, model: Model, influence: Influence, progress: Progress) -> None:
        self.course, self.model, self.influence, self.progress = course, model, influence, progress
        self.marcher = course.marcher(model, ORDER)
        weather, channels = course.site.weather, len(self.marcher.plates.capacity)
        self.valid, self.weight = weather.valid.ravel(), np.repeat(weather.weight, 24)
        self.hourly = np.full((len(self.valid), channels), -np.inf)
        self.solved = np.zeros(len(self.valid), dtype=bool)
        self.damage = np.zeros((len(self.influence.perimeter.lengths), channels))
        self.envelope = np.full_like(self.damage, -np.inf)
        self.worst = np.zeros((channels, 2))

    def _batches(self, hours: Bools, step: float, marcher: TimeStepper) -> list[Windows]:
        """The runs of chosen hours within each day, in batches that bound the memory."""
        changes = np.diff(hours.reshape(-1, 24).astype(int), axis=1, prepend=0, append=0)
        (day, first), (_, end) = np.nonzero(changes > 0), np.nonzero(changes < 0)
        size = max(1, min(_BATCH // (marcher.space.size * self.damage.shape[1]), round(step / 10)))
        cuts = [slice(start, start + size) for start in range(0, len(day), size)]
        # Steps meet each mid-hour, where the weather has its peaks.
        begin, steps = first * HOUR + HOUR / 2 % step, (end - first) * round(HOUR / step)
        return [self.course.windows(day[cut], begin[cut], steps[cut], step) for cut in cuts]

    def _whole_year(self, marcher: TimeStepper) -> list[Windows]:
        """Every hour in steps of an hour. Where a slow frame needs a long lead, one serves several days."""
        weather, batches = (
            self.course.site.weather,
            self._batches(np.ones(len(self.valid), dtype=bool), HOUR, marcher),
        )
        span = batches[0].lead // 4
        if not (weather.consecutive and marcher.frame and span > 1):
            return batches
        day, size = np.arange(0, weather.days, span), len(batches[0].day)
        steps, begin = 24 * np.minimum(span, weather.days - day), np.full(len(day), HOUR / 2)
        cuts = [slice(start, start + size) for start in range(0, len(day), size)]
        return [self.course.windows(day[cut], begin[cut], steps[cut], HOUR) for cut in cuts]

    def solve(self, hours: Bools, exact: bool = False) -> None:
        """Solve these hours in full, and add them to the tallies."""
        batches = self._batches(hours, self.course.step, self.marcher)
        for done, windows in enumerate(batches):
            for number, step in enumerate(self.course.steps(self.marcher, windows, exact)):
                self.progress(
                    "Solving the hours that matter", (done + number / windows.steps.max()) / len(batches)
                )
                stress = self.influence(step.rise)
                stress[~step.valid] = -np.inf
                hour, peaks = step.day * 24 + (step.seconds // HOUR).astype(int), stress.max(axis=1)
                best = peaks.argmax(axis=0)
                higher = peaks.max(axis=0) > self.envelope.max(axis=0)
                self.worst[higher] = np.column_stack([step.day[best], step.seconds[best]])[higher]
                self.hourly[hour] = np.maximum(self.hourly[hour], peaks)
                self.envelope = np.maximum(self.envelope, stress.max(axis=0))
                self.damage += np.tensordot(self.weight[hour], damage(stress, self.course.step), 1)
        self.solved |= hours

    def estimate(self) -> np.ndarray:
        """The edge stress in the middle of every hour: (hours, points, channels)."""
        marcher = self.course.marcher(self.model, 1)
        influence = self.influence.of_lower_order(marcher.space)
        found = np.zeros((len(self.valid), *self.damage.shape), dtype=np.float32)
        batches, record = self._whole_year(marcher), None
        if marcher.frame:
            record = FrameRecord(self.course.site.weather, marcher.frame.framed)
        for done, windows in enumerate(batches):
            self.progress("Estimating every hour", done / len(batches))
            for step in self.course.steps(marcher, windows):
                found[step.day * 24 + (step.seconds // HOUR).astype(int)] = influence(step.rise)
                if record and step.framed:
                    record.add(step.day, step.seconds, step.framed.states)
        self.course.record = record
        found[~self.valid] = 0.0
        return found

    def screen(self) -> None:
        """Solve the hours that matter, and fill in the others from their estimates."""
        estimates = self.estimate()
        guess = estimates.max(axis=1).astype(float)
        chosen, raised = self._highest(guess, _FIRST_HOURS), np.ones(guess.shape[1])
        while chosen.any():
            self.solve(chosen)
            peak = np.maximum(self.envelope.max(axis=0), LEAST_STRESS)
            # The stress can peak between two mid-hours, so an hour is judged with its neighbours.
            around = np.maximum(guess, np.maximum(np.roll(guess, 1, axis=0), np.roll(guess, -1, axis=0)))
            telling = self.solved[:, None] & (self.hourly > 0.8 * peak)
            raised = np.where(telling, self.hourly / np.maximum(around, LEAST_STRESS), 1.0).max(axis=0)
            threat = np.where(self.solved[:, None], 0.0, guess * raised / peak)
            chosen = self._highest(np.where(threat > 1 + _SLACK, threat, 0.0), _MORE_HOURS)
        self._fill_in(estimates)

    def _highest(self, scores: Floats, count: int) -> Bools:
        """About `count` unsolved hours, the highest above 0 of each channel, and their neighbours."""
        chosen = np.zeros(len(scores), dtype=bool)
        for column in np.where(self.valid[:, None], scores, 0.0).T:
            top = np.argsort(-column)[: max(count // scores.shape[1], 6)]
            chosen[top[column[top] > 0]] = True
        if not (chosen.any() or self.solved.any()):
            chosen[np.flatnonzero(self.valid)[0]] = True
        return (chosen | np.roll(chosen, 1) | np.roll(chosen, -1)) & ~self.solved

    def _fill_in(self, estimates: Floats) -> None:
        sums = np.zeros((2, *self.damage.shape))
        peaks = estimates.max(axis=1)
        # Under 0.4 of the peak, all the hours of a year do less damage than a minute at the peak.
        telling = np.flatnonzero((peaks >= 0.4 * peaks.max(axis=0)).any(axis=1))
        for start in range(0, len(telling), 500):
            block = telling[start : start + 500]
            weights = self.weight[block] * np.array([self.solved[block], ~self.solved[block]])
            sums += np.tensordot(weights, damage(estimates[block], HOUR), 1)
        lengths = self.influence.perimeter.lengths
        ratio = (lengths @ self.damage + 1e-300) / (lengths @ sums[0] + 1e-300)
        self.damage += np.clip(ratio, 0.2, 1e3) * sums[1]
        # No estimate is shown above the solved peak.
        peak = self.envelope.max(axis=0)
        rest = ~self.solved & self.valid
        self.hourly[rest] = np.minimum(peaks[rest], peak)
        highest = estimates.max(axis=0, where=rest[:, None, None], initial=-np.inf)
        self.envelope = np.maximum(self.envelope, np.minimum(highest, peak))


def survey(course: YearModel, model: Model, influence: Influence, progress: Progress) -> YearStress:
    """Search the year: by screening, or with `analysis.exhaustive` every step on the core's own loads."""
    search = _Search(course, model, influence, progress)
    if course.pane.case.analysis.exhaustive:
        search.solve(np.ones(len(search.valid), dtype=bool), exact=True)
    else:
        search.screen()
    if not (np.isfinite(search.damage).all() and np.isfinite(search.envelope).all()):
        raise SolverError(
            "The year's stress is not finite, so there is no verdict. Check for extreme values."
        )
    hourly = np.where(search.valid[:, None], search.hourly, np.nan)
    return YearStress(search.influence, hourly, search.solved, search.damage, search.envelope, search.worst)
