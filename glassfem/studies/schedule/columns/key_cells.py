"""The values in a schedule's key columns, and its quantities."""

import os
import re
import tomllib
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from glassfem.case.changes import kind_at
from glassfem.case.make_up.laminate_codes import from_code, from_overall
from glassfem.case.model import Case
from glassfem.case.schema.reading import remark
from glassfem.case.schema.value_types import Edges, File, Flag, Fraction, Kind, Number, Whole
from glassfem.errors import InputError
from glassfem.geometry.file_units import METRES
from glassfem.studies.schedule.columns.headings import Subject
from glassfem.studies.schedule.columns.key_headings import spelt, subject_of, unit_of
from glassfem.studies.schedule.columns.meanings import ID, QUANTITY, Column
from glassfem.studies.schedule.sheets.groups import Row
from glassfem.studies.schedule.sheets.lengths import Length, length
from glassfem.studies.schedule.sheets.lines import Cell, DateText, NumberWithUnit, check_typed, text_of
from glassfem.studies.schedule.sheets.numbers import decimal_marks, number, side

_FLAGS = dict.fromkeys(("true", "yes", "y", "1"), True) | dict.fromkeys(("false", "no", "n", "0"), False)
_COUNT = Whole(0, 10**9)
_PIECES = re.compile(r"\s*(?:x|pcs?|no|nr|off|ea|stk|stck|st|stück|u)\.?$", re.IGNORECASE)
_WITH_UNIT = re.compile(r"([-+−]?[\d.,]*\d)\s*([°A-Za-z].*)")
_THICKEST_SOLID_MM = 25.4


class KeyColumns:
    """The columns that are keys, and the quantity's. Files are looked for in the `folders`, in turn."""

    def __init__(
        self,
        columns: Sequence[Column],
        rows: Sequence[Row],
        separator: str | None,
        folders: tuple[Path, Path],
    ) -> None:
        self._columns, self._folders = columns, folders
        self._usual_mark = "." if separator == "," else None
        self._kinds: dict[int, Kind] = {
            k: kind_at(Case, column.key) if column.key else _COUNT
            for k, column in enumerate(columns)
            if column.role not in (None, ID)
        }
        shown = {
            k: decimal_marks(row.cells[k] for row in rows)
            for k, column in enumerate(columns)
            if column.role != ID
        }
        numeric = set().union(*(shown[k] for k, kind in self._kinds.items() if isinstance(kind, Number)))
        self._marks = {k: shown[k] or numeric or set().union(*shown.values()) for k in self._kinds}

    def read(self, row: Row, errors: list[str], notes: list[str]) -> tuple[dict[str, Any], int]:
        """The row's values by key, and its quantity. What is wrong or odd is added to the two lists."""
        values: dict[str, Any] = {}
        for k in (k for k in self._kinds if row.cells[k] != ""):
            try:
                values[str(self._columns[k].role)] = self._value(row.cells[k], k)
            except InputError as error:
                errors.append(remark(self._columns[k].heading, row.cells[k], str(error)))
        quantity = values.pop(QUANTITY, 1)
        if not (isinstance(quantity, int | float) and 0 <= quantity < 1e9 and quantity % 1 == 0):
            errors.append(remark(QUANTITY, quantity, "give a whole number of panes."))
            quantity = 0
        return _with_laminates(values, notes), int(quantity)

    def _value(self, cell: Cell, column: int) -> Any:
        kind, text = self._kinds[column], text_of(cell)
        if self._columns[column].key != "title" or not isinstance(cell, DateText):
            check_typed(cell)
        if isinstance(kind, Number | Whole):
            if not isinstance(cell, str | NumberWithUnit):
                return cell
            value = self._number(text, column) if isinstance(cell, str) else self._measure(cell, column)
            if text.endswith("%"):
                return value / 100 if isinstance(kind, Fraction) else cell
            return int(value) if value.is_integer() and abs(value) < 1e15 else value
        if isinstance(kind, Flag):
            return _FLAGS.get(text.lower(), text)
        if isinstance(kind, File):
            return self.path(text)
        if text.startswith(("[", "{")) and (kind.table or hasattr(kind, "item") or kind.quantity[0].name):
            try:
                return tomllib.loads(f"value = {text}")["value"]
            except (tomllib.TOMLDecodeError, RecursionError):
                raise InputError(
                    "write a list as in a case file, such as [[0, 0], [900, 0], [0, 600]]."
                ) from None
        return re.split(r"\s*[,;+&]\s*|\s+", text) if isinstance(kind, Edges) else text

    def _measure(self, cell: NumberWithUnit, column: int) -> float:
        key = self._columns[column].key
        unit = unit_of(key).name if key else ""
        return Length(float(cell), cell.unit).to(unit) if unit in METRES else float(cell)

    def _number(self, text: str, column: int) -> float:
        """The number in the key's unit. A unit in the cell comes before that."""
        heading, key = self._columns[column].heading, self._columns[column].key

        def read(digits: str, unit: str | None = None) -> float:
            return number(digits, self._marks[column], self._usual_mark)

        if key is None:
            return read(_PIECES.sub("", text))
        unit = unit_of(key)
        if unit.name in METRES and not text.endswith("%"):
            # A key takes its number strictly. Under "Width (mm)" a spreadsheet writes 1,200.
            lenient = subject_of(key)[0] in (Subject.WIDTH, Subject.HEIGHT) and "_" not in heading
            return length(text, unit.name, side if lenient else read).to(unit.name)
        if found := _WITH_UNIT.fullmatch(text):
            for written in self._kinds[column].quantity:
                if written.name == (spelt(found[2]) or "deg"):
                    return unit.from_si(written.to_si(read(found[1])))
        return read(text)

    def path(self, text: str) -> str:
        """A file is looked for beside the base case, and then beside the table."""
        first, second = (folder / text.replace("\\", "/") for folder in self._folders)
        return str(second) if not os.path.isfile(first) and os.path.isfile(second) else text  # noqa: PTH113


def _with_laminates(values: dict[str, Any], notes: list[str]) -> dict[str, Any]:
    """The values with plies in place of each thickness that is a laminate's code, such as 44.2."""
    changed = dict(values)
    for key, value in values.items():
        pane = key.removesuffix("thickness_mm")
        if pane == key or not pane.startswith("glass.") or not isinstance(value, float):
            continue
        if any(other.startswith(f"{pane}plies") for other in values):
            continue
        if value > _THICKEST_SOLID_MM and (laminate := from_code(f"{value:g}")):
            changed |= {key: None, f"{pane}plies_mm": list(laminate.plies_mm)}
            changed.setdefault(f"{pane}interlayer_mm", laminate.interlayer_mm)
            notes.append(remark(key, value, f"this is read as a laminate of {laminate}."))
        elif round(value, 1) != value and (laminate := from_overall(value)):
            advice = "For that, give it in a Make-up column, or give plies_mm."
            notes.append(remark(key, value, f"this is solved as solid glass, not as {laminate}. {advice}"))
    return changed
