"""A table's lines and cells, whichever kind of file they come from."""

import gc
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import islice
from types import MappingProxyType
from typing import NamedTuple

from glassfem.errors import InputError

MAX_ROWS = 100_000
HEAD = 50
"""The header is looked for in this many rows."""
UNCALCULATED = "(a formula without a saved value)"

Cell = str | float | bool


class NumberWithUnit(float):
    """A workbook's number whose format shows a `unit` of length after it, as in 1200 mm."""

    unit: str


class DateText(str):
    """A workbook's date, as text. Excel makes one of an entry such as 4-16-4 or 3/8."""


class Line(NamedTuple):
    """A row that is not empty, with its `number` in the file. It ends at its last separator or filled cell.

    `merged` gives, for each column that is merged with one to its left, the first column of the range.
    """

    number: int
    cells: list[Cell]
    merged: Mapping[int, int] = MappingProxyType({})

    def cell(self, column: int) -> Cell:
        """The cell of a column, counted from 0; empty beyond the line's end."""
        return self.cells[column] if column < len(self.cells) else ""


@dataclass(frozen=True)
class TableSheet:
    """A table's lines. `separator` is None for a workbook, and `notes` say what was passed over.

    Hidden rows are given by their number in the file, and hidden columns are counted from 0.
    """

    lines: list[Line]
    separator: str | None
    notes: tuple[str, ...] = ()
    hidden_rows: frozenset[int] = frozenset()
    hidden_columns: frozenset[int] = frozenset()


Score = Callable[[list[Line]], int]
"""How well a table's first lines serve as a schedule's header; 0 if not at all."""


def text_of(cell: Cell) -> str:
    """A cell as text, without the noise of a float's last digits."""
    if isinstance(cell, NumberWithUnit):
        return f"{cell:.15g} {cell.unit}"
    return f"{cell:.15g}" if isinstance(cell, float) else str(cell)


def check_typed(cell: Cell) -> None:
    """Refuse a cell that the spreadsheet has left without a value, or has changed into a date."""
    if cell == UNCALCULATED:
        raise InputError("open the workbook in a spreadsheet program and save it, which calculates it.")
    if isinstance(cell, DateText):
        raise InputError(
            "the spreadsheet has turned this entry into a date. Format the column as Text, and type it again."
        )


def too_many_rows() -> InputError:
    """The refusal of a table that is too long."""
    return InputError(f"the table is over the limit of {MAX_ROWS:,} rows. Split it.")


@contextmanager
def garbage_collector_paused() -> Iterator[None]:
    """Pause Python's search for reference cycles. Lines have none, and it slows the reading of many."""
    collecting = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if collecting:
            gc.enable()


def within_limit(lines: Iterator[Line]) -> list[Line]:
    """All the lines. Reading stops, with a refusal, as soon as there are too many."""
    found = list(islice(lines, MAX_ROWS + HEAD + 1))
    if len(found) > MAX_ROWS + HEAD:
        raise too_many_rows()
    return found
