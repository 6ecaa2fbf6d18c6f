"""The bite: the strip of glass that the frame covers."""

import numpy as np
import shapely

from glassfem.arrays import Floats
from glassfem.geometry.loop import SAME_POINT, direction, flat_step, heading, norm, spread, wrapped
from glassfem.geometry.outline import Outline

MITRED = np.radians(8)
"""The strip is mitred round turns up to this, which deepens it there by at most 0.25%."""


def bite_region(
    outline: Outline, framed_lines: shapely.Geometry, depth: float
) -> shapely.Polygon | shapely.MultiPolygon:
    """The glass within `depth` metres of the framed lines. It may be empty, or the whole pane."""
    if depth <= 0 or framed_lines.is_empty:
        return shapely.Polygon()
    lines = [shapely.get_coordinates(line) for line in shapely.get_parts(framed_lines)]
    if outline.is_rectangle and (region := _along_whole_sides(outline, lines, depth)) is not None:
        return region
    depth = min(depth, outline.width + outline.height)
    bands = [_band(part, depth) for line in lines for part in _open_parts(line)]
    parts = shapely.get_parts(shapely.intersection(shapely.union_all(bands), outline.polygon))
    areas = parts[shapely.area(parts) > SAME_POINT**2]
    return areas[0] if len(areas) == 1 else shapely.MultiPolygon(list(areas))


def _along_whole_sides(outline: Outline, lines: list[Floats], depth: float) -> shapely.Geometry | None:
    """A rectangle's bite by arithmetic alone, or None if a line is not made of whole sides."""
    size = (outline.width, outline.height)
    low, high = [0.0, 0.0], list(size)
    for line in lines:
        for start, end in zip(line[:-1].tolist(), line[1:].tolist(), strict=True):
            along = int(abs(end[1] - start[1]) > abs(end[0] - start[0]))
            across = 1 - along
            if abs(end[along] - start[along]) < size[along] - SAME_POINT:
                return None
            if start[across] < size[across] / 2:
                low[across] = depth
            else:
                high[across] = size[across] - depth
    if low[0] >= high[0] or low[1] >= high[1]:
        return outline.polygon
    return shapely.difference(shapely.box(0, 0, *size), shapely.box(*low, *high))


def _open_parts(line: Floats) -> list[Floats]:
    """The line without repeated points; a ring as two overlapping halves."""
    line = line[np.append(True, norm(np.diff(line, axis=0)) > SAME_POINT)]
    if len(line) < 4 or norm(line[0] - line[-1]) > SAME_POINT:
        return [line] if len(line) > 1 else []
    half = len(line) // 2
    return [line[: half + 1], np.vstack([line[half - 1 :], line[1:2]])]


def _band(line: Floats, depth: float) -> shapely.Geometry:
    """Everything within `depth` of an open line.

    Shapely's own buffer first simplifies the line by 1% of the depth, which would move the bite along
    arcs. So the offset is drawn here, out along one side and back along the other, and a buffer of 0
    keeps what it winds round.
    """
    circuit = np.vstack([line, line[-2:0:-1]])
    before = heading(circuit - np.roll(circuit, 1, axis=0))
    turns = wrapped(np.roll(before, -1) - before)
    turns[[0, len(line) - 1]] = np.pi
    mitred = np.abs(turns) <= MITRED
    steps = np.ceil(np.abs(turns) / flat_step(depth)).astype(np.intp)
    owners, step = spread(np.where(mitred, 1, steps + 1))
    shares = np.where(mitred[owners], 0.5, step / np.maximum(steps[owners], 1))
    reach = depth / np.cos(np.where(mitred, turns / 2, 0.0))
    normals = direction(before[owners] + shares * turns[owners] - np.pi / 2)
    return shapely.Polygon(circuit[owners] + reach[owners, None] * normals).buffer(0)
