"""A frame section from a DXF drawing: closed contours, with one material for each layer."""

from collections import defaultdict
from pathlib import Path

import numpy as np
import shapely

from glassfem.arrays import Floats
from glassfem.errors import InputError
from glassfem.frames.readers.placing import GLASS, IGNORED, Meanings, placed, unused_meanings
from glassfem.frames.sections.materials import MATERIALS, Material, material_named
from glassfem.frames.sections.overlay import area_within, crossing_of
from glassfem.frames.sections.section import MAX_PARTS, Part, Section, UnitLayers
from glassfem.geometry.contours import GAP, closed_loops
from glassfem.geometry.dxf.drawing import read_strokes
from glassfem.geometry.loop import Loop, place

# Arcs are followed to within this (m).
_TOLERANCE = 4e-5
_GLASS_LAYERS = ("glass", "glazing")


def read_dxf_section(path: Path, make_up: UnitLayers, units: str | None, meanings: Meanings) -> Section:
    """The section in a drawing, for a unit of this make-up.

    A layer's material is the one that `meanings` gives it, or else the one of its name. A contour inside
    another of its layer is a hollow, and a smaller part covers a larger one. If a layer holds the glass, the
    section is placed by that. Otherwise the drawing's x and y are the section's x and z. `units` overrides
    the drawing's own. Raises InputError, whose places are the drawing's own.
    """
    layers, (strokes, doubts) = defaultdict(list), read_strokes(path, units)
    for layer, stroke in strokes:
        layers[layer].append(stroke)
    try:
        known = {layer: _meaning(layer, meanings) for layer in layers}
        _require_materials({layer: layers[layer][0] for layer in layers if known[layer] is None})
        parts, panes = [], []
        for layer, meaning in known.items():
            if isinstance(meaning, Material):
                parts += [Part(f'layer "{layer}"', shape, meaning) for shape in _areas(layer, layers[layer])]
            elif meaning == GLASS:
                panes += _areas(layer, layers[layer])
        if not parts:
            raise InputError("There is no contour of a frame. Draw it in model space, on visible layers.")
        # A hollow profile is as large as its outline, so that what lies in its hollow comes later.
        parts.sort(key=lambda part: -part.shape.convex_hull.area)
        section = Section(
            path.name, tuple(parts), notes=(*doubts, *unused_meanings(meanings, list(layers), path))
        )
        return placed(section, panes, make_up) if panes else section
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _meaning(layer: str, meanings: Meanings) -> Material | str | None:
    name = layer.strip().lower()
    return meanings.get(name) or (GLASS if name in _GLASS_LAYERS else material_named(name))


def _require_materials(unknown: dict[str, Floats]) -> None:
    """Refuse the layers that have no material, each given with one of its strokes."""
    if unknown:
        listed = ", ".join(
            f'"{layer}" at {place(stroke[0, :2])}' for layer, stroke in list(unknown.items())[:20]
        )
        raise InputError(
            f"The material is unknown of layer {listed}. Give each in [frame], as materials = "
            f'[{{ name = "{next(iter(unknown))}", material = "aluminium" }}], or name the layer after '
            f'it. Choose from {", ".join(MATERIALS)}; "{GLASS}" for the panes, or "{IGNORED}" for what is '
            "not the frame."
        )


def _areas(layer: str, strokes: list[Floats]) -> list[shapely.Geometry]:
    """The areas within a layer's contours, less the hollows in them."""
    if len(strokes) > 25 * MAX_PARTS or sum(map(_is_closed, strokes)) > 2 * MAX_PARTS:
        raise InputError(
            f'Layer "{layer}" is over the limit of {MAX_PARTS:,} parts. Leave out small details.'
        )
    loose = [stroke for stroke in strokes if not _is_closed(stroke)]
    try:
        loops = [Loop.from_points(each[:-1, :2], bulges=each[:-1, 2]) for each in filter(_is_closed, strokes)]
        loops += closed_loops(loose, "a part of the frame") if loose else []
    except InputError as error:
        raise InputError(f'On layer "{layer}": {error}') from None
    outlines = [shapely.Polygon(loop.flat) for loop in loops]
    for outline in outlines:
        if fault := crossing_of(outline):
            raise InputError(f'A contour on layer "{layer}" {fault}. Redraw it.')
    # What is drawn twice counts once.
    distinct = {(*np.round(each.bounds, 5), round(each.area, 9)): each for each in outlines}.values()
    shapes = sorted(
        (area_within(each).simplify(_TOLERANCE) for each in distinct), key=lambda each: -each.area
    )
    parents = np.full(len(shapes), -1)
    inner, outer = shapely.STRtree(shapes).query(shapes, "within")
    np.maximum.at(parents, inner[outer < inner], outer[outer < inner])
    solid: dict[int, shapely.Geometry] = {}
    for index, (shape, parent) in enumerate(zip(shapes, parents.tolist(), strict=True)):
        if parent in solid:
            solid[parent] = solid[parent].difference(shape)
        else:
            solid[index] = shape
    return [shape for shape in solid.values() if shape.area > 0]


def _is_closed(stroke: Floats) -> bool:
    return len(stroke) > 2 and bool(np.abs(stroke[0, :2] - stroke[-1, :2]).max() < GAP)
