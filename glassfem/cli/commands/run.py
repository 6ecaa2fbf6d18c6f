"""`glassfem run`."""

import os
import sys
from contextlib import nullcontext, suppress
from typing import TYPE_CHECKING, Annotated

import typer

from glassfem.cli import options
from glassfem.cli.progress import warn

if TYPE_CHECKING:
    from glassfem.analysis.results.result import Result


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
        from glassfem.output.terminal import summary

        said = ""

        def announce(result: "Result") -> None:
            nonlocal said
            said = summary.verdict(result, shown) + "\n"
            # A stdout that cannot be written must not cost the files. It fails again below.
            with suppress(OSError):
                _say(said)

        more_to_wait_for = not (as_json or (no_plots and no_remedies))
        result, remedies = run_case(
            case, folder, shown, painter, not no_remedies, announce if more_to_wait_for else None
        )
    if as_json:
        from glassfem.output.files import run_files

        print(run_files.as_json(result.to_dict()))
    else:
        text = f"{summary.summary(result, remedies, shown)}\n\nReport: {folder / 'report.html'}\n"
        _say(text.removeprefix(said))
    warn(map(shown.message, result.warnings))
    if painter is not None and painter.fell_back:
        print(NOTICE, file=sys.stderr)
    return int(result.verdict != "pass")


def _say(text: str) -> None:
    """Write to stdout at once. A reader that has left, as `head -1` does after the verdict, is no error."""
    try:
        print(text, end="", flush=True)
    except BrokenPipeError:
        # Python flushes stdout once more as it ends, so the stream must lead somewhere.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
