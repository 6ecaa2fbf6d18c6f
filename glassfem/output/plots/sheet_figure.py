"""Drawing a sheet of contours: the field's image under axes, with lines and marks over it and a colour key.

Axes and their labels take most of matplotlib's time. So they are drawn once, and each field is drawn onto a
copy of them. The artists that are drawn each time are those that matplotlib calls "animated".
"""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import BoundaryNorm, ListedColormap
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patheffects import withStroke
from matplotlib.ticker import MaxNLocator

from glassfem.output.plots.figures import DPI, Backdrop, add_title, new_figure, png_of
from glassfem.output.plots.render import Paint, View
from glassfem.output.plots.sheets import STYLES, Bands, ContourSet, Place, Viewport

# These lines have a white halo, so that they show on any colour.
_WITH_HALO = ("Shadow", "On or near the glass")


def add_axes(figure: Figure, place: Place) -> Axes:
    """Axes at this place, moved to the nearest whole pixels."""
    left, bottom, width, height = np.rint(np.multiply(place, DPI))
    across, up = figure.bbox.size
    axes = figure.add_axes((left / across, bottom / up, max(width, 2) / across, max(height, 2) / up))
    axes.tick_params(labelsize=8)
    return axes


def colour_bar(figure: Figure, place: Place, bands: Bands) -> Axes:
    """Add the key to the bands."""
    colours = ScalarMappable(BoundaryNorm(bands.levels, len(bands.colours)), ListedColormap(bands.colours))
    ticks = np.asarray(MaxNLocator(10, steps=[1, 2, 5, 10]).tick_values(bands.levels[0], bands.levels[-1]))
    inside = ticks[(ticks >= bands.levels[0]) & (ticks <= bands.levels[-1])]
    bar = figure.colorbar(colours, cax=add_axes(figure, place), ticks=inside, format="%g")
    bar.minorticks_off()
    bar.set_label(bands.label, fontsize=9)
    return bar.ax


class ViewportAxes:
    """A viewport in a figure, with axes in the unit of length `symbol`, which is `metres` long.

    `pixels` are the columns and rows of its image, and `lines` are its overlays.
    """

    def __init__(self, figure: Figure, viewport: Viewport, symbol: str, metres: float) -> None:
        self._figure, self._axes = figure, add_axes(figure, viewport.place)
        axes, (left, right, bottom, top) = self._axes, np.divide(viewport.window, metres)
        self.pixels = round(axes.bbox.width), round(axes.bbox.height)
        axes.set(xlim=(left, right), ylim=(bottom, top))
        ticks = MaxNLocator(max(self.pixels[0] // 70, 1), steps=[1, 2, 5, 10], min_n_ticks=1)
        axes.xaxis.set_major_locator(ticks)
        axes.set_xlabel(f"x ({symbol})", fontsize=9)
        axes.set_ylabel(f"y ({symbol})", fontsize=9)
        axes.set_title(viewport.heading, fontsize=9, y=1.0)
        self.lines: list[Line2D] = []
        for overlay in viewport.overlays:
            halo = [withStroke(linewidth=2.2, foreground="white", alpha=0.7)] * (overlay.style in _WITH_HALO)
            x, y = overlay.points.T / metres
            self.lines += axes.plot(x, y, path_effects=halo, **STYLES[overlay.style])
        self._over_image = [*self.lines, *axes.spines.values()]
        for artist in self._over_image:
            artist.set_animated(True)

    def show(self, backdrop: Backdrop, image: np.ndarray) -> None:
        """Draw the image (rows from the top, columns, RGB), and over it the lines and the axes' border."""
        backdrop.paste(image, round(self._axes.bbox.x0), round(self._axes.bbox.y0))
        for artist in self._over_image:
            self._figure.draw_artist(artist)


def contour_pngs(contours: ContourSet, paint: Paint) -> dict[str, bytes]:
    """Each plot of the set as a PNG file, by its name."""
    sheet = contours.sheet
    figure = new_figure(*sheet.size, fitted=False)
    shown = [ViewportAxes(figure, each, sheet.symbol, sheet.metres) for each in sheet.viewports]
    named = {
        overlay.label: line
        for viewport, axes in zip(sheet.viewports, shown, strict=True)
        for overlay, line in zip(viewport.overlays, axes.lines, strict=True)
        if overlay.label
    }
    if named:
        figure.legend(named.values(), named, loc="lower center", ncols=4, fontsize=8, frameon=False)
    backdrop, files = Backdrop(figure), {}
    # A thread packs each image while the next is drawn.
    with ThreadPoolExecutor(1) as packer:
        for plot in contours.plots:
            backdrop.restore()
            for viewport, axes, values in zip(sheet.viewports, shown, plot.values, strict=True):
                field = contours.points, contours.triangles, values, plot.bands.levels, plot.bands.colours
                axes.show(backdrop, paint(View(*field, viewport.window, axes.pixels)))
            backdrop.draw(colour_bar(figure, sheet.key, plot.bands), add_title(figure, plot.title))
            files[plot.file_name] = packer.submit(png_of, backdrop.image())
    return {name: packed.result() for name, packed in files.items()}
