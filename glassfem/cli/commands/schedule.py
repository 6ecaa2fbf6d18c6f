"""`glassfem schedule`."""

import sys
from contextlib import nullcontext
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from glassfem.cli import options
from glassfem.cli.progress import progress_bar, warn
from glassfem.errors import GlassfemError, InputError
from glassfem.studies.schedule.processes import context

if TYPE_CHECKING:
    from glassfem.output.files.ranking import Ranking
    from glassfem.studies.schedule.rows import Schedule

_JOURNAL = ".schedule-journal.sqlite"
_MOST_ERRORS = 100
_MOST_GLASSES = 20


def command(
    table: Annotated[Path, typer.Argument(metavar="TABLE", help="A CSV or XLSX file with one pane a row.")],
    base: Annotated[
        Path, typer.Option("--case", metavar="BASE", help="The case whose keys the columns override.")
    ],
    out: options.Out = None,
    as_json: options.Json = False,
    report: Annotated[
        list[str] | None, typer.Option(metavar="ID", help="Also write this row's report. May be repeated.")
    ] = None,
    no_plots: Annotated[
        bool, typer.Option("--no-plots", help="Leave the plots out of those reports.")
    ] = False,
    sheet: Annotated[str | None, typer.Option(metavar="NAME", help="The sheet of a workbook.")] = None,
    columns: Annotated[
        list[str] | None,
        typer.Option(
            "--column",
            metavar="HEADING=MEANING",
            help='Say what a column is, as in "Rough Width=width". May be repeated.',
        ),
    ] = None,
    ignored: Annotated[
        list[str] | None,
        typer.Option("--ignore", metavar="HEADING", help="Only carry this column along. May be repeated."),
    ] = None,
    codes: Annotated[
        list[str] | None,
        typer.Option(
            "--code",
            metavar="CELL=TEXT",
            help='Say what a type of glass or frame is, as in "GL-1=6 grey / 16 / 4". May be repeated.',
        ),
    ] = None,
    size_unit: Annotated[
        str | None, typer.Option(metavar="mm|cm|m|in|ft", help="The unit of sizes that the table gives none.")
    ] = None,
    count: Annotated[
        int | None, typer.Option("--workers", min=1, metavar="N", help="Processes; one a core by default.")
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask cluster.")
    ] = None,
    changes: options.Changes = None,
    units: options.UnitsName = "si",
) -> int:
    """Check every pane of a table, and rank them. Run it again to resume, or after a change."""
    if count != 1 and scheduler is None:
        context()
    from glassfem.studies.schedule.columns.meanings import Choices
    from glassfem.studies.schedule.journal import journal_at
    from glassfem.studies.schedule.rows import Schedule
    from glassfem.studies.schedule.run import run_schedule
    from glassfem.studies.schedule.sheets.lengths import UNITS
    from glassfem.studies.schedule.workers import workers

    choices = Choices(
        _pairs("--column", columns, '"Rough Width=width"'),
        ignored or (),
        _pairs("--code", codes, '"GL-1=6 grey / 16 / 4"'),
        size_unit and options.choice("--size-unit", size_unit, ("mm", "cm", "m", "in", "ft"), UNITS),
    )
    shown = options.units_from(units)
    schedule = Schedule(table, options.case_from(base, changes), sheet, choices)
    folder, wanted = options.folder_from(out, table), set(report or ())
    if unknown := wanted - {row.id for row in schedule.rows}:
        raise InputError(
            f"--report {min(unknown)}: {table} has no row with this id. Write it as the table does."
        )
    from glassfem.output.files.folder import scratch_folder
    from glassfem.output.files.ranking import Ranking
    from glassfem.output.files.schedule_files import NAMES, write_json, write_schedule

    if any((folder / name).exists() and (folder / name).samefile(table) for name in NAMES):
        raise InputError(f"the results would replace {table} itself. Choose another folder with --out.")
    _print_columns(schedule)
    warn(schedule.warnings)
    with journal_at(folder / _JOURNAL) as journal:
        with workers(count, scheduler) as pool, progress_bar() as progress:
            solved = run_schedule(schedule, journal, pool, progress)
        ranking = Ranking(schedule, journal, shown)
        _print_glasses(ranking)
        # The reports enter the folder together with the tables, so that it never holds parts of two runs.
        with scratch_folder() if wanted else nullcontext() as reports:
            reported = _reports(ranking, wanted, reports, no_plots) if reports else True
            write_schedule(folder, ranking, reports)
        for link in ranking.reports.values():
            print(f"Report: {folder / link}", file=sys.stderr)
        if as_json:
            write_json(ranking, sys.stdout)
        else:
            print(
                f"{ranking.summary()}\n\nTable: {folder / 'schedule.html'}, also as .csv, .xlsx and .json",
                flush=True,
            )
        print(f"Solved {solved:,} cases for {len(schedule.rows):,} rows.", file=sys.stderr)
        _remarks(ranking)
    counts = ranking.rows_by
    return 2 if counts["input"] else 3 if counts["other"] or not reported else int(counts["fail"] > 0)


def _pairs(option: str, given: list[str] | None, example: str) -> dict[str, str]:
    """The two sides of each NAME=TEXT of an option."""
    pairs = {}
    for each in given or ():
        name, _, text = (part.strip() for part in each.rpartition("="))
        if not (name and text):
            raise InputError(f"{option} {each}: give both sides of an equals sign, as in {option} {example}.")
        pairs[name] = text
    return pairs


def _print_columns(schedule: "Schedule") -> None:
    """How each column was understood. A warning names those that are carried along unasked."""
    from glassfem.output.phrases import printable, table

    rows = [
        [printable(column.heading), reading]
        for column, reading in schedule.readings
        if column.chosen or not column.is_carried
    ]
    print("The columns are read as:", *(f"  {line}" for line in table(rows)), sep="\n", file=sys.stderr)


def _print_glasses(ranking: "Ranking") -> None:
    """How the glass of the rows was understood, once for each kind."""
    from glassfem.output.phrases import printable

    for reading, count in ranking.glasses.most_common(_MOST_GLASSES):
        print(printable(f"Glass of {count:,} row{'s' * (count > 1)}: {reading}"), file=sys.stderr)
    if (more := len(ranking.glasses) - _MOST_GLASSES) > 0:
        print(f"Glass of {more:,} more kinds: see read_as in the table.", file=sys.stderr)


def _reports(ranking: "Ranking", wanted: set[str], folder: Path, no_plots: bool) -> bool:
    """Write the reports of the rows that have a result; False if one could not be written."""
    from glassfem.cli.running import run_case
    from glassfem.output.files.ranking import report_folder
    from glassfem.output.plots.painter import Painter

    schedule, whole = ranking.schedule, True
    places = [
        place for place, record in ranking.journal.records() if record["id"] in wanted and record["panes"]
    ]
    with nullcontext() if no_plots else Painter() as painter:
        for row in (schedule.rows[place] for place in places):
            case = schedule.read(row)[0]
            try:
                titled = case.changed({"title": f"{row.id}: {case.title}".strip(": ")})
                run_case(titled, folder / report_folder(row), ranking.units, painter)
                ranking.reports[row.line] = f"{report_folder(row)}/report.html"
            except GlassfemError as error:
                print(f"Error: no report for line {row.line}: {error}", file=sys.stderr)
                whole = False
    return whole


def _remarks(ranking: "Ranking") -> None:
    """Each bad row by its line, and how many rows have warnings."""
    from glassfem.output.phrases import printable

    errors = warned = 0
    for _, record in ranking.journal.records():
        warned += bool(record["warnings"])
        errors += "error" in record
        if "error" in record and errors <= _MOST_ERRORS:
            where = f"{ranking.schedule.path}, line {record['line']} ({record['id']})"
            print(printable(f"Error: {where}: {record['error']}"), file=sys.stderr)
    if errors > _MOST_ERRORS:
        print(f"Error: {errors - _MOST_ERRORS:,} more bad rows are listed in the table.", file=sys.stderr)
    if warned:
        warn([f"{warned:,} of the rows have warnings: read the table's notes."])
