"""A schedule's rows, and the case that each one makes of the base case."""

import os
import re
import tomllib
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from glassfem.case.changes import kind_at
from glassfem.case.kinds import Edges, File, Flag, Fraction, Kind, Number, Whole
from glassfem.case.model import Case
from glassfem.case.reading import remark
from glassfem.case.schedule.columns import ID, QUANTITY, Column, columns_of, header_score, meant
from glassfem.case.schedule.numbers import decimal_marks, number
from glassfem.case.schedule.sheets import HEAD, MAX_ROWS, UNCALCULATED, Cell, Line, read_sheet, too_many_rows
from glassfem.case.schedule.tally import Tally
from glassfem.errors import InputError

_FLAGS = dict.fromkeys(("true", "yes", "y", "1"), True) | dict.fromkeys(("false", "no", "n", "0"), False)
_TOTAL = re.compile(r"(grand |sub-?)?(totals?|sum|summe|gesamt):?", re.IGNORECASE)
_COUNT = Whole(0, 10**9)


@dataclass(frozen=True)
class Row:
    """One pane: its `line` in the file, its `id`, and its `cells`, at least one for each column."""

    line: int
    id: str
    cells: list[Cell]
    short: bool


def _text(cell: Cell) -> str:
    return f"{cell:.15g}" if isinstance(cell, float) else str(cell)


def _header(lines: list[Line]) -> tuple[int, list[Column]]:
    """Which of the lines is the header, and its columns."""
    scores = [header_score(cells) for _, cells in lines[:HEAD]]
    start = scores.index(max(scores)) if scores else 0
    return start, columns_of(lines[start][1] if scores else [])


def _least_panes(head: list[Line], tally: Tally) -> int:
    """Under the header, a row with a number for a key is a pane, unless it is a total."""
    start, columns = _header(head)
    keyed = [k for k, column in enumerate(columns) if column.key]
    above = [cells for _, cells in head[:start]]
    counts = (
        tally.numbers(k) - sum(k < len(cells) and not isinstance(cells[k], str) for cells in above)
        for k in keyed
    )
    return max(counts, default=0) - tally.texts(_TOTAL)


class Schedule:
    """A table of panes.

    `warnings` name what it holds but does not use. An empty cell keeps the base's value.
    """

    def __init__(self, path: Path, base: Case, sheet_name: str | None = None) -> None:
        self.path, self.base = path, base
        sheet = read_sheet(path, header_score, _least_panes, sheet_name)
        start, self.columns = _header(sheet.lines)
        self.warnings, self._separator = list(sheet.notes), sheet.separator
        self._check_columns()
        self.rows = list(self._rows(sheet.lines[start + 1 :], sheet.lines[start][1]))
        self._check_rows()
        self._kinds: dict[int, Kind] = {
            k: kind_at(Case, column.key) if column.key else _COUNT
            for k, column in enumerate(self.columns)
            if column.role not in (None, ID)
        }
        shown = {
            k: decimal_marks(row.cells[k] for row in self.rows)
            for k, column in enumerate(self.columns)
            if column.role != ID
        }
        numeric = set().union(*(shown[k] for k, kind in self._kinds.items() if isinstance(kind, Number)))
        self._marks = {k: shown[k] or numeric or set().union(*shown.values()) for k in self._kinds}

    def _check_columns(self) -> None:
        roles = Counter(column.role for column in self.columns if column.role)
        carried = [column.heading for column in self.columns if column.heading and not column.role]
        named = ", ".join(
            f"{name} (did you mean {key}?)" if (key := meant(name)) else name for name in carried[:50]
        )
        if not roles or (carried and not any(column.key for column in self.columns)):
            raise InputError(
                f"{self.path}: no column is a key of the case{f', of {named}' if roles else ''}. Give a "
                "header row such as id, width_mm, height_mm, glass.1.thickness_mm."
            )
        if twice := [role for role, count in roles.items() if count > 1]:
            raise InputError(f"{self.path}: two columns give {twice[0]}. Remove or rename one.")
        if carried:
            self.warnings.append(f"These columns are not keys, and are only carried along: {named}.")
        if ID not in roles:
            self.warnings.append("There is no id column, so each pane is named after its line.")

    def _rows(self, lines: list[tuple[int, list[Cell]]], header: list[Cell]) -> Iterator[Row]:
        skipped = []
        last_key = max((k for k, column in enumerate(self.columns) if column.key), default=0)
        for line, given in lines:
            cells = given + [""] * (len(self.columns) - len(given))
            own = {column.role: cell for column, cell in zip(self.columns, cells, strict=False) if cell != ""}
            if (
                given == header
                or _TOTAL.fullmatch(_text(own.get(ID, "")))
                or not own.keys() - {None, QUANTITY}
            ):
                skipped.append(str(line))
            else:
                yield Row(
                    line,
                    _text(own.get(ID, f"line {line}")),
                    cells,
                    bool(self._separator) and len(given) <= last_key,
                )
        if skipped:
            self.warnings.append(
                "These lines give no pane, and are skipped: "
                f"{', '.join(skipped[:30])}{', ...' * (len(skipped) > 30)}."
            )

    def _check_rows(self) -> None:
        if len(self.rows) > MAX_ROWS:
            raise InputError(f"{self.path}: {too_many_rows()}")
        if not self.rows:
            raise InputError(f"{self.path}: there is no row under the header. Add one for each pane.")
        keyed = [(k, column.heading) for k, column in enumerate(self.columns) if column.key]
        if gaps := [name for k, name in keyed if any(row.cells[k] == "" for row in self.rows)]:
            self.warnings.append(f"Empty cells keep the base case's value, in: {', '.join(gaps)}.")
        if twice := [name for name, count in Counter(row.id for row in self.rows).items() if count > 1]:
            self.warnings.append(
                f"These ids stand on more than one row, each of which is checked: {', '.join(twice[:30])}."
            )

    def read(self, row: Row) -> tuple[Case, int, list[str]]:
        """The row's case, its quantity, and what is odd about it. A bad row raises InputError."""
        headings = [column.heading for column in self.columns]
        if self._separator and any(
            cell != "" and not (k < len(headings) and any(headings[k:])) for k, cell in enumerate(row.cells)
        ):
            raise InputError(
                "the row has more cells than the header. Put quotes round any cell that holds "
                f"{self._separator!r}, "
                "such as a number with a decimal comma."
            )
        values, errors = {}, []
        for k in (k for k in self._kinds if row.cells[k] != ""):
            try:
                values[str(self.columns[k].role)] = self._value(row.cells[k], k)
            except InputError as error:
                errors.append(remark(headings[k], row.cells[k], str(error)))
        quantity = values.pop(QUANTITY, 1)
        if not (isinstance(quantity, int | float) and 0 <= quantity < 1e9 and quantity % 1 == 0):
            errors.append(remark(QUANTITY, quantity, "give a whole number of panes."))
        try:
            case = self.base.changed(values)
        except InputError as error:
            errors.append(str(error).replace(f"{self.base.path}: ", "").replace("\n", " "))
        if errors:
            raise InputError(" ".join(errors))
        notes = ["The row ends before the header does; the base case gives the rest."] * row.short
        return (
            case,
            int(quantity),
            notes or ["The row gives no key, so it is the base case unchanged."] * (not values),
        )

    def _value(self, cell: Cell, column: int) -> Any:
        kind, text = self._kinds[column], _text(cell)
        if cell == UNCALCULATED:
            raise InputError("open the workbook in a spreadsheet program and save it, which calculates it.")
        if isinstance(kind, Number | Whole):
            if not isinstance(cell, str):
                return cell
            value = number(cell, self._marks[column], "." if self._separator == "," else None)
            if cell.endswith("%"):
                return value / 100 if isinstance(kind, Fraction) else cell
            return int(value) if value.is_integer() and abs(value) < 1e15 else value
        if isinstance(kind, Flag):
            return _FLAGS.get(text.lower(), text)
        if isinstance(kind, File):
            return self._path(text)
        if text.startswith(("[", "{")) and (kind.table or hasattr(kind, "item") or kind.quantity[0].name):
            try:
                return tomllib.loads(f"value = {text}")["value"]
            except (tomllib.TOMLDecodeError, RecursionError):
                raise InputError(
                    "write a list as in a case file, such as [[0, 0], [900, 0], [0, 600]]."
                ) from None
        return re.split(r"\s*[,;+&]\s*|\s+", text) if isinstance(kind, Edges) else text

    def _path(self, text: str) -> str:
        """A file is looked for beside the base case, and then beside the table."""
        name = Path(text.replace("\\", "/"))
        first, second = (self.base.path or Path()).parent / name, self.path.absolute().parent / name
        return str(second) if not os.path.isfile(first) and os.path.isfile(second) else text  # noqa: PTH113
