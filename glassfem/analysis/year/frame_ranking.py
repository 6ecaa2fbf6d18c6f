"""The worst frame for each pane through a year, where the case names no frame.

A variant is one frame with one assumed spacer. Every variant is estimated on a sample of days, and in a
sudden sun. The year is solved in full in the variant that is the most severe for each pane, which gives the
scale from severity to utilisation. Any other variant that then comes close to the worst is solved too.

Where the verdict goes by accumulated damage, the severity is the stress that would be as likely to break one
metre of edge in one hour as the sample is. With σ in MPa, t in hours and the distance s along the edge in m,

    σ_equivalent = [∫ (∫ σ¹⁶ dt)^(7/16) ds]^(1/7)

Otherwise it is the sample's peak edge stress.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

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
from glassfem.checks.breakage import MODULUS
from glassfem.checks.duration import EXPONENT, YEAR, damage
from glassfem.fem.influence import Influence
from glassfem.sun.weather import HOUR

# The sample has this many of the year's highest days by each measure.
_DAYS_EACH = 8
# A heavy frame is about as cold as the air of this many hours before.
_HOURS_BEFORE = 6
# A variant is solved in full if its estimate comes within this share of the worst so far.
_MARGIN = 0.12
# A lower utilisation than this counts as this, so that a pane with hardly any stress asks for no solves.
_LEAST_UTILISATION = 0.02


@dataclass(frozen=True)
class Severity:
    """For each pane in one variant: the sample's stresses in Pa, and the utilisation in a sudden sun."""

    peak_stress: Floats
    equivalent_stress: Floats
    sudden_utilisation: Floats


class SolvedYear(NamedTuple):
    """The result of each pane, and which of the year's hours were solved in full."""

    panes: tuple[PaneResult, ...]
    solved_hours: Bools


def sample_days(year: YearModel) -> Ints:
    """The days on which the sun warms a pane most, and those on which one is furthest above the recent air.

    The highest of each fortnight are among them, since the shadows change with the season. A year of design
    days is its own sample.
    """
    weather, air = year.site.weather, year.mid_hours.exposure.outdoor
    if not weather.consecutive:
        return np.arange(weather.days)
    recent_air = np.mean([np.roll(air, hours) for hours in range(_HOURS_BEFORE)], axis=0)
    above_air = (year.hourly_loads.in_sun.max(axis=1) - recent_air[:, None]) * weather.valid.reshape(-1, 1)
    daily = np.hstack([year.warming, above_air]).reshape(weather.days, 24, -1).max(axis=1)
    fortnights = np.array_split(np.arange(weather.days), max(weather.days // 14, 1))
    highest_of_fortnights = [days[daily[days].argmax(axis=0)] for days in fortnights]
    return np.union1d(np.argsort(-daily, axis=0)[:_DAYS_EACH], highest_of_fortnights)


def estimate_frames(
    year: YearModel, model: Model, influence: Influence, progress: Progress
) -> dict[Variant, Severity]:
    """The severity of each variant, with linear elements and steps of an hour."""
    pane, days, severities = year.pane, sample_days(year), {}
    linear_influence = influence.of_lower_order(model.domain.space(1))
    sudden_suns = []
    for moment in dict.fromkeys(year.sunniest() or [(0, 12 * HOUR)]):
        loads = year.loads_at(*moment)
        features = pane.features(loads.strongest_exchange, loads.regions)
        sudden_suns.append(rank_frames(Model(pane, features), loads))
    for done, frame in enumerate(pane.frames):
        progress("Trying each frame", done / len(pane.frames))
        peak, equivalent = _sample_stresses(year.of(pane.narrowed(frame)), model, linear_influence, days)
        for row, spacer in enumerate(pane.spacers):
            sudden = np.max([ranking[frame, spacer] for ranking in sudden_suns], axis=0)
            severities[frame, spacer] = Severity(peak[row], equivalent[row], sudden)
    return severities


def _sample_stresses(
    year: YearModel, model: Model, influence: Influence, days: Ints
) -> tuple[Floats, Floats]:
    """The peak and the equivalent stress (spacers, panes) of these days, in Pa."""
    periods = year.periods(days, np.full(len(days), HOUR / 2), np.full(len(days), 24), HOUR)
    peak, total_damage = np.zeros(1), np.zeros(1)
    for step in year.simulate(year.stepper(model, 1, np.float32), periods):
        stress = influence(step.rise) * step.valid[:, None, None]
        peak = np.maximum(peak, stress.max(axis=(0, 1)))
        total_damage = total_damage + damage(stress, HOUR).sum(axis=0)
    equivalent = 1e6 * (influence.perimeter.lengths @ total_damage ** (MODULUS / EXPONENT)) ** (1 / MODULUS)
    spacers = len(year.pane.spacers)
    return peak.reshape(spacers, -1), equivalent.reshape(spacers, -1)


def worst_frames(
    pane: Pane, severities: dict[Variant, Severity], solve: Callable[[Pane], SolvedYear]
) -> tuple[SolvedYear, tuple[FrameTried, ...]]:
    """The year with each pane in its worst variant, and the utilisation in each frame.

    `solve` solves the year in one variant of the pane. The arrays here are (variants, panes).
    """
    methods, variants = pane.case.check.methods, list(severities)
    severity, sudden = _measures_for_verdict(pane, list(severities.values()))
    most_severe, every_pane = severity.argmax(axis=0), np.arange(severity.shape[1])
    years: dict[int, SolvedYear] = {}
    utilisation, pending = np.zeros(severity.shape), set(most_severe.tolist())
    while pending:
        for row in sorted(pending):
            frame, spacer = variants[row]
            years[row] = solve(pane.narrowed(frame, (spacer,)))
            utilisation[row] = [each.checks.deciding(methods).utilisation for each in years[row].panes]
        solved = list(years)
        utilisation_per_pascal = utilisation[most_severe, every_pane] / np.maximum(severity.max(axis=0), 1.0)
        expected = np.maximum(severity * utilisation_per_pascal, sudden)
        expected[solved] = utilisation[solved]
        share_of_worst = expected / np.maximum(utilisation.max(axis=0), _LEAST_UTILISATION)
        share_of_worst[solved] = 0.0
        has_rival = share_of_worst.max(axis=0) > 1 - _MARGIN
        pending = set(share_of_worst.argmax(axis=0)[has_rival].tolist())
    worst = [years[max(years, key=lambda row: utilisation[row, index])] for index in every_pane]
    panes = tuple(year.panes[index] for index, year in enumerate(worst))
    solved_for_all = np.logical_and.reduce([year.solved_hours for year in worst])
    tried = frames_tried(dict(zip(variants, expected, strict=True)), panes, methods)
    return SolvedYear(panes, solved_for_all), tried


def _measures_for_verdict(pane: Pane, severities: list[Severity]) -> tuple[Floats, Floats]:
    """The stress (Pa) by which the case's check ranks the variants, and their utilisation in a sudden sun."""
    check = pane.case.check
    peak = np.array([each.peak_stress for each in severities])
    equivalent = np.array([each.equivalent_stress for each in severities])
    sudden = np.array([each.sudden_utilisation for each in severities])
    accumulates = check.methods[0] == "breakage" and check.period != "hour"
    if accumulates and check.period == "life":
        sudden = sudden * max(check.service_life / YEAR, 1.0) ** (1 / EXPONENT)
    return np.where(peak > LEAST_STRESS, equivalent if accumulates else peak, 0.0), sudden
