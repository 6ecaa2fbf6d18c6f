"""The words that tell the user how each column of a schedule was understood."""

from collections.abc import Sequence

from glassfem.studies.schedule.columns.headings import GLAZING, INNER, SIZES, Heading, Subject
from glassfem.studies.schedule.columns.meanings import ID, QUANTITY, Column
from glassfem.studies.schedule.columns.roles import givers
from glassfem.studies.schedule.columns.size_cells import SizeColumns

_UNIT_NAMES = {"in": "inches", "ft": "feet", "m": "metres"}
_READINGS = {
    ID: "the pane's name",
    QUANTITY: "the number of panes",
    Subject.UNIT: "the unit of the sizes",
    Subject.MAKE_UP: "the make-up, from outdoors to indoors",
    Subject.COATING: "the tint or coating",
    Subject.TREATMENT: "the heat treatment",
    Subject.ORIENTATION: "the way that the pane faces, with north at 0° and east at 90°",
}


def keys_before(column: Column, columns: Sequence[Column]) -> list[Column]:
    """The key columns that give what this plain column does, and so come before it."""
    if column.plain is None:
        return []
    subjects = (Subject.WIDTH, Subject.HEIGHT) if column.subject == Subject.SIZE else (column.plain.subject,)
    found = [
        [each for each in givers(columns, subject, column.plain.pane) if each.key] for subject in subjects
    ]
    return [each[0] for each in found] if all(found) else []


def reading_of(column: Column, columns: Sequence[Column], sizes: SizeColumns) -> str:
    """What is read from a column."""
    if column.role:
        return _READINGS.get(column.role, column.role)
    if column.plain is None:
        return "carried along" + f" ({column.remark})" * bool(column.remark)
    reading = _plain_reading(column.plain, sizes)
    if column.plain.doubtful:
        return f"perhaps {reading}" + f" ({column.remark})" * bool(column.remark)
    if keys := keys_before(column, columns):
        return f"{reading}, but only where {' or '.join(each.heading for each in keys)} is empty"
    return reading


def _plain_reading(heading: Heading, sizes: SizeColumns) -> str:
    reading = _READINGS.get(heading.subject, f"the {heading.subject}")
    if heading.subject == Subject.SIZE:
        reading = "height × width" if heading.height_first else "width × height"
    if heading.stands_for:
        return f"whether the glass is {heading.stands_for}"
    if heading.pane and heading.subject in GLAZING:
        layer = "cavity" if heading.subject == Subject.CAVITY else "pane"
        which = f"the inner {layer}" if heading.pane == INNER else f"{layer} {heading.pane} from outdoors"
        reading = which if heading.subject == Subject.CAVITY else f"{reading} of {which}"
    if heading.doubtful or heading.subject not in (*SIZES, Subject.THICKNESS):
        return reading
    if heading.unit:
        return f"{reading} in {_UNIT_NAMES.get(heading.unit, heading.unit)}"
    if heading.subject == Subject.THICKNESS:
        return f"{reading} in mm, or in inches where it is a fraction"
    if sizes.unit and sizes.unit_origin:
        return f"{reading} in {_UNIT_NAMES.get(sizes.unit, sizes.unit)}, {sizes.unit_origin}"
    return f"{reading}, in the unit that each row gives"
