"""What a plain heading, such as "Glass type" or "Breite [cm]", says that its column holds."""

from enum import StrEnum
from functools import lru_cache
from typing import NamedTuple

from glassfem.case.make_up.trade_words import meaning
from glassfem.studies.schedule.columns.heading_words import group_of, words_and_unit

INNER = -1
"""In place of a pane's number: the last one, however many there are."""


class Subject(StrEnum):
    """What a column is about."""

    MARK = "mark"
    QUANTITY = "quantity"
    WIDTH = "width"
    HEIGHT = "height"
    SIZE = "size"
    DIAMETER = "diameter"
    UNIT = "unit"
    MAKE_UP = "make-up"
    GLASS = "glass"
    COATING = "coating"
    THICKNESS = "thickness"
    TREATMENT = "treatment"
    CAVITY = "cavity"
    FRAME = "frame"
    ORIENTATION = "orientation"
    # The other columns, or its own cells, settle what one of these three is.
    LENGTH = "length"
    COLOUR = "colour"
    DESCRIPTION = "description"


SIZES = (Subject.WIDTH, Subject.HEIGHT, Subject.SIZE, Subject.DIAMETER)
GLAZING = (
    Subject.MAKE_UP,
    Subject.GLASS,
    Subject.COATING,
    Subject.THICKNESS,
    Subject.TREATMENT,
    Subject.CAVITY,
)


class Heading(NamedTuple):
    """What a plain heading says.

    `pane` counts from 1 outdoors, or is INNER. Of two columns with one subject, that of the higher `rank` is
    read: Glass width before Width, and that before Window width. A `doubtful` heading has further words
    that may change its sense, as in Rough width. A column of yes and no has the word that a yes `stands_for`.
    """

    subject: Subject
    unit: str | None = None
    pane: int | None = None
    rank: int = 0
    doubtful: bool = False
    height_first: bool = False
    stands_for: str = ""


_PANES = {"outer": 1, "middle": 2, "inner": INNER}
_MARK_RANKS = {"mark": 4, "reference": 3, "number": 1, "name": 1}
_NO_MARKS = ("total", "gesamt", "overall", "panes", "lites", "scheiben")
_YES_OR_NO = {"treatment": Subject.TREATMENT, "laminate": Subject.TREATMENT, "coating": Subject.COATING}
_WITH_A_MARK = {*_MARK_RANKS, "pane", "glass", "window", "unit", "description", "filler"}


@lru_cache(maxsize=10_000)
def heading_of(text: str) -> Heading | None:
    """What the heading says; None if it is about nothing that a case has."""
    words, unit = words_and_unit(text[:200])
    if len(text) > 1 and (said := meaning(text)) and said[0] in _YES_OR_NO and "t" not in words:
        return Heading(_YES_OR_NO[said[0]], stands_for=text)
    order = [group_of(word) or ("digit" if word in ("1", "2", "3") else "unknown") for word in words]
    groups = set(order)
    if not groups or "other" in groups:
        return None
    if "quantity" in groups or words[:2] in (["no", "of"], ["number", "of"]):
        # The number of panes may be that of the layers in a unit.
        return Heading(Subject.QUANTITY) if groups <= {"quantity", *_WITH_A_MARK} - {"pane"} else None
    pane = next((_PANES[group] for group in order if group in _PANES), None)
    pane = pane or next(
        (int(word) for word, group in zip(words, order, strict=True) if group == "digit"), None
    )
    return _size(order, unit, pane) or _glazing(groups, words, unit, pane) or _other(groups, words)


def is_group_heading(text: str) -> bool:
    """Whether the text can stand over several headings and qualify each, as Glass or Rough opening does."""
    groups = {group_of(word) for word in words_and_unit(text[:200])[0] if not word.isdecimal()}
    return bool(groups) and None not in groups


def _size(order: list[str], unit: str | None, pane: int | None) -> Heading | None:
    groups = set(order)
    named = [group for group in dict.fromkeys(order) if group in ("width", "height", "length", "diameter")]
    if {"thickness", "cavity"} & groups or not (named or "size" in groups):
        return None
    subject = Subject(named[0]) if len(named) == 1 else Subject.SIZE
    rank = 2 if {"glass", "pane"} & groups else 0 if "window" in groups else 1
    doubtful = pane is not None or bool({"unknown", "opening", "frame"} & groups)
    height_first = subject == Subject.SIZE and named[:2] in (
        ["height", "width"],
        ["height", "length"],
        ["length", "width"],
    )
    return Heading(subject, unit, None, rank, doubtful, height_first)


def _glazing(groups: set[str], words: list[str], unit: str | None, pane: int | None) -> Heading | None:
    if "frame" in groups:
        return None
    of_glass = bool({"glass", "pane"} & groups)
    if "cavity" in groups:
        return None if "unknown" in groups else Heading(Subject.CAVITY, unit, pane)
    subject = next((Subject(name) for name in ("thickness", "treatment", "coating") if name in groups), None)
    if subject is None and {"mark", "number"} & groups:
        return None
    if subject is None and "make-up" in groups:
        subject = Subject.MAKE_UP if pane is None else Subject.GLASS
    if subject is None and of_glass and "colour" in groups:
        subject = Subject.COATING
    names_a_pane = (pane and "pane" in groups) or words in (["outer"], ["inner"], ["outboard"], ["inboard"])
    if subject is None and ("glass" in groups or names_a_pane or {"pane", "description"} == groups):
        subject = Subject.GLASS
    doubtful = bool({"unknown", "opening"} & groups)
    return Heading(subject, unit, pane, doubtful=doubtful) if subject else None


def _other(groups: set[str], words: list[str]) -> Heading | None:
    if "orientation" in groups:
        return Heading(Subject.ORIENTATION)
    if "frame" in groups:
        plain = groups <= {"frame", "description", "window", "filler"} or words[-1] in ("system", "section")
        return Heading(Subject.FRAME) if plain else None
    if groups & _MARK_RANKS.keys() and groups <= _WITH_A_MARK:
        rank = max(_MARK_RANKS.get(group, 0) for group in groups)
        rank += "number" in groups and len(groups) > 1
        # Type mark names a kind of window, and Glass number perhaps a kind of glass.
        return Heading(Subject.MARK, rank=rank - bool({"description", "glass"} & groups))
    if len(words) == 1 and groups <= {"window", "pane"} and words[0] not in _NO_MARKS:
        return Heading(Subject.MARK)
    if "description" in groups and groups <= {"description", "window", "unit", "filler"}:
        return Heading(Subject.DESCRIPTION)
    return Heading(Subject(min(groups))) if groups in ({"unit"}, {"colour"}) else None
