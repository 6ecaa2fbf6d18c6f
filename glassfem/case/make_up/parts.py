"""A make-up's text cut into parts, each with one thickness and the words beside it."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cache

from glassfem.case.make_up.laminate_codes import MM_PER_INCH
from glassfem.case.make_up.trade_words import folded, meaning, spellings
from glassfem.case.schema.reading import nearest
from glassfem.errors import InputError

_LONGEST = 300


@dataclass
class MakeUpPart:
    """A pane, a ply, an interlayer or a cavity.

    `number` is as written, with a decimal point, or in mm if it was written `in_inches`. `said` holds what
    the words say, by topic. `after_plus` is whether a plus sign stands before the part.
    """

    number: str = ""
    in_inches: bool = False
    after_plus: bool = False
    said: dict[str, str] = field(default_factory=dict)

    @property
    def mm(self) -> float:
        """The number as a thickness."""
        if self.number.count(".") > 1:
            raise InputError(f"{self.number} is neither a thickness nor a laminate's code, such as 44.2.")
        return float(self.number)

    def say(self, topic: str, value: str) -> None:
        """Note what a word says. Two words that contradict each other are refused."""
        if self.said.setdefault(topic, value) != value:
            raise InputError(f"one layer has the {topic} {self.said[topic]} and also {value}. Keep one.")


@cache
def _tokens() -> re.Pattern[str]:
    words = "|".join(word.replace("-", r"[\s_-]*") for word in spellings())
    return re.compile(
        r"(?:#|(?:surface|face|position|pos\.?|ebene|(?<![a-z])s)\s*#?)\s*(?P<surface>\d\d?)(?![\d.])"
        r"|(?P<fill>\d{1,3}(?=\s*%)|(?:(?<=ar)|(?<=kr)|(?<=argon))(?:[89]\d|100)(?!\d))\s*%?"
        r'|(?P<inches>(?:\d+[ -])?\d+/(?:2|4|8|16|32)|\d*\.?\d+)\s*(?:"|(?:inches|inch|in)(?![a-z]))'
        r"|(?P<number>\d+(?:\.\d+)*)"
        rf"|(?P<word>(?:{words})(?![a-z]))"
        r"|(?P<separator>[-/+|:;\\_*]|x(?![a-z]))"
        r"|(?P<unknown>[a-z]+|[^\s,.()\[\]])"
    )


def _in_plain_notation(text: str) -> str:
    """Decimal commas as points, the cavity of 4(16)4 between slashes, and the plies of 2x6 as 66."""
    text = re.sub(r"(?<=\d),(?=\d)", ".", " ".join(folded(text).split()))
    text = re.sub(r"(?<=\d)mm", " mm ", text)
    text = re.sub(r"\(\s*(\d[^()]*)\)(?=[a-z\s-]*[a-z\s]\d|\d)", r"/\1/", text)
    return re.sub(r"(?<![\d.x])2 ?x ?(\d\d?)(?![\d.]| ?x)", r"\1.\1.0", text)


def _pieces(text: str) -> Iterator[MakeUpPart]:
    """What stands between the separators, whether or not it has a number."""
    part = MakeUpPart()
    for token in _tokens().finditer(_in_plain_notation(text)):
        kind = str(token.lastgroup)
        value = token[kind]
        if kind == "separator":
            yield part
            part = MakeUpPart(after_plus=value == "+")
        elif kind in ("number", "inches"):
            if part.number:
                raise InputError(
                    f"{part.number} and {value} stand together. Give each pane and cavity one thickness, "
                    'with slashes between them, as in "6 / 16 argon / 4", and leave out other figures.'
                )
            part.in_inches = kind == "inches"
            part.number = _inches_in_mm(value) if part.in_inches else value
        elif kind in ("surface", "fill"):
            part.say(kind, value)
        elif found := meaning(value):
            part.say(*found)
        else:
            raise InputError(_unknown(value))
    yield part


def _inches_in_mm(text: str) -> str:
    return f"{float(sum(map(Fraction, re.split('[ -]', text)))) * MM_PER_INCH:.3f}"


def _unknown(word: str) -> str:
    if re.match("frit|enamel|email|paint|spandrel|siebdruck|serigraph|film", word):
        return f'"{word}" cannot stand in a make-up. Leave it out, and give the covering as a [[patch]].'
    near = nearest(word, spellings(), 0.8)
    hint = f' Did you mean "{near}"?' if near else ""
    return (
        f'"{word}" is not known.{hint} The glasses are clear, low-iron, grey, bronze, green, low-e, hard '
        "low-e, solar control and reflective; the treatments annealed, heat-strengthened and toughened. For "
        "another product leave the word out, and give that pane's optics_file or its solar figures."
    )


def parts_of(text: str) -> list[MakeUpPart]:
    """The parts in order. Words that stand alone between separators belong to the part before them."""
    if len(text) > _LONGEST:
        raise InputError(f"this is over the limit of {_LONGEST} characters. Give the layers alone.")
    parts: list[MakeUpPart] = []
    for piece in _pieces(text):
        if parts and not (piece.number and parts[-1].number):
            last = parts[-1]
            if piece.number:
                last.number, last.in_inches = piece.number, piece.in_inches
            for topic, value in piece.said.items():
                last.say(topic, value)
        else:
            parts.append(piece)
    for part in parts:
        part.said.pop("filler", None)
    return parts
