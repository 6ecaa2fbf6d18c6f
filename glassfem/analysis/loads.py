"""From the centre-of-glass balance to the plate's loads.

The pane is divided into zones: sunlit, shaded, and so on. Each zone takes its conductances and its
temperatures from its own balance, so that far from its borders the plate has exactly that balance's
temperature. Across a border, each side keeps its own conductances.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import shapely

from glassfem.arrays import Floats, Ints
from glassfem.case import Case
from glassfem.glazing.core import load_core
from glassfem.glazing.situations import Situation, conditions_with, unit_with
from glassfem.glazing.unit import Balance, Conditions, Unit


def conditions(case: Case, irradiance: float) -> Conditions:
    """The case's climate under this much sun (W/m²), all of it arriving at the case's angle."""
    climate = case.climate
    return Conditions(
        outdoor=climate.outdoor,
        indoor=climate.indoor,
        direct=irradiance,
        incidence=climate.incidence,
        wind=climate.wind,
        film_out=climate.film_out,
        film_in=climate.film_in,
        lumped=case.analysis.through_thickness == "lumped",
        exponential=case.analysis.absorption == "exponential",
    )


def exchange_matrix(unit: Unit, balance: Balance, lumped: bool) -> Floats:
    """H (panes, panes) in W/m²K: the heat that each pane loses per kelvin of each mean temperature.

    With a parabolic profile through a pane of resistance R, a face lies R (q / 3 - q' / 6) below the
    mean, where q leaves through that face and q' through the other.
    """
    count, links = len(unit.layers), balance.conductances
    network = np.zeros((2 * count, 2 * count))
    network[0, 0], network[-1, -1] = links[0], links[-1]
    for gap, link in enumerate(links[1:-1]):
        network[2 * gap + 1 : 2 * gap + 3, 2 * gap + 1 : 2 * gap + 3] = [[link, -link], [-link, link]]
    resistances = [0.0 if lumped else layer.resistance for layer in unit.layers]
    drop = np.kron(np.diag(resistances), [[1 / 3, -1 / 6], [-1 / 6, 1 / 3]])
    faces = np.repeat(np.eye(count), 2, axis=0)
    return faces.T @ np.linalg.solve(np.eye(2 * count) + network @ drop, network @ faces)


@dataclass(frozen=True)
class Zone:
    """H, the temperatures far from any border, and the sun absorbed by each pane (W/m²)."""

    conductance: Floats
    temperatures: Floats
    absorbed: Floats


class Layout:
    """The parts of a pane that differ in what is on or near the glass.

    The overlay of many areas is slow, so it is made when first asked for.
    """

    def __init__(self, case: Case, glass: shapely.Polygon) -> None:
        self.case, self.core = case, load_core(case.analysis.core)
        self.regions = tuple(region for region, _ in case.situations)
        self._glass = glass

    @cached_property
    def fixed_shadow(self) -> shapely.Geometry:
        """All of the case's own shadows."""
        return shapely.union_all([shadow.polygon for shadow in self.case.shadow])

    @cached_property
    def parts(self) -> list[tuple[Situation, ...]]:
        """Each part's situations."""
        if not self.regions:
            return [()]
        lines = shapely.union_all(shapely.boundary([self._glass, *self.regions]))
        pieces = shapely.point_on_surface(shapely.get_parts(shapely.polygonize(shapely.get_parts(lines))))
        points = shapely.get_coordinates(pieces[shapely.contains(self._glass, pieces)])
        return list(dict.fromkeys(self._situations_at(points)))

    @cached_property
    def _units(self) -> list[Unit]:
        return [unit_with(self.case.unit, part) for part in self.parts]

    def _situations_at(self, points: Floats) -> list[tuple[Situation, ...]]:
        inside = np.array([shapely.contains_xy(region, *points.T) for region in self.regions]).T
        return [tuple(self.case.situations[k][1] for k in np.flatnonzero(row)) for row in inside]

    def parts_at(self, points: Floats) -> Ints:
        """The index of the part that each point lies in."""
        if not self.regions:
            return np.zeros(len(points), dtype=np.intp)
        index = {part: number for number, part in enumerate(self.parts)}
        # Only a cell of no real area, between two borders that all but coincide, can be in no part.
        return np.array([index.get(part, 0) for part in self._situations_at(points)])

    def zones(self, state: Conditions, heated: bool = True) -> list[Zone]:
        """The balance of each part under these conditions, with or without its heaters."""
        return [
            self._zone(unit, conditions_with(state, part) if heated else state)
            for unit, part in zip(self._units, self.parts, strict=True)
        ]

    def any_zone(self, state: Conditions) -> Zone:
        """The balance of one of the parts, which needs no overlay."""
        (part,) = self._situations_at(shapely.get_coordinates(self._glass.point_on_surface()))
        return self._zone(unit_with(self.case.unit, part), conditions_with(state, part))

    def _zone(self, unit: Unit, state: Conditions) -> Zone:
        balance = self.core.balance(unit, state)
        matrix = exchange_matrix(unit, balance, state.lumped)
        return Zone(matrix, np.array(balance.mean_temperatures), np.array(balance.absorbed))

    def no_sun(self, state: Conditions) -> Floats:
        """Each pane's no-sun temperature: where parts differ, that of the coldest, and without heaters."""
        dark = replace(state, direct=0.0, diffuse=0.0)
        return np.min([zone.temperatures for zone in self.zones(dark, heated=False)], axis=0)


@dataclass(frozen=True)
class Loads:
    """One state of the weather on a pane.

    `shadow` lies on the glass. `frame_shadow` is the same without the shadow of the frame's own lip, and
    tells where the frame is shaded. `frame_lag` is how far a simple frame is above its usual temperature.
    """

    layout: Layout
    in_sun: Conditions
    in_shade: Conditions
    shadow: shapely.Geometry
    frame_shadow: shapely.Geometry
    frame_lag: Floats | float = 0.0

    @classmethod
    def of(cls, layout: Layout) -> "Loads":
        """The loads of the case's own [climate]."""
        case = layout.case
        states = (conditions(case, sun) for sun in (case.climate.irradiance, case.climate.diffuse))
        return cls(layout, next(states), next(states), layout.fixed_shadow, layout.fixed_shadow)

    @property
    def regions(self) -> tuple[shapely.Geometry, ...]:
        """The areas whose borders the mesh must follow."""
        return (*self.layout.regions, *(() if self.shadow.is_empty else (self.shadow,)))

    @cached_property
    def no_sun(self) -> Floats:
        """Each pane's no-sun temperature."""
        return self.layout.no_sun(self.in_sun)

    @cached_property
    def sunlit(self) -> list[Zone]:
        """Each part in the sun."""
        return self.layout.zones(self.in_sun)

    @cached_property
    def shaded(self) -> list[Zone]:
        """Each part in the shade."""
        return self.sunlit if self.shadow.is_empty else self.layout.zones(self.in_shade)

    @cached_property
    def dark(self) -> list[Zone]:
        """Each part before the sun comes on."""
        return self.layout.zones(replace(self.in_sun, direct=0.0, diffuse=0.0))

    @property
    def absorbed(self) -> Floats:
        """The most sun that each pane absorbs in any part, W/m²."""
        return np.max([zone.absorbed for zone in self.sunlit], axis=0)

    @property
    def strongest_exchange(self) -> Floats:
        """The most heat that each pane loses per kelvin in any part, W/m²K."""
        return np.max([np.diag(zone.conductance) for zone in self.sunlit], axis=0)

    def zones_at(self, points: Floats, sun: bool) -> tuple[list[Zone], Ints]:
        """The zones with the sun on or off, and which of them each point lies in."""
        part = self.layout.parts_at(points)
        if not sun:
            return self.dark, part
        return self.sunlit + self.shaded, part + len(self.sunlit) * shapely.contains_xy(
            self.shadow, *points.T
        )
