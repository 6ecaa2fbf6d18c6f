"""What is left of a drawing's strokes when a clip boundary crops them."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
import shapely

from glassfem.arrays import Floats
from glassfem.geometry.contours import GAP
from glassfem.geometry.loop import FLATNESS, Loop, norm


@dataclass(frozen=True, eq=False)
class Clip:
    """An area, in metres, of which CAD shows the inside or the outside of the block named `block`."""

    area: shapely.Geometry
    keeps_inside: bool
    block: str

    @cached_property
    def _area(self) -> shapely.Geometry:
        """The area with a margin, so that a curve along the boundary itself is shown."""
        return self.area.buffer(FLATNESS if self.keeps_inside else -FLATNESS, join_style="mitre")

    @cached_property
    def _boundary(self) -> shapely.Geometry:
        return self._area.boundary

    def shows(self, point: Floats) -> bool:
        """Whether the point (x, y) is shown."""
        return bool(shapely.intersects_xy(self._area, *point)) == self.keeps_inside

    def crop(self, stroke: Floats) -> tuple[list[Floats], bool]:
        """The shown parts of a stroke of rows (x, y, bulge), and whether the boundary cuts through it."""
        # No arc strays farther from its ends than its chord times its bulge.
        reach = (norm(np.diff(stroke[:, :2], axis=0)) * np.abs(stroke[:-1, 2])).max()
        extent = shapely.box(*stroke[:, :2].min(axis=0) - reach, *stroke[:, :2].max(axis=0) + reach)
        if self._boundary.distance(extent) > GAP:
            return [stroke] if self.shows(stroke[0, :2]) else [], False
        pieces = [
            Loop(np.array([start[:2], end[:2]]), np.array([start[2], 0.0]))
            for start, end in pairwise(stroke)
            if norm(end[:2] - start[:2]) > 0
        ]
        parts = [part for piece in pieces for part in self._divided(piece)]
        shown = [rows for rows, middle in parts if self.shows(middle)]
        return ([stroke], False) if len(shown) == len(parts) else (shown, bool(shown))

    def _divided(self, piece: Loop) -> list[tuple[Floats, Floats]]:
        """The first side of `piece`, divided at the boundary: each part's two rows, and its middle."""
        length = piece.lengths[0]
        line = shapely.LineString(piece.path(0.0, length))
        crossings = shapely.get_coordinates(line.intersection(self._boundary))
        inner = np.unique(piece.project(crossings, np.zeros(len(crossings), dtype=np.intp)))
        parts = []
        for start, end in pairwise([0.0, *inner[(inner > GAP) & (inner < length - GAP)], length]):
            first, middle, last = piece.at(np.array([start, (start + end) / 2, end]))
            bulge = np.tan(piece.sweeps[0] * (end - start) / length / 4)
            parts.append((np.array([[*first, bulge], [*last, 0.0]]), middle))
        return parts
