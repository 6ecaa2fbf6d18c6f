"""The two generic spacers of an insulating unit, and the heat that each carries from pane to pane.

Per metre of edge, the bar conducts in series with its contact to each pane, and the sealant beside them both:

    ψ = 1 / (2 / contact + w / Σ k t) + k_sealant × the sealant's depth / w

Here w is the cavity's width, and Σ k t sums conductivity times thickness over all that spans it in the bar.
Conductivities are typical handbook values.
"""

from dataclasses import dataclass

import shapely

from glassfem.frames.sections.materials import MATERIALS, Material
from glassfem.frames.sections.section import Part

BUTYL, POLYSULFIDE, DESICCANT = 0.24, 0.40, 0.10
ALUMINIUM, STAINLESS_STEEL, POLYPROPYLENE = 160.0, 15.0, 0.22
# From the glass's edge inwards, in metres: the outer sealant, and then the bar.
SEALANT_DEPTH, BAR_DEPTH = 0.004, 0.0065


def in_series(*conductances: float) -> float:
    """The conductance of these, one after another."""
    return 1 / sum(1 / conductance for conductance in conductances)


@dataclass(frozen=True)
class Spacer:
    """`walls` is Σ conductivity × thickness (W/K) of all that spans the cavity in the bar."""

    name: str
    walls: float

    def conductance(self, width: float) -> float:
        """W/mK from pane to pane across a cavity of this width (m), through the bar and the sealant."""
        return self._through_bar(width) + POLYSULFIDE * SEALANT_DEPTH / width

    def parts(self, front: float, back: float) -> tuple[Part, Part]:
        """The spacer in a section, between two values of z (m): the sealant, and the bar as one solid.

        Together they have the same `conductance`. The bar stores heat like its desiccant and walls.
        """
        width = back - front
        bar = Material(f"{self.name} spacer", self._through_bar(width) * width / BAR_DEPTH, 900, 950)
        return (
            Part("the sealant", shapely.box(0, front, SEALANT_DEPTH, back), MATERIALS["polysulfide"]),
            Part("the spacer bar", shapely.box(SEALANT_DEPTH, front, SEALANT_DEPTH + BAR_DEPTH, back), bar),
        )

    def _through_bar(self, width: float) -> float:
        """The bar touches each pane through 4 mm of butyl 0.3 mm thick and, on its shoulder, 2.5 mm of
        polysulfide 1.5 mm thick.
        """
        contact = BUTYL * 4 / 0.3 + POLYSULFIDE * 2.5 / 1.5
        return in_series(contact, self.walls / width, contact)


SPACERS = {
    # Two walls of 0.35 mm, and 6 mm of desiccant.
    "aluminium": Spacer("aluminium", 2 * 0.35e-3 * ALUMINIUM + 6e-3 * DESICCANT),
    # A steel foil of 0.1 mm, two plastic walls of 1 mm, and 5 mm of desiccant.
    "warm-edge": Spacer("warm-edge", 0.1e-3 * STAINLESS_STEEL + 2 * 1e-3 * POLYPROPYLENE + 5e-3 * DESICCANT),
}
