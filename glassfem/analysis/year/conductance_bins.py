"""Sorting moments into bins of similar conductance H, so that each bin needs only one factorisation.

H changes with the wind and the sun. A moment's bin is given by three logarithms, each rounded to the bin's
width: of the outer pane's H, of the inner pane's H, and of the ratio of a solved frame's outdoor film
coefficient to the outer pane's H. That ratio is nearly constant, so it seldom starts a bin of its own. Each
is taken relative to its median over the first moments, so that most moments fall in one bin.
A bin's H and film coefficients are the means over the moments with which it is first met.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from glassfem.arrays import Floats, Ints
from glassfem.fem.framing.equations import Airs

# The widths of a bin, in ln H. It can be wide where each step corrects for the difference from the bin's H.
WIDE, NARROW = 0.4, 0.15


class BinMeans(NamedTuple):
    """A bin's H (parts, plates, plates), and its film coefficients on a solved frame, all in W/m²K."""

    conductance: Floats
    h_out: float
    h_in: float


@dataclass(frozen=True)
class BinnedMoments:
    """For each moment: the `number` of its bin, and that bin's `conductance` and `h_out` in W/m²K."""

    number: Ints
    conductance: Floats
    h_out: Floats


class ConductanceBins:
    """All the bins that have been met so far. `means` holds them by their numbers."""

    def __init__(self) -> None:
        self.means: list[BinMeans] = []
        self._numbers: dict[tuple[float, ...], int] = {}
        self._usual: Floats | None = None

    def assign(self, conductance: Floats, airs: Airs | None, width: float) -> BinnedMoments:
        """The bin of each moment, from H (moments, parts, plates, plates) and a solved frame's `airs`."""
        outer, inner = conductance[:, 0, 0, 0], conductance[:, 0, -1, -1]
        h_out, h_in = (airs.h_out, airs.h_in) if airs else (outer, inner)
        logarithms = np.log(np.column_stack([outer, inner, h_out / outer]))
        if self._usual is None:
            self._usual = np.median(logarithms, axis=0)
        levels = (logarithms - self._usual) / [width, width, WIDE]
        levels = np.rint(levels).astype(int)
        # One number for each row of levels, since numbers are sorted much faster than rows.
        _, first, group = np.unique(levels @ [1, 1000, 1000**2], return_index=True, return_inverse=True)
        numbers = []
        for index, level in enumerate(levels[first].tolist()):
            key = (width, *level)
            if key not in self._numbers:
                self._numbers[key], members = len(self.means), group == index
                self.means.append(
                    BinMeans(conductance[members].mean(axis=0), float(h_out[members].mean()), float(h_in[0]))
                )
            numbers.append(self._numbers[key])
        return BinnedMoments(
            number=np.array(numbers)[group],
            conductance=np.array([self.means[number].conductance for number in numbers])[group],
            h_out=np.array([self.means[number].h_out for number in numbers])[group],
        )
