"""Contour plots of a pane out of its plane: its deflection, face stress and buckling mode."""

from collections.abc import Iterator, Mapping

import numpy as np
from matplotlib import colormaps
from matplotlib.ticker import MaxNLocator

from glassfem.analysis.results.bending import PaneBending
from glassfem.analysis.results.result import Result
from glassfem.arrays import Floats
from glassfem.output import phrases
from glassfem.output.outlines import glass_of, polyline
from glassfem.output.plots.colour_scales import Bands, bands_for
from glassfem.output.plots.contours import add_axes, around, colour_bar, fitted, frame_axes
from glassfem.output.plots.figures import new_figure, png
from glassfem.output.plots.painter import Painter, View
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


def _plot(
    result: Result,
    bending: PaneBending,
    title: str,
    views: Mapping[str, Floats],
    bands: Bands,
    peak: tuple[str, tuple[float, float], str] | None,
    painter: Painter,
    units: Units,
) -> bytes:
    """The `views` side by side under their headings. `peak` is a heading, a place and its label."""
    assert result.bending is not None
    glass = glass_of(result)
    window = around(glass.bounds, 0.02 * max(glass.bounds[2:]))
    width, height = fitted(window, _WIDE / len(views), _TALL)
    tall, used = max(height, 2.8), len(views) * (width + _SIDE) + 1.3
    left = max(_NARROWEST - used, 0.0) / 2
    figure = new_figure(used + 2 * left, tall + _BELOW + _ABOVE, title, fitted=False)
    named = {}
    for heading, values in views.items():
        axes = add_axes(figure, left + _SIDE, _BELOW + (tall - height) / 2, width, height)
        left += width + _SIDE
        pixels = max(round(axes.bbox.width), 2), max(round(axes.bbox.height), 2)
        view = View(bending.points, bending.triangles, values, bands.levels, bands.colours, window, pixels)
        extent = frame_axes(axes, window, units)
        axes.imshow(painter.paint(view), extent=extent, aspect="auto", interpolation="nearest")
        axes.set_title(heading, fontsize=9)
        axes.plot(*units.length.value(polyline(glass.boundary)).T, color="black", linewidth=0.5)
        supported = units.length.value(polyline(result.bending.supported)).T
        named["Supported edge"] = axes.plot(*supported, color="black", linewidth=2)[0]
        if peak is not None and peak[0] == heading:
            x, y = units.length.value(np.array(peak[1]))
            named[peak[2]] = axes.plot(x, y, "o", ms=11, mfc="none", mew=1.6, color="#00a040", clip_on=False)[
                0
            ]
    colour_bar(figure, add_axes(figure, left + 0.25, _BELOW, 0.16, tall), bands)
    figure.legend(named.values(), named, loc="lower center", ncols=2, fontsize=8, frameon=False)
    return png(figure)


def bending_plots(result: Result, index: int, painter: Painter, units: Units) -> Iterator[tuple[str, bytes]]:
    """A pane's "deflection", "faces" and any "buckling" as PNG. Each is of the combination that is worst."""
    bending, name = result.panes[index].bending, phrases.name(result, index)
    if bending is None:
        return
    worst, length = bending.worst_for("deflection"), units.length
    bands = _signed_bands(
        length.value(max(worst.deflection, _LEAST_DEFLECTION)),
        f"Deflection ({length.symbol}), positive inwards",
    )
    title = f"Deflection: {name}\n{phrases.sentence_case(worst.description)}"
    peak = "", worst.places["deflection"], f"Largest deflection, {length(worst.deflection, 2)}"
    views = {"": length.value(worst.deflections)}
    yield "deflection", _plot(result, bending, title, views, bands, peak, painter, units)

    worst = bending.worst_for("face")
    faces = units.stress.value(worst.faces.clip(max=worst.surface_stress))
    views = dict(zip(("Outdoor face", "Indoor face"), faces, strict=True))
    title = f"Principal stress σ1 on the faces: {name}\n{phrases.sentence_case(worst.description)}"
    peak = (
        f"{worst.face.capitalize()} face",
        worst.places["face"],
        f"Peak, {units.stress(worst.surface_stress)}",
    )
    yield "faces", _plot(result, bending, title, views, bands_for(faces, "s1", units), peak, painter, units)

    if bending.mode is not None:
        title = f"Buckling mode: {name}\nAt {bending.buckling_factor:.3g} times its thermal stress"
        bands = _signed_bands(1.0, "Shape, with a peak of 1")
        yield "buckling", _plot(result, bending, title, {"": bending.mode}, bands, None, painter, units)
