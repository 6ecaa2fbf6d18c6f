"""The loads at many moments: from the glazing core at each, or from a polynomial fitted to it."""

from dataclasses import dataclass, replace
from itertools import combinations_with_replacement

import numpy as np

from glassfem.analysis.loads import PaneParts
from glassfem.analysis.year.site import Outdoors, Site
from glassfem.arrays import Floats, Ints
from glassfem.sun.weather import DAY, HOUR

_SAMPLES = 220
_DEGREE = 3


@dataclass(frozen=True)
class HourlyLoads:
    """At each moment: each part's temperatures far from any border with `no_sun`, `in_shade` and `in_sun`
    (moments, parts, panes); and H in the sun (moments, parts, panes, panes).
    """

    no_sun: Floats
    in_shade: Floats
    in_sun: Floats
    conductance: Floats


def exact_drive(layout: PaneParts, site: Site, outdoors: Outdoors, only: Ints | None = None) -> HourlyLoads:
    """The core's own balances, at all the moments or `only` some."""
    rows = []
    for index in range(len(outdoors.exposure.direct)) if only is None else only:
        state = site.conditions(outdoors, index)
        sunlit = layout.zones(state)
        shaded = layout.zones(replace(state, direct=0.0)) if state.direct else sunlit
        temperatures = ([zone.temperatures for zone in zones] for zones in (shaded, sunlit))
        rows.append((layout.no_sun(state), *temperatures, [zone.conductance for zone in sunlit]))
    return HourlyLoads(*(np.array(column) for column in zip(*rows, strict=True)))


class FittedLoads:
    """The core's balances as cubics in the weather, fitted at moments of this year that span its range.

    A balance costs as much as a time step, and another package's may cost far more.
    """

    def __init__(self, layout: PaneParts, site: Site) -> None:
        self._angles = np.linspace(0.0, np.pi / 2, 31)
        optics = [layout.core.optics(layout.case.unit, angle) for angle in self._angles]
        self._beam = [
            np.array([each.absorptances[0] for each in optics]),
            np.array([sum(each.absorptances[1:]) + (each.transmittance or 0.0) for each in optics]),
        ]
        times = np.arange(0.0, DAY, HOUR / 2)
        days = np.repeat(np.arange(site.weather.days), len(times))
        outdoors = site.at(days, np.tile(times, site.weather.days))
        variables = self._variables(outdoors)
        self._low, self._span = variables.min(axis=0), np.maximum(np.ptp(variables, axis=0), 1e-9)
        chosen = _spread_out((variables - self._low) / self._span, _SAMPLES)
        self._exact = exact = exact_drive(layout, site, outdoors, chosen)
        targets = (exact.no_sun, exact.in_shade, exact.in_sun - exact.in_shade, exact.conductance)
        self._fits = [
            np.linalg.lstsq(terms, target.reshape(len(chosen), -1), rcond=1e-7)[0]
            for terms, target in zip(self._terms(variables[chosen]), targets, strict=True)
        ]

    def _variables(self, outdoors: Outdoors) -> Floats:
        now = outdoors.exposure
        beam = [now.direct * np.interp(now.incidence, self._angles, shares) for shares in self._beam]
        return np.column_stack(
            [now.outdoor, now.radiant - now.outdoor, 1 / (2 + now.wind), now.diffuse, *beam]
        )

    def _terms(self, variables: Floats) -> list[Floats]:
        """The monomials of each fit: without sun, without the beam, those with the beam alone, and all."""
        scaled = np.column_stack([np.ones(len(variables)), (variables - self._low) / self._span])
        powers = np.array(list(combinations_with_replacement(range(scaled.shape[1]), _DEGREE)))
        terms, last = scaled[:, powers].prod(axis=2), powers.max(axis=1)
        return [terms[:, last <= 3], terms[:, last <= 4], terms[:, last > 4], terms]

    def __call__(self, outdoors: Outdoors) -> HourlyLoads:
        """The drive at these moments."""
        exact = self._exact
        no_sun, in_shade, gain, conductance = (
            (terms @ fit).reshape(-1, *like.shape[1:])
            for terms, fit, like in zip(
                self._terms(self._variables(outdoors)), self._fits, vars(exact).values(), strict=True
            )
        )
        within = np.clip(conductance, exact.conductance.min(axis=0), exact.conductance.max(axis=0))
        return HourlyLoads(no_sun, in_shade, in_shade + gain, within)


def _spread_out(points: Floats, count: int) -> Ints:
    """Up to `count` points, each as far as can be from those before it."""
    chosen, gap = [0], np.full(len(points), np.inf)
    columns = np.ascontiguousarray(points.T, dtype=np.float32)
    while len(chosen) < count:
        gap = np.minimum(gap, ((columns - columns[:, chosen[-1], None]) ** 2).sum(axis=0))
        if not gap.max() > 0:
            break
        chosen.append(int(gap.argmax()))
    return np.array(chosen)
