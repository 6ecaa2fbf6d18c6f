"""A schedule's rows, and the case that each one makes of the base case."""

from collections import Counter
from collections.abc import Iterable
from functools import lru_cache, partial
from pathlib import Path
from typing import Any, NamedTuple

from glassfem.case.model import Case
from glassfem.case.schema.reading import remark, shown, squeezed
from glassfem.errors import InputError
from glassfem.studies.schedule.columns.echo import keys_before, reading_of
from glassfem.studies.schedule.columns.frame_cells import azimuth, frame_keys, meaning_of_o
from glassfem.studies.schedule.columns.headings import Subject
from glassfem.studies.schedule.columns.key_cells import KeyColumns
from glassfem.studies.schedule.columns.key_headings import subject_of
from glassfem.studies.schedule.columns.meanings import ID, Choices, columns_of, plain_columns, set_aside
from glassfem.studies.schedule.columns.roles import carried_along, check_columns, settled
from glassfem.studies.schedule.columns.size_cells import SizeColumns
from glassfem.studies.schedule.glass.cells import GlassColumns
from glassfem.studies.schedule.glass.row_glazing import RowGlazing
from glassfem.studies.schedule.sheets.groups import Row, sort_lines
from glassfem.studies.schedule.sheets.header import best_score, find_header, sheet_score
from glassfem.studies.schedule.sheets.lines import (
    MAX_ROWS,
    Line,
    TableSheet,
    garbage_collector_paused,
    text_of,
    too_many_rows,
)
from glassfem.studies.schedule.sheets.reading import read_sheet

_MOST_LISTED = 30


class RowReading(NamedTuple):
    """A row's `case` and `quantity`, `notes` on what is odd, and how its plain cells were understood.

    `glass` is that for the glass alone, and `read_as` for all. Both are empty where there is nothing to say.
    """

    case: Case
    quantity: int
    notes: list[str]
    glass: str
    read_as: str


def _listed(items: Iterable[object]) -> str:
    texts = list(map(str, items))
    return ", ".join(texts[:_MOST_LISTED]) + ", ..." * (len(texts) > _MOST_LISTED)


def _as_keys(changes: dict[str, Any]) -> str:
    return ", ".join(
        f"{key} = {value:g}" if isinstance(value, float) else f"{key} = {shown(value)}"
        for key, value in changes.items()
        if value is not None and not (key.endswith("flipped") and not value)
    )


class Schedule:
    """A table of panes.

    `warnings` name what it holds but does not use, and `readings` say how each column is understood, by
    heading. An empty cell keeps the base's value.
    """

    @garbage_collector_paused()
    def __init__(
        self, path: Path, base: Case, sheet_name: str | None = None, choices: Choices | None = None
    ) -> None:
        self.path, self.base, choices = path, base, choices or Choices()
        scores = partial(best_score, choices=choices), partial(sheet_score, choices=choices)
        sheet = read_sheet(path, *scores, sheet_name)
        self.warnings, self._separator = list(sheet.notes), sheet.separator
        self._codes = {squeezed(code): text for code, text in choices.codes.items()}
        try:
            skipped = self._sort(sheet, choices)
        except InputError as error:
            raise InputError(f"{path}: {error}") from None
        folders = (base.path or Path()).parent, path.absolute().parent
        self._keys = KeyColumns(self.columns, self.rows, sheet.separator, folders)
        self._sizes = SizeColumns(self.columns, self.rows, sheet.separator, choices.size_unit)
        self._glass = GlassColumns(self.columns, self.rows, self._codes)
        self._glazing = lru_cache(maxsize=1000)(partial(RowGlazing, base))
        self._o_means = {
            k: meaning_of_o({text_of(row.cells[k]) for row in self.rows}, (c.heading for c in self.columns))
            for k, _ in plain_columns(self.columns, Subject.ORIENTATION)
        }
        named = [column for column in self.columns if column.heading]
        self.readings = [(column, reading_of(column, self.columns, self._sizes)) for column in named]
        self._warn_of_columns()
        self._warn_of_rows(skipped)
        self._warn_of_hidden(sheet)

    def _sort(self, sheet: TableSheet, choices: Choices) -> list[tuple[int, str]]:
        """Find the columns and the rows. Returns the lines that are skipped."""
        header = find_header(sheet.lines, choices)
        lines = sheet.lines[header.end :]
        decoded = [self._decoded(line) for line in lines] if self._codes else lines
        self.columns = settled(columns_of(header.headings, choices), decoded, self.base)
        check_columns(self.columns)
        self.rows, skipped = sort_lines(lines, self.columns, header, bool(sheet.separator))
        if len(self.rows) > MAX_ROWS:
            raise too_many_rows()
        if not self.rows:
            raise InputError("there is no row under the header. Add one for each pane.")
        return skipped

    def _decoded(self, line: Line) -> Line:
        return line._replace(cells=[self._codes.get(squeezed(text_of(cell)), cell) for cell in line.cells])

    @property
    def carried(self) -> dict[str, int]:
        """The place, by heading, of each column that is only carried along or gives way to a key's."""
        return {
            column.heading: k
            for k, column in enumerate(self.columns)
            if column.heading and (column.is_carried or keys_before(column, self.columns))
        }

    def _warn_of_columns(self) -> None:
        if carried := carried_along(self.columns):
            self.warnings.append(f"These columns are not read, and are only carried along: {carried}.")
        if all(column.role != ID for column in self.columns):
            self.warnings.append("There is no id column, so each pane is named after its line.")

    def _warn_of_rows(self, skipped: list[tuple[int, str]]) -> None:
        if skipped:
            lines = _listed(f"{number} ({text[:30]})" for number, text in skipped)
            self.warnings.append(f"These lines give no pane, and are skipped: {lines}.")
        carried = self.carried
        read = [
            (k, column.heading)
            for k, column in enumerate(self.columns)
            if column.key or (column.plain and not column.plain.stands_for and column.heading not in carried)
        ]
        if gaps := [name for k, name in read if any(row.cells[k] == "" for row in self.rows)]:
            self.warnings.append(f"Empty cells keep the base case's value, in: {', '.join(gaps)}.")
        if twice := [name for name, count in Counter(row.id for row in self.rows).items() if count > 1]:
            self.warnings.append(
                f"These ids stand on more than one row, each of which is checked: {_listed(twice)}."
            )

    def _warn_of_hidden(self, sheet: TableSheet) -> None:
        if rows := [f"{row.line} ({row.id})" for row in self.rows if row.line in sheet.hidden_rows]:
            self.warnings.append(f"These lines are hidden, and are checked like the others: {_listed(rows)}.")
        hidden = [column for k, column in enumerate(self.columns) if k in sheet.hidden_columns]
        if read := [column.heading for column in hidden if not column.is_carried]:
            self.warnings.append(
                f"These columns are hidden, and are read like the others: {_listed(read)}. Set one aside "
                "with --ignore."
            )

    def read(self, row: Row) -> tuple[Case, int, list[str]]:
        """The row's case, its quantity, and what is odd about it. A bad row raises InputError."""
        return self.reading(row)[:3]

    def reading(self, row: Row) -> RowReading:
        """All that is read from a row. A bad row raises InputError."""
        self._check_cell_count(row)
        errors: list[str] = []
        notes = ["The row ends before the header does; the base case gives the rest."] * row.short
        values, quantity = self._keys.read(row, errors, notes)
        filled = (column.key for column, cell in zip(self.columns, row.cells, strict=False) if cell != "")
        keyed = frozenset(subject_of(key) for key in filled if key)
        subjects = {subject for subject, _ in keyed}
        glass: dict[str, Any] = {}
        others: dict[str, Any] = {}
        for reader in (self._sizes.changes, self._frame_and_orientation):
            try:
                others |= reader(row, subjects)
            except InputError as error:
                errors.append(str(error))
        try:
            if cells := self._glass.cells(row):
                glazing = self._glazing(cells, keyed)
                glass, notes = glazing.changes, notes + glazing.notes
        except InputError as error:
            errors.append(str(error))
        if errors:
            raise InputError(" ".join(errors))
        try:
            case = self.base.changed(glass | others | values)
        except InputError as error:
            raise InputError(str(error).replace(f"{self.base.path}: ", "").replace("\n", " ")) from None
        if not (notes or glass or others or values):
            notes.append("The row gives no key, so it is the base case unchanged.")
        layers = case.make_up_reading if glass.get("make_up") else _as_keys(glass)
        return RowReading(case, quantity, notes, layers, "; ".join(filter(None, (_as_keys(others), layers))))

    def _check_cell_count(self, row: Row) -> None:
        headings = [column.heading for column in self.columns]
        if self._separator and any(
            cell != "" and not (k < len(headings) and any(headings[k:])) for k, cell in enumerate(row.cells)
        ):
            raise InputError(
                "the row has more cells than the header. Put quotes round any cell that holds "
                f"{self._separator!r}, such as a number with a decimal comma."
            )

    def _frame_and_orientation(self, row: Row, keyed: set[Subject | None]) -> dict[str, Any]:
        changes: dict[str, Any] = {}
        for k, heading in plain_columns(self.columns, Subject.FRAME, Subject.ORIENTATION):
            text = text_of(row.cells[k])
            text = self._codes.get(squeezed(text), text)
            if not squeezed(text) or heading.subject in keyed:
                continue
            found: dict[str, Any]
            try:
                if heading.subject == Subject.ORIENTATION:
                    found = {"site.azimuth_deg": azimuth(text, self._o_means[k])}
                else:
                    found = {key: self._keys.path(name) for key, name in frame_keys(text).items()}
                    found |= dict.fromkeys(f"frame.{edge}" for edge in ("head", "sill", "jambs"))
                if found.keys() & changes.keys() and found | changes != changes | found:
                    raise InputError("another column gives something else. Keep one.")
            except InputError as error:
                name = self.columns[k].heading
                raise InputError(remark(name, row.cells[k], f"{error} {set_aside(name)}")) from None
            changes |= found
        return changes
