"""A DXF dimension as the length that it spans and the text that it shows.

Importing this module imports ezdxf.
"""

from typing import Any

import numpy as np
from ezdxf import decode_dxf_unicode
from ezdxf.math import Vec3
from ezdxf.tools.text import plain_mtext

from glassfem.geometry.dxf.blocks import ShownEntity, transformed
from glassfem.geometry.dxf.drawn_scale import Dimension, stated_lengths
from glassfem.geometry.loop import norm

_ROTATED, _ALIGNED, _DIAMETER, _RADIUS = 0, 1, 3, 4
# In a dimension's text, this stands for the value that CAD measures.
_MEASURED = "<>"


def dimension_of(shown: ShownEntity) -> Dimension | None:
    """A dimension of length that shows a number. Any other, such as an angle or "EQ", gives None."""
    entity, matrix = shown.entity, shown.placement.matrix
    if entity.dimtype not in (_ROTATED, _ALIGNED, _DIAMETER, _RADIUS):
        return None
    names = (
        ("defpoint2", "defpoint3") if entity.dimtype in (_ROTATED, _ALIGNED) else ("defpoint", "defpoint4")
    )
    start, end = (Vec3(entity.dxf.get(name, (0, 0, 0))) for name in names)
    span = end - start
    if entity.dimtype == _ROTATED:
        along = entity.ocs().to_wcs(Vec3.from_deg_angle(entity.dxf.get("angle", 0)))
        span = along * span.dot(along)
    ends = transformed(matrix, [start, end])[:, :2]
    length = float(norm(matrix[:2, :3] @ np.array(span.xyz)))
    text = _text(entity, span.magnitude)
    is_shown = all(clip.shows(ends.mean(axis=0)) for clip in shown.placement.clips)
    return Dimension(ends, length, text) if is_shown and length > 0 and stated_lengths(text) else None


def _text(entity: Any, measured: float) -> str:
    """The text typed over the dimension, or else that of its stored picture, or else its own value."""
    typed = entity.dxf.get("text", "")
    if typed and _MEASURED not in typed:
        return _plain(typed)
    picture = entity.get_geometry_block() or ()
    for text in (each for each in picture if each.dxftype() in ("MTEXT", "TEXT")):
        plain = _plain(text.text if text.dxftype() == "MTEXT" else text.dxf.text)
        if typed in ("", _MEASURED) and stated_lengths(plain):
            return plain
    has_style = entity.doc.dimstyles.has_entry(entity.dxf.dimstyle)
    factor = entity.override().get("dimlfac", 1.0) if has_style else 1.0
    # A negative factor holds only in paper space.
    return f"{measured * (factor if factor > 0 else 1.0):.4f}".rstrip("0").rstrip(".")


def _plain(text: str) -> str:
    """Text without its formatting. A stacked fraction is kept apart from the whole number before it."""
    return str(plain_mtext(decode_dxf_unicode(text).replace("\\S", " \\S"))).strip()
