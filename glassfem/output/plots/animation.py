"""The worst day as an animated GIF: temperature, σ1, and the peak edge stress through the day."""

import io

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from PIL import Image

from glassfem.analysis.results.result import Result
from glassfem.analysis.year.worst_day import DayHistory
from glassfem.output import phrases
from glassfem.output.fine_fields import FineFields
from glassfem.output.outlines import glass_of, inner_lines, polyline
from glassfem.output.plots.colour_scales import bands_for, bounded, values_of
from glassfem.output.plots.contours import add_axes, around, colour_bar, draw_lines, fitted, frame_axes
from glassfem.output.plots.figures import new_figure
from glassfem.output.plots.painter import Painter, View
from glassfem.output.units import Units

_MILLISECONDS = 350
# The pictures are small and many, so they have fewer triangles than a contour plot.
_TRIANGLES = 40_000


def day_animation(result: Result, index: int, day: DayHistory, painter: Painter, units: Units) -> bytes:
    """One frame each half hour of daylight, on colour scales that hold all day."""
    glass, first = glass_of(result), day.snapshots[0].fields
    window = around(glass.bounds, 0.02 * max(glass.bounds))
    width, height = fitted(window, 2.6, 3.0)
    step, tall = width + 1.85, max(height, 2.6)
    figure = new_figure(2 * step + 0.1, tall + 3.0, fitted=False)
    title = figure.suptitle("", fontsize=11, animated=True)
    chart = add_axes(figure, 0.8, 0.5, 2 * step - 1.1, 1.2)
    chart.plot(day.seconds / 3600, units.stress.value(day.edge_stress), color="#c0392b")
    chart.set(xlim=(0, 24), xticks=range(0, 25, 3), ylim=(0, None))
    chart.set_xlabel("Local standard time (h)", fontsize=9)
    chart.set_ylabel(f"Edge stress ({units.stress.symbol})", fontsize=9)
    cursor = chart.axvline(0, color="black", animated=True)
    panels = []
    for number, field in enumerate(("temperature", "s1")):
        values = np.array([values_of(frame.fields, field, units) for frame in day.snapshots])
        bands = bands_for(values[:, bounded(first, result.mesh.left_out)], field, units)
        axes = add_axes(figure, 0.8 + number * step, 2.4, width, height)
        image = axes.imshow(
            np.ones((1, 1, 3)), extent=frame_axes(axes, window, units), aspect="auto", interpolation="nearest"
        )
        rim = axes.plot(*units.length.value(polyline(glass.boundary)).T, color="black", linewidth=0.5)[0]
        shadow = draw_lines(axes, inner_lines([], glass), "Shadow", units)
        colour_bar(figure, add_axes(figure, 0.9 + number * step + width, 2.4, 0.12, tall), bands)
        pixels = max(round(axes.bbox.width), 2), max(round(axes.bbox.height), 2)
        panels.append((field, bands, pixels, image, rim, shadow))

    canvas = FigureCanvasAgg(figure)
    canvas.draw()
    background, pictures = canvas.copy_from_bbox(figure.bbox), []
    sampler = FineFields(first)
    for frame in day.snapshots:
        canvas.restore_region(background)
        title.set_text(f"{phrases.name(result, index)}, {frame.label}")
        cursor.set_xdata([frame.seconds / 3600] * 2)
        fine = sampler.on_triangles(frame.fields, _TRIANGLES)
        for field, bands, pixels, image, rim, shadow in panels:
            values = values_of(fine, field, units)
            view = View(fine.points, fine.triangles, values, bands.levels, bands.colours, window, pixels)
            image.set_data(painter.paint(view))
            shadow.set_data(*units.length.value(polyline(inner_lines([frame.shadow], glass))).T)
            for artist in (image, rim, shadow, *image.axes.spines.values()):
                figure.draw_artist(artist)
        figure.draw_artist(title)
        figure.draw_artist(cursor)
        pictures.append(
            Image.fromarray(np.asarray(canvas.buffer_rgba())[..., :3].copy()).quantize(
                128, dither=Image.Dither.NONE
            )
        )
    stream = io.BytesIO()
    pictures[0].save(stream, "GIF", save_all=True, append_images=pictures[1:], duration=_MILLISECONDS, loop=0)
    return stream.getvalue()
