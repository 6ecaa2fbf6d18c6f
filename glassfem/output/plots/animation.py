"""The worst day as an animated GIF: temperature, σ1, and the peak edge stress through the day.

The frames are many and have one mesh. So each pixel is found in the mesh once, and each frame takes the
pixels' values straight from the elements.
"""

import io
from collections.abc import Iterable

import numpy as np
import shapely
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from PIL import Image

from glassfem.analysis.results.result import Result
from glassfem.analysis.year.worst_day import DayHistory, Snapshot
from glassfem.arrays import Bools, Floats
from glassfem.output import phrases
from glassfem.output.fine_fields import FineFields
from glassfem.output.outlines import glass_of, inner_lines, polyline
from glassfem.output.plots.colour_scales import bands_for, bounded, values_of
from glassfem.output.plots.figures import Backdrop, add_title, new_figure
from glassfem.output.plots.sheet_figure import ViewportAxes, add_axes, colour_bar
from glassfem.output.plots.sheets import Bands, Overlay, Place, Viewport, around, fitted
from glassfem.output.units import Units

_MILLISECONDS = 350
_FIELDS = ("temperature", "s1")
_CURVE = "#c0392b"
# The palette has this many greys from black to white, for the letters.
_GREYS = 16


def day_animation(result: Result, index: int, day: DayHistory, units: Units) -> bytes:
    """One frame each half hour of daylight, on colour scales that hold all day."""
    glass, first = glass_of(result), day.snapshots[0].fields
    window = around(glass.bounds, 0.02 * max(glass.bounds))
    width, height = fitted(window, 2.6, 3.0)
    step, tall = width + 1.85, max(height, 2.6)
    figure = new_figure(2 * step + 0.1, tall + 3.0, fitted=False)
    cursor = _day_chart(figure, (0.8, 0.5, 2 * step - 1.1, 1.2), day, units)
    overlays = [Overlay("Edge", polyline(glass.boundary)), Overlay("Shadow", polyline(shapely.LineString()))]
    scales, views = [], []
    for number, field in enumerate(_FIELDS):
        values = np.array([values_of(snapshot.fields, field, units) for snapshot in day.snapshots])
        scales.append(bands_for(values[:, bounded(first, result.mesh.left_out)], field, units))
        viewport = Viewport((0.8 + number * step, 2.4, width, height), window, overlays)
        views.append(ViewportAxes(figure, viewport, units.length.symbol, units.length.suffix.scale))
        colour_bar(figure, (0.9 + number * step + width, 2.4, 0.12, tall), scales[-1])

    (left, right, bottom, top), (columns, rows) = window, views[0].pixels
    x, y = _pixel_centres(left, right, columns), _pixel_centres(top, bottom, rows)
    on_glass, sample = FineFields(first).grid_sampler(glass, x, y)
    backdrop = Backdrop(figure)

    def frame(snapshot: Snapshot) -> Image.Image:
        backdrop.restore()
        fields, shadow = sample(snapshot.fields), polyline(inner_lines([snapshot.shadow], glass))
        for field, bands, view in zip(_FIELDS, scales, views, strict=True):
            view.lines[-1].set_data(*units.length.value(shadow).T)
            view.show(backdrop, _in_bands(values_of(fields, field, units), bands, on_glass))
        cursor.set_xdata([snapshot.seconds / 3600] * 2)
        backdrop.draw(cursor, add_title(figure, f"{phrases.name(result, index)}, {snapshot.label}"))
        return backdrop.image()

    return _gif(map(frame, day.snapshots), np.vstack([bands.colours for bands in scales]))


def _day_chart(figure: Figure, place: Place, day: DayHistory, units: Units) -> Line2D:
    """Add the chart of the edge stress through the day, and give the line that marks a frame's time."""
    chart = add_axes(figure, place)
    chart.plot(day.seconds / 3600, units.stress.value(day.edge_stress), color=_CURVE)
    chart.set(xlim=(0, 24), xticks=range(0, 25, 3), ylim=(0, None))
    chart.set_xlabel("Local standard time (h)", fontsize=9)
    chart.set_ylabel(f"Edge stress ({units.stress.symbol})", fontsize=9)
    return chart.axvline(0, color="black", animated=True)


def _pixel_centres(start: float, end: float, count: int) -> Floats:
    return start + (np.arange(count) + 0.5) * (end - start) / count


def _rgb(colours: Floats) -> np.ndarray:
    return np.rint(255 * colours[:, :3]).astype(np.uint8)


def _in_bands(values: Floats, bands: Bands, on_glass: Bools) -> np.ndarray:
    """The image (rows, columns, RGB) of the values at the pixels that are on the glass. The rest is white."""
    band = np.full(on_glass.shape, len(bands.colours))
    band[on_glass] = np.digitize(values, bands.levels[1:-1])
    return _rgb(np.vstack([bands.colours, np.ones(4)])).take(band, axis=0)


def _gif(frames: Iterable[Image.Image], band_colours: Floats) -> bytes:
    """The frames as a GIF file. They share one palette, since choosing one takes longer than a frame."""
    greys = np.linspace(0, 1, _GREYS)[:, None].repeat(3, axis=1)
    solid = np.vstack([band_colours[:, :3], to_rgb(_CURVE)])
    # A thin black line darkens the colour beneath it, and a halo or a soft edge pales it.
    colours = _rgb(np.vstack([solid, greys, 0.4 * solid, 0.3 * solid + 0.7, 0.65 * solid[-1] + 0.35])[:256])
    # Pillow matches a pixel without its two lowest bits. So does the palette, until the pixels are matched.
    coarse = Image.new("P", (1, 1))
    coarse.putpalette((colours & 0b11111100).tobytes())
    first, *others = (frame.quantize(palette=coarse, dither=Image.Dither.NONE) for frame in frames)
    for frame in (first, *others):
        frame.putpalette(colours.tobytes())
    stream = io.BytesIO()
    first.save(stream, "GIF", save_all=True, append_images=others, duration=_MILLISECONDS, loop=0)
    return stream.getvalue()
