"""The optics for diffuse light, and the solar heat gain coefficient g, through any core.

    X_diffuse = ∫ X(θ) 2 cos θ sin θ dθ,    g = T + (q_in with sun - q_in without) / irradiance

X is an absorptance, the transmittance T or the reflectance, at the angle of incidence θ. q_in is the heat
that the room gets by convection and long-wave radiation.
"""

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
    """Find where diffuse light goes, by integrating the optics over the hemisphere at 10 Gauss points.

    Parameters
    ----------
    unit : Unit
        The glazing, with what is on or near it.
    core : GlazingCore | None
        The core that supplies the optics. None is the built-in one.

    Returns
    -------
    Optics
        The fractions that each pane absorbs, and that the unit transmits and reflects.

    Raises
    ------
    InputError
        If the core cannot model the unit, or a layer's spectrum covers too little of the sun's.
    """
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
    """Compute the solar heat gain coefficient g: the share of the sun that reaches the room as light or heat.

    g = T + (q_in with sun - q_in without) / irradiance. With something behind the glass, g is found on the
    outdoor side instead, as 1 - R less the heat that the sun adds there.

    Parameters
    ----------
    unit : Unit
        The glazing, with what is on or near it.
    conditions : Conditions
        g is for their mix of direct light, at its incidence, and diffuse light. If they have no sun, a beam
        of 500 W/m² is taken.
    core : GlazingCore | None
        The core that supplies the optics and the balance. None is the built-in one.

    Returns
    -------
    float | None
        g as a fraction. None if the transmittance is unknown, as for layers that are each a `Share`.

    Raises
    ------
    InputError
        If the unit has both a leaf in front and something behind, or the core cannot model it.
    SolverError
        If the energy balance does not converge.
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
