"""The energy balance of a chain of nodes through the sheets and gaps of an assembly, steady or for one step.

    Σ_j (T_i - T_j) / R_ij + h_i (T_i - T_ambient) + C_i (T_i - T_i,before) / Δt = S_i

j runs over the two neighbours of node i. h is a node's "leak": its conductance to outdoors or to the room. C
is its heat capacity, left out when steady, and S the sun that it absorbs. The resistances of the gaps and the
leaks depend on the temperatures, so the tridiagonal solve is repeated until these settle.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

from glassfem.errors import SolverError
from glassfem.glazing.assembly import Assembly
from glassfem.glazing.heat.exchange import gap_exchange, indoor_exchange, outdoor_exchange
from glassfem.glazing.unit import Conditions

_TOLERANCE = 1e-6  # K
_MOST_ITERATIONS = 1000
_FREE_ITERATIONS = 30  # then steps shrink, which ends any cycle round a kink in the correlations
_HOTTEST = 2000.0  # K; keeps the first guesses of a hot case within the range of the correlations


class NetworkState(NamedTuple):
    """Node temperatures, the resistances between nodes, and each node's conductance to a fixed ambient.

    `into_room` is the heat (W/m²) that the room gets by convection and long-wave radiation.
    """

    temperatures: list[float]
    resistances: list[float]
    leaks: list[float]
    into_room: float


def seen_conductance(leaks: Sequence[float], resistances: Sequence[float]) -> float:
    """The conductance (W/m²K) of a chain, seen from its last node."""
    total = leaks[0]
    for leak, resistance in zip(leaks[1:], resistances, strict=True):
        total = leak + total / (1 + total * resistance)
    return total


def _sweep(resistances: list[float], leaks: list[float], heat: list[float]) -> list[float]:
    """The tridiagonal solve, written in resistances so that any of them may be zero."""
    conductances, gains = leaks[:], heat[:]
    for i in range(len(resistances) - 1, -1, -1):
        passed = 1 / (1 + conductances[i + 1] * resistances[i])
        conductances[i] += conductances[i + 1] * passed
        gains[i] += gains[i + 1] * passed
    temperatures = [gains[0] / conductances[0]]
    for i, resistance in enumerate(resistances, 1):
        temperatures.append((temperatures[-1] + gains[i] * resistance) / (1 + conductances[i] * resistance))
    return temperatures


def _aitken(relaxation: float, last_step: list[float], step: list[float]) -> float:
    """The share of the step to take: a hotter guess gives larger coefficients, so full steps swing."""
    along = square = 0.0
    for before, after in zip(last_step, step, strict=True):
        along += before * (before - after)
        square += (before - after) ** 2
    return min(max(relaxation * along / square, 0.02), 1.0) if along > 0 else 1.0


def solve_network(
    assembly: Assembly,
    conditions: Conditions,
    slices: Sequence[Sequence[float]],
    sources: list[float],
    inertia: list[float] | None = None,
    previous: list[float] | None = None,
) -> NetworkState:
    """Iterate the coefficients until no temperature moves by 1e-6 K.

    `slices` holds the resistances in series within each sheet, which has a node at each end of each.
    `sources` are W/m² at the nodes. For an implicit time step, `inertia` is each node's heat capacity
    over the step (W/m²K), and `previous` its temperature before it.
    """
    resistances: list[float] = []
    gaps = []
    for index, within in enumerate(slices):
        if index:
            gaps.append(len(resistances))
            resistances.append(0.0)
        resistances += within
    count, room = len(sources), conditions.indoor
    now = previous or [
        conditions.outdoor + (room - conditions.outdoor) * (i + 1) / (count + 1) for i in range(count)
    ]
    inertia = inertia or [0.0] * count
    stored = [source + mass * before for source, mass, before in zip(sources, inertia, now, strict=True)]
    relaxation, last_step = 1.0, [0.0] * count
    for iteration in range(1, _MOST_ITERATIONS):
        to_room = [(count - 1, *indoor_exchange(assembly, conditions, now[-1]))]
        for index, node in enumerate(gaps):
            resistances[node], leak = gap_exchange(assembly, index, now[node], now[node + 1], room)
            if leak:
                to_room += [(node, leak, room), (node + 1, leak, room)]
        leaks, heat = inertia[:], stored[:]
        for node, leak, ambient in [(0, *outdoor_exchange(assembly, conditions, now[0])), *to_room]:
            leaks[node] += leak
            heat[node] += leak * ambient
        new = _sweep(resistances, leaks, heat)
        if not math.isfinite(sum(new)):
            break
        step = [a - b for a, b in zip(new, now, strict=True)]
        if max(map(abs, step)) < _TOLERANCE:
            into_room = sum(leak * (new[node] - ambient) for node, leak, ambient in to_room)
            return NetworkState(new, resistances, leaks, into_room)
        relaxation, last_step = min(_aitken(relaxation, last_step, step), _FREE_ITERATIONS / iteration), step
        now = [min(old + relaxation * move, _HOTTEST) for old, move in zip(now, step, strict=True)]
    raise SolverError(
        "The glazing's energy balance did not converge: check the irradiance, the film coefficients "
        "and the emissivities for values out of their physical range."
    )
