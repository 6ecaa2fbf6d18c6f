"""The report's chart of stress along the edges, in SVG."""

import numpy as np
from markupsafe import Markup

from glassfem.analysis.results.result import Result
from glassfem.output.perimeter import Panel, panels
from glassfem.output.report.drawings import Drawing
from glassfem.output.report.svg import path, picture, tag, text, ticks
from glassfem.output.units import Units

_LEFT, _RIGHT, _TOP, _BOTTOM = 60, 690, 20, 200


def _chart(panel: Panel, units: Units) -> Markup:
    stress = np.concatenate([curve.stress for curve in panel.curves])
    levels = ticks(min(np.nanmin(stress), 0.0), max(np.nanmax(stress), units.stress.value(1e5)), 6)

    def place(distance: np.ndarray | float, value: np.ndarray | float) -> np.ndarray:
        x = _LEFT + (_RIGHT - _LEFT) * np.asarray(distance) / panel.length
        y = _BOTTOM - (_BOTTOM - _TOP) * (np.asarray(value) - levels[0]) / (levels[-1] - levels[0])
        return np.column_stack(np.broadcast_arrays(x, y))

    parts = []
    for number, (start, end, name) in enumerate(panel.stretches):
        left, right = place(np.array([start, end]), 0.0)[:, 0]
        shade = "#f0f0f0" if number % 2 else "#fbfbfb"
        parts += [tag("rect", x=left, y=_TOP, width=right - left, height=_BOTTOM - _TOP, fill=shade)]
        parts += [text((left + right) / 2, _TOP - 6, name)]
    for level in levels:
        line = place(np.array([0.0, panel.length]), level)
        parts += [
            path(line, stroke="#d5d5d5" if level else "#333"),
            text(_LEFT - 6, line[0, 1] + 4, f"{level:g}", "end"),
        ]
    for distance in (tick for tick in ticks(0.0, panel.length) if tick <= panel.length):
        parts.append(text(place(distance, 0.0)[0, 0], _BOTTOM + 16, f"{distance:g}"))
    for curve in panel.curves:
        dashes = "5 3" if curve.dashed else "none"
        parts.append(
            path(
                place(curve.distance, curve.stress),
                stroke=curve.colour,
                stroke_width=1.5,
                stroke_dasharray=dashes,
            )
        )
    parts.append(text((_LEFT + _RIGHT) / 2, _BOTTOM + 34, panel.label))
    parts.append(text(14, (_TOP + _BOTTOM) / 2, f"Stress ({units.stress.symbol})", upright=True))
    return picture(_RIGHT + 16, _BOTTOM + 40, "Stress along the edges", parts)


def edge_drawing(result: Result, units: Units) -> Drawing:
    """The panels one above the other."""
    found = panels(result, units)
    key = {curve.label + " (dashed)" * curve.dashed: curve.colour for curve in found[0].curves}
    return Drawing(Markup("").join(_chart(panel, units) for panel in found), key)
