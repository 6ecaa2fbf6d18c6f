"""Work that the years of several similar cases have in common, such as a failing case's remedies."""

from collections.abc import Callable
from typing import Any, TypeVar

Work = TypeVar("Work")


class SharedWork:
    """The latest piece of each kind of work, with the inputs that it was made from.

    The files that the cases name must not change while this is in use.
    """

    def __init__(self) -> None:
        self._latest: dict[str, tuple[tuple[Any, ...], Any]] = {}

    def get(self, kind: str, inputs: tuple[Any, ...], make: Callable[[], Work]) -> Work:
        """The latest work of this kind if it had equal `inputs`, and otherwise what `make` gives."""
        if kind in self._latest and self._latest[kind][0] != inputs:
            del self._latest[kind]
        if kind not in self._latest:
            self._latest[kind] = inputs, make()
        work: Work = self._latest[kind][1]
        return work
