"""`glassfem check`."""

from glassfem.cli import options
from glassfem.cli.progress import warn


def command(path: options.CasePath, changes: options.Changes = None) -> int:
    """Validate a case, and the files that it names, without solving it."""
    case = options.case_from(path, changes)
    from glassfem.analysis.pane import Pane
    from glassfem.analysis.results.warnings import about_the_model
    from glassfem.output.terminal.summary import defaults_line

    if case.pane is None:
        warn(
            [
                *case.warnings,
                "There is no [pane] table: the case serves `glassfem glazing`, but cannot be run.",
            ]
        )
    else:
        warn(about_the_model(Pane(case)))
    if case.analysis.kind == "year":
        from glassfem.analysis.year.site import weather_of

        warn(weather_of(case).warnings)
    reading = case.pane.reading if case.pane else ""
    lines = [
        f"{path} is a valid case. It has not been solved.",
        reading,
        case.make_up_reading,
        defaults_line(case),
    ]
    print("\n".join(filter(None, lines)))
    return 0
