"""The glass trade's limits on the difference between the warmest glass and the coldest edge.

    T_warmest - T_coldest edge ≤ factor ΔT_annealed + share (ΔT_treated - ΔT_annealed)

Annealed glass is allowed 30 K in Belgium, 35 K in the Netherlands and 40 K in Germany; heat-strengthened 100
K; toughened 150 to 200 K. The lowest of each is used. The factor and the share of the prestress are those of
the glass's `Strength`. The check knows nothing of supports or holes.
"""

from glassfem.checks.check import Check
from glassfem.checks.strength import Strength

LIMITS = {"annealed": 30.0, "heat-strengthened": 100.0, "toughened": 150.0}
METHOD = "Trade limit on temperature difference"


def temperature_difference(difference: float, strength: Strength, annealed: float | None = None) -> Check:
    """Check a difference in kelvin. `annealed` replaces the limit of 30 K for annealed float glass."""
    base = LIMITS["annealed"] if annealed is None else annealed
    gain = max(LIMITS[strength.treatment] - base, 0.0) * strength.prestress_share
    return Check(METHOD, max(difference, 0.0), base * strength.factor + gain)
