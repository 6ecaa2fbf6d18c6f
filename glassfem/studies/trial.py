"""One change to a case, solved in full: a remedy for a failure, or a risk to a pass."""

from dataclasses import dataclass
from typing import Any

from glassfem.analysis.results.result import Result
from glassfem.analysis.run import solve
from glassfem.case import Case
from glassfem.errors import GlassfemError


@dataclass(frozen=True)
class Trial:
    """`changes` are keys for `Case.changed` or `--set`. The utilisation is by the case's own method."""

    description: str
    changes: dict[str, Any]
    utilisation: float
    passes: bool


def solve_changed(case: Case, changes: dict[str, Any]) -> Result | None:
    """The changed case's result, with a year screened; None if it cannot take the changes or be solved."""
    try:
        return solve(case.changed(changes | {"analysis.exhaustive": None}))
    except GlassfemError:
        return None
