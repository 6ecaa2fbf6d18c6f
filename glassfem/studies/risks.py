"""What would break a pane that passes. Each risk is one change to the case, solved in full."""

import math
from collections.abc import Iterator
from typing import Any

from glassfem.analysis.progress import Progress
from glassfem.analysis.results.result import Result
from glassfem.analysis.year.shared_work import SharedWork
from glassfem.case import Case
from glassfem.constants import ZERO_CELSIUS
from glassfem.studies.trial import Trial, Trials

_LIGHT_BLIND = {"blind.reflectance": 0.6}
# The air temperatures at which a cavity is tried, besides the case's own.
_SUMMER_C, _WINTER_C = 30, -10
_WINTER_NIGHT = {"climate.outdoor_c": _WINTER_C, "climate.irradiance_w_m2": 0, "climate.diffuse_w_m2": 0}


def _left_out(case: Case) -> Iterator[tuple[str, dict[str, Any]]]:
    """What the case does not have, but most windows get one day."""
    year = case.analysis.kind == "year"
    if not (case.shadow or (year and case.obstructions)) and (
        year or case.climate.irradiance > case.climate.diffuse
    ):
        yield "The worst shadow", {"shadow.1.pattern": "worst"}
    if case.blind is None and all(backing.points or backing.ventilated for backing in case.backing):
        yield "A closed light blind, 50 mm behind the glass", _LIGHT_BLIND
    if case.bending is None:
        return
    # A lone upright pane is all but symmetric, so the wind's direction matters little to it.
    if case.bending.wind and (case.cavity or not math.isclose(case.site.tilt, math.pi / 2)):
        yield "The same wind from the other side", {"bending.wind_kpa": -case.bending.wind / 1e3}
    if case.cavity and not year:
        if case.climate.outdoor < ZERO_CELSIUS + _SUMMER_C:
            yield f"The same sun on a summer day of {_SUMMER_C} °C", {"climate.outdoor_c": _SUMMER_C}
        if case.climate.outdoor > ZERO_CELSIUS + _WINTER_C:
            yield f"A winter night of {_WINTER_C} °C", _WINTER_NIGHT


def risks(
    result: Result, progress: Progress | None = None, shared: SharedWork | None = None
) -> tuple[Trial, ...]:
    """The worst shadow if the case has none, and a closed light blind likewise; the worse comes first.

    With bending, they also include the wind from the other side, and a cavity's summer and winter.
    A case that fails has none. One that cannot be solved, as a blind with some cores, is listed with the
    reason, after the others. `shared` is the work of the result's own solve, if that was kept.
    """
    if result.verdict != "pass":
        return ()
    left_out, trial, found = list(_left_out(result.case)), Trials(result, shared), []
    for done, (description, changes) in enumerate(left_out):
        if progress:
            progress("Solving what would break it", done / len(left_out))
        found.append(trial(description, changes))
    return tuple(sorted(found, key=lambda risk: math.inf if risk.utilisation is None else -risk.utilisation))
