"""What each column of a schedule is, from its heading and from the user's own choices."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from glassfem.case.schema.reading import nearest, squeezed
from glassfem.errors import InputError
from glassfem.studies.schedule.columns.heading_words import group_of, words_and_unit
from glassfem.studies.schedule.columns.headings import Heading, Subject, heading_of
from glassfem.studies.schedule.columns.key_headings import is_dotted, key_of, meant, subject_of
from glassfem.studies.schedule.sheets.lines import Cell

ID, QUANTITY = "id", "quantity"
_NAMES = dict.fromkeys(("id", "paneid"), ID) | dict.fromkeys(
    ("quantity", "qty", "count", "pcs", "pieces", "anzahl", "menge", "quantité"), QUANTITY
)
_MUST_BE_READ = (Subject.WIDTH, Subject.HEIGHT, Subject.GLASS, Subject.THICKNESS, Subject.TREATMENT)
_UNSETTLED = (Subject.LENGTH, Subject.COLOUR, Subject.DESCRIPTION)


@dataclass(frozen=True)
class Choices:
    """What the user says of a table, besides its headings.

    `columns` gives a heading the meaning of another heading, and `ignored` columns are only carried along.
    Both name a column by its heading or its number from 1. `codes` gives the text that a cell such as GL-1
    stands for. `size_unit` is that of the sizes for which the table gives none.
    """

    columns: Mapping[str, str] = field(default_factory=dict)
    ignored: Sequence[str] = ()
    codes: Mapping[str, str] = field(default_factory=dict)
    size_unit: str | None = None


@dataclass(frozen=True)
class Column:
    """A `heading` as written.

    Its `role` is ID, QUANTITY or a full dotted key. Without one it may have a `plain` meaning, such as a
    width or a glass; with neither it is only carried along, and `remark` may say why. A column is `chosen`
    if the user has mapped it or set it aside.
    """

    heading: str
    role: str | None
    plain: Heading | None = None
    remark: str = ""
    chosen: bool = False

    @property
    def key(self) -> str | None:
        """The key that it overrides, if any."""
        return None if self.role in (ID, QUANTITY) else self.role

    @property
    def subject(self) -> Subject | None:
        """What its plain heading is about, if it has one."""
        return self.plain.subject if self.plain else None

    @property
    def is_carried(self) -> bool:
        """Whether nothing is read from it."""
        return self.role is None and self.plain is None

    def carried(self, remark: str = "") -> "Column":
        """The same column, only carried along."""
        return Column(self.heading, None, None, remark, self.chosen)


def plain_columns(columns: Sequence[Column], *subjects: Subject) -> list[tuple[int, Heading]]:
    """The place and the meaning of each column with a plain heading about one of these subjects."""
    return [(k, each.plain) for k, each in enumerate(columns) if each.plain and each.subject in subjects]


def set_aside(heading: str, perhaps: Subject | None = None) -> str:
    """The remedy for a column that cannot be read. `perhaps` is what a doubtful heading may mean."""
    quoted = f"'{heading}'" if '"' in heading else f'"{heading}"'
    mapped = f"{quoted[:-1]}={perhaps or 'MEANING'}{quoted[-1]}"
    if perhaps:
        return f"If it is, give --column {mapped}. If not, give --ignore {quoted}."
    return f"If the column means something else, map it with --column {mapped}, or give --ignore {quoted}."


def _column(heading: str) -> Column:
    if role := _NAMES.get(squeezed(heading)) or key_of(heading):
        return Column(heading, role)
    # A dotted heading was meant as a key, whatever plain words are in it.
    return Column(heading, None, None if is_dotted(heading) else heading_of(heading))


def _with_hint(column: Column) -> Column:
    """A heading that is nearly a key gets that key as a hint. If it is a size or a glass, it must be read."""
    # Weight is a word of its own, and no slip for height.
    misspelt = is_dotted(column.heading) or not any(map(group_of, words_and_unit(column.heading[:200])[0]))
    if not (column.is_carried and (key := meant(column.heading, misspelt))):
        return column
    subject, number = subject_of(key)
    must_be_read = subject is not None and subject in _MUST_BE_READ
    plain = Heading(subject, pane=number, doubtful=True) if subject and must_be_read else None
    return Column(column.heading, None, plain, f"did you mean {key}?")


def columns_of(cells: Sequence[Cell], choices: Choices | None = None) -> list[Column]:
    """The columns under these headings, each taken by itself."""
    headings = [str(cell) for cell in cells]
    columns = [
        _with_hint(_column(heading)) if k < 500 else _column(heading) for k, heading in enumerate(headings)
    ]
    for name, meaning in choices.columns.items() if choices else ():
        place = _places(headings, name, "--column")
        if len(place) > 1:
            numbers = " or ".join(str(k + 1) for k in place)
            raise InputError(
                f"--column {name}: several columns have this heading. Give its number: {numbers}."
            )
        columns[place[0]] = _mapped(headings[place[0]] or f"column {place[0] + 1}", meaning)
    for name in choices.ignored if choices else ():
        for k in _places(headings, name, "--ignore"):
            columns[k] = Column(headings[k], None, None, "set aside with --ignore", chosen=True)
    return columns


def _places(headings: list[str], name: str, option: str) -> list[int]:
    """The columns that the user means by a heading, in any letter case and spacing, or by a number."""
    exact = [k for k, heading in enumerate(headings) if heading == name]
    alike = [k for k, heading in enumerate(headings) if squeezed(heading) == squeezed(name) != ""]
    numbered = [k for k in range(len(headings)) if str(k + 1) == name]
    if places := exact or alike or numbered:
        return places
    near = nearest(name, filter(None, headings))
    hint = f'Did you mean "{near}"? ' if near else ""
    raise InputError(
        f"{option} {name}: the table has no such column. {hint}Its headings are "
        f"{', '.join(filter(None, headings[:50]))}."
    )


def _mapped(heading: str, meaning: str) -> Column:
    like = _column(meaning)
    if like.subject in (Subject.MARK, Subject.QUANTITY):
        return Column(heading, ID if like.subject == Subject.MARK else QUANTITY, chosen=True)
    if like.is_carried or (like.plain and (like.plain.doubtful or like.subject in _UNSETTLED)):
        raise InputError(
            f'--column {heading}={meaning}: "{meaning}" is no heading that can be read. Give a key such as '
            "glass.2.thickness_mm, or one of id, quantity, width, height, size, diameter, make-up, glass, "
            "coating, thickness, treatment, cavity, frame and orientation."
        )
    plain = like.plain and like.plain._replace(unit=like.plain.unit or words_and_unit(heading)[1], rank=3)
    return Column(heading, like.role, plain, chosen=True)


def header_score(cells: Sequence[Cell], choices: Choices | None = None) -> int:
    """How much these cells look like a header: two points for each heading that is read, one for a doubt."""
    texts = [str(cell) for cell in cells[:500] if cell != ""]
    named = {squeezed(name) for name in choices.columns if not name.isdecimal()} if choices else set()
    columns = [Column(text, ID) if squeezed(text) in named else _column(text) for text in texts]
    score = 2 * sum(column.role is not None for column in columns)
    if any(text.replace(",", "").replace(".", "").isdecimal() for text in texts):
        return score  # Beside numbers, words such as "Window" or "Clear glass" are a pane's own.
    for column in columns:
        if column.plain:
            sure = not (column.plain.doubtful or column.plain.stands_for or column.subject in _UNSETTLED)
            score += 2 if sure else not any(map(str.isdecimal, column.heading))
    return score
