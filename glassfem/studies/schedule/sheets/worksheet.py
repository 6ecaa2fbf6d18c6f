"""The cells of one worksheet, as a spreadsheet program shows them.

The sheet's XML (ECMA-376, part 1, 18.3) is read here in one pass. openpyxl's streaming mode tells neither
which cells are merged or hidden nor which formulas lack a value, and its full mode is too slow at the limit.
"""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from xml.etree.ElementTree import Element, iterparse
from zipfile import ZipFile

from openpyxl.styles.numbers import is_date_format
from openpyxl.utils import column_index_from_string, range_boundaries
from openpyxl.utils.datetime import from_excel
from openpyxl.xml.constants import SHEET_MAIN_NS

from glassfem.studies.schedule.sheets.lines import (
    UNCALCULATED,
    Cell,
    DateText,
    Line,
    NumberWithUnit,
    TableSheet,
    within_limit,
)

_ROW, _COLUMN, _CELL, _MERGE, _VALUE, _FORMULA, _INLINE, _TEXT, _RUN = (
    f"{{{SHEET_MAIN_NS}}}{tag}" for tag in ("row", "col", "c", "mergeCell", "v", "f", "is", "t", "r")
)
_LAST_DAY = 2_958_465  # 31 December 9999


def _unit_shown(number_format: str) -> str | None:
    """The unit of length that a format such as 0 "mm" writes after the number."""
    quoted = re.findall(r'"([^"]*)"|\\(.)', number_format.partition(";")[0])
    literal = "".join(text or letter for text, letter in quoted).strip().lower()
    unit = {'"': "in", "''": "in", "'": "ft"}.get(literal, literal)
    return unit if unit in ("mm", "cm", "m", "in", "ft") else None


def _is_hidden(element: Element, size: str) -> bool:
    return element.get("hidden") in ("1", "true") or float(element.get(size, 1)) == 0


class Worksheet:
    """A sheet at a `path` in the archive, with its workbook's shared `texts` and each style's format."""

    def __init__(self, archive: ZipFile, path: str, texts: Sequence[str], formats: Sequence[str]) -> None:
        self._archive, self._path, self._texts = archive, path, texts
        self._dates = {str(style) for style, code in enumerate(formats) if is_date_format(code)}
        self._units = {str(style): unit for style, code in enumerate(formats) if (unit := _unit_shown(code))}
        self._hidden_rows: set[int] = set()
        self._hidden_columns: set[int] = set()
        self._merged_ranges: set[str] = set()

    def written_lines(self) -> Iterator[Line]:
        """The rows that hold a value, before merging. What is hidden and merged is noted on the way."""
        number = 0
        with self._archive.open(self._path) as stream:
            for _, element in iterparse(stream):
                if element.tag == _ROW:
                    number = int(float(element.get("r", number + 1)))
                    if cells := self._cells(element):
                        if _is_hidden(element, "ht"):
                            self._hidden_rows.add(number)
                        yield Line(number, cells)
                    element.clear()
                elif element.tag == _COLUMN and _is_hidden(element, "width"):
                    first, last = int(element.attrib["min"]), int(element.attrib["max"])
                    self._hidden_columns.update(range(first - 1, min(last, 2**14)))
                elif element.tag == _MERGE:
                    self._merged_ranges.add(element.attrib["ref"])

    def as_shown(self) -> TableSheet:
        """The whole sheet. A merged range shows its first cell, whatever values lie under the others."""
        lines = within_limit(self.written_lines())
        hidden = frozenset(self._hidden_rows), frozenset(self._hidden_columns)
        return TableSheet(
            _merged(lines, self._merged_ranges) if self._merged_ranges else lines, None, (), *hidden
        )

    def _cells(self, row: Element) -> list[Cell]:
        cells: list[Cell] = []
        column = 0
        for element in row:
            place = element.get("r")
            column = column_index_from_string(place.rstrip("0123456789")) if place else column + 1
            if len(element) and element.tag == _CELL and (value := self._value(element)) != "":
                if len(cells) < column:
                    cells += [""] * (column - len(cells))
                cells[column - 1] = value
        return cells

    def _value(self, cell: Element) -> Cell:
        kind, text = cell.get("t", "n"), cell.findtext(_VALUE)
        if kind == "inlineStr" and (inline := cell.find(_INLINE)) is not None:
            whole = inline.findtext(_TEXT)
            return (whole or "".join(run.findtext(_TEXT, "") for run in inline.iter(_RUN))).strip()
        if not text:
            # A formula whose saved value is empty text has the type of text, and an empty value.
            lost = cell.find(_FORMULA) is not None and (kind == "n" or text is None)
            return UNCALCULATED if lost else ""
        if kind == "n":
            return self._number(text, cell.get("s", "0"))
        if kind == "s":
            return self._texts[int(text)].strip()
        return text == "1" if kind == "b" else DateText(text) if kind == "d" else text.strip()

    def _number(self, text: str, style: str) -> Cell:
        value = int(text) if text.lstrip("-").isdecimal() else float(text)
        if style in self._units:
            measured = NumberWithUnit(value)
            measured.unit = self._units[style]
            return measured
        return DateText(from_excel(value)) if style in self._dates and 0 <= value <= _LAST_DAY else value


def _merged(lines: list[Line], ranges: set[str]) -> list[Line]:
    """The lines with each range's first value repeated down its first column, and the rest of it empty.

    A line that shows nothing of its own is left out: it is the lower part of a pane that takes two rows.
    """
    numbers = [line.number for line in lines]
    widest = max((len(line.cells) for line in lines), default=0)
    repeated: dict[int, dict[int, Cell]] = {}
    across: dict[int, dict[int, int]] = {}
    for left, top, right, bottom in map(range_boundaries, ranges):
        first, value = left - 1, None
        for place in range(bisect_left(numbers, top), bisect_right(numbers, bottom)):
            line = lines[place]
            if line.number == top:
                value = line.cell(first)
            elif value not in (None, ""):
                repeated.setdefault(place, {})[first] = value
            for column in range(first + (line.number == top), min(right, len(line.cells))):
                line.cells[column] = ""
            if right > left:
                across.setdefault(place, {}).update(dict.fromkeys(range(left, min(right, widest)), first))
    shown = []
    for place, line in enumerate(lines):
        if any(cell != "" for cell in line.cells):
            for column, value in repeated.get(place, {}).items():
                line.cells.extend([""] * (column + 1 - len(line.cells)))
                line.cells[column] = value
            shown.append(line._replace(merged=across[place]) if place in across else line)
    return shown
