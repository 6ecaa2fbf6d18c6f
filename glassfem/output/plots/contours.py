"""What a pane's contour plots show: its fields to scale, with the shadow, the bite and the peak marked."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import shapely

from glassfem.analysis.results.pane import Fields, PaneResult
from glassfem.analysis.results.result import Result
from glassfem.output import phrases
from glassfem.output.fine_fields import FineFields
from glassfem.output.outlines import details, glass_of, inner_lines, polyline
from glassfem.output.plots.colour_scales import FIELDS, pane_bands, values_of
from glassfem.output.plots.sheets import ContourSet, FieldPlot, Overlay, PlotSheet, Viewport, around, fitted
from glassfem.output.units import Units

# Inches: the most that the whole pane takes, a close-up's side, and the room round each for its labels.
_WIDE, _TALL, _CLOSE, _SIDE, _BELOW, _ABOVE = 5.6, 5.6, 2.9, 0.85, 0.95, 0.8


def _overlays(result: Result, pane: PaneResult, units: Units) -> list[Overlay]:
    """The edge of the glass, the borders that cross it, and the peak."""
    glass = glass_of(result)
    areas = {
        "Bite": [result.bite],
        "On or near the glass": [region for region, _ in result.case.situations],
        "Shadow": [pane.shadow],
    }
    borders = {kind: inner_lines(each, glass) for kind, each in areas.items()}
    return [
        Overlay("Edge", polyline(glass.boundary)),
        *(Overlay(kind, polyline(lines), kind) for kind, lines in borders.items() if not lines.is_empty),
        Overlay(
            "Peak", np.array([pane.edge_stress_at]), f"Peak edge stress, {units.stress(pane.edge_stress)}"
        ),
    ]


def _whole(result: Result, pane: PaneResult, units: Units) -> PlotSheet:
    """The pane, and beside it a close-up of the peak."""
    box, overlays = glass_of(result).bounds, _overlays(result, pane, units)
    window = around(box, 0.02 * max(box[2:]))
    width, height = fitted(window, _WIDE, _TALL)
    tall = max(height, _CLOSE)
    reach = min(max(0.06, 3 * result.case.frame.bite), max(box[2:]) / 4)
    inwards = np.clip(
        pane.edge_stress_at, 0.7 * reach, np.maximum(np.array(box[2:]) - 0.7 * reach, 0.7 * reach)
    )
    beside = width + 2 * _SIDE, _BELOW + (tall - _CLOSE) / 2, _CLOSE, _CLOSE
    viewports = [
        Viewport((_SIDE, _BELOW + (tall - height) / 2, width, height), window, overlays),
        Viewport(beside, around((*inwards, *inwards), reach), overlays, "Round the peak"),
    ]
    used = width + _CLOSE + 2 * _SIDE
    size, key = (used + 1.2, tall + _BELOW + _ABOVE), (used + 0.25, _BELOW, 0.16, tall)
    return PlotSheet(size, viewports, key, units.length.symbol, units.length.suffix.scale)


def _close_ups(
    result: Result, pane: PaneResult, parts: list[tuple[str, shapely.Geometry]], units: Units
) -> PlotSheet:
    """Each hole or notch, with its own highest edge stress."""
    step, bottom, edge, viewports = _CLOSE + _SIDE, _BELOW - 0.3, pane.edge, []
    unnamed = [replace(overlay, label="") for overlay in _overlays(result, pane, units)]
    for number, (name, shape) in enumerate(parts):
        own = shapely.dwithin(shape, shapely.points(edge.points), 1e-3)
        stress, extent = edge.stress[own], max(np.subtract(shape.bounds[2:], shape.bounds[:2]))
        viewports.append(
            Viewport(
                (_SIDE + number * step, bottom, _CLOSE, _CLOSE),
                around(shape.bounds, 0.35 * extent, square=True),
                [*unnamed, Overlay("Peak", edge.points[own][[stress.argmax()]])],
                f"{name}: edge stress {units.stress.number(stress.min())} to {units.stress(stress.max())}",
            )
        )
    used = len(parts) * step
    size, key = (max(used + 1.2, 6.2), _CLOSE + _BELOW + _ABOVE - 0.1), (used + 0.25, bottom, 0.16, _CLOSE)
    return PlotSheet(size, viewports, key, units.length.symbol, units.length.suffix.scale)


def contour_sets(result: Result, index: int, units: Units) -> Iterator[ContourSet]:
    """A pane's plots of FIELDS, then those of any holes and notches and of a year's sudden sun."""

    def plots(sheet: PlotSheet, shown: PaneResult, fine: Fields, *chosen: tuple[str, str, str]) -> ContourSet:
        """Each of the `chosen` is the end of a file's name, one of FIELDS, and a title."""
        found = [
            FieldPlot(
                f"pane{index + 1}-{key}.png",
                title,
                pane_bands(shown.fields, field, result.mesh.left_out, units),
                [values_of(fine, field, units)] * len(sheet.viewports),
            )
            for key, field, title in chosen
        ]
        return ContourSet(sheet, fine.points, fine.triangles, found)

    pane, name = result.panes[index], phrases.name(result, index)
    fine = FineFields(pane.fields).on_triangles(pane.fields)
    each_field = [(key, key, f"{title}\n{name}, {phrases.moment(pane)}") for key, title in FIELDS.items()]
    yield plots(_whole(result, pane, units), pane, fine, *each_field)
    if parts := details(glass_of(result), pane.edge):
        title = f"{FIELDS['s1']} at holes and notches\n{name}"
        yield plots(_close_ups(result, pane, parts, units), pane, fine, ("details", "s1", title))
    if year := pane.year:
        sudden = year.sudden_sun
        title = (
            f"{FIELDS['s1']} in a sudden sun, {year.sudden_sun_at.label}\n{name}, {phrases.moment(sudden)}"
        )
        fine = FineFields(sudden.fields).on_triangles(sudden.fields)
        yield plots(_whole(result, sudden, units), sudden, fine, ("sudden-sun", "s1", title))
