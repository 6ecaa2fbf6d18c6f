"""The result of a year: its own worst moment, a sudden sun at its worst conditions, and its damage."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from glassfem.analysis.assess import checks_of, pane_result, strength_of
from glassfem.analysis.converge import converge, mesh_of
from glassfem.analysis.loads import PaneParts, seeks_worst_shadow
from glassfem.analysis.model import Model
from glassfem.analysis.pane import Pane
from glassfem.analysis.progress import Progress
from glassfem.analysis.results.centre_of_glass import centre_of_glass
from glassfem.analysis.results.pane import Checks, Instant, PaneResult, PaneYear
from glassfem.analysis.results.result import Result
from glassfem.analysis.results.unit import FrameTried, Series
from glassfem.analysis.results.warnings import about_the_frames, about_the_model, about_the_panes
from glassfem.analysis.worst_shadow.search import worst_shadow
from glassfem.analysis.year.frame_ranking import estimate_frames, worst_frames
from glassfem.analysis.year.search import YearStress, influence_of, survey
from glassfem.analysis.year.worst_moment import worst_moment
from glassfem.analysis.year.year_model import YearModel
from glassfem.arrays import Bools
from glassfem.checks.breakage import Breakage
from glassfem.checks.duration import YEAR, accumulated, equivalent_lengths, repeated
from glassfem.fem.influence import Influence

_When = tuple[int, float]


def solve_year(pane: Pane, layout: PaneParts, progress: Progress) -> Result:
    """Solve and check a case of kind "year"."""
    progress("Reading the weather", 0.0)
    course, shadow = YearModel(pane, layout), None
    if seeks_worst_shadow(pane.case) and (sunniest := course.sunniest()):
        progress("Searching for the worst shadow", 0.0)
        fixed = layout.fixed_shadow
        shadow, _ = worst_shadow(
            pane, replace(course.loads_at(*sunniest[0]), shadow=fixed, frame_shadow=fixed)
        )
        course.layout = PaneParts(pane.case, pane.outline.polygon, shadow.area)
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
    return Result(
        pane.case, glazing, panes, mesh, pane.bite, warnings, _series(course, solved), tried, shadow
    )


def _year_in_frame(
    course: YearModel, model: Model, influence: Influence, progress: Progress
) -> tuple[tuple[PaneResult, ...], Bools]:
    """Each pane's result in the course's one frame, and which hours were solved in full."""
    pane, found = course.pane, survey(course, model, influence, progress)
    count = len(pane.case.glass)
    # Of the spacers tried, the one that gives each pane the higher peak.
    channels = found.envelope.max(axis=0).reshape(-1, count).argmax(axis=0) * count + np.arange(count)
    worst = [(int(day), float(seconds)) for day, seconds in found.worst[channels]]
    moments = list(dict.fromkeys([*worst, *course.sunniest(), *[course.coldest()] * bool(pane.case.heater)]))
    sudden = {}
    for done, when in enumerate(moments):
        progress("Checking a sudden sun", done / len(moments))
        sudden[when] = converge(pane, course.loads_at(*when)).panes
    panes = []
    for index, channel in enumerate(channels.tolist()):
        progress("Confirming the worst moments", index / count)
        when = max(
            sudden, key=lambda at: sudden[at][index].checks.deciding(pane.case.check.methods).utilisation
        )
        panes.append(_pane(course, found, channel, worst[index], sudden[when][index], when))
    return tuple(panes), found.solved


def _instant(course: YearModel, day: int, seconds: float) -> Instant:
    outdoors = course.site.at(np.array([day]), np.array([seconds]))
    state = course.site.conditions(outdoors, 0)
    share = float(course.site.scene.sunlit_fraction(outdoors.moments.sun)[0])
    return Instant(course.site.weather.label(day, seconds), day, seconds, state, share)


def _pane(
    course: YearModel, found: YearStress, channel: int, when: _When, sudden: PaneResult, sudden_at: _When
) -> PaneResult:
    case, perimeter = course.pane.case, found.influence.perimeter
    variant, index = divmod(channel, len(case.glass))
    strength, peak = strength_of(case, index), float(found.envelope[:, channel].max())
    worst = worst_moment(course, channel, *when, peak)
    own = checks_of(course.pane, worst.response, strength, float(worst.loads.absorbed[index]))
    # Where the confirmed peak is the higher, the whole year is taken to be as much higher.
    scale = max(own.fracture.demand / peak, 1.0) if peak > 0 else 1.0
    envelope = found.envelope[:, channel]

    def over(years: float) -> dict[str, Breakage]:
        """The breakage in so many years: from all their damage, and from a sudden sun once in each."""
        edges = perimeter.lengths * strength.plies
        lengths = equivalent_lengths(edges, envelope, years * found.damage[:, channel])
        damaged = accumulated(own.breakage, scale * envelope, lengths, strength)
        at_worst = worst.response.edge_stress[:, 0], worst.response.edges.perimeter.lengths
        yearly = repeated(own.breakage, *at_worst, strength, years)
        return {
            "damage": max(damaged, yearly, key=lambda check: check.utilisation),
            "sudden": repeated(
                sudden.checks.breakage, sudden.edge.stress, sudden.edge.lengths, strength, years
            ),
        }

    periods = {"year": over(1.0), "life": over(max(case.check.service_life / YEAR, 1.0))}
    chances = {name: max(check.probability for check in each.values()) for name, each in periods.items()}
    hour = max(own.breakage.probability, sudden.checks.breakage.probability)
    candidates: dict[str, Checks] = {"year": own, "sudden-sun": sudden.checks}
    if lasting := periods.get(case.check.period):
        candidates["sudden-sun"] = replace(sudden.checks, breakage=lasting["sudden"])
        candidates[case.check.period + "-damage"] = replace(own, breakage=lasting["damage"])
    governs = max(candidates, key=lambda name: candidates[name].deciding(case.check.methods).utilisation)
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
        probability_hour=hour,
        probability_year=max(chances["year"], hour),
        probability_life=max(*chances.values(), hour),
        perimeter=perimeter,
        envelope=envelope,
        hourly=found.hourly[:, channel].reshape(-1, 24),
    )
    return replace(result, moment="year", year=year)


def _series(course: YearModel, solved: Bools) -> Series:
    weather, now = course.site.weather, course.hours.exposure
    hourly: list[Any] = [
        each.reshape(-1, 24) for each in (solved, now.outdoor, now.wind, now.direct, now.diffuse)
    ]
    return Series(weather.location.name, weather.month, weather.day_of_month, weather.valid, *hourly)


def _about_the_year(course: YearModel) -> Iterator[str]:
    yield from course.site.weather.warnings
    moments = course.hours.moments
    sunny = moments.sun[course.hours.exposure.direct > 0]
    if not course.site.scene.sunlit_fraction(sunny[:: max(len(sunny) // 200, 1)]).any():
        yield "The sun all but never reaches the pane. Check its azimuth, its tilt and the obstructions."
