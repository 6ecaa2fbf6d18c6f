"""The sheet of an XLSX workbook that holds the schedule."""

import io
import warnings
import zipfile
from dataclasses import replace
from itertools import islice

from openpyxl.reader.excel import ExcelReader
from openpyxl.styles.numbers import builtin_format_code
from openpyxl.styles.stylesheet import Stylesheet
from openpyxl.xml.constants import ARC_STYLE
from openpyxl.xml.functions import fromstring

from glassfem.errors import InputError
from glassfem.files import MAX_FILE_BYTES, MEGABYTE
from glassfem.studies.schedule.sheets.lines import HEAD, Score, TableSheet
from glassfem.studies.schedule.sheets.worksheet import Worksheet

_MOST_UNPACKED = 2 * MAX_FILE_BYTES


def read_workbook(data: bytes, score: Score, name: str | None) -> TableSheet:
    """The sheet of this name, or else the first of the visible sheets whose header scores best."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive, warnings.catch_warnings():
            warnings.simplefilter("ignore")
            _check_archive(archive)
            return _chosen_sheet(ExcelReader(io.BytesIO(data), read_only=True, keep_links=False), score, name)
    except (InputError, MemoryError):
        raise
    except Exception:  # openpyxl raises whatever its parsers do
        raise InputError(
            "this is not a readable XLSX workbook, or it is damaged. Open it in a spreadsheet program, and "
            "save it as an Excel workbook (.xlsx) or as CSV."
        ) from None


def _check_archive(archive: zipfile.ZipFile) -> None:
    if sum(member.file_size for member in archive.infolist()) > _MOST_UNPACKED:
        raise InputError(f"unpacked, it is over the limit of {_MOST_UNPACKED // MEGABYTE} MB. Split it.")
    for part, kind in (("content.xml", "an OpenDocument file"), ("xl/workbook.bin", "a binary workbook")):
        if part in archive.namelist():
            raise InputError(f"this is {kind}. Save it as XLSX or CSV.")


def _number_formats(package: ExcelReader) -> list[str]:
    """The number format of each cell style."""
    if ARC_STYLE not in package.valid_files:
        return []
    styles = Stylesheet.from_tree(fromstring(package.archive.read(ARC_STYLE)))
    own = {each.numFmtId: each.formatCode for each in styles.numFmts.numFmt}
    return [
        own.get(style.numFmtId) or builtin_format_code(style.numFmtId) or "" for style in styles.cellXfs.xf
    ]


def _chosen_sheet(package: ExcelReader, score: Score, name: str | None) -> TableSheet:
    package.read_manifest()
    package.read_workbook()
    package.read_strings()
    formats = _number_formats(package)
    sheets = {
        sheet.name: Worksheet(package.archive, link.target, package.shared_strings, formats)
        for sheet, link in package.parser.find_sheets()
        if link.Type.endswith("worksheet") and (name is not None or sheet.state == "visible")
    }
    if not sheets:
        raise InputError(
            "no sheet of cells can be read in it. Save it as an Excel workbook (.xlsx) or as CSV."
        )
    named = [title for title in sheets if name is None or title.casefold() == name.casefold()]
    if not named:
        raise InputError(f"there is no sheet {name}. Choose from {', '.join(sheets)}.")
    scores = {title: score(list(islice(sheets[title].written_lines(), HEAD))) for title in named}
    chosen = max(scores, key=scores.__getitem__)
    others = [title for title in scores if scores[title] > 1 and title != chosen]
    note = f"Only the sheet {chosen} is checked, not {', '.join(others)}. Choose another with --sheet."
    return replace(sheets[chosen].as_shown(), notes=(note,) * bool(others))
