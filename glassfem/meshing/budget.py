"""The limit on a mesh's size.

Every stage of meshing first counts the fewest cells that it will make, so that no stage starts on a mesh
that is bound to be refused.
"""

from dataclasses import dataclass, replace

from glassfem.errors import InputError

MAX_UNKNOWNS = 2_000_000
DISPLACEMENTS = 16
"""The unknowns of quartic displacement that each triangle brings."""


@dataclass(frozen=True)
class Budget:
    """The unknowns that each cell brings, and the cells that later stages are sure to add."""

    unknowns_each: float = DISPLACEMENTS
    reserved: float = 0.0

    def require(self, cells: float) -> None:
        """Refuse a mesh of this many cells if it is too large to solve."""
        if (cells + self.reserved) * self.unknowns_each > MAX_UNKNOWNS:
            raise too_large()

    def less(self, cells: float) -> "Budget":
        """What is left when this many more cells are reserved."""
        return replace(self, reserved=self.reserved + cells)


WHOLE = Budget()
"""All of the limit, for a pane whose elastic equations are its largest."""


def too_large() -> InputError:
    """The refusal of a pane whose mesh could not be solved."""
    return InputError(
        f"The pane needs a mesh over the limit of {MAX_UNKNOWNS:,} unknowns. Use fewer or simpler shadows, "
        "patches and holes, round its inward corners, widen its narrowest parts, or give a coarser mesh."
    )
