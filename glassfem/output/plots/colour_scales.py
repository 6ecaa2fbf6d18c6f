"""The fields that are drawn, and their bands of colour."""

import math

import numpy as np
from matplotlib import colormaps
from matplotlib.ticker import MaxNLocator

from glassfem.analysis.results.pane import Fields
from glassfem.arrays import Floats
from glassfem.output.plots.sheets import Bands
from glassfem.output.units import Units

FIELDS = {"s1": "Principal stress σ1", "sx": "Stress σx", "sy": "Stress σy", "temperature": "Temperature"}
# Smaller ranges (Pa, K) are rounding noise, and are not spread over the colours.
_LEAST_STRESS, _LEAST_RANGE = 1e4, 0.1
# A stress has one sign if the other reaches no more than this share of it, which is under half a band.
_NEGLIGIBLE = 0.03
_ROUND = [1, 2, 2.5, 5, 10]


def values_of(fields: Fields, field: str, units: Units) -> Floats:
    """One of FIELDS at the nodes, in the units shown."""
    if field == "temperature":
        return units.temperature.value(fields.temperature)
    return units.stress.value(
        fields.principal[0] if field == "s1" else fields.stress[("sx", "sy").index(field)]
    )


def _temperature_levels(low: float, high: float) -> Floats:
    """Round levels that keep clear of the lowest and the highest temperature.

    Wide areas of a pane are at one of those two. A contour there would trace only the elements' ripple.
    """
    ticks = MaxNLocator(24, steps=[1, 2, 5, 10]).tick_values(low, max(high, low + _LEAST_RANGE))
    step = ticks[1] - ticks[0]
    ends = np.array([low, high]) / step

    def clearance(shift: float) -> float:
        return min(float(np.abs(ends - shift - np.rint(ends - shift)).min()), 0.25)

    shift = max((0.0, 0.5, 0.2, 0.8), key=clearance)
    return (np.arange(math.floor(ends[0] - shift), math.floor(ends[1] - shift) + 2) + shift) * step


def bands_for(values: Floats, field: str, units: Units) -> Bands:
    """Bands that span the values. Red is tension and blue compression, as deep for the same stress.

    A stress of one sign has a scale that starts at zero.
    """
    if field == "temperature":
        levels = _temperature_levels(float(values.min()), float(values.max()))
        colours = colormaps["inferno"](np.linspace(0.12, 0.95, len(levels) - 1))
        return Bands(levels, colours, f"{FIELDS[field]} ({units.temperature.symbol})")
    low, high = float(values.min()), float(values.max())
    largest = max(-low, high, units.stress.value(_LEAST_STRESS))
    label = f"{FIELDS[field]} ({units.stress.symbol}), tension positive"
    if min(-low, high) <= _NEGLIGIBLE * largest < max(-low, high):
        levels = np.asarray(MaxNLocator(14, steps=_ROUND).tick_values(0.0, largest))
        shades = np.linspace(0.01, 0.5, len(levels) - 1)
        if high > -low:
            return Bands(levels, colormaps["RdBu_r"](0.5 + shades), label)
        return Bands(0.0 - levels[::-1], colormaps["RdBu_r"](0.5 - shades[::-1]), label)
    # One pale band lies across zero, so that glass without stress has one colour.
    step = MaxNLocator(10).tick_values(0.0, largest)[1]
    first, last = min(math.floor(low / step + 0.5), -1), max(math.ceil(high / step - 0.5), 1)
    middles = np.arange(first, last + 1)
    colours = colormaps["RdBu_r"](0.5 + 0.5 * middles / max(-first, last, 5))
    return Bands((np.arange(first, last + 2) - 0.5) * step, colours, label)


def pane_bands(
    fields: Fields, field: str, left_out: tuple[tuple[float, float, float], ...], units: Units
) -> Bands:
    """The bands for one of a pane's FIELDS, which the discs that are `left_out` do not stretch."""
    return bands_for(values_of(fields, field, units)[bounded(fields, left_out)], field, units)


def bounded(fields: Fields, left_out: tuple[tuple[float, float, float], ...]) -> np.ndarray:
    """Which nodes lie outside the discs where the stress has no bound, and so may set a colour scale."""
    kept = np.ones(len(fields.points), dtype=bool)
    for x, y, radius in left_out:
        kept &= np.hypot(*(fields.points - (x, y)).T) >= radius
    return kept if kept.any() else ~kept
