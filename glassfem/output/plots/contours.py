"""Contour plots to scale: the painter's image under axes, with the shadow, the bite and the peak marked."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import BoundaryNorm, ListedColormap
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patheffects import withStroke
from matplotlib.ticker import MaxNLocator

from glassfem.analysis.results.pane import Fields, PaneResult
from glassfem.analysis.results.result import Result
from glassfem.arrays import Floats
from glassfem.output import phrases
from glassfem.output.fine_fields import FineFields
from glassfem.output.outlines import details, glass_of, inner_lines, polyline
from glassfem.output.plots.colour_scales import FIELDS, Bands, pane_bands, values_of
from glassfem.output.plots.figures import new_figure, png
from glassfem.output.plots.painter import Painter, View, Window
from glassfem.output.units import Units

# Inches: the most that the whole pane takes, a close-up's side, and the room round each for its labels.
_WIDE, _TALL, _CLOSE, _SIDE, _BELOW, _ABOVE = 5.6, 5.6, 2.9, 0.85, 0.95, 0.8
_STYLES = {
    "Bite": {"color": "0.35", "linewidth": 0.6, "linestyle": ":"},
    "On or near the glass": {"color": "#0a7d32", "linewidth": 1.2, "linestyle": "-."},
    "Shadow": {"color": "black", "linewidth": 1.2, "linestyle": "--"},
}


def around(box: tuple[float, ...], margin: float, square: bool = False) -> Window:
    """The window round a box (left, bottom, right, top)."""
    centre, half = np.add(box[:2], box[2:]) / 2, np.subtract(box[2:], box[:2]) / 2 + margin
    (left, bottom), (right, top) = (centre + sign * (half.max() if square else half) for sign in (-1, 1))
    return left, right, bottom, top


def fitted(window: Window, wide: float, tall: float) -> tuple[float, float]:
    """The largest size of the window's shape within these bounds."""
    width, height = window[1] - window[0], window[3] - window[2]
    scale = min(wide / width, tall / height)
    return width * scale, height * scale


def add_axes(figure: Figure, left: float, bottom: float, width: float, height: float) -> Axes:
    """Axes placed in inches."""
    across, up = figure.get_size_inches()
    axes = figure.add_axes((left / across, bottom / up, width / across, height / up))
    axes.tick_params(labelsize=8)
    return axes


def colour_bar(figure: Figure, axes: Axes, bands: Bands) -> None:
    """The key to the bands."""
    colours = ScalarMappable(BoundaryNorm(bands.levels, len(bands.colours)), ListedColormap(bands.colours))
    ticks = np.asarray(MaxNLocator(10, steps=[1, 2, 5, 10]).tick_values(bands.levels[0], bands.levels[-1]))
    inside = ticks[(ticks >= bands.levels[0]) & (ticks <= bands.levels[-1])]
    bar = figure.colorbar(colours, cax=axes, ticks=inside, format="%g")
    bar.minorticks_off()
    bar.set_label(bands.label, fontsize=9)


def frame_axes(axes: Axes, window: Window, units: Units) -> Window:
    """Scale and label axes for a window; returns it in the units shown."""
    left, right, bottom, top = (units.length.value(side) for side in window)
    axes.set(xlim=(left, right), ylim=(bottom, top))
    axes.xaxis.set_major_locator(
        MaxNLocator(max(int(axes.bbox.width / 70), 1), steps=[1, 2, 5, 10], min_n_ticks=1)
    )
    axes.set_xlabel(f"x ({units.length.symbol})", fontsize=9)
    axes.set_ylabel(f"y ({units.length.symbol})", fontsize=9)
    return left, right, bottom, top


def draw_lines(axes: Axes, lines: shapely.Geometry, kind: str, units: Units) -> Line2D:
    """Draw the bite, a shadow or a patch's border, so that it shows on any colour."""
    halo = [withStroke(linewidth=2.2, foreground="white", alpha=0.7)] if kind != "Bite" else []
    x, y = units.length.value(polyline(lines)).T
    return axes.plot(x, y, label=kind, path_effects=halo, **_STYLES[kind])[0]  # type: ignore[arg-type]


@dataclass(frozen=True)
class _Plot:
    result: Result
    pane: PaneResult
    fields: Fields
    values: Floats
    bands: Bands
    painter: Painter
    units: Units

    def draw(self, axes: Axes, window: Window) -> list[Line2D]:
        """Fill the axes with this window; returns what a legend should name."""
        fields, units, glass = self.fields, self.units, glass_of(self.result)
        pixels = max(round(axes.bbox.width), 2), max(round(axes.bbox.height), 2)
        view = View(
            fields.points,
            fields.triangles,
            self.values,
            self.bands.levels,
            self.bands.colours,
            window,
            pixels,
        )
        axes.imshow(
            self.painter.paint(view),
            extent=frame_axes(axes, window, units),
            aspect="auto",
            interpolation="nearest",
        )
        axes.plot(*units.length.value(polyline(glass.boundary)).T, color="black", linewidth=0.5)
        areas = {
            "Bite": [self.result.bite],
            "On or near the glass": [region for region, _ in self.result.case.situations],
            "Shadow": [self.pane.shadow],
        }
        borders = {kind: inner_lines(each, glass) for kind, each in areas.items()}
        named = [
            draw_lines(axes, lines, kind, units) for kind, lines in borders.items() if not lines.is_empty
        ]
        label = f"Peak edge stress, {units.stress(self.pane.edge_stress)}"
        return [*named, self.mark(axes, np.array(self.pane.edge_stress_at), label)]

    def mark(self, axes: Axes, at: Floats, label: str) -> Line2D:
        ring = {"markersize": 11, "markerfacecolor": "none", "markeredgewidth": 1.6, "color": "#00a040"}
        return axes.plot(*self.units.length.value(at), "o", label=label, **ring)[0]  # type: ignore[arg-type]

    def whole(self, title: str) -> bytes:
        """The pane, and beside it a close-up of the peak."""
        box = glass_of(self.result).bounds
        window = around(box, 0.02 * max(box[2:]))
        width, height = fitted(window, _WIDE, _TALL)
        tall = max(height, _CLOSE)
        figure = new_figure(width + _CLOSE + 2 * _SIDE + 1.2, tall + _BELOW + _ABOVE, title, fitted=False)
        named = self.draw(add_axes(figure, _SIDE, _BELOW + (tall - height) / 2, width, height), window)
        close = add_axes(figure, width + 2 * _SIDE, _BELOW + (tall - _CLOSE) / 2, _CLOSE, _CLOSE)
        reach = min(max(0.06, 3 * self.result.case.frame.bite), max(box[2:]) / 4)
        inwards = np.clip(
            self.pane.edge_stress_at, 0.7 * reach, np.maximum(np.array(box[2:]) - 0.7 * reach, 0.7 * reach)
        )
        self.draw(close, around((*inwards, *inwards), reach))
        close.set_title("Round the peak", fontsize=9)
        colour_bar(
            figure, add_axes(figure, width + _CLOSE + 2 * _SIDE + 0.25, _BELOW, 0.16, tall), self.bands
        )
        figure.legend(handles=named, loc="lower center", ncols=4, fontsize=8, frameon=False)
        return png(figure)

    def close_ups(self, title: str, parts: list[tuple[str, shapely.Geometry]]) -> bytes:
        """Each hole or notch, with its own highest edge stress."""
        step = _CLOSE + _SIDE
        figure = new_figure(
            max(len(parts) * step + 1.2, 6.2), _CLOSE + _BELOW + _ABOVE - 0.1, title, fitted=False
        )
        edge = self.pane.edge
        for number, (name, shape) in enumerate(parts):
            axes = add_axes(figure, _SIDE + number * step, _BELOW - 0.3, _CLOSE, _CLOSE)
            size = max(np.subtract(shape.bounds[2:], shape.bounds[:2]))
            self.draw(axes, around(shape.bounds, 0.35 * size, square=True))
            own = shapely.dwithin(shape, shapely.points(edge.points), 1e-3)
            stress, shown = edge.stress[own], self.units.stress
            self.mark(axes, edge.points[own][stress.argmax()], "")
            axes.set_title(
                f"{name}: edge stress {shown.number(stress.min())} to {shown(stress.max())}", fontsize=9
            )
        colour_bar(figure, add_axes(figure, len(parts) * step + 0.25, _BELOW - 0.3, 0.16, _CLOSE), self.bands)
        return png(figure)


def contour_plots(result: Result, index: int, painter: Painter, units: Units) -> Iterator[tuple[str, bytes]]:
    """A pane's contour plots as PNG, under the keys of FIELDS, then any "details" and "sudden-sun"."""

    def plot(shown: PaneResult, field: str) -> _Plot:
        fine = own if shown is pane else FineFields(shown.fields).on_triangles(shown.fields)
        bands = pane_bands(shown.fields, field, result.mesh.left_out, units)
        return _Plot(result, shown, fine, values_of(fine, field, units), bands, painter, units)

    pane, name = result.panes[index], phrases.name(result, index)
    own = FineFields(pane.fields).on_triangles(pane.fields)
    for field, title in FIELDS.items():
        yield field, plot(pane, field).whole(f"{title}\n{name}, {phrases.moment(pane)}")
    if parts := details(glass_of(result), pane.edge):
        yield "details", plot(pane, "s1").close_ups(f"{FIELDS['s1']} at holes and notches\n{name}", parts)
    if year := pane.year:
        title = f"{FIELDS['s1']} in a sudden sun, {year.sudden_sun_at.label}"
        title += f"\n{name}, {phrases.moment(year.sudden_sun)}"
        yield "sudden-sun", plot(year.sudden_sun, "s1").whole(title)
