"""The thermal loads on the glass at many moments: the conductance H and the temperatures A of `fem.thermal`.

They come from the glazing core's heat balance. One balance costs as much as a time step, and another
package's may cost far more, so for a year they are fitted by least squares as cubics in six variables:

    without sun:  the outdoor air temperature, the radiant temperature less that, and 1 / (2 + wind speed)
    in the shade: those, and the diffuse light
    in the sun:   those, the beam that the outer pane absorbs, and the beam that passes it

What the beam adds to the shade's temperature is fitted by the terms that hold a beam variable.
"""

import math
from dataclasses import dataclass, replace
from itertools import combinations_with_replacement
from typing import NamedTuple

import numpy as np

from glassfem.analysis.loads import PaneParts
from glassfem.analysis.year.site import Outdoors, Site
from glassfem.arrays import Floats, Ints
from glassfem.sun.weather import DAY, HOUR

_SAMPLES = 220
_DEGREE = 3
# The factors of a monomial, in the order of their columns.
_FACTORS = ("one", "air", "radiant", "wind", "diffuse", "beam absorbed", "beam passed")


@dataclass(frozen=True)
class HourlyLoads:
    """The loads on each part of the glass at some moments.

    `no_sun`, `in_shade` and `in_sun` (moments, parts, panes) are the temperatures in kelvin far from any
    border. `conductance` (moments, parts, panes, panes) is H in the sun, in W/m²K.
    """

    no_sun: Floats
    in_shade: Floats
    in_sun: Floats
    conductance: Floats

    def for_spacers(self, count: int) -> "HourlyLoads":
        """The loads on the plates, where the panes are solved with `count` spacers at once."""
        return HourlyLoads(
            no_sun=np.tile(self.no_sun, count),
            in_shade=np.tile(self.in_shade, count),
            in_sun=np.tile(self.in_sun, count),
            conductance=np.asarray(np.kron(np.eye(count), self.conductance), float),
        )


def exact_loads(layout: PaneParts, site: Site, outdoors: Outdoors, only: Ints | None = None) -> HourlyLoads:
    """The loads from the core's own balances, at all the moments or `only` at those with these indices."""
    no_sun, in_shade, in_sun, conductance = [], [], [], []
    for index in range(len(outdoors.exposure.direct)) if only is None else only:
        conditions = site.conditions(outdoors, index)
        sunlit = layout.zones(conditions)
        shaded = layout.zones(replace(conditions, direct=0.0)) if conditions.direct else sunlit
        no_sun.append(layout.no_sun(conditions))
        in_shade.append([zone.temperatures for zone in shaded])
        in_sun.append([zone.temperatures for zone in sunlit])
        conductance.append([zone.conductance for zone in sunlit])
    return HourlyLoads(np.array(no_sun), np.array(in_shade), np.array(in_sun), np.array(conductance))


class _Monomials(NamedTuple):
    """The values (moments, monomials) of the monomials that each fit uses."""

    without_sun: Floats
    without_beam: Floats
    with_beam: Floats
    every: Floats


class FittedLoads:
    """The loads as cubics in the weather, fitted at moments that span the range of the site's year."""

    def __init__(self, layout: PaneParts, site: Site) -> None:
        self._angles = np.linspace(0.0, np.pi / 2, 31)
        optics = [layout.core.optics(layout.case.unit, angle) for angle in self._angles]
        self._absorbed = np.array([each.absorptances[0] for each in optics])
        self._passed = np.array([sum(each.absorptances[1:]) + (each.transmittance or 0.0) for each in optics])

        half_hours = site.every_day(np.arange(0.0, DAY, HOUR / 2))
        variables = self._variables(half_hours)
        self._lowest, self._range = variables.min(axis=0), np.maximum(np.ptp(variables, axis=0), 1e-9)
        samples = _farthest_points((variables - self._lowest) / self._range, _SAMPLES)
        exact, monomials = exact_loads(layout, site, half_hours, samples), self._monomials(variables[samples])
        self._no_sun = _least_squares(monomials.without_sun, exact.no_sun)
        self._in_shade = _least_squares(monomials.without_beam, exact.in_shade)
        self._beam_gain = _least_squares(monomials.with_beam, exact.in_sun - exact.in_shade)
        self._conductance = _least_squares(monomials.every, exact.conductance)
        self._conductance_limits = exact.conductance.min(axis=0), exact.conductance.max(axis=0)

    def __call__(self, outdoors: Outdoors) -> HourlyLoads:
        """The loads at these moments. H is kept within the range of the samples."""
        monomials = self._monomials(self._variables(outdoors))
        in_shade = np.tensordot(monomials.without_beam, self._in_shade, 1)
        conductance = np.tensordot(monomials.every, self._conductance, 1)
        return HourlyLoads(
            no_sun=np.tensordot(monomials.without_sun, self._no_sun, 1),
            in_shade=in_shade,
            in_sun=in_shade + np.tensordot(monomials.with_beam, self._beam_gain, 1),
            conductance=np.clip(conductance, *self._conductance_limits),
        )

    def _variables(self, outdoors: Outdoors) -> Floats:
        """The six variables at each moment, in the order of `_FACTORS`."""
        exposure = outdoors.exposure
        return np.column_stack(
            [
                exposure.outdoor,
                exposure.radiant - exposure.outdoor,
                1 / (2 + exposure.wind),
                exposure.diffuse,
                exposure.direct * np.interp(exposure.incidence, self._angles, self._absorbed),
                exposure.direct * np.interp(exposure.incidence, self._angles, self._passed),
            ]
        )

    def _monomials(self, variables: Floats) -> _Monomials:
        """All the products of up to three variables, each scaled to run from 0 to 1 over the year."""
        factors = np.vstack([np.ones(len(variables)), ((variables - self._lowest) / self._range).T])
        columns = np.array(list(combinations_with_replacement(range(len(_FACTORS)), _DEGREE)))
        values = np.array([math.prod(factors[each]) for each in columns])
        has_sun = (columns >= _FACTORS.index("diffuse")).any(axis=1)
        has_beam = (columns >= _FACTORS.index("beam absorbed")).any(axis=1)
        return _Monomials(values[~has_sun].T, values[~has_beam].T, values[has_beam].T, values.T)


def _least_squares(monomials: Floats, values: Floats) -> Floats:
    """The coefficients (monomials, ...) that best fit the `values` (moments, ...)."""
    coefficients = np.linalg.lstsq(monomials, values.reshape(len(values), -1), rcond=1e-7)[0]
    return np.asarray(coefficients, float).reshape(-1, *values.shape[1:])


def _farthest_points(points: Floats, count: int) -> Ints:
    """The indices of up to `count` points, each as far as can be from those before it."""
    chosen, squared_distance = [0], np.full(len(points), np.inf)
    columns = np.ascontiguousarray(points.T, dtype=np.float32)
    while len(chosen) < count:
        from_latest = ((columns - columns[:, chosen[-1], None]) ** 2).sum(axis=0)
        squared_distance = np.minimum(squared_distance, from_latest)
        if not squared_distance.max() > 0:
            break
        chosen.append(int(squared_distance.argmax()))
    return np.array(chosen)
