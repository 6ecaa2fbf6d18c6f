"""The moments of a flat solve at which bending is checked.

They are each pane's worst edge moment, and those at which each cavity is hottest and coldest. For a single
pane its own mean temperature stands for the cavity's.
"""

from collections.abc import Sequence

import numpy as np

from glassfem.analysis.bending.flat_state import FlatPane, FlatState
from glassfem.analysis.loads import Loads
from glassfem.analysis.response import Response
from glassfem.arrays import Floats

# Moments whose mean temperatures all agree within this (K) are the same state.
_SAME = 0.05


def mean_temperatures(response: Response) -> Floats:
    """The pane's temperature (K) at each moment, as the mean over its whole area."""
    space = response.edges.elastic.temperature
    areas = space.scatter(space.domain.weights @ space.value)
    return response.stress_free + areas @ response.rise @ response.weights / areas.sum()


def gas_temperatures(panes: Floats) -> Floats:
    """The mean of each two neighbours among the temperatures (panes, ...); for one pane, its own."""
    return (panes[1:] + panes[:-1]) / 2 if len(panes) > 1 else panes


def flat_pane(response: Response, index: int, moment: int, loads: Loads) -> FlatPane:
    """Pane `index` at one of its response's moments."""
    elastic, weights = response.edges.elastic, response.weights[:, moment]
    change, step = response.timeline.split(moment)
    return FlatPane(
        index,
        elastic.space,
        elastic.nodal_stress(response.displacement @ weights, response.rise @ weights),
        response.edges.perimeter,
        response.edge_stress[:, moment],
        float(mean_temperatures(response)[moment]),
        loads,
        bool(response.timeline.sunny[change, min(step, 1)]),
    )


def extreme_name(extreme: str, panes: int) -> str:
    """'the hottest cavity', or for a single pane 'the hottest glass'."""
    return f"the {extreme} {'cavity' if panes > 1 else 'glass'}"


def worst_edge_name(index: int, panes: int) -> str:
    """'the worst edge moment of pane 2'."""
    return "the worst edge moment" + f" of pane {index + 1}" * (panes > 1)


def flat_states(responses: Sequence[Response], loads: Loads) -> tuple[FlatState, ...]:
    """The unit at each of those moments, without repeats. `responses` are those of the panes in turn."""
    count, means = len(responses), np.array([mean_temperatures(each) for each in responses])
    last = means.shape[1] - 1
    named = [(last, "equilibrium")]
    if last:
        gases = gas_temperatures(means)
        # Of moments that are as hot or as cold, the equilibrium in the sun is taken, and else the first.
        hottest = [last if gas[last] > gas.max() - _SAME else int(gas.argmax()) for gas in gases]
        dark = last + 1 - len(responses[0].timeline.times)
        coldest = [dark if gas[dark] < gas.min() + _SAME else int(gas.argmin()) for gas in gases]
        named = [(moment, extreme_name("hottest", count)) for moment in hottest]
        named += [(moment, extreme_name("coldest", count)) for moment in coldest]
        named += [(each.worst, worst_edge_name(index, count)) for index, each in enumerate(responses)]
    kept: dict[int, str] = {}
    for moment, name in named:
        if not any(_alike(responses, means, moment, other) for other in kept):
            kept[moment] = name
    return tuple(
        FlatState(name, tuple(flat_pane(each, index, moment, loads) for index, each in enumerate(responses)))
        for moment, name in kept.items()
    )


def _alike(responses: Sequence[Response], means: Floats, moment: int, other: int) -> bool:
    """Whether two moments have the same temperatures, and edge stresses within 0.01 MPa."""
    apart = max(np.abs(each.edge_stress[:, moment] - each.edge_stress[:, other]).max() for each in responses)
    return bool(np.abs(means[:, moment] - means[:, other]).max() < _SAME and apart < 1e4)
