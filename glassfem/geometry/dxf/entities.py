"""What a DXF drawing shows: its strokes as rows of (x, y, bulge) in metres, and its dimensions.

Importing this module imports ezdxf.
"""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import islice

import numpy as np
from ezdxf.document import Drawing
from ezdxf.lldxf.const import DXFError

from glassfem.arrays import Floats
from glassfem.errors import InputError
from glassfem.geometry.dxf.blocks import ShownEntity, shown_entities
from glassfem.geometry.dxf.curves import CURVES, is_closed_by_its_flag_alone, is_curve, stroke_of
from glassfem.geometry.dxf.dimensions import dimension_of
from glassfem.geometry.dxf.drawn_scale import Dimension
from glassfem.geometry.loop import place

MAX_ENTITIES = 50_000
# Entities that may hold an edge or a hole, in a form that is not read. The POLYLINE is a surface of facets.
_UNREAD = re.compile(r"REGION|BODY|3DSOLID|3DFACE|\w*SURFACE|MESH|POLYLINE|MLINE|ACAD_PROXY_ENTITY|AEC_\w+")


@dataclass
class Content:
    """What was found in model space.

    `strokes` are the curves of the chosen layers, each with its layer, and `other_layers` the remaining
    layers that show curves, whose circles and closed polylines are `other_contours`. `doubts` are sentences
    on what may not have been read as it was meant, and `cuts` on the curves that a clip boundary leaves open.
    """

    strokes: list[tuple[str, Floats]] = field(default_factory=list)
    other_layers: set[str] = field(default_factory=set)
    other_contours: list[tuple[str, Floats]] = field(default_factory=list)
    dimensions: list[Dimension] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)
    cuts: list[str] = field(default_factory=list)


def content_of(drawing: Drawing, scale: float, layers: Sequence[str] = ()) -> Content:
    """The curves on `layers`, or else on all visible ones. `scale` is the metres in a drawing unit."""
    content, chosen = Content(), {name.casefold() for name in layers}
    unread: Counter[tuple[str, str]] = Counter()
    known: dict[tuple[int, bytes], Floats] = {}
    for shown in _within_the_limit(shown_entities(drawing, scale, layers)):
        kind, is_chosen = shown.entity.dxftype(), not chosen or shown.layer.casefold() in chosen
        if kind == "DIMENSION":
            # A damaged dimension says nothing of the pane, and is no reason to refuse it.
            with suppress(DXFError, AttributeError, TypeError, ValueError):
                content.dimensions += filter(None, [dimension_of(shown)])
        elif kind == "INSERT":
            content.doubts.append(_missing_block(shown, is_chosen and not shown.is_off))
        elif is_curve(shown.entity) and is_chosen:
            _add_curve(content, shown, _stroke(shown, known))
        elif is_curve(shown.entity):
            _leave_out(content, shown, known)
        elif is_chosen and _UNREAD.fullmatch(kind):
            unread[kind, shown.layer] += 1
    content.doubts += [
        f'Layer "{layer}" holds {count} {kind}, which cannot be read. If that is an edge or a hole of the '
        "pane, explode it into lines and arcs."
        for (kind, layer), count in unread.items()
    ]
    return content


def require_few_entities(text: str) -> None:
    """Refuse the text of a drawing with too many curves in model space, before the slow reading of it."""
    if section := re.search(r"\nENTITIES *\n", text):
        end = text.find("\nENDSEC", section.end())
        on_paper = len(re.compile(r"\n *67 *\n *1 *\n").findall(text, section.start(), end))
        curves = re.compile(rf"\n *0 *\n(?:{'|'.join(CURVES)}) *\n").finditer(text, section.start(), end)
        if next(islice(curves, MAX_ENTITIES + 1 + on_paper, None), None):
            raise _too_large()


def _too_large() -> InputError:
    return InputError(
        f"The drawing is over the limit of {MAX_ENTITIES:,} entities. Save the pane alone in a drawing of "
        "its own."
    )


def _within_the_limit(steps: Iterator[ShownEntity | None]) -> list[ShownEntity]:
    taken = list(islice(steps, MAX_ENTITIES + 2))
    if len(taken) > MAX_ENTITIES + 1:
        raise _too_large()
    return [shown for shown in taken if shown]


def _missing_block(shown: ShownEntity, is_chosen: bool) -> str:
    """The doubt about a block whose content is not in the file. On a layer that is read it is refused."""
    name, block = shown.entity.dxf.name, shown.entity.block()
    if block is None:
        cause, remedy = f'The block "{name}"', "Save the drawing again with its blocks"
    else:
        cause = f'The external reference "{name}" ({block.block.dxf.get("xref_path") or "no path"})'
        remedy = "Bind it into the drawing"
    finding = f'{cause} on layer "{shown.layer}" is not in this file, and may hold an edge or a hole.'
    if is_chosen:
        raise InputError(f"{finding} {remedy}. If it holds neither, delete it or freeze its layer.")
    return f"{finding} If it does: {remedy.lower()}."


def _stroke(shown: ShownEntity, known: dict[tuple[int, bytes], Floats]) -> Floats:
    """The curve's stroke. `known` keeps it about its block's origin, for copies that are only shifted."""
    entity, matrix = shown.entity, shown.placement.matrix
    key, origin = (id(entity), matrix[:3, :3].tobytes()), np.append(matrix[:2, 3], 0.0)
    if key not in known:
        try:
            with np.errstate(all="ignore"):
                known[key] = stroke_of(entity, matrix) - origin
        except InputError:
            raise
        except Exception:
            # ezdxf raises many kinds of error for a curve with missing or contradictory data.
            raise InputError(
                f'A {entity.dxftype()} on layer "{shown.layer}" is incomplete or damaged. Redraw it.'
            ) from None
    stroke = known[key] + origin
    if not np.isfinite(stroke).all() or np.abs(stroke).max(initial=0) > 1e8:
        raise InputError(f"A {entity.dxftype()} has a coordinate that is not a usable number. Redraw it.")
    return stroke


def _leave_out(content: Content, shown: ShownEntity, known: dict[tuple[int, bytes], Floats]) -> None:
    content.other_layers.add(shown.layer)
    if shown.entity.dxftype() == "CIRCLE" or getattr(shown.entity, "is_closed", False):
        # A fault on a layer that is not read must not stop the reading.
        with suppress(InputError):
            stroke = _stroke(shown, known)
            if len(stroke) > 2 and all(clip.shows(stroke[0, :2]) for clip in shown.placement.clips):
                content.other_contours.append((shown.layer, stroke))


def _add_curve(content: Content, shown: ShownEntity, stroke: Floats) -> None:
    parts = [stroke] if len(stroke) > 1 else []
    for clip in shown.placement.clips:
        cropped = [clip.crop(part) for part in parts]
        parts = [part for left, _ in cropped for part in left]
        if any(is_cut for _, is_cut in cropped):
            content.cuts.append(
                f'The clip boundary of block "{clip.block}" cuts through the {shown.entity.dxftype()} that '
                f"starts at {place(stroke[0, :2])}."
            )
    content.strokes += [(shown.layer, part) for part in parts]
    if parts and is_closed_by_its_flag_alone(shown.entity):
        content.doubts.append(
            f"The spline at {place(stroke[0, :2])} is marked closed, but its ends do not meet. It is closed "
            "smoothly round its control points: compare the shape with the drawing."
        )
