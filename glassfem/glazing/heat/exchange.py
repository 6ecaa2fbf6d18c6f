"""Heat exchange across gaps and at the exposed faces: convection and exact long-wave radiation.

    q = (h_c + h_r) (T1 - T2),    h_r = ε σ (T1² + T2²)(T1 + T2)

h_c is the convective coefficient. ε is the face's emissivity, or across a gap 1 / (1 / ε1 + 1 / ε2 - 1).
Written so, the radiation equals ε σ (T1⁴ - T2⁴) exactly, and h_r stays finite at T1 = T2.
"""

from typing import NamedTuple

from glassfem.constants import STEFAN_BOLTZMANN
from glassfem.glazing.assembly import Assembly
from glassfem.glazing.heat.convection import (
    cavity_convection,
    indoor_convection,
    ventilated_gap,
    wind_convection,
)
from glassfem.glazing.unit import Conditions, Film


class FaceExchange(NamedTuple):
    """A face at T loses `conductance` (T - `ambient`) W/m²."""

    conductance: float
    ambient: float


def black_body(first: float, second: float) -> float:
    """The long-wave conductance (W/m²K) between black surfaces at two temperatures (K)."""
    return STEFAN_BOLTZMANN * (first * first + second * second) * (first + second)


def film_exchange(
    film: Film, convection: float, emissivity: float, surface: float, air: float, radiant: float | None
) -> FaceExchange:
    """Exchange with the air and with black surroundings at `radiant`.

    A total coefficient already holds the radiation to surroundings at air temperature. Other surroundings
    add the gain ε σ (radiant⁴ - air⁴), but never move the ambient beyond `radiant` itself.
    """
    radiant = radiant or air
    if film.total:
        total, long_wave = film.total, min(emissivity * black_body(air, radiant), film.total)
    else:
        long_wave = emissivity * black_body(surface, radiant)
        total = convection + long_wave
    return FaceExchange(total, air + (radiant - air) * long_wave / total)


def outdoor_exchange(assembly: Assembly, conditions: Conditions, surface: float) -> FaceExchange:
    """The outermost face at `surface` (K)."""
    film, emissivity = conditions.film_out, assembly.sheets[0].emissivity_front
    convection = film.convection or wind_convection(conditions.wind)
    return film_exchange(
        film, convection, emissivity, surface, conditions.outdoor, conditions.outdoor_radiant
    )


def indoor_exchange(assembly: Assembly, conditions: Conditions, surface: float) -> FaceExchange:
    """The innermost face at `surface` (K)."""
    film, air, emissivity = conditions.film_in, conditions.indoor, assembly.sheets[-1].emissivity_back
    convection = (
        film.total or film.convection or indoor_convection(surface, air, assembly.height, assembly.tilt)
    )
    return film_exchange(film, convection, emissivity, surface, air, conditions.indoor_radiant)


def gap_exchange(
    assembly: Assembly, index: int, outer: float, inner: float, room: float
) -> tuple[float, float]:
    """A gap's resistance from face to face (m²K/W), and each face's conductance to the room air."""
    gap = assembly.gaps[index]
    cavity = gap.cavity
    if cavity is None:
        return 0.0, 0.0
    if cavity.conductance:
        return 1 / cavity.conductance, 0.0
    if gap.ventilated:
        convection, leak = ventilated_gap(cavity.width, assembly.height, assembly.tilt, outer, inner, room)
    else:
        convection = cavity_convection(
            cavity.gases, cavity.width, assembly.height, assembly.tilt, outer, inner
        )
        leak = 0.0
    a, b = assembly.sheets[index].emissivity_back, assembly.sheets[index + 1].emissivity_front
    long_wave = a * b / (a + b - a * b) * black_body(outer, inner) if a and b else 0.0
    return 1 / (convection + long_wave), leak
