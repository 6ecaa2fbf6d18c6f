"""Contour plots described as plain data: where each view lies on the sheet, and what it shows.

The drawing process takes these, so that it need not load the solver. Lengths on the glass are in metres, and
lengths on the sheet are in inches.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from glassfem.arrays import Floats, Ints

Window = tuple[float, float, float, float]
"""Left, right, bottom and top of what is seen of the glass, in metres."""

Place = tuple[float, float, float, float]
"""Left, bottom, width and height on the sheet, in inches."""

_RING = {"linestyle": "", "marker": "o", "ms": 11, "mfc": "none", "mew": 1.6, "color": "#00a040"}
STYLES: dict[str, dict[str, Any]] = {
    "Edge": {"color": "black", "linewidth": 0.5},
    "Supported edge": {"color": "black", "linewidth": 2},
    "Bite": {"color": "0.35", "linewidth": 0.6, "linestyle": ":"},
    "On or near the glass": {"color": "#0a7d32", "linewidth": 1.2, "linestyle": "-."},
    "Shadow": {"color": "black", "linewidth": 1.2, "linestyle": "--"},
    "Peak": _RING,
    "Peak, over the border": _RING | {"clip_on": False},
}


@dataclass(frozen=True)
class Bands:
    """Even `levels` in the unit that `label` names, and the colour (RGBA) between each two."""

    levels: Floats
    colours: Floats
    label: str


@dataclass(frozen=True)
class Overlay:
    """Lines or marks at `points` (points, 2) in one of STYLES. The legend names those with a `label`."""

    style: str
    points: Floats
    label: str = ""


@dataclass(frozen=True)
class Viewport:
    """A `window` on the glass, drawn to scale at a `place`."""

    place: Place
    window: Window
    overlays: list[Overlay]
    heading: str = ""


@dataclass(frozen=True)
class PlotSheet:
    """A figure's `size` in inches, its viewports, and the place of the `key` to its colours.

    The axes are in the unit of length `symbol`, which is `metres` long.
    """

    size: tuple[float, float]
    viewports: list[Viewport]
    key: Place
    symbol: str
    metres: float


@dataclass(frozen=True)
class FieldPlot:
    """The content of one PNG file: for each viewport, the `values` at the points of the mesh."""

    file_name: str
    title: str
    bands: Bands
    values: list[Floats]


@dataclass(frozen=True)
class ContourSet:
    """Plots that share a sheet, and a mesh of `points` (points, 2) and `triangles` (triangles, 3)."""

    sheet: PlotSheet
    points: Floats
    triangles: Ints
    plots: list[FieldPlot]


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
