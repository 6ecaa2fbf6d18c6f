"""The probability of breakage under a stress that varies, from the damage that accumulates.

    damage = ∫ σ^16 dt,    t_equal = damage / σ̂^16,    equivalent length = length (t_equal / 1 h)^(7/16)

A point of the edge whose stress σ peaks at σ̂ takes as much damage as from σ̂ held for t_equal. The
probability of breakage is calibrated for one hour, so the point enters it at σ̂ with its equivalent length. 7
is the Weibull modulus, and 16 the exponent of slow crack growth.

That is exact for annealed glass. With prestress it errs on the safe side, since the tension beyond the
prestress falls faster from its peak than σ does.
"""

from dataclasses import replace

import numpy as np

from glassfem.arrays import Floats
from glassfem.checks.breakage import MODULUS, Breakage, breakage, stress_integral
from glassfem.checks.strength import Strength

EXPONENT = 16
YEAR = 365.25 * 86400
METHOD = "Probability of breakage (Weibull, accumulated damage)"


def damage(stress: Floats, seconds: float) -> Floats:
    """The damage of a stress (Pa) held this long, in MPa^16 hours."""
    power = np.maximum(stress, 0.0, dtype=float) / 1e6
    for _ in range(4):
        power *= power
    return power * (seconds / 3600)


def equivalent_lengths(lengths: Floats, envelope: Floats, total: Floats) -> Floats:
    """The lengths that, at the `envelope` stress for one hour, carry the risk of the `total` damage."""
    hours = total / np.maximum(damage(envelope, 3600), 1e-200)
    return lengths * np.where(envelope > 1.0, hours, 1.0) ** (MODULUS / EXPONENT)


def repeated(hour: Breakage, stress: Floats, lengths: Floats, strength: Strength, times: float) -> Breakage:
    """The check of an `hour` that comes so many `times`. `stress` is its pattern along `lengths`."""
    own = float(stress_integral(stress, lengths, strength))
    if times == 1 or not own:
        return hour
    # The hour's integral also holds a laminate's plies, and a riskier pattern than that of its peak.
    longer = lengths * hour.integral / own * times ** (MODULUS / EXPONENT)
    check = accumulated(hour, stress, longer, strength)
    return replace(check, resistance=min(check.resistance, hour.resistance))


def accumulated(hour: Breakage, envelope: Floats, lengths: Floats, strength: Strength) -> Breakage:
    """The check of accumulated damage, on equivalent `lengths`, beside that of the worst `hour`."""
    check = breakage(envelope, lengths, strength, hour.accepted)
    resistance = hour.demand / check.utilisation if check.utilisation * hour.demand > 0 else hour.resistance
    kept = {"demand": hour.demand, "allowable": hour.allowable, "perimeter": hour.perimeter}
    return replace(check, method=METHOD, resistance=resistance, **kept)
