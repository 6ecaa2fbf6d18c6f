"""The parts of a result that all the panes of a unit share, in SI units."""

from dataclasses import dataclass

import shapely

from glassfem.arrays import Bools, Floats, Ints


@dataclass(frozen=True)
class Mesh:
    """The size of the final mesh, how many meshes were tried, and the discs (x, y, radius) left out."""

    cells: int
    unknowns: int
    tries: int
    left_out: tuple[tuple[float, float, float], ...]


@dataclass(frozen=True)
class FrameTried:
    """About the utilisation that a case which names no frame would have in the frame of this name."""

    name: str
    utilisation: float


@dataclass(frozen=True)
class WorstShadow:
    """What `pattern = "worst"` found: the kind of `shape`, its `area`, and the `share` of the glass in it."""

    shape: str
    area: shapely.Geometry
    share: float

    @property
    def description(self) -> str:
        """'a pair of bands, with 18% of the pane in shade'."""
        return f"a {self.shape}, with {self.share:.0%} of the pane in shade"


@dataclass(frozen=True, eq=False)
class Series:
    """The dates (days), and for each hour (days, 24): whether its weather is `valid`, whether it was `solved`
    and not estimated, and the mid-hour's air temperature, wind at the glass and sun on the pane.
    """

    place: str
    month: Ints
    day_of_month: Ints
    valid: Bools
    solved: Bools
    outdoor: Floats
    wind: Floats
    direct: Floats
    diffuse: Floats
