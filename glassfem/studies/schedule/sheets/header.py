"""Finding a table's header, which may take several lines: groups above the headings, and units below."""

import re
from typing import NamedTuple

from glassfem.errors import InputError
from glassfem.studies.schedule.columns.heading_words import words_and_unit
from glassfem.studies.schedule.columns.headings import SIZES, Subject, heading_of, is_group_heading
from glassfem.studies.schedule.columns.key_headings import key_of, spelt, unit_of
from glassfem.studies.schedule.columns.meanings import Choices, Column, columns_of, header_score
from glassfem.studies.schedule.sheets.lengths import UNITS, plain_text
from glassfem.studies.schedule.sheets.lines import HEAD, Line, text_of


class Header(NamedTuple):
    """One heading for each column, the `lines` that they were written on, and the place of the next line."""

    headings: list[str]
    lines: list[Line]
    end: int


def best_score(lines: list[Line], choices: Choices | None = None) -> int:
    """The score of the line that looks most like a header."""
    return max((header_score(line.cells, choices) for line in lines[:HEAD]), default=0)


def sheet_score(lines: list[Line], choices: Choices | None = None) -> int:
    """A sheet with keys comes first, then one with sizes, then one with any two headings that are read."""
    if not lines:
        return 0
    columns = columns_of(lines[_best_line(lines, choices)].cells[:500])
    if any(column.key for column in columns) and sum(column.role is not None for column in columns) > 1:
        return 4
    score = min(best_score(lines, choices) // 2, 2)
    return score + (score == 2 and any(column.subject in SIZES or column.key for column in columns))


def _best_line(lines: list[Line], choices: Choices | None) -> int:
    scores = [header_score(line.cells, choices) for line in lines[:HEAD]]
    return scores.index(max(scores))


def find_header(lines: list[Line], choices: Choices | None = None) -> Header:
    """The header among a table's first lines. Whatever stands above it is a title."""
    if not lines:
        return Header([], [], 0)
    first = last = _best_line(lines, choices)
    if last + 1 < len(lines) and _completes(lines[last + 1], lines[first]):
        last += 1
    elif first and _stands_over(lines[first - 1], lines[last]):
        first -= 1
    headings = _joined(lines[first], lines[last]) if first < last else _texts(lines[first])
    if last + 1 < len(lines) and _gives_units(lines[last + 1], headings):
        last += 1
        headings = [_with_unit(heading, text_of(lines[last].cell(k))) for k, heading in enumerate(headings)]
    return Header(headings, lines[first : last + 1], last + 1)


def _texts(line: Line) -> list[str]:
    return [str(cell) for cell in line.cells]


def _stands_over(upper: Line, lower: Line) -> bool:
    """Whether the upper line holds groups of headings. A title is one cell at the left, or has colons."""
    texts = _texts(upper)
    return (
        upper.number + 1 == lower.number
        and any(texts[1:])
        and not any(text.endswith(":") or re.fullmatch(r"[\d.,/-]+", text) for text in texts)
        and any(is_group_heading(text) or key_of(text) for text in texts)
    )


def _completes(lower: Line, upper: Line) -> bool:
    """Whether the lower line holds the headings within the upper one's groups, as W and H under Size."""
    under_a_group = [text for k, text in enumerate(_texts(lower)) if text and upper.cell(k) == ""]
    return (
        _stands_over(upper, lower)
        and not any(re.search(r"\d", text) for text in _texts(lower))
        and header_score(under_a_group) > 1
    )


def _joined(upper: Line, lower: Line) -> list[str]:
    """Each heading with that of its group, as in "Glass Type".

    Where cells are not merged, nothing shows where a group ends. It is then taken on only over headings
    that need it: one that stands twice, one that says nothing alone, or a height after its width.
    """
    width = max(len(upper.cells), len(lower.cells))
    above, below = ([*_texts(line), *[""] * (width - len(line.cells))] for line in (upper, lower))
    headings: list[str] = []
    group = ""
    for k, (top, own) in enumerate(zip(above, below, strict=True)):
        said, twice = heading_of(own), below.count(own) > 1
        needs_it = twice or (said and said.subject in (Subject.DESCRIPTION, Subject.COLOUR, *SIZES))
        starts_sizes = said and said.subject in SIZES and not _is_a_size(headings[-1] if headings else "")
        if top or not (k in upper.merged or (needs_it and (twice or not starts_sizes) and not upper.merged)):
            group = top
        stands_alone = columns_of([own])[0].role and not twice
        qualified = own not in ("", group) and is_group_heading(group) and not stands_alone
        headings.append(f"{group} {own}" if qualified else own or top)
    return headings


def _is_a_size(heading: str) -> bool:
    said = heading_of(heading)
    return said is not None and said.subject in SIZES


def _unit_text(cell: str) -> str:
    """A unit without its brackets, as a key would end in it."""
    text = re.sub(r"^(in|en) (?=\w)", "", plain_text(cell).strip("()[]. "))
    return UNITS.get(text, text)


def _gives_units(line: Line, headings: list[str]) -> bool:
    """Whether the line has a unit under some heading, and no number anywhere."""
    texts = _texts(line)
    if any(re.search(r"(?<![A-Za-z])\d", text) for text in texts):
        return False
    return any(map(_is_unit_of, texts, columns_of(headings)))


def _is_unit_of(text: str, column: Column) -> bool:
    if column.key:
        own = unit_of(column.key).name
        return own != "" and (spelt(text) == own or _unit_text(text) in UNITS)
    if column.subject in (*SIZES, Subject.LENGTH, Subject.THICKNESS, Subject.ORIENTATION):
        return _unit_text(text) in (*UNITS, "ft-in", "°", "deg")
    key = key_of(f"{column.heading} ({text})") if text else None
    return key is not None and unit_of(key).name != ""


def _with_unit(heading: str, cell: str) -> str:
    """The heading with the unit that stands under it."""
    unit, own = _unit_text(cell), words_and_unit(heading)[1]
    if own and unit in UNITS and unit != own:
        raise InputError(f"the heading {heading} has {cell} under it as its unit. Keep one of the two units.")
    written = f"{heading} ({unit if unit in UNITS else cell.strip('()[]')})"
    fits = key_of(written) or (unit in UNITS and heading_of(heading))
    return written if fits and unit and not (own or key_of(heading)) else heading
