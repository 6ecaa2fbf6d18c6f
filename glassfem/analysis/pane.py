"""All of a case that depends on neither the mesh nor the weather: its shape, supports, frames and spacers."""

import copy
from dataclasses import replace
from functools import cached_property

import numpy as np
import shapely

from glassfem.analysis.frame_choice import frames_of, spacers_of
from glassfem.analysis.supports import Supports, corner_cells, ends_of, supports_of
from glassfem.arrays import Floats
from glassfem.case import Case
from glassfem.errors import InputError
from glassfem.fem.thermal import Plates
from glassfem.frames.interface import Frame
from glassfem.frames.spacers import SPACERS
from glassfem.geometry.bite import bite_region
from glassfem.geometry.outline import Outline
from glassfem.meshing.budget import DISPLACEMENTS, Budget
from glassfem.meshing.grading import Features

# Where shadows move, sides along the edges are at most this many decay lengths, or this share of them all.
_ALONG_EDGES = 4.5
_LEAST_SHARE = 1 / 250
# The fewest sides round a bolt's hole. A year's mesh is not refined afterwards, so it starts with more.
_RIM_SIDES, _RIM_SIDES_IN_YEAR = 36, 64


class Pane:
    """A case's pane, with every frame and spacer that it may have."""

    def __init__(self, case: Case) -> None:
        self.case = case

    @cached_property
    def frames(self) -> tuple[Frame, ...]:
        """The frame that the case names, or else all those that are tried."""
        return frames_of(self.case, self.outline)

    @cached_property
    def spacers(self) -> tuple[str | None, ...]:
        """The spacers that are assumed, in turn, where the case names none; only None if none need be.

        Neither is safe for every pane: aluminium chills the inner pane's edge, but warms the outer's.
        """
        return spacers_of(self.case, self.frames[0])

    @property
    def frame(self) -> Frame:
        """The pane's frame, or the first of those that are tried."""
        return self.frames[0]

    def narrowed(self, frame: Frame, spacers: tuple[str | None, ...] | None = None) -> "Pane":
        """This pane in one of its frames, with only some of its spacers or else all."""
        other = copy.copy(self)
        other.frames, other.spacers = (frame,), spacers or self.spacers
        return other

    @property
    def outline(self) -> Outline:
        """The shape of the glass."""
        if self.case.pane is None:
            where = f"{self.case.path}: " if self.case.path else ""
            raise InputError(f"{where}there is no [pane] table. Add one with width_mm and height_mm.")
        return self.case.pane.outline

    @property
    def probes(self) -> Floats:
        """The points (probes, 2) whose values the case asks for."""
        return np.array(self.case.output.probes).reshape(-1, 2)

    @property
    def budget(self) -> Budget:
        """The limit on the larger system: the elastic one, or 4.5 cubic unknowns a cell for each pane."""
        return Budget(max(DISPLACEMENTS, 4.5 * len(self.case.glass)))

    @cached_property
    def corner_cells(self) -> float:
        """About the fewest cells that the sharp inward corners need."""
        return corner_cells(self.outline)

    @cached_property
    def bite(self) -> shapely.Geometry:
        """The glass inside the frame."""
        return bite_region(self.outline, self.case.framed, self.case.frame.bite)

    @cached_property
    def supports(self) -> Supports:
        """Where the glass is held."""
        return supports_of(self.case, self.outline)

    @property
    def plates(self) -> dict[str | None, Plates]:
        """The plates, with each of the `spacers`."""
        layers, cavities = self.case.unit.layers, self.case.cavity
        conduction = np.array(
            [sum(ply.thickness * ply.conductivity for ply in layer.stack) for layer in layers]
        )
        capacity = np.array([layer.heat_capacity for layer in layers])

        def links(assumed: str | None) -> Floats:
            names = [cavity.generic_spacer(assumed) for cavity in cavities]
            return np.array(
                [
                    SPACERS[name].conductance(cavity.width) if name else cavity.spacer_conductance or 0.0
                    for name, cavity in zip(names, cavities, strict=True)
                ]
            )

        return {name: Plates(conduction, capacity, links(name)) for name in self.spacers}

    def features(self, exchange: Floats, regions: tuple[shapely.Geometry, ...]) -> Features:
        """What the mesh must resolve, where each pane loses at most `exchange` W/m²K."""
        conduction = next(iter(self.plates.values())).conduction
        decay = float(np.sqrt(conduction / exchange).min())
        in_bite = max(frame.conductance for frame in self.frames)
        bite_decay = float(np.sqrt(conduction.min() / max(in_bite, 1e-9)))
        spots = [self.supports.spots(_RIM_SIDES_IN_YEAR if self.case.analysis.kind == "year" else _RIM_SIDES)]
        # A fixing on the face holds the cells inside its disc.
        regions = (*regions, *(fixing.shape for fixing in self.supports.fixings))
        for end in ends_of(self.case.framed):
            if np.hypot(*(self.outline.outer.points - end).T).min() > 1e-6:
                spots.append(np.array([[*end, decay / 4]]))
        rim = not self.case.frame.bite and any(frame.holds_bite or frame.edges for frame in self.frames)
        rim = rim or any(plates.spacers.any() for plates in self.plates.values())
        return Features(
            decay, bite_decay, self.bite, regions, np.vstack(spots), self.probes, rim, self.corner_cells
        )

    def for_moving_shadows(self, features: Features) -> Features:
        """These features, with small cells all along the edges, which a shadow may cross anywhere."""
        rings = shapely.get_rings(self.outline.polygon)
        size = max(_ALONG_EDGES * features.decay, _LEAST_SHARE * shapely.length(rings).sum())
        stations = [
            shapely.line_interpolate_point(ring, np.arange(0, ring.length, size / 2)) for ring in rings
        ]
        points = shapely.get_coordinates(np.concatenate(stations))
        return replace(features, spots=np.vstack([features.spots, np.insert(points, 2, size, axis=1)]))

    def frame_temperatures(self, no_sun: Floats, lag: Floats | float = 0.0) -> Floats:
        """A simple frame's temperature (parts, panes): as given, or `lag` above the no-sun temperature."""
        given = self.case.frame.temperature
        return no_sun + lag if given is None else np.full_like(no_sun, given)

    def stress_free_temperatures(self, no_sun: Floats) -> Floats:
        """The temperature at which each pane has no stress in its supports; `no_sun` for a free one."""
        support = self.case.support
        return (
            np.full_like(no_sun, support.stress_free)
            if support.holds or support.given("stress_free")
            else no_sun
        )
