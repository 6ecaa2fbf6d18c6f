"""Which layers a pane's contours lie on, and whether a contour inside it can be a hole."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from contextlib import suppress

import numpy as np
import shapely

from glassfem.arrays import Floats
from glassfem.errors import InputError
from glassfem.geometry.contours import GAP
from glassfem.geometry.imported import MOST_OF_THE_PANE, could_be_a_pane, layer_names, size_of
from glassfem.geometry.loop import Loop
from glassfem.geometry.outline import Outline

_LAYERS_LISTED = 20
# Among more curves than this, the bulge of arcs is left out of a layer's extent, to keep a refusal quick.
_MEASURED_EXACTLY = 2000
# A hole that takes this share of the pane leaves a mere rim of glass.
_ALL_BUT_A_RIM = 0.85
# Words in layer names, in English, German and French. They only decide between a refusal and a warning.
_HOLES = re.compile(r"hole|drill|bore|cut.?out|bohr|loch|löch|ausschnitt|trou|per[cç]age|d[eé]coupe", re.I)
_GLASS = re.compile(r"glas|glaz|pane(?!l)|scheibe|verre|vitr", re.I)
_SURROUND = re.compile(r"border|title|ttlb|frame|wall|rahmen|blatt|cadre|cartouche", re.I)

Strokes = list[tuple[str, Floats]]


def layers_of(loops: Sequence[Loop], strokes: Strokes) -> list[list[str]]:
    """For each contour, the layers of the strokes that make it."""
    starts = shapely.STRtree(shapely.points([stroke[0, :2] for _, stroke in strokes]))
    rings = [shapely.LinearRing(loop.flat) for loop in loops]
    found: list[set[str]] = [set() for _ in loops]
    for loop, stroke in starts.query(rings, "dwithin", 3 * GAP).T:
        found[loop].add(strokes[stroke][0])
    return [sorted(names) for names in found]


def layer_choices(strokes: Strokes) -> str:
    """Lines that list each layer with the extent of its curves, or nothing if there is only one."""
    curves = defaultdict(list)
    for layer, stroke in strokes:
        curves[layer].append(_extremes(stroke) if len(strokes) <= _MEASURED_EXACTLY else stroke[:, :2])
    if len(curves) < 2:
        return ""
    listed = [
        f'  "{layer}": {len(points)} curve{"s" * (len(points) > 1)} within {size_of(np.vstack(points))}'
        for layer, points in sorted(curves.items())[:_LAYERS_LISTED]
    ]
    more = [f"  and {len(curves) - _LAYERS_LISTED} more"] if len(curves) > _LAYERS_LISTED else []
    likely = next((layer for layer in sorted(curves) if _GLASS.search(layer)), "NAME")
    remedy = f'Name the layers of the pane\'s edge and holes in [pane], as in layers = ["{likely}"], from:'
    return "\n".join(["", remedy, *listed, *more])


def require_holes_to_be_holes(loops: Sequence[Loop], layers: Sequence[Sequence[str]]) -> None:
    """Refuse a part whose hole is more likely a sight line, or a pane within a border.

    `loops` are the outer contour and then the holes, and `layers` gives those of each.
    """
    outer, outer_layers = loops[0], layers[0]
    for hole, own in zip(loops[1:], layers[1:], strict=True):
        if set(own) & set(outer_layers):
            if abs(hole.area) > _ALL_BUT_A_RIM * abs(outer.area):
                raise InputError(
                    f"A contour of {size_of(hole.flat)} lies just inside one of {size_of(outer.flat)}, both "
                    f"on {layer_names(own)}. It would be read as a hole that is most of the pane, but may be "
                    "a sight line. Delete the contour that is not the glass's edge. If it is a hole, confirm "
                    "that by naming its layer in layers in [pane]."
                )
            continue
        fills_it = abs(hole.area) > MOST_OF_THE_PANE * abs(outer.area)
        is_round_a_pane = not _named(_GLASS, outer_layers) and (
            _named(_GLASS, own) or _named(_SURROUND, outer_layers)
        )
        if fills_it or (not _named(_HOLES, own) and (could_be_a_pane(hole, outer) or is_round_a_pane)):
            raise InputError(
                f"A contour of {size_of(hole.flat)} on {layer_names(own)} lies inside one of "
                f"{size_of(outer.flat)} on {layer_names(outer_layers)}. It would be read as a hole, but may "
                "be a sight line, or the pane inside a frame or a sheet's border."
            )


def about_holes_left_out(outline: Outline, left_out: Strokes) -> list[str]:
    """A warning for each layer that was not chosen, but has small closed curves within the glass."""
    counts: Counter[str] = Counter()
    for layer, stroke in left_out:
        if outline.polygon.contains_properly(shapely.multipoints(stroke[:, :2])):
            with suppress(InputError):
                contour = Loop.from_points(stroke[:, :2], bulges=stroke[:, 2])
                counts[layer] += not could_be_a_pane(contour, outline.outer)
    return [
        f'Layer "{layer}" is left out, but has {count} small contour{"s" * (count > 1)} within the glass. If '
        "it holds holes, add it to layers."
        for layer, count in counts.items()
        if count
    ]


def _named(words: re.Pattern[str], layers: Iterable[str]) -> bool:
    return any(words.search(layer) for layer in layers)


def _extremes(stroke: Floats) -> Floats:
    """Points whose bounding box is that of the stroke, arcs included."""
    if not stroke[:-1, 2].any():
        return stroke[:, :2]
    curve = Loop(stroke[:, :2], np.append(stroke[:-1, 2], 0.0))
    with np.errstate(all="ignore"):
        points = curve.at(curve.stations_heading(0.0))
    return np.vstack([stroke[:, :2], points[np.isfinite(points).all(axis=1)]])
