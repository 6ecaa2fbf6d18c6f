"""What one cell says of the glass, through the reader of make-ups. Thicknesses here are in mm."""

import re
from functools import lru_cache

from glassfem.case.make_up.laminate_codes import from_code
from glassfem.case.make_up.parser import Keys, MakeUp, overall_mm, read_make_up, read_pane
from glassfem.case.make_up.parts import parts_of
from glassfem.case.make_up.trade_words import meaning
from glassfem.case.schema.reading import squeezed
from glassfem.errors import InputError
from glassfem.glazing.library import glasses
from glassfem.studies.schedule.sheets.lengths import length, plain_text
from glassfem.studies.schedule.sheets.numbers import decimal

THICKNESS_KEYS = ("thickness_mm", "plies_mm", "interlayer_mm")

_THINNEST_UNIT = 14.0
_THICK_SOLID_GLASS = (15, 15.875, 15.9, 19, 19.05)
# A quarter of an inch is sold as 6 mm.
_SAME_PANE = 0.45
_CODE = re.compile(r"(?:type? ?)?(?:[a-z]{0,4}[-_. ]?\d{1,3}[a-z]?|[a-z]|[a-z]{2,3}-[a-z])")
_UNIT_WORDS = re.compile(
    r"\b(?:igu|dgu|tgu|mig|(?:double|triple)(?: ?-?(?:glaz(?:ed|ing)|vitrage))?|insulat(?:ed|ing)(?: glass)?"
    r"|isolierglas|vitrage isolant)(?: unit)?\b"
)


def is_a_code(text: str) -> bool:
    """Whether the text is a schedule's own name for a type of glass, such as GL-1."""
    return _CODE.fullmatch(plain_text(text)) is not None


def speaks_of_a_unit(text: str) -> bool:
    """Whether the text says that the glass is a sealed unit, as "24 mm DGU" does."""
    return _UNIT_WORDS.search(plain_text(text)) is not None


def only_says_unit(text: str) -> bool:
    """Whether the text says no more than that, as "Double glazed" does."""
    return _UNIT_WORDS.fullmatch(plain_text(text)) is not None


@lru_cache(maxsize=10_000)
def sealed_unit(text: str) -> MakeUp | None:
    """The make-up in the text, if it is one with a cavity."""
    try:
        make_up = read_make_up(text)
    except InputError:
        return None
    return make_up if make_up.cavity else None


def said_in(text: str) -> dict[str, str]:
    """What the words of a text without a thickness say, by topic; empty for any other text."""
    try:
        parts = parts_of(text)
    except InputError:
        return {}
    return parts[0].said if len(parts) == 1 and not parts[0].number else {}


def words_in(text: str) -> list[tuple[str, str]]:
    """The topic and the meaning of each of the trade's words in a text, whatever else it holds."""
    words = re.findall(r"low?[ -]?e\b|solar[ -]control|[a-z]{3,}", plain_text(text))
    return [said for word in words if (said := meaning(word))]


def thicknesses_agree(first: Keys, second: Keys) -> bool:
    """Whether two texts give one pane the same thickness, with or without its interlayers."""
    if "plies_mm" in first and "plies_mm" in second:
        return first["plies_mm"] == second["plies_mm"] and abs(overall_mm(first) - overall_mm(second)) < 1
    solid, other = (first, second) if "plies_mm" not in first else (second, first)
    figures = (overall_mm(other), sum(other.get("plies_mm", ())))
    return any(abs(solid["thickness_mm"] - figure) <= _SAME_PANE for figure in figures)


def check_one_pane(keys: Keys, in_a_unit: bool) -> None:
    """Refuse what would be solved as one thick pane, though it may be a whole sealed unit."""
    thickness = keys.get("thickness_mm", 0)
    if thickness >= _THINNEST_UNIT and (in_a_unit or thickness not in _THICK_SOLID_GLASS):
        raise InputError(
            'this may be a whole sealed unit. Give its make-up, as in "4/16/4". One pane so thick is read '
            "under the heading glass.1.thickness_mm."
        )


def pane_keys(text: str, number: int, count: int) -> Keys:
    """The keys of [[glass]] that a text gives the `number`th of `count` panes.

    The word "laminated" alone gives none: the plies must come from another cell.
    """
    # A name of the library is that glass as it is listed, unless a cavity decides which way it faces.
    if count == 1 or meaning(text) is None:
        for listed in glasses():
            if squeezed(listed.name) == squeezed(text):
                return {"name": listed.name}
    if "laminate" in said_in(text):
        keys = read_pane(f"44.2 {text}", number, count)
        return {key: value for key, value in keys.items() if key not in ("plies_mm", "interlayer_mm")}
    return read_pane(text, number, count)


def glass_named_by(text: str) -> str | None:
    """The library's glass that a text names."""
    return pane_keys(text, 1, 1).get("name")


def describes_glass(text: str) -> bool:
    """Whether a text can be nothing but glass: a sealed unit, or a thickness with a word for glass."""
    if sealed_unit(text):
        return True
    return (
        not is_a_code(text) and bool(re.search("[a-ln-z]{2}", plain_text(text))) and bool(read_make_up(text))
    )


@lru_cache(maxsize=10_000)
def names_glass(text: str) -> bool:
    """Whether a group's heading is about glass, even if not all of its words can be read."""
    of_glass = any(topic in ("tint", "coating", "treatment", "laminate") for topic, _ in words_in(text))
    measured = re.search(r"\d ?mm|\d\.\d|\d ?/ ?\d", text) is not None
    if from_code(text) or (of_glass and (measured or said_in(text))):
        return True
    try:
        return describes_glass(text)
    except InputError:
        return False


def with_lengths_in_mm(text: str, unit: str | None) -> str:
    """A cell that is one length, written as the reader of make-ups takes it. Any other stays as it is.

    A number without a unit is in mm, unless it is a whole number of 32nds of an inch, up to 1.
    """
    try:
        found = length(text, unit, decimal)
    except InputError:
        return text
    if found.unit is None and found.value <= 1 and (found.value * 32).is_integer():
        found = found._replace(unit="in")
    return f'{found.to("in"):.6g}"' if found.unit in ("in", "ft") else f"{found.to('mm'):.6g}"


def cavity_keys(text: str, unit: str | None = None) -> Keys:
    """The keys of [[cavity]] that a text such as "16 argon", "16" or "argon" gives."""
    text = with_lengths_in_mm(text, unit)
    has_width = not said_in(text)
    try:
        (keys,) = read_make_up(f"4 / {text} / 4" if has_width else f"4 / 16 {text} / 4").cavity
    except ValueError:
        raise InputError('this is not a cavity. Write it as in "16 argon".') from None
    return {key: value for key, value in keys.items() if has_width or key != "width_mm"}
