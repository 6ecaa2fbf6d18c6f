"""The limit on a mesh's size: its cells, times the unknowns that each brings, may not exceed MAX_UNKNOWNS.

The limit is checked whenever cells are added. A few slow stages also check a lower bound on their cells
before they start, so that a case far over the limit is refused within seconds.
"""

from dataclasses import dataclass

from glassfem.errors import InputError

MAX_UNKNOWNS = 2_000_000
DISPLACEMENTS = 16
"""The unknowns of quartic displacement that each triangle brings."""


@dataclass(frozen=True)
class Budget:
    """The limit for a pane in which each cell brings `unknowns_each`."""

    unknowns_each: float = DISPLACEMENTS

    def require(self, cells: float) -> None:
        """Refuse a mesh of this many cells if it is too large to solve."""
        if cells * self.unknowns_each > MAX_UNKNOWNS:
            raise too_large()


WHOLE = Budget()
"""The limit for a pane whose elastic equations are its largest."""


def too_large() -> InputError:
    """The refusal of a pane whose mesh could not be solved."""
    return InputError(
        f"The pane needs a mesh over the limit of {MAX_UNKNOWNS:,} unknowns. Use fewer or simpler shadows, "
        "patches and holes, round its inward corners, widen its narrowest parts, or give a coarser mesh."
    )
