"""What is gathered while one case is read, so that all its errors can be reported together."""

import difflib
import json
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path

from glassfem.case.schema.table_model import TableModel
from glassfem.errors import InputError, Problem

MOST_SHOWN = 50
_LONGEST_VALUE = 80


class Unreadable(Exception):
    """The value is wrong and that is on record. Whatever needs it is left unchecked."""


@dataclass
class Reading:
    """The errors and warnings so far.

    `root` is the table of the whole file at `path`. The paths in it are relative to `folder`, and if it is
    `confined` they must stay inside that. `errors` holds each problem under its line of the error's text.
    """

    root: type[TableModel]
    folder: Path
    path: Path | None = None
    confined: bool = False
    errors: dict[str, Problem] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)

    def refuse(self, key: str, value: object, text: str) -> None:
        """Record an error. `text` gives its cause and then its remedy; `key` is empty if it has none."""
        self.errors[remark(key, value, text) if key else text] = Problem.from_text(key, text)

    def finish(self) -> None:
        """Raise one InputError with a line for each error, if there are any."""
        errors = dict(islice(self.errors.items(), MOST_SHOWN))
        if more := len(self.errors) - len(errors):
            line = f"{more:,} more errors follow these."
            errors[line] = Problem("", line, "")
        if errors:
            text = "\n".join(f"{self.path}: {line}" if self.path else line for line in errors)
            raise InputError(text, errors.values())


def dotted(*parts: object) -> str:
    """A key from its parts."""
    return ".".join(str(part) for part in parts if part != "")


def remark(key: str, value: object, message: str) -> str:
    """A message about a key, with its value if it has one."""
    return f"{key}: {message}" if value is None else f"{key} = {shown(value)}: {message}"


def shown(value: object, depth: int = 0) -> str:
    """A value as TOML writes it, cut short if it is long."""
    if depth > 4:
        return "..."
    if isinstance(value, str | bool):
        text = json.dumps(value, ensure_ascii=False)
    elif isinstance(value, Mapping):
        pairs = [f"{key} = {shown(item, depth + 1)}" for key, item in list(value.items())[:12]]
        text = "{ " + ", ".join(pairs) + " }"
    elif isinstance(value, list | tuple):
        text = "[" + ", ".join(shown(item, depth + 1) for item in value[:30]) + "]"
    else:
        text = str(value)
    return text if len(text) <= _LONGEST_VALUE else text[: _LONGEST_VALUE - 4] + " ..."


def squeezed(word: str) -> str:
    """A word without its capitals, spaces, hyphens and underscores."""
    return re.sub(r"[\W_]+", "", word.casefold())


def nearest(word: str, options: Iterable[str], cutoff: float = 0.7) -> str | None:
    """The option that a misspelt word most resembles, if any does."""
    by_letters = {squeezed(option): option for option in options}
    found = difflib.get_close_matches(squeezed(word[:60]), by_letters, 1, cutoff)
    return by_letters[found[0]] if found else None


def choose_from(word: str, options: Iterable[str]) -> str:
    """The remedy for a word that is not one of the options."""
    options = list(options)
    near = nearest(word, options)
    return (f'Did you mean "{near}"? ' if near else "") + f"Choose from {', '.join(options)}."
