"""Where a case names no frame: the worst frame for each pane through a year.

Every frame is estimated on a sample of days, and in a sudden sun. The year is then solved in full in the
frames that lead, until no other, scaled as the solved ones were, could be worse for any pane.

The sample holds the days on which the sun warms a pane most, those on which a pane stands furthest above the
air of the hours before, and the same of each fortnight, since the shadows change with the season.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from glassfem.analysis.accuracy import LEAST_STRESS
from glassfem.analysis.frame_ranking import Variant, frames_tried, rank_frames
from glassfem.analysis.model import Model
from glassfem.analysis.pane import Pane
from glassfem.analysis.progress import Progress
from glassfem.analysis.results.pane import PaneResult
from glassfem.analysis.results.unit import FrameTried
from glassfem.analysis.year.year_model import YearModel
from glassfem.arrays import Bools, Floats, Ints
from glassfem.checks.duration import YEAR, damage
from glassfem.fem.influence import Influence
from glassfem.sun.weather import HOUR

_DAYS_EACH = 8
# A variant is solved in full if its estimate comes within this share of the worst so far.
_MARGIN = 0.12
# A heavy frame is about as cold as the air of this many hours before.
_HOURS_BEFORE = 6
# The exponents of stress in the damage that it does, and in the probability of breakage.
_DAMAGE, _BREAKAGE = 16, 7


@dataclass(frozen=True)
class Severity:
    """For each pane: the sample's `peak` edge stress in Pa; the `lasting` stress that would be as likely to
    break one metre of edge in one hour as the sample is; and the utilisation in a `sudden` sun.
    """

    peak: Floats
    lasting: Floats
    sudden: Floats


def sample_days(course: YearModel) -> Ints:
    """The days of the sample. A year of design days is its own sample."""
    weather, air = course.site.weather, course.hours.exposure.outdoor
    if not weather.consecutive:
        return np.arange(weather.days)
    before = np.mean([np.roll(air, hours) for hours in range(_HOURS_BEFORE)], axis=0)
    above_air = (course.hourly.in_sun.max(axis=1) - before[:, None]) * weather.valid.reshape(-1, 1)
    daily = np.hstack([course.warming, above_air]).reshape(weather.days, 24, -1).max(axis=1)
    fortnights = np.array_split(np.arange(weather.days), max(weather.days // 14, 1))
    seasonal = [days[daily[days].argmax(axis=0)] for days in fortnights]
    return np.union1d(np.argsort(-daily, axis=0)[:_DAYS_EACH], seasonal)


def estimate_frames(
    course: YearModel, model: Model, influence: Influence, progress: Progress
) -> dict[Variant, Severity]:
    """The severity of the sample in each of the pane's frames and spacers, by linear elements and hours."""
    pane, days, found = course.pane, sample_days(course), {}
    linear = influence.of_lower_order(model.domain.space(1))
    sudden = []
    for when in dict.fromkeys(course.sunniest() or [(0, 12 * HOUR)]):
        loads = course.loads_at(*when)
        sudden.append(rank_frames(Model(pane, pane.features(loads.strongest_exchange, loads.regions)), loads))
    for done, frame in enumerate(pane.frames):
        progress("Trying each frame", done / len(pane.frames))
        own = course.of(pane.narrowed(frame))
        windows = own.windows(days, np.full(len(days), HOUR / 2), np.full(len(days), 24), HOUR)
        peak, done_to = np.zeros(1), np.zeros(1)
        for step in own.steps(own.marcher(model, 1), windows):
            stress = linear(step.rise) * step.valid[:, None, None]
            peak, done_to = (
                np.maximum(peak, stress.max(axis=(0, 1))),
                done_to + damage(stress, HOUR).sum(axis=0),
            )
        hours = done_to / damage(np.array(1e6), HOUR)
        lasting = 1e6 * (influence.perimeter.lengths @ hours ** (_BREAKAGE / _DAMAGE)) ** (1 / _BREAKAGE)
        for spacer, *measures in zip(
            pane.spacers, *(np.split(each, len(pane.spacers)) for each in (peak, lasting)), strict=True
        ):
            found[frame, spacer] = Severity(
                measures[0], measures[1], np.max([each[frame, spacer] for each in sudden], axis=0)
            )
    return found


def worst_frames(
    pane: Pane,
    estimates: dict[Variant, Severity],
    solve: Callable[[Pane], tuple[tuple[PaneResult, ...], Bools]],
) -> tuple[tuple[PaneResult, ...], Bools, tuple[FrameTried, ...]]:
    """Each pane in its worst frame, the hours that were solved in full for all, and each frame's utilisation.

    `solve` gives the panes and the solved hours of the year in one variant of the pane.
    """
    methods, variants = pane.case.check.methods, list(estimates)
    peak, lasting, sudden = (
        np.array([vars(each)[name] for each in estimates.values()]) for name in ("peak", "lasting", "sudden")
    )
    accumulates = methods[0] == "breakage" and pane.case.check.period != "hour"
    severity = lasting if accumulates else peak
    if accumulates and pane.case.check.period == "life":
        sudden = sudden * max(pane.case.check.service_life / YEAR, 1.0) ** (1 / _DAMAGE)
    severity = np.where(peak > LEAST_STRESS, severity, 0.0)
    years: dict[int, tuple[tuple[PaneResult, ...], Bools]] = {}
    utilisation, pending = np.zeros(peak.shape), {*severity.argmax(axis=0).tolist()}
    while pending:
        for row in sorted(pending):
            years[row] = solve(pane.narrowed(variants[row][0], variants[row][1:]))
            utilisation[row] = [each.checks.deciding(methods).utilisation for each in years[row][0]]
        solved = list(years)
        # The scale comes from the variant that is estimated as the most severe for each pane.
        highest = severity.max(axis=0)
        scale = utilisation[severity.argmax(axis=0), np.arange(len(highest))] / np.maximum(highest, 1.0)
        guess = np.maximum(severity * scale, sudden)
        threat = guess / np.maximum(utilisation.max(axis=0), 0.02)
        threat[solved], guess[solved] = 0.0, utilisation[solved]
        pending = {*threat.argmax(axis=0)[threat.max(axis=0) > 1 - _MARGIN].tolist()}
    worst = [max(years, key=lambda row: utilisation[row, index]) for index in range(peak.shape[1])]
    panes = tuple(years[row][0][index] for index, row in enumerate(worst))
    hours = np.logical_and.reduce([years[row][1] for row in worst])
    return panes, hours, frames_tried(dict(zip(variants, guess, strict=True)), panes, methods)
