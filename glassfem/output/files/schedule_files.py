"""The files of a schedule: CSV, XLSX, HTML and JSON. Each is written row by row."""

import json
import re
import shutil
from functools import partial
from itertools import chain
from pathlib import Path
from typing import Any, TextIO

from glassfem.output.files.folder import Content, write_files
from glassfem.output.files.ranking import Ranking
from glassfem.output.files.safe_csv import write_csv
from glassfem.output.report.html_templates import template

NAMES = ("schedule.csv", "schedule.xlsx", "schedule.html", "schedule.json")
_LONGEST_CELL = 32_000
# What a row's report consists of. Anything else that the user keeps in its folder is left there.
_REPORT_FILES = (
    r"reports/line-\d+[-A-Za-z0-9]*/report\.html|(result|remedies|risks)\.json|year\.csv|edge-stress\.png"
    r"|pane\d+[-a-z0-9]*\.(png|gif|vtu)"
)


def _csv(ranking: Ranking, path: Path) -> None:
    # Excel needs the mark to know that the file is UTF-8.
    with path.open("w", encoding="utf-8-sig", newline="") as stream:
        write_csv(stream, chain([ranking.header], ranking.rows()))


def _xlsx(ranking: Ranking, path: Path) -> None:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    book = Workbook(write_only=True)
    sheet = book.create_sheet("Ranked panes")
    sheet.freeze_panes = "C2"
    sheet.auto_filter.ref = f"A1:{get_column_letter(len(ranking.header))}{len(ranking.schedule.rows) + 1}"
    for number, name in enumerate(ranking.header, 1):
        sheet.column_dimensions[get_column_letter(number)].width = max(len(name) + 4, 12)

    def cell(value: Any, font: Any = None) -> Any:
        if not isinstance(value, str) or not value:
            return None if value == "" else value
        if font is None and re.fullmatch(r"-?(0|[1-9]\d{0,11})", value):
            return int(value)
        made = WriteOnlyCell(sheet, re.sub(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]", " ", value[:_LONGEST_CELL]))
        made.data_type = "s"
        if value[0] in "=+-@":
            made.quotePrefix = True
        if font is not None:
            made.font = font
        return made

    bold, red = Font(bold=True), Font(bold=True, color="B3261E")
    sheet.append([cell(name, bold) for name in ranking.header])
    for row in ranking.rows():
        marked = bold if row[4] == "pass" else red
        sheet.append([cell(value, marked if k in (1, 4) else None) for k, value in enumerate(row)])
    book.save(path)


def _html(ranking: Ranking, path: Path) -> None:
    with path.open("w", encoding="utf-8") as stream:
        stream.writelines(template("schedule.html").generate(ranking=ranking, schedule=ranking.schedule))


def write_json(ranking: Ranking, stream: TextIO) -> None:
    """The list of results, in the table's own order, one to a line.

    `columns` are those only carried along.
    """
    carried = ranking.schedule.carried
    for place, record in ranking.journal.records():
        cells = ranking.schedule.rows[place].cells
        record["columns"] = {heading: cells[k] for heading, k in carried.items()}
        stream.write(("[" if place == 0 else ",") + "\n" + json.dumps(record, allow_nan=False))
    stream.write("\n]\n")


def _json(ranking: Ranking, path: Path) -> None:
    with path.open("w", encoding="utf-8") as stream:
        write_json(ranking, stream)


def write_schedule(folder: Path, ranking: Ranking, reports: Path | None = None) -> None:
    """Write all four files and the rows' reports, or nothing. An earlier run's reports are removed.

    `reports` is a folder that holds the new reports as the output folder is to hold them.
    """
    files: dict[str, Content] = {
        path.relative_to(reports).as_posix(): partial(shutil.copyfile, path)
        for path in (reports.rglob("*") if reports else ())
        if reports and path.is_file()
    }
    writers = (_csv, _xlsx, _html, _json)
    files |= {name: partial(write, ranking) for name, write in zip(NAMES, writers, strict=True)}
    write_files(folder, files, _REPORT_FILES)
