"""The shapes of shadow that buildings cast, each as a function of a few settings from 0 to 1.

A place is a share of the pane's bounding box. A breadth runs on a logarithmic scale, from that of a glazing
bar's shadow to twice the box. Each family has settings from which a search may start.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from itertools import product

import numpy as np
import shapely

from glassfem.arrays import Floats
from glassfem.geometry.shadow_patterns import band, on_box, wedge

_NARROWEST = 0.03
_SHARPEST = np.radians(20.0)
# The tip of a V moves in steps of about this length (m) near the edge, and in ever longer ones further off.
_TIP, _TIP_RANGE, _ON_THE_EDGE = 0.05, 6.0, 0.3
_MOST_SIDES = 5


@dataclass(frozen=True, eq=False)
class Family:
    """`draw` gives the shadow of some settings, and `starts` are (starts, settings)."""

    name: str
    draw: Callable[[Floats], shapely.Geometry]
    starts: Floats

    @property
    def has_tip(self) -> bool:
        """Whether it is a V."""
        return self.name.startswith("V")


class _Box:
    """The pane's bounding box, on which the shadows are drawn."""

    def __init__(self, width: float, height: float) -> None:
        self.size = np.array([width, height])
        self.reach = float(np.hypot(width, height))
        self._scale = np.log(max(2 * self.reach / _NARROWEST, 2.0))

    def setting(self, breadth: float) -> float:
        """The setting that gives a band this breadth (m)."""
        return float(np.clip(np.log(breadth / _NARROWEST) / self._scale, 0, 1))

    def _breadth(self, setting: float) -> float:
        return float(_NARROWEST * np.exp(setting * self._scale))

    def bands(self, axes: tuple[int, ...], settings: Floats) -> shapely.Geometry:
        """A band across each of these axes. The settings are each one's middle and breadth."""
        strips = [
            band(place * self.size, axis * np.pi / 2, self._breadth(breadth), self.reach)
            for axis, (place, breadth) in zip(axes, settings.reshape(-1, 2), strict=True)
        ]
        return on_box(shapely.union_all(strips), *self.size)

    def corner(self, quarter: int, settings: Floats) -> shapely.Geometry:
        """A rectangle in one of the box's corners. The settings place its own corner."""
        return on_box(
            wedge(settings * self.size, (quarter + 0.5) * np.pi / 2, np.pi / 2, self.reach), *self.size
        )

    def diagonal(self, settings: Floats) -> shapely.Geometry:
        """A band at any angle, or all beyond a line. The settings are its angle, first border and breadth."""
        angle, breadth = 2 * np.pi * settings[0], self._breadth(settings[2])
        normal = np.array([np.cos(angle), np.sin(angle)])
        middle = self.size / 2 + normal * ((settings[1] - 0.5) * np.abs(normal) @ self.size + breadth / 2)
        return on_box(band(middle, angle, breadth, self.reach), *self.size)

    def v(self, side: Floats, of_sun: bool, settings: Floats) -> shapely.Geometry:
        """A V of shade or `of_sun` that opens into the glass from a `side`, given as its two ends.

        The settings are the tip's place along the side and its depth from it, and the V's turn and opening.
        """
        along = side[1] - side[0]
        inwards = np.arctan2(along[0], -along[1])
        depth = _TIP * np.sinh(_TIP_RANGE * (settings[1] - _ON_THE_EDGE))
        tip = side[0] + settings[0] * along + depth * np.array([np.cos(inwards), np.sin(inwards)])
        direction, opening = (
            inwards + (settings[2] - 0.5) * np.pi,
            _SHARPEST + settings[3] * (np.pi - _SHARPEST),
        )
        if of_sun:
            direction, opening = direction + np.pi, 2 * np.pi - opening
        return on_box(wedge(tip, direction, opening, self.reach + abs(depth)), *self.size)


def families(glass: shapely.Polygon, weakest: tuple[float, float]) -> list[Family]:
    """Every family for this pane. Some starts are aimed at the `weakest` point of the edge."""
    box = _Box(*glass.bounds[2:])
    aim = np.clip(weakest / box.size, 0, 1)
    narrow, broad = box.setting(0.12), box.setting(0.36)
    found = []
    for axis in (0, 1):
        half = box.setting(box.size[axis])
        alone = [*product((0, 1), (broad, half)), *product((0.25, 0.5, aim[axis]), (narrow, broad))]
        pairs = [(a, size, b, size) for (a, b), size in product(((0, 1), (0.3, 0.7)), (narrow, broad))]
        pairs += [(edge, broad, 0.5, narrow) for edge in (0, 1)]
        found.append(Family("band", partial(box.bands, (axis,)), np.array(alone)))
        found.append(Family("pair of bands", partial(box.bands, (axis, axis)), np.array(pairs)))
    bars = [(0, broad), (0.5, narrow), (1, broad)]
    found.append(
        Family("pair of bands", partial(box.bands, (0, 1)), np.array([a + b for a, b in product(bars, bars)]))
    )
    slants = [((k + 0.5) / 4, *rest) for k, rest in product(range(4), ((0.5, 1), (0.75, 1), (0.47, broad)))]
    found.append(Family("diagonal", box.diagonal, np.array(slants)))
    for quarter in range(4):
        inwards = np.array([np.cos(quarter * np.pi / 2), np.sin(quarter * np.pi / 2)]).round()
        near_corner = 0.5 + 0.42 * np.sign(inwards + inwards[::-1] * [-1, 1])
        found.append(
            Family(
                "corner", partial(box.corner, quarter), np.array([[0.5, 0.5], near_corner, 1 - near_corner])
            )
        )
    for side in _sides(glass, np.array(weakest)):
        # The sun's V is worst when it opens by about a right angle, and meets the edge over some 50 mm.
        of_sun, of_shade = (
            [(0.5, 0.24, 0.5, 0.4), (0.5, 0.36, 0.5, 0.55)],
            [(0.5, 0.2, 0.5, 0.1), (0.5, 0.3, 0.5, 0.5)],
        )
        found.append(Family("V of sun", partial(box.v, side, True), np.array(of_sun)))
        found.append(Family("V of shade", partial(box.v, side, False), np.array(of_shade)))
    return found


def _sides(glass: shapely.Polygon, weakest: Floats) -> list[Floats]:
    """The outline's longest sides, with the glass on their left, and a short one at the weakest point."""
    outline = shapely.orient_polygons(shapely.Polygon(glass.exterior)).exterior
    corners = shapely.get_coordinates(outline.simplify(0.005 * outline.length))
    sides = np.stack([corners[:-1], corners[1:]], axis=1)
    longest = sides[np.argsort(-np.hypot(*np.diff(corners, axis=0).T), kind="stable")[:_MOST_SIDES]]
    # A curve bulges beyond its chord.
    middles = shapely.line_interpolate_point(
        outline, shapely.line_locate_point(outline, shapely.points(longest.mean(axis=1)))
    )
    longest += (shapely.get_coordinates(middles) - longest.mean(axis=1))[:, None]
    inwards = np.array(glass.centroid.coords[0]) - weakest
    along = 0.1 * inwards[::-1] * [1, -1] / max(np.hypot(*inwards), 1e-9)
    return [*longest, np.array([weakest - along, weakest + along])]
