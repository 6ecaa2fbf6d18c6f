"""The CSV files that PVGIS and the NSRDB offer. Their rows are tidied, and pvlib reads them."""

import datetime
import io
import math
import re
from collections.abc import Iterable, Sequence

import numpy as np
import pvlib

from glassfem.errors import InputError
from glassfem.sun.weather import HOUR, Location
from glassfem.sun.weather_files.records import Records, sampled_records
from glassfem.sun.weather_files.rows import NUMBER, Row, number_in, whole_rows

_TYPICAL_YEAR_ROWS = 8760
_PVGIS_TIME = {"time", "time(utc)"}
# Below this elevation (degrees), direct light on level ground says too little about the beam.
_LOWEST_SUN = 1.0
_NSRDB_STAMP = ("Year", "Month", "Day", "Hour", "Minute")
# The NSRDB's own name for each column, then those under which SAM saves it.
_NSRDB_COLUMNS = {
    "GHI": ("gh",),
    "DNI": ("dn",),
    "DHI": ("df",),
    "Temperature": ("tdry", "air temperature"),
    "Wind Speed": ("wspd",),
}


def is_pvgis(fields: Sequence[str]) -> bool:
    """Whether this is the first line of a CSV file from PVGIS."""
    return fields[0].strip().lower().startswith("latitude (decimal degrees)")


def is_nsrdb(fields: Sequence[str]) -> bool:
    """Whether this is the first line of a CSV file from the NSRDB."""
    return {"latitude", "longitude", "time zone"} <= set(_names(fields))


def parse_pvgis(rows: list[Row]) -> Records:
    """A typical year, or a year of hourly data on level ground, in the time of the nearest 15° meridian."""
    heading = next((i for i, (_, fields) in enumerate(rows[:40]) if _PVGIS_TIME & set(_names(fields))), None)
    if heading is None:
        raise InputError("this PVGIS file has no hourly rows. Download a typical year (TMY) as CSV or EPW.")
    lines = (" ".join(fields).partition(":") for _, fields in rows[:heading])
    header = {re.split(r" *\(", name.strip().lower())[0]: value for name, _, value in lines}
    latitude, longitude, altitude = (_header(header, name) for name in ("latitude", "longitude", "elevation"))
    zone = round(longitude / 15) * HOUR
    location = Location(math.radians(latitude), math.radians(longitude), zone, altitude, "PVGIS")
    site = [f"Latitude: {latitude}", f"Longitude: {longitude}", f"Elevation: {altitude}"]
    names = _names(rows[heading][1])
    # A legend follows the rows.
    data_rows = [row for row in rows[heading + 1 :] if not row[1][0].strip()[:1].isalpha()]
    if "g(i)" in names or "gb(i)" in names:
        return _pvgis_series(location, site, header.get("slope", ""), names, data_rows)
    columns = ("G(h)", "Gb(n)", "Gd(h)", "T2m", "IR(h)", "WS10m")
    table = _pvgis_table(names, data_rows, columns, needed=4)
    if len(table) != _TYPICAL_YEAR_ROWS:
        raise InputError(
            f"a typical year from PVGIS has {_TYPICAL_YEAR_ROWS} whole rows, and this has {len(table)}. "
            "Download it again."
        )
    # Each row gives its own year, so the list of the months' years is not needed.
    text = "\n".join([*site, "month,year", *["1,2001"] * 12, ",".join(["time(UTC)", *columns]), *table])
    data, _ = pvlib.iotools.read_pvgis_tmy(io.BytesIO(text.encode()), pvgis_format="csv", map_variables=True)
    delay = _header(header, "irradiance time offset") if "irradiance time offset" in header else 0.0
    return sampled_records(location, data.rename(columns={"IR(h)": "ghi_infrared"}), 0.0, delay * HOUR)


def parse_nsrdb(rows: list[Row]) -> Records:
    """A year at any step, stamped in UTC or in local standard time. It is given in the latter."""
    if len(rows) < 4:
        raise InputError("there are no data rows. Download the whole file again.")
    header = dict(zip(_names(rows[0][1]), rows[1][1], strict=False))
    latitude, longitude, zone, altitude = (
        _header(header, name) for name in ("latitude", "longitude", "time zone", "elevation")
    )
    local_zone = _header(header, "local time zone") if header.get("local time zone", "").strip() else zone
    city = header.get("city", "").strip(" -")
    location = Location(math.radians(latitude), math.radians(longitude), local_zone * HOUR, altitude, city)
    usual = {other: name.lower() for name, others in _NSRDB_COLUMNS.items() for other in others}
    names = [usual.get(name, name) for name in _names(rows[2][1])]
    stamp, values = _places(names, _NSRDB_STAMP, needed=4), _places(names, _NSRDB_COLUMNS, needed=4)
    # pvlib takes only whole hours for a time zone, so the true zones are applied afterwards.
    lines = ["Latitude,Longitude,Time Zone,Local Time Zone,Elevation", f"{latitude},{longitude},0,0,0"]
    lines.append(",".join([*_NSRDB_STAMP, *_NSRDB_COLUMNS]))
    for number, fields in whole_rows(rows[3:], _width(stamp + values)):
        # Without a minute, a row stands for the middle of its hour.
        moment = _moment(number, ["30" if place is None else fields[place] for place in stamp])
        lines.append(f"{moment:%Y,%m,%d,%H,%M},{_values(fields, values)}")
    data, _ = pvlib.iotools.read_nsrdb_psm4(io.StringIO("\n".join(lines)), map_variables=True)
    return sampled_records(location, data, zone * HOUR)


def _pvgis_series(
    location: Location, site: list[str], slope: str, names: Sequence[str], rows: list[Row]
) -> Records:
    """Hourly data give the light on one plane. Only its parts on level ground give that on any other."""
    if "gb(i)" not in names or not re.match(r"\s*0(\.0*)?\s*deg", slope):
        raise InputError(
            "this PVGIS file gives the light on one plane, from which that on the pane cannot be found. "
            "Download a typical year (TMY), or one year of hourly data with a slope of 0 and with radiation "
            "components."
        )
    columns = ("Gb(i)", "Gd(i)", "H_sun", "T2m", "WS10m")
    table = [f"{line},0" for line in _pvgis_table(names, rows, columns, needed=4)]
    text = "\n".join([*site, "Radiation database: PVGIS", ",".join(["time", *columns, "Int"]), *table])
    data, _ = pvlib.iotools.read_pvgis_hourly(io.StringIO(text), pvgis_format="csv", map_variables=False)
    height = np.sin(np.radians(np.maximum(data["H_sun"], _LOWEST_SUN)))
    data = data.assign(ghi=data["Gb(i)"] + data["Gd(i)"], dni=data["Gb(i)"] / height, dhi=data["Gd(i)"])
    return sampled_records(location, data.rename(columns={"T2m": "temp_air", "WS10m": "wind_speed"}), 0.0)


def _pvgis_table(names: Sequence[str], rows: list[Row], columns: Iterable[str], needed: int) -> list[str]:
    """Lines of the time and these columns, of which the first `needed` must be in the file."""
    places, time = _places(names, columns, needed), next(i for i, n in enumerate(names) if n in _PVGIS_TIME)
    lines = []
    for number, fields in whole_rows(rows, _width([time, *places])):
        parts = re.fullmatch(r"(\d{4})(\d\d)(\d\d):(\d\d)(\d\d)", fields[time].strip())
        moment = _moment(number, list(parts.groups()) if parts else [fields[time]])
        lines.append(f"{moment:%Y%m%d:%H%M},{_values(fields, places)}")
    return lines


def _names(fields: Sequence[str]) -> list[str]:
    return [field.strip().lower() for field in fields]


def _header(header: dict[str, str], name: str) -> float:
    if not NUMBER.fullmatch(header.get(name, "")):
        raise InputError(
            f"the header gives no number for the {name}. Restore it, or download the file again."
        )
    return float(header[name])


def _places(names: Sequence[str], columns: Iterable[str], needed: int) -> list[int | None]:
    """The index of each column, or None. The first `needed` must be there."""
    places = {column: names.index(column.lower()) if column.lower() in names else None for column in columns}
    if missing := [column for column in list(places)[:needed] if places[column] is None]:
        raise InputError(
            f"there is no column {', '.join(missing)}. Download the file again, with that included."
        )
    return list(places.values())


def _width(places: list[int | None]) -> int:
    return max(place or 0 for place in places) + 1


def _values(fields: Sequence[str], places: list[int | None]) -> str:
    return ",".join("nan" if place is None else number_in(fields[place]) for place in places)


def _moment(line: int, parts: list[str]) -> datetime.datetime:
    """The time that a row gives as its year, month, day, hour and minute."""
    try:
        year, month, day, hour, minute = (int(part.strip().removesuffix(".0")) for part in parts)
        if 1800 <= year <= 2200:
            return datetime.datetime(year, month, day, hour, minute)
    except (ValueError, OverflowError):
        pass
    raise InputError(
        f"line {line} has the time {' '.join(parts)[:60]!r}, which is not a date and a time of day. "
        "Correct that line, or download the file again."
    )
