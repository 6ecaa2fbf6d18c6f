"""Probability of breakage from the flaws along the edges, for a load of 60 minutes.

    P = 1 - exp(-k ∫ σ^m ds),    σ = max(edge stress - prestress, 0) / factor

s runs along the edges. The prestress and the factor are those of the glass's `Strength`.

The Weibull modulus m and the flaw density k are calibrated to two points of the chart of Lingnell and Beason,
as Chowdhury (2007) quotes them for a perimeter of 6.88 m. They meet its 6.3 MPa at 0.0001, and give 11.8 MPa
for its 12.0 at 0.008. The chart does not tell edge finishes apart, so none is credited.
"""

from dataclasses import dataclass

import numpy as np

from glassfem.arrays import Floats
from glassfem.checks.check import Check
from glassfem.checks.strength import Strength

MODULUS = 7
FLAW_DENSITY = 3.69e-11  # k, per MPa^7 and metre
METHOD = "Probability of breakage (Weibull, 60-minute load)"


@dataclass(frozen=True)
class Breakage(Check):
    """The demand is the peak edge stress. The resistance is the peak at which the same pattern of stress
    reaches the `accepted` probability, and `allowable` the uniform stress round the `perimeter` that does.
    `integral` is ∫ σ^m ds in MPa^7 m.
    """

    probability: float
    accepted: float
    allowable: float
    integral: float
    perimeter: float


def stress_integral(stress: Floats, lengths: Floats, strength: Strength) -> Floats:
    """∫ σ^m ds in MPa^7 m, from `stress` (points, ...) at points that stand for `lengths` of edge."""
    net = np.maximum(stress - strength.prestress, 0.0) / (strength.factor * 1e6)
    return lengths @ net**MODULUS


def probability(stress: Floats, lengths: Floats, strength: Strength) -> float:
    """The probability that the edges break under this stress."""
    return float(-np.expm1(-FLAW_DENSITY * stress_integral(stress, lengths, strength)))


def allowable_stress(accepted: float, perimeter: float, strength: Strength) -> float:
    """The uniform stress round the perimeter (m) that gives the `accepted` probability."""
    net = (-np.log1p(-accepted) / (FLAW_DENSITY * perimeter)) ** (1 / MODULUS)
    return float(strength.prestress + strength.factor * 1e6 * net)


def breakage(stress: Floats, lengths: Floats, strength: Strength, accepted: float) -> Breakage:
    """Check the stress along the edges against the `accepted` probability."""
    peak, perimeter = max(float(stress.max()), 0.0), float(lengths.sum())
    allowable = allowable_stress(accepted, perimeter, strength)
    resistance = (
        float(limiting_peaks(stress[None] / peak, lengths, strength, accepted)[0])
        if peak > 1.0
        else allowable
    )
    integral = float(stress_integral(stress, lengths, strength))
    chance = probability(stress, lengths, strength)
    return Breakage(METHOD, peak, resistance, chance, accepted, allowable, integral, perimeter)


def limiting_peaks(patterns: Floats, lengths: Floats, strength: Strength, accepted: float) -> Floats:
    """The peak (Pa) at which each pattern (patterns, points), whose own peak is 1, reaches the probability.

    It is Newton's method on the m-th root of the integral, which is convex, and linear without prestress.
    """
    wanted = allowable_stress(accepted, 1.0, strength) - strength.prestress
    peaks = strength.prestress + wanted * lengths[patterns.argmax(axis=1)] ** (-1 / MODULUS)
    for _ in range(50):
        net = np.maximum(peaks[:, None] * patterns - strength.prestress, 0.0)
        powers = net ** (MODULUS - 1)
        norms = ((powers * net) @ lengths) ** (1 / MODULUS)
        steps = (norms - wanted) * norms ** (MODULUS - 1) / ((patterns * powers) @ lengths)
        peaks = peaks - steps
        if (np.abs(steps) < 1e-10 * peaks).all():
            break
    return peaks
