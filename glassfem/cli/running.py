"""Solving a case and writing all its files, for `run` and for the reports of a schedule."""

from collections.abc import Callable
from pathlib import Path

from glassfem.analysis.results.result import Result
from glassfem.analysis.run import solve_sharing
from glassfem.analysis.year.shared_work import SharedWork
from glassfem.case import Case
from glassfem.cli.progress import progress_bar
from glassfem.output.plots.painter import Painter
from glassfem.output.units import Units
from glassfem.studies.trial import Trial


def run_case(
    case: Case,
    folder: Path,
    units: Units,
    painter: Painter | None,
    with_remedies: bool = True,
    announce: Callable[[Result], None] | None = None,
) -> tuple[Result, tuple[Trial, ...]]:
    """Without a painter there are no plots. Nothing is written until all is solved and drawn.

    `announce` gets the result as soon as it is known, while no progress bar is showing. What the later steps
    need is imported only after that, while the painter draws.
    """
    if painter is not None and case.analysis.kind == "year":
        painter.load("glassfem.output.plots.pictures", "glassfem.output.plots.animation", "pvlib")
    shared = SharedWork()
    with progress_bar() as progress:
        result = solve_sharing(case, shared, progress)
    if announce is not None:
        announce(result)
    pending = None
    if painter is not None:
        from glassfem.output.plots.pictures import PendingPictures

        pending = PendingPictures(result, painter, units, shared)
    from glassfem.output.files.run_files import write_results
    from glassfem.output.report.html_templates import template

    template("report.html")  # It is compiled now, while the painter is the slower of the two.
    options: tuple[Trial, ...] = ()
    with progress_bar() as progress:
        if with_remedies:
            from glassfem.studies.remedies import remedies
            from glassfem.studies.risks import risks

            options = remedies(result, progress, shared) or risks(result, progress, shared)
        drawn = pending.collect(progress) if pending else {}
    write_results(folder, result, options, drawn, units)
    return result, options
