"""Settling what each column is in view of the others, and of its own cells."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace

from glassfem.case.model import Case
from glassfem.errors import InputError
from glassfem.studies.schedule.columns.frame_cells import frame_keys, is_a_direction
from glassfem.studies.schedule.columns.heading_words import group_of, words_and_unit
from glassfem.studies.schedule.columns.headings import SIZES, Heading, Subject
from glassfem.studies.schedule.columns.key_headings import subject_of
from glassfem.studies.schedule.columns.meanings import ID, QUANTITY, Column, plain_columns
from glassfem.studies.schedule.glass.cell_reading import cavity_keys, describes_glass, glass_named_by
from glassfem.studies.schedule.sheets.lengths import UNITS, plain_text, sides
from glassfem.studies.schedule.sheets.lines import Line, text_of
from glassfem.studies.schedule.sheets.numbers import side

# What a column holds is judged by this many of its different cells.
_SAMPLE = 200


def settled(columns: list[Column], lines: list[Line], base: Case) -> list[Column]:
    """The columns, each of which is now either read in one way or carried along."""
    columns = list(columns)
    for subject, role in ((Subject.MARK, ID), (Subject.QUANTITY, QUANTITY)):
        _give_role(columns, subject, role)
    _settle_lengths(columns)
    _doubt_a_lone_t(columns)
    for k, column in enumerate(columns):
        if column.subject in _BY_CELLS:
            columns[k] = _BY_CELLS[column.subject](column, _sample(lines, k, column), columns)
    if not (givers(columns, Subject.GLASS) or givers(columns, Subject.MAKE_UP)):
        for k, column in enumerate(columns[:_SAMPLE]):
            if column.heading and column.is_carried and not (column.chosen or column.remark):
                columns[k] = _perhaps_glass(column, _sample(lines, k, column))
    _need_a_site(columns, base)
    return [_unless_outranked(column, columns) for column in columns]


def _sample(lines: list[Line], place: int, column: Column) -> list[str]:
    texts: dict[str, None] = {}
    for line in lines:
        if line.cell(place) not in ("", column.heading):
            texts[text_of(line.cell(place))] = None
            if len(texts) == _SAMPLE:
                break
    return list(texts)


def _give_role(columns: list[Column], subject: Subject, role: str) -> None:
    """One column names the panes, and one counts them: the user's choice, or else the best heading."""
    named = [k for k, column in enumerate(columns) if column.role == role]
    plain = sorted(plain_columns(columns, subject), key=lambda each: -each[1].rank)
    best = [k for k in named if columns[k].chosen] or named or [k for k, _ in plain[:1]]
    for k in (*named, *(k for k, _ in plain)):
        columns[k] = replace(columns[k], role=role, plain=None) if k in best else columns[k].carried()


def givers(columns: Sequence[Column], subject: Subject, pane: int | None = None) -> list[Column]:
    """The columns that give this subject beyond doubt, for the outer pane unless another is named."""
    subjects = {subject, Subject.SIZE} if subject in SIZES else {subject}
    # A key's glass has its coating, but a plain Glass column may leave that to another.
    of_keys = subjects | ({Subject.GLASS} if subject == Subject.COATING else set())
    found = []
    for column in columns:
        if column.key:
            given, number = subject_of(column.key)
            if given in of_keys and number == (pane or 1):
                found.append(column)
        elif (own := column.plain) and not own.doubtful and own.subject in subjects:
            found += [column] * ((own.pane or 1) == (pane or 1))
    return found


def _settle_lengths(columns: list[Column]) -> None:
    """A length is the side that no other column gives: L is the width beside H, and the height beside W."""
    for k, heading in plain_columns(columns, Subject.LENGTH):
        lacking = [each for each in (Subject.WIDTH, Subject.HEIGHT) if not givers(columns, each)]
        subject = lacking[0] if lacking else Subject.SIZE
        doubtful = heading.doubtful or len(lacking) != 1
        columns[k] = replace(columns[k], plain=heading._replace(subject=subject, doubtful=doubtful))


def _doubt_a_lone_t(columns: list[Column]) -> None:
    """T is the thickness beside W and H. Elsewhere it may be a transmittance or a temperature."""
    if all(column.heading.lower() != "h" for column in columns):
        for k, heading in plain_columns(columns, Subject.THICKNESS):
            if columns[k].heading.lower() == "t" and not columns[k].chosen:
                columns[k] = replace(columns[k], plain=heading._replace(doubtful=True))


def _unless_outranked(column: Column, columns: list[Column]) -> Column:
    """Rough width beside Width, or Width beside Glass width, is only carried along."""
    own = column.plain
    if own is None or not (own.doubtful or own.subject in SIZES):
        return column
    whole = own.subject in (Subject.SIZE, Subject.DIAMETER)
    better = [
        [
            other
            for other in givers(columns, subject, None if own.subject in SIZES else own.pane)
            if own.doubtful or (other.plain and other.plain.rank > own.rank)
        ]
        for subject in ((Subject.WIDTH, Subject.HEIGHT) if whole else (own.subject,))
    ]
    if own.subject == Subject.THICKNESS:
        better[0] += givers(columns, Subject.MAKE_UP)
    if not all(better):
        return column
    return column.carried(column.remark or f"{better[0][0].heading} is read in its place")


def _need_a_site(columns: list[Column], base: Case) -> None:
    """An orientation counts only where the sun comes from a site's weather."""
    keys = [column.key for column in columns if column.key]
    if base.analysis.kind != "year" and not any(key.startswith(("site.weather", "site.lat")) for key in keys):
        for k, _ in plain_columns(columns, Subject.ORIENTATION):
            columns[k] = columns[k].carried("the base case solves no year at a [site], so it has no effect")


def _reads(reader: Callable[[str], object], text: str) -> bool:
    try:
        return bool(reader(text))
    except InputError:
        return False


def _mostly(reader: Callable[[str], object], texts: list[str]) -> bool:
    return 2 * sum(_reads(reader, text) for text in texts) > len(texts)


def _description(column: Column, texts: list[str], columns: list[Column]) -> Column:
    """A Type or a Description is read if it holds the sizes or the glass that no other column gives."""
    has_size = givers(columns, Subject.WIDTH) or givers(columns, Subject.HEIGHT)
    if not has_size and _mostly(
        lambda text: "x" in plain_text(text) and sides(text, None, side, False), texts
    ):
        return replace(column, plain=Heading(Subject.SIZE))
    if not (givers(columns, Subject.GLASS) or givers(columns, Subject.MAKE_UP)):
        if _mostly(describes_glass, texts):
            return replace(column, plain=Heading(Subject.GLASS))
        if any(_reads(describes_glass, text) or _reads(glass_named_by, text) for text in texts):
            return column.carried(_if_glass(column))
    return column.carried()


def _colour(column: Column, texts: list[str], columns: list[Column]) -> Column:
    """Frames are grey or bronze too, but only glass is clear."""
    names = [glass_named_by(text) for text in texts if _reads(glass_named_by, text)]
    if not names or any(other.key for other in givers(columns, Subject.GLASS)):
        return column.carried()
    if "clear" in names:
        return replace(column, plain=Heading(Subject.COATING))
    return column.carried(_if_glass(column))


def _perhaps_glass(column: Column, texts: list[str]) -> Column:
    """Under any other heading, cells that name glass earn a hint. With a word for glass they are read."""
    if not _mostly(glass_named_by, texts):
        return column
    if "glass" in map(group_of, words_and_unit(column.heading[:200])[0]):
        return replace(column, plain=Heading(Subject.GLASS))
    return column.carried(_if_glass(column))


def _if_glass(column: Column) -> str:
    return f'if it names the glass, give --column "{column.heading}=glass"'


def _unit(column: Column, texts: list[str], columns: list[Column]) -> Column:
    return column if _mostly(lambda text: plain_text(text) in UNITS, texts) else column.carried()


def _read_if_any(
    reader: Callable[[str], object], noun: str
) -> Callable[[Column, list[str], list[Column]], Column]:
    """A column such as Frame may hold the schedule's own codes. If no cell can be read, it is carried."""

    def settle(column: Column, texts: list[str], columns: list[Column]) -> Column:
        if column.chosen or any(_reads(reader, text) for text in texts):
            return column
        return column.carried(f"no cell in it is {noun}, so the base case's is used")

    return settle


_BY_CELLS = {
    Subject.DESCRIPTION: _description,
    Subject.COLOUR: _colour,
    Subject.UNIT: _unit,
    Subject.FRAME: _read_if_any(frame_keys, "a known frame"),
    Subject.ORIENTATION: _read_if_any(is_a_direction, "a compass direction"),
    Subject.CAVITY: _read_if_any(cavity_keys, "a known cavity"),
}


def check_columns(columns: list[Column]) -> None:
    """Refuse a header that gives nothing of a case, or one key twice."""
    roles = Counter(column.role for column in columns if column.role)
    carried = carried_along(columns)
    if not any(column.key or column.plain for column in columns) and (carried or not roles):
        raise InputError(
            f"no column is a key of the case, a size or a glass{f', of {carried}' if carried else ''}. "
            "Give a header row such as Mark, Width (mm), Height (mm), Make-up, or say what a column is, as "
            'in --column "Side A=width".'
        )
    if twice := [role for role, count in roles.items() if count > 1]:
        numbers = " or ".join(str(k + 1) for k, column in enumerate(columns) if column.role == twice[0])
        raise InputError(f"two columns give {twice[0]}. Remove one, or set it aside with --ignore {numbers}.")


def carried_along(columns: list[Column]) -> str:
    """The headings of the columns that are carried along unasked, each with its remark."""
    carried = [column for column in columns if column.heading and column.is_carried and not column.chosen]
    return ", ".join(column.heading + f" ({column.remark})" * bool(column.remark) for column in carried[:50])
