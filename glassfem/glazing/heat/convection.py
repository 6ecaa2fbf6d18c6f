"""Convective coefficients (W/m²K) of cavities, of the two exposed faces, and of a ventilated gap.

    h = Nu k / L,    Ra = g ΔT L³ ρ² c / (T μ k)

L is a cavity's width or a face's height. k, ρ, c and μ are the gas's conductivity, density, specific heat and
viscosity at the mean temperature T. Each function gives its correlation of the Nusselt number Nu with the
Rayleigh number Ra. Outdoors the wind speed v alone counts: h = 4 + 4 v.

Temperatures are in kelvin. A tilt of 0 is a roof light, whose outdoor face looks up.
"""

import math

from glassfem.constants import GRAVITY
from glassfem.glazing.heat.gases import AIR, Gas, Mixture, gas_properties

_SIXTY = math.pi / 3 - 1e-12  # The correlations jump here, so rounding must not choose between them.
_UPRIGHT = math.pi / 2
# Velocity heads lost in a gap that is open at both ends: one, and (1 / 0.6 - 1)² at each opening.
_HEADS = 1 + 2 * (1 / 0.6 - 1) ** 2


def _rayleigh(gas: Gas, difference: float, mean: float, length: float) -> float:
    buoyancy = GRAVITY * abs(difference) / mean * length**3
    return buoyancy * gas.density**2 * gas.specific_heat / (gas.viscosity * gas.conductivity)


def _upright(rayleigh: float, aspect: float) -> float:
    if rayleigh <= 1e4:
        tall = 1 + 1.7596678e-10 * rayleigh**2.2984755
    else:
        # The published branches jump by 0.6% at Ra 5e4, where a balance would have no solution.
        # A ramp up to 5.02e4 joins them.
        low, high = 0.028154 * rayleigh**0.4134, 0.0673838 * rayleigh ** (1 / 3)
        tall = low + (high - low) * min(max((rayleigh - 5e4) / 200, 0.0), 1.0)
    return max(tall, 0.242 * (rayleigh / aspect) ** 0.272)


def _at_sixty(rayleigh: float, aspect: float) -> float:
    damping = 0.5 / (1 + min(rayleigh / 3160, 1e9) ** 20.6) ** 0.1
    tall = (1 + (0.0936 * rayleigh**0.314 / (1 + damping)) ** 7) ** (1 / 7)
    return max(tall, (0.104 + 0.175 / aspect) * rayleigh**0.283)


def cavity_nusselt(rayleigh: float, aspect: float, tilt: float) -> float:
    """ISO 15099's Nusselt number (second-hand) for `aspect` = height / width.

    `tilt` is 0 for a level cavity heated from below and π for one heated from above.
    """
    if tilt >= _UPRIGHT:
        return 1 + (_upright(rayleigh, aspect) - 1) * math.sin(tilt)
    if tilt >= _SIXTY:
        sixty = _at_sixty(rayleigh, aspect)
        return sixty + (_upright(rayleigh, aspect) - sixty) * (tilt - _SIXTY) / (_UPRIGHT - _SIXTY)
    driving = rayleigh * math.cos(tilt)
    if driving <= 1708:
        return 1.0
    cells = 1.44 * (1 - 1708 / driving) * (1 - 1708 * math.sin(1.8 * tilt) ** 1.6 / driving)
    return 1 + cells + max((driving / 5830) ** (1 / 3) - 1, 0.0)


def cavity_convection(
    gases: Mixture, width: float, height: float, tilt: float, outer: float, inner: float
) -> float:
    """Nu k / width between faces at `outer` and `inner`. A warmer outer face heats a roof from above."""
    mean = (outer + inner) / 2
    gas = gas_properties(gases, mean)
    rayleigh = _rayleigh(gas, inner - outer, mean, width)
    heated = tilt if inner >= outer else math.pi - tilt
    return cavity_nusselt(rayleigh, height / width, heated) * gas.conductivity / width


def wind_convection(speed: float) -> float:
    """4 + 4 v outdoors (ISO 15099, second-hand), for a wind of `speed` m/s at the pane."""
    return 4.0 + 4.0 * speed


def churchill_chu(rayleigh: float, prandtl: float) -> float:
    """Mean Nusselt number of an upright plate in still air, for Ra up to 1e12 (Chowdhury 2007, eq. 12)."""
    return (0.825 + 0.387 * rayleigh ** (1 / 6) / (1 + (0.492 / prandtl) ** (9 / 16)) ** (8 / 27)) ** 2


def indoor_convection(surface: float, air: float, height: float, tilt: float) -> float:
    """Natural convection on the room side: the larger of two flows.

    Along the slope it is Churchill-Chu with g sin(tilt). Across it, with g |cos(tilt)| and a length of
    height / 4, it is the textbook level plate: Nu = max(0.54 Ra^(1/4), 0.15 Ra^(1/3)) where the air
    can leave the face, and 0.52 Ra^(1/5) where it is trapped, as under a hot roof light.
    """
    mean = (surface + air) / 2
    gas = gas_properties(AIR, mean)
    rayleigh = _rayleigh(gas, surface - air, mean, height)
    along = churchill_chu(rayleigh * math.sin(tilt), gas.viscosity * gas.specific_heat / gas.conductivity)
    level = rayleigh * abs(math.cos(tilt)) / 4**3
    trapped = (surface > air) == (tilt < _UPRIGHT)
    across = 0.52 * level**0.2 if trapped else max(0.54 * level**0.25, 0.15 * level ** (1 / 3))
    return max(along, 4 * across) * gas.conductivity / height


def ventilated_gap(
    width: float, height: float, tilt: float, outer: float, inner: float, room: float
) -> tuple[float, float]:
    """Convection at the outlet of a gap open to the room at both ends: face to face, and each to the room.

    The channel model of ISO 15099, second-hand. Air at speed v meets each face with h = 2 h_closed + 4 v
    and nears their mean temperature as exp(-y / H0), H0 = ρ c width v / 2 h. Its buoyancy balances
    ρ v² / 2 for each head lost and the friction 12 μ height v / width². The outlet is the hottest place.
    """
    walls = (outer + inner) / 2
    closed = cavity_convection(AIR, width, height, tilt, outer, inner)
    mean = (walls + room) / 2
    gas = gas_properties(AIR, mean)
    draught = gas.density * GRAVITY * height * math.sin(tilt) * abs(walls - room) / mean
    inertia, friction = _HEADS * gas.density / 2, 12 * gas.viscosity * height / width**2
    carried = gas.density * gas.specific_heat * width / (2 * height)
    slow, fast = 0.0, math.sqrt(draught / inertia) + 1e-12
    for _ in range(32):
        speed = (slow + fast) / 2
        reach = carried * speed / (2 * closed + 4 * speed)  # H0 / height
        if draught * (1 + reach * math.expm1(-1 / reach)) > (inertia * speed + friction) * speed:
            slow = speed
        else:
            fast = speed
    coefficient, fresh = 2 * closed + 4 * speed, math.exp(-1 / reach)
    return coefficient * (1 - fresh) / 2, coefficient * fresh
