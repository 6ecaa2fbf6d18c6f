"""A model's plates in a solved frame: their joint equations, and the section's temperatures at any place."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import scipy.sparse as sparse
import shapely

from glassfem.analysis.frame_choice import condensed
from glassfem.analysis.model import Model
from glassfem.arrays import Floats
from glassfem.fem.framing.equations import Airs, FramedFactor, Framing
from glassfem.fem.thermal import Exchange, Plates, exchange_load, plate_matrices, storage
from glassfem.frames.sections.view import SectionView, view_of

# Beyond the frame's reach, the glass is drawn from the plates' temperatures at this many depths.
_DEPTHS = 8


class FramedPlates:
    """The `plates` of a model with the sections along their edges.

    The panes are repeated for each of the `spacers`, and each repeat has frame members of its own. Linear
    plates give only estimates, and take the sections' rough profiles.
    """

    def __init__(
        self, model: Model, order: int, plates: Plates, spacers: tuple[str | None, ...], frame_order: int
    ) -> None:
        self.model, self.plates, self.space = model, plates, model.domain.space(order)
        case, edges = model.pane.case, model.pane.frame.edges
        framed = np.flatnonzero(model.framed)
        nearest = np.zeros(len(framed), dtype=np.intp)
        if len(edges) > 1:
            middles = shapely.points(model.boundary.middles[framed])
            nearest = np.nanargmin([shapely.distance(edge.lines, middles) for edge in edges], axis=0)
        self.sections, members = [], []
        for repeat, spacer in enumerate(spacers):
            for index in np.unique(nearest):
                section = condensed(case, edges[index], spacer)
                lines = model.edge_lines(framed[nearest == index], section.profile.ports, frame_order)
                members.append(
                    (lines, section.rough if order == 1 else section.profile, repeat * len(case.glass))
                )
                self.sections.append(section)
        self.framing = Framing(self.space, frame_order, len(plates.capacity), members)
        self._mass = storage(self.space)

    def factor(self, conductance: Floats, frames: list[Floats]) -> FramedFactor:
        """The equations with this H in each cell, and these matrices of the framing.

        Along a framed edge the spacer is part of the section.
        """
        local = plate_matrices(
            self.space, self.model.boundary, self.plates, conductance, self._mass, ~self.model.framed
        )
        return FramedFactor(
            self.framing, local.reshape(len(local), local.shape[1] * local.shape[2], -1), frames
        )

    def load(self, exchange: Exchange, airs: Airs, shadow: shapely.Geometry) -> Floats:
        """The load on a state from the plates' exchange, and from the airs and the sun round the frame."""
        load = self.framing.states(exchange_load(self.space, self._mass, exchange))
        for member in self.framing.members:
            load += member.load(member.gains(airs, member.lines.outside(shadow)[:, None]))[:, 0]
        return load

    def exchanged(self, conductance: Floats, state: Floats) -> Floats:
        """The heat (W) that the plates of a state lose with this H in each cell."""
        weighted = self._mass @ self.framing.fields(state).take(self.space.dofs, axis=0)
        return self.framing.states(self.space.scatter(weighted @ conductance))

    def stored(self, state: Floats) -> Floats:
        """The heat (J) that the plates and the frames hold in a state."""
        heat = self.framing.stored(state)
        for pane, capacity in enumerate(self.plates.capacity):
            self.framing.fields(heat)[:, pane] += (
                self._whole_mass @ self.framing.fields(state)[:, pane] * capacity
            )
        return heat

    @cached_property
    def _whole_mass(self) -> sparse.csr_array:
        return self.space.assemble(self._mass)


@dataclass(frozen=True)
class SectionAt:
    """The frame's section at the point `at` (x, y in m) on the pane's edge."""

    at: tuple[float, float]
    view: SectionView


@dataclass(frozen=True, eq=False)
class FramedStates:
    """Some `states` (size, k) of framed plates, under these `airs` and with this `shadow` on the frame.

    `first_pane` tells the repeat of the panes that is meant.
    """

    plates: FramedPlates
    states: Floats
    airs: Airs
    shadow: shapely.Geometry | None
    first_pane: int = 0

    def section_near(self, point: Floats, weights: Floats, sunny: bool) -> SectionAt | None:
        """The section nearest to a point, in the sum of the states with these weights; None if unframed.

        `sunny` says whether the sun is on then.
        """
        framing, state = self.plates.framing, self.states @ weights[: self.states.shape[1]]
        nearest = [
            (gaps.min(), index, int(gaps.argmin()))
            for index, member in enumerate(framing.members)
            if member.first_pane == self.first_pane
            for gaps in [np.hypot(*(member.lines.points - point).T)]
        ]
        if not nearest:
            return None
        _, index, place = min(nearest)
        member, section = framing.members[index], self.plates.sections[index]
        absorbed = self.airs.absorbed(member.lines.outside(self.shadow)[place])[0] * sunny
        values = member.at_points(state[:, None])[place, :, 0]
        view = view_of(
            section.solid, section.temperature(values, self.airs.outdoor[0], self.airs.indoor[0], absorbed)
        )
        start, inwards, fitted = member.lines.points[place], member.lines.normals[place], section.solid.fitted
        depths = np.linspace(fitted.reach, fitted.end, _DEPTHS)
        cell = member.lines.cells[place]
        places = framing.space.domain.walk(np.full(_DEPTHS, cell), start + depths[:, None] * inwards)
        means = framing.space.sampler(places)(framing.fields(state))[0][:, self.first_pane :]
        temperature, (x, z) = view.temperature.copy(), view.points.T
        for pane, (front, back) in enumerate(section.solid.make_up.panes):
            beyond = (x > fitted.reach) & (z > front - 2e-5) & (z < back + 2e-5)
            temperature[beyond] += np.interp(x[beyond], depths, means[:, pane] - means[0, pane])
        return SectionAt((float(start[0]), float(start[1])), replace(view, temperature=temperature))
