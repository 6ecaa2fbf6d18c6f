"""Estimates of the quantities that weather files often lack, and of the hours that are left out.

A missing sky temperature is Swinbank's, T_sky = 0.0552 T_air^1.5 in kelvin. A missing wind is calm, and snow
is taken to lie on cold days. Hours that are left out are interpolated linearly, so that a transient solve
can cross them.
"""

import numpy as np

from glassfem.arrays import Bools, Floats
from glassfem.constants import ZERO_CELSIUS

# Still air cools the sunlit glass least.
CALM = 0.0
# Snow is taken to lie while a day's mean is below this, and for THAW_DAYS afterwards: a cautious choice.
SNOW_TEMPERATURE = ZERO_CELSIUS + 2.0
THAW_DAYS = 2
SHORT_GAP_HOURS = 2


def clear_sky_temperature(air: Floats) -> Floats:
    """Swinbank's clear sky, 0.0552 T^1.5 in kelvin, and never warmer than the air.

    The hours that stress glass are clear, and a clear night leaves the frame coldest.
    """
    return np.minimum(0.0552 * air**1.5, air)


def likely_snow(air: Floats, consecutive: bool = True) -> Floats:
    """1 in the hours (days, 24) that are cold enough for lying snow, otherwise 0."""
    cold = air.mean(axis=1) < SNOW_TEMPERATURE
    if consecutive:
        cold = np.any([np.roll(cold, days) for days in range(THAW_DAYS + 1)], axis=0)
    return np.repeat(cold[:, None], 24, axis=1).astype(float)


def bridge(values: Floats, valid: Bools) -> Floats:
    """A year (days, 24) in which every hour that is not valid lies between two valid ones.

    A gap of up to SHORT_GAP_HOURS is crossed in a straight line. In a longer one each hour lies between
    the same hour of the nearest good days, which keeps day and night apart.
    """
    if valid.all():
        return values
    by_day = np.column_stack([_interpolated(values[:, hour], valid[:, hour]) for hour in range(24)])
    by_hour = _interpolated(values.ravel(), valid.ravel()).reshape(values.shape)
    gap = np.cumsum(valid).reshape(valid.shape)  # the same number throughout each gap
    length = np.bincount(gap[~valid], minlength=valid.size + 1)[gap]
    return np.where(length <= SHORT_GAP_HOURS, by_hour, by_day)


def _interpolated(values: Floats, valid: Bools) -> Floats:
    index = np.arange(len(values))
    return np.interp(index, index[valid], values[valid], period=len(values))
