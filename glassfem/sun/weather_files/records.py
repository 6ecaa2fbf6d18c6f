"""The rows of any weather file as one record for each hour, in SI and not yet checked."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from glassfem.arrays import Floats, Ints
from glassfem.constants import ZERO_CELSIUS
from glassfem.errors import InputError
from glassfem.sun.weather import HOUR, Location

# pvlib's name for each column, and the values in pvlib's units that are neither impossible nor the code of a
# missing one. Within an hour they must be told apart before the mean hides them.
_POSSIBLE = {
    "ghi": (-5, 2000),
    "dni": (-5, 1500),
    "dhi": (-5, 2000),
    "ghi_infrared": (0, 1000),
    "temp_air": (-90, 60),
    "wind_speed": (0, 60),
    "snow_depth": (0, 900),
}


@dataclass(frozen=True, eq=False)
class Records:
    """One row for each hour that the file has. `columns` holds NaN for whatever is absent or not a number.

    The values of an hour belong to the moment `sun_offset` seconds after its middle. `steps` is the number
    of the file's rows that make an hour.
    """

    location: Location
    stamps: Ints  # (rows, 4): year, month, day, and the hour (1 to 24) at which the row ends
    columns: dict[str, Floats]  # ghi, dni, dhi, ghi_infrared, temp_air, wind_speed, snow_depth
    sun_offset: float = 0.0
    steps: int = 1


def hourly_records(location: Location, stamps: Ints, data: pd.DataFrame, sun_offset: float = 0.0) -> Records:
    """The records of a table with pvlib's names and units. Rows with the stamp of one hour are averaged.

    An hour's value is missing if it is so in more than half of the rows that an hour usually has.
    """
    data = data.reindex(columns=list(_POSSIBLE))
    _, first, hour, rows = np.unique(
        stamps[:, 1:], axis=0, return_index=True, return_inverse=True, return_counts=True
    )
    hour, steps = hour.ravel(), int(np.median(rows))
    columns = {}
    for key, (low, high) in _POSSIBLE.items():
        values = pd.to_numeric(data[key], errors="coerce").to_numpy(dtype=float)
        usable = (values >= low) & (values <= high)
        count, total = np.bincount(hour, usable), np.bincount(hour, np.where(usable, values, 0.0))
        columns[key] = np.where(2 * count >= steps, total / np.maximum(count, 1), np.nan)
    columns["temp_air"] += ZERO_CELSIUS
    columns["snow_depth"] /= 100
    return Records(location, stamps[first], columns, sun_offset, steps)


def sampled_records(
    location: Location, data: pd.DataFrame, clock_offset: float, delay: float = 0.0
) -> Records:
    """The records of a table whose index gives the moment of each row, rather than an hour that it covers.

    The index keeps a clock that is `clock_offset` seconds ahead of UTC, and the irradiance belongs to the
    moment `delay` seconds after it. Hours that local time carries over the year's end go to its other end.
    """
    times = pd.DatetimeIndex(data.index)
    month, day = times.month.to_numpy(), times.day.to_numpy()
    # The months of a typical year come from several years, so hours are counted in one that stands for all.
    has_leap_day = bool(((month == 2) & (day == 29)).any())
    new_year = np.datetime64("2000-01" if has_leap_day else "2001-01")
    days = ((new_year + month - 1).astype("datetime64[D]") - new_year).astype(int) + day - 1
    seconds = ((days * 24 + times.hour.to_numpy(dtype=int)) * 60 + times.minute.to_numpy(dtype=int)) * 60
    _require_one_year(times, seconds)
    hours, past = np.divmod(seconds + location.utc_offset - clock_offset, HOUR)
    days, hour = np.divmod(hours.astype(int) % ((365 + has_leap_day) * 24), 24)
    local = pd.DatetimeIndex(new_year.astype("datetime64[D]") + days)
    stamps = np.column_stack([times.year, local.month, local.day, hour + 1]).astype(np.intp)
    return hourly_records(location, stamps, data, float(past.mean()) + delay - HOUR / 2)


def _require_one_year(times: pd.DatetimeIndex, seconds: Ints) -> None:
    repeated = pd.Index(seconds).duplicated()
    if repeated.any():
        later = int(repeated.argmax())
        earlier = int((seconds == seconds[later]).argmax())
        raise InputError(
            f"the rows for {times[earlier]:%Y-%m-%d %H:%M} and {times[later]:%Y-%m-%d %H:%M} are for the "
            "same time of the year. Download a single year, or a typical year (TMY)."
        )
