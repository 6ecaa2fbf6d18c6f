"""`glassfem limit`."""

import json
from typing import Annotated

import typer

from glassfem.cli import options
from glassfem.cli.progress import progress_bar, warn


def command(
    path: options.CasePath,
    key: Annotated[str, typer.Argument(metavar="KEY", help="The input to vary, as in patch.1.absorptance.")],
    between: Annotated[
        tuple[float, float] | None, typer.Option(metavar="LOW HIGH", help="Search only between these values.")
    ] = None,
    as_json: options.Json = False,
    changes: options.Changes = None,
) -> int:
    """Find the largest value of one input that still passes, or the smallest where more only helps."""
    from glassfem.output.phrases import utilisation
    from glassfem.studies.limit import find_limit

    case = options.case_from(path, changes)
    with progress_bar() as progress:
        limit = find_limit(case, key, between, progress)
    span = f"from {limit.low:.6g} to {limit.high:.6g}"
    if as_json:
        print(json.dumps(vars(limit), indent=2))
    elif limit.utilisation is None:
        print(f"No value of {key} passes, of those tried {span}.")
    elif limit.kind == "all":
        print(f"Every value of {key} passes, of those tried {span}.")
    else:
        print(
            f"The {limit.kind} {key} that passes is {limit.value:.6g} (utilisation "
            f"{utilisation(limit.utilisation)})."
        )
    warn(limit.warnings)
    return int(limit.value is None)
