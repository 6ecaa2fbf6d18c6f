"""Hourly weather in the one form that files and design days share."""

import calendar
from dataclasses import dataclass

import numpy as np

from glassfem.arrays import Bools, Floats, Ints
from glassfem.sun.ranges import require, require_angle

HOUR = 3600.0
DAY = 24 * HOUR


@dataclass(frozen=True)
class Location:
    """Latitude (north positive) and longitude (east positive) in radians, altitude in metres, and the
    seconds by which local standard time is ahead of UTC."""

    latitude: float
    longitude: float
    utc_offset: float
    altitude: float = 0.0
    name: str = ""

    def __post_init__(self) -> None:
        require_angle("The latitude", self.latitude, -90, 90)
        require_angle("The longitude", self.longitude, -180, 180)
        require("The time zone", self.utc_offset / HOUR, -12, 14, "hours")
        require("The altitude", self.altitude, -500, 6000, "m")


@dataclass(frozen=True, eq=False)
class Daylight:
    """Irradiance in W/m², whatever the pane's orientation.

    The last three split the diffuse horizontal irradiance D as the Perez model does, with its
    coefficients F1 and F2 and the zenith angle z.
    """

    direct_normal: Floats
    diffuse_horizontal: Floats
    global_horizontal: Floats
    circumsolar_normal: Floats  # D F1 / max(cos z, cos 85°)
    dome: Floats  # D (1 - F1)
    horizon_band: Floats  # D F2, which may be negative


@dataclass(frozen=True, eq=False)
class Air:
    """Air and sky temperature in kelvin, wind at the weather station in m/s, and snow cover from 0 to 1.

    The sky temperature is that of a black body which gives the sky's long-wave flux on level ground.
    """

    temperature: Floats
    sky_temperature: Floats
    wind: Floats
    snow: Floats


@dataclass(frozen=True)
class Estimates:
    """The number of hours, among those not left out, in which each quantity is an estimate."""

    sky_temperature: int = 0
    wind: int = 0
    snow: int = 0


@dataclass(frozen=True, eq=False)
class Weather:
    """Whole days of hourly weather. Hourly arrays are (days, 24); column h covers h to h + 1 o'clock in
    local standard time and holds the values of its middle.

    Where `valid` is false the hour is left out. Its values are then a bridge between good hours, there
    only to carry a transient solve across the gap: they must not count as a load.
    """

    location: Location
    month: Ints  # (days,), 1 to 12
    day_of_month: Ints  # (days,)
    weight: Floats  # (days,): the days of the year that each stands for
    consecutive: bool  # True: each day follows the one before, round the year. False: each repeats itself
    sun: Floats  # (days, 24, 3): towards the sun in east, north, up, without refraction
    daylight: Daylight
    air: Air
    valid: Bools
    estimates: Estimates = Estimates()
    warnings: tuple[str, ...] = ()

    @property
    def days(self) -> int:
        return len(self.month)

    @property
    def left_out(self) -> int:
        """The number of hours left out for missing or impossible values."""
        return int(np.count_nonzero(~self.valid))

    def locate(self, day: Ints, seconds: Floats) -> tuple[Ints, Floats]:
        """The day and time of day that lie `seconds` (of any sign or size) after the start of `day`."""
        later, clock = np.divmod(seconds, DAY)
        return ((day + later.astype(np.intp)) % self.days if self.consecutive else day), clock

    def label(self, day: int, seconds: float) -> str:
        """A moment as "07 Jan 11:30", in local standard time."""
        on, clock = self.locate(np.asarray(day), np.asarray(60.0 * round(seconds / 60)))
        hours, minutes = divmod(int(clock) // 60, 60)
        month = calendar.month_abbr[int(self.month[on])]
        return f"{self.day_of_month[on]:02d} {month} {hours:02d}:{minutes:02d}"
