"""Finding the make-up among a row's glass cells: in one of them, or put together from several."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from glassfem.case.make_up.laminate_codes import MM_PER_INCH
from glassfem.case.make_up.parser import MakeUp, read_make_up, read_pane
from glassfem.case.schema.reading import remark
from glassfem.errors import InputError
from glassfem.studies.schedule.columns.headings import INNER, Subject
from glassfem.studies.schedule.glass.cell_reading import check_one_pane, said_in, sealed_unit
from glassfem.studies.schedule.glass.cells import GlassCell
from glassfem.studies.schedule.glass.unread_glass import check_readable, refusal


class RowMakeUp(NamedTuple):
    """The make-up's `text` and its `layers`, both empty if the row has none.

    `rest` are the cells that are left to add to it. `unread` are those that cannot be read, each with the
    cause, and `notes` say what had to be assumed.
    """

    text: str
    layers: MakeUp
    rest: list[GlassCell]
    unread: list[tuple[GlassCell, str]]
    notes: list[str]


def find_make_up(cells: Sequence[GlassCell]) -> RowMakeUp:
    """The row's make-up. Two that disagree raise InputError."""
    found = RowMakeUp("", MakeUp((), ()), [], [], [])
    for written in sorted(cells, key=lambda cell: sealed_unit(cell.text) is None):
        cell = written if found.layers.cavity else _solid_or_laminated(written, cells, found.notes)
        adds_to_it = found.text and not sealed_unit(cell.text) and cell.meaning.subject != Subject.MAKE_UP
        try:
            check_readable(cell)
            if not cell.make_up or adds_to_it or said_in(cell.text) or not cell.text:
                found.rest.append(cell)
                continue
            layers = read_make_up(cell.text)
            if not layers.cavity:
                check_one_pane(layers.glass[0], in_a_unit=False)
        except InputError as error:
            found.unread.append((cell, str(error)))
            continue
        if not found.text or _includes(layers, found.layers):
            found = found._replace(text=cell.text, layers=layers)
        elif not _includes(found.layers, layers):
            raise InputError(refusal(cell, f'another column gives "{found.text}". Keep one.'))
    return found if found.text else _composed(found)


def _includes(whole: MakeUp, part: MakeUp) -> bool:
    """Whether one make-up says all that another does."""
    pairs = zip(whole.glass + whole.cavity, part.glass + part.cavity, strict=False)
    return len(whole.glass) == len(part.glass) and all(more | less == more for more, less in pairs)


def _is_a_pane(text: str) -> bool:
    try:
        return bool(read_pane(text))
    except InputError:
        return False


def _solid_or_laminated(cell: GlassCell, cells: Sequence[GlassCell], notes: list[str]) -> GlassCell:
    """A thickness alone is a laminate's if another cell says so. Else 6.4 is a quarter of an inch."""
    if not (cell.meaning.subject == Subject.THICKNESS and re.fullmatch(r"\d+\.?\d*", cell.text)):
        return cell
    laminate, solid = f"{cell.text} laminated", f'{float(cell.text) / MM_PER_INCH:.9f}"'
    if any(other.meaning.pane == cell.meaning.pane and "laminate" in said_in(other.text) for other in cells):
        return cell._replace(text=laminate) if _is_a_pane(laminate) else cell
    if _is_a_pane(cell.text) or not _is_a_pane(solid):
        return cell
    notes.append(remark(cell.heading, cell.cell, f'this is taken for solid glass, not for "{laminate}".'))
    return cell._replace(text=solid)


def _composed(found: RowMakeUp) -> RowMakeUp:
    """The make-up of columns such as Outer pane, Cavity and Inner pane, if they give one whole."""
    cavities = [cell for cell in found.rest if cell.meaning.subject == Subject.CAVITY]
    panes = [cell for cell in found.rest if cell not in cavities]
    if any(cell.meaning.pane == 1 for cell in panes):
        panes = [cell for cell in panes if cell.meaning.pane]
    places = sorted(
        {cell.meaning.pane or 1 for cell in panes} | {1}, key=lambda place: (place == INNER, place)
    )
    if not cavities or len(places) < 2:
        return found
    texts = []
    for number, place in enumerate(places):
        if number:
            texts.append(" ".join(cell.text for cell in cavities if cell.meaning.pane in (None, number)))
        texts.append(" ".join(cell.text for cell in panes if (cell.meaning.pane or 1) == place))
    layers = sealed_unit(text := " / ".join(texts))
    if layers is None or len(layers.glass) != len(places):
        return found
    rest = [cell for cell in found.rest if cell not in (*cavities, *panes)]
    return found._replace(text=text, layers=layers, rest=rest)
