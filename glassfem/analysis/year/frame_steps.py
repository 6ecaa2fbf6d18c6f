"""A solved frame through the year: what it adds to each time step, and the record of its heat.

A heavy frame remembers many hours. So that a window of short steps need not start that long before, the
states are recorded while every hour is estimated, and each window starts from that record.
"""

from dataclasses import dataclass

import numpy as np
import shapely
from scipy.spatial import KDTree

from glassfem.analysis.framed import FramedPlates
from glassfem.arrays import Floats, Ints
from glassfem.fem.framing.equations import Airs, FramedFactor
from glassfem.fem.space import sampling, shapes
from glassfem.sun.weather import HOUR, Weather


@dataclass(frozen=True)
class FrameWeather:
    """At each moment of a march: the `airs`, and the cast shadow on the frame or None.

    `start` holds the states (size, windows) at each window's first moment, if they are known.
    """

    airs: Airs
    shadows: np.ndarray
    start: Floats | None = None


class FrameSteps:
    """The terms of a backward-difference step that come from the frame members of `framed` plates.

    `fixed_shadow` lies on the frame at every moment, and `cavities` are their usual conductances in W/m²K.
    """

    def __init__(self, framed: FramedPlates, fixed_shadow: shapely.Geometry, cavities: Floats) -> None:
        self.framed, self.framing, self._cavities = framed, framed.framing, cavities
        self._unshaded = [member.lines.outside(fixed_shadow) for member in self.framing.members]

    def factor(self, conductance: Floats, h_out: float, h_in: float, rate: float) -> FramedFactor:
        """The equations with this H in each cell, these films (W/m²K) and the capacity times `rate` (1/s)."""
        return self.framed.factor(conductance, self.framing.matrix(h_out, h_in, self._cavities, rate))

    def load(
        self,
        plates: Floats,
        airs: Airs,
        shadows: np.ndarray,
        stored: Floats | None,
        excess: tuple[Floats, Floats] | None,
    ) -> Floats:
        """The loads (size, moments) of one step, from those on the `plates` (unknowns, panes, moments).

        `stored` are states in K/s whose heat carries over from the last two steps. `excess` is by how much
        the factorised outdoor film coefficient is too high, with the states that it is to act on.
        """
        load = self.framing.states(plates)
        for member, unshaded in zip(self.framing.members, self._unshaded, strict=True):
            sunlit = np.minimum(member.lines.outside_each(shadows), unshaded[:, None])
            heat = member.gains(airs, sunlit)
            if stored is not None:
                heat += member.profile.capacity @ member.at_points(stored)
            if excess is not None:
                heat += member.profile.outdoor @ member.at_points(excess[0] * excess[1])
            load += member.load(heat)
        return load


class FrameRecord:
    """The states of the `estimated` plates and their frame in the middle of every hour."""

    def __init__(self, weather: Weather, estimated: FramedPlates) -> None:
        self._weather, self._estimated = weather, estimated
        self._hours = np.zeros((weather.days, 24, estimated.framing.size), dtype=np.float32)

    def add(self, day: Ints, seconds: Floats, states: Floats) -> None:
        """Keep the states (size, moments) of these mid-hours."""
        self._hours[day, (seconds // HOUR).astype(int)] = states.T

    def at(self, day: Ints, seconds: Floats, framed: FramedPlates) -> Floats:
        """The states (size, moments) at these moments, for the same plates and frame on any mesh."""
        earlier, share = np.divmod(seconds / HOUR - 0.5, 1)
        ends = [self._weather.locate(day, hour * HOUR) for hour in (earlier, earlier + 1)]
        before, after = (self._hours[on, np.rint(clock / HOUR).astype(int)].T for on, clock in ends)
        states, linear = before + share * (after - before), self._estimated.space
        places = linear.domain.walk(
            KDTree(linear.domain.centres).query(framed.space.points)[1], framed.space.points
        )
        to_nodes = sampling(shapes(1, places.local)[0], linear.dofs[places.cells], linear.size)
        found = [
            (to_nodes @ self._estimated.framing.fields(states).reshape(linear.size, -1)).reshape(-1, len(day))
        ]
        members = zip(self._estimated.framing.members, framed.framing.members, framed.sections, strict=True)
        for recorded, member, section in members:
            amplitudes = section.from_rough @ recorded.at_points(states)
            gaps, nearest = KDTree(recorded.lines.points).query(member.lines.nodes(framed.framing.order), 2)
            weights = gaps[:, ::-1] / gaps.sum(axis=1, keepdims=True)
            found.append(np.einsum("nk,nkmt->nmt", weights, amplitudes[nearest]).reshape(-1, len(day)))
        return np.vstack(found)
