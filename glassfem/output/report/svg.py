"""Building SVG, with all text escaped."""

import math
from collections.abc import Iterable

import numpy as np
from markupsafe import Markup, escape

from glassfem.arrays import Floats


def tag(name: str, content: str = "", /, **attributes: float | str) -> Markup:
    """An element. An underscore in an attribute's name stands for a hyphen."""
    written = "".join(
        f' {key.replace("_", "-")}="{escape(value) if isinstance(value, str) else f"{value:.5g}"}"'
        for key, value in attributes.items()
    )
    return Markup(f"<{name}{written}>{escape(content)}</{name}>")


def text(x: float, y: float, words: str, anchor: str = "middle", upright: bool = False) -> Markup:
    """A label; an `upright` one reads from the bottom up."""
    turn = {"transform": f"rotate(-90 {x:.1f} {y:.1f})"} if upright else {}
    return tag("text", words, x=x, y=y, text_anchor=anchor, **turn)


def path(points: Floats, **style: float | str) -> Markup:
    """Lines through the points; a NaN lifts the pen."""
    drawn = np.isfinite(points[:, 0] + points[:, 1])
    joined = drawn & np.append(False, drawn[:-1])
    steps = (
        f"{'ML'[k]}{x:.1f} {y:.1f}"
        for (x, y), k in zip(points[drawn].tolist(), joined[drawn].tolist(), strict=True)
    )
    return tag("path", d="".join(steps), **({"fill": "none"} | style))


def picture(width: float, height: float, label: str, parts: Iterable[Markup]) -> Markup:
    """A whole drawing, which scales down to its column."""
    box = f"0 0 {width:.0f} {height:.0f}"
    return tag(
        "svg", Markup("").join(parts), viewBox=box, width=width, role="img", aria_label=label, font_size=12
    )


def ticks(low: float, high: float, most: int = 8) -> Floats:
    """Round numbers from at or below `low` to at or above `high`."""
    rough = (high - low) / most
    step = next(s for m in (1, 2, 5, 10) if (s := m * 10.0 ** math.floor(math.log10(rough))) >= rough)
    return np.arange(math.floor(low / step), math.ceil(high / step) + 1, dtype=float) * step
