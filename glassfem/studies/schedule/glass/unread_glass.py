"""Glass cells that cannot be read: which may be passed over, and the message for those that may not."""

import re
from collections.abc import Collection, Sequence

from glassfem.case.make_up.parser import COATED_AT_FRONT, Keys
from glassfem.case.schema.reading import remark
from glassfem.errors import InputError
from glassfem.studies.schedule.columns.headings import Subject
from glassfem.studies.schedule.columns.key_headings import is_dotted
from glassfem.studies.schedule.columns.meanings import set_aside
from glassfem.studies.schedule.glass.cell_reading import (
    THICKNESS_KEYS,
    is_a_code,
    only_says_unit,
    speaks_of_a_unit,
    words_in,
)
from glassfem.studies.schedule.glass.cells import GROUP, GlassCell
from glassfem.studies.schedule.sheets.lines import check_typed, text_of

_A_CODE = "this looks like the name of a type of glass, and not the glass itself."
_UNKNOWN_WORD = "is not known"
_SEVERAL_LAYERS = re.compile(r"\d.*[/-].*\d.*[/-].*\d")


def _is_in_doubt(cell: GlassCell) -> bool:
    """Under a doubtful heading, words for glass speak for themselves. A number or a misspelt key does not."""
    return cell.meaning.doubtful and (cell.meaning.subject == Subject.THICKNESS or is_dotted(cell.heading))


def check_readable(cell: GlassCell) -> None:
    """Refuse a cell that must not be taken for what it seems to say."""
    check_typed(cell.cell)
    if cell.code:
        raise InputError(_A_CODE)
    if _is_in_doubt(cell):
        raise InputError(f"the heading leaves open whether this is the {cell.meaning.subject}.")


def refusal(cell: GlassCell, cause: str) -> str:
    """The cell, why it stops its row, and the remedies that apply."""
    written = text_of(cell.cell)
    if _UNKNOWN_WORD in cause and is_a_code(cell.text):
        cause = _A_CODE
    if (cause == _A_CODE or _UNKNOWN_WORD in cause) and '"' not in written:
        example = {Subject.TREATMENT: "annealed", Subject.COATING: "low-e", Subject.THICKNESS: "6"}
        meant = example.get(
            cell.meaning.subject, "6 grey / 16 / 4" if cell.meaning.pane is None else "6 grey"
        )
        cause += f' Say what the cell stands for, as in --code "{written}={meant}".'
    if cell.heading != GROUP:
        cause += f" {set_aside(cell.heading, cell.meaning.subject if _is_in_doubt(cell) else None)}"
    return remark(cell.heading, cell.cell, cause)


def keys_give(cell: GlassCell, keyed: Collection[Subject | None]) -> bool:
    """Whether key columns, which give these subjects of its pane, give what the cell is about."""
    subject = cell.meaning.subject
    if subject in (Subject.THICKNESS, Subject.TREATMENT, Subject.CAVITY):
        return subject in keyed
    has_layers = _SEVERAL_LAYERS.search(cell.text) is not None
    return Subject.GLASS in keyed and (Subject.THICKNESS in keyed or not has_layers)


def other_cells_give(cell: GlassCell, panes: Sequence[Keys], has_make_up: bool) -> bool:
    """Whether the plain cells that could be read, and say this of the panes, give what the cell is about."""
    subject, names = cell.meaning.subject, {pane["name"] for pane in panes if "name" in pane}
    has_thickness = any(not pane.keys().isdisjoint(THICKNESS_KEYS) for pane in panes)
    if subject == Subject.TREATMENT:
        return any("treatment" in pane for pane in panes)
    if subject in (Subject.THICKNESS, Subject.CAVITY):
        # A figure that fits nothing is a contradiction, but "see make-up" is not.
        return (has_thickness if subject == Subject.THICKNESS else has_make_up) and not re.search(
            r"\d", cell.text
        )
    tints = {value for topic, value in words_in(cell.text) if topic == "tint"} - {"clear", "low-iron"}
    coated = subject == Subject.COATING or any(topic == "coating" for topic, _ in words_in(cell.text))
    if (coated and names.isdisjoint(COATED_AT_FRONT)) or not tints <= names:
        return False
    if is_a_code(cell.text) or only_says_unit(cell.text):
        return has_make_up or (bool(names) and (has_thickness or subject != Subject.MAKE_UP))
    has_layers = (
        subject == Subject.MAKE_UP or _SEVERAL_LAYERS.search(cell.text) or speaks_of_a_unit(cell.text)
    )
    # A make-up such as 6/16/4 does not say which glass it is, so it cannot stand for a product's name.
    return bool(names) and (has_make_up or not has_layers)
