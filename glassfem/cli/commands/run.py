"""`glassfem run`."""

import sys
from contextlib import nullcontext
from typing import Annotated

import typer

from glassfem.cli import options
from glassfem.cli.progress import warn


def command(
    path: options.CasePath,
    out: options.Out = None,
    as_json: options.Json = False,
    no_plots: Annotated[bool, typer.Option("--no-plots", help="Draw no PNG or GIF files.")] = False,
    no_remedies: Annotated[
        bool, typer.Option("--no-remedies", help="Do not solve what would pass, or break it.")
    ] = False,
    changes: options.Changes = None,
    units: options.UnitsName = "si",
) -> int:
    """Solve and check a case. Writes result.json, report.html, plots and VTU files."""
    from glassfem.output.plots.painter import NOTICE, Painter

    with nullcontext() if no_plots else Painter() as painter:
        shown, case = options.units_from(units), options.case_from(path, changes)
        folder = options.folder_from(out, path)
        from glassfem.cli.running import run_case
        from glassfem.output.files import run_files
        from glassfem.output.terminal import summary

        result, remedies = run_case(case, folder, shown, painter, not no_remedies)
    if as_json:
        print(run_files.as_json(result.to_dict()))
    else:
        print(f"{summary.summary(result, remedies, shown)}\n\nReport: {folder / 'report.html'}", flush=True)
    warn(map(shown.message, result.warnings))
    if painter is not None and painter.fell_back:
        print(NOTICE, file=sys.stderr)
    return int(result.verdict != "pass")
