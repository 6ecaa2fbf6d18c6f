"""The combinations of loads, each with its own duration.

Glass is weaker under a load that lasts. A combination takes the duration of its shortest load, so the
longer loads must also be checked without it. All loads count in full: no factor lessens one in another's
company.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

from glassfem.analysis.bending.flat_state import FlatState
from glassfem.case import Case
from glassfem.case.tables.bending import BendingTable
from glassfem.checks.duration import YEAR
from glassfem.constants import GRAVITY

PERMANENT = 50 * YEAR
"""How long (s) the weight and a change of altitude count as lasting."""

Term = Literal["permanent", "sun", "wind"]
"""The shortest load of a combination."""


@dataclass(frozen=True, eq=False)
class Combination:
    """Loads that act together for `duration` seconds, with this `wind` pressure (Pa).

    `state` gives the temperatures. Without one, the glass and gas are as they were when sealed.
    """

    term: Term
    name: str
    duration: float
    wind: float
    state: FlatState | None


def weight_pressures(case: Case) -> list[float]:
    """The part of each pane's weight that acts across it, in Pa towards the room."""
    downwards = round(math.cos(case.site.tilt), 9) * GRAVITY
    return [downwards * sum(ply.density * ply.thickness for ply in layer.stack) for layer in case.unit.layers]


def combinations(
    case: Case, bending: BendingTable, ambient: float, states: Sequence[FlatState]
) -> Iterator[Combination]:
    """Each state without wind and then with it, and the loads that never go. `ambient` is in Pa."""
    lasting = "sun and cavity" if case.cavity else "sun"
    for state in states:
        yield Combination("sun", lasting, case.check.load_duration, 0.0, state)
        if bending.wind:
            name = f"wind with {lasting}"
            yield Combination("wind", name, bending.wind_duration, bending.wind, state)
    permanent = {
        "weight": any(weight_pressures(case)),
        "altitude": bool(case.cavity) and not math.isclose(ambient, bending.sealed_pressure),
    }
    if name := " and ".join(load for load, acts in permanent.items() if acts):
        yield Combination("permanent", name, PERMANENT, 0.0, None)
