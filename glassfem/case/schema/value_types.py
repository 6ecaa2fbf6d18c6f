"""The kinds of value that a key may hold. Each reads one into SI, and describes itself to editors."""

import math
import re
from collections.abc import Mapping
from numbers import Real
from pathlib import Path
from typing import Any, NamedTuple, cast

from glassfem.case.schema.reading import Reading, Unreadable, choose_from, dotted, squeezed
from glassfem.case.schema.syntax import BROKEN, DECIMAL_COMMA, FORWARD_SLASHES
from glassfem.case.schema.table_model import TableModel
from glassfem.case.schema.units import LENGTH, MISTAKEN_FOR, PLAIN, Quantity, Suffix
from glassfem.errors import InputError
from glassfem.files import check_file, is_inside
from glassfem.geometry.loop import LONGEST_SIDE
from glassfem.geometry.outline import MAX_POINTS

Schema = dict[str, Any]
LONGEST_MM = LONGEST_SIDE * 1000
MAX_AREAS = 500
"""The most shadows, patches and the like in one case."""


class KeyLocation(NamedTuple):
    """Where a value stands: its dotted key as written, and that key's unit."""

    reading: Reading
    key: str = ""
    unit: Suffix = PLAIN[0]

    def item(self, index: int) -> "KeyLocation":
        return KeyLocation(self.reading, dotted(self.key, index + 1), self.unit)

    def refuse(self, raw: object, message: str) -> None:
        self.reading.refuse(self.key, raw, message)

    def read(self, kind: "Kind", raw: Any) -> Any:
        """The value in SI. A wrong one is put on record and raises Unreadable."""
        if isinstance(raw, str) and raw == BROKEN:
            raise Unreadable
        try:
            return kind.read(raw, self)
        except InputError as error:
            self.refuse(raw, str(error))
            raise Unreadable from None


class Kind:
    """A kind of value. `quantity` gives the suffixes that its key may carry; `table`, any that it holds."""

    quantity: Quantity = PLAIN
    table: type[TableModel] | None = None

    def read(self, raw: Any, location: KeyLocation) -> Any:
        """The value in SI, or an InputError with the cause and the remedy."""
        raise NotImplementedError

    def schema(self, unit: Suffix) -> Schema:
        """The JSON Schema of the value under a key with this suffix."""
        raise NotImplementedError

    def show(self, value: Any) -> Any:
        """An SI value as a file gives it under the usual suffix."""
        return value


def _finite(raw: Any) -> float:
    if isinstance(raw, str):
        if re.fullmatch(r"\s*[-+]?\d[\d.]*,\d+\s*", raw):
            raise InputError(f"this is text with a comma. {DECIMAL_COMMA} Leave out the quotes.")
        raise InputError("this is text. Write the number alone, without quotes; the key carries the unit.")
    if isinstance(raw, bool) or not isinstance(raw, Real):
        raise InputError("this is not a number. Give one number.")
    if not -1e300 < cast(float, raw) < 1e300:
        raise InputError("this is not a finite number. Give a real value.")
    return float(raw)


class Number(Kind):
    """A number from `low` to `high` in the quantity's usual unit, or with `zero` also exactly 0."""

    def __init__(self, quantity: Quantity, low: float, high: float, zero: bool = False) -> None:
        self.quantity, self.zero = quantity, zero
        self.low, self.high = quantity[0].to_si(low), quantity[0].to_si(high)

    def read(self, raw: Any, location: KeyLocation) -> float:
        number = _finite(raw)
        value = location.unit.to_si(number)
        if self.zero and value == 0:
            return 0.0
        if not self._within(value):
            raise InputError(f"{self._cause(number, location)} Give {self._range(location.unit)}.")
        return min(max(value, self.low), self.high)

    def schema(self, unit: Suffix) -> Schema:
        low = 0 if self.zero else unit.from_si(self.low)
        return {"type": "number", "minimum": low, "maximum": unit.from_si(self.high)}

    def show(self, value: float) -> float:
        return self.quantity[0].from_si(value)

    def _within(self, value: float) -> bool:
        return self.low - 1e-9 * abs(self.low) <= value <= self.high + 1e-9 * abs(self.high)

    def _range(self, unit: Suffix) -> str:
        zero = "0, or " if self.zero else ""
        return f"{zero}a value from {unit.from_si(self.low):.6g} to {unit.from_si(self.high):.6g}"

    def _cause(self, number: float, location: KeyLocation) -> str:
        side = self.quantity is LENGTH and math.isclose(self.high, LONGEST_SIDE)
        over = side and location.unit.to_si(number) > self.high
        cause = f"this is over the limit of {LONGEST_SIDE:g} m a side." if over else "this is out of range."
        suffix, name = MISTAKEN_FOR.get(location.unit.name, (None, ""))
        for other in self.quantity:
            if other.name == suffix and self._within(other.to_si(number)):
                meant = location.unit.from_si(other.to_si(number))
                return f"{cause} If it is in {name}, write {meant:g}, or end the key in _{suffix}."
        return cause


class Fraction(Number):
    """A share of a whole, which people also write as a percentage."""

    def __init__(self, low: float = 0.0, high: float = 1.0) -> None:
        super().__init__(PLAIN, low, high)

    def read(self, raw: Any, location: KeyLocation) -> float:
        if isinstance(raw, str) and "%" in raw:
            raise InputError("this is a percentage. Write a fraction without quotes, such as 0.8 for 80%.")
        return super().read(raw, location)

    def _cause(self, number: float, location: KeyLocation) -> str:
        if number > self.high and self._within(number / 100):
            return f"this looks like a percentage: as a fraction it is {number / 100:g}."
        return super()._cause(number, location)


class Whole(Kind):
    """A whole number from `low` to `high`."""

    def __init__(self, low: int, high: int) -> None:
        self.low, self.high = low, high

    def read(self, raw: Any, location: KeyLocation) -> int:
        number = _finite(raw)
        if not (number.is_integer() and self.low <= number <= self.high):
            raise InputError(f"give a whole number from {self.low} to {self.high}.")
        return int(number)

    def schema(self, unit: Suffix) -> Schema:
        return {"type": "integer", "minimum": self.low, "maximum": self.high}


class Flag(Kind):
    """True or false."""

    def read(self, raw: Any, location: KeyLocation) -> bool:
        if not isinstance(raw, bool):
            raise InputError("write true or false, without quotes.")
        return raw

    def schema(self, unit: Suffix) -> Schema:
        return {"type": "boolean"}


class Text(Kind):
    """Free text."""

    def read(self, raw: Any, location: KeyLocation) -> Any:
        if not isinstance(raw, str):
            raise InputError("this is not text. Write it in quotes.")
        return raw.strip()

    def schema(self, unit: Suffix) -> Schema:
        return {"type": "string"}


class Choice(Kind):
    """One of some words, in any letter case and spacing, or under one of the other names in `also`."""

    def __init__(self, *options: str, also: Mapping[str, str] | None = None) -> None:
        self.options = options
        self.names = {**{option: option for option in options}, **(also or {})}
        self._meanings = {squeezed(name): option for name, option in self.names.items()}

    def read(self, raw: Any, location: KeyLocation) -> str:
        word = raw if isinstance(raw, str) else ""
        if squeezed(word) not in self._meanings:
            raise InputError(f"there is no such choice. {choose_from(word, self.options)}")
        return self._meanings[squeezed(word)]

    def schema(self, unit: Suffix) -> Schema:
        return {"enum": list(self.names)}


class File(Text):
    """The path of a file that exists, relative to the case file. Backslashes work on any system."""

    def read(self, raw: Any, location: KeyLocation) -> Path:
        text = str(raw) if isinstance(raw, Path) else raw
        if isinstance(text, str) and re.search(r"[\x00-\x1f]", text):
            raise InputError(
                "a backslash between double quotes starts an escape, such as \\t for a tab, and has "
                f"changed this path. {FORWARD_SLASHES}"
            )
        text = super().read(text, location)
        path = location.reading.folder / text.replace("\\", "/")
        if location.reading.confined and not is_inside(path, location.reading.folder):
            raise InputError(
                "this leads outside the folder that the case may read from. Copy the file into that folder, "
                "and give its path from there."
            )
        try:
            check_file(path)
        except InputError as error:
            if re.match(r"[A-Za-z]:[\\/]|\\\\", text):
                raise InputError(
                    f"{error} This Windows path may belong to another computer: give it relative to the "
                    "case file."
                ) from None
            raise
        return path


class ListOf(Kind):
    """From `least` to `most` values of one kind, called `noun` in messages."""

    def __init__(self, item: Kind, noun: str, least: int = 0, most: int = MAX_AREAS) -> None:
        self.item, self.noun, self.least, self.most = item, noun, least, most
        self.quantity, self.table = item.quantity, item.table

    def read(self, raw: Any, location: KeyLocation) -> tuple[Any, ...]:
        if not isinstance(raw, list | tuple):
            raise InputError(f"this is not a list. Write the {self.noun} in square brackets, with commas.")
        if len(raw) > self.most:
            raise InputError(f"{len(raw):,} {self.noun} are over the limit of {self.most:,}. Give fewer.")
        if len(raw) < self.least:
            raise InputError(f"there are too few {self.noun}. Give at least {self.least}.")
        values = []
        for index, item in enumerate(raw):
            try:
                values.append(location.item(index).read(self.item, item))
            except Unreadable:
                continue
        if len(values) < len(raw):
            raise Unreadable
        return tuple(values)

    def schema(self, unit: Suffix) -> Schema:
        return {
            "type": "array",
            "items": self.item.schema(unit),
            "minItems": self.least,
            "maxItems": self.most,
        }

    def show(self, value: Any) -> list[Any]:
        return [self.item.show(item) for item in value]


class PointValue(Kind):
    """[x, y]. With `rounded` a corner radius may follow, and it is read as (x, y, radius)."""

    quantity = LENGTH
    _FARTHEST = 1e4  # metres: a shadow may reach far beyond the pane

    def __init__(self, rounded: bool = False) -> None:
        self.size = 3 if rounded else 2

    def read(self, raw: Any, location: KeyLocation) -> tuple[float, ...]:
        form = "[x, y] or [x, y, corner_radius]" if self.size == 3 else "[x, y]"
        if not isinstance(raw, list | tuple) or len(raw) < 2:
            raise InputError(f"this is not a point. Write each point as {form}, in its own brackets.")
        if len(raw) > self.size:
            raise InputError(f"a point is {form}, and this has {len(raw)} parts. {DECIMAL_COMMA}")
        values = [_finite(part) * location.unit.scale for part in raw]
        if max(map(abs, values)) > self._FARTHEST:
            raise InputError(f"this is far beyond the limit of {LONGEST_SIDE:g} m a side. Check the unit.")
        return (*values, 0.0)[: self.size]

    def schema(self, unit: Suffix) -> Schema:
        return {"type": "array", "items": {"type": "number"}, "minItems": 2, "maxItems": self.size}


class PolygonValue(ListOf):
    """The corners of an area, in order round it."""

    def __init__(self, rounded: bool = False, least: int = 3) -> None:
        super().__init__(PointValue(rounded), "points", least, MAX_POINTS)

    def read(self, raw: Any, location: KeyLocation) -> tuple[Any, ...]:
        points = super().read(raw, location)
        if (
            location.unit.name == "mm"
            and 0 < max(abs(part) for point in raw for part in point) <= LONGEST_SIDE
        ):
            raise InputError(
                f"all of it is within {LONGEST_SIDE:g} mm of the origin, so it looks like metres. Multiply "
                "by 1000, or end the key in _m. If it really is this small, give it in _cm."
            )
        return points


class Edges(ListOf):
    """Names of edges, or one name alone. The pane decides which there are."""

    def __init__(self) -> None:
        super().__init__(Text(), "edges")

    def read(self, raw: Any, location: KeyLocation) -> tuple[str, ...]:
        return tuple(name.lower() for name in super().read([raw] if isinstance(raw, str) else raw, location))

    def schema(self, unit: Suffix) -> Schema:
        return {"anyOf": [super().schema(unit), self.item.schema(unit)]}
