"""The design strength fd of an edge by EN 16612, in MPa, from second-hand figures.

    annealed       fd = ke kmod ksp 45 / 1.8
    prestressed    fd = kmod ksp 45 / 1.8 + kv (fb - 45) / 1.2,    kv = 1

ke is the factor for the edge finish, kmod for the load's duration, ksp for the kind of glass and kv for the
way it was prestressed. 45 and fb are the characteristic strengths of annealed and of prestressed glass, and
1.8 and 1.2 their partial safety factors.
"""

import math
from dataclasses import dataclass

from glassfem.checks.check import Check
from glassfem.checks.strength import ANNEALED_STRENGTH, Strength

ANNEALED_SAFETY = 1.8
PRESTRESS_SAFETY = 1.2
METHOD = "EN 16612 design strength"


@dataclass(frozen=True)
class DesignStrength(Check):
    """The resistance is fd. The other fields are its terms."""

    ke: float
    kmod: float
    ksp: float
    bending_strength: float


def duration_factor(duration: float) -> float:
    """kmod = 0.663 t^(-1/16), t in hours, for a `duration` in seconds; at most 1, rounded down to 0.01."""
    return min(math.floor(66.3 * (duration / 3600) ** (-1 / 16)) / 100, 1.0)


def en16612(stress: float, duration: float, strength: Strength) -> DesignStrength:
    """Check the peak edge stress, which lasts for `duration` seconds, against the design strength."""
    ke = strength.edge_factor
    kmod, fb = duration_factor(duration), strength.bending_strength
    design = ke * kmod * strength.factor * ANNEALED_STRENGTH / ANNEALED_SAFETY
    design += (fb - ANNEALED_STRENGTH) / PRESTRESS_SAFETY
    return DesignStrength(METHOD, stress, design, ke, kmod, strength.factor, fb)
