"""How far a simple frame's temperature lags behind the weather.

The frame follows the no-sun temperature T of the glass with a time constant τ. Its lag d = T_frame - T obeys

    τ dd/dt + d = -τ dT/dt

T is linear between the middles of the hours, so with a = exp(-Δt / τ) and Δt of one hour, exactly

    d_n = a d_n-1 - (1 - a) τ (T_n - T_n-1) / Δt

The year repeats itself, and so does each design day. The recurrence is therefore solved by Fourier transform.
"""

import numpy as np

from glassfem.arrays import Floats
from glassfem.sun.weather import HOUR, Weather


def hourly_frame_lag(weather: Weather, no_sun: Floats, time_constant: float) -> Floats:
    """The lag d (days, 24, parts, panes) in kelvin, from T (hours, parts, panes) and τ in seconds."""
    by_day = (weather.days, 24, *no_sun.shape[1:])
    if time_constant == 0:
        return np.zeros(by_day)
    cycles = no_sun.reshape(1 if weather.consecutive else weather.days, -1, no_sun[0].size)
    hours = cycles.shape[1]
    decay = np.exp(-HOUR / time_constant)
    forcing = -(1 - decay) * time_constant / HOUR * (cycles - np.roll(cycles, 1, axis=1))
    one_hour_delay = np.exp(-2j * np.pi * np.fft.rfftfreq(hours))[:, None]
    spectrum = np.fft.rfft(forcing, axis=1) / (1 - decay * one_hour_delay)
    return np.fft.irfft(spectrum, hours, axis=1).reshape(by_day)
