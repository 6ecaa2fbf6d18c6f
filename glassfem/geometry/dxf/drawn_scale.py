"""Whether the dimensions written on a drawing agree with its geometry, and at what scale it is drawn."""

import re
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from glassfem.arrays import Floats
from glassfem.geometry.file_units import METRES
from glassfem.geometry.loop import LONGEST_SIDE, place

# A dimension agrees with the geometry within this share of it, and the rounding of its last digit.
_TOLERANCE = 0.005
# Dimensions that are out by less than this share are slips, and no sign of a scale.
_LEAST_SCALE = 0.1
_PREFIX = r"(?:[Ø⌀∅øR]|%%c|[a-z]{1,6} ?[=:])? ?"
_REMARK = r"(?: ?(?:[±(\[\n]|%%p|\+/?-).*| [a-z][a-z. /]+)?"
_DECIMAL = re.compile(rf"{_PREFIX}(\d[\d., ]*?|\.\d+) ?(mm|cm|m|in|ft|\"|')?{_REMARK}", re.I | re.S)
_FEET_AND_INCHES = re.compile(
    rf"{_PREFIX}(?:(\d+)' ?-? ?)?(\d+(?:\.\d+)?(?![\d/#]))?[ -]*(?:(\d+)[/#]([1-9]\d*))? ?\"{_REMARK}",
    re.I | re.S,
)


class Stated(NamedTuple):
    """One meaning of a dimension's text: a length and the rounding of its last digit, in metres."""

    length: float
    rounding: float
    unit: str


@dataclass(frozen=True, eq=False)
class Dimension:
    """A dimension between the two points `ends`. It spans `length` of the geometry, and shows `text`.

    Points and lengths are in metres.
    """

    ends: Floats
    length: float
    text: str

    def agrees(self, scale: float = 1.0) -> bool:
        """Whether the text, in some usual unit, gives the length of the geometry times `scale`."""
        true = self.length * scale
        meanings = stated_lengths(self.text)
        return any(abs(each.length - true) <= each.rounding + _TOLERANCE * true for each in meanings)

    def __str__(self) -> str:
        text = " ".join(self.text.split())
        where = place(self.ends.mean(axis=0))
        return (
            f"the dimension at {where} reads {text} where the geometry measures {self.length * 1000:.6g} mm"
        )


def stated_lengths(text: str) -> list[Stated]:
    """The lengths that a dimension's text may mean: one for each unit, unless it names its own."""
    if found := _DECIMAL.fullmatch(text):
        unit = {'"': "in", "'": "ft"}.get(found[2], (found[2] or "").lower())
        return [
            Stated(value * metres, rounding * metres, name)
            for name, metres in METRES.items()
            for value, rounding in _numbers(found[1])
            if unit in ("", name) and value > 0
        ]
    if (found := _FEET_AND_INCHES.fullmatch(text)) and any(found.groups()):
        feet, inches, numerator, denominator = (float(part or 0) for part in found.groups())
        total = 12 * feet + inches + numerator / (denominator or 1)
        return [Stated(total * METRES["in"], 0.5 / (denominator or 1) * METRES["in"], "in")]
    return []


def _numbers(digits: str) -> list[tuple[float, float]]:
    """A number's value and rounding. In 1,200 the mark may part thousands or decimals: both count."""
    meanings = []
    if grouped := re.fullmatch(r"([1-9]\d{0,2}(?:[., ]\d{3})+)(?:[.,](\d+))?", digits):
        meanings.append((re.sub(r"\D", "", grouped[1]), grouped[2] or ""))
    if plain := re.fullmatch(r"(\d*)(?:[.,](\d*))?", digits):
        meanings.append((plain[1], plain[2] or ""))
    return [(float(f"0{whole}.{decimals}"), 0.5 * 10.0 ** -len(decimals)) for whole, decimals in meanings]


def dimensions_on(dimensions: list[Dimension], points: Floats) -> list[Dimension]:
    """The dimensions whose ends lie within, or just beside, the bounding box of these points."""
    margin = 0.05 * np.ptp(points, axis=0).max()
    low, high = points.min(axis=0) - margin, points.max(axis=0) + margin
    return [each for each in dimensions if ((each.ends >= low) & (each.ends <= high)).all()]


def scale_shown(dimensions: list[Dimension], unit: str, size: float) -> float | None:
    """The factor on the geometry that most of the dimensions call for, or None if they call for none.

    They are taken to be in the drawing's `unit`, or else in the first that makes a pane of a possible size
    from the geometry's longest side, `size` (m). Dimensions that make no such pane show no scale.
    """
    wrong = [each for each in dimensions if not each.agrees()]
    if not wrong:
        return None
    longest = max(wrong, key=lambda each: each.length)
    meanings = sorted(stated_lengths(longest.text), key=lambda each: each.unit != unit)
    factors = [float(f"{each.length / longest.length:.4g}") for each in meanings]
    factor = next((each for each in factors if 0.1 <= each * size <= LONGEST_SIDE), None)
    if factor is None:
        return None
    is_usual = 2 * sum(each.agrees(factor) for each in wrong) > len(dimensions)
    return factor if is_usual and abs(factor - 1) > _LEAST_SCALE else None
