"""Default conductances of a conventional frame and of spacers, from their dimensions.

Each is a chain of plane resistances per metre of edge. Conductivities are typical handbook values.
"""

from dataclasses import dataclass

EPDM, BUTYL, POLYSULFIDE, DESICCANT = 0.25, 0.24, 0.40, 0.10
ALUMINIUM, STAINLESS_STEEL, POLYPROPYLENE = 160.0, 15.0, 0.22


def _in_series(*conductances: float) -> float:
    return 1 / sum(1 / conductance for conductance in conductances)


def frame_conductance(
    gasket: float = 0.004, bite: float = 0.012, girth: float = 0.2, film: float = 10.0
) -> float:
    """W/m²K of bite, both faces together, for a thin aluminium frame with rubber gaskets: 71.

    Heat crosses an EPDM `gasket` (m) that covers the whole `bite` on each face, then leaves the profile's
    exposed `girth` (m) through a `film` (W/m²K). The sun on the frame, which warms the edge, is left out.
    """
    return _in_series(2 * EPDM / gasket, film * girth / bite)


@dataclass(frozen=True)
class Spacer:
    """`walls` is Σ conductivity × thickness (W/K) of all that spans the cavity in the bar."""

    walls: float

    def conductance(self, width: float) -> float:
        """W/mK from pane to pane across a cavity of this width (m).

        The bar touches each pane through 4 mm of butyl 0.3 mm thick and, on its shoulder, 2.5 mm of
        polysulfide 1.5 mm thick. Beside it, 4 mm of polysulfide spans the cavity.
        """
        contact = BUTYL * 4 / 0.3 + POLYSULFIDE * 2.5 / 1.5
        return _in_series(contact, self.walls / width, contact) + POLYSULFIDE * 0.004 / width


SPACERS = {
    # Two walls of 0.35 mm, and 6 mm of desiccant.
    "aluminium": Spacer(2 * 0.35e-3 * ALUMINIUM + 6e-3 * DESICCANT),
    # A steel foil of 0.1 mm, two plastic walls of 1 mm, and 5 mm of desiccant.
    "warm-edge": Spacer(0.1e-3 * STAINLESS_STEEL + 2 * 1e-3 * POLYPROPYLENE + 5e-3 * DESICCANT),
}
