"""Solving a case and writing all its files, for `run` and for the reports of a schedule."""

from pathlib import Path

from glassfem.analysis.results.result import Result
from glassfem.analysis.run import solve
from glassfem.case import Case
from glassfem.cli.progress import progress_bar
from glassfem.output.files.run_files import write_results
from glassfem.output.plots.painter import Painter
from glassfem.output.units import Units
from glassfem.studies.remedies import remedies
from glassfem.studies.risks import risks
from glassfem.studies.trial import Trial


def run_case(
    case: Case, folder: Path, units: Units, painter: Painter | None, with_remedies: bool = True
) -> tuple[Result, tuple[Trial, ...]]:
    """Without a painter there are no plots. Nothing is written until all is solved and drawn."""
    with progress_bar() as progress:
        result = solve(case, progress)
        options: tuple[Trial, ...] = ()
        if with_remedies:
            options = remedies(result, progress) or risks(result, progress)
        drawn = {}
        if painter is not None:
            from glassfem.output.plots.pictures import pictures

            drawn = pictures(result, painter, units, progress)
    write_results(folder, result, options, drawn, units)
    return result, options
