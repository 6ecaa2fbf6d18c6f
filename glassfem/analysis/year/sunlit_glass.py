"""The sunlit glass under a moving shadow, as the integral ∫ v dA of each shape function v over it.

The mesh does not follow the shadow. The integral over the shadow is found exactly by `fem.cover`, and is
taken from the integral over all the glass that the sun can reach.
"""

import numpy as np
import shapely
from numpy.typing import DTypeLike

from glassfem.arrays import Bools, Floats, Ints
from glassfem.fem.cover import Cover
from glassfem.fem.space import Space

# The integrals under recent shadows are cached, up to this many numbers.
_CACHED_NUMBERS = 5_000_000
_SHADOWS_AT_ONCE = 64


class SunlitGlass:
    """The sun can reach the `exposed` cells. `part_of_cell` says in which of so many `parts` each lies.

    The integrals are numbers of this `precision`.
    """

    def __init__(
        self, space: Space, exposed: Bools, part_of_cell: Ints, parts: int, precision: DTypeLike
    ) -> None:
        self._cover, self._shape, self._precision = Cover(space, exposed), (space.size, parts), precision
        cells = self._cover.cells
        # Where each cell's integrals belong in a flattened array (unknowns, parts).
        self._slots = space.dofs[cells] * parts + part_of_cell[cells, None]
        self._unshaded = np.bincount(self._slots.ravel(), self._cover.whole.ravel(), space.size * parts)
        # The key is the shadow's id. The shadow is kept with its integrals, so that no other can take it.
        self._cache: dict[int, tuple[shapely.Geometry | None, Floats]] = {}

    def expect(self, shadows: np.ndarray) -> None:
        """Integrate ahead of their use under these shadows, if all fit in the cache. Together is quicker."""
        new = self._new(shadows)
        if (len(self._cache) + len(new)) * self._unshaded.size <= _CACHED_NUMBERS:
            self._add(new)

    def integrals(self, shadows: np.ndarray) -> Floats:
        """∫ v dA in m² over each part's sunlit glass, under each shadow: (shadows, unknowns, parts)."""
        if len(self._cache) * self._unshaded.size > _CACHED_NUMBERS:
            self._cache.clear()
        self._add(self._new(shadows))
        return np.array([self._cache[id(shadow)][1] for shadow in shadows]).reshape(-1, *self._shape)

    def _new(self, shadows: np.ndarray) -> list[shapely.Geometry | None]:
        return list({id(shadow): shadow for shadow in shadows if id(shadow) not in self._cache}.values())

    def _add(self, shadows: list[shapely.Geometry | None]) -> None:
        for start in range(0, len(shadows), _SHADOWS_AT_ONCE):
            batch = shadows[start : start + _SHADOWS_AT_ONCE]
            shaded = self._cover.summed(np.array(batch, dtype=object), self._slots, self._unshaded.size)
            for shadow, sunlit in zip(batch, (self._unshaded - shaded).astype(self._precision), strict=True):
                self._cache[id(shadow)] = shadow, sunlit
