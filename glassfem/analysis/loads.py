"""From the centre-of-glass balance to the plate's loads.

The pane is divided into zones: sunlit, shaded, and so on. Each zone takes its conductances and its
temperatures from its own balance, so that far from its borders the plate has exactly that balance's
temperature. Across a border, each side keeps its own conductances.
"""

from collections import defaultdict
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import shapely

from glassfem.arrays import Floats, Ints
from glassfem.case import Case
from glassfem.case.tables.areas import WORST
from glassfem.glazing.core import load_core
from glassfem.glazing.situations import Situation, conditions_with, unit_with
from glassfem.glazing.unit import Balance, Conditions, Unit

if TYPE_CHECKING:
    from scipy.spatial import KDTree

# A simple frame takes its temperature from the glass within this distance (m) of its sight line.
_BESIDE_FRAME = 0.1
# A chart's stress factor is for a pane that absorbs evenly, so a smaller area than this (m²) counts in part.
_HOT_AREA = 0.1
# How far each face lies below a pane's mean, per unit of its resistance and of the heat through each face.
_DROP = np.array([[1 / 3, -1 / 6], [-1 / 6, 1 / 3]])


def conditions(case: Case, irradiance: float) -> Conditions:
    """The case's climate under this much sun (W/m²).

    Up to the case's own diffuse light, the sun comes evenly from all round. The rest is a beam at its angle.
    """
    climate = case.climate
    diffuse = min(climate.diffuse, irradiance)
    return Conditions(
        outdoor=climate.outdoor,
        indoor=climate.indoor,
        direct=irradiance - diffuse,
        diffuse=diffuse,
        incidence=climate.incidence,
        wind=climate.wind,
        film_out=climate.film_out,
        film_in=climate.film_in,
        lumped=case.analysis.through_thickness == "lumped",
        exponential=case.analysis.absorption == "exponential",
    )


def seeks_worst_shadow(case: Case) -> bool:
    """Whether the case asks for the worst shadow, and has a beam to cast one."""
    beam = case.analysis.kind == "year" or case.climate.irradiance > case.climate.diffuse
    return beam and any(shadow.pattern == WORST for shadow in case.shadow)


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
    drop, faces = np.zeros_like(network), np.zeros((2 * count, count))
    for pane, layer in enumerate(unit.layers):
        own = slice(2 * pane, 2 * pane + 2)
        drop[own, own], faces[own, pane] = (0.0 if lumped else layer.resistance) * _DROP, 1.0
    return faces.T @ np.linalg.solve(np.eye(2 * count) + network @ drop, network @ faces)


@dataclass(frozen=True)
class Zone:
    """H, the temperatures far from any border, and the sun absorbed by each pane (W/m²).

    `across` is how much warmer (K) each pane's indoor face is than its outdoor face.
    """

    conductance: Floats
    temperatures: Floats
    absorbed: Floats
    across: Floats


class PaneParts:
    """The parts of a pane that differ in what is on or near the glass.

    The overlay of many areas is slow, so it is made when first asked for. `sought` is the shadow that a
    search has found for `pattern = "worst"`.
    """

    def __init__(self, case: Case, glass: shapely.Polygon, sought: shapely.Geometry | None = None) -> None:
        self.case, self.core, self._sought = case, load_core(case.analysis.core), sought
        self.regions = tuple(region for region, _ in case.situations)
        self._glass = glass

    @cached_property
    def fixed_shadow(self) -> shapely.Geometry:
        """All of the case's own shadows."""
        return shapely.union_all([self._sought, *(shadow.region(self._glass) for shadow in self.case.shadow)])

    @cached_property
    def _pieces(self) -> dict[tuple[Situation, ...], shapely.MultiPolygon]:
        """The glass of each part, under the part's situations, from the largest part to the smallest."""
        if not self.regions:
            return {(): shapely.MultiPolygon([self._glass])}
        lines = shapely.union_all(shapely.boundary([self._glass, *self.regions]))
        pieces = shapely.get_parts(shapely.polygonize(shapely.get_parts(lines)))
        points = shapely.get_coordinates(shapely.point_on_surface(pieces))
        inside, found = shapely.contains_xy(self._glass, *points.T), defaultdict(list)
        for part, piece in zip(self._situations_at(points[inside]), pieces[inside], strict=True):
            found[part].append(piece)
        parts = [(part, shapely.multipolygons(own)) for part, own in found.items()]
        return dict(sorted(parts, key=lambda each: -each[1].area))

    @cached_property
    def parts(self) -> list[tuple[Situation, ...]]:
        """Each part's situations, from the largest part to the smallest."""
        return list(self._pieces)

    @cached_property
    def areas(self) -> Floats:
        """The area of each part, m²."""
        return shapely.area(list(self._pieces.values()))

    def overall(self, values: Floats) -> Floats:
        """The mean over the pane (..., panes) of each part's values (..., parts, panes)."""
        return np.average(values, axis=-2, weights=self.areas)

    def beside_frame(self, points: Floats) -> Floats:
        """The share (points, parts) that each part has of the glass beside the frame, near each point."""
        if len(self.parts) == 1 or self.case.framed.is_empty:
            return np.tile(self.areas / self.areas.sum(), (len(points), 1))
        stations, shares = self._along_frame
        gaps, nearest = stations.query(points, 2)
        weights = (gaps[:, ::-1] + 1e-9) / (gaps.sum(axis=1, keepdims=True) + 2e-9)
        return np.einsum("nk,nkp->np", weights, shares[nearest])

    @cached_property
    def _along_frame(self) -> tuple["KDTree", Floats]:
        """Stations along the framed edges, and the share (stations, parts) of each part round each."""
        from scipy.spatial import KDTree

        lines = shapely.segmentize(shapely.simplify(self.case.framed, _BESIDE_FRAME / 20), _BESIDE_FRAME / 2)
        points = np.unique(shapely.get_coordinates(lines), axis=0)
        discs = shapely.buffer(shapely.points(points), self.case.frame.bite + _BESIDE_FRAME, quad_segs=3)
        pieces, part = shapely.get_parts(list(self._pieces.values()), return_index=True)
        disc, piece = shapely.STRtree(pieces).query(discs, "intersects")
        areas = np.zeros((len(points), len(self.parts)))
        np.add.at(areas, (disc, part[piece]), shapely.area(shapely.intersection(discs[disc], pieces[piece])))
        return KDTree(points), areas / areas.sum(axis=1, keepdims=True)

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
        faces = np.array(balance.surface_temperatures)
        return Zone(
            matrix, np.array(balance.mean_temperatures), np.array(balance.absorbed), faces[1::2] - faces[::2]
        )

    def no_sun(self, state: Conditions) -> Floats:
        """The no-sun temperature (parts, panes), without heaters."""
        dark = replace(state, direct=0.0, diffuse=0.0)
        return np.array([zone.temperatures for zone in self.zones(dark, heated=False)])


class Switches(NamedTuple):
    """Whether the sun and the heaters are on."""

    sun: bool
    heating: bool


@dataclass(frozen=True)
class Loads:
    """One state of the weather on a pane.

    `shadow` lies on the glass. `frame_shadow` is the same without the shadow of the frame's own lip, and
    tells where the frame is shaded. `frame_lag` (parts, panes) is how far a simple frame is above its usual
    temperature.
    """

    layout: PaneParts
    in_sun: Conditions
    in_shade: Conditions
    shadow: shapely.Geometry
    frame_shadow: shapely.Geometry
    frame_lag: Floats | float = 0.0

    @classmethod
    def of(cls, layout: PaneParts) -> "Loads":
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
        """The no-sun temperature (parts, panes)."""
        return self.layout.no_sun(self.in_sun)

    @cached_property
    def sunlit(self) -> list[Zone]:
        """Each part in the sun."""
        return self.layout.zones(self.in_sun)

    @cached_property
    def shaded(self) -> list[Zone]:
        """Each part in the shade."""
        return self.sunlit if self.shadow.is_empty else self.layout.zones(self.in_shade)

    @property
    def absorbed(self) -> Floats:
        """The sun (W/m²) that each pane absorbs, as the mean over the 0.1 m² of it that absorb the most."""
        absorbed = np.array([zone.absorbed for zone in self.sunlit])
        order = np.argsort(-absorbed, axis=0)
        counted = np.diff(np.minimum(self.layout.areas[order].cumsum(axis=0), _HOT_AREA), axis=0, prepend=0)
        return np.average(np.take_along_axis(absorbed, order, axis=0), axis=0, weights=counted)

    @property
    def strongest_exchange(self) -> Floats:
        """The most heat that each pane loses per kelvin in any part, W/m²K."""
        return np.max([np.diag(zone.conductance) for zone in self.sunlit], axis=0)

    @cached_property
    def _zones(self) -> dict[Switches, list[Zone]]:
        return {Switches(sun=True, heating=True): self.sunlit + self.shaded}

    def zones(self, state: Switches) -> list[Zone]:
        """The zones in a state: each part outside the shadow, and then each part inside it."""
        if state not in self._zones:
            lights = [self.in_sun, *[self.in_shade] * (not self.shadow.is_empty)]
            lights = lights if state.sun else [replace(self.in_sun, direct=0.0, diffuse=0.0)]
            found = [self.layout.zones(light, state.heating) for light in lights]
            self._zones[state] = found[0] + found[-1]
        return self._zones[state]

    def zones_at(self, points: Floats) -> Ints:
        """Which of the zones each point lies in."""
        shaded = shapely.contains_xy(self.shadow, *points.T)
        return self.layout.parts_at(points) + len(self.layout.parts) * shaded
