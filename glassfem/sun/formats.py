"""EPW and TMY3 text as columns in SI. Rows are tidied as spreadsheets make necessary; pvlib reads them."""

import csv
import datetime
import io
import math
import re
import unicodedata
from collections import Counter
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import pvlib

from glassfem.arrays import Floats, Ints
from glassfem.constants import ZERO_CELSIUS
from glassfem.errors import InputError
from glassfem.sun.weather import HOUR, Location

EPW_FIELDS = 35
EPW_FIELDS_NEEDED = 16  # up to the diffuse irradiance
TMY3_COLUMNS = ("GHI (W/m^2)", "DNI (W/m^2)", "DHI (W/m^2)", "Dry-bulb (C)", "Wspd (m/s)")
TMY3_STAMPS = ("Date (MM/DD/YYYY)", "Time (HH:MM)")

Row = tuple[int, list[str]]  # line number and fields
Stamp = tuple[int, int, int, int]  # year, month, day, hour from 1 to 24


@dataclass(frozen=True, eq=False)
class Records:
    """The rows of a file, not yet checked. `columns` holds NaN for whatever is absent or not a number."""

    location: Location
    stamps: Ints  # (rows, 4): year, month, day, and the hour (1 to 24) at which the row ends
    columns: dict[str, Floats]  # ghi, dni, dhi, ghi_infrared, temp_air, wind_speed, snow_depth


def parse(text: str) -> Records:
    """The records of an EPW or TMY3 file, told apart by content."""
    rows = _split(unicodedata.normalize("NFKC", text).replace("\N{MINUS SIGN}", "-"))
    for index, (_, fields) in enumerate(rows[:20]):
        first = fields[0].strip().lower()
        if first == "location":
            return _epw(fields, rows[index + 1 :])
        if first == TMY3_STAMPS[0].lower() and index > 0:
            return _tmy3(rows[index - 1][1], fields, rows[index + 1 :])
    raise InputError(
        "this is not an EPW file (which starts with LOCATION) or a TMY3 file (whose second line starts "
        f"with {TMY3_STAMPS[0]}). Use a weather file of one of these kinds, as it was published."
    )


def _split(text: str) -> list[Row]:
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
        except csv.Error as error:
            raise InputError(f"line {number} cannot be read ({error}). Get the file again.") from None
        if line.strip(delimiter + ' \t"\x1a') and not line.startswith("#"):
            rows.append((number, fields))
    return rows


def _with_decimal_points(text: str, delimiter: str) -> str:
    """Text between semicolons or tabs. In its data rows, the rarer of the two marks parts thousands."""
    mark = min(r"\.", ",", key=lambda each: len(re.findall(rf"\d{each}\d", text[-5000:])))
    thousands = re.compile(rf"(?<=[{delimiter}\" ])([1-9]){mark}(\d{{3}})(?!\d)")
    dated = re.compile(rf'[ "]*\d+[ "]*[-/{delimiter}][ "]*\d')
    lines = (thousands.sub(r"\1\2", line) if dated.match(line) else line for line in text.split("\n"))
    return "\n".join(lines).replace(",", ".")


def _whole(rows: list[Row], needed: int) -> list[Row]:
    """The rows of the usual length. In any other, values may be cut short or in the wrong column."""
    usual = Counter(len(fields) for _, fields in rows).most_common(1)
    if not usual or usual[0][0] < needed:
        raise InputError(f"there are no data rows of at least {needed} fields. Get the whole file again.")
    return [row for row in rows if len(row[1]) == usual[0][0]]


def _site(fields: list[str], count: int) -> list[str]:
    """The four numbers that end a header line of at least `count` fields."""
    filled = [field.strip() for field in fields]
    while filled and not filled[-1]:
        filled.pop()
    if len(filled) >= count and all(re.fullmatch(r"[-+]?(\d+\.?\d*|\.\d+)", text) for text in filled[-4:]):
        return filled[-4:]
    raise InputError(
        "the header does not end in four numbers for latitude, longitude, time zone and altitude: "
        f"{','.join(filled)[:120]!r}. Restore that line."
    )


def _epw(header: list[str], rows: list[Row]) -> Records:
    site = _site(header, 10)
    start = next((i for i, (_, fields) in enumerate(rows) if fields[0].strip().isdigit()), len(rows))
    rows = _whole(rows[start:], EPW_FIELDS_NEEDED)
    stamps = _stamps(rows, tmy3=False)
    # pvlib's own index is not used, since it cannot hold every year that files name.
    lines = ["LOCATION,,,,,," + ",".join(site), *["-"] * 6, "," * (EPW_FIELDS - 1)]
    lines += ["2000,1,1,1,0,," + _join(fields[6:EPW_FIELDS]) for _, fields in rows]
    return _records(pvlib.iotools.read_epw, lines, header[1], stamps)


def _tmy3(header: list[str], names: list[str], rows: list[Row]) -> Records:
    site = _site(header, 7)
    names = [name.strip().lower() for name in names]
    for name in TMY3_COLUMNS:
        if names.count(name.lower()) != 1:
            raise InputError(f"there must be one column named {name!r}. Restore the file's second line.")
    wanted = [names.index(name.lower()) for name in TMY3_COLUMNS]
    rows = _whole(rows, max(wanted) + 1)
    stamps = _stamps(rows, tmy3=True)
    lines = ["0,,," + ",".join(site), ",".join(TMY3_STAMPS + TMY3_COLUMNS)]
    lines += ["01/01/2000,01:00," + _join([fields[i] for i in wanted]) for _, fields in rows]
    return _records(pvlib.iotools.read_tmy3, lines, header[1], stamps)


def _join(fields: list[str]) -> str:
    line = ",".join(fields)
    if line.count(",") >= len(fields) or '"' in line or " " in line:
        # A thousands separator would otherwise cost exactly the brightest hours.
        fields = [re.sub(r"^ *([1-9])[, ](\d{3})\b", r"\1\2", field) for field in fields]
        return ",".join("" if "," in field or '"' in field else field for field in fields)
    return line


def _stamps(rows: list[Row], tmy3: bool) -> Ints:
    seen: dict[tuple[int, int, int], int] = {}
    stamps = []
    for number, fields in rows:
        try:
            year, month, day, hour = _tmy3_stamp(fields) if tmy3 else map(int, fields[:4])
            datetime.date(2000, month, day)
            if not (1 <= hour <= 24 and 0 <= year <= 9999):
                raise ValueError
        except (ValueError, OverflowError):
            form = "MM/DD/YYYY and a whole hour" if tmy3 else "year, month, day and an hour from 1 to 24"
            raise InputError(
                f"line {number} starts with {','.join(fields[: 2 if tmy3 else 4])[:60]!r}, which is not "
                f"{form}. Correct or delete that line."
            ) from None
        earlier = seen.setdefault((month, day, hour), number)
        if earlier != number:
            raise InputError(
                f"line {number} is for the same hour of the year as line {earlier}. Give one year, with "
                "one row for each hour."
            )
        stamps.append((year, month, day, hour))
    return np.array(stamps, dtype=np.intp)


def _tmy3_stamp(fields: list[str]) -> Stamp:
    if "-" in fields[0]:
        year, month, day = map(int, fields[0].split("-"))
    else:
        month, day, year = map(int, fields[0].split("/"))
    hour, minute, *_ = map(int, fields[1].split(":"))
    if minute:
        raise ValueError
    if hour == 0:  # midnight, stamped on the next day
        before = datetime.date(year, month, day) - datetime.timedelta(days=1)
        return before.year, before.month, before.day, 24
    return year, month, day, hour


def _records(read: Any, lines: list[str], name: str, stamps: Ints) -> Records:
    try:
        data, meta = read(io.StringIO("\n".join(lines)))
    except (ValueError, OverflowError) as error:
        raise InputError(f"the file cannot be read ({error}). Check its header, or get it again.") from None
    latitude, longitude = math.radians(meta["latitude"]), math.radians(meta["longitude"])
    location = Location(latitude, longitude, meta["TZ"] * HOUR, meta["altitude"], name.strip())
    data = data.reindex(columns=["ghi", "dni", "dhi", "ghi_infrared", "temp_air", "wind_speed", "snow_depth"])
    columns = {key: pd.to_numeric(data[key], errors="coerce").to_numpy(dtype=float) for key in data}
    columns["temp_air"] = columns["temp_air"] + ZERO_CELSIUS
    columns["snow_depth"] = columns["snow_depth"] / 100
    return Records(location, stamps, {key: np.where(np.isfinite(v), v, np.nan) for key, v in columns.items()})
