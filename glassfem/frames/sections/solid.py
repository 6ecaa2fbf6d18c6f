"""A fitted section on its mesh: what each region conducts, and what lies beyond each face.

The frame's parts conduct equally in all directions. A pane has one conductivity along it and another across
it, since it may be laminated. A cavity counts as a solid whose conductivity is its conductance times its
width. The sun falls square to the glass, and rays from each face tell whether the frame itself shades it.
"""

from functools import cached_property

import numpy as np
import scipy.sparse as sparse
import shapely

from glassfem.arrays import Bools, Floats
from glassfem.frames.sections.conduction import SectionMesh
from glassfem.frames.sections.fitting import FittedSection
from glassfem.frames.sections.overlay import GRID
from glassfem.frames.sections.section import LARGEST

# A line of THERM's that passes no heat may be this far (m) from the face that it belongs to.
_NEAR = 1e-4


class SectionSolid:
    """The frame and the edge of its glazing as one solid.

    Arrays by region: `pane` and `cavity` hold its index, or -1; `in_frame` says whether it is neither.
    Arrays by outer side: `outdoor` and `indoor` say which air it meets, if any.
    """

    def __init__(self, fitted: FittedSection, fineness: float = 1.0) -> None:
        self.fitted, self.make_up, regions = fitted, fitted.layout.make_up, fitted.regions
        edge = shapely.box(0, 0, fitted.reach, self.make_up.thickness)
        self.mesh = mesh = SectionMesh([region.shape for region in regions], edge, fineness)
        self.pane = np.array([-1 if region.pane is None else region.pane for region in regions])
        self.cavity = np.array([-1 if region.cavity is None else region.cavity for region in regions])
        self.in_frame: Bools = (self.pane < 0) & (self.cavity < 0)
        self.conductivity: Floats = np.array([region.material.conductivity for region in regions], float)
        self.heat_capacity: Floats = np.array([region.material.heat_capacity for region in regions], float)
        beyond = mesh.middles + mesh.normals * GRID / 100
        is_open = ~shapely.dwithin(fitted.layout.section.insulated, shapely.points(mesh.middles), _NEAR)
        self.outdoor: Bools = is_open & shapely.contains_xy(fitted.outdoors, beyond)
        self.indoor: Bools = is_open & shapely.contains_xy(fitted.indoors, beyond)

    def conduction(self, gas: Floats) -> sparse.csr_array:
        """The conduction of the frame, the glass and the cavities, whose conductances (W/m²K) are `gas`."""
        make_up = self.make_up
        in_gas = np.append(gas * make_up.widths, 0.0)[self.cavity]
        along, across = (np.append(each, 0.0)[self.pane] for each in (make_up.along, make_up.across))
        return self.mesh.conduction(self.conductivity + along + in_gas, self.conductivity + across + in_gas)

    @cached_property
    def sunlit(self) -> Floats:
        """The share of a square sun that falls on each outer side of the frame: those seen from outdoors."""
        facing = self.outdoor & self.in_frame[self.mesh.outer_region] & (self.mesh.normals[:, 1] < -1e-6)
        facing[facing] = ~self._blocked(facing, np.array([0.0, -2 * LARGEST]))
        return -self.mesh.normals[:, 1] * facing

    @cached_property
    def in_corner(self) -> Bools:
        """Which indoor sides lie in a corner, where ISO 10077-2 reduces their radiation and convection.

        Those are the side of a step, and as much of the face below it as the step is high, up to 30 mm.
        """
        sideways = self.indoor & (np.abs(self.mesh.normals[:, 0]) > 0.71)
        level = self.indoor & ~sideways
        near_step = [self._blocked(level, np.array([side, 0.03])) for side in (-0.03, 0.03)]
        level[level] = near_step[0] | near_step[1]
        return sideways | level

    def _blocked(self, sides: Bools, ray: Floats) -> Bools:
        """Whether this ray (x, z), from the middle of each of these outer sides, meets the frame."""
        starts = (self.mesh.middles + self.mesh.normals * GRID)[sides]
        rays = shapely.linestrings(np.stack([starts, starts + ray], axis=1))
        frame = shapely.STRtree([region.shape for region in self.fitted.regions if not region.is_glazing])
        return np.isin(np.arange(len(starts)), frame.query(rays, "intersects")[0])
