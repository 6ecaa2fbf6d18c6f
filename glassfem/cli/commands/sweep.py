"""`glassfem sweep`."""

import json
import re
from typing import Annotated, Any

import typer

from glassfem.cli import options
from glassfem.cli.progress import progress_bar, warn
from glassfem.errors import InputError


def _values(assignment: str) -> tuple[str, list[Any]]:
    key, text = options.split(assignment)
    if not re.fullmatch(r"[-+\d.eE\s]*(:[-+\d.eE\s]*)+", text):
        listed = options.value_of(f"[{text}]")
        values = listed if isinstance(listed, list) else [options.value_of(part) for part in text.split(",")]
        if values and None not in values:
            return key, values
    parts = [options.value_of(part) for part in text.split(":")]
    if (
        len(parts) != 3
        or not all(isinstance(part, int | float) for part in parts)
        or parts[2] not in range(2, 10_001)
    ):
        raise InputError(
            f"{assignment}: write FIRST:LAST:COUNT with a count from 2 to 10,000, or values with commas."
        )
    first, last, count = parts
    return key, [float(f"{first + (last - first) * k / (count - 1):.10g}") for k in range(int(count))]


def command(
    path: options.CasePath,
    inputs: Annotated[
        list[str],
        typer.Argument(
            metavar="KEY=VALUES...",
            help="One or two, as in frame.bite_mm=5:25:5 or frame.type=insulated,none.",
        ),
    ],
    show: Annotated[
        list[str] | None,
        typer.Option(
            metavar="PATH",
            help="A figure of result.json to chart. By default the edge stress and utilisation.",
        ),
    ] = None,
    out: options.Out = None,
    as_json: options.Json = False,
    changes: options.Changes = None,
) -> int:
    """Vary one or two inputs and chart the result. Writes sweep.png and sweep.csv."""
    from glassfem.output.files.folder import write_files
    from glassfem.output.files.safe_csv import csv_bytes
    from glassfem.output.plots.sweep_chart import sweep_chart, sweep_rows, sweep_table
    from glassfem.studies.sweep import sweep, warnings_of

    varied = dict(map(_values, inputs))
    if len(varied) != len(inputs) or len(varied) > 2:
        raise InputError("A sweep varies one input, or two different ones. Fix any others with --set.")
    case, folder = options.case_from(path, changes), options.folder_from(out, path)
    with progress_bar() as progress:
        points = sweep(case, varied, show or ["edge_stress_mpa", "utilisation"], progress)
    write_files(
        folder, {"sweep.png": sweep_chart(points, case.title), "sweep.csv": csv_bytes(sweep_rows(points))}
    )
    if as_json:
        print(json.dumps([vars(point) for point in points], indent=2, default=str))
    else:
        print(f"{sweep_table(points)}\nWrote {folder / 'sweep.png'} and sweep.csv", flush=True)
    warn(warnings_of(points))
    return 0
