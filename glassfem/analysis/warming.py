"""The temperatures of a unit's panes and frame in one climate: in the steady sun, or after a sudden sun."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from glassfem.analysis.framed import FramedPlates, FramedStates
from glassfem.analysis.loads import Loads
from glassfem.analysis.model import Model
from glassfem.arrays import Floats
from glassfem.fem.framing import Airs, FramedFactor
from glassfem.fem.thermal import Plates
from glassfem.fem.transient import History, moments, step_response
from glassfem.frames.solved import airs_round_frame


def temperatures(
    model: Model, loads: Loads, spacer: str | None, order: int
) -> tuple[History, FramedStates | None]:
    """The history of the plates' fields (unknowns, panes), and in a solved frame that of the frame too."""
    plates = model.pane.plates[spacer]
    if not model.pane.frame.edges:
        return _in_simple_frame(model, loads, plates, order), None
    framed = FramedPlates(model, order, plates, (spacer,), order)
    airs = _airs(loads, model.pane.case.frame.absorptance)
    history = _in_solved_frame(framed, loads, airs)
    return replace(history, fields=framed.framing.fields(history.fields)), FramedStates(
        framed, history.fields, airs, loads.frame_shadow
    )


def _in_simple_frame(model: Model, loads: Loads, plates: Plates, order: int) -> History:
    frame = model.pane.frame_temperatures(loads.no_sun, loads.frame_lag)
    sunny = model.exchange(*loads.zones_at(model.domain.centres, sun=True), frame)
    system = model.conduction(order, plates, sunny.conductance)
    end = system.steady(sunny.ambient, frame)
    if model.pane.case.analysis.kind == "steady":
        return History.constant(end)
    dark = model.exchange(*loads.zones_at(model.domain.centres, sun=False), frame)
    same = np.allclose(dark.conductance, sunny.conductance, rtol=1e-9, atol=0.0)
    before = system if same else model.conduction(order, plates, dark.conductance)
    return step_response(system, before.steady(dark.ambient, frame), end, _times(model, loads, plates, 0.0))


@dataclass(frozen=True)
class _FramedSystem:
    """The equations of plates and frames, as a step response takes them."""

    factor: FramedFactor
    framed: FramedPlates

    def stored(self, field: Floats) -> Floats:
        return self.framed.stored(field)

    def response(self, load: Floats) -> Floats:
        return self.factor.solve(load)


def _in_solved_frame(framed: FramedPlates, loads: Loads, airs: Airs) -> History:
    model, framing = framed.model, framed.framing
    frames = framing.matrix(airs.h_out[0], airs.h_in[0], -np.diag(loads.sunlit[0].conductance, 1))
    sunny = model.exchange(*loads.zones_at(model.domain.centres, sun=True), loads.no_sun)
    factor = framed.factor(sunny.conductance, frames)
    end = factor.solve(framed.load(sunny, airs, loads.frame_shadow))
    if model.pane.case.analysis.kind == "steady":
        return History.constant(end)
    dark = model.exchange(*loads.zones_at(model.domain.centres, sun=False), loads.no_sun)
    unlit = replace(airs, in_sun=0 * airs.in_sun, in_shade=0 * airs.in_shade)
    change = partial(framed.exchanged, dark.conductance - sunny.conductance)
    start = factor.solve_changed(change, framed.load(dark, unlit, loads.frame_shadow), end)
    lag = max((member.profile.slowest for member in framing.members), default=0.0)
    return step_response(_FramedSystem(factor, framed), start, end, _times(model, loads, framed.plates, lag))


def _airs(loads: Loads, absorptance: float) -> Airs:
    state = loads.in_sun
    in_sun, in_shade = (absorptance * (each.direct + each.diffuse) for each in (state, loads.in_shade))
    return airs_round_frame(
        state, state.outdoor, state.outdoor_radiant or state.outdoor, state.wind, in_sun, in_shade
    )


def _times(model: Model, loads: Loads, plates: Plates, frame_lag: float) -> Floats:
    """The times (s) at which the warming is looked at. `frame_lag` is the frame's own time constant."""
    constants = plates.capacity / loads.strongest_exchange
    # The whole unit is slower than any one pane, and a deep bite slower still.
    slowest = max(np.linalg.solve(zone.conductance, plates.capacity).max() for zone in loads.dark)
    slowest += model.pane.case.frame.bite**2 * (plates.capacity / plates.conduction).max()
    return moments(constants.min(), slowest + frame_lag)
