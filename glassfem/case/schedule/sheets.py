"""The cells of a CSV or XLSX file."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Any

from glassfem.case.schedule.tally import Tally, filled_rows
from glassfem.errors import InputError
from glassfem.files import MAX_FILE_BYTES, MEGABYTE, read_bytes, read_text

MAX_ROWS = 100_000
HEAD = 50
"""The header is looked for in this many rows."""
UNCALCULATED = "(a formula without a saved value)"

Cell = str | float | bool
Line = tuple[int, list[Cell]]
"""A row that is not empty, with its number in the file. It ends at its last separator or filled cell."""
Score = Callable[[list[Cell]], int]
Count = Callable[[list[Line], Tally], int]
"""From a worksheet's first lines and its tally, the fewest panes that it holds."""


@dataclass(frozen=True)
class Sheet:
    """A table's rows. `separator` is None for a workbook, and `notes` say what was passed over."""

    lines: list[Line]
    separator: str | None
    notes: tuple[str, ...] = ()


def too_many_rows() -> InputError:
    """The refusal of a table that is too long."""
    return InputError(f"the table is over the limit of {MAX_ROWS:,} rows. Split it.")


def read_sheet(path: Path, score: Score, count: Count, name: str | None = None) -> Sheet:
    """Read a table. The separator, or the sheet unless it is named, is the one whose header `score`s best."""
    data = read_bytes(path)
    text = None if data.startswith((b"PK\3\4", b"\xd0\xcf\x11\xe0")) else read_text(path)
    try:
        return _workbook(data, score, count, name) if text is None else _separated(text, score)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _best(lines: list[Line], score: Score) -> int:
    return max((score(cells) for _, cells in lines[:HEAD]), default=0)


def _within_limit(lines: Iterator[Line]) -> list[Line]:
    found = list(islice(lines, MAX_ROWS + HEAD + 1))
    if len(found) > MAX_ROWS + HEAD:
        raise too_many_rows()
    return found


def _text_lines(text: str, separator: str) -> Iterator[Line]:
    reader, number = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True), 1
    for cells in reader:
        if any(cell.strip() for cell in cells):
            yield number, [cell.strip() for cell in cells]
        number = reader.line_num + 1


def _separated(text: str, score: Score) -> Sheet:
    try:
        head = text[:100_000]
        separator = max(",;\t|", key=lambda each: _best(list(islice(_text_lines(head, each), HEAD)), score))
        lines = _within_limit(_text_lines(text, separator))
    except csv.Error as error:
        raise InputError(f"this is not a table ({error}). Look for a quote that is never closed.") from None
    for number, cells in lines:
        # A stray quote would swallow the panes after it without a trace.
        if len(cells) > 1 and any(
            re.search(rf"\n.*(\{separator}.*){{{len(cells) - 1}}}", str(cell))
            for cell in cells
            if "\n" in str(cell)
        ):
            raise InputError(
                f"a quote on line {number} runs on over the rows after it. Close it, or remove it."
            )
    return Sheet(lines, separator)


def _workbook(data: bytes, score: Score, count: Count, name: str | None) -> Sheet:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive, warnings.catch_warnings():
            if sum(member.file_size for member in archive.infolist()) > 2 * MAX_FILE_BYTES:
                raise InputError(
                    f"unpacked, it is over the limit of {2 * MAX_FILE_BYTES // MEGABYTE} MB. Split it."
                )
            parts = (archive.read(part) for part in archive.namelist() if part.startswith("xl/worksheets/"))
            if any(filled_rows(xml) > MAX_ROWS + HEAD for xml in parts):
                raise too_many_rows()
            warnings.simplefilter("ignore")
            return _chosen_sheet(data, archive, score, count, name)
    except InputError:
        raise
    except Exception as error:  # openpyxl raises whatever its parsers do
        raise InputError(
            f"this is not a readable XLSX workbook ({error}). Save it again as XLSX or CSV, without a "
            "password."
        ) from None


def _chosen_sheet(
    data: bytes, archive: zipfile.ZipFile, score: Score, count: Count, name: str | None
) -> Sheet:
    import openpyxl

    values = openpyxl.load_workbook(io.BytesIO(data), True, data_only=True)

    def xml_of(title: str) -> bytes:
        return archive.read(values[title]._worksheet_path)

    def lines(title: str, formulas: Any) -> Iterator[Line]:
        merged = re.findall(rb'mergeCell ref="([A-Z\d:]+)"', xml_of(title))
        return _sheet_lines(values[title], formulas[title], merged)

    titles = [
        sheet.title for sheet in values.worksheets if name is not None or sheet.sheet_state == "visible"
    ]
    named = [title for title in titles if name is None or title.casefold() == name.casefold()]
    if not named:
        raise InputError(f"there is no sheet {name}. Choose from {', '.join(titles)}.")
    heads = {title: list(islice(lines(title, values), HEAD)) for title in named}
    scores = {title: _best(head, score) for title, head in heads.items()}
    chosen = max(scores, key=lambda title: min(scores[title], 2))
    tally = Tally(xml_of(chosen), values[chosen]._shared_strings)
    if filled_rows(tally.xml) > MAX_ROWS and count(heads[chosen], tally) > MAX_ROWS:
        raise too_many_rows()
    formulas = openpyxl.load_workbook(io.BytesIO(data), True, data_only=False)
    others = [title for title in scores if scores[title] > 1 and title != chosen]
    note = f"Only the sheet {chosen} is checked, not {', '.join(others)}. Choose another with --sheet."
    return Sheet(_within_limit(lines(chosen, formulas)), None, (note,) * bool(others))


def _sheet_lines(values: Any, formulas: Any, merged: list[bytes]) -> Iterator[Line]:
    """A cell that is merged down over several rows gives its value to each."""
    from openpyxl.utils import range_boundaries

    spans = {
        (top, left): bottom for left, top, _, bottom in (range_boundaries(ref.decode()) for ref in merged)
    }
    carried: dict[int, tuple[int, Cell]] = {}
    for sheet in (values, formulas):
        sheet.reset_dimensions()
    for number, (row, written) in enumerate(
        zip(values.iter_rows(), formulas.iter_rows(values_only=True), strict=True), 1
    ):
        cells = {column: value for column, (last, value) in carried.items() if number <= last}
        for column, (cell, formula) in enumerate(zip(row, written, strict=True), 1):
            # A formula whose saved value is empty text has the type of text.
            lost = formula is not None and cell.data_type == "n"
            value = cell.value if cell.value is not None else UNCALCULATED * lost
            if (value := value if isinstance(value, int | float) else str(value).strip()) != "":
                cells[column] = value
                carried[column] = spans.get((number, column), 0), value
        if cells:
            yield number, [cells.get(column, "") for column in range(1, max(cells) + 1)]
