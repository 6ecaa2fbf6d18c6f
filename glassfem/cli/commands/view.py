"""`glassfem view`."""

from glassfem.cli import options
from glassfem.cli.progress import progress_bar, warn


def command(path: options.CasePath, changes: options.Changes = None, units: options.UnitsName = "si") -> int:
    """Solve a case and open its fields in an interactive window."""
    from glassfem.analysis.run import solve
    from glassfem.output.terminal.summary import summary
    from glassfem.output.viewer import require_display, view

    shown, case = options.units_from(units), options.case_from(path, changes)
    require_display()
    with progress_bar() as progress:
        result = solve(case, progress)
    print(summary(result, (), shown), flush=True)
    warn(map(shown.message, result.warnings))
    view(result, shown)
    return int(result.verdict != "pass")
