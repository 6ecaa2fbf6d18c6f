"""The fields that are drawn, and their bands of colour."""

from dataclasses import dataclass

import numpy as np
from matplotlib import colormaps
from matplotlib.ticker import MaxNLocator

from glassfem.analysis.results.pane import Fields
from glassfem.arrays import Floats
from glassfem.output.units import Units

FIELDS = {"s1": "Principal stress σ1", "sx": "Stress σx", "sy": "Stress σy", "temperature": "Temperature"}
# Smaller ranges (Pa, K) are rounding noise, and are not spread over the colours.
_LEAST_STRESS, _LEAST_RANGE = 1e4, 0.1


@dataclass(frozen=True)
class Bands:
    """Even `levels` in the unit that `label` names, and the colour between each two."""

    levels: Floats
    colours: Floats
    label: str


def values_of(fields: Fields, field: str, units: Units) -> Floats:
    """One of FIELDS at the nodes, in the units shown."""
    if field == "temperature":
        return units.temperature.value(fields.temperature)
    return units.stress.value(
        {"s1": fields.principal[0], "sx": fields.stress[0], "sy": fields.stress[1]}[field]
    )


def bands_for(values: Floats, field: str, units: Units) -> Bands:
    """Bands that span the values. Those of stress are centred on zero: red is tension, blue compression."""
    if field == "temperature":
        levels = MaxNLocator(20).tick_values(values.min(), max(values.max(), values.min() + _LEAST_RANGE))
        colours = colormaps["inferno"](np.linspace(0.12, 0.95, len(levels) - 1))
        return Bands(np.asarray(levels), colours, f"{FIELDS[field]} ({units.temperature.symbol})")
    half = np.asarray(
        MaxNLocator(10).tick_values(0.0, max(float(np.abs(values).max()), units.stress.value(_LEAST_STRESS)))
    )
    # One pale band lies across zero, so that glass without stress has one colour.
    step = half[1]
    levels = np.arange(-len(half), len(half)) * step + step / 2
    colours = colormaps["RdBu_r"](np.linspace(0.0, 1.0, len(levels) - 1))
    return Bands(levels, colours, f"{FIELDS[field]} ({units.stress.symbol}), tension positive")


def bounded(fields: Fields, left_out: tuple[tuple[float, float, float], ...]) -> np.ndarray:
    """Which nodes lie outside the discs where the stress has no bound, and so may set a colour scale."""
    kept = np.ones(len(fields.points), dtype=bool)
    for x, y, radius in left_out:
        kept &= np.hypot(*(fields.points - (x, y)).T) >= radius
    return kept if kept.any() else ~kept
