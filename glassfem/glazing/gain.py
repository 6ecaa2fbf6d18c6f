"""Hemispherical optics and solar heat gain, through any core."""

import math
from dataclasses import replace

import numpy as np

from glassfem.errors import InputError
from glassfem.glazing.assembly import assemble
from glassfem.glazing.core import BuiltInCore, GlazingCore
from glassfem.glazing.heat.exchange import film_exchange
from glassfem.glazing.unit import Conditions, Optics, Unit

# The sun for which a climate without any gets its SHGC: ISO 15099's summer figure, second-hand.
REFERENCE_SUN = 500.0  # W/m²


def hemispherical_optics(unit: Unit, core: GlazingCore | None = None) -> Optics:
    """The optics for diffuse light: the integral of 2 cos θ d(cos θ), by a 10-point Gauss rule."""
    points, weights = np.polynomial.legendre.leggauss(10)
    cosines = (points + 1) / 2
    rows = [(core or BuiltInCore()).optics(unit, math.acos(cosine)) for cosine in cosines]
    table = [(*row.absorptances, row.transmittance or 0.0, row.reflectance or 0.0) for row in rows]
    *absorbed, through, reflected = ((weights * cosines) @ np.array(table)).tolist()
    if rows[0].transmittance is None:
        return Optics(tuple(absorbed), None, None)
    return Optics(tuple(absorbed), through, reflected)


def _loss(unit: Unit, conditions: Conditions, core: GlazingCore, outdoors: bool) -> float:
    """The heat (W/m²) that leaves an exposed face, from the core's own temperature and conductance."""
    state, sheets = core.balance(unit, conditions), assemble(unit).sheets
    if outdoors:
        film, air, radiant = conditions.film_out, conditions.outdoor, conditions.outdoor_radiant
        emissivity, side = sheets[0].emissivity_front, 0
    else:
        film, air, radiant = conditions.film_in, conditions.indoor, conditions.indoor_radiant
        emissivity, side = sheets[-1].emissivity_back, -1
    surface = state.surface_temperatures[side]
    # What surroundings warmer than the air add does not depend on the convection.
    exchange = film_exchange(film, 1.0, emissivity, surface, air, radiant)
    return state.conductances[side] * (surface - air) - exchange.conductance * (exchange.ambient - air)


def shgc(unit: Unit, conditions: Conditions, core: GlazingCore | None = None) -> float | None:
    """The solar heat gain coefficient g = T + (q_in with sun - q_in without) / irradiance.

    It is for the conditions' own mix of direct light, at its incidence, and diffuse light; if they have no
    sun, for a beam of 500 W/m². With something behind the glass it is found on the outdoor side, as
    1 - R less the heat that the sun adds there. None if the transmittance is unknown.
    """
    core = core or BuiltInCore()
    if not conditions.direct + conditions.diffuse:
        conditions = replace(conditions, direct=REFERENCE_SUN)
    sun, assembly = conditions.direct + conditions.diffuse, assemble(unit)
    outdoors = assembly.own.stop < len(assembly.sheets)
    parts = [(conditions.direct, core.optics(unit, conditions.incidence))]
    if conditions.diffuse:
        parts.append((conditions.diffuse, hemispherical_optics(unit, core)))
    light = 0.0
    for irradiance, optics in parts:
        if optics.transmittance is None or optics.reflectance is None:
            return None
        light += irradiance * (1 - optics.reflectance if outdoors else optics.transmittance)
    if outdoors and assembly.own.start:
        raise InputError("SHGC needs one face of the unit exposed: leave out the leaf, or what is behind.")
    dark = replace(conditions, direct=0.0, diffuse=0.0)
    heat = _loss(unit, conditions, core, outdoors) - _loss(unit, dark, core, outdoors)
    return (light - heat if outdoors else light + heat) / sun
