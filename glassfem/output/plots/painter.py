"""Turning a field into an image: with PyVista, or with matplotlib where there is no OpenGL."""

import pickle
import subprocess
import sys
import threading
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Self

import numpy as np

from glassfem.arrays import Floats, Ints

NOTICE = "PyVista cannot render here (no OpenGL), so the contours come from matplotlib."
_PATIENCE = 60  # seconds for one image

Window = tuple[float, float, float, float]
"""Left, right, bottom and top, in metres."""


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


class Painter:
    """Starts the renderer at once, so that it loads while the case is solved. Use it in a `with` block."""

    def __init__(self) -> None:
        self.fell_back = False
        script = Path(__file__).with_name("render.py")
        self._process = subprocess.Popen(
            [sys.executable, "-P", str(script)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
        )

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._process.kill()
        with suppress(OSError), self._process:
            pass

    def paint(self, view: View) -> np.ndarray:
        """The image (rows from the top, columns, RGB), white where there is no glass."""
        image = None if self.fell_back else self._rendered(view)
        self.fell_back = image is None
        return _drawn(view) if image is None else image

    def _rendered(self, view: View) -> np.ndarray | None:
        requests, answers = self._process.stdin, self._process.stdout
        assert requests and answers
        watchdog = threading.Timer(_PATIENCE, self._process.kill)
        watchdog.start()
        try:
            pickle.dump(vars(view), requests)
            requests.flush()
            image = pickle.load(answers)
        except (OSError, EOFError, pickle.UnpicklingError):
            return None
        finally:
            watchdog.cancel()
        # Some broken drivers give a blank image and no error.
        return image if image.max() > 0 and image.min() < 255 else None


def _drawn(view: View) -> np.ndarray:
    from matplotlib.backends.backend_agg import FigureCanvasAgg
    from matplotlib.figure import Figure
    from matplotlib.tri import Triangulation

    figure = Figure(figsize=(view.pixels[0] / 100, view.pixels[1] / 100), dpi=100)
    canvas = FigureCanvasAgg(figure)
    axes = figure.add_axes((0, 0, 1, 1), xlim=view.window[:2], ylim=view.window[2:])
    axes.set_axis_off()
    margin = 1e-6 * (view.levels[-1] - view.levels[0])
    values = view.values.clip(view.levels[0] + margin, view.levels[-1] - margin)
    mesh = Triangulation(view.points[:, 0], view.points[:, 1], view.triangles)
    axes.tricontourf(mesh, values, levels=view.levels, colors=view.colours)
    canvas.draw()
    return np.asarray(canvas.buffer_rgba())[..., :3].copy()
