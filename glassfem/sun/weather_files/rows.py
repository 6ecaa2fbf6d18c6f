"""A weather file's text as rows of fields, tidied as spreadsheets make necessary."""

import csv
import re
import unicodedata
from collections import Counter

from glassfem.errors import InputError

# A line's number and fields. Unlike lists, tuples of text cost the garbage collector nothing.
Row = tuple[int, tuple[str, ...]]
NUMBER = re.compile(r"\s*[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d{1,2})?\s*", re.ASCII)


def split_rows(text: str) -> list[Row]:
    """The lines that hold something, between commas, semicolons or tabs, and with decimal points."""
    text = unicodedata.normalize("NFKC", text).replace("\N{MINUS SIGN}", "-")
    tail = text[-5000:]
    delimiter = max(";\t", key=tail.count)
    if tail.count(delimiter) > tail.count(",") / 2:
        text = _with_decimal_points(text, delimiter)
    else:
        delimiter = ","
    rows = []
    for number, line in enumerate(text.split("\n"), 1):
        try:
            # Line by line, so that a stray quote in a comment cannot swallow the data.
            quoted = '"' in line
            fields = next(csv.reader([line], delimiter=delimiter)) if quoted else line.split(delimiter)
        except csv.Error:
            raise InputError(f"line {number} is not a row of values. Get the file again.") from None
        if line.strip(delimiter + ' \t"\x1a') and not line.startswith("#"):
            rows.append((number, tuple(fields)))
    return rows


def _with_decimal_points(text: str, delimiter: str) -> str:
    """Text between semicolons or tabs. In its data rows, the rarer of the two marks parts thousands."""
    mark = min(r"\.", ",", key=lambda each: len(re.findall(rf"\d{each}\d", text[-5000:])))
    thousands = re.compile(rf"(?<=[{delimiter}\" ])([1-9]){mark}(\d{{3}})(?!\d)")
    dated = re.compile(rf'[ "]*\d+[ "]*[-/:{delimiter}][ "]*\d')
    lines = (thousands.sub(r"\1\2", line) if dated.match(line) else line for line in text.split("\n"))
    return "\n".join(lines).replace(",", ".")


def whole_rows(rows: list[Row], needed: int) -> list[Row]:
    """The rows of the usual length. In any other, values may be cut short or in the wrong column."""
    usual = Counter(len(fields) for _, fields in rows).most_common(1)
    if not usual or usual[0][0] < needed:
        raise InputError(f"there are no data rows of at least {needed} fields. Get the whole file again.")
    return [row for row in rows if len(row[1]) == usual[0][0]]


def number_in(field: str) -> str:
    """The number in a field, without a thousands separator; "nan" if it holds none."""
    # A thousands separator would otherwise cost exactly the brightest hours.
    text = re.sub(r"^ *([1-9])[, ](\d{3})\b", r"\1\2", field) if "," in field or " " in field else field
    return text.strip() if NUMBER.fullmatch(text) else "nan"
