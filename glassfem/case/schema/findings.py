"""What a table's rules may find."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple, TypeVar

from glassfem.errors import InputError


class WrongValue(Exception):
    """The value of the field `name`, or its `item` (from 0), is wrong. A rule yields or raises it."""

    def __init__(self, name: str, message: str, item: int | None = None) -> None:
        super().__init__(message)
        self.name, self.message, self.item = name, message, item


class Caution(NamedTuple):
    """The value is allowed, but may not be what was meant."""

    name: str
    message: str


class Default(NamedTuple):
    """The value that a field is to have, because of other keys."""

    name: str
    value: Any


class Unused(NamedTuple):
    """These fields have no effect `when` the case is as it is: a warning for each that the file gives."""

    names: tuple[str, ...]
    when: str


Finding = WrongValue | Caution | Default | Unused
Findings = Iterator[Finding]
_Rule = TypeVar("_Rule", bound=Callable[..., Findings])


def rule(method: _Rule) -> _Rule:
    """Mark a table's method as a rule: it takes the parts of the case that it names, and yields findings."""
    method.__dict__["is_rule"] = True
    return method


@contextmanager
def blame(name: str, item: int | None = None) -> Iterator[None]:
    """Turn an InputError from geometry or glazing into a WrongValue about this field."""
    try:
        yield
    except InputError as error:
        raise WrongValue(name, str(error), item) from None
