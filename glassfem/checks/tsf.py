"""The thermal stress factor, and the hand method that uses it: Chowdhury (2007), chapter 5.

    edge stress = TSF × the sun that the pane absorbs

The solved stress gives this pane's own TSF. A TSF from a chart gives the stress of the hand method.
"""

from dataclasses import dataclass

from glassfem.checks.check import Check

METHOD = "Thermal stress factor"


@dataclass(frozen=True)
class StressFactor(Check):
    """Factors are in Pa per W/m² `absorbed`. `factor` is the solver's, and None without sun.

    `hand_stress` follows from the case's `hand_factor`. The demand is the larger of it and the solver's
    stress, since a chart's factor knows nothing of this pane's shadows.
    """

    absorbed: float
    factor: float | None
    hand_factor: float | None
    hand_stress: float | None


def tsf(stress: float, absorbed: float, allowable: float, hand_factor: float | None = None) -> StressFactor:
    """Check the peak edge stress against the `allowable` uniform stress round the perimeter."""
    factor = stress / absorbed if absorbed > 0 else None
    hand = None if hand_factor is None else hand_factor * absorbed
    return StressFactor(METHOD, max(stress, hand or 0.0), allowable, absorbed, factor, hand_factor, hand)
