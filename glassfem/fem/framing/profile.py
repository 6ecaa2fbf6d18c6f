"""A frame's cross-section as a few equations per metre of edge.

The frame sees the plates through their ports. The ports of a pane are a few linear measures of its
temperature T(x) along a line square to the edge, from x = 0 at the edge to x = reach: the two end values,
and the means of T times the first Legendre polynomials. The frame's own temperature is a sum of modes.

With y the ports of every pane and then the modes' amplitudes a, and s the distance along the edge:

    C ∂y/∂t + K y - ∂(L ∂a/∂s)/∂s = h_out T_out g_out + h_in T_in g_in + q g_sun + the heat from the plates

K is linear in the outdoor and indoor film coefficients h and in each cavity's conductance. q is the sun
that the frame absorbs. The plates keep their own conduction and capacity, so K, C and L hold only the rest.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.polynomial import legendre

from glassfem.arrays import Floats

# A line of ports has one more mean for each stretch of this length (m), within these limits.
_STRETCH, _FEWEST_MEANS, _MOST_MEANS = 0.012, 2, 6


@dataclass(frozen=True)
class Ports:
    """The ports of one pane, on a line that is `reach` metres long."""

    reach: float

    @property
    def means(self) -> int:
        """How many of the ports are means."""
        return int(np.clip(np.ceil(self.reach / _STRETCH), _FEWEST_MEANS, _MOST_MEANS))

    @property
    def count(self) -> int:
        """The number of ports."""
        return self.means + 2

    def weighting(self, depths: Floats) -> Floats:
        """The functions (..., means), in 1/m, whose integrals with T over the line are the means."""
        return np.asarray(legendre.legvander(2 * depths / self.reach - 1, self.means - 1), float) / self.reach

    @cached_property
    def rule(self) -> tuple[Floats, Floats]:
        """The depths (m) at which T is sampled, and the weights (ports, depths) that give the ports."""
        nodes, weights = legendre.leggauss(self.count + 1)
        inner = (nodes + 1) * self.reach / 2
        matrix = np.zeros((self.count, len(inner) + 2))
        matrix[0, 0] = matrix[1, 1] = 1.0
        matrix[2:, 2:] = self.weighting(inner).T * weights * self.reach / 2
        return np.append([0.0, self.reach], inner), matrix

    def shapes(self, depths: Floats, slope: bool = False) -> Floats:
        """The T (depths, ports) that conducts least heat among all with one port at 1 and the others at 0.

        It is a polynomial. With `slope`, its derivative in 1/m is given.
        """
        samples, weights = self.rule
        coefficients = np.linalg.inv(
            weights @ legendre.legvander(2 * samples / self.reach - 1, self.count - 1)
        )
        if slope:
            coefficients = legendre.legder(coefficients, scl=2 / self.reach)
        return legendre.legval(2 * depths / self.reach - 1, coefficients).T

    def products(self, start: float, stop: float, slope: bool = False) -> Floats:
        """∫ u v dx between two depths (m), for each pair of `shapes`."""
        nodes, weights = legendre.leggauss(self.count)
        values = self.shapes(start + (nodes + 1) * (stop - start) / 2, slope)
        return values.T @ (values * (weights * (stop - start) / 2)[:, None])


@dataclass(frozen=True, eq=False)
class FrameProfile:
    """The equations above, for a frame round `panes` panes.

    `solid` is the part of K that is fixed, in W/mK. `outdoor`, `indoor` and each of `cavities` are the parts
    per W/m²K. `capacity` is C in J/mK, and `along` the diagonal of L in W m/K. `gains` are the three g, in
    metres. `slowest` is the longest time constant of the frame in seconds.
    """

    ports: Ports
    panes: int
    solid: Floats
    outdoor: Floats
    indoor: Floats
    cavities: Floats
    capacity: Floats
    along: Floats
    gains: Floats
    slowest: float

    def conductance(self, outdoor: float, indoor: float, cavities: Floats) -> Floats:
        """K under these film coefficients and conductances of the cavities, all in W/m²K."""
        in_gas = np.tensordot(cavities, self.cavities, 1)
        return self.solid + outdoor * self.outdoor + indoor * self.indoor + in_gas
