"""The cells of a schedule's plain glass columns, each made ready for the reader of make-ups."""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from glassfem.case.make_up.trade_words import meaning
from glassfem.case.schema.reading import squeezed
from glassfem.studies.schedule.columns.headings import GLAZING, Heading, Subject, heading_of
from glassfem.studies.schedule.columns.meanings import Column, plain_columns
from glassfem.studies.schedule.glass.cell_reading import names_glass, said_in, sealed_unit, with_lengths_in_mm
from glassfem.studies.schedule.sheets.groups import Row
from glassfem.studies.schedule.sheets.lengths import plain_text
from glassfem.studies.schedule.sheets.lines import Cell, text_of

GROUP = "the group's heading"
"""In place of a column's heading, for glass that is named over a group of rows."""
_NOTHING = (
    "",
    "na",
    "none",
    "no",
    "n",
    "0",
    "false",
    "nein",
    "ohne",
    "keine",
    "non",
    "sans",
    "aucun",
    "aucune",
)
_UNTREATED = (*_NOTHING, "standard", "normal", "untreated", "unbehandelt")
_YES = ("yes", "y", "x", "1", "true", "ja", "j", "oui", "o")
_TICKS = ("✓", "✔", "●", "•")


class GlassCell(NamedTuple):
    """A `cell` under a `heading`, which has this `meaning`, and the `text` to be read for it.

    The text is empty if the cell says "none". It is a whole `make_up`, of one pane or more, or else speaks
    of one pane. It is a `code` if it looks like glass but may be the name of a type, as T4 may. If it is
    `complete`, then a treatment that it leaves out is annealed, and not that of the base case.
    """

    heading: str
    meaning: Heading
    cell: Cell
    text: str
    make_up: bool = False
    code: bool = False
    complete: bool = False


class GlassColumns:
    """The columns, with what their cells show as a whole. `codes` are the user's, by squeezed text."""

    def __init__(self, columns: Sequence[Column], rows: Sequence[Row], codes: Mapping[str, str]) -> None:
        self._columns, self._codes = columns, codes
        self._places = plain_columns(columns, *GLAZING)
        texts = {k: {self._decoded(row.cells[k]) for row in rows} for k, _ in self._places}
        free = [k for k, each in self._places if each.subject in (Subject.GLASS, Subject.THICKNESS)]
        # In a column of units, "6 grey" is single glass. In any other it is the base case's outer pane.
        self._of_units = {k for k in free if any(map(sealed_unit, texts[k]))}
        self._numbered = {k for k in free if "1" in texts[k] and columns[k].subject == Subject.GLASS}
        self._with_treatments = {k for k in free if any("treatment" in said_in(text) for text in texts[k])}

    def _decoded(self, cell: Cell) -> str:
        text = text_of(cell)
        return self._codes.get(squeezed(text), text)

    def cells(self, row: Row) -> tuple[GlassCell, ...]:
        """The row's cells that say something, and its group's heading if no cell names the glass."""
        found = [
            self._cell(k, heading, row.cells[k])
            for k, heading in self._places
            if row.cells[k] != "" or heading.stands_for
        ]
        if row.group and not any(each.meaning.subject in (Subject.GLASS, Subject.MAKE_UP) for each in found):
            found += self._group(row.group)
        return tuple(each for each in found if each.text or each.complete)

    def _cell(self, place: int, heading: Heading, cell: Cell) -> GlassCell:
        text, subject = self._decoded(cell), heading.subject
        own_words = text == text_of(cell)
        of_treatment = subject == Subject.TREATMENT and meaning(heading.stands_for) != (
            "laminate",
            "laminated",
        )
        if heading.stands_for and (squeezed(text) in _YES or text in _TICKS):
            text = heading.stands_for
        elif plain_text(text).strip("-./ ").replace("/", "") in (_UNTREATED if of_treatment else _NOTHING):
            text = ""
        elif subject in (Subject.THICKNESS, Subject.CAVITY) or heading.unit:
            text = with_lengths_in_mm(text, heading.unit)
        numbered = place in self._numbered and text.isdecimal()
        lettered = subject != Subject.TREATMENT and re.fullmatch(r"[a-z](?:[-. ]?\d+)?", plain_text(text))
        make_up = heading.pane is None and (subject == Subject.MAKE_UP or place in self._of_units)
        complete = of_treatment or (bool(text) and place in self._with_treatments)
        code = own_words and bool(numbered or lettered)
        return GlassCell(self._columns[place].heading, heading, cell, text, make_up, code, complete)

    def _group(self, group: str) -> list[GlassCell]:
        """A processor's list often names the glass once, over its sizes: "6 grey", or "Glass: GL-1"."""
        label, _, rest = group.partition(":")
        said = heading_of(label) if rest.strip() else None
        labelled = said is not None and said.subject in (Subject.GLASS, Subject.MAKE_UP) and not said.doubtful
        written = rest.strip() if labelled else group
        text = self._decoded(written)
        if not (labelled or text != written or names_glass(text)):
            return []
        make_up = bool(re.search(r"\d", text))
        return [GlassCell(GROUP, Heading(Subject.GLASS), written, text, make_up)]
