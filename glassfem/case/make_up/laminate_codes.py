"""The numbers by which the trade names a laminate, such as 44.2 and 6.38. Thicknesses here are in mm."""

import re
from typing import NamedTuple

FOIL_MM = 0.38
"""One foil of PVB."""
USUAL_INTERLAYER_MM = 2 * FOIL_MM
MM_PER_INCH = 25.4
INCH_SIZES_MM = (4.76, 4.8, 6.4, 9.5, 9.52)
"""Solid glass of 3/16, 1/4 and 3/8 inch, whose thicknesses are also those of laminates."""
_PLY = "10|12|15|19|[2-68]"
_PLIES_MM = (2, 3, 4, 5, 6, 8, 10, 12, 15, 19)


class Laminate(NamedTuple):
    """The plies, outdoors first, and each interlayer between them; None where that is not said."""

    plies_mm: tuple[float, ...]
    interlayer_mm: float | None

    def __str__(self) -> str:
        between = " + " if self.interlayer_mm is None else f" + {self.interlayer_mm:g} + "
        return between.join(f"{ply:g}" for ply in self.plies_mm) + " mm"

    def as_keys(self) -> str:
        """The keys of [[glass]] that give this laminate."""
        plies = f"plies_mm = [{', '.join(f'{ply:g}' for ply in self.plies_mm)}]"
        return plies if self.interlayer_mm is None else f"{plies} and interlayer_mm = {self.interlayer_mm:g}"


def from_code(code: str) -> Laminate | None:
    """The laminate of a code that lists the plies and then counts all the foils: 44.2, 1010.4, 4.4.2."""
    found = re.fullmatch(rf"((?:(?:{_PLY})\.?){{2,4}})(?<!\.)\.([1-8])", code)
    if not found:
        return None
    plies, foils = tuple(map(float, re.findall(_PLY, found[1]))), int(found[2])
    # 23.x to 28.x are thicknesses, such as an inch of glass, and no codes.
    if plies[0] == 2 < plies[1] or max(plies) > 4 * min(plies) or foils < len(plies) - 1:
        return None
    return Laminate(plies, round(foils * FOIL_MM / (len(plies) - 1), 3))


def from_overall(thickness_mm: float) -> Laminate | None:
    """The two equal plies and the foils that come to this thickness, exactly (6.38) or rounded (6.4)."""
    for foils in (1, 2, 3, 4, 6):
        for ply in _PLIES_MM:
            total = 2 * ply + foils * FOIL_MM
            # Only the usual laminates go by a rounded thickness: 5.5 and 6.3 are solid glass.
            is_usual = foils <= 2 or (foils == 4 and ply > 2)
            if round(thickness_mm, 6) in (round(total, 2), round(total, 1 if is_usual else 2)):
                return Laminate((float(ply), float(ply)), round(foils * FOIL_MM, 2))
    return None


def from_glass_thickness(thickness_mm: float) -> Laminate | None:
    """The two equal plies of a laminate that is named without its interlayer, as in "VSG 8"."""
    return Laminate((thickness_mm / 2,) * 2, None) if thickness_mm / 2 in _PLIES_MM else None
