"""`glassfem frame`."""

import json
from typing import Annotated

import typer

from glassfem.cli import options
from glassfem.cli.progress import warn
from glassfem.version import __version__

# All the pictures that this command may write, so that none from an earlier run is left beside them.
_PICTURES = r"frame(-[a-z-]+)?\.png"


def command(
    path: options.CasePath,
    out: options.Out = None,
    as_json: options.Json = False,
    no_plots: Annotated[bool, typer.Option("--no-plots", help="Draw no PNG files.")] = False,
    changes: options.Changes = None,
    units: options.UnitsName = "si",
) -> int:
    """Solve the frame's cross-section alone: print Uf and ψ, and draw it with isotherms."""
    from glassfem.output.files.folder import write_files
    from glassfem.output.terminal.frame_summary import frame_summary, rating_pictures
    from glassfem.studies.frame_ratings import rated_sections

    case, shown = options.case_from(path, changes), options.units_from(units)
    folder = options.folder_from(out, path)
    sections = rated_sections(case)
    notes = [
        *case.warnings,
        *["No frame is named, so these are all the built-in ones."] * (not case.frame.is_named),
    ]
    record = {
        "format": 1,
        "version": __version__,
        "warnings": notes,
        "frame": sections[0].to_dict() if case.frame.is_named else None,
        "sections": [each.to_dict() for each in sections],
    }
    text = json.dumps(record, indent=2, allow_nan=False)
    pictures = {} if no_plots else rating_pictures(sections, case.frame.is_named, shown)
    write_files(folder, {**pictures, "frame.json": text.encode()}, _PICTURES)
    drawn = [f"Drawing: {folder / name}" for name in pictures]
    print(text if as_json else "\n".join([frame_summary(sections, shown), *drawn]))
    warn(map(shown.message, notes))
    return 0
