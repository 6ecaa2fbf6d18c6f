"""Work that the years of several similar cases have in common, such as a failing case's remedies."""

from collections.abc import Callable
from typing import Any, TypeVar

Work = TypeVar("Work")
# A case's remedies need two meshes by turns: its own, and that of the other frames.
_KEPT = 2


class SharedWork:
    """The latest pieces of each kind of work, with the inputs that they were made from.

    The files that the cases name must not change while this is in use.
    """

    def __init__(self) -> None:
        self._kept: dict[str, list[tuple[tuple[Any, ...], Any]]] = {}

    def get(self, kind: str, inputs: tuple[Any, ...], make: Callable[[], Work]) -> Work:
        """Earlier work of this kind that had equal `inputs`, or else what `make` gives."""
        kept: list[tuple[tuple[Any, ...], Work]] = self._kept.setdefault(kind, [])
        for own_inputs, work in kept:
            if own_inputs == inputs:
                return work
        del kept[_KEPT - 1 :]
        kept.insert(0, (inputs, make()))
        return kept[0][1]
