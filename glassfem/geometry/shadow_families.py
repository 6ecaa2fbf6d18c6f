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


@dataclass(frozen=True, eq=False)
class Family:
    """`draw` gives the shadow of some settings, and `starts` are (starts, settings)."""

    name: str
    draw: Callable[[Floats], shapely.Geometry]
    starts: Floats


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

    def v(self, towards: float, settings: Floats) -> shapely.Geometry:
        """A V of shade, or of sun once it is wide enough, that opens about the direction `towards` (radians).

        The settings are its tip, its turn from that direction, and its opening.
        """
        opening = _SHARPEST + settings[3] * (2 * np.pi - 2 * _SHARPEST)
        direction = towards + (settings[2] - 0.5) * np.pi
        return on_box(wedge(settings[:2] * self.size, direction, opening, self.reach), *self.size)


def families(width: float, height: float, weakest: tuple[float, float]) -> list[Family]:
    """Every family for a box of this size (m). Some starts are aimed at the `weakest` point of the edge."""
    box = _Box(width, height)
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
        # A V of shade with its tip on the edge that it opens from, and one of sun with its tip near the
        # other.
        on_edge, near_edge = 0.5 - inwards / 2, 0.5 + inwards * (0.5 - np.minimum(0.06 / box.size, 0.2))
        tips = [(*on_edge, 0.1), (*on_edge, 0.3), (*near_edge, 0.6), (*near_edge, 0.8), (*aim, 0.15)]
        starts = np.array([(x, y, 0.5, opening) for x, y, opening in tips])
        found.append(Family("V", partial(box.v, quarter * np.pi / 2), starts))
    return found
