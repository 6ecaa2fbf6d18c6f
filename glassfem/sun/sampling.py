"""The sun and the weather at any moment, interpolated between the mid-hours of a Weather.

The air and the diffuse light are linear in time. So is the beam, except round sunrise and sunset, where it
goes as the sine of the sun's elevation. The sun's direction is turned on from the nearest mid-hour.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from glassfem.arrays import Bools, Floats, Ints
from glassfem.errors import InputError
from glassfem.sun.motion import advance, refract
from glassfem.sun.weather import HOUR, Air, Daylight, Weather


@dataclass(frozen=True, eq=False)
class Moments:
    """The weather at a set of moments. All arrays have one shape, and `sun` a last axis of 3 as well."""

    day: Ints  # the day of the Weather in which the moment falls
    seconds: Floats  # since midnight, local standard time
    sun: Floats  # unit vector towards the apparent sun, in east, north, up
    daylight: Daylight
    air: Air
    valid: Bools  # false within a left-out hour: no load, though finite and continuous


def sample(weather: Weather, day: ArrayLike, seconds: ArrayLike) -> Moments:
    """The weather `seconds` after the start of `day` (counted from 0); the two broadcast together.

    Times before or after the day run on into its neighbours, round the year; a design day repeats itself.
    Values are linear between mid-hours, so they never overshoot. Direct and circumsolar light instead
    fall to zero with the sun's elevation between the horizon and the nearest mid-hour of daylight.
    """
    days, times = np.broadcast_arrays(np.asarray(day), np.asarray(seconds, dtype=float))
    if not (np.all((days >= 0) & (days < weather.days) & (days % 1 == 0)) and np.isfinite(times).all()):
        raise InputError(f"Give whole days from 0 to {weather.days - 1}, and finite times in seconds.")
    days, times = weather.locate(days.astype(np.intp), times)

    def day_and_hour(hour: Floats) -> tuple[Ints, Ints]:
        on, clock = weather.locate(days, hour * HOUR)
        return on, np.rint(clock / HOUR).astype(np.intp)

    hour = np.floor(times / HOUR)
    earlier, share = np.divmod(times / HOUR - 0.5, 1)
    own, before, after = day_and_hour(hour), day_and_hour(earlier), day_and_hour(earlier + 1)
    location = weather.location
    sun = refract(advance(weather.sun[own], location, times - (hour + 0.5) * HOUR), location)
    height = np.maximum(sun[..., 2], 0)
    height_before, height_after = (refract(weather.sun[index], location)[..., 2] for index in (before, after))
    highest = np.maximum(np.maximum(height_before, height_after), 1e-12)
    risen = np.minimum(height / highest, 1)

    def linear(values: Floats) -> Floats:
        return values[before] * (1 - share) + values[after] * share

    def beam(values: Floats) -> Floats:
        at_horizon = risen * np.where(height_before > 0, values[before], values[after])
        return np.where((height_before > 0) & (height_after > 0), linear(values) * (height > 0), at_horizon)

    light, air = weather.daylight, weather.air
    daylight = Daylight(
        beam(light.direct_normal),
        linear(light.diffuse_horizontal),
        linear(light.global_horizontal),
        beam(light.circumsolar_normal),
        linear(light.dome),
        linear(light.horizon_band),
    )
    now = Air(linear(air.temperature), linear(air.sky_temperature), linear(air.wind), linear(air.snow))
    return Moments(days, times, sun, daylight, now, weather.valid[own])
