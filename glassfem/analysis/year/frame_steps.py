"""A solved frame through the year: its terms in each time step, and the history of its temperature.

The frame's equations are those of `fem.framing.profile`. They are integrated with the plates' by the scheme
in `time_stepper`, where the outdoor film coefficient is binned and corrected as H is. With steps of an hour
the correction acts on the last state, since a heavy frame would carry the error of its bin for hours.

A heavy frame remembers many hours. So that a period of short steps need not start that long before, the
states are kept while every hour is estimated, and each period starts from that history.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import scipy.sparse as sparse
import shapely
from numpy.typing import DTypeLike
from scipy.spatial import KDTree

from glassfem.analysis.framed import FramedPlates
from glassfem.analysis.year.site import between_mid_hours
from glassfem.arrays import Floats, Ints
from glassfem.fem.framing.equations import Airs, Member
from glassfem.fem.space import sampling, shapes
from glassfem.sun.weather import HOUR, Weather


@dataclass(frozen=True)
class FrameWeather:
    """What a solved frame meets at each moment: the `airs`, and the cast shadow on it or None.

    `initial_states` (size, periods) are those at the start of each warm-up, if they are known.
    """

    airs: Airs
    shadows: np.ndarray
    initial_states: Floats | None = None


class _MemberLoads:
    """The loads from one frame member, with its matrices in this `precision`."""

    def __init__(self, member: Member, fixed_shadow: shapely.Geometry, precision: DTypeLike) -> None:
        self._lines, self._precision, profile = member.lines, precision, member.profile
        self._unshaded = member.lines.outside(fixed_shadow)
        # From a state to the profile's values at each point, and from heat per metre there to a load.
        self._at_points = member.local.astype(precision)
        lengths = np.repeat(member.lines.lengths, len(profile.capacity))
        self._to_load = (member.local.T @ sparse.diags_array(lengths)).tocsr().astype(precision)
        self._capacity, self._outdoor, self._gains = (
            each.astype(precision) for each in (profile.capacity, profile.outdoor, profile.gains)
        )
        # The key is the shadow's id. The shadow is kept with its values, so that no other can take it.
        self._sunlit: dict[int, tuple[shapely.Geometry | None, Floats]] = {}

    def expect(self, shadows: np.ndarray) -> None:
        """Find the sunlit share of each point under each of these shadows, and forget any others."""
        distinct = {id(shadow): shadow for shadow in shadows}
        outside = self._lines.outside_each(np.array(list(distinct.values()), dtype=object))
        shares = np.minimum(outside.T, self._unshaded).astype(self._precision, order="C")
        self._sunlit = dict(zip(distinct, zip(distinct.values(), shares, strict=True), strict=True))

    def __call__(
        self, airs: Airs, shadows: np.ndarray, past: Floats | None, film_correction: Floats | None
    ) -> Floats:
        sunlit = np.array([self._sunlit[id(shadow)][1] for shadow in shadows]).T
        in_shade = np.array([airs.h_out * airs.outdoor, airs.h_in * airs.indoor, airs.in_shade])
        beam = (sunlit * (airs.in_sun - airs.in_shade)).astype(self._precision, order="C")
        heat = self._gains[2, :, None] * beam[:, None]
        heat += self._gains.T @ in_shade.astype(self._precision)
        for per_metre, states in ((self._capacity, past), (self._outdoor, film_correction)):
            if states is not None:
                heat += per_metre @ (self._at_points @ states).reshape(heat.shape)
        return self._to_load @ heat.reshape(-1, len(shadows))


class FrameSteps:
    """The terms of a backward-difference step that come from the frame members of `framed` plates.

    `fixed_shadow` lies on the frame at every moment, and `cavities` are their usual conductances in W/m²K.
    The loads are numbers of this `precision`.
    """

    def __init__(
        self, framed: FramedPlates, fixed_shadow: shapely.Geometry, cavities: Floats, precision: DTypeLike
    ) -> None:
        self.framed, self.framing, self._cavities = framed, framed.framing, cavities
        self._members = [_MemberLoads(member, fixed_shadow, precision) for member in self.framing.members]

    def matrices(self, h_out: float, h_in: float, rate: float) -> list[Floats]:
        """The members' conductance (W/K) with these films (W/m²K), plus their capacity times `rate` (1/s)."""
        return self.framing.matrices(h_out, h_in, self._cavities, rate)

    def expect(self, shadows: np.ndarray) -> None:
        """Prepare for the shadows of the steps to come."""
        for member in self._members:
            member.expect(shadows)

    def load(
        self,
        plates: Floats,
        airs: Airs,
        shadows: np.ndarray,
        past: Floats | None = None,
        film_correction: Floats | None = None,
    ) -> Floats:
        """The loads (size, moments) of one step, from those on the `plates` (unknowns, panes, moments).

        `past` is (4 T_n-1 - T_n-2) / 2Δt in K/s, and `film_correction` is (h_bin - h_out) times the
        expected states, in W/m². An equilibrium has neither.
        """
        first, *others = (member(airs, shadows, past, film_correction) for member in self._members)
        load = sum(others, first)
        self.framing.fields(load)[:] += plates
        return load


class FrameHistory:
    """The states of the `estimated` plates and their frame in the middle of every hour."""

    def __init__(self, weather: Weather, estimated: FramedPlates) -> None:
        self._weather, self._estimated = weather, estimated
        self._hours = np.zeros((weather.days, 24, estimated.framing.size), dtype=np.float32)

    def add(self, day: Ints, seconds: Floats, states: Floats) -> None:
        """Keep the states (size, moments) of these mid-hours."""
        self._hours[day, (seconds // HOUR).astype(int)] = states.T

    def at(self, day: Ints, seconds: Floats, framed: FramedPlates) -> Floats:
        """The states (size, moments) at these moments, for the same plates and frame on any mesh."""
        states = between_mid_hours(self._weather, self._hours, day, seconds).T
        pieces = [self._in_plates(states, framed), *self._in_members(states, framed)]
        return np.vstack([piece.reshape(-1, len(day)) for piece in pieces])

    def _in_plates(self, states: Floats, framed: FramedPlates) -> Floats:
        """The estimated temperature, which is linear in each cell, at the nodes of the `framed` plates."""
        linear, nodes = self._estimated.space, framed.space.points
        places = linear.domain.walk(KDTree(linear.domain.centres).query(nodes)[1], nodes)
        to_nodes = sampling(shapes(1, places.local)[0], linear.dofs[places.cells], linear.size)
        return to_nodes @ self._estimated.framing.fields(states).reshape(linear.size, -1)

    def _in_members(self, states: Floats, framed: FramedPlates) -> Iterator[Floats]:
        """Each member's amplitudes (nodes, modes, moments), from the two nearest estimated points."""
        members = zip(self._estimated.framing.members, framed.framing.members, framed.sections, strict=True)
        for estimated, member, section in members:
            amplitudes = section.from_rough @ estimated.at_points(states)
            nodes = member.lines.nodes(framed.framing.order)
            distances, nearest = KDTree(estimated.lines.points).query(nodes, 2)
            weights = distances[:, ::-1] / distances.sum(axis=1, keepdims=True)
            yield np.einsum("nk,nkmt->nmt", weights, amplitudes[nearest])
