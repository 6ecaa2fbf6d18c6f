"""A case and its result as the page shows them. Every sentence and figure comes from the core."""

import calendar
from typing import Any

import numpy as np
import shapely
from matplotlib import colormaps
from matplotlib.colors import to_hex

from glassfem.analysis.pane import Pane
from glassfem.analysis.results.assumptions import assumptions
from glassfem.analysis.results.pane import PaneResult, PaneYear
from glassfem.analysis.results.result import Result
from glassfem.analysis.results.unit import Series
from glassfem.case import Case
from glassfem.case.bundle import bundle
from glassfem.output import phrases
from glassfem.output.outlines import glass_of, inner_lines
from glassfem.output.perimeter import panels
from glassfem.output.plots.colour_scales import pane_bands
from glassfem.output.report.svg import ticks
from glassfem.output.units import Units
from glassfem.web.drawings import MILLIMETRES, area_path, contours, line_path, packed, section_contours


def case_data(case: Case, units: Units) -> dict[str, Any]:
    """What needs no solve: the pane's shape, the corners of areas without a polygon, and the inputs."""
    pane = Pane(case)
    glass = pane.outline.polygon

    def corners(region: shapely.Geometry | None) -> list[list[float]] | None:
        if not isinstance(region, shapely.Polygon):
            return None
        return (shapely.get_coordinates(region.exterior)[:-1] * MILLIMETRES).tolist()

    box = shapely.box(*glass.bounds)
    return {
        "is_year": case.analysis.kind == "year",
        "names_files": bool(bundle(case).files),
        "panes": len(case.glass),
        "size": [side * MILLIMETRES for side in glass.bounds[2:]],
        "size_labels": [units.length.exact(side) for side in glass.bounds[2:]],
        "glass": area_path(glass),
        "bite": line_path(inner_lines([pane.bite], glass)),
        "near": line_path(inner_lines([region for region, _ in case.situations], glass)),
        "corners": {
            "shadow": [corners(shadow.region(glass)) for shadow in case.shadow],
            "patch": [corners(shapely.intersection(patch.region(glass), box)) for patch in case.patch],
        },
        "inputs": {key: [value, is_default] for key, value, is_default in case.inputs()},
        "warnings": [units.message(warning) for warning in case.warnings],
        "length": {"symbol": units.length.symbol, "decimals": units.length.decimals}
        | {"millimetres": units.length.suffix.scale * MILLIMETRES},
    }


def result_data(
    result: Result, units: Units, pane: int | None = None, field: str = "s1", moment: str | None = None
) -> dict[str, Any]:
    """The verdict, and the pictures of one `field` of one `pane`, by default the governing one.

    A year's `moment` is "worst" or "sudden-sun", by default the one that gives that pane's verdict.
    """
    index = pane if pane is not None and 0 <= pane < len(result.panes) else result.governing
    own = shown = result.panes[index]
    when = phrases.moment(own)
    if own.year is not None:
        moment = moment or ("sudden-sun" if own.year.governs == "sudden-sun" else "worst")
        if moment == "sudden-sun":
            shown = own.year.sudden_sun
            when = f"in a sudden sun on {own.year.sudden_sun_at.label}, {phrases.moment(shown)}"
    if own.bending is not None:
        when += ". The pictures are of the flat pane, and the report draws its bending"
    return {
        "verdict": result.verdict,
        "headline": phrases.headline(result, units),
        "reason": phrases.why(result, units),
        "warnings": [units.message(warning) for warning in result.warnings],
        "notes": [
            f"Method: {result.check.method}.",
            *(f"{label}: {sentence}" for label, sentence in phrases.as_read(result, units)),
            *phrases.about_the_year(result),
            *assumptions(result.case),
        ],
        "panes": [phrases.name(result, k) for k in range(len(result.panes))],
        "governing": result.governing,
        "view": {"pane": index, "field": field, "moment": moment},
        "caption": f"{phrases.name(result, index)}, {phrases.make_up(result, index, units)}, {when}.",
        "findings": phrases.findings(result, index, units),
        "checks": list(phrases.check_rows(result, index, units).values()),
        "edge_charts": _edge_charts(result, index, units),
        "year": own.year and result.series and _year_map(own.year, result.series, units),
        **_pictures(result, shown, field, units),
    }


def _pictures(result: Result, pane: PaneResult, field: str, units: Units) -> dict[str, Any]:
    glass, bands = glass_of(result), pane_bands(pane.fields, field, result.mesh.left_out, units)
    section = None
    if pane.section is not None:
        caption = f"{pane.section.view.name}, at {units.point(pane.section.at)}. Outdoors is on the left."
        section = section_contours(pane.section.view, units) | {"caption": caption}
    return {
        "contours": contours(pane.fields, field, bands, glass, units),
        "shadow": line_path(inner_lines([pane.shadow], glass)),
        "peak": {
            "at": [x * MILLIMETRES for x in pane.edge_stress_at],
            "label": units.stress(pane.edge_stress),
        },
        "section": section,
    }


def _edge_charts(result: Result, index: int, units: Units) -> list[dict[str, Any]]:
    charts = []
    for panel in panels(result, units):
        curves = [curve for curve in panel.curves if curve.pane == index]
        stress = np.concatenate([curve.stress for curve in curves])
        levels = ticks(min(np.nanmin(stress), 0.0), max(np.nanmax(stress), units.stress.value(1e5)), 5)
        charts.append(
            {
                "label": panel.label,
                "symbol": units.stress.symbol,
                "length": panel.length,
                "stretches": panel.stretches,
                "levels": levels.tolist(),
                "distances": [tick for tick in ticks(0.0, panel.length, 6).tolist() if tick <= panel.length],
                "curves": [
                    {"label": curve.label, "dashed": curve.dashed}
                    | {"distance": packed(curve.distance), "stress": packed(curve.stress)}
                    for curve in curves
                ],
            }
        )
    return charts


def _year_map(year: PaneYear, series: Series, units: Units) -> dict[str, Any]:
    stress = units.stress.value(np.maximum(year.hourly, 0.0))
    levels = ticks(0.0, max(np.nanmax(stress), units.stress.value(1e5)), 10)
    shades = colormaps["YlOrRd"](np.linspace(0, 1, len(levels) - 1))
    return {
        "days": [
            [int(day), calendar.month_abbr[month]]
            for day, month in zip(series.day_of_month, series.month, strict=True)
        ],
        "stress": packed(stress),
        "solved": packed(series.solved.astype(float)),
        "levels": levels.tolist(),
        "colours": [to_hex(shade) for shade in shades],
        "label": f"Each hour's peak edge stress ({units.stress.symbol})",
        "symbol": units.stress.symbol,
        "decimals": units.stress.decimals,
        "worst": {"day": int(year.worst.day), "hour": year.worst.seconds / 3600, "label": year.worst.label},
        "sudden_sun": year.sudden_sun_at.label,
    }
