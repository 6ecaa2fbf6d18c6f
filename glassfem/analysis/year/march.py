"""Stepping the plates through stretches of the year, many stretches side by side.

The scheme is the two-step backward difference. H changes with the wind and the sun, so the equations are
factorised for a few classes of H, and each step adds the difference from its class as a load. One H, that
of the sunlit glass, serves sun and shade, since the border between them moves; both still tend to their
own balance's temperature.

Where two spacers are tried, the panes are repeated for the second: each pane of each is a channel.
"""

import weakref
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache, partial

import numpy as np
import shapely

from glassfem.analysis.loads import Layout
from glassfem.analysis.model import Model
from glassfem.analysis.year.drive import Drive
from glassfem.arrays import Floats, Ints
from glassfem.fem.cover import Cover
from glassfem.fem.thermal import Conduction, Plates, storage
from glassfem.sun.weather import HOUR

# The widths of a class, in ln H: with the difference added as a load, and without.
_CORRECTED, _PLAIN = 0.4, 0.15
# Factorisations are kept up to about this many unknowns in all.
_KEPT_UNKNOWNS = 200_000
# The sunlit areas under recent shadows are kept, up to this many numbers.
_KEPT_NUMBERS = 5_000_000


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


class Marcher:
    """The plates of a model under changing loads."""

    def __init__(self, model: Model, layout: Layout, order: int) -> None:
        self.model, self.order = model, order
        self.space = space = model.domain.space(order)
        variants = list(model.pane.plates.values())
        self.repeats = len(variants)
        self.plates = Plates(
            np.concatenate([each.conduction for each in variants]),
            np.concatenate([each.capacity for each in variants]),
            np.concatenate([np.append(each.spacers, 0.0) for each in variants])[:-1],
        )
        centres, parts = model.domain.centres, len(layout.parts)
        # The bite counts as one more part.
        self._part = np.where(model.in_bite, parts, layout.parts_at(centres))
        local = storage(space)
        self._mass = [
            space.assemble(local * (self._part == part)[:, None, None]) for part in range(parts + 1)
        ]
        for matrix in self._mass:
            matrix.eliminate_zeros()
        self._areas = np.column_stack([matrix.sum(axis=1) for matrix in self._mass])
        self._cover = Cover(space, ~model.in_bite & ~shapely.contains_xy(layout.fixed_shadow, *centres.T))
        self._slots = (space.dofs[self._cover.cells] * parts + self._part[self._cover.cells, None]).ravel()
        self._whole_mass = sum(self._mass[1:], self._mass[0])
        # Through a weak reference the caches go with the marcher, and do not wait for a garbage collection.
        own = weakref.proxy(self)
        self._sunlit = lru_cache(maxsize=_KEPT_NUMBERS // (space.size * parts))(partial(Marcher._lit, own))
        kept = max(2, _KEPT_UNKNOWNS // (space.size * len(self.plates.capacity)))
        self._system = lru_cache(maxsize=kept)(partial(Marcher._factorise, own))
        self._classes: dict[tuple[int, ...], Floats] = {}

    def _lit(self, shadow: shapely.Geometry | None) -> Floats:
        """∫ v over the sunlit glass of each part: (unknowns, parts)."""
        lit = self._cover.whole if shadow is None else self._cover.whole - self._cover(shadow)
        size = self.space.size * (len(self._mass) - 1)
        return np.asarray(np.bincount(self._slots, lit.ravel(), size), float).reshape(self.space.size, -1)

    def _factorise(self, key: tuple[int, ...], rate: float) -> Conduction:
        bite = self.model.pane.bite_conductance * np.eye(len(self.plates.capacity))
        conductance = np.concatenate([self._classes[key], [bite]]) + rate * np.diag(self.plates.capacity)
        return self.model.conduction(self.order, self.plates, conductance[self._part])

    def march(
        self, windows: Windows, drive: Drive, frame: Floats, shadows: np.ndarray
    ) -> Iterator[tuple[Ints, Floats]]:
        """Step by step: the indices of the moments reached, and their fields (unknowns, channels, moments).

        Each window starts from the equilibrium of its first moment. With steps of an hour the last field is
        no guide to the next, so H is then simply taken as its class's.
        """
        corrected = windows.step < HOUR
        conductance = np.asarray(np.kron(np.eye(self.repeats), drive.conductance), float)
        in_shade, in_sun, frame = (
            np.tile(each, self.repeats) for each in (drive.in_shade, drive.in_sun, frame)
        )
        keys, classed = self._classify(conductance, _CORRECTED if corrected else _PLAIN)
        counts = windows.counts
        starts = np.cumsum(counts) - counts
        last = earlier = np.zeros((self.space.size, frame.shape[1], len(counts)))
        active = np.arange(len(counts))
        for number in range(counts.max()):
            going = counts[active] > number
            if not going.all():
                active, last, earlier = (
                    active[going],
                    last.compress(going, axis=2),
                    earlier.compress(going, axis=2),
                )
            now = starts[active] + number
            # Only the lead sees the first field, so one class serves for all the windows.
            labels = keys[now] if number else np.tile(keys[0], (len(now), 1))
            taken = classed[now] if number else np.tile(classed[0], (len(now), 1, 1, 1))
            exchange = conductance[now] if corrected and number else taken
            load = self._load(exchange, in_shade[now], in_sun[now], frame[now], shadows[now])
            if number:
                load += self._carried(last, earlier, windows.step, taken - exchange if corrected else None)
            fields = np.empty_like(load)
            distinct, which = np.unique(labels, axis=0, return_inverse=True)
            for group, key in enumerate(distinct.tolist()):
                mine = np.flatnonzero(which.ravel() == group)
                system = self._system(tuple(key), 1.5 / windows.step if number else 0.0)
                fields[..., mine] = system.solve(load.take(mine, axis=2), frame[now[mine]].T)
            last, earlier = fields, last if number else fields
            if number >= windows.lead:
                yield now, fields

    def _classify(self, conductance: Floats, width: float) -> tuple[Ints, Floats]:
        """Each moment's class, by the outer and inner pane's loss in the first part, and the class's H."""
        losses = conductance[:, 0, [0, -1], [0, -1]]
        keys = np.column_stack([np.rint(np.log(losses) / width), np.full(len(losses), 100 * width)]).astype(
            int
        )
        distinct, which = np.unique(keys, axis=0, return_inverse=True)
        members = [
            self._classes.setdefault(tuple(key), conductance[which.ravel() == group].mean(axis=0))
            for group, key in enumerate(distinct.tolist())
        ]
        return keys, np.array(members)[which.ravel()]

    def _load(
        self, exchange: Floats, in_shade: Floats, in_sun: Floats, frame: Floats, shadows: np.ndarray
    ) -> Floats:
        """∫ H A v: the shade's everywhere, the frame's in the bite, and what the sun adds where it falls."""
        everywhere, added = (
            np.einsum("mpij,mpj->pim", exchange, each) for each in (in_shade, in_sun - in_shade)
        )
        load = np.tensordot(
            self._areas, np.concatenate([everywhere, [self.model.pane.bite_conductance * frame.T]]), 1
        )
        for lit, gain in zip(np.array([self._sunlit(shadow) for shadow in shadows]).T, added, strict=True):
            load += np.ascontiguousarray(lit)[:, None] * gain
        return load

    def _carried(self, last: Floats, earlier: Floats, step: float, difference: Floats | None) -> Floats:
        """The heat stored in the last two steps, and the class's excess of H on the extrapolated field."""
        stored = (4 * last - earlier) * (self.plates.capacity[:, None] / (2 * step))
        if difference is None:
            return (self._whole_mass @ stored.reshape(len(last), -1)).reshape(last.shape)
        total, ahead = np.zeros(last.shape), 2 * last - earlier
        for part, mass in enumerate(self._mass):
            density = stored
            if part < len(self._mass) - 1:
                density = stored + np.einsum("ijm,njm->nim", difference[:, part].T.copy(), ahead)
            total += (mass @ density.reshape(len(last), -1)).reshape(last.shape)
        return total
