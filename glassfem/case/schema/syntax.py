"""TOML text to a mapping, with the cause of each syntax error in a user's words."""

import os
import re
import tomllib
from pathlib import Path
from typing import Any

from glassfem.case.schema.reading import Reading
from glassfem.errors import InputError
from glassfem.files import MEGABYTE, read_text

BROKEN = "\0broken"
"""Stands in for a value with a syntax error, so that the rest of the file can still be checked."""
DECIMAL_COMMA = "For a decimal comma write a point (6.5), and write thousands without a separator."
FORWARD_SLASHES = "Write a Windows path with forward slashes, or between single quotes."

_OTHER_FILES = {
    ".csv .tsv .xlsx .xlsm .xls .ods": "Check a table of panes with `glassfem schedule TABLE --case CASE`.",
    ".dxf .dwg .msh .vtk .vtu .inp": "A case names a DXF drawing or a mesh as file, under [pane].",
    ".epw .zip": "A case names its weather as weather_file, under [site].",
    ".thmx .thmz .thm": "A case names a frame's cross-section as section, under [frame].",
    ".dat .json": "A case is TOML, and names measured glass data as optics_file, under [[glass]].",
    ".pdf .docx .doc .rtf .html .yaml .yml": "A case is plain text in TOML.",
}
_REREAD = 500_000  # characters that may be parsed again in the search for more errors
_ASSIGNMENT = re.compile(r"\s*([\w.-]+)\s*=(.*)")
_CAUSES = (
    (r"^\s*[\w.-]+\s*=\s*[\"']?[^#]*\\", f"a backslash starts an escape. {FORWARD_SLASHES}"),
    (
        r'^\s*make_up\s*=\s*"[^"]*\d"\s*[^\s#]',
        "an inch mark ends the text. Put it all between single quotes.",
    ),
    (r"^\s*make_up\s*=\s*\w", 'a make-up needs quotes round it, as in "6/16/4".'),
    (r"^[^#]*[“”„‘’]", 'these are typographic quotes. Write straight ones (").'),
    (r"^[^#]*[−–—]\s*\d", "this dash is not a minus sign. Write a hyphen (-)."),
    (r"^[^#\"]*[\u00a0\u202f\u200b]", "there is a non-breaking or hidden space. Type the line again."),
    (r"^[^#\"]*=\s*[-+]?\d[\d.]*[, ']\d", f"a number has a comma or a gap in it. {DECIMAL_COMMA}"),
    (r"^[^#\"]*=\s*[\d.]+\s*%", "this is a percentage. Write a fraction, such as 0.8 for 80%."),
    (r"^[^#\"]*[=\[,]\s*[-+]?(\.\d|\d+\.(?!\d))", "a decimal point needs a digit on each side, as in 0.5."),
    (
        r"^[^#\"]*=\s*[-+]?[\d.]+\s*(?![eE][-+\d])[a-zA-Z°\"']",
        "write the number alone: the key carries the unit.",
    ),
    (r"=\s*(True|False|TRUE|FALSE|[Yy]es|[Nn]o)\s*(#|$)", "write true or false, in small letters."),
    (r"^[^#\"]*=\s*\[?\s*[A-Za-z]", "text needs quotes round it."),
    (r"^[^#\"]*=\s*(#|$)", "the value is missing. Give one, or remove the line."),
    (r'^[^#"]*("[^"]*"[^#"]*)*"[^"]*$', "a quote is not closed. Add it at the end of the text."),
    (r"^\s*[A-Za-z][\w-]*( +[\w-]+)+\s*=", "a key has no spaces. Join its words with _, as in width_mm."),
    (r"^\s*[\w.-]+\s*:", "write = between a key and its value."),
)


def case_text(path: Path) -> str:
    """The text of a case file. A file of another kind is told where it belongs."""
    suffix = path.suffix.lower()
    place = next((place for suffixes, place in _OTHER_FILES.items() if suffix in suffixes.split()), None)
    try:
        text = read_text(path, MEGABYTE)
    except InputError:
        if place is None or not os.path.isfile(path):  # noqa: PTH113
            raise
        text = ""
    if place and not re.search(r"^\s*(\[\[\s*glass\s*\]\]|(glass|make_up)\s*=)", text, re.MULTILINE):
        raise InputError(
            f"{path}: this is not a case file. {place} `glassfem init` writes a case to start from."
        )
    return text


def parse(text: str, reading: Reading) -> dict[str, Any]:
    """The content of a case file. Syntax errors go on record; one that hides the rest raises InputError."""
    lines = text.split("\n")
    for _ in range(min(50, 1 + _REREAD // max(len(text), 1))):
        try:
            return tomllib.loads("\n".join(lines))
        except tomllib.TOMLDecodeError as error:
            if not _set_aside(str(error), lines, reading):
                break
        except (RecursionError, ValueError):
            reading.refuse(
                "", None, "a value is too long or too deeply nested. Check that this is a case file."
            )
            break
    reading.finish()
    raise AssertionError("a syntax error went unrecorded")


def _set_aside(error: str, lines: list[str], reading: Reading) -> bool:
    """Record an error, and mend its line if that leaves the rest of the file as it was meant."""
    problem, _, where = error.rpartition(" (at ")
    found = re.match(r"line (\d+)", where)
    if not found and problem.startswith(("Unclosed", "Unterminated")):
        reading.refuse("", None, "a bracket or a quote is still open at the end of the file. Close it.")
        return False
    index = int(found[1]) - 1 if found else len(lines) - 1
    line = lines[index]
    reading.refuse("", None, f"line {index + 1}, `{line.strip()[:120]}`: {_cause(problem, line[:1000])}")
    assignment = _ASSIGNMENT.fullmatch(line)
    if not assignment or problem.startswith("Unclosed array") or line.count("[") != line.count("]"):
        return False
    mended = f'{assignment[1]} = "\\u0000broken"'
    lines[index] = "" if problem.startswith("Cannot overwrite") else mended
    return line != mended


def _cause(problem: str, line: str) -> str:
    if header := re.match(r"\s*\[+\s*([\w.]+)\s*\]", line if problem.startswith("Cannot") else ""):
        return (
            f"this table is given twice. If a case has several, as with glass, cavity and shadow, head "
            f"each with [[{header[1]}]]; otherwise put all its keys under one heading."
        )
    if problem.startswith(("Cannot overwrite", "Duplicate")):
        return "this key is given twice in its table. Remove one, or add the heading that is missing."
    if problem.startswith("Unclosed array") and not re.search(r"[\d\]]\s*;", line):
        return "a list lacks a comma or its closing bracket, here or on the line before. Add it."
    for pattern, cause in _CAUSES:
        if re.search(pattern, line):
            return cause
    if line.lstrip().startswith("[") and re.search("[A-Za-z]", line):
        return "a heading is one word in brackets on a line of its own, as in [pane] or [[glass]]."
    return "this is not valid TOML. Write one key = value on a line, with commas between a list's items."
