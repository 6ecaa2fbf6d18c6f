"""CSV in which users' text stays text."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from typing import Any, TextIO


def inert(cell: Any) -> Any:
    """The cell, with an apostrophe before any text that a spreadsheet would run as a formula."""
    if not isinstance(cell, str) or re.fullmatch(r"[-+]?\d+([.,]\d+)?", cell):
        return cell
    # A spreadsheet set to semicolons or tabs would split the text there.
    return re.sub(r"(^|[;\t\r\n])(?=[\s\"]*[=+\-@])", r"\1'", cell)


def write_csv(stream: TextIO, rows: Iterable[Sequence[Any]]) -> None:
    """Write rows with commas and decimal points."""
    csv.writer(stream).writerows([inert(cell) for cell in row] for row in rows)


def csv_bytes(rows: Iterable[Sequence[Any]]) -> bytes:
    """The rows as a file."""
    stream = io.StringIO(newline="")
    write_csv(stream, rows)
    return stream.getvalue().encode()
