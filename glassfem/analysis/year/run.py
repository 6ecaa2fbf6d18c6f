"""The result of a year: the search for its worst moments, the sudden suns, and the verdict on each pane.

Hourly weather hides a sudden sun. It is tried in the conditions of each pane's worst moment and of its
sunniest hour, and with a heater also in those of the coldest hour.
"""

from collections.abc import Iterator
from dataclasses import replace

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
from glassfem.analysis.results.pane import Instant, PaneResult, PaneYear
from glassfem.analysis.results.result import Result
from glassfem.analysis.results.unit import FrameTried, Series
from glassfem.analysis.results.warnings import about_the_frames, about_the_model, about_the_panes
from glassfem.analysis.worst_shadow.search import worst_shadow
from glassfem.analysis.year.frame_ranking import SolvedYear, estimate_frames, worst_frames
from glassfem.analysis.year.search import YearStress, influence_of, search_year
from glassfem.analysis.year.shared_work import SharedWork
from glassfem.analysis.year.verdict import YearAlongEdge, year_verdict
from glassfem.analysis.year.worst_moment import confirm_worst_moment
from glassfem.analysis.year.year_model import Moment, YearModel
from glassfem.arrays import Bools
from glassfem.fem.influence import Influence


def solve_year(pane: Pane, layout: PaneParts, shared: SharedWork, progress: Progress) -> Result:
    """Solve and check a case of kind "year"."""
    progress("Reading the weather", 0.0)
    year, shadow = YearModel(pane, layout, shared), None
    if seeks_worst_shadow(pane.case) and (sunniest := year.sunniest()):
        progress("Searching for the worst shadow", 0.0)
        fixed = layout.fixed_shadow
        shadow, _ = worst_shadow(pane, replace(year.loads_at(*sunniest[0]), shadow=fixed, frame_shadow=fixed))
        year.layout = PaneParts(pane.case, pane.outline.polygon, shadow.area)
    model = Model(pane, year.features())
    elastic_inputs = model.domain.nodes.tobytes(), pane.case.material, pane.case.support
    influence = shared.get("influence", elastic_inputs, lambda: influence_of(model))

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
    sudden_suns = _sudden_suns(year, worst_moments, progress)
    panes = []
    for index, plate in enumerate(plates):
        progress("Confirming the worst moments", index / count)
        panes.append(_check_plate(year, stress, plate, worst_moments[index], sudden_suns))
    return SolvedYear(tuple(panes), stress.solved)


def _sudden_suns(
    year: YearModel, worst_moments: list[Moment], progress: Progress
) -> dict[Moment, tuple[PaneResult, ...]]:
    """The panes in a sudden sun, in the conditions of each moment that is tried."""
    moments = [*worst_moments, *year.sunniest()]
    if year.pane.case.heater:
        moments.append(year.coldest())
    moments, found = list(dict.fromkeys(moments)), {}
    for done, moment in enumerate(moments):
        progress("Checking a sudden sun", done / len(moments))
        found[moment] = converge(year.pane, year.loads_at(*moment)).panes
    return found


def _check_plate(
    year: YearModel,
    stress: YearStress,
    plate: int,
    moment: Moment,
    sudden_suns: dict[Moment, tuple[PaneResult, ...]],
) -> PaneResult:
    """The result of one pane with one spacer, whose edge stress peaks at this moment."""
    case = year.pane.case
    along_edge = YearAlongEdge(stress.influence.perimeter, stress.envelope[:, plate], stress.damage[:, plate])
    spacer_index, index = divmod(plate, len(case.glass))
    worst = confirm_worst_moment(year, plate, moment, float(along_edge.envelope.max()))
    response, shadow, spacer = worst.response, worst.loads.shadow, year.pane.spacers[spacer_index]
    checks = checks_of(year.pane, response, strength_of(case, index), float(worst.loads.absorbed[index]))
    at_worst = pane_result(worst.model, response, index, checks, worst.error, shadow, spacer)
    sudden = tuple(panes[index] for panes in sudden_suns.values())
    verdict = year_verdict(case, at_worst, sudden, along_edge)
    pane_year = PaneYear(
        worst=_instant(year, *moment),
        sudden_sun=sudden[verdict.sudden_sun],
        sudden_sun_at=_instant(year, *list(sudden_suns)[verdict.sudden_sun]),
        governs=verdict.governs,
        probability_hour=verdict.probability_hour,
        probability_year=verdict.probability_year,
        probability_life=verdict.probability_life,
        perimeter=along_edge.perimeter,
        envelope=along_edge.envelope,
        hourly=stress.hourly[:, plate].reshape(-1, 24),
        damage=along_edge.damage,
        sudden_suns=sudden,
    )
    flat = flat_pane(response, index, 0, worst.loads) if case.bending else None
    return replace(
        at_worst, checks=verdict.checks, error=verdict.error, moment="year", year=pane_year, flat=flat
    )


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
