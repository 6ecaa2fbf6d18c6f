"""Keys that have no effect because of what the case's other tables say.

The rules of each table find those within it. These are the ones that need the whole case.
"""

import math
from collections.abc import Iterator

import shapely

from glassfem.case.case_tables import CaseTables
from glassfem.case.schema.findings import Unused
from glassfem.case.schema.table import Table

_FRONT_EMISSIVITY = ("emissivity_front", "normal_emissivity_front")
_BACK_EMISSIVITY = ("emissivity_back", "normal_emissivity_back")


def idle_keys(case: CaseTables) -> Iterator[tuple[Table, Unused]]:
    """Each table, with those of its keys that have no effect and why."""
    if case.analysis.kind == "steady":
        yield case.material, Unused(_storing_heat(case), "in a steady analysis")
    if case.analysis.kind != "year" and not case.altitude_gives_air_pressure:
        yield (
            case.site,
            Unused(
                ("altitude",),
                f"in a {case.analysis.kind} analysis, unless it gives a cavity's air pressure in [bending]",
            ),
        )
    yield from _without_sun(case)
    yield from _behind_a_backing(case)
    yield from _with_given_exchange(case)


def _storing_heat(case: CaseTables) -> tuple[str, ...]:
    """The material's keys that only store heat. The density also gives a sloped pane's weight in bending."""
    weighs = case.bending is not None and not math.isclose(case.site.tilt, math.pi / 2)
    return ("specific_heat",) if weighs else ("density", "specific_heat")


def _without_sun(case: CaseTables) -> Iterator[tuple[Table, Unused]]:
    if case.analysis.kind == "year" or case.climate.irradiance > 0:
        return
    yield case.frame, Unused(("absorptance",), "without sun")
    for table in (*case.patch, *case.backing, *filter(None, [case.blind])):
        yield table, Unused(("absorptance", "reflectance", "transmittance"), "without sun")
    if not case.heater:
        yield case.material, Unused(_storing_heat(case), "without sun or a heater")


def _behind_a_backing(case: CaseTables) -> Iterator[tuple[Table, Unused]]:
    """A closed backing hides a blind, and a blind hides furniture."""
    if case.pane is None or case.blind is None or not case.backing:
        return
    glass = case.pane.outline.polygon
    blind = case.blind.region(glass) & glass
    closed = shapely.union_all([each.region(glass) for each in case.backing if not each.ventilated])
    if closed.covers(blind):
        yield case.blind, Unused(tuple(type(case.blind).model_fields), "behind a closed backing")
    for each in case.backing:
        if each.ventilated and blind.covers(each.region(glass) & glass):
            yield each, Unused(tuple(type(each).model_fields), "behind the blind")


def _with_given_exchange(case: CaseTables) -> Iterator[tuple[Table, Unused]]:
    """A total film coefficient, or a cavity's conductance, holds the long-wave exchange already."""
    climate, year = case.climate, case.analysis.kind == "year"
    cavities = [cavity.conductance is not None for cavity in case.cavity]
    for index, given in enumerate(cavities):
        if given:
            when = "beside a cavity whose conductance is given"
            yield case.glass[index], Unused(_BACK_EMISSIVITY, when)
            yield case.glass[index + 1], Unused(_FRONT_EMISSIVITY, when)
    if climate.h_out is not None and case.overlap is None:
        yield case.glass[0], Unused(_FRONT_EMISSIVITY, "when h_out_w_m2k is given")
    indoors = climate.h_in is not None or climate.h_conv_in is not None
    if indoors and all(cavities) and not (year or case.bending or case.blind or case.backing or case.overlap):
        when = "when the indoor coefficient is given, and there is no gas to convect"
        yield case.site, Unused(("tilt",), when)
