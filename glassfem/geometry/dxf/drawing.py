"""Outlines from DXF drawings, and drawings from outlines."""

import io
import logging
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from glassfem.arrays import Floats
from glassfem.errors import InputError
from glassfem.files import decoded, read_bytes
from glassfem.geometry.contours import GAP, closed_loops, group_parts
from glassfem.geometry.dxf.drawn_scale import Dimension, dimensions_on, scale_shown
from glassfem.geometry.dxf.layers import (
    about_holes_left_out,
    layer_choices,
    layers_of,
    require_holes_to_be_holes,
)
from glassfem.geometry.file_units import DRAWING_METRES, UNIT_NAMES, metres_per_unit
from glassfem.geometry.imported import ImportedPane, layer_names, ratio, size_of
from glassfem.geometry.loop import Loop, place
from glassfem.geometry.outline import MAX_HOLES, MAX_POINTS, Outline

if TYPE_CHECKING:
    from ezdxf.document import Drawing

    from glassfem.geometry.dxf.entities import Content

__all__ = ["import_dxf", "read_dxf", "read_strokes", "write_dxf"]

DWG = "This is a DWG drawing, which is not read. Save it as DXF in your CAD program, and name that file."
_UNREADABLE = (
    "This is not a readable DXF drawing: it is cut short, damaged or of another kind. Save it again as DXF."
)
# The codes of the header variable $INSUNITS that a pane could be drawn in.
_INSUNITS = {1: "in", 2: "ft", 4: "mm", 5: "cm", 6: "m", 9: "mil", 10: "yd", 13: "um", 14: "dm"}
_PARTS_LISTED = 20


def read_dxf(
    path: Path | str,
    units: str | None = None,
    part: int | None = None,
    layers: Sequence[str] = (),
    scale: float | None = None,
) -> Outline:
    """The pane in a drawing, shifted to the origin. `import_dxf` explains the arguments, and also warns."""
    return import_dxf(Path(path), units, part, layers, scale).outline


def import_dxf(
    path: Path,
    units: str | None = None,
    part: int | None = None,
    layers: Sequence[str] = (),
    scale: float | None = None,
) -> ImportedPane:
    """The pane in a drawing, shifted to the origin, with how it was read.

    `units` overrides the drawing's own and is needed if it has none. `part` chooses among several parts,
    counting from 1, largest first. `layers` are those to read; by default all that are visible. `scale`
    multiplies every length: 10 for a drawing at 1:10. Without it, dimensions that show a scale are refused.
    Places in messages are the drawing's own coordinates, in mm.
    """
    from glassfem.geometry.dxf.entities import content_of

    drawing, unit, stated = _open(path, units)
    with _reading(path):
        content = content_of(drawing, DRAWING_METRES[unit] * (scale or 1.0), layers)
    try:
        _require_curves(content, layers)
        outline, used = _pane(content, unit, part, are_layers_chosen=bool(layers))
        doubts = _check_dimensions(content.dimensions, outline, unit, scale) + content.doubts
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    if len(used) > 1 and not layers:
        doubts.append(
            f"The pane's contours are spread over the {layer_names(used)}. If all of them are edges or "
            "holes of the glass, list them in layers in [pane]; otherwise list only those that are."
        )
    doubts += about_holes_left_out(outline, content.other_contours)
    others = tuple(sorted(content.other_layers))
    return ImportedPane(path, outline.at_origin(), unit, stated, scale or 1.0, used, others, tuple(doubts))


def read_strokes(path: Path, units: str | None) -> tuple[list[tuple[str, Floats]], list[str]]:
    """The layer and the rows (x, y, bulge) of each visible curve, in metres; and what is not read.

    See `import_dxf` on `units`.
    """
    from glassfem.geometry.dxf.entities import content_of

    drawing, unit, _ = _open(path, units)
    with _reading(path):
        content = content_of(drawing, DRAWING_METRES[unit])
    return content.strokes, content.doubts


def write_dxf(outline: Outline, path: Path | str) -> None:
    """Write each loop as a closed polyline with exact arcs, in millimetres."""
    import ezdxf.filemanagement

    drawing = ezdxf.filemanagement.new("R2000", units=4)
    for loop in outline.loops:
        rows = np.column_stack([loop.points * 1000, loop.bulges])
        drawing.modelspace().add_lwpolyline(rows.tolist(), format="xyb", close=True)
    drawing.saveas(path)


@contextmanager
def _reading(path: Path) -> Iterator[None]:
    """Keep ezdxf's log off stderr, and turn whatever a damaged file makes it raise into a message."""
    logger, silence = logging.getLogger("ezdxf"), logging.NullHandler()
    logger.addHandler(silence)
    try:
        yield
    except InputError as error:
        raise InputError(str(error) if str(error).startswith(str(path)) else f"{path}: {error}") from None
    except Exception:
        raise InputError(f"{path}: {_UNREADABLE}") from None
    finally:
        logger.removeHandler(silence)


def _open(path: Path, units: str | None) -> tuple["Drawing", str, str | None]:
    """The drawing, the unit in which to read it, and the unit that it states, if any."""
    with _reading(path):
        drawing, code = _load(path)
    stated = _INSUNITS.get(code)
    if units is None and stated:
        return drawing, stated, stated
    metres_per_unit(units, path)
    return drawing, str(units), stated


def _load(path: Path) -> tuple["Drawing", int]:
    """The drawing and its $INSUNITS, or 0 if it has none: ezdxf makes up a header where one is missing."""
    from ezdxf.document import Drawing
    from ezdxf.lldxf.tagger import binary_tags_loader

    from glassfem.geometry.dxf.entities import require_few_entities

    data = read_bytes(path)
    if data.startswith(b"AutoCAD Binary DXF"):
        drawing, stated = Drawing.load(binary_tags_loader(data)), b"$INSUNITS" in data
    elif data.startswith(b"AC10"):
        raise InputError(DWG)
    else:
        text = decoded(data, path, _UNREADABLE).strip() + "\n"
        require_few_entities(text)
        drawing, stated = Drawing.read(io.StringIO(re.sub(r"[ \t]+\n", "\n", text))), "$INSUNITS" in text
    return drawing, drawing.header.get("$INSUNITS", 0) if stated else 0


def _require_curves(content: "Content", layers: Sequence[str]) -> None:
    """Refuse a chosen layer that holds no curve: if it is misspelt, its holes would be lost."""
    read = {layer for layer, _ in content.strokes}
    if empty := [name for name in layers if name.casefold() not in {layer.casefold() for layer in read}]:
        known = ", ".join(f'"{layer}"' for layer in sorted(read | content.other_layers))
        remedy = f"Choose from {known}." if known else "No other layer shows one either."
        raise InputError(" ".join([f"There is no curve on {layer_names(empty)}. {remedy}", *content.doubts]))


def _pane(
    content: "Content", unit: str, part: int | None, are_layers_chosen: bool
) -> tuple[Outline, tuple[str, ...]]:
    """The chosen part where the drawing has it, and the layers of its contours."""
    found = [stroke for _, stroke in content.strokes]
    try:
        if part is None:
            _require_few_contours(found)
        loops = closed_loops(found) if found else []
        if not loops:
            remedy = content.doubts or ["Draw the pane's edge in model space, on a visible layer."]
            raise InputError(" ".join(["There is no contour.", *remedy]))
        outer, *holes = _choose(group_parts(loops), part)
        if (points := max(len(loop.points) for loop in (outer, *holes))) > MAX_POINTS:
            raise InputError(
                f"A contour has {points:,} points, over the limit of {MAX_POINTS:,}. Draw its curves as arcs."
            )
        layers = layers_of([outer, *holes], content.strokes)
        if not are_layers_chosen:
            require_holes_to_be_holes([outer, *holes], layers)
        return Outline(outer, tuple(holes)), tuple(sorted(set().union(*layers)))
    except InputError as error:
        cut = f"\n{content.cuts[0]}" if content.cuts else ""
        read_in = f"\nThe drawing was read in {UNIT_NAMES[unit]}." if unit != "mm" else ""
        raise InputError(f"{error}{cut}{read_in}{layer_choices(content.strokes)}") from None


def _check_dimensions(
    dimensions: list[Dimension], outline: Outline, unit: str, scale: float | None
) -> list[str]:
    """A warning if dimensions on the pane disagree with it. If they show a scale, one must be given."""
    dimensions = dimensions_on(dimensions, outline.outer.flat)
    wrong = [dimension for dimension in dimensions if not dimension.agrees()]
    if not wrong:
        return []
    longest = max(wrong, key=lambda dimension: dimension.length)
    factor = scale_shown(dimensions, unit, max(outline.width, outline.height))
    if factor and scale is None:
        raise InputError(
            f"The drawing seems to be at a scale of {ratio(factor)}: {longest}. Set file_scale = {factor:g} "
            f"in [pane] for a pane of {size_of(outline.outer.flat * factor)}, or file_scale = 1 if the "
            "geometry is right and the dimensions are not."
        )
    return [
        f"Of the pane's dimensions, {len(wrong)} in {len(dimensions)} disagree with its geometry: {longest}. "
        "The geometry is used. If the dimensions are right, redraw the pane to them."
    ]


def _require_few_contours(found: list[Floats]) -> None:
    """Refuse far more closed strokes than one part may have, before they are sorted into parts."""
    closed = [stroke[:, :2] for stroke in found if np.abs(stroke[0, :2] - stroke[-1, :2]).max() < GAP]
    # What is drawn twice counts once.
    count = len({tuple(np.round(points.min(axis=0), 3)) for points in closed})
    if count > 2 * MAX_HOLES:
        raise InputError(
            f"The drawing has {count:,} contours, and the limit is {MAX_HOLES} holes. Leave some out, or if "
            "it holds several panes, choose one with part in [pane]."
        )


def _choose(parts: list[list[Loop]], part: int | None) -> list[Loop]:
    if part is None and len(parts) == 1:
        return parts[0]
    if part is not None and 1 <= part <= len(parts):
        return parts[part - 1]
    listed = []
    for number, (outer, *holes) in enumerate(parts[:_PARTS_LISTED], 1):
        width, height = np.ptp(outer.flat, axis=0) * 1000
        listed.append(
            f"  part = {number}: {width:.5g} by {height:.5g} mm from {place(outer.flat.min(axis=0))}, "
            f"{len(holes)} hole{'' if len(holes) == 1 else 's'}"
        )
    cause = f"The drawing holds {len(parts)} parts" if part is None else f"The drawing has no part {part}"
    more = [f"  and {len(parts) - _PARTS_LISTED} more"] if len(parts) > _PARTS_LISTED else []
    raise InputError("\n".join([f"{cause}. Choose one in [pane]:", *listed, *more]))
