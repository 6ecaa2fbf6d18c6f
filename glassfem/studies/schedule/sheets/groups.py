"""Telling a schedule's panes from its group headings, totals and repeated headers."""

import re
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from glassfem.studies.schedule.columns.headings import SIZES, Subject
from glassfem.studies.schedule.columns.key_headings import subject_of
from glassfem.studies.schedule.columns.meanings import ID, Column
from glassfem.studies.schedule.glass.cell_reading import names_glass
from glassfem.studies.schedule.sheets.header import Header
from glassfem.studies.schedule.sheets.lines import Cell, Line, text_of

_TOTAL_WORDS = r"(?:grand |sub[- ]?|sous[- ]|zwischen|gesamt|end)?(?:totals?|totaux|summe|gesamt|insgesamt)"
_TOTAL = re.compile(
    rf"{_TOTAL_WORDS}(?:[ :(].*)?|.+ {_TOTAL_WORDS}(?: ?:.*)?|(?:sum|somme|gesamtergebnis):?", re.I
)
_COUNTED = re.compile(r"(.*\S) ?: ?\d+")
_MEASURE = re.compile(r"""[ø⌀Ø]?[\d\s.,'"/x×*-]+(?:mm|cm|m|in|ft)?""")
_STOREY = re.compile(
    r"\b(?:level|floor|storey|story|elevation|fa[cç]ade|fassade|ebene|[eé]tage|niveau|rdc|[eoud]g)\b|geschoss",
    re.I,
)


@dataclass(frozen=True)
class Row:
    """One pane: its `line` in the file, its `id`, and its `cells`, at least one for each column.

    It is `short` if the line ends before the header does. `group` is the heading that it stands under.
    """

    line: int
    id: str
    cells: list[Cell]
    short: bool
    group: str = ""


class Sorted(NamedTuple):
    """The rows that are panes, and the number and first words of each other line."""

    rows: list[Row]
    skipped: list[tuple[int, str]]


def _gives_a_size(column: Column) -> bool:
    return (subject_of(column.key)[0] if column.key else column.subject) in (*SIZES, Subject.LENGTH)


def _shape(mark: str) -> str:
    """The pattern of a mark's letters and digits: W12 and D3 are alike, and unlike North."""
    return re.sub(r"\d+", "9", re.sub(r"[^\W\d]+", lambda run: "A" if len(run[0]) < 4 else "Word", mark))


def _first_text(line: Line) -> str:
    return next(text_of(cell) for cell in line.cells if cell != "")


def _stands_alone(line: Line) -> bool:
    return len(line.cells) - line.cells.count("") == 1


def _without_trailing(cells: list[Cell]) -> list[Cell]:
    return cells[: max((k + 1 for k, cell in enumerate(cells) if cell != ""), default=0)]


class _Sorter:
    """Decides of each line under the header what it is."""

    def __init__(self, lines: list[Line], columns: list[Column], header: Header) -> None:
        self.mark = next((k for k, column in enumerate(columns) if column.role == ID), None)
        self.inputs = [k for k, column in enumerate(columns) if column.key or column.plain]
        self.sizes = [k for k, column in enumerate(columns) if _gives_a_size(column)]
        self.has_keys = any(column.key and "_" in column.heading for column in columns)
        self.lines, self.headers = lines, [_without_trailing(line.cells) for line in header.lines]
        self.headings: set[str] = set()

    def mark_of(self, line: Line) -> str:
        return "" if self.mark is None else text_of(line.cell(self.mark))

    def has_a_size(self, line: Line) -> bool:
        return any(re.search(r"\d", text_of(line.cell(k))) for k in self.sizes)

    def is_header(self, line: Line) -> bool:
        return any(
            line.cells[: len(cells)] == cells == _without_trailing(line.cells) for cells in self.headers
        )

    def is_total(self, line: Line) -> bool:
        """A total has its word in place of a mark, or repeats its group's heading with a count."""
        text = (self.mark_of(line) or _first_text(line))[:200]
        counted = _COUNTED.fullmatch(text)
        if _TOTAL.fullmatch(text) or (counted and counted[1] in self.headings):
            return True
        repeated = text in self.headings and not _stands_alone(line)
        return bool((counted or repeated) and self.sizes and not self.has_a_size(line))

    def is_heading(self, line: Line) -> bool:
        """A group's heading stands alone on its line. So does the mark of a pane that is the base case."""
        if not _stands_alone(line):
            return self._is_heading_with_sums(line)
        place, text = next((k, text_of(cell)) for k, cell in enumerate(line.cells) if cell != "")
        if place in line.merged.values() or (self.sizes and place in (0, self.mark) and names_glass(text)):
            return True
        if place != self.mark:
            # Without a mark, one cell is a pane only if the table asks for no more than that.
            lacks_size = bool(self.sizes) and (place not in self.sizes or not _MEASURE.fullmatch(text))
            return place not in self.inputs or (place == 0 and lacks_size and len(self.inputs) > 1)
        return self._is_unlike_a_mark(text)

    def _is_heading_with_sums(self, line: Line) -> bool:
        """A heading may have its group's count or area beside it, and Revit may give the count for a name."""
        mark = self.mark_of(line)
        if not (mark and self.sizes and all(line.cell(k) == "" for k in self.inputs)):
            return False
        others = [text_of(cell) for k, cell in enumerate(line.cells) if cell != "" and k != self.mark]
        sums = all(re.match(r"\d", text) for text in others)
        return sums and (self._is_unlike_a_mark(mark) or (mark in others and not self.has_keys))

    def _is_unlike_a_mark(self, text: str) -> bool:
        if _STOREY.search(text) and (self.sizes or " " in text):
            return True
        if not self.sizes or _shape(text) in self._shapes_of_marks:
            return False
        # In a table written with keys, one word such as "base" is a pane, unless there are more like it.
        return not self.has_keys or " " in text or self._count_unlike_marks > 1

    @cached_property
    def _shapes_of_marks(self) -> set[str]:
        panes = (line for line in self.lines if self.has_a_size(line) and not self.is_total(line))
        return {_shape(self.mark_of(line)) for line in panes}

    @cached_property
    def _count_unlike_marks(self) -> int:
        """How many lines have no size, and a name that is neither like a mark nor the word for a total."""
        marks = (
            self.mark_of(line) for line in self.lines if not (self.has_a_size(line) or self.is_header(line))
        )
        unlike = (mark for mark in marks if mark and _shape(mark) not in self._shapes_of_marks)
        return sum(not _TOTAL.fullmatch(mark[:200]) for mark in unlike)

    def gives_nothing(self, line: Line) -> bool:
        return not self.mark_of(line) and all(line.cell(k) == "" for k in self.inputs)


def sort_lines(lines: list[Line], columns: list[Column], header: Header, separated: bool) -> Sorted:
    """The panes among the lines under a header. Only in `separated` text can a line end early."""
    sorter, found, group = _Sorter(lines, columns, header), Sorted([], []), ""
    last_input = max(sorter.inputs, default=0)
    for line in lines:
        if sorter.is_header(line) or sorter.is_total(line):
            pass
        elif sorter.is_heading(line):
            group = _first_text(line)
            sorter.headings.add(group)
        elif not sorter.gives_nothing(line):
            cells = line.cells + [""] * (len(columns) - len(line.cells))
            for column, first in line.merged.items():
                if column in sorter.inputs:
                    cells[column] = cells[first]
            mark = sorter.mark_of(line) or f"line {line.number}"
            found.rows.append(
                Row(line.number, mark, cells, separated and len(line.cells) <= last_input, group)
            )
            continue
        found.skipped.append((line.number, _first_text(line)))
    return found
