"""The interactive window. It runs in a process of its own, because VTK aborts where there is no OpenGL."""

import multiprocessing
import os
import sys
from dataclasses import dataclass
from multiprocessing.synchronize import Event
from typing import Any

import numpy as np

from glassfem.analysis.results.result import Result
from glassfem.arrays import Floats
from glassfem.errors import GlassfemError
from glassfem.output import phrases
from glassfem.output.fine_fields import FineFields
from glassfem.output.outlines import glass_of, inner_lines, polyline
from glassfem.output.plots.colour_scales import FIELDS, pane_bands, values_of
from glassfem.output.plots.render import coloured_mesh
from glassfem.output.units import Units

_KEYS = "Keys: space next field, n next pane, r fit, q close. Drag to pan, scroll to zoom."
_INSTEAD = "Use `glassfem run`, whose plots need no display, or open its VTU files in ParaView."


@dataclass(frozen=True)
class _Shown:
    """One pane: its title, a view of each field, and the lines and peak drawn over them."""

    title: str
    views: list[dict[str, Any]]
    lines: Floats
    peak: Floats


def require_display() -> None:
    """Refuse where no window can open."""
    if sys.platform == "linux" and not os.environ.get("DISPLAY"):
        raise GlassfemError(f"there is no display to open a window on. {_INSTEAD}")


def _shown(result: Result, index: int, units: Units) -> _Shown:
    pane, glass, views = result.panes[index], glass_of(result), []
    fine = FineFields(pane.fields).on_triangles(pane.fields)
    for field in FIELDS:
        values = values_of(fine, field, units)
        bands = pane_bands(pane.fields, field, result.mesh.left_out, units)
        views.append(
            {
                "points": fine.points,
                "triangles": fine.triangles,
                "values": values,
                **vars(bands),
            }
        )
    lines = [polyline(glass.boundary), np.full((1, 2), np.nan), polyline(inner_lines([pane.shadow], glass))]
    peak = f"peak edge stress {units.stress(pane.edge_stress)}, {phrases.moment(pane)}"
    title = f"{phrases.name(result, index)}: {peak}"
    return _Shown(title, views, np.vstack(lines), np.array([pane.edge_stress_at]))


def _window(panes: list[_Shown], first: int, opened: Event) -> None:
    os.dup2(os.open(os.devnull, os.O_WRONLY), 2)
    import matplotlib
    import pyvista

    plotter, chosen = pyvista.Plotter(title="glassfem"), [first, 0]
    # VTK's own font has no Greek letters.
    font = {"font_file": f"{matplotlib.get_data_path()}/fonts/ttf/DejaVuSans.ttf", "color": "black"}

    def show(next_pane: int = 0, next_field: int = 0) -> None:
        chosen[:] = (chosen[0] + next_pane) % len(panes), (chosen[1] + next_field) % len(FIELDS)
        pane = panes[chosen[0]]
        view = pane.views[chosen[1]]
        for title in list(plotter.scalar_bars.keys()):
            plotter.remove_scalar_bar(title)
        bar = {
            "vertical": True,
            "position_x": 0.88,
            "position_y": 0.12,
            "height": 0.72,
            "fmt": "%.3g",
            "color": "black",
        }
        coloured_mesh(plotter, view, scalar_bar_args=bar | {"title": " "}, reset_camera=False)
        ends = np.stack([pane.lines[:-1], pane.lines[1:]], axis=1)
        ends = np.pad(
            ends[np.isfinite(ends).all(axis=(1, 2))].reshape(-1, 2), ((0, 0), (0, 1)), constant_values=1e-3
        )
        plotter.add_lines(ends, color="black", width=1, name="lines")
        peak = np.pad(pane.peak, ((0, 0), (0, 1)), constant_values=2e-3)
        plotter.add_points(peak, color="#00a040", point_size=10, name="peak", reset_camera=False)
        plotter.add_text(f"{pane.title}\n{view['label']}", font_size=10, name="title", **font)
        plotter.render()

    plotter.set_background("white")
    show()
    plotter.add_text(_KEYS, "lower_left", font_size=9, **font)
    plotter.add_key_event("space", lambda: show(next_field=1))
    plotter.add_key_event("n", lambda: show(next_pane=1))
    plotter.enable_parallel_projection()
    plotter.enable_2d_style()
    plotter.view_xy()
    plotter.camera.zoom(0.9)
    plotter.show(auto_close=False)
    if (
        plotter.render_window is None
        or "X" in plotter.render_window.GetClassName()
        or sys.platform != "linux"
    ):
        opened.set()


def view(result: Result, units: Units) -> None:
    """Open the window on the governing pane, and return when it is closed."""
    context = multiprocessing.get_context("spawn")
    panes, opened = [_shown(result, index, units) for index in range(len(result.panes))], context.Event()
    process = context.Process(target=_window, args=(panes, result.governing, opened), daemon=True)
    process.start()
    process.join()
    if not opened.is_set():
        raise GlassfemError(
            f"the window could not be opened: the display has no OpenGL, or does not answer. {_INSTEAD}"
        )
