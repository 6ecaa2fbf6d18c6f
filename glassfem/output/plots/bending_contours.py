"""What the contour plots of a pane out of its plane show: its deflection, face stress and buckling mode."""

from collections.abc import Iterator, Mapping

import numpy as np
from matplotlib import colormaps
from matplotlib.ticker import MaxNLocator

from glassfem.analysis.results.result import Result
from glassfem.arrays import Floats
from glassfem.output import phrases
from glassfem.output.outlines import glass_of, polyline
from glassfem.output.plots.colour_scales import bands_for
from glassfem.output.plots.sheets import (
    Bands,
    ContourSet,
    FieldPlot,
    Overlay,
    PlotSheet,
    Viewport,
    around,
    fitted,
)
from glassfem.output.units import Units

# Inches: the most that all the views take across and up, and the room round each for its labels.
_WIDE, _TALL, _SIDE, _BELOW, _ABOVE, _NARROWEST = 7.0, 5.2, 0.85, 0.95, 1.05, 7.6
# A smaller deflection (m) is rounding noise, and is not spread over the colours.
_LEAST_DEFLECTION = 1e-5


def _signed_bands(reach: float, label: str) -> Bands:
    """Bands centred on zero, in other colours than those of stress."""
    half = np.asarray(MaxNLocator(10).tick_values(0.0, reach))
    levels = (np.arange(-len(half), len(half)) + 0.5) * half[1]
    return Bands(levels, colormaps["PuOr_r"](np.linspace(0.0, 1.0, len(levels) - 1)), label)


def _sheet(
    result: Result, headings: list[str], peak: tuple[str, tuple[float, float], str] | None, units: Units
) -> PlotSheet:
    """Views side by side under these headings. `peak` is a heading, a place and its label."""
    assert result.bending is not None
    glass = glass_of(result)
    window = around(glass.bounds, 0.02 * max(glass.bounds[2:]))
    width, height = fitted(window, _WIDE / len(headings), _TALL)
    tall, used = max(height, 2.8), len(headings) * (width + _SIDE) + 1.3
    left = max(_NARROWEST - used, 0.0) / 2
    size, viewports = (used + 2 * left, tall + _BELOW + _ABOVE), []
    for heading in headings:
        overlays = [
            Overlay("Edge", polyline(glass.boundary)),
            Overlay("Supported edge", polyline(result.bending.supported), "Supported edge"),
        ]
        if peak is not None and peak[0] == heading:
            overlays.append(Overlay("Peak, over the border", np.array([peak[1]]), peak[2]))
        place = left + _SIDE, _BELOW + (tall - height) / 2, width, height
        viewports.append(Viewport(place, window, overlays, heading))
        left += width + _SIDE
    key = left + 0.25, _BELOW, 0.16, tall
    return PlotSheet(size, viewports, key, units.length.symbol, units.length.suffix.scale)


def bending_sets(result: Result, index: int, units: Units) -> Iterator[ContourSet]:
    """A pane's plots of deflection, face stress and any buckling. Each is of the worst combination for it."""
    bending, name = result.panes[index].bending, phrases.name(result, index)
    if bending is None:
        return

    def plot(
        key: str,
        title: str,
        views: Mapping[str, Floats],
        bands: Bands,
        peak: tuple[str, tuple[float, float], str] | None = None,
    ) -> ContourSet:
        shown = FieldPlot(f"pane{index + 1}-{key}.png", title, bands, [*views.values()])
        return ContourSet(_sheet(result, [*views], peak, units), bending.points, bending.triangles, [shown])

    worst, length = bending.worst_for("deflection"), units.length
    bands = _signed_bands(
        length.value(max(worst.deflection, _LEAST_DEFLECTION)),
        f"Deflection ({length.symbol}), positive inwards",
    )
    title = f"Deflection: {name}\n{phrases.sentence_case(worst.description)}"
    peak = "", worst.places["deflection"], f"Largest deflection, {length(worst.deflection, 2)}"
    views = {"": length.value(worst.deflections)}
    yield plot("deflection", title, views, bands, peak)

    worst = bending.worst_for("face")
    faces = units.stress.value(worst.faces.clip(max=worst.surface_stress))
    views = dict(zip(("Outdoor face", "Indoor face"), faces, strict=True))
    title = f"Principal stress σ1 on the faces: {name}\n{phrases.sentence_case(worst.description)}"
    peak = (
        f"{worst.face.capitalize()} face",
        worst.places["face"],
        f"Peak, {units.stress(worst.surface_stress)}",
    )
    yield plot("faces", title, views, bands_for(faces, "s1", units), peak)

    if bending.mode is not None:
        title = f"Buckling mode: {name}\nAt {bending.buckling_factor:.3g} times its thermal stress"
        bands = _signed_bands(1.0, "Shape, with a peak of 1")
        yield plot("buckling", title, {"": bending.mode}, bands)
