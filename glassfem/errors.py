"""The errors that reach users as a message, without a traceback."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

_FIRST_SENTENCE = re.compile(r"(.+?[.?])\s+(?=[A-Z`])(.*)", re.DOTALL)


@dataclass(frozen=True)
class Problem:
    """One thing that is wrong with the input.

    Attributes
    ----------
    key : str
        The dotted key as the case writes it, counting from 1, such as `glass.2.thickness_mm`. It is empty
        if the problem is not about one key.
    message : str
        What is wrong. It does not repeat the key or its value.
    remedy : str
        What to do about it. It is empty where the message is one sentence that says both.
    """

    key: str
    message: str
    remedy: str

    @classmethod
    def from_text(cls, key: str, text: str) -> "Problem":
        """The problem in an error's text, whose first sentence is the cause and the rest the remedy."""
        found = _FIRST_SENTENCE.fullmatch(text)
        return cls(key, found[1], found[2]) if found else cls(key, text, "")


class GlassfemError(Exception):
    """A failure whose message names the cause and the remedy. The command exits with 3."""


class InputError(GlassfemError, ValueError):
    """The case, or a file that it names, is wrong. The command exits with 2.

    Attributes
    ----------
    problems : tuple of Problem
        All that is wrong, and never empty. The error's text tells the same problems in the same order,
        each after its file, key and value. An error that is raised with a text alone has one problem,
        without a key.
    """

    def __init__(self, text: str, problems: Iterable[Problem] = ()) -> None:
        super().__init__(text)
        self.problems = tuple(problems) or (Problem.from_text("", text),)


class SolverError(GlassfemError):
    """A solve did not converge or gave no finite answer, so there is no verdict."""
