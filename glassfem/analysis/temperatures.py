"""The temperatures of a unit's panes and frame in one climate: at equilibrium, or through each sudden change.

The sun comes on and goes off, and so do the heaters. Each change runs from one equilibrium to another.
"""

from dataclasses import dataclass, replace
from functools import partial
from typing import Literal

import numpy as np

from glassfem.analysis.framed import FramedPlates, FramedStates
from glassfem.analysis.loads import Loads, Switches
from glassfem.analysis.model import Model
from glassfem.arrays import Bools, Floats
from glassfem.fem.framing.equations import Airs, FramedFactor
from glassfem.fem.thermal import Conduction, Exchange, Plates
from glassfem.fem.transient import History, moments, step_response
from glassfem.frames.solved import airs_round_frame

Change = Literal["sun-on", "sun-off", "heater-on", "heater-off", "sun-and-heater-on"]

_SUNNY, _DARK = Switches(sun=True, heating=True), Switches(sun=False, heating=True)
_SUNNY_UNHEATED, _DARK_UNHEATED = Switches(sun=True, heating=False), Switches(sun=False, heating=False)


@dataclass(frozen=True)
class Timeline:
    """The `times` (s) after each of the `changes`, one change after another. The last is the sun coming on.

    `sunny` says for each change whether the sun is on before it and after it.
    """

    changes: tuple[Change, ...]
    sunny: Bools
    times: Floats

    @classmethod
    def equilibrium(cls) -> "Timeline":
        """The equilibrium in the sun alone."""
        return cls(("sun-on",), np.ones((1, 2), dtype=bool), np.array([np.inf]))

    def split(self, moment: int) -> tuple[int, int]:
        """Which change a moment belongs to, and which of the times it is."""
        return divmod(moment, len(self.times))


class _InSimpleFrame:
    """The equations of the plates in a simple frame, for each state."""

    lag = 0.0

    def __init__(self, model: Model, loads: Loads, plates: Plates, order: int) -> None:
        self.model, self.loads, self.plates, self.order = model, loads, plates, order
        by_part = model.pane.frame_temperatures(loads.no_sun, loads.frame_lag)
        self._frame = loads.layout.beside_frame(model.domain.space(order).points) @ by_part
        self._zones = loads.zones_at(model.domain.centres)
        self._systems: dict[bytes, Conduction] = {}

    def system(self, state: Switches) -> Conduction:
        """The factorised equations. States with the same conductances share them."""
        conductance = self.model.exchange(self.loads.zones(state), self._zones).conductance
        key = conductance.round(8).tobytes()
        if key not in self._systems:
            self._systems[key] = self.model.conduction(self.order, self.plates, conductance)
        return self._systems[key]

    def equilibrium(self, state: Switches) -> Floats:
        system, frame = self.system(state), self.model.pane.frame
        load = system.load(self.model.exchange(self.loads.zones(state), self._zones).ambient)
        load += system.load_within(self.model.in_bite, frame.conductance * self._frame)
        return system.solve(load, self._frame[system.held])


@dataclass(frozen=True)
class _FramedSystem:
    """The equations of plates and frames, as a step response takes them."""

    factor: FramedFactor
    framed: FramedPlates

    def stored(self, field: Floats) -> Floats:
        return self.framed.stored(field)

    def response(self, load: Floats) -> Floats:
        return self.factor.solve(load)


class _InSolvedFrame:
    """The equations of the plates and their solved frame, for each state."""

    def __init__(self, framed: FramedPlates, loads: Loads) -> None:
        self.framed, self.loads = framed, loads
        self.airs = airs = frame_airs(loads, framed.model.pane.case.frame.absorptance)
        self.lag = max((member.profile.slowest for member in framed.framing.members), default=0.0)
        cavities = -np.diag(loads.sunlit[0].conductance, 1)
        self._frames = framed.framing.matrices(airs.h_out[0], airs.h_in[0], cavities)
        self._zones = loads.zones_at(framed.model.domain.centres)
        self._systems: dict[Switches, _FramedSystem] = {}
        self._equilibria: dict[Switches, Floats] = {}

    def _exchange(self, state: Switches) -> Exchange:
        return self.framed.model.exchange(self.loads.zones(state), self._zones)

    def system(self, state: Switches) -> _FramedSystem:
        if state not in self._systems:
            factor = self.framed.factor(self._exchange(state).conductance, self._frames)
            self._systems[state] = _FramedSystem(factor, self.framed)
        return self._systems[state]

    def equilibrium(self, state: Switches) -> Floats:
        if state not in self._equilibria:
            self._equilibria[state] = self._solved(state)
        return self._equilibria[state]

    def _solved(self, state: Switches) -> Floats:
        exchange, airs = self._exchange(state), self.airs
        if not state.sun:
            airs = replace(airs, in_sun=0 * airs.in_sun, in_shade=0 * airs.in_shade)
        load = self.framed.load(exchange, airs, self.loads.frame_shadow)
        if state != _DARK or self.framed.model.pane.case.heater:
            return self.system(state).factor.solve(load)
        # No change ends here but the mirror of the sun's, so the sunny equations serve, with a correction.
        factor = self.system(_SUNNY).factor
        change = partial(self.framed.exchanged, exchange.conductance - self._exchange(_SUNNY).conductance)
        return factor.solve_changed(change, load, self.equilibrium(_SUNNY))


def frame_airs(loads: Loads, absorptance: float) -> Airs:
    """What a solved frame of this solar absorptance meets in the sun."""
    state = loads.in_sun
    in_sun, in_shade = (absorptance * (each.direct + each.diffuse) for each in (state, loads.in_shade))
    return airs_round_frame(
        state, state.outdoor, state.outdoor_radiant or state.outdoor, state.wind, in_sun, in_shade
    )


def temperatures(
    model: Model, loads: Loads, spacer: str | None, order: int, rough: bool = False
) -> tuple[Timeline, History, FramedStates | None]:
    """The plates' fields (unknowns, panes) at each moment, and in a solved frame those of the frame too."""
    plates = model.pane.plates[spacer]
    if not model.pane.frame.edges:
        return *_history(_InSimpleFrame(model, loads, plates, order), model, plates, rough), None
    equations = _InSolvedFrame(FramedPlates(model, order, plates, (spacer,), order), loads)
    timeline, history = _history(equations, model, plates, rough)
    states = FramedStates(equations.framed, history.fields, equations.airs, loads.frame_shadow)
    return timeline, replace(history, fields=equations.framed.framing.fields(history.fields)), states


def _changes(heaters: bool, sun: bool) -> list[tuple[Change, Switches, Switches]]:
    """Each change with the states before and after it. The sun going off is the mirror of its coming on."""
    changes: list[tuple[Change, Switches, Switches]] = []
    if heaters and sun:
        changes += [
            ("sun-and-heater-on", _DARK_UNHEATED, _SUNNY),
            ("heater-on", _SUNNY_UNHEATED, _SUNNY),
            ("sun-on", _DARK_UNHEATED, _SUNNY_UNHEATED),
        ]
    if heaters:
        changes += [("heater-on", _DARK_UNHEATED, _DARK), ("heater-off", _DARK, _DARK_UNHEATED)]
    return [*changes, ("sun-on", _DARK, _SUNNY)]


def _history(
    equations: _InSimpleFrame | _InSolvedFrame, model: Model, plates: Plates, rough: bool
) -> tuple[Timeline, History]:
    case, loads = model.pane.case, equations.loads
    if case.analysis.kind == "steady":
        return Timeline.equilibrium(), History.constant(equations.equilibrium(_SUNNY))
    changes = _changes(bool(case.heater), loads.in_sun.direct + loads.in_sun.diffuse > 0)
    states = {
        state: equations.equilibrium(state) for state in {each for _, *both in changes for each in both}
    }
    times = warming_times(model, loads, plates, equations.lag)
    names: list[Change] = []
    sunny, histories = [], []
    for name, before, after in changes:
        history = step_response(equations.system(after), states[before], states[after], times, rough)
        if name == "sun-on":
            history = history.after_its_mirror()
            names.append("sun-off")
            sunny.append((True, False))
        names.append(name)
        sunny.append((before.sun, after.sun))
        histories.append(history)
    return Timeline(tuple(names), np.array(sunny), times), History.joined(histories)


def warming_times(model: Model, loads: Loads, plates: Plates, frame_lag: float) -> Floats:
    """The times (s) after a change that are looked at. `frame_lag` is the frame's time constant."""
    constants = plates.capacity / loads.strongest_exchange
    # The whole unit is slower than any one pane, and a deep bite slower still.
    slowest = max(np.linalg.solve(zone.conductance, plates.capacity).max() for zone in loads.zones(_DARK))
    slowest += model.pane.case.frame.bite**2 * (plates.capacity / plates.conduction).max()
    return moments(constants.min(), slowest + frame_lag)
