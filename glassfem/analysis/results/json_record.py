"""The parts of a result as plain data: format 1 of result.json. Each key carries its unit."""

import math
from typing import Any

import shapely

from glassfem.analysis.results.bending import CombinationResult, PaneBending, UnitBending
from glassfem.analysis.results.pane import Checks, Instant, PaneResult, PaneYear
from glassfem.analysis.results.unit import Mesh, Series, WorstShadow
from glassfem.case import Case
from glassfem.checks.check import Check
from glassfem.checks.duration import YEAR
from glassfem.constants import ZERO_CELSIUS

FORMAT = 1


def _scaled(value: float | None, factor: float) -> float | None:
    return None if value is None else float(value * factor)


def _mm(lengths: tuple[float, ...]) -> list[float]:
    return [round(length * 1e3, 6) for length in lengths]


def _check(check: Check, unit: str = "MPa", **figures: float | None) -> dict[str, Any]:
    scale = {"MPa": 1e-6, "mm": 1e3, "K": 1.0}[unit]
    return {
        **figures,
        "method": check.method,
        "demand": check.demand * scale,
        "resistance": check.resistance * scale,
        "unit": unit,
        "utilisation": check.utilisation,
        "passes": check.passes,
    }


def _checks(checks: Checks) -> dict[str, Any]:
    tsf, breakage, fracture = checks.tsf, checks.breakage, checks.fracture
    return {
        "tsf": _check(
            tsf,
            factor_kpa_per_w_m2=_scaled(tsf.factor, 1e-3),
            stress_mpa=_scaled(tsf.hand_stress, 1e-6),
            absorbed_w_m2=tsf.absorbed,
        ),
        "breakage": _check(
            breakage, probability=breakage.probability, allowable_mpa=breakage.allowable / 1e6
        ),
        "fracture": _check(
            fracture,
            critical_flaw_mm=_scaled(fracture.critical_flaw, 1e3),
            flaw_mm=fracture.flaw * 1e3,
            allowable_mpa=fracture.resistance / 1e6,
        ),
        "en16612": _check(checks.en16612, design_strength_mpa=checks.en16612.resistance / 1e6),
        "temperature_difference": _check(checks.temperature_difference, "K"),
    }


def pane_record(pane: PaneResult) -> dict[str, Any]:
    """One of the `panes`."""
    return {
        "temperature_max_c": pane.temperature_max - ZERO_CELSIUS,
        "temperature_min_c": pane.temperature_min - ZERO_CELSIUS,
        "edge_stress_mpa": pane.edge_stress / 1e6,
        "edge_stress_at_mm": _mm(pane.edge_stress_at),
        "edge_stress_error_pct": 100 * pane.error,
        "place": pane.place,
        "moment": pane.moment,
        "change": pane.change,
        "time_s": pane.time,
        "surface_stress_mpa": pane.surface_stress / 1e6,
        "prestress_mpa": pane.strength.prestress / 1e6,
        "expansion_mm": _mm(pane.expansion),
        "frame": pane.frame,
        "assumed_spacer": pane.assumed_spacer,
        "reactions": [
            {
                "support": each.support,
                "at_mm": _mm(each.at),
                "force_n": [round(part, 1) + 0.0 for part in each.force],
            }
            for each in pane.reactions
        ],
        "probes": [
            {
                "at_mm": _mm(probe.at),
                "temperature_c": probe.temperature - ZERO_CELSIUS,
                "sxx_mpa": probe.sxx / 1e6,
                "syy_mpa": probe.syy / 1e6,
                "sxy_mpa": probe.sxy / 1e6,
            }
            for probe in pane.probes
        ],
        "checks": _checks(pane.checks),
        **({} if pane.year is None else {"year": _year(pane.year)}),
        **({} if pane.bending is None else {"bending": _pane_bending(pane.bending)}),
    }


def _combination(combination: CombinationResult) -> dict[str, Any]:
    return {
        "loads": combination.name,
        "moment": combination.moment or None,
        "duration_s": combination.duration,
        "check": combination.deciding,
        "place": combination.place,
        "utilisation": combination.check.utilisation,
    }


def _pane_bending(bending: PaneBending) -> dict[str, Any]:
    combinations = [
        {
            **_combination(each),
            "net_pressure_kpa": each.pressure / 1e3,
            "deflection_mm": each.deflection * 1e3,
            "surface_stress_mpa": each.surface_stress / 1e6,
            "edge_stress_mpa": each.edge_stress / 1e6,
            "checks": {
                key: _check(check, "MPa" if key in ("face", "edge") else "mm")
                | {"at_mm": _mm(each.places[key])}
                for key, check in each.checks.items()
            },
        }
        for each in bending.combinations
    ]
    return {
        "deflection_mm": bending.deflection * 1e3,
        "surface_stress_mpa": bending.surface_stress / 1e6,
        "edge_stress_mpa": bending.edge_stress / 1e6,
        "buckling_factor": bending.buckling_factor,
        "error_pct": 100 * bending.error,
        "governing": _combination(bending.governing),
        "combinations": combinations,
    }


def bending_record(bending: UnitBending | None, governing: CombinationResult | None) -> dict[str, Any]:
    """The `cavities` and `out_of_plane` tables under their keys; nothing if the case leaves bending out."""
    if bending is None:
        return {}
    return {
        "cavities": [
            {
                "pressure_kpa": cavity.pressure / 1e3,
                "temperature_c": cavity.temperature - ZERO_CELSIUS,
                "narrowest_mm": cavity.narrowest * 1e3,
            }
            for cavity in bending.cavities
        ],
        "out_of_plane": {
            "governing": None if governing is None else _combination(governing),
            "ambient_kpa": bending.ambient / 1e3,
            "span_mm": bending.span * 1e3,
            "cells": bending.cells,
        },
    }


def _instant(instant: Instant) -> dict[str, Any]:
    weather = instant.weather
    return {
        "when": instant.label,
        "outdoor_c": weather.outdoor - ZERO_CELSIUS,
        "irradiance_w_m2": weather.direct + weather.diffuse,
        "diffuse_w_m2": weather.diffuse,
        "incidence_deg": math.degrees(weather.incidence),
        "wind_m_s": weather.wind,
        "sunlit_fraction": instant.sunlit_fraction,
    }


def _year(year: PaneYear) -> dict[str, Any]:
    return {
        "worst": _instant(year.worst),
        "sudden_sun": _instant(year.sudden_sun_at) | pane_record(year.sudden_sun),
        "governs": year.governs,
        "probability_hour": year.probability_hour,
        "probability_year": year.probability_year,
        "probability_life": year.probability_life,
    }


def series_record(case: Case, series: Series | None) -> dict[str, Any]:
    """The `year` table under its key; nothing if the case is of one climate."""
    if series is None:
        return {}
    return {
        "year": {
            "place": series.place,
            "hours": series.valid.size,
            "hours_left_out": int((~series.valid).sum()),
            "hours_solved": int((series.solved & series.valid).sum()),
            "period": case.check.period,
            "service_life_years": case.check.service_life / YEAR,
        }
    }


def shadow_record(shadow: WorstShadow | None) -> dict[str, Any] | None:
    """The `worst_shadow` table."""
    if shadow is None:
        return None
    rings = [part.exterior.coords[:-1] for part in shapely.get_parts(shadow.area)]
    return {
        "shape": shadow.shape,
        "share": shadow.share,
        "polygons_mm": [list(map(_mm, ring)) for ring in rings],
    }


def mesh_record(mesh: Mesh) -> dict[str, Any]:
    """The `mesh` table."""
    left_out = [{"at_mm": _mm(disc[:2]), "radius_mm": disc[2] * 1e3} for disc in mesh.left_out]
    return {"cells": mesh.cells, "unknowns": mesh.unknowns, "left_out": left_out}
