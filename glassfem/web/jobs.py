"""What a worker does for the page. Each job takes a case's content, and the folder that is served."""

import hashlib
import json
from pathlib import Path
from typing import Any

from glassfem.analysis.progress import Progress
from glassfem.analysis.results.result import Result
from glassfem.analysis.run import solve
from glassfem.case import Case, parse_case
from glassfem.case.bundle import bundle
from glassfem.case.layer_changes import changed_content
from glassfem.case.schema.reading import Reading
from glassfem.output import phrases
from glassfem.output.units import SYSTEMS
from glassfem.studies.remedies import remedies
from glassfem.studies.risks import risks
from glassfem.studies.trial import Trial
from glassfem.web.case_files import Content, as_toml
from glassfem.web.page_data import case_data, result_data

_RESULTS_KEPT = 3


class _Solution:
    """A case with its result, and its remedies or risks once they have been asked for."""

    def __init__(self, result: Result) -> None:
        self.result = result
        self._trials: tuple[Trial, ...] | None = None

    def trials(self, progress: Progress) -> tuple[Trial, ...]:
        if self._trials is None:
            self._trials = remedies(self.result, progress) or risks(self.result, progress)
        return self._trials


_kept: dict[str, _Solution] = {}


def _identity(content: Content, case: Case) -> str:
    """Text that changes with any key of the case, and with any byte of the files that it names."""
    keys = hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()
    return keys + bundle(case).fingerprint


def _solution(content: Content, case: Case, progress: Progress) -> _Solution:
    """The last few are kept, so that another view of a result, or a reloaded page, needs no new solve."""
    identity = _identity(content, case)
    _kept[identity] = _kept.pop(identity) if identity in _kept else _Solution(solve(case, progress))
    if len(_kept) > _RESULTS_KEPT:
        del _kept[next(iter(_kept))]
    return _kept[identity]


def record(content: Content, folder: Path, progress: Progress) -> dict[str, Any]:
    """The content of result.json."""
    return _solution(content, parse_case(content, folder, confined=True), progress).result.to_dict()


def show(
    content: Content,
    folder: Path,
    progress: Progress,
    units: str,
    view: dict[str, Any],
    solve_year: bool,
) -> dict[str, Any]:
    """All that the page draws. Without `solve_year`, a year has a result only if one is kept."""
    case, shown = parse_case(content, folder, confined=True), SYSTEMS[units]
    identity, result = _identity(content, case), None
    if solve_year or case.analysis.kind != "year" or identity in _kept:
        result = result_data(_solution(content, case, progress).result, shown, **view)
    return {"identity": identity, "case": case_data(case, shown), "result": result}


def trials(content: Content, folder: Path, progress: Progress, units: str) -> list[dict[str, Any]]:
    """The remedies of a failure or the risks of a pass under their headings, each with its whole case."""
    solution = _solution(content, parse_case(content, folder, confined=True), progress)

    def described(trial: Trial) -> dict[str, Any]:
        _, utilisation, description = phrases.trial_row(trial, SYSTEMS[units])
        return {
            "description": description,
            "passes": trial.passes,
            "utilisation": utilisation,
            "content": changed_content(content, trial.changes, Reading(Case, folder)),
        }

    groups = phrases.grouped(solution.result, solution.trials(progress))
    return [{"heading": heading, "trials": list(map(described, group))} for heading, group in groups.items()]


def report(content: Content, folder: Path, progress: Progress, units: str, name: str, text: str) -> str:
    """report.html, as `glassfem run` writes it for the case once that is saved under this `name`."""
    from glassfem.output.plots.painter import Painter
    from glassfem.output.plots.pictures import pictures
    from glassfem.output.report.page import report as report_page

    with Painter() as painter:
        solution = _solution(content, parse_case(content, folder, confined=True), progress)
        result, found = solution.result, solution.trials(progress)
        drawn = pictures(result, painter, SYSTEMS[units], progress)
    # The report ends with the case's file, which a case that came as a mapping does not have.
    result.case._path, result.case._text = Path(name), as_toml(content, text)
    return report_page(result, found, drawn, SYSTEMS[units])


JOBS: dict[str, Any] = {job.__name__: job for job in (record, show, trials, report)}
