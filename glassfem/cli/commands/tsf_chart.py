"""`glassfem tsf-chart`."""

from pathlib import Path
from typing import Annotated

import typer

from glassfem.cli import options
from glassfem.errors import InputError


def command(
    case: Annotated[
        Path | None, typer.Argument(help="Take the pane, glass and climate from this case.")
    ] = None,
    out: Annotated[Path, typer.Option(help="The PNG to write, or its folder.")] = Path("tsf-chart.png"),
    units: options.UnitsName = "si",
) -> int:
    """Chart the thermal stress factor against the bite, for the three frames."""
    from glassfem.case import load_case
    from glassfem.output.plots.tsf_chart import draw_tsf_chart, tsf_table
    from glassfem.studies.tsf_chart import standard_case, tsf_curves

    out = out / "tsf-chart.png" if out.is_dir() or not out.suffix else out
    if out.suffix.lower() != ".png":
        raise InputError(f"--out {out}: the chart is a PNG. Give a name that ends in .png, or a folder.")
    shown = options.units_from(units)
    curves = tsf_curves(standard_case() if case is None else load_case(case))
    draw_tsf_chart(curves, out, shown)
    print(f"{tsf_table(curves, shown)}\nWrote {out}")
    return 0
