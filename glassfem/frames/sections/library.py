"""The built-in frames: generic sections of typical dimensions, which are no maker's product.

Each is drawn in millimetres round a unit of a given `thickness`, with lips that reach to the `bite`. The
glass's edge stands 5 mm clear of the frame, and gaskets 4 mm thick touch its faces over the whole bite.
"""

from collections.abc import Callable
from functools import lru_cache

import shapely

from glassfem.frames.sections.materials import MATERIALS
from glassfem.frames.sections.section import Part, Section

LEAST_BITE, MOST_BITE = 0.003, 0.1
"""The built-in frames fit a bite between these, in metres."""
_CLEARANCE, _GASKET = 5, 4


def _block(material: str, left: float, front: float, right: float, back: float) -> Part:
    shape = shapely.box(left / 1e3, front / 1e3, right / 1e3, back / 1e3)
    return Part(f"the {material}", shape, MATERIALS[material])


def _tube(material: str, left: float, front: float, right: float, back: float, wall: float) -> list[Part]:
    return [
        _block(material, left, front, right, back),
        _block("air", left + wall, front + wall, right - wall, back - wall),
    ]


def _rebate(thickness: float, bite: float, gasket: str = "epdm") -> list[Part]:
    """The air round the glass's edge, and the two gaskets."""
    return [
        _block("air", -_CLEARANCE, -_GASKET, 0, thickness + _GASKET),
        _block(gasket, 0, -_GASKET, bite, thickness + _GASKET),
    ]


def _timber(thickness: float, bite: float) -> list[Part]:
    """Solid softwood, at least 68 mm deep, that reaches 55 mm beyond the glass."""
    return [_block("softwood", -55, -20, bite, max(48, thickness + 24)), *_rebate(thickness, bite)]


def _pvc(thickness: float, bite: float) -> list[Part]:
    """Five chambers with walls of 2.5 mm, at least 70 mm deep. The middle one holds a steel tube."""
    front, back = -18, max(52, thickness + 26)
    left, right, wall = -57.5, -7.5, 2.5
    chambers = [
        (front + wall, front + 10),
        (front + 11.5, front + 18),
        (front + 19.5, back - 19.5),
        (back - 18, back - 11.5),
        (back - 10, back - wall),
    ]
    return [
        _block("pvc", left - wall, front, bite, back),
        *(_block("air", left, start, right, end) for start, end in chambers),
        *_tube("steel", -47, front + 20.5, -17, back - 20.5, 1.5),
        _block("air", -_CLEARANCE, front + wall, bite - wall, -_GASKET - wall),
        _block("air", -_CLEARANCE, thickness + _GASKET + wall, bite - wall, back - wall),
        *_rebate(thickness, bite),
    ]


def _metal(material: str, wall: float, width: float, front: float, back: float) -> "_Drawing":
    """A hollow profile of one metal from outdoors to indoors, which reaches `width` beyond the glass."""

    def draw(thickness: float, bite: float) -> list[Part]:
        lining = _GASKET + wall
        return [
            *_tube(material, -width, front, bite, max(back, thickness + 20), wall),
            _block(material, -_CLEARANCE - wall, -lining, bite, thickness + lining),
            *_rebate(thickness, bite),
        ]

    return draw


def _thermal_break(thickness: float, bite: float) -> list[Part]:
    """Two aluminium shells with walls of 1.8 mm, joined by two polyamide strips 24 mm long."""
    inner, back = 20, max(50, thickness + 24)
    return [
        _block("air", -45, -_GASKET, -_CLEARANCE, inner),
        _block("polyamide", -45, -_GASKET, -43, inner),
        _block("polyamide", -_CLEARANCE - 2, -_GASKET, -_CLEARANCE, inner),
        *_tube("aluminium", -45, -20, bite, -_GASKET, 1.8),
        *_tube("aluminium", -45, inner, -_CLEARANCE, back, 1.8),
        *_tube("aluminium", -_CLEARANCE - 1.8, max(thickness + _GASKET, inner), bite, back, 1.8),
        _block("air", -_CLEARANCE, -_GASKET, 0, max(thickness + _GASKET, inner)),
        _block("epdm", 0, -_GASKET, bite, thickness + _GASKET),
    ]


def _half_mullion(left: float, front: float, right: float, back: float, wall: float) -> list[Part]:
    """Half of an aluminium tube, whose plane of symmetry is at `left`."""
    return [
        _block("aluminium", left, front, right, back),
        _block("air", left, front + wall, right - wall, back - wall),
    ]


def _curtain_wall(thickness: float, bite: float) -> list[Part]:
    """Half of a mullion 120 mm deep, with its screw channel, a plastic isolator, a pressure plate and cap."""
    mullion = thickness + _GASKET
    channel = max(mullion - 14, 6)
    return [
        _block("air", -12, -_GASKET, 0, mullion),
        _block("pvc", -12, -_GASKET, -8, channel),
        _block("aluminium", -12, channel, -8, mullion),
        *_half_mullion(-12, -22, bite, -_GASKET, 2),
        *_half_mullion(-12, mullion, bite, mullion + 120, 2.5),
        _block("epdm", 0, -_GASKET, bite, mullion),
    ]


def _masonry(thickness: float, bite: float) -> list[Part]:
    """Glass bedded in sealant, in a groove in concrete at least 200 mm thick."""
    return [
        _block("concrete", -200, -60, bite, max(140, thickness + 60)),
        _block("silicone", -_CLEARANCE, -_GASKET, bite, thickness + _GASKET),
    ]


def _structural_silicone(thickness: float, bite: float) -> list[Part]:
    """Glass bonded to half a mullion by 6 mm of silicone, with half of a sealed joint 20 mm wide."""
    mullion = thickness + 6
    return [
        _block("air", -10, 0, 0, mullion),
        _block("silicone", -10, 0, 0, min(8, thickness)),
        *_half_mullion(-10, mullion, bite, mullion + 120, 2.5),
        _block("silicone", 0, thickness, bite, mullion),
    ]


_Drawing = Callable[[float, float], list[Part]]
_DRAWINGS: dict[str, _Drawing] = {
    "timber": _timber,
    "pvc": _pvc,
    "aluminium": _metal("aluminium", wall=1.8, width=40, front=-16, back=34),
    "thermal-break": _thermal_break,
    "curtain-wall": _curtain_wall,
    "steel": _metal("steel", wall=2, width=35, front=-14, back=36),
    "masonry": _masonry,
    "structural-silicone": _structural_silicone,
}
BUILT_IN = tuple(_DRAWINGS)


@lru_cache(maxsize=128)
def built_in_section(name: str, thickness: float, bite: float) -> Section:
    """One of BUILT_IN, drawn round a unit of this thickness and with this bite, both in metres."""
    return Section(name, tuple(_DRAWINGS[name](thickness * 1e3, bite * 1e3)))
