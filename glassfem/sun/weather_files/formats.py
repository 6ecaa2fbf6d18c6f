"""The kinds of weather file, told apart by content, and the EPW and TMY3 formats.

The rows are tidied here. Then pvlib reads those of an EPW file, and pandas the five columns of a TMY3 file.
"""

import datetime
import io
import math
import warnings
from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
import pandas as pd
import pvlib

from glassfem.arrays import Ints
from glassfem.errors import InputError
from glassfem.sun.weather import HOUR, Location
from glassfem.sun.weather_files import downloads
from glassfem.sun.weather_files.records import Records, hourly_records
from glassfem.sun.weather_files.rows import NUMBER, Row, number_in, split_rows, whole_rows

EPW_FIELDS = 35
EPW_FIELDS_NEEDED = 16  # up to the diffuse irradiance
# Each column that is read, with pvlib's name for it.
TMY3_COLUMNS = {
    "GHI (W/m^2)": "ghi",
    "DNI (W/m^2)": "dni",
    "DHI (W/m^2)": "dhi",
    "Dry-bulb (C)": "temp_air",
    "Wspd (m/s)": "wind_speed",
}
TMY3_DATE = "Date (MM/DD/YYYY)"

Stamp = tuple[int, int, int, int, int]  # year, month, day, hour from 1 to 24, minute


def parse(text: str) -> Records:
    """The records of an EPW, TMY3, PVGIS or NSRDB file."""
    rows = split_rows(text)
    for index, (_, fields) in enumerate(rows[:20]):
        first = fields[0].strip().lower()
        if downloads.is_nsrdb(fields):
            return downloads.parse_nsrdb(rows[index:])
        if downloads.is_pvgis(fields):
            return downloads.parse_pvgis(rows[index:])
        if first == "location":
            return _epw(fields, rows[index + 1 :])
        if first == TMY3_DATE.lower() and index > 0:
            return _tmy3(rows[index - 1][1], fields, rows[index + 1 :])
    raise InputError(
        "this is not an EPW file (which starts with LOCATION), a TMY3 file, or a CSV file from PVGIS or the "
        "NSRDB. Use a weather file of one of these kinds, as it was published."
    )


def _site(fields: Sequence[str], start: int, zone_first: bool = False) -> list[float]:
    """The latitude, longitude, time zone and altitude, which a header gives from the index `start` on.

    A comma in the place's name moves them on, and vendors add fields after them. So of all the runs of four
    numbers, that is taken whose time zone fits its longitude best.
    """
    runs = [fields[index : index + 4] for index in range(start, len(fields) - 3)]
    sites = [list(map(float, run)) for run in runs if all(map(NUMBER.fullmatch, run))]
    if not sites:
        raise InputError(
            "the header does not give four numbers for latitude, longitude, time zone and altitude: "
            f"{','.join(fields).rstrip(',')[:120]!r}. Restore that line."
        )
    if zone_first:
        sites = [[latitude, longitude, zone, altitude] for zone, latitude, longitude, altitude in sites]
    return min(sites, key=_zone_misfit)


def _zone_misfit(site: list[float]) -> float:
    """The hours between a site's time zone and its longitude, less the three by which real ones differ."""
    latitude, longitude, zone, _ = site
    if abs(latitude) > 90 or abs(longitude) > 180 or not -12 <= zone <= 14 or zone % 0.25:
        return math.inf
    return max(abs((zone - longitude / 15 + 12) % 24 - 12) - 3, 0)


def _epw(header: Sequence[str], rows: list[Row]) -> Records:
    site = _site(header, 6)
    start = next((i for i, (_, fields) in enumerate(rows) if fields[0].strip().isdigit()), len(rows))
    periods = [fields for _, fields in rows[:start] if fields[0].strip().lower() == "data periods"]
    steps = int(periods[0][2]) if periods and "".join(periods[0][2:3]).strip().isdecimal() else 1
    rows = whole_rows(rows[start:], EPW_FIELDS_NEEDED)
    stamps = _stamps(rows, tmy3=False, steps=steps)
    # pvlib's own index is not used, since it cannot hold every year that files name.
    lines = ["LOCATION,,,,,," + ",".join(map(str, site)), *["-"] * 6, "," * (EPW_FIELDS - 1)]
    lines += ["2000,1,1,1,0,," + _join(fields[6:EPW_FIELDS]) for _, fields in rows]
    return _records(lambda text: pvlib.iotools.read_epw(text)[0], lines, site, header[1], stamps)


def _tmy3(header: Sequence[str], names: Sequence[str], rows: list[Row]) -> Records:
    site = _site(header, 3, zone_first=True)
    names = [name.strip().lower() for name in names]
    for name in TMY3_COLUMNS:
        if names.count(name.lower()) != 1:
            raise InputError(f"there must be one column named {name!r}. Restore the file's second line.")
    wanted = [names.index(name.lower()) for name in TMY3_COLUMNS]
    rows = whole_rows(rows, max(wanted) + 1)
    stamps = _stamps(rows, tmy3=True, steps=1)
    lines = [_join([fields[i] for i in wanted]) for _, fields in rows]
    return _records(partial(pd.read_csv, names=list(TMY3_COLUMNS.values())), lines, site, header[1], stamps)


def _join(fields: Sequence[str]) -> str:
    line = ",".join(fields)
    is_plain = line.count(",") < len(fields) and '"' not in line and " " not in line
    return line if is_plain else ",".join(map(number_in, fields))


def _stamps(rows: list[Row], tmy3: bool, steps: int) -> Ints:
    """The year, month, day and hour of each row.

    Rows of one hour must differ in their minute, unless the header declares that many `steps` an hour.
    """
    seen: dict[tuple[int, int, int], tuple[tuple[int, int, int], ...]] = {}
    stamps = []
    for number, fields in rows:
        try:
            year, month, day, hour, minute = _tmy3_stamp(fields) if tmy3 else _epw_stamp(fields)
            datetime.date(2000, month, day)
            if not (1 <= hour <= 24 and 0 <= year <= 9999):
                raise ValueError
        except (ValueError, OverflowError):
            form = "MM/DD/YYYY and a time of day" if tmy3 else "year, month, day and an hour from 1 to 24"
            raise InputError(
                f"line {number} starts with {','.join(fields[: 2 if tmy3 else 4])[:60]!r}, which is not "
                f"{form}. Correct or delete that line."
            ) from None
        others = seen.get((month, day, hour), ())
        for line, other_year, other_minute in others:
            if other_year != year or (other_minute == minute and len(others) >= steps):
                raise InputError(
                    f"line {number} is for the same hour of the year as line {line}. Give one year, with "
                    "each time once."
                )
        seen[month, day, hour] = (*others, (number, year, minute))
        stamps.append((year, month, day, hour))
    return np.array(stamps, dtype=np.intp)


def _epw_stamp(fields: Sequence[str]) -> Stamp:
    year, month, day, hour = map(int, fields[:4])
    # Hourly files write 0 or 60 for the minute, or nothing.
    return year, month, day, hour, int(fields[4]) % 60 if fields[4].strip().isdecimal() else 0


def _tmy3_stamp(fields: Sequence[str]) -> Stamp:
    if "-" in fields[0]:
        year, month, day = map(int, fields[0].split("-"))
    else:
        month, day, year = map(int, fields[0].split("/"))
    hour, minute, *_ = map(int, fields[1].split(":"))
    if not 0 <= minute < 60:
        raise ValueError
    if hour == minute == 0:  # midnight, stamped on the next day
        before = datetime.date(year, month, day) - datetime.timedelta(days=1)
        return before.year, before.month, before.day, 24, 0
    # A row is stamped at its end, so that of 10:15 is in the hour that ends at 11:00.
    return year, month, day, hour + (minute > 0), minute


def _records(
    read: Callable[[io.StringIO], pd.DataFrame], lines: list[str], site: list[float], name: str, stamps: Ints
) -> Records:
    latitude, longitude, zone, altitude = site
    location = Location(math.radians(latitude), math.radians(longitude), zone * HOUR, altitude, name.strip())
    try:
        with warnings.catch_warnings():
            # pandas remarks on a column that holds both numbers and text.
            warnings.simplefilter("ignore")
            data = read(io.StringIO("\n".join(lines)))
    except (ValueError, OverflowError):
        raise InputError("its rows are not a table of numbers. Get the file again.") from None
    return hourly_records(location, stamps, data)
