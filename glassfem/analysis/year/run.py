"""The result of a year: its own worst moment, a sudden sun at its worst conditions, and its damage."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from glassfem.analysis.assess import checks_of, pane_result, strength_of
from glassfem.analysis.cautions import about_the_frames, about_the_model, about_the_panes
from glassfem.analysis.centre import centre_of_glass
from glassfem.analysis.converge import converge, mesh_of
from glassfem.analysis.loads import Layout
from glassfem.analysis.model import Model
from glassfem.analysis.pane import Pane
from glassfem.analysis.progress import Progress
from glassfem.analysis.results import Checks, FrameTried, PaneResult, Result
from glassfem.analysis.year.course import Course
from glassfem.analysis.year.frame_ranking import estimate_frames, worst_frames
from glassfem.analysis.year.results import Instant, PaneYear, Series
from glassfem.analysis.year.search import Survey, influence_of, survey
from glassfem.analysis.year.worst import worst_moment
from glassfem.arrays import Bools
from glassfem.checks.breakage import Breakage, probability
from glassfem.checks.duration import YEAR, accumulated, equivalent_lengths
from glassfem.fem.influence import Influence

_When = tuple[int, float]


def solve_year(pane: Pane, layout: Layout, progress: Progress) -> Result:
    """Solve and check a case of kind "year"."""
    progress("Reading the weather", 0.0)
    course = Course(pane, layout)
    model = Model(pane, course.features())
    influence = influence_of(model)

    def solve_in(narrowed: Pane) -> tuple[tuple[PaneResult, ...], Bools]:
        return _year_in_frame(course.of(narrowed), model, influence, progress)

    tried: tuple[FrameTried, ...] = ()
    if len(pane.frames) == 1:
        panes, solved = solve_in(pane)
    else:
        panes, solved, tried = worst_frames(
            pane, estimate_frames(course, model, influence, progress), solve_in
        )
    warnings = (
        *about_the_model(pane),
        *about_the_frames(panes, tried),
        *_about_the_year(course),
        *about_the_panes(pane, panes),
    )
    glazing, mesh = centre_of_glass(pane.case), mesh_of(model, 1)
    return Result(pane.case, glazing, panes, mesh, pane.bite, warnings, _series(course, solved), tried)


def _year_in_frame(
    course: Course, model: Model, influence: Influence, progress: Progress
) -> tuple[tuple[PaneResult, ...], Bools]:
    """Each pane's result in the course's one frame, and which hours were solved in full."""
    pane, found = course.pane, survey(course, model, influence, progress)
    count = len(pane.case.glass)
    # Of the spacers tried, the one that gives each pane the higher peak.
    channels = found.envelope.max(axis=0).reshape(-1, count).argmax(axis=0) * count + np.arange(count)
    worst = [(int(day), float(seconds)) for day, seconds in found.worst[channels]]
    moments = list(dict.fromkeys([*worst, *course.sunniest()]))
    sudden = {}
    for done, when in enumerate(moments):
        progress("Checking a sudden sun", done / len(moments))
        sudden[when] = converge(pane, course.loads_at(*when)).panes
    panes = []
    for index, channel in enumerate(channels.tolist()):
        progress("Confirming the worst moments", index / count)
        when = max(sudden, key=lambda at: sudden[at][index].checks.by(pane.case.check.method).utilisation)
        panes.append(_pane(course, found, channel, worst[index], sudden[when][index], when))
    return tuple(panes), found.solved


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
    spacer = course.pane.spacers[variant]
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


def _series(course: Course, solved: Bools) -> Series:
    weather, now = course.site.weather, course.hours.exposure
    hourly: list[Any] = [
        each.reshape(-1, 24) for each in (solved, now.outdoor, now.wind, now.direct, now.diffuse)
    ]
    return Series(weather.location.name, weather.month, weather.day_of_month, weather.valid, *hourly)


def _about_the_year(course: Course) -> Iterator[str]:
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
