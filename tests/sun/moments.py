"""Regular rows of moments, for the tests of the sun."""

import numpy as np

from glassfem.sun.sampling import sample


def sample_hours(weather):
    """Every mid-hour, as (days, 24)."""
    return sample(weather, np.arange(weather.days)[:, None], (np.arange(24) + 0.5) * 3600)


def sample_days(weather, days, step, lead=0.0):
    """Each of `days` from `lead` seconds before midnight to the next midnight, as (days, steps)."""
    steps = np.arange(-np.ceil(lead / step), np.ceil(86400 / step) + 1)
    return sample(weather, np.atleast_1d(days)[:, None], steps * step)
