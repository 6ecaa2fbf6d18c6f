"""A pane's size, from a schedule's plain columns such as W, H and Size."""

from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from statistics import median

from glassfem.case.schema.reading import remark
from glassfem.errors import InputError
from glassfem.geometry.loop import LONGEST_SIDE
from glassfem.studies.schedule.columns.headings import SIZES, Heading, Subject
from glassfem.studies.schedule.columns.key_headings import subject_of, unit_of
from glassfem.studies.schedule.columns.meanings import Column, plain_columns, set_aside
from glassfem.studies.schedule.sheets.groups import Row
from glassfem.studies.schedule.sheets.lengths import UNITS, Length, diameter_in, length, plain_text, sides
from glassfem.studies.schedule.sheets.lines import Cell, check_typed, text_of
from glassfem.studies.schedule.sheets.numbers import decimal, side

_SIDES = (Subject.WIDTH, Subject.HEIGHT)
_SHORTEST_MM = 30
# Sides are seldom as long as this in cm or inches, and seldom shorter in mm.
_PLAINLY_MM = 300
# Two columns may give one side in two units, each rounded: this is half an inch.
_SAME_SIDE_MM = 12.7
_SAMPLE = 2000


class SizeColumns:
    """The plain columns that give sizes. `unit` is that of a number for which the table gives none.

    It is the user's choice, or that of the other side's heading, or else mm if the numbers are that large;
    `unit_origin` says which. Without one, such a number is refused.
    """

    def __init__(
        self, columns: Sequence[Column], rows: Sequence[Row], separator: str | None, unit: str | None
    ) -> None:
        self._columns, self._separator = columns, separator
        self._places = plain_columns(columns, *SIZES)
        self._unit_places = [k for k, _ in plain_columns(columns, Subject.UNIT)]
        self.unit, self.unit_origin = None, ""
        bare = [each.value for each in self._sample(rows) if each.unit is None]
        headed = {heading.unit for _, heading in self._places if heading.unit and not heading.doubtful}
        headed |= {
            unit_of(key).name
            for key in (column.key for column in columns)
            if key and subject_of(key)[0] in _SIDES
        }
        if bare and unit:
            self.unit, self.unit_origin = unit, "as --size-unit says"
        elif bare and median(bare) >= _PLAINLY_MM:
            self.unit, self.unit_origin = "mm", "judged by the numbers"
        elif bare and len(headed) == 1:
            self.unit, self.unit_origin = headed.pop(), "like the other side"
        self.unit = self.unit or unit

    def _sample(self, rows: Sequence[Row]) -> Iterator[Length]:
        for row in rows[:_SAMPLE]:
            for k, heading in self._places:
                with suppress(InputError):
                    yield from self._lengths(row, k, heading).values()

    def _number(self, text: str, unit: str | None) -> float:
        """Without a unit, 1,200 is in the thousands, and so is 1.200 in a file with semicolons."""
        in_thousands = unit is None and ("," in text or self._separator == ";") and text[0] in "123456"
        return side(text, "mm" if in_thousands else unit)

    def _lengths(self, row: Row, place: int, heading: Heading) -> dict[Subject, Length]:
        cell = row.cells[place]
        check_typed(cell)
        if heading.doubtful:
            raise InputError(f"the heading leaves open whether this is the {heading.subject} of the glass.")
        own = [UNITS.get(plain_text(text_of(row.cells[k]))) for k in self._unit_places]
        unit = heading.unit or next(filter(None, own), self.unit)
        text, number = text_of(cell), self._number if isinstance(cell, str) else decimal
        if diameter := diameter_in(text):
            return {Subject.DIAMETER: length(diameter, unit, number)}
        if heading.subject != Subject.SIZE:
            return {heading.subject: length(text, unit, number)}
        return dict(zip(_SIDES, sides(text, unit, number, heading.height_first), strict=True))

    def changes(self, row: Row, keyed: Collection[Subject | None]) -> dict[str, float]:
        """The keys of [pane] that the row gives, but for the `keyed` subjects, which key columns give."""
        if Subject.SIZE in keyed:
            return {}
        found: dict[Subject, float] = {}
        unread: list[tuple[Subject, str]] = []
        for k, heading in self._places:
            if row.cells[k] == "":
                continue
            try:
                given = self._lengths(row, k, heading)
                sizes = {name: _in_mm(each) for name, each in given.items() if name not in keyed}
            except InputError as error:
                unread.append((heading.subject, self._refusal(k, row.cells[k], str(error))))
                continue
            for name, size in sizes.items():
                if abs(found.setdefault(name, size) - size) > _SAME_SIDE_MM:
                    cause = f"another column makes the {name} {found[name]:g} mm. Keep one."
                    raise InputError(self._refusal(k, row.cells[k], cause))
        known = {*found, *keyed}
        if known.issuperset(_SIDES):
            found.pop(Subject.DIAMETER, None)
        elif errors := [message for name, message in unread if name not in known]:
            raise InputError(" ".join(errors))
        return {f"pane.{name}_mm": size for name, size in found.items()}

    def _refusal(self, place: int, cell: Cell, cause: str) -> str:
        column = self._columns[place]
        perhaps = column.subject if column.plain and column.plain.doubtful else None
        advice = "" if "--size-unit" in cause else f" {set_aside(column.heading, perhaps)}"
        return remark(column.heading, cell, cause + advice)


def _in_mm(size: Length) -> float:
    if size.unit is None:
        raise InputError(
            "nothing gives its unit, which may be mm, cm, m, in or ft. Write it in the heading, or give it "
            "with --size-unit."
        )
    if not _SHORTEST_MM <= size.to("mm") <= LONGEST_SIDE * 1e3:
        raise InputError(
            f"{size.value:g} {size.unit} is out of range: the limits are {_SHORTEST_MM} mm and "
            f"{LONGEST_SIDE:g} m a side. Check the number and its unit."
        )
    return size.to("mm")
