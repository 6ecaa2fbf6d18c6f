"""The temperatures of a section, as they are drawn."""

from dataclasses import dataclass

from glassfem.arrays import Floats, Ints
from glassfem.frames.sections.fitting import Region
from glassfem.frames.sections.solid import SectionSolid


@dataclass(frozen=True, eq=False)
class SectionView:
    """The `temperature` (K) at `points` (x, z in m), with the small `triangles` between them.

    The gas between the panes has no triangles. `regions` give the outlines and the materials.
    """

    name: str
    bite: float
    regions: tuple[Region, ...]
    points: Floats
    triangles: Ints
    temperature: Floats


def view_of(solid: SectionSolid, temperature: Floats) -> SectionView:
    """The view of these temperatures (K) at the nodes of a solid."""
    space, fitted = solid.mesh.space, solid.fitted
    shown = solid.cavity[solid.mesh.region] < 0
    triangles = space.triangles.reshape(len(shown), -1, 3)[shown].reshape(-1, 3)
    return SectionView(
        fitted.layout.section.name, fitted.bite, fitted.regions, space.points, triangles, temperature
    )
