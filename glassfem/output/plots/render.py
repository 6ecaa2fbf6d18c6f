"""The process that renders with PyVista. It is apart because VTK aborts where there is no OpenGL.

It is run as a script. It reads pickled views from the process that started it, answers each with an image,
and ends with its input.
"""

import os
import pickle
import sys
from contextlib import suppress
from typing import Any

import numpy as np


def coloured_mesh(plotter: Any, view: dict[str, Any], **options: Any) -> Any:
    """Add a view's field to a plotter, in flat bands of colour."""
    import pyvista

    mesh = pyvista.PolyData.from_regular_faces(np.pad(view["points"], ((0, 0), (0, 1))), view["triangles"])
    table = pyvista.LookupTable(values=np.rint(view["colours"] * 255).astype(np.uint8))
    table.scalar_range = view["levels"][0], view["levels"][-1]
    return plotter.add_mesh(mesh, scalars=view["values"], cmap=table, lighting=False, name="field", **options)


def _image(plotter: Any, view: dict[str, Any]) -> np.ndarray:
    left, right, bottom, top = view["window"]
    coloured_mesh(plotter, view, show_scalar_bar=False, render=False)
    plotter.window_size = view["pixels"]
    centre = (left + right) / 2, (bottom + top) / 2
    plotter.camera_position = [(*centre, 100.0), (*centre, 0.0), (0.0, 1.0, 0.0)]
    plotter.camera.parallel_projection = True
    plotter.camera.parallel_scale = (top - bottom) / 2
    plotter.camera.clipping_range = 99.0, 101.0
    plotter.render()
    return np.array(plotter.screenshot(return_img=True))


def main() -> None:
    """Serve views until the input ends."""
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    import pyvista

    pyvista.global_theme.multi_samples = 0
    plotter = pyvista.Plotter(off_screen=True)
    plotter.set_background("white")
    with suppress(EOFError):
        while True:
            pickle.dump(_image(plotter, pickle.load(sys.stdin.buffer)), answers)
            answers.flush()


if __name__ == "__main__":
    main()
