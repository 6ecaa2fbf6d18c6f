"""report.html: one file that needs no network and no script, and prints on A4."""

import base64
import json
from collections.abc import Mapping, Sequence
from typing import Any

from glassfem.analysis.results.assumptions import assumptions
from glassfem.analysis.results.pane import PaneResult
from glassfem.analysis.results.reason import time_span
from glassfem.analysis.results.result import Result
from glassfem.case import Case
from glassfem.output import phrases
from glassfem.output.report.bending_formulas import bending_working, cavity_working
from glassfem.output.report.check_formulas import working
from glassfem.output.report.drawings import elevation, mesh_drawing, section
from glassfem.output.report.edge_drawing import edge_drawing
from glassfem.output.report.html_templates import template
from glassfem.output.terminal.frame_summary import GENERIC, METHOD, rating_rows
from glassfem.output.units import SI, Units
from glassfem.studies.frame_ratings import RatedSection, rated_sections
from glassfem.studies.trial import Trial

_PLOTS = {
    "s1": "σ1",
    "sx": "σx",
    "sy": "σy",
    "temperature": "Temperature",
    "details": "Holes and notches",
    "sudden-sun": "Sudden sun",
    "deflection": "Deflection",
    "faces": "Stress on the faces",
    "buckling": "Buckling mode",
}


def _embedded(png: bytes) -> str:
    return "data:image/png;base64," + base64.b64encode(png).decode()


def _written(value: object) -> str:
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False, default=str)


def _inputs(case: Case) -> list[tuple[str, str, bool]]:
    return [(key, _written(value), default) for key, value, default in case.inputs()]


def _make_up(result: Result, units: Units) -> list[tuple[str, str]]:
    glazing = result.glazing
    shares = {"Solar transmittance": glazing.transmittance, "Solar reflectance": glazing.reflectance}
    if result.series is None:
        shares["SHGC"] = glazing.shgc
    rows = [(phrases.name(result, k), phrases.make_up(result, k, units)) for k in range(len(result.panes))]
    rows.append(("U value, EN 673", units.conductance(glazing.u_value)))
    rows += [(name, f"{share:.3f}") for name, share in shares.items() if share is not None]
    rows.append(("Absorptance of each pane", ", ".join(f"{share:.3f}" for share in glazing.absorptance)))
    if result.series is None:
        faces = ", ".join(map(units.temperature.number, glazing.surface_temperatures))
        rows.append(("Surfaces in full sun", f"{faces} {units.temperature.symbol}"))
    return rows


def _combinations(pane: PaneResult, units: Units) -> list[tuple[bool, list[str]]]:
    """For each combination of loads: whether it is the pane's worst, and the cells of its row."""
    if pane.bending is None:
        return []
    return [
        (
            each is pane.bending.governing,
            [
                phrases.sentence_case(each.description),
                time_span(each.duration),
                units.length(each.deflection, 1),
                units.stress(each.surface_stress),
                units.stress(each.edge_stress),
                f"{phrases.utilisation(each.check.utilisation)} {each.deciding}",
            ],
        )
        for each in pane.bending.combinations
    ]


def _ratings(result: Result) -> list[RatedSection]:
    """The sections that the case names, or else those that were the worst for some pane."""
    if result.case.frame.sections:
        return rated_sections(result.case)
    worst = dict.fromkeys(pane.frame for pane in result.panes if pane.section)
    return [each for name in worst for each in rated_sections(result.case.changed({"frame.section": name}))]


def report(
    result: Result,
    remedies: Sequence[Trial] = (),
    pictures: Mapping[str, bytes] | None = None,
    units: Units = SI,
) -> str:
    """The page. `pictures` are the PNG files of the run, by name."""
    pictures = pictures or {}
    panes: list[dict[str, Any]] = []
    for index, pane in enumerate(result.panes):
        own = {key: pictures.get(f"pane{index + 1}-{key}.png") for key in (*_PLOTS, "year", "frame")}
        panes.append(
            {
                "name": phrases.name(result, index),
                "findings": phrases.findings(result, index, units),
                "checks": phrases.check_rows(result, index, units),
                "combinations": _combinations(pane, units),
                "bending_working": list(bending_working(result, index)),
                "bending_error": pane.bending and pane.bending.error,
                "methods": {key: check.method for key, check in pane.checks.all.items()},
                "working": working(pane),
                "error": pane.error,
                "plots": {key: _embedded(png) for key, png in own.items() if png},
            }
        )
    ratings = _ratings(result)
    return template("report.html").render(
        result=result,
        case=result.case,
        units=units,
        method=result.method.replace("-", "_"),
        headline=phrases.headline(result, units),
        reason=phrases.why(result, units),
        about_the_year=phrases.about_the_year(result),
        trials=phrases.grouped(result, remedies),
        rounded=phrases.utilisation,
        trial_row=phrases.trial_row,
        assumptions=list(assumptions(result.case)),
        panes=panes,
        plots={key: name for key, name in _PLOTS.items() if any(key in pane["plots"] for pane in panes)},
        cavity_working=cavity_working(result),
        elevation=elevation(result, units),
        section=section(result.case, units),
        edge_chart=edge_drawing(result, units),
        mesh=mesh_drawing(result, units),
        ratings=rating_rows(ratings, units) if ratings else [],
        about_the_ratings=[METHOD, *[GENERIC] * any(each.generic for each in ratings)],
        frames_tried=[(each.name, phrases.utilisation(each.utilisation)) for each in result.frames_tried],
        make_up=phrases.as_read(result, units) + _make_up(result, units),
        inputs=_inputs(result.case),
        changes=[(key, _written(value)) for key, value in result.case.changes.items()],
    )
