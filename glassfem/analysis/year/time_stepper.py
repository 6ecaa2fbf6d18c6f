"""The temperature of the plates through periods of the year, by the two-step backward difference (BDF2).

With the capacity C, the conduction K, and the conductance H to the temperatures A of `fem.thermal`,

    C dT/dt + K T + H T = H A,    dT/dt ≈ (3 T_n - 4 T_n-1 + T_n-2) / 2Δt

H changes from moment to moment. So that few matrices need be factorised, each step uses that of its bin,
H_bin, and the difference acts as a load on the extrapolated temperature:

    (3 C / 2Δt + K + H_bin) T_n = H A + C (4 T_n-1 - T_n-2) / 2Δt + (H_bin - H) (2 T_n-1 - T_n-2)

With steps of an hour the extrapolation is no guide, so H is then taken as H_bin and the bins are narrower.
One H, that of the sunlit glass, serves sun and shade, since the border between them moves. Each still tends
to its own A.

A state is a vector: the plates' field (unknowns, plates) flattened, and then the unknowns of a solved frame.
The periods are integrated together, with their states side by side as columns. Single precision serves for
those: it changes a temperature by less than 0.01 K.
"""

import weakref
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache, partial

import numpy as np
import scipy.sparse as sparse
import shapely
from numpy.typing import DTypeLike

from glassfem.analysis.framed import FramedPlates
from glassfem.analysis.loads import PaneParts
from glassfem.analysis.model import Model
from glassfem.analysis.year.conductance_bins import NARROW, WIDE, BinnedMoments, ConductanceBins
from glassfem.analysis.year.frame_steps import FrameSteps, FrameWeather
from glassfem.analysis.year.hourly_loads import HourlyLoads
from glassfem.analysis.year.periods import Periods
from glassfem.analysis.year.sunlit_glass import SunlitGlass
from glassfem.arrays import Floats, Ints
from glassfem.fem.cholesky import FrontalCholesky
from glassfem.fem.linear import side_by_side
from glassfem.fem.ordering import Fronts, VertexTree
from glassfem.fem.substitution import factorised
from glassfem.fem.thermal import Plates, plate_matrices, storage
from glassfem.sun.weather import HOUR

# Along the edge, a solved frame needs no higher order than this on a year's meshes.
_FRAME_ORDER = 2
# Factorisations are cached up to about this many unknowns in all.
_CACHED_UNKNOWNS = 200_000
# A node that a heat sink holds is tied to it in each cell by this (W/K), 10¹⁰ times the glass's own.
_HOLDING = 1e8


@dataclass(frozen=True)
class _Forcing:
    """All that acts on the plates, at every moment of the periods."""

    loads: HourlyLoads
    bins: BinnedMoments
    frame_temperatures: Floats
    shadows: np.ndarray
    frame_weather: FrameWeather | None


class TimeStepper:
    """Integrates the temperature of a model's plates, with elements of this `order`.

    `typical` is a usual H (panes, panes) in W/m²K. It gives a solved frame the conductances of the cavities.
    The states are numbers of this `precision`.
    """

    def __init__(
        self, model: Model, layout: PaneParts, order: int, typical: Floats, precision: DTypeLike = float
    ) -> None:
        self.model, self._precision = model, precision
        self.space = space = model.domain.space(order)
        self.spacer_count = len(model.pane.spacers)
        self.plates = _stacked(list(model.pane.plates.values()))
        self.plate_count = len(self.plates.capacity)
        self.frame: FrameSteps | None = None
        if model.pane.frame.edges and model.framed.any():
            framed = FramedPlates(model, order, self.plates, model.pane.spacers, min(order, _FRAME_ORDER))
            self.frame = FrameSteps(framed, layout.fixed_shadow, -np.diag(typical, 1), precision)
            self._unknowns, self._fronts = framed.framing.unknowns, framed.framing.fronts
        else:
            self._unknowns = [side_by_side(space.dofs, self.plate_count)]
            self._fronts = Fronts(VertexTree([space.dofs[:, :3]]), self._unknowns)

        # The bite counts as one more part, after the others.
        centres, parts = model.domain.centres, len(layout.parts)
        self._part_of_cell = np.where(model.in_bite, parts, layout.parts_at(centres))
        self._cell_mass = storage(space)
        masses = [
            space.assemble(self._cell_mass * (self._part_of_cell == part)[:, None, None])
            for part in range(parts + 1)
        ]
        for mass in masses:
            mass.eliminate_zeros()
        *self._part_masses, self._bite_mass = (mass.astype(precision) for mass in masses)
        self._whole_mass = sum(self._part_masses, self._bite_mass)

        held = np.zeros(space.size, dtype=bool)
        if model.pane.frame.holds_bite:
            on_edge = space.on_facets(model.boundary.facets[model.framed])
            held[space.dofs[model.in_bite]] = held[on_edge] = True
        self._holding = _HOLDING * held[space.dofs]
        # A simple frame takes its temperature from the parts beside it, in these shares (unknowns, parts).
        shares = layout.beside_frame(space.points)
        to_frame = model.pane.frame.conductance * (masses[-1] @ shares)
        to_frame += space.scatter(self._holding)[:, None] * shares
        # ∫ v dA over each part (m²), and then the conductance (W/K) to each part's share of a simple frame.
        self._weights = np.column_stack([*(mass.sum(axis=1) for mass in masses[:-1]), to_frame])
        exposed = ~model.in_bite & ~shapely.contains_xy(layout.fixed_shadow, *centres.T)
        self._sunlit_glass = SunlitGlass(space, exposed, self._part_of_cell, parts, precision)

        self._bins = ConductanceBins()
        # Through a weak reference the cache is freed with the stepper, and awaits no garbage collection.
        factorise = partial(TimeStepper._factorise, weakref.proxy(self))
        self._equations = lru_cache(max(2, _CACHED_UNKNOWNS // (space.size * self.plate_count)))(factorise)

    def fields(self, states: Floats) -> Floats:
        """The plates' temperatures (unknowns, plates, moments) in these states (size, moments)."""
        return states[: self.space.size * self.plate_count].reshape(self.space.size, self.plate_count, -1)

    def integrate(
        self,
        periods: Periods,
        loads: HourlyLoads,
        frame_temperatures: Floats,
        shadows: np.ndarray,
        frame_weather: FrameWeather | None,
    ) -> Iterator[tuple[Ints, Floats]]:
        """Yield each step after the warm-up: the indices of its moments, and their states (size, moments).

        The other arguments are given at every moment of `periods.times()`. `frame_temperatures` (moments,
        parts, panes) are a simple frame's in kelvin, and `frame_weather` is what a solved frame meets. Each
        period starts from the state in `frame_weather`, or else from the equilibrium of its first moment.
        """
        loads = loads.for_spacers(self.spacer_count)
        airs = frame_weather.airs if frame_weather else None
        bins = self._bins.assign(loads.conductance, airs, WIDE if periods.step < HOUR else NARROW)
        forcing = _Forcing(
            loads, bins, np.tile(frame_temperatures, self.spacer_count), shadows, frame_weather
        )
        self._sunlit_glass.expect(shadows)
        if self.frame and frame_weather:
            self.frame.expect(frame_weather.shadows)
        now, remaining = periods.first_indices, periods.counts - 1
        if frame_weather and frame_weather.initial_states is not None:
            last = earlier = frame_weather.initial_states.astype(self._precision)
        else:
            last = earlier = self._equilibrium(forcing, now)
        for number in range(periods.counts.max()):
            if number > 0:
                unfinished = remaining > 0
                if not unfinished.all():
                    last, earlier = last.compress(unfinished, 1), earlier.compress(unfinished, 1)
                now, remaining = now[unfinished] + 1, remaining[unfinished] - 1
                last, earlier = self._advance(forcing, now, periods.step, last, earlier), last
            if number >= periods.warm_up:
                yield now, last

    def _equilibrium(self, forcing: _Forcing, now: Ints) -> Floats:
        """The steady states at the moments `now`. Only the warm-up sees them, so one bin serves for all."""
        bins, first = forcing.bins, np.zeros_like(now)
        load = self._sources(forcing, now, bins.conductance[first])
        if self.frame and (weather := forcing.frame_weather):
            airs = replace(weather.airs.at(now), h_out=bins.h_out[first])
            load = self.frame.load(load, airs, weather.shadows[now])
        return self._solve(load, bins.number[first], rate=0.0)

    def _advance(self, forcing: _Forcing, now: Ints, step: float, last: Floats, earlier: Floats) -> Floats:
        """The states at the moments `now`, from those one and two steps of `step` seconds before."""
        bins, weather = forcing.bins, forcing.frame_weather
        past = (4 * last - earlier) / (2 * step)
        if step < HOUR:
            expected, conductance = 2 * last - earlier, forcing.loads.conductance[now]
            load = self._sources(forcing, now, conductance)
            load += self._stored_and_corrected(past, bins.conductance[now] - conductance, expected)
        else:
            expected, load = last, self._sources(forcing, now, bins.conductance[now])
            load += _integrated(self._whole_mass, self._stored(past))
        if self.frame and weather:
            airs = weather.airs.at(now)
            film_excess = (bins.h_out[now] - airs.h_out).astype(self._precision)
            load = self.frame.load(load, airs, weather.shadows[now], past, film_excess * expected)
        return self._solve(load, bins.number[now], rate=1.5 / step)

    def _sources(self, forcing: _Forcing, now: Ints, conductance: Floats) -> Floats:
        """∫ H A v dA in watts, (unknowns, plates, moments).

        It has three terms: the shade's on all the open glass, a simple frame's in the bite, and what the
        beam adds where it falls. The subscripts are m for moments, p for parts, and i and j for plates.
        """
        in_shade, in_sun = forcing.loads.in_shade[now], forcing.loads.in_sun[now]
        from_shade = np.einsum("mpij,mpj->pim", conductance, in_shade)
        from_beam = np.einsum("mpij,mpj->pim", conductance, in_sun - in_shade)
        ambients = np.concatenate([from_shade, np.moveaxis(forcing.frame_temperatures[now], 0, 2)])
        load = np.tensordot(self._weights.astype(self._precision), ambients.astype(self._precision), 1)
        sunlit_by_part = self._sunlit_glass.integrals(forcing.shadows[now]).T
        for sunlit, gain in zip(sunlit_by_part, from_beam.astype(self._precision, order="C"), strict=True):
            load += np.ascontiguousarray(sunlit)[:, None] * gain
        return load

    def _stored(self, past: Floats) -> Floats:
        """The heat from the last two steps in W/m²: C times the `past`, (4 T_n-1 - T_n-2) / 2Δt."""
        return self.fields(past) * self.plates.capacity[:, None].astype(self._precision)

    def _stored_and_corrected(self, past: Floats, excess: Floats, extrapolated: Floats) -> Floats:
        """The load (W) of the stored heat, and of the `excess` H_bin - H on the `extrapolated` states."""
        stored = self._stored(past)
        load = _integrated(self._bite_mass, stored)
        for part, mass in enumerate(self._part_masses):
            own_excess = excess[:, part].T.astype(self._precision, order="C")
            correction = np.einsum("ijm,njm->nim", own_excess, self.fields(extrapolated))
            load += _integrated(mass, stored + correction)
        return load

    def _factorise(self, bin_number: int, rate: float) -> FrontalCholesky:
        """The matrix `rate` C + K + H_bin, with the `rate` 3 / 2Δt in 1/s, or 0 for an equilibrium."""
        model, means, count = self.model, self._bins.means[bin_number], self.plate_count
        in_bite = model.pane.frame.conductance * np.eye(count)
        by_part = np.concatenate([means.conductance, [in_bite]]) + rate * np.diag(self.plates.capacity)
        # Along a solved frame the spacer is part of the section.
        with_spacer = ~model.framed if self.frame else slice(None)
        local = plate_matrices(
            self.space, model.boundary, self.plates, by_part[self._part_of_cell], self._cell_mass, with_spacer
        )
        local = local.reshape(*self._unknowns[0].shape, -1)
        diagonal = np.arange(local.shape[1])
        local[:, diagonal, diagonal] += np.repeat(self._holding, count, axis=1)
        frames = self.frame.matrices(means.h_out, means.h_in, rate) if self.frame else []
        # An equilibrium is solved too seldom to repay the change of precision.
        return factorised(self._fronts, self._unknowns, [local, *frames], self._precision if rate else float)

    def _solve(self, load: Floats, bin_numbers: Ints, rate: float) -> Floats:
        """The states (size, moments) under these loads (..., moments), each by the matrix of its bin."""
        load = load.reshape(-1, len(bin_numbers))
        groups = [np.flatnonzero(bin_numbers == number) for number in np.unique(bin_numbers)]
        states = [self._equations(bin_numbers[own[0]], rate).solve(load.take(own, axis=1)) for own in groups]
        return np.hstack(states, dtype=self._precision).take(np.argsort(np.concatenate(groups)), axis=1)


def _stacked(units: list[Plates]) -> Plates:
    """The plates of several units as those of one, with no spacer between one unit and the next."""
    return Plates(
        np.concatenate([unit.conduction for unit in units]),
        np.concatenate([unit.capacity for unit in units]),
        np.concatenate([np.append(unit.spacers, 0.0) for unit in units])[:-1],
    )


def _integrated(mass: sparse.csr_array, flux: Floats) -> Floats:
    """∫ q v dA in watts, of the heat flux q (unknowns, plates, moments) in W/m²."""
    return (mass @ flux.reshape(len(flux), -1)).reshape(flux.shape)
