"""The result of a year. Three things are checked for each pane, and the worst gives the verdict.

1. The year's worst moment, held for an hour.
2. A sudden sun, which hourly weather hides. It is tried in the conditions of each pane's worst moment and of
   its sunniest hour, and with a heater also in those of the coldest hour.
3. The damage ∫ σ¹⁶ dt of a year or of the service life, by the rule in `checks.duration`. Each year counts
   as at least one hour of its worst moment, and one of the sudden sun.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from glassfem.analysis.assess import checks_of, pane_result, strength_of
from glassfem.analysis.bending.moments import flat_pane
from glassfem.analysis.bending.screen import screen
from glassfem.analysis.bending.year_states import year_states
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
from glassfem.analysis.year.frame_ranking import SolvedYear, estimate_frames, worst_frames
from glassfem.analysis.year.search import YearStress, influence_of, search_year
from glassfem.analysis.year.worst_moment import WorstMoment, confirm_worst_moment
from glassfem.analysis.year.year_model import Moment, YearModel
from glassfem.arrays import Bools, Floats
from glassfem.checks.breakage import Breakage
from glassfem.checks.duration import YEAR, accumulated, equivalent_lengths, repeated
from glassfem.checks.strength import Strength
from glassfem.fem.edges import Perimeter
from glassfem.fem.influence import Influence


class _SuddenSun(NamedTuple):
    """A pane's result in a sudden sun, in the conditions of this moment."""

    moment: Moment
    result: PaneResult


class _LongTermBreakage(NamedTuple):
    """The breakage in some years: from all their damage, and from a sudden sun once in each."""

    from_damage: Breakage
    from_sudden_sun: Breakage

    @property
    def probability(self) -> float:
        return max(self.from_damage.probability, self.from_sudden_sun.probability)


def solve_year(pane: Pane, layout: PaneParts, progress: Progress) -> Result:
    """Solve and check a case of kind "year"."""
    progress("Reading the weather", 0.0)
    year, shadow = YearModel(pane, layout), None
    if seeks_worst_shadow(pane.case) and (sunniest := year.sunniest()):
        progress("Searching for the worst shadow", 0.0)
        fixed = layout.fixed_shadow
        shadow, _ = worst_shadow(pane, replace(year.loads_at(*sunniest[0]), shadow=fixed, frame_shadow=fixed))
        year.layout = PaneParts(pane.case, pane.outline.polygon, shadow.area)
    model = Model(pane, year.features())
    influence = influence_of(model)

    def solve_in(narrowed: Pane) -> SolvedYear:
        return _solve_in_one_frame(year.of(narrowed), model, influence, progress)

    tried: tuple[FrameTried, ...] = ()
    if len(pane.frames) == 1:
        solved = solve_in(pane)
    else:
        solved, tried = worst_frames(pane, estimate_frames(year, model, influence, progress), solve_in)
    warnings = (
        *about_the_model(pane),
        *about_the_frames(solved.panes, tried),
        *_about_the_year(year),
        *about_the_panes(pane, solved.panes),
    )
    glazing, mesh, series = centre_of_glass(pane.case), mesh_of(model, 1), _series(year, solved.solved_hours)
    flat = Result(pane.case, glazing, solved.panes, mesh, pane.bite, warnings, series, tried, shadow)
    altitude = year.site.weather.location.altitude
    if pane.case.bending is None:
        hourly = year.layout.overall(year.hourly_loads.in_sun[year.mid_hours.moments.valid])
        return replace(flat, warnings=(*warnings, *screen(pane, flat.panes, hourly.T, altitude)))
    from glassfem.analysis.bending.run import with_bending

    progress("Bending the panes", 0.0)
    return with_bending(pane, flat, year_states(year, flat.panes), altitude)


def _solve_in_one_frame(
    year: YearModel, model: Model, influence: Influence, progress: Progress
) -> SolvedYear:
    """Search the year, try the sudden suns, and check each pane with the spacer that gives it more stress."""
    stress, count = search_year(year, model, influence, progress), len(year.pane.case.glass)
    worst_spacers = stress.envelope.max(axis=0).reshape(-1, count).argmax(axis=0)
    plates = (worst_spacers * count + np.arange(count)).tolist()
    worst_moments = [(int(day), float(seconds)) for day, seconds in stress.worst[plates]]
    sudden_suns = _worst_sudden_suns(year, worst_moments, progress)
    panes = []
    for index, plate in enumerate(plates):
        progress("Confirming the worst moments", index / count)
        panes.append(_check_plate(year, stress, plate, worst_moments[index], sudden_suns[index]))
    return SolvedYear(tuple(panes), stress.solved)


def _worst_sudden_suns(year: YearModel, worst_moments: list[Moment], progress: Progress) -> list[_SuddenSun]:
    """For each pane, the worst of the sudden suns that are tried."""
    case, moments = year.pane.case, [*worst_moments, *year.sunniest()]
    if case.heater:
        moments.append(year.coldest())
    moments = list(dict.fromkeys(moments))
    by_moment = []
    for done, moment in enumerate(moments):
        progress("Checking a sudden sun", done / len(moments))
        by_moment.append(
            [_SuddenSun(moment, each) for each in converge(year.pane, year.loads_at(*moment)).panes]
        )
    return [
        max(of_pane, key=lambda each: each.result.checks.deciding(case.check.methods).utilisation)
        for of_pane in zip(*by_moment, strict=True)
    ]


def _check_plate(
    year: YearModel, stress: YearStress, plate: int, moment: Moment, sudden: _SuddenSun
) -> PaneResult:
    """The result of one pane with one spacer, whose edge stress peaks at this moment."""
    case, perimeter, envelope = year.pane.case, stress.influence.perimeter, stress.envelope[:, plate]
    spacer_index, index = divmod(plate, len(case.glass))
    strength = strength_of(case, index)
    worst = confirm_worst_moment(year, plate, moment, float(envelope.max()))
    at_worst = checks_of(year.pane, worst.response, strength, float(worst.loads.absorbed[index]))

    def breakage_in(years: float) -> _LongTermBreakage:
        damage, edge = stress.damage[:, plate], sudden.result.edge
        return _LongTermBreakage(
            _breakage_from_damage(years, perimeter, envelope, damage, worst, at_worst, strength),
            repeated(sudden.result.checks.breakage, edge.stress, edge.lengths, strength, years),
        )

    long_term = {"year": breakage_in(1.0), "life": breakage_in(max(case.check.service_life / YEAR, 1.0))}
    candidates = {"year": at_worst, "sudden-sun": sudden.result.checks}
    if for_verdict := long_term.get(case.check.period):
        candidates["sudden-sun"] = replace(sudden.result.checks, breakage=for_verdict.from_sudden_sun)
        candidates[f"{case.check.period}-damage"] = replace(at_worst, breakage=for_verdict.from_damage)
    governs = max(candidates, key=lambda name: candidates[name].deciding(case.check.methods).utilisation)
    checks = _worst_by_each_method(list(candidates.values()))
    error = max(worst.error, sudden.result.error) if governs == "sudden-sun" else worst.error
    spacer = year.pane.spacers[spacer_index]
    result = pane_result(worst.model, worst.response, index, checks, error, worst.loads.shadow, spacer)

    in_an_hour = max(at_worst.breakage.probability, sudden.result.checks.breakage.probability)
    in_a_year = max(long_term["year"].probability, in_an_hour)
    pane_year = PaneYear(
        worst=_instant(year, *moment),
        sudden_sun=sudden.result,
        sudden_sun_at=_instant(year, *sudden.moment),
        governs=governs,
        probability_hour=in_an_hour,
        probability_year=in_a_year,
        probability_life=max(long_term["life"].probability, in_a_year),
        perimeter=perimeter,
        envelope=envelope,
        hourly=stress.hourly[:, plate].reshape(-1, 24),
    )
    flat = flat_pane(worst.response, index, 0, worst.loads) if case.bending else None
    return replace(result, moment="year", year=pane_year, flat=flat)


def _breakage_from_damage(
    years: float,
    perimeter: Perimeter,
    envelope: Floats,
    yearly_damage: Floats,
    worst: WorstMoment,
    at_worst: Checks,
    strength: Strength,
) -> Breakage:
    """The breakage from the damage of so many years, or from the worst hour once in each if that is more."""
    # Where the confirmed peak is above the search's, the whole year is taken to be as much higher.
    searched_peak = float(envelope.max())
    scale = max(at_worst.fracture.demand / searched_peak, 1.0) if searched_peak > 0 else 1.0
    lengths = equivalent_lengths(perimeter.lengths * strength.plies, envelope, years * yearly_damage)
    of_all_hours = accumulated(at_worst.breakage, scale * envelope, lengths, strength)
    worst_stress, worst_lengths = worst.response.edge_stress[:, 0], worst.response.edges.perimeter.lengths
    of_worst_hours = repeated(at_worst.breakage, worst_stress, worst_lengths, strength, years)
    return max(of_all_hours, of_worst_hours, key=lambda check: check.utilisation)


def _worst_by_each_method(candidates: list[Checks]) -> Checks:
    """For each method of checking, the candidate's check with the highest utilisation."""
    highest: dict[str, Any] = {
        method: max((each.by(method) for each in candidates), key=lambda check: check.utilisation)
        for method in candidates[0].all
    }
    return replace(candidates[0], **highest)


def _instant(year: YearModel, day: int, seconds: float) -> Instant:
    """The date, the weather and the sunlit share of the pane at one moment."""
    outdoors = year.site.at(np.array([day]), np.array([seconds]))
    conditions = year.site.conditions(outdoors, 0)
    sunlit_share = float(year.site.scene.sunlit_fraction(outdoors.moments.sun)[0])
    # The scene knows the obstructions alone, and the moment's loads the case's own shadows too.
    glass = year.pane.outline.polygon
    unshaded = glass.difference(year.loads_at(day, seconds).frame_shadow).area / glass.area
    sunlit_share = min(sunlit_share, unshaded)
    return Instant(year.site.weather.label(day, seconds), day, seconds, conditions, sunlit_share)


def _series(year: YearModel, solved: Bools) -> Series:
    """The weather on the pane by day and hour, with the hours that were `solved` in full."""
    weather, exposure = year.site.weather, year.mid_hours.exposure
    return Series(
        weather.location.name,
        weather.month,
        weather.day_of_month,
        weather.valid,
        solved.reshape(-1, 24),
        exposure.outdoor.reshape(-1, 24),
        exposure.wind.reshape(-1, 24),
        exposure.direct.reshape(-1, 24),
        exposure.diffuse.reshape(-1, 24),
    )


def _about_the_year(year: YearModel) -> Iterator[str]:
    """The warnings about the weather, and about a pane that about 200 of its sunny hours all miss."""
    yield from year.site.weather.warnings
    suns = year.mid_hours.moments.sun[year.mid_hours.exposure.direct > 0]
    if not year.site.scene.sunlit_fraction(suns[:: max(len(suns) // 200, 1)]).any():
        yield "The sun all but never reaches the pane. Check its azimuth, its tilt and the obstructions."
