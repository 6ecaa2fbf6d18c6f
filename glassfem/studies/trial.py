"""One change to a solved case, and what it leads to: a remedy for a failure, or a risk to a pass."""

import re
from dataclasses import dataclass
from typing import Any

from glassfem.analysis.results.result import Result
from glassfem.analysis.run import solve_sharing
from glassfem.analysis.year.shared_work import SharedWork
from glassfem.case import Case
from glassfem.checks.check import Check
from glassfem.errors import GlassfemError

_STRENGTH_KEY = re.compile(r"glass\.\d+\.(treatment|edge)")
_WITHIN_ERROR = "This is within its error estimate of the limit, so it could go either way."


@dataclass(frozen=True)
class Trial:
    """`changes` are keys for `Case.changed` or `--set`. The utilisation is by the case's own method.

    `utilisation` and `passes` are None if the change could not be solved, and the `note` then says why.
    Otherwise the note is empty, or says that the margin is too thin to be sure of.
    """

    description: str
    changes: dict[str, Any]
    utilisation: float | None
    passes: bool | None
    note: str = ""


class Trials:
    """Tries changes to the case of a `result`. Their years are screened, and have work that is `shared`."""

    def __init__(self, result: Result, shared: SharedWork | None = None) -> None:
        self._result, self.shared = result, shared or SharedWork()

    def __call__(self, description: str, changes: dict[str, Any]) -> Trial:
        """The trial of these changes. A shadow that has been sought for it is added to its description."""
        try:
            case = self._result.case.changed(changes | {"analysis.exhaustive": None})
            if trial := self._without_solving(description, changes, case):
                return trial
            other = solve_sharing(case, self.shared)
        except GlassfemError as error:
            return Trial(description, changes, None, None, " ".join(str(error).split()))
        if other.worst_shadow and not self._result.worst_shadow:
            description += f": {other.worst_shadow.description}"
        outcomes = [(pane.deciding(case.check.methods), pane.error) for pane in other.panes]
        return _trial(description, changes, outcomes)

    def _without_solving(self, description: str, changes: dict[str, Any], case: Case) -> Trial | None:
        """The trial from the stresses that are known, if the changes are to a year's strength alone."""
        if case.analysis.kind != "year" or not all(map(_STRENGTH_KEY.fullmatch, changes)):
            return None
        from glassfem.analysis.year.verdict import verdicts_for_other_strength

        if (verdicts := verdicts_for_other_strength(self._result, case)) is None:
            return None
        outcomes = [(each.checks.deciding(case.check.methods), each.error) for each in verdicts]
        return _trial(description, changes, outcomes)


def _trial(description: str, changes: dict[str, Any], outcomes: list[tuple[Check, float]]) -> Trial:
    """The trial in which each pane has this deciding check, with this relative error."""
    least, utilisation, most = (
        max(check.utilisation * (1 + side * error) for check, error in outcomes) for side in (-1, 0, 1)
    )
    passes = all(check.passes for check, _ in outcomes)
    return Trial(description, changes, utilisation, passes, _WITHIN_ERROR if least <= 1 < most else "")
