"""Turning a field into an image: with PyVista, or with matplotlib where there is no OpenGL."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from glassfem.arrays import Floats, Ints
from glassfem.output.plots.sheets import Window


@dataclass(frozen=True)
class View:
    """`values` on a mesh, within a `window`, in one of `colours` (RGBA) between each two even `levels`."""

    points: Floats
    triangles: Ints
    values: Floats
    levels: Floats
    colours: Floats
    window: Window
    pixels: tuple[int, int]


Paint = Callable[[View], np.ndarray]
"""Gives a view's image (rows from the top, columns, RGB), which is white where there is no glass."""


def coloured_mesh(plotter: Any, view: dict[str, Any], **options: Any) -> Any:
    """Add a view's field to a plotter, in flat bands of colour."""
    import pyvista

    mesh = pyvista.PolyData.from_regular_faces(np.pad(view["points"], ((0, 0), (0, 1))), view["triangles"])
    table = pyvista.LookupTable(values=np.rint(view["colours"] * 255).astype(np.uint8))
    table.scalar_range = view["levels"][0], view["levels"][-1]
    return plotter.add_mesh(mesh, scalars=view["values"], cmap=table, lighting=False, name="field", **options)


def _cropped(view: View) -> View:
    """The view without the triangles that lie wholly beyond one side of its window."""
    (left, right, bottom, top), (x, y) = view.window, view.points.T
    # A point has one bit for each side that it is beyond.
    beyond = (x < left) + 2 * (x > right) + 4 * (y < bottom) + 8 * (y > top)
    first, second, third = beyond[view.triangles.T]
    return replace(view, triangles=view.triangles[(first & second & third) == 0]) if beyond.any() else view


class Renderer:
    """Paints with PyVista. Where there is no OpenGL, its VTK library aborts the whole process."""

    def __init__(self) -> None:
        import pyvista

        pyvista.global_theme.multi_samples = 0
        self._plotter = pyvista.Plotter(off_screen=True, window_size=[300, 300])
        self._plotter.set_background("white")

    def paint(self, view: View) -> np.ndarray:
        """The view's image. Raises RuntimeError if a broken driver gives a blank one or another size."""
        plotter, (left, right, bottom, top) = self._plotter, view.window
        coloured_mesh(plotter, vars(_cropped(view)), show_scalar_bar=False, render=False)
        # Setting `plotter.window_size` would render once more.
        plotter.render_window.SetSize(*view.pixels)
        centre = (left + right) / 2, (bottom + top) / 2
        plotter.camera_position = [(*centre, 100.0), (*centre, 0.0), (0.0, 1.0, 0.0)]
        plotter.camera.parallel_projection = True
        plotter.camera.parallel_scale = (top - bottom) / 2
        plotter.camera.clipping_range = 99.0, 101.0
        plotter.render()
        image = np.array(plotter.screenshot(return_img=True))
        if image.shape != (*view.pixels[::-1], 3) or image.max() == 0 or image.min() == 255:
            raise RuntimeError("OpenGL did not give the image that was asked for.")
        return image


def paint_without_opengl(view: View) -> np.ndarray:
    """The view's image, by matplotlib."""
    from matplotlib.backends.backend_agg import FigureCanvasAgg
    from matplotlib.figure import Figure
    from matplotlib.tri import Triangulation

    # With one pixel to the inch, no rounding can take a row or a column off the image.
    figure = Figure(figsize=view.pixels, dpi=1)
    canvas = FigureCanvasAgg(figure)
    axes = figure.add_axes((0, 0, 1, 1), xlim=view.window[:2], ylim=view.window[2:])
    axes.set_axis_off()
    margin = 1e-6 * (view.levels[-1] - view.levels[0])
    values = view.values.clip(view.levels[0] + margin, view.levels[-1] - margin)
    mesh = Triangulation(view.points[:, 0], view.points[:, 1], view.triangles)
    axes.tricontourf(mesh, values, levels=view.levels, colors=view.colours)
    canvas.draw()
    return np.asarray(canvas.buffer_rgba())[..., :3].copy()
