"""The lines of a schedule's file: separated text, or a workbook."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

from glassfem.errors import InputError
from glassfem.files import decoded, read_bytes
from glassfem.studies.schedule.sheets.lines import HEAD, Line, Score, TableSheet, within_limit

_ZIP, _OLD_OFFICE, _PDF = b"PK\3\4", b"\xd0\xcf\x11\xe0", b"%PDF-"


def read_sheet(path: Path, separator_score: Score, sheet_score: Score, name: str | None = None) -> TableSheet:
    """Read a table. The separator, or the sheet unless it is named, is the one whose header scores best."""
    data = read_bytes(path)
    text = None if data.startswith((_ZIP, _OLD_OFFICE, _PDF)) else decoded(data, path)
    try:
        if text is not None:
            return _separated(text, separator_score)
        if data.startswith(_PDF):
            raise InputError("this is a PDF. Export the schedule from its own program as XLSX or CSV.")
        if data.startswith(_OLD_OFFICE):
            raise InputError(
                "this is an old .xls workbook, or one with a password. Save it as XLSX or CSV, without one."
            )
        from glassfem.studies.schedule.sheets.workbook import read_workbook

        return read_workbook(data, sheet_score, name)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _text_lines(text: str, separator: str) -> Iterator[Line]:
    reader, number = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True), 1
    for cells in reader:
        if any(cell.strip() for cell in cells):
            yield Line(number, [cell.strip() for cell in cells])
        number = reader.line_num + 1


def _separated(text: str, score: Score) -> TableSheet:
    try:
        head = text[:100_000]
        separator = max(",;\t|", key=lambda each: score(list(islice(_text_lines(head, each), HEAD))))
        lines = within_limit(_text_lines(text, separator))
    except csv.Error:
        raise InputError(
            "this is not a table: one cell runs on and on. Look for a quote that is never closed."
        ) from None
    for number, cells, _ in lines:
        # A stray quote would swallow the panes after it without a trace.
        if len(cells) > 1 and any(
            re.search(rf"\n.*(\{separator}.*){{{len(cells) - 1}}}", str(cell))
            for cell in cells
            if "\n" in str(cell)
        ):
            raise InputError(
                f"a quote on line {number} runs on over the rows after it. Close it, or remove it."
            )
    return TableSheet(lines, separator)
