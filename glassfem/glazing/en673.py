"""The centre-pane U value under the fixed conditions of EN 673.

    1 / U = 1 / 25 + Σ 1 / (h_r + h_g) + Σ t / k + 1 / (3.6 + 4.1 ε / 0.837)

h_r and h_g are a cavity's conductances by radiation and through its gas, t and k a pane's thickness and
conductivity, and ε the emissivity of the room side. A difference of 15 K is shared among the cavities by
their resistances, at a mean temperature of 283 K.

The equations are those of Saint-Gobain's documents ST-1C and ST-1E, and the gas properties second-hand.
"""

import math
from dataclasses import replace
from decimal import ROUND_HALF_UP, Decimal
from typing import Literal

import numpy as np

from glassfem.constants import STEFAN_BOLTZMANN
from glassfem.errors import InputError
from glassfem.glazing.emissivity import UNCOATED
from glassfem.glazing.heat.convection import cavity_nusselt
from glassfem.glazing.heat.exchange import black_body
from glassfem.glazing.unit import Unit

Radiation = Literal["linearised", "exact"]
Nusselt = Literal["en673", "iso15099"]

_OUTDOORS, _DIFFERENCE, _MEAN, _GRAVITY = 25.0, 15.0, 283.0, 9.81
# Density, viscosity, conductivity and specific heat at 10 °C, mixed by volume.
_GASES = {
    "air": (1.232, 1.761e-5, 2.496e-2, 1008.0),
    "argon": (1.699, 2.164e-5, 1.684e-2, 519.0),
    "krypton": (3.560, 2.400e-5, 0.900e-2, 245.0),
    "xenon": (5.689, 2.226e-5, 0.529e-2, 161.0),
}
# Nu = A Ra^n at each tilt, heated from below. Heated from above, a level cavity only conducts.
_FITS = {0.0: (0.16, 0.28), math.pi / 4: (0.10, 0.31), math.pi / 2: (0.035, 0.38), math.pi: (1.0, 0.0)}


def _gas(unit: Unit, index: int, difference: float, nusselt: Nusselt) -> float:
    cavity = unit.cavities[index]
    density, viscosity, conductivity, heat = (
        sum(share * _GASES[name][k] for name, share in cavity.gases) for k in range(4)
    )
    rayleigh = (
        _GRAVITY * cavity.width**3 * difference * density**2 * heat / (_MEAN * viscosity * conductivity)
    )
    if nusselt == "iso15099":
        number = cavity_nusselt(rayleigh, unit.height / cavity.width, unit.tilt)
    else:
        number = float(
            np.interp(unit.tilt, list(_FITS), [max(a * rayleigh**n, 1.0) for a, n in _FITS.values()])
        )
    return number * conductivity / cavity.width


def _resistance(
    unit: Unit, index: int, cold: float, warm: float, radiation: Radiation, nusselt: Nusselt
) -> float:
    if given := unit.cavities[index].conductance:
        return 1 / given
    a, b = unit.layers[index].emissivity_back, unit.layers[index + 1].emissivity_front
    black = black_body(cold, warm) if radiation == "exact" else 4 * STEFAN_BOLTZMANN * _MEAN**3
    return 1 / (
        (a * b / (a + b - a * b) * black if a and b else 0.0) + _gas(unit, index, warm - cold, nusselt)
    )


def cavity_resistances(
    unit: Unit, radiation: Radiation = "linearised", nusselt: Nusselt = "en673"
) -> list[float]:
    """Each cavity's resistance (m²K/W) under the standard's conditions, with the options of `u_value`."""
    gaps = [1.0] * len(unit.cavities)
    for _ in range(100 if gaps else 0):
        faces = _MEAN + _DIFFERENCE * (np.cumsum([0.0, *gaps]) / sum(gaps) - 0.5)
        before = gaps
        gaps = [_resistance(unit, i, faces[i], faces[i + 1], radiation, nusselt) for i in range(len(gaps))]
        if len(gaps) == 1 or math.dist(before, gaps) < 1e-10:
            break
    return gaps


def u_value(unit: Unit, radiation: Radiation = "linearised", nusselt: Nusselt = "en673") -> float:
    """Compute the centre-pane U value under the fixed conditions of EN 673.

    Parameters
    ----------
    unit : Unit
        The glazing, at its own tilt. What is on or near the glass is left out.
    radiation : Radiation
        "linearised" takes the radiation across every cavity at 283 K. "exact" takes the fourth powers of each
        cavity's two temperatures.
    nusselt : Nusselt
        The convection in a cavity. "en673" interpolates linearly between fits at tilts of 0°, 45°, 90° and
        180°. "iso15099" takes that standard's Nusselt number, which also depends on the unit's height.

    Returns
    -------
    float
        The U value, not rounded [W/m²K].

    Raises
    ------
    InputError
        If either choice is unknown.
    """
    if radiation not in ("linearised", "exact") or nusselt not in ("en673", "iso15099"):
        raise InputError(
            f"radiation = {radiation!r}, nusselt = {nusselt!r}: choose linearised or exact, and en673 or "
            "iso15099."
        )
    gaps = cavity_resistances(unit, radiation, nusselt)
    indoors = 3.6 + 4.1 * unit.layers[-1].emissivity_back / UNCOATED
    return float(
        1 / (1 / _OUTDOORS + sum(gaps) + sum(layer.resistance for layer in unit.layers) + 1 / indoors)
    )


def declared_u_value(value: float) -> float:
    """Round a U value as a data sheet declares it.

    Parameters
    ----------
    value : float
        The U value [W/m²K].

    Returns
    -------
    float
        The same to one decimal place, with a 5 rounded up [W/m²K].
    """
    return float(Decimal(f"{value:.9f}").quantize(Decimal("0.1"), ROUND_HALF_UP))


def optimum_width(
    unit: Unit, radiation: Radiation = "linearised", nusselt: Nusselt = "en673"
) -> float | None:
    """Find the cavity width at which the U value first stops falling.

    Parameters
    ----------
    unit : Unit
        The glazing. All its cavities are given the same width.
    radiation : Radiation
        As for `u_value`.
    nusselt : Nusselt
        As for `u_value`.

    Returns
    -------
    float | None
        The width, to 0.01 mm [m]. None if no cavity holds a gas, or U falls all the way to 50 mm.

    Raises
    ------
    InputError
        If either choice is unknown.
    """

    def at(width: float) -> float:
        cavities = tuple(replace(cavity, width=width) for cavity in unit.cavities)
        return u_value(replace(unit, cavities=cavities), radiation, nusselt)

    if all(cavity.conductance for cavity in unit.cavities):
        return None
    width, lowest = 0.002, math.inf
    for step in (1e-3, 1e-4, 1e-5):
        while (found := at(width)) < lowest:
            width, lowest = width + step, found
            if width > 0.05:
                return None
        best = width - step
        width, lowest = best - step, math.inf
    return best
