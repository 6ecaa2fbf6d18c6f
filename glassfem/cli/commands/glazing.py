"""`glassfem glazing`."""

import json
from typing import Annotated

import typer

from glassfem.cli import options
from glassfem.cli.progress import warn
from glassfem.version import __version__


def command(
    path: options.CasePath,
    as_json: options.Json = False,
    radiation: Annotated[
        str, typer.Option(metavar="linearised|exact", help="Radiation across the cavities, in the U value.")
    ] = "linearised",
    nusselt: Annotated[
        str, typer.Option(metavar="en673|iso15099", help="Convection in the cavities, in the U value.")
    ] = "en673",
    changes: options.Changes = None,
    units: options.UnitsName = "si",
) -> int:
    """Print the centre-of-glass figures: U value, g, optics by angle and temperatures."""
    from glassfem.studies.data_sheet import data_sheet

    case, shown = options.case_from(path, changes), options.units_from(units)
    sheet = data_sheet(
        case,
        options.choice("--radiation", radiation, ("linearised", "exact"), {"linearized": "linearised"}),
        options.choice("--nusselt", nusselt, ("en673", "iso15099")),
    )
    notes = list(case.warnings)
    if case.situations:
        notes.append("These figures are of the bare unit, without what the case puts on or near the glass.")
    if as_json:
        record = {"format": 1, "version": __version__, "warnings": notes, "glazing": sheet.to_dict()}
        print(json.dumps(record, indent=2, allow_nan=False))
    else:
        from glassfem.output.terminal.glazing import glazing_summary

        print(glazing_summary(sheet, case, shown))
    warn(notes)
    return 0
