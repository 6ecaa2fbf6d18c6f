"""Lengths and sizes as a cell gives them: 1200, 1,2 m, 3' - 2 1/2", 1200 x 1500."""

import re
from collections.abc import Callable
from typing import NamedTuple

from glassfem.case.make_up.trade_words import folded
from glassfem.errors import InputError
from glassfem.geometry.file_units import METRES

_SPELLINGS = {
    "mm": "mm millimetre millimetres millimeter millimeters",
    "cm": "cm centimetre centimetres centimeter centimeters zentimeter",
    "m": "m metre metres meter meters",
    "in": '" in ins inch inches zoll pouce pouces po',
    "ft": "' ft foot feet fuss pied pieds",
}
UNITS = {word: unit for unit, words in _SPELLINGS.items() for word in words.split()}
"""The unit of length that each word or mark stands for."""

_NUMBER = r"[-+]?(?:\d{1,3}(?:[ ']\d{3})+(?:[.,]\d+)?|[\d.,]*\d\.?(?:e[-+]?\d+)?)"
_FRACTION = r"(?:(?P<whole>\d+)[ -]+)?(?P<above>\d+) ?/ ?(?P<below>\d+)"
_AMOUNT = rf"(?:{_FRACTION}|(?P<number>{_NUMBER}))"
_IN_ONE_UNIT = re.compile(rf"""{_AMOUNT} ?(?P<unit>[a-z]+|["'])?\.?""")
_FEET_AND_INCHES = re.compile(
    rf"""(?P<feet>\d+) ?(?:'|ft\.?|feet|foot)[ -]*{_AMOUNT} ?(?:"|in|inch|inches)?\.?"""
)
_SIDE_LETTERS = dict.fromkeys(("w", "b", "l", "wide", "breit"), "w") | dict.fromkeys(
    ("h", "high", "hoch"), "h"
)
_LETTERS = "|".join(_SIDE_LETTERS)
_LABELLED = re.compile(rf"(?:({_LETTERS}) ?[=:]? ?)?(.*?)(?: ?\(?(?:(?<![a-z])|(?<=mm))({_LETTERS})\)?)?")
_LONGEST = 80
_EXAMPLES = """Write it as in 1200, 1.2 m or 3' 11 1/4"."""

ReadNumber = Callable[[str, str | None], float]
"""The number in a text, given the unit that it is in, if that is known."""


class Length(NamedTuple):
    """A `value` in a `unit`, which is None if neither the cell nor its column gives one."""

    value: float
    unit: str | None

    def to(self, unit: str) -> float:
        """The value in another unit, without the noise of the conversion."""
        return float(f"{self.value * METRES[self.unit or unit] / METRES[unit]:.12g}")


def plain_text(text: str) -> str:
    """The text in small letters, with plain marks for feet and inches, and single spaces."""
    return " ".join(folded(re.sub("[′‘´`]", "'", text)).split())


def _amount(found: re.Match[str], unit: str | None, read_number: ReadNumber) -> float:
    if found["number"]:
        return read_number(found["number"], unit)
    above, below = int(found["above"]), int(found["below"])
    if above >= below or below not in (2, 4, 8, 16, 32, 64, 128, 256):
        raise InputError(f"this is not one length, nor a fraction of an inch. {_EXAMPLES}")
    return int(found["whole"] or 0) + above / below


def length(text: str, usual_unit: str | None, read_number: ReadNumber) -> Length:
    """The length in a cell. Its own unit comes before the `usual_unit` of its column."""
    text = plain_text(text[: _LONGEST + 1]) if len(text) <= _LONGEST else ""
    found = _IN_ONE_UNIT.fullmatch(text)
    if found and (found["unit"] is None or found["unit"] in UNITS):
        unit = UNITS[found["unit"]] if found["unit"] else usual_unit
        if found["above"] and not found["unit"]:
            if unit not in (None, "in", "ft"):
                raise InputError(f'this is a fraction, in a column of {unit}. If it is in inches, add a ".')
            unit = unit or "in"
        return Length(_amount(found, unit, read_number), unit)
    if (found := _FEET_AND_INCHES.fullmatch(text)) and 0 <= (
        inches := _amount(found, "in", read_number)
    ) < 12:
        return Length(12 * int(found["feet"]) + inches, "in")
    raise InputError(f"this is not a number, nor a length with its unit. {_EXAMPLES}")


def diameter_in(text: str) -> str | None:
    """The length in a size such as "Ø 900"; None if the size is not that of a round pane."""
    found = re.fullmatch(r"(?:[ø⌀∅]|dia\.?) ?(.+)|(.+?) ?(?:[ø⌀∅]|dia\.?)", plain_text(text))
    return found and (found[1] or found[2])


def sides(text: str, usual_unit: str | None, read_number: ReadNumber, height_first: bool) -> list[Length]:
    """The width and the height in a size such as "1200 x 1500 mm" or "H 1500 / B 1200"."""
    text = plain_text(text) if len(text) <= _LONGEST else ""
    halves = re.split(r" ?(?:x|\*|by|par) ?", text)
    if len(halves) == 1 and not re.search(r"""["']|\d/\d\d?\b""", text):
        halves = re.split(" ?/ ?", text)
    labelled = [found for half in halves if (found := _LABELLED.fullmatch(half))]
    letters = [_SIDE_LETTERS.get(found[1] or found[3]) for found in labelled]
    if len(labelled) != 2 or (letters[0] and letters[0] == letters[1]):
        raise InputError("this is not a width and a height. Write it as in 1200 x 1500.")
    # A unit at the end serves both sides.
    last_unit = length(labelled[1][2], None, read_number).unit
    both = [length(found[2], last_unit or usual_unit, read_number) for found in labelled]
    if any(letters):
        height_first = letters[0] == "h" or letters[1] == "w"
    return both[::-1] if height_first else both
