"""The strokes that a DXF drawing's entities make, as rows of (x, y, bulge) in metres.

Importing this module imports ezdxf.
"""

import re
from collections.abc import Iterable, Iterator
from itertools import count, islice
from typing import Any

import numpy as np
from ezdxf.document import Drawing
from ezdxf.math import Vec3

from glassfem.arrays import Floats
from glassfem.errors import InputError
from glassfem.geometry.biarcs import fit_arcs
from glassfem.geometry.contours import GAP
from glassfem.geometry.loop import LONGEST_SIDE, direction, place

MAX_ENTITIES = 50_000
_MAX_NESTING = 20
_CURVES = {"LINE", "ARC", "CIRCLE", "LWPOLYLINE", "POLYLINE", "ELLIPSE", "SPLINE"}
_SPLINE_FRAME_VERTEX = 16


def strokes(drawing: Drawing, scale: float) -> list[tuple[str, Floats]]:
    """The visible curves of model space, each with its layer, and with blocks expanded.

    Text, dimensions and hatches are left out.
    """
    hidden = {layer.dxf.name.lower() for layer in drawing.layers if layer.is_off() or layer.is_frozen()}
    found = []
    for layer, entity in _curves(drawing.modelspace(), hidden | {"defpoints"}, count(), 0, "0"):
        stroke = _stroke(entity, scale)
        if not np.isfinite(stroke).all() or np.abs(stroke).max(initial=0) > 1e8:
            raise InputError(f"A {entity.dxftype()} has a coordinate that is not a usable number. Redraw it.")
        if len(stroke) > 1:
            found.append((layer, stroke))
    return found


def require_few_entities(text: str) -> None:
    """Refuse the text of a drawing with too many curves in model space, before the slow reading of it."""
    if section := re.search(r"\nENTITIES *\n", text):
        end = text.find("\nENDSEC", section.end())
        on_paper = len(re.compile(r"\n *67 *\n *1 *\n").findall(text, section.start(), end))
        curves = re.compile(rf"\n *0 *\n(?:{'|'.join(_CURVES)}) *\n").finditer(text, section.start(), end)
        if next(islice(curves, MAX_ENTITIES + 1 + on_paper, None), None):
            raise _too_large()


def _too_large() -> InputError:
    return InputError(
        f"The drawing is over the limit of {MAX_ENTITIES:,} entities or {_MAX_NESTING} levels of blocks. "
        "Save the pane alone in a drawing of its own."
    )


def _curves(
    entities: Iterable[Any], hidden: set[str], seen: Iterator[int], nesting: int, inherited: str
) -> Iterator[tuple[str, Any]]:
    for entity in entities:
        if next(seen) > MAX_ENTITIES or nesting > _MAX_NESTING:
            raise _too_large()
        kind = entity.dxftype()
        if kind not in _CURVES and kind != "INSERT":
            continue
        # Inside a block, layer 0 stands for the layer of the block reference.
        layer = entity.dxf.layer.lower()
        if entity.dxf.invisible or (layer in hidden and not (nesting and layer == "0")):
            continue
        own = inherited if layer == "0" else entity.dxf.layer
        if kind == "INSERT":
            for copy in entity.multi_insert() if entity.mcount > 1 else [entity]:
                content = copy.virtual_entities(skipped_entity_callback=_refuse_skipped)
                yield from _curves(content, hidden, seen, nesting + 1, own)
        elif kind != "POLYLINE" or entity.is_2d_polyline or entity.is_3d_polyline:
            yield own, entity


def _refuse_skipped(entity: Any, reason: str) -> None:
    if entity.dxftype() in _CURVES or entity.dxftype() == "INSERT":
        raise InputError(f"A {entity.dxftype()} in a block cannot be placed ({reason}). Explode the block.")


def _stroke(entity: Any, scale: float) -> Floats:
    kind = entity.dxftype()
    if kind == "LINE":
        return _rows([entity.dxf.start, entity.dxf.end], [0, 0], scale)
    if kind in ("SPLINE", "ELLIPSE"):
        return _fitted(entity, scale)
    if kind in ("ARC", "CIRCLE"):
        start, end = (entity.dxf.start_angle, entity.dxf.end_angle) if kind == "ARC" else (0, 360)
        sweep = np.radians((end - start) % 360 or (0 if end == start else 360))
        halves = 2 if sweep > 1.5 * np.pi else 1
        angles = np.radians(start) + np.linspace(0, sweep, halves + 1)
        centre = entity.dxf.center
        points = [centre + Vec3(*offset) for offset in abs(entity.dxf.radius) * direction(angles)]
        bulges = [np.tan(sweep / halves / 4)] * len(points)
    else:
        if kind == "LWPOLYLINE":
            points = [Vec3(x, y, entity.dxf.elevation) for x, y in entity.get_points("xy")]
            bulges = [bulge for (bulge,) in entity.get_points("b")]
        else:
            vertices = [
                vertex.dxf for vertex in entity.vertices if not vertex.dxf.flags & _SPLINE_FRAME_VERTEX
            ]
            points, bulges = [vertex.location for vertex in vertices], [vertex.bulge for vertex in vertices]
        if entity.is_closed:
            points, bulges = points + points[:1], bulges + bulges[:1]
    # These entities lie in their own plane. Mirrored ones are seen from its back, so arcs turn the other way.
    plane = entity.ocs()
    points = list(plane.points_to_wcs(points))
    if points and abs(plane.uz.z) < 1 - 1e-9:
        raise _not_flat(points[0], scale)
    return _rows(points, np.sign(plane.uz.z) * np.array(bulges), scale)


def _rows(points: list[Vec3], bulges: Any, scale: float) -> Floats:
    xyz = np.array([point.xyz for point in points]).reshape(-1, 3) * scale
    if len(xyz) and np.ptp(xyz[:, 2]) > GAP:
        raise _not_flat(points[0], scale)
    return np.column_stack([xyz[:, :2], bulges])


def _not_flat(point: Vec3, scale: float) -> InputError:
    return InputError(
        f"The curve at {place((point.x * scale, point.y * scale))} is not parallel to the x-y plane. "
        "Lay the pane flat in that plane."
    )


def _fitted(entity: Any, scale: float) -> Floats:
    tool = entity.construction_tool()
    if entity.dxftype() == "ELLIPSE":
        evaluate = tool.vertices
        breaks = tool.start_param + np.linspace(0, tool.param_span, 5)
    else:
        evaluate = tool.points
        breaks = np.unique(tool.knots()[tool.degree : tool.count + 1])

    def curve(parameters: Floats) -> Floats:
        points = list(evaluate(parameters.clip(breaks[0], breaks[-1]).tolist()))
        xy = _rows(points, np.zeros(len(points)), scale)[:, :2]
        if np.ptp(xy, axis=0).max() > LONGEST_SIDE:
            raise InputError(
                f"The curve at {place(xy[0])} is over the limit of {LONGEST_SIDE:g} m. Check the units."
            )
        return xy

    return fit_arcs(curve, breaks.tolist())
