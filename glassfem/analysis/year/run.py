"""The result of a year: its own worst moment, a sudden sun at its worst conditions, and its damage."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from glassfem.analysis.assess import checks_of, pane_result, strength_of
from glassfem.analysis.cautions import about_the_model, about_the_panes
from glassfem.analysis.centre import centre_of_glass
from glassfem.analysis.converge import converge, mesh_of
from glassfem.analysis.loads import Layout
from glassfem.analysis.model import Model, Pane
from glassfem.analysis.progress import Progress
from glassfem.analysis.results import Checks, PaneResult, Result
from glassfem.analysis.year.course import Course
from glassfem.analysis.year.results import Instant, PaneYear, Series
from glassfem.analysis.year.search import Survey, survey
from glassfem.analysis.year.worst import worst_moment
from glassfem.checks.breakage import Breakage, probability
from glassfem.checks.duration import YEAR, accumulated, equivalent_lengths

_When = tuple[int, float]


def solve_year(pane: Pane, layout: Layout, progress: Progress) -> Result:
    """Solve and check a case of kind "year"."""
    progress("Reading the weather", 0.0)
    course = Course(pane, layout)
    model = Model(pane, course.features())
    found = survey(course, model, progress)
    count = len(pane.case.glass)
    # Of the spacers tried, the one that gives each pane the higher peak.
    channels = found.envelope.max(axis=0).reshape(-1, count).argmax(axis=0) * count + np.arange(count)
    worst = [(int(day), float(seconds)) for day, seconds in found.worst[channels]]
    moments = list(dict.fromkeys([*worst, *_sunniest(course)]))
    sudden = {}
    for done, when in enumerate(moments):
        progress("Checking a sudden sun", done / len(moments))
        sudden[when] = converge(pane, course.loads_at(*when)).panes
    panes = []
    for index, channel in enumerate(channels.tolist()):
        progress("Confirming the worst moments", index / count)
        when = max(sudden, key=lambda at: sudden[at][index].checks.by(pane.case.check.method).utilisation)
        panes.append(_pane(course, found, channel, worst[index], sudden[when][index], when))
    warnings = (*about_the_model(pane), *_about_the_year(course, found), *about_the_panes(pane, tuple(panes)))
    glazing, mesh = centre_of_glass(pane.case), mesh_of(model, 1)
    return Result(pane.case, glazing, tuple(panes), mesh, pane.bite, warnings, _series(course, found))


def _sunniest(course: Course) -> list[_When]:
    """The hour at which the sun warms each pane most, of those in which a tenth of it or more is lit."""
    moments, found = course.hours.moments, []
    for warming in course.warming.T:
        hours = np.argsort(-warming)
        for start in range(0, len(hours), 100):
            batch = hours[start : start + 100]
            lit = batch[(course.site.scene.sunlit_fraction(moments.sun[batch]) > 0.1) & moments.valid[batch]]
            if len(lit):
                found.append((int(moments.day[lit[0]]), float(moments.seconds[lit[0]])))
                break
    return found


def _instant(course: Course, day: int, seconds: float) -> Instant:
    outdoors = course.site.at(np.array([day]), np.array([seconds]))
    state = course.site.conditions(outdoors, 0)
    share = float(course.site.scene.sunlit_fraction(outdoors.moments.sun)[0])
    return Instant(course.site.weather.label(day, seconds), day, seconds, state, share)


def _pane(
    course: Course, found: Survey, channel: int, when: _When, sudden: PaneResult, sudden_at: _When
) -> PaneResult:
    case, perimeter = course.pane.case, found.influence.perimeter
    variant, index = divmod(channel, len(case.glass))
    strength, peak = strength_of(case, index), float(found.envelope[:, channel].max())
    worst = worst_moment(course, channel, *when, peak)
    own = checks_of(course.pane, worst.response, strength, float(worst.loads.absorbed[index]))
    # Where the confirmed peak is the higher, the whole year is taken to be as much higher.
    scale = max(own.fracture.demand / peak, 1.0) if peak > 0 else 1.0
    periods = {"year": 1.0, "life": case.check.service_life / YEAR}
    envelope, damage = found.envelope[:, channel], found.damage[:, channel]
    lengths = {
        name: equivalent_lengths(perimeter.lengths, envelope, years * damage)
        for name, years in periods.items()
    }
    chances = {name: probability(scale * envelope, each, strength) for name, each in lengths.items()}
    candidates: dict[str, Checks] = {"year": own, "sudden-sun": sudden.checks}
    if case.check.period != "hour":
        lasting: Breakage = accumulated(own.breakage, scale * envelope, lengths[case.check.period], strength)
        candidates[case.check.period + "-damage"] = replace(own, breakage=lasting)
    governs = max(candidates, key=lambda name: candidates[name].by(case.check.method).utilisation)
    checks: dict[str, Any] = {
        name: max((each.by(name) for each in candidates.values()), key=lambda c: c.utilisation)
        for name in own.all
    }
    spacer = list(course.pane.plates)[variant]
    error = max(worst.error, sudden.error if governs == "sudden-sun" else 0.0)
    result = pane_result(
        worst.model, worst.response, index, replace(own, **checks), error, worst.loads.shadow, spacer
    )
    year = PaneYear(
        worst=_instant(course, *when),
        sudden_sun=sudden,
        sudden_sun_at=_instant(course, *sudden_at),
        governs=governs,
        probability_hour=max(own.breakage.probability, sudden.checks.breakage.probability),
        probability_year=chances["year"],
        probability_life=chances["life"],
        perimeter=perimeter,
        envelope=envelope,
        hourly=found.hourly[:, channel].reshape(-1, 24),
    )
    return replace(result, moment="year", year=year)


def _series(course: Course, found: Survey) -> Series:
    weather, now = course.site.weather, course.hours.exposure
    hourly: list[Any] = [
        each.reshape(-1, 24) for each in (found.solved, now.outdoor, now.wind, now.direct, now.diffuse)
    ]
    return Series(weather.location.name, weather.month, weather.day_of_month, weather.valid, *hourly)


def _about_the_year(course: Course, found: Survey) -> Iterator[str]:
    yield from course.site.weather.warnings
    case, moments = course.pane.case, course.hours.moments
    sunny = moments.sun[course.hours.exposure.direct > 0]
    if not course.site.scene.sunlit_fraction(sunny[:: max(len(sunny) // 200, 1)]).any():
        yield "The sun all but never reaches the pane. Check its azimuth, its tilt and the obstructions."
    if course.pane.supports.holds and case.support.stress_free is None:
        yield (
            "The supports are taken to be free of stress at each moment's no-sun temperature, which leaves "
            "out the stress from the seasons. Give support.stress_free_c, the temperature at installation."
        )
