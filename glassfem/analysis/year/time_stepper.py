"""Stepping the plates through stretches of the year, many stretches side by side.

The scheme is the two-step backward difference. H changes with the wind and the sun, so the equations are
factorised for a few classes of H, and each step adds the difference from its class as a load. One H, that
of the sunlit glass, serves sun and shade, since the border between them moves; both still tend to their
own balance's temperature.

Where two spacers are tried, the panes are repeated for the second: each pane of each is a channel. A solved
frame's own unknowns follow those of the plates in each state, and its outdoor film has classes likewise.
"""

import weakref
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache, partial

import numpy as np
import shapely

from glassfem.analysis.framed import FramedPlates
from glassfem.analysis.loads import PaneParts
from glassfem.analysis.model import Model
from glassfem.analysis.year.frame_steps import FrameSteps, FrameWeather
from glassfem.analysis.year.hourly_loads import HourlyLoads
from glassfem.arrays import Floats, Ints
from glassfem.fem.cover import Cover
from glassfem.fem.framing.equations import Airs, FramedFactor
from glassfem.fem.thermal import Conduction, Plates, storage
from glassfem.sun.weather import HOUR

# The widths of a class, in ln H: with the difference added as a load, and without.
_CORRECTED, _PLAIN = 0.4, 0.15
# Along the edge, a solved frame needs no higher order than this on a year's meshes.
_FRAME_ORDER = 2
# Factorisations are kept up to about this many unknowns in all.
_KEPT_UNKNOWNS = 200_000
# The sunlit areas under recent shadows are kept, up to this many numbers.
_KEPT_NUMBERS = 5_000_000
_SHADOWS_AT_ONCE = 32


@dataclass(frozen=True)
class Windows:
    """Stretches of `steps` moments `step` seconds apart, from `start` into `day`, after `lead` more."""

    day: Ints
    start: Floats
    steps: Ints
    step: float
    lead: int

    @property
    def counts(self) -> Ints:
        """The moments in each window, its lead included."""
        return self.lead + self.steps

    def times(self) -> tuple[Ints, Floats]:
        """The day and the seconds of every moment, window after window."""
        owner = np.repeat(np.arange(len(self.day)), self.counts)
        place = np.arange(len(owner)) - (np.cumsum(self.counts) - self.counts)[owner] - self.lead
        return self.day[owner], self.start[owner] + place * self.step


class TimeStepper:
    """The plates of a model under changing loads. `cavities` are their usual conductances in W/m²K."""

    def __init__(self, model: Model, layout: PaneParts, order: int, cavities: Floats) -> None:
        self.model, self.order = model, order
        self.space = space = model.domain.space(order)
        variants = list(model.pane.plates.values())
        self.repeats = len(variants)
        self.plates = Plates(
            np.concatenate([each.conduction for each in variants]),
            np.concatenate([each.capacity for each in variants]),
            np.concatenate([np.append(each.spacers, 0.0) for each in variants])[:-1],
        )
        self.frame: FrameSteps | None = None
        if model.pane.frame.edges and model.framed.any():
            framed = FramedPlates(model, order, self.plates, model.pane.spacers, min(order, _FRAME_ORDER))
            self.frame = FrameSteps(framed, layout.fixed_shadow, cavities)
        centres, parts = model.domain.centres, len(layout.parts)
        # The bite counts as one more part.
        self._part = np.where(model.in_bite, parts, layout.parts_at(centres))
        local = storage(space)
        self._mass = [
            space.assemble(local * (self._part == part)[:, None, None]) for part in range(parts + 1)
        ]
        for matrix in self._mass:
            matrix.eliminate_zeros()
        self._beside_frame = layout.beside_frame(space.points)
        # ∫ v over each part, and then over the bite for the share that each part has in the frame's
        # temperature.
        self._areas = np.column_stack(
            [*(matrix.sum(axis=1) for matrix in self._mass[:-1]), self._mass[-1] @ self._beside_frame]
        )
        self._cover = Cover(space, ~model.in_bite & ~shapely.contains_xy(layout.fixed_shadow, *centres.T))
        self._slots = space.dofs[self._cover.cells] * parts + self._part[self._cover.cells, None]
        self._open = np.bincount(self._slots.ravel(), self._cover.whole.ravel(), space.size * parts)
        self._shaded: dict[int, tuple[shapely.Geometry | None, Floats]] = {}
        self._whole_mass = sum(self._mass[1:], self._mass[0])
        # Through a weak reference the cache goes with the marcher, and awaits no garbage collection.
        own = weakref.proxy(self)
        kept = max(2, _KEPT_UNKNOWNS // (space.size * len(self.plates.capacity)))
        self._system = lru_cache(maxsize=kept)(partial(TimeStepper._factorise, own))
        self._classes: dict[tuple[int, ...], Floats] = {}
        self._films: dict[tuple[int, ...], tuple[float, float]] = {}
        self._film_ratio = 0.0

    def _sunlit(self, shadows: np.ndarray) -> Floats:
        """∫ v over the sunlit glass of each part, under each of the shadows: (shadows, unknowns, parts)."""
        if len(self._shaded) * self._open.size > _KEPT_NUMBERS:
            self._shaded.clear()
        # Each shadow is kept with its integrals, so that no other can take its id.
        new = list({id(each): each for each in shadows if id(each) not in self._shaded}.values())
        for start in range(0, len(new), _SHADOWS_AT_ONCE):
            batch = new[start : start + _SHADOWS_AT_ONCE]
            covered = self._cover.summed(np.array(batch, dtype=object), self._slots, self._open.size)
            self._shaded.update(
                zip(map(id, batch), zip(batch, self._open - covered, strict=True), strict=True)
            )
        return np.array([self._shaded[id(each)][1] for each in shadows]).reshape(
            len(shadows), self.space.size, -1
        )

    def _factorise(self, key: tuple[int, ...], rate: float) -> Conduction | FramedFactor:
        bite = self.model.pane.frame.conductance * np.eye(len(self.plates.capacity))
        conductance = np.concatenate([self._classes[key], [bite]]) + rate * np.diag(self.plates.capacity)
        if self.frame is None:
            return self.model.conduction(self.order, self.plates, conductance[self._part])
        return self.frame.factor(conductance[self._part], *self._films[key], rate)

    def fields(self, states: Floats) -> Floats:
        """The plates' fields (unknowns, channels, moments) in these states (size, moments)."""
        channels = len(self.plates.capacity)
        return states[: self.space.size * channels].reshape(self.space.size, channels, -1)

    def march(
        self,
        windows: Windows,
        drive: HourlyLoads,
        frame: Floats,
        shadows: np.ndarray,
        outside: FrameWeather | None,
    ) -> Iterator[tuple[Ints, Floats]]:
        """Step by step: the indices of the moments reached, and their states (size, moments).

        `frame` (moments, parts, panes) is a simple frame's temperature, and `outside` what a solved frame
        meets. Each window starts from its recorded state, or else from the equilibrium of its first moment.
        With steps of an hour the last field is no guide to the next, so H is then simply taken as its
        class's.
        """
        corrected = windows.step < HOUR
        conductance = np.asarray(np.kron(np.eye(self.repeats), drive.conductance), float)
        in_shade, in_sun, frame = (
            np.tile(each, self.repeats) for each in (drive.in_shade, drive.in_sun, frame)
        )
        keys, classed, films = self._classify(
            conductance, outside.airs if outside else None, _CORRECTED if corrected else _PLAIN
        )
        counts = windows.counts
        starts = np.cumsum(counts) - counts
        recorded = None if outside is None else outside.start
        last = earlier = np.zeros((0, len(counts))) if recorded is None else recorded
        active = np.arange(len(counts))
        for number in range(0 if recorded is None else 1, counts.max()):
            going = counts[active] > number
            if not going.all():
                active, last, earlier = active[going], last.compress(going, 1), earlier.compress(going, 1)
            now = starts[active] + number
            # Only the lead sees the first field, so one class serves for all the windows.
            like = now if number else np.zeros_like(now)
            exact = corrected and number > 0
            exchange = conductance[now] if exact else classed[like]
            load = self._load(exchange, in_shade[now], in_sun[now], frame[now], shadows[now])
            stored = (4 * last - earlier) / (2 * windows.step) if number else None
            ahead = 2 * last - earlier if exact else None
            if stored is not None:
                load += self._carried(stored, ahead, classed[like] - exchange)
            if self.frame and outside:
                airs = outside.airs.at(now) if exact else replace(outside.airs.at(now), h_out=films[like])
                excess = None if ahead is None else (films[like] - airs.h_out, ahead)
                load = self.frame.load(load, airs, outside.shadows[now], stored, excess)
            rate = 1.5 / windows.step if number else 0.0
            states = self._solve(load, keys[like], frame[now], rate)
            last, earlier = states, last if number else states
            if number >= windows.lead:
                yield now, states

    def _solve(self, load: Floats, keys: Ints, frame: Floats, rate: float) -> Floats:
        """The states under these loads (..., moments), each by the equations of its class."""
        states = np.empty_like(load)
        distinct, which = np.unique(keys, axis=0, return_inverse=True)
        for group, key in enumerate(distinct.tolist()):
            mine = np.flatnonzero(which.ravel() == group)
            system, own = self._system(tuple(key), rate), load.take(mine, axis=-1)
            if isinstance(system, Conduction):
                sinks = np.einsum("np,mpi->nim", self._beside_frame[system.held], frame[mine])
                states[..., mine] = system.solve(own, sinks)
            else:
                states[..., mine] = system.solve(own)
        return states.reshape(-1, len(keys))

    def _classify(self, conductance: Floats, airs: Airs | None, width: float) -> tuple[Ints, Floats, Floats]:
        """Each moment's class, the class's H, and its outdoor film coefficient on a solved frame.

        A class goes by the outer and inner pane's loss in the first part. The frame's film nearly always
        keeps in step with the outer pane's loss, and starts a class of its own where it does not.
        """
        losses = conductance[:, 0, [0, -1], [0, -1]]
        h_out, h_in = (airs.h_out, airs.h_in) if airs else losses.T
        self._film_ratio = self._film_ratio or float(np.median(h_out / losses[:, 0]))
        steps = np.log(np.column_stack([losses, h_out / losses[:, 0] / self._film_ratio])) / [
            width,
            width,
            _CORRECTED,
        ]
        keys = np.column_stack([np.rint(steps), np.full(len(losses), 100 * width)]).astype(int)
        distinct, which = np.unique(keys, axis=0, return_inverse=True)
        members, films = [], []
        for group, key in enumerate(map(tuple, distinct.tolist())):
            mine = which.ravel() == group
            members.append(self._classes.setdefault(key, conductance[mine].mean(axis=0)))
            films.append(self._films.setdefault(key, (float(h_out[mine].mean()), float(h_in[0])))[0])
        return keys, np.array(members)[which.ravel()], np.array(films)[which.ravel()]

    def _load(
        self, exchange: Floats, in_shade: Floats, in_sun: Floats, frame: Floats, shadows: np.ndarray
    ) -> Floats:
        """∫ H A v: the shade's everywhere, the frame's in the bite, and what the sun adds where it falls."""
        everywhere, added = (
            np.einsum("mpij,mpj->pim", exchange, each) for each in (in_shade, in_sun - in_shade)
        )
        from_frame = self.model.pane.frame.conductance * np.moveaxis(frame, 0, 2)
        load = np.tensordot(self._areas, np.concatenate([everywhere, from_frame]), 1)
        for lit, gain in zip(self._sunlit(shadows).T, added, strict=True):
            load += np.ascontiguousarray(lit)[:, None] * gain
        return load

    def _carried(self, stored: Floats, ahead: Floats | None, difference: Floats) -> Floats:
        """The plates' heat that carries over, from the states `stored` (K/s) of the last two steps; and
        the class's excess of H, the `difference`, on the extrapolated states `ahead`.
        """
        heat = self.fields(stored) * self.plates.capacity[:, None]
        if ahead is None:
            return (self._whole_mass @ heat.reshape(len(heat), -1)).reshape(heat.shape)
        total = np.zeros(heat.shape)
        for part, mass in enumerate(self._mass):
            density = heat
            if part < len(self._mass) - 1:
                density = heat + np.einsum("ijm,njm->nim", difference[:, part].T.copy(), self.fields(ahead))
            total += (mass @ density.reshape(len(heat), -1)).reshape(heat.shape)
        return total
