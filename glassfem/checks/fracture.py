"""The stress that breaks an edge flaw, and the flaw that a stress breaks: Chowdhury (2007), eq. 21.

    K = 1.1 σ √(π a),    σ = (edge stress - prestress) / factor

A flaw of depth a breaks when its stress intensity K reaches the toughness. It does not grow with time here.
The prestress and the factor are those of the glass's `Strength`.
"""

import math
from dataclasses import dataclass

from glassfem.checks.check import Check
from glassfem.checks.strength import Strength

SHAPE_FACTOR = 1.1
DEEPEST_FLAW = 0.01
"""The formula takes the edge stress to be even over the flaw's depth. That holds to about this depth (m)."""
METHOD = "Fracture mechanics (edge flaw)"


@dataclass(frozen=True)
class Fracture(Check):
    """The resistance is the stress that breaks `flaw` (m). `critical_flaw` is None with no net tension."""

    flaw: float
    toughness: float
    critical_flaw: float | None


def critical_flaw(stress: float, toughness: float, strength: Strength) -> float | None:
    """The depth (m) of the flaw that this stress breaks, for a toughness in Pa √m."""
    net = (stress - strength.prestress) / strength.factor
    return (toughness / (SHAPE_FACTOR * net)) ** 2 / math.pi if net > 1e3 else None


def allowable_stress(flaw: float, toughness: float, strength: Strength) -> float:
    """The stress that breaks a flaw of this depth (m)."""
    return strength.prestress + strength.factor * toughness / (SHAPE_FACTOR * math.sqrt(math.pi * flaw))


def fracture(stress: float, flaw: float, toughness: float, strength: Strength) -> Fracture:
    """Check the peak edge stress against the given flaw."""
    resistance = allowable_stress(flaw, toughness, strength)
    return Fracture(METHOD, stress, resistance, flaw, toughness, critical_flaw(stress, toughness, strength))
