"""Shapes and contours as SVG paths, in millimetres with y up. The page styles and places them."""

import base64
from collections.abc import Iterable
from functools import cache
from typing import Any

import contourpy
import numpy as np
import shapely
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import to_hex
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from matplotlib.tri import Triangulation

from glassfem.analysis.results.pane import Fields
from glassfem.arrays import Floats
from glassfem.frames.sections.library import built_in_section
from glassfem.frames.sections.view import SectionView
from glassfem.output.fine_fields import FineFields
from glassfem.output.plots.colour_scales import Bands, values_of
from glassfem.output.plots.section_plot import MATERIAL_COLOURS, section_shapes, shown_box
from glassfem.output.units import Units

MILLIMETRES = 1e3
# The points of the contours' grid along the longer side of a pane, and the fewest along the shorter.
_GRID, _LEAST_GRID = 240, 40
# A contour drops the points without which it strays by less than this share of the pane's shorter side.
# That is a tenth of a pixel if the side is 1,000 pixels long.
_STRAY = 1e-4
# The unit that the pictures of the built-in frames hold (m): its two panes, its bite and its length.
_PANES, _BITE, _LENGTH = ((0.0, 0.004), (0.02, 0.024)), 0.015, 0.05


def _path(lines: Iterable[Floats], end: str = "") -> str:
    return "".join(
        ("M" + "%.1f %.1f " * len(line)) % tuple((line * MILLIMETRES).ravel().tolist()) + end
        for line in lines
        if len(line)
    )


def area_path(shape: shapely.Geometry) -> str:
    """Any polygons, with their holes."""
    rings = shapely.get_rings(shapely.get_parts(shapely.get_parts(shape)))
    return _path(map(shapely.get_coordinates, rings), "Z")


def line_path(lines: shapely.Geometry) -> str:
    """Any lines."""
    return _path(map(shapely.get_coordinates, shapely.get_parts(shapely.get_parts(lines))))


def packed(values: Floats) -> str:
    """An array as little-endian 32-bit floats in base 64, which is far quicker to send than JSON numbers."""
    return base64.b64encode(values.astype("<f4").tobytes()).decode()


def _in_steps(values: Floats) -> dict[str, Any]:
    """A large array in half the bytes of `packed`: its `least` value, and 16-bit `counts` of a `step`."""
    least, step = float(values.min()), float(np.ptp(values)) / 65535 or 1.0
    counts = np.rint((values - least) / step).astype("<u2")
    return {"least": least, "step": step, "counts": base64.b64encode(counts.tobytes()).decode()}


def contours(
    fields: Fields, field: str, bands: Bands, glass: shapely.Polygon, units: Units
) -> dict[str, Any]:
    """A field's bands, lowest first and each to be painted over the last, and the values for the pointer."""
    size = np.array(glass.bounds[2:])
    columns, rows = np.maximum(np.rint(_GRID * size / size.max()), _LEAST_GRID).astype(int).tolist()
    grid = FineFields(fields).on_grid(fields, glass, columns, rows)
    x, y = grid.points.T.reshape(2, rows, columns)
    values = values_of(grid, field, units).reshape(rows, columns)
    tracer = contourpy.contour_generator(x, y, values, fill_type="ChunkCombinedOffset")
    highest = float(values.max())

    def above(level: float) -> str:
        traced: Any = tracer.filled(level, max(highest, level) + 1.0)
        (points,), (starts,) = traced
        if points is None:
            return ""
        rings = shapely.linestrings(points, indices=np.repeat(np.arange(len(starts) - 1), np.diff(starts)))
        plain = shapely.simplify(rings, _STRAY * size.min(), preserve_topology=False)
        return _path(map(shapely.get_coordinates, plain), "Z")

    stress = "s1" if field == "temperature" else field
    return {
        "paths": [area_path(shapely.box(*glass.bounds)), *map(above, bands.levels[1:-1])],
        "colours": [to_hex(colour) for colour in bands.colours],
        "levels": bands.levels.tolist(),
        "label": bands.label,
        "columns": columns,
        "rows": rows,
        "readings": [
            {"field": name, "symbol": unit.symbol, "decimals": unit.decimals}
            | _in_steps(values_of(grid, name, units))
            for name, unit in ((stress, units.stress), ("temperature", units.temperature))
        ],
    }


def _upright(shape: shapely.Geometry) -> shapely.Geometry:
    """A part of a section as a sill is drawn: outdoors on the left, and the glass rising out of the frame."""
    return shapely.transform(shape, lambda points: points[:, ::-1])


def frame_picture(name: str) -> dict[str, Any]:
    """A built-in frame round a double unit: its `box` (left, bottom, right, top) and its coloured `parts`."""
    thickness = _PANES[-1][1]
    parts = [(part.shape, part.material.name) for part in built_in_section(name, thickness, _BITE).parts]
    parts.append((shapely.box(0, 0, _LENGTH, thickness), "air cavity"))
    parts += [(shapely.box(0, front, _LENGTH, back), "glass") for front, back in _PANES]
    return {
        "box": (shapely.total_bounds([_upright(shape) for shape, _ in parts]) * MILLIMETRES).tolist(),
        "parts": [
            {"path": area_path(_upright(shape)), "colour": MATERIAL_COLOURS.get(material, "#f4f4f4")}
            for shape, material in parts
        ],
    }


@cache
def _tracing_axes() -> Axes:
    """Axes that are never drawn. matplotlib traces contours on triangles only for some axes."""
    return Figure().add_subplot()


def section_contours(view: SectionView, units: Units) -> dict[str, Any]:
    """A frame's section: the `box` to show, its bands of temperature and the outlines of its parts."""
    low, front, top, back = shown_box(view)
    triangles = view.triangles[view.points[view.triangles, 0].min(axis=1) < top]
    values = units.temperature.value(view.temperature)
    shown = values[triangles]
    levels = np.asarray(MaxNLocator(10).tick_values(shown.min(), max(shown.max(), shown.min() + 0.1)))
    mesh = Triangulation(view.points[:, 1], view.points[:, 0], triangles)
    traced = _tracing_axes().tricontourf(mesh, values, levels)
    traced.remove()
    return {
        "box": [side * MILLIMETRES for side in (front, low, back, top)],
        "paths": [_path(rings, "Z") for rings in traced.allsegs],
        "colours": [to_hex(colour) for colour in colormaps["RdYlBu_r"](np.linspace(0, 1, len(levels) - 1))],
        "levels": levels.tolist(),
        "label": f"Temperature ({units.temperature.symbol})",
        "outlines": "".join(area_path(_upright(shape)) for _, shape in section_shapes(view)),
    }
