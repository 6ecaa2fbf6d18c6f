"""Which hours of a weather file can be believed, and whether enough of them are left.

Each quantity must lie within physical limits, which for irradiance depend on the sun's elevation e. The three
irradiances must also roughly satisfy

    global horizontal = diffuse horizontal + direct normal × sin e

The shift in time at which they satisfy it best shows whether the file's clock is wrong.
"""

import calendar

import numpy as np

from glassfem.arrays import Bools, Floats, Ints
from glassfem.constants import ZERO_CELSIUS
from glassfem.errors import InputError
from glassfem.sun.motion import advance
from glassfem.sun.weather import HOUR, Location

MAX_LEFT_OUT = 0.05  # of the year's hours
MAX_DAYS_LOST_IN_MONTH = 10  # at any one hour of the day
AIR_RANGE = (ZERO_CELSIUS - 90, ZERO_CELSIUS + 60)  # just beyond the records on Earth
SKY_RANGE = (-60.0, 15.0)  # kelvin above the air
MAX_WIND = 60.0
MAX_SNOW_DEPTH = 9.0  # the code for a missing depth is 9.99 m
# Radiometers read a little below zero at night. The codes -9, -99 and -999 are lower than this.
NIGHT_OFFSET = -5.0
CLOCK_TOLERANCE = 15 * 60.0


def within(values: Floats, low: Floats | float, high: Floats | float) -> Bools:
    """True for numbers in the range; false for NaN."""
    return (values >= low) & (values <= high)


def possible_irradiance(
    direct: Floats, diffuse: Floats, total: Floats, sun: Floats, extra: Floats, location: Location
) -> tuple[Bools, Bools]:
    """The hours whose direct normal, diffuse and global horizontal irradiance the sun can give, and those
    in which the direct and the diffuse add up to about the global.

    With S the irradiance above the atmosphere and m the highest sine of the sun's elevation within an
    hour of mid-hour (which allows for a clock that is half an hour out), the limits in W/m² are
    0.95 S m^0.2 + 10, 0.75 S m^1.2 + 30 and 1.2 S m^1.2 + 50. Zeros that stand for missing data are
    caught too: darkness with the sun over 15° high, and a global value far above its two parts.

    At night the direct value alone may be anything up to 0.95 S: some files fill the night with a
    constant, and it cannot become a load, since there is no direct light without a sun.
    """
    heights = [advance(sun, location, hours * HOUR)[..., 2] for hours in (-1, 0, 1)]
    # The sun shows when it is 1° below the horizon.
    highest = np.clip(np.max(heights, axis=0) + np.radians(1), 0, 1)
    bounded = (
        within(direct, NIGHT_OFFSET, 0.95 * extra * np.where(highest > 0, highest**0.2, 1) + 10)
        & within(diffuse, NIGHT_OFFSET, 0.75 * extra * highest**1.2 + 30)
        & within(total, NIGHT_OFFSET, 1.2 * extra * highest**1.2 + 50)
    )
    parts = direct * highest + diffuse
    dark = (parts <= 0) & (np.min(heights, axis=0) > np.sin(np.radians(15)))
    return bounded & ~dark, parts >= 0.7 * total - 50


def require_enough(valid: Bools, month: Ints, causes: str, remedy: str) -> None:
    """Refuse a year that has lost too many hours, in all or in one month, with these causes and remedy."""
    remedy = f"The worst moment could be among them. {remedy}"
    lost = int(np.count_nonzero(~valid))
    limit = int(MAX_LEFT_OUT * valid.size)
    if lost > limit:
        raise InputError(
            f"{lost} of {valid.size} hours are missing or impossible ({causes}), over the limit of "
            f"{limit} ({MAX_LEFT_OUT:.0%}). {remedy}"
        )
    for number in range(1, 13):
        days = np.count_nonzero(~valid[month == number], axis=0)
        if days.max() > MAX_DAYS_LOST_IN_MONTH:
            raise InputError(
                f"the hour from {days.argmax():02d}:00 is missing or impossible on {days.max()} days of "
                f"{calendar.month_name[number]}, over the limit of {MAX_DAYS_LOST_IN_MONTH} in a month "
                f"(in the year: {causes}). {remedy}"
            )


def clock_error(direct: Floats, level_direct: Floats, sun: Floats, location: Location) -> float:
    """Seconds by which the sun must be moved on to fit the irradiance best, to 5 minutes and up to 12 hours.

    `level_direct`, global less diffuse, should be `direct` times the sine of the sun's elevation.
    """
    before, now, after = (advance(sun, location, hours * HOUR)[..., 2] for hours in (-6, 0, 6))
    shifts = np.array(sorted(np.arange(-144, 145) * 300.0, key=abs))
    turn = (shifts * np.pi / (12 * HOUR))[:, None]
    mean = (before + after) / 2
    height = mean + (now - mean) * np.cos(turn) + (after - mean) * np.sin(turn)
    misfit = np.abs(direct * np.maximum(height, 0) - level_direct).sum(axis=1)
    return float(shifts[misfit.argmin()]) if misfit.min() < 0.8 * misfit[0] else 0.0
