"""Outlines from DXF drawings, and drawings from outlines."""

import io
import logging
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from glassfem.arrays import Floats
from glassfem.errors import InputError
from glassfem.files import read_bytes, read_text
from glassfem.geometry.contours import GAP, closed_loops, group_parts
from glassfem.geometry.loop import Loop, place
from glassfem.geometry.outline import MAX_HOLES, MAX_POINTS, Outline
from glassfem.geometry.units import metres_per_unit

if TYPE_CHECKING:
    from ezdxf.document import Drawing

__all__ = ["read_dxf", "read_strokes", "write_dxf"]

# Metres for the codes of the header variable $INSUNITS that a pane could be drawn in.
_INSUNITS = {1: 0.0254, 2: 0.3048, 4: 1e-3, 5: 1e-2, 6: 1.0, 9: 2.54e-5, 10: 0.9144, 13: 1e-6, 14: 0.1}
_PARTS_LISTED = 20


def read_dxf(path: Path | str, units: str | None = None, part: int | None = None) -> Outline:
    """The pane in a drawing, shifted to the origin.

    `units` overrides the drawing's own and is needed if it has none. `part` chooses among several parts,
    counting from 1, largest first. Places in messages are the drawing's own coordinates, in mm.
    """
    path = Path(path)
    found = [stroke for _, stroke in read_strokes(path, units)]
    try:
        if part is None:
            _require_few_contours(found)
        loops = closed_loops(found) if found else []
        if not loops:
            raise InputError("There is no contour. Draw the pane's edge in model space, on a visible layer.")
        outer, *holes = _choose(group_parts(loops), part)
        if (points := max(len(loop.points) for loop in (outer, *holes))) > MAX_POINTS:
            raise InputError(
                f"A contour has {points:,} points, over the limit of {MAX_POINTS:,}. Draw its curves as arcs."
            )
        return Outline(outer, tuple(holes)).at_origin()
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def read_strokes(path: Path, units: str | None) -> list[tuple[str, Floats]]:
    """The layer and the rows (x, y, bulge) of each visible curve, in metres. `units` are as in `read_dxf`."""
    from glassfem.geometry.dxf_entities import strokes

    with _reading(path):
        drawing, code = _load(path)
    scale = _INSUNITS[code] if units is None and code in _INSUNITS else metres_per_unit(units, path)
    with _reading(path):
        return strokes(drawing, scale)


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
    except Exception as error:
        cause = " ".join(str(error).split())[:200] or "it ends too soon"
        raise InputError(f"{path}: not a readable DXF drawing ({cause}). Save it again as DXF.") from None
    finally:
        logger.removeHandler(silence)


def _load(path: Path) -> tuple["Drawing", int]:
    """The drawing and its $INSUNITS, or 0 if it has none: ezdxf makes up a header where one is missing."""
    from ezdxf.document import Drawing
    from ezdxf.lldxf.tagger import binary_tags_loader

    from glassfem.geometry.dxf_entities import require_few_entities

    data = read_bytes(path)
    if data.startswith(b"AutoCAD Binary DXF"):
        drawing, stated = Drawing.load(binary_tags_loader(data)), b"$INSUNITS" in data
    elif data.startswith(b"AC10"):
        raise InputError("This is a DWG drawing. Save it as DXF.")
    else:
        text = read_text(path).strip() + "\n"
        require_few_entities(text)
        drawing, stated = Drawing.read(io.StringIO(re.sub(r"[ \t]+\n", "\n", text))), "$INSUNITS" in text
    return drawing, drawing.header.get("$INSUNITS", 0) if stated else 0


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
