"""The plates and their frames as one set of equations.

Each frame member is a `FrameProfile` along some sides of the edge. With its matrices K, C and L, its values y
and its modes' amplitudes a, as `profile` defines them, a member adds to the plates' matrix the quadratic form

    ∫ y · (K + rate × C) y ds + ∫ ∂a/∂s · L ∂a/∂s ds

The rate, in 1/s, comes from the time step and is 0 in a steady state. The amplitudes are polynomials along
the sides. A state is one vector: the plates' field (unknowns, panes) flattened, and then each member's
amplitudes (unknowns, modes) flattened. Several states stand side by side as columns.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy.sparse as sparse
from scipy.sparse.linalg import LinearOperator, cg

from glassfem.arrays import Floats, Ints
from glassfem.errors import SolverError
from glassfem.fem.cholesky import FrontalCholesky
from glassfem.fem.framing.edge_lines import EdgeLines
from glassfem.fem.framing.profile import FrameProfile
from glassfem.fem.linear import satisfies, side_by_side
from glassfem.fem.ordering import Fronts, VertexTree
from glassfem.fem.space import Space


@dataclass(frozen=True)
class Airs:
    """What a frame meets, each as a number or as one for each of several states.

    The film coefficients `h_out` and `h_in` are in W/m²K, and `outdoor` and `indoor` in kelvin. `in_sun`
    and `in_shade` are the sun that the frame absorbs there, in W/m².
    """

    h_out: Floats
    h_in: Floats
    outdoor: Floats
    indoor: Floats
    in_sun: Floats
    in_shade: Floats

    def absorbed(self, sunlit: Floats) -> Floats:
        """The sun absorbed (W/m²) where this share of the frame is in the sun."""
        return self.in_shade + sunlit * (self.in_sun - self.in_shade)

    def at(self, states: np.ndarray) -> "Airs":
        """Those of some of the states."""
        return Airs(**{name: values[states] for name, values in vars(self).items()})


@dataclass(frozen=True)
class _SideGroup:
    """Some `sides` of a member's lines, and the `unknowns` (sides, n) that it ties together along each.

    Those are the plates', and then its own. `to_values` (sides, points, y, n) leads from them to y.
    """

    sides: Ints
    unknowns: Ints
    to_values: Floats


class Member:
    """A `profile` along some `lines`, holding the plates from `first_pane` on, among `panes` in all.

    Its own unknowns are of this `order`, and begin at `start` in a state. `local` is the matrix from a state
    to the profile's y at each point of the lines.
    """

    def __init__(
        self,
        space: Space,
        order: int,
        lines: EdgeLines,
        profile: FrameProfile,
        first_pane: int,
        panes: int,
        start: int,
    ) -> None:
        self.lines, self.profile, self.first_pane = lines, profile, first_pane
        along, values, self._slopes = lines.along(order)
        modes = len(profile.along)
        self.own = slice(start, start + (int(along.max()) + 1) * modes)
        self.groups: list[_SideGroup] = []
        for sides, nodes, ports in lines.port_values(space):
            in_plates = nodes[:, None] * panes + (first_pane + np.arange(profile.panes))[:, None]
            unknowns = np.hstack(
                [in_plates.reshape(len(sides), -1), start + side_by_side(along[sides], modes)]
            )
            to_values = np.zeros((*ports.shape[:2], len(profile.solid), unknowns.shape[1]))
            each, width = ports.shape[2:]
            for pane in range(profile.panes):
                to_values[..., pane * each : (pane + 1) * each, pane * width : (pane + 1) * width] = ports
            to_values[..., -modes:, profile.panes * width :] = np.kron(values[:, None], np.eye(modes))
            self.groups.append(_SideGroup(sides, unknowns, to_values))

    def matrices(self, per_metre: Floats) -> Iterator[Floats]:
        """∫ y · (per_metre y) + ∂a/∂s · L ∂a/∂s along each side, as matrices on each group's unknowns."""
        lengths, modes = self.lines.lengths.reshape(self._slopes.shape[:2]), len(self.profile.along)
        along = np.swapaxes(self._slopes * lengths[..., None], 1, 2) @ self._slopes
        for group in self.groups:
            sides, width = group.unknowns.shape
            weighted = lengths[group.sides, :, None, None] * per_metre @ group.to_values
            transposed = np.swapaxes(group.to_values.reshape(sides, -1, width), 1, 2)
            matrices = transposed @ weighted.reshape(sides, -1, width)
            for mode, conduction in enumerate(self.profile.along):
                own = slice(width - along.shape[1] * modes + mode, None, modes)
                matrices[:, own, own] += conduction * along[group.sides]
            yield matrices

    def at_points(self, states: Floats) -> Floats:
        """The profile's y at each point of the lines: (points, y, states)."""
        return (self.local @ states).reshape(len(self.lines.points), -1, states.shape[1])

    def load(self, heat: Floats) -> Floats:
        """The loads on the states of this heat per metre, given as (points, y, states)."""
        return self._transposed @ (heat * self.lines.lengths[:, None, None]).reshape(-1, heat.shape[2])

    def gains(self, airs: Airs, sunlit: Floats) -> Floats:
        """The heat per metre (points, y, states) that the airs and the sun bring to a frame at 0 K.

        `sunlit` (points, states) is the share of each point's stretch of the frame that is in the sun.
        """
        outdoor, indoor, sun = self.profile.gains[..., None]
        everywhere = outdoor * (airs.h_out * airs.outdoor) + indoor * (airs.h_in * airs.indoor)
        return everywhere + sun * airs.absorbed(sunlit)[:, None]

    def widen(self, size: int) -> None:
        """Fit the member to states of this size, once all the members are known."""
        each, parts = self.groups[0].to_values[0, ..., 0].size, []
        for group in self.groups:
            entries = np.flatnonzero(group.to_values != 0)
            rows, places = np.divmod(entries, group.unknowns.shape[1])
            sides, rows = np.divmod(rows, each)
            parts.append(
                (
                    group.to_values.take(entries),
                    group.sides[sides] * each + rows,
                    group.unknowns[sides, places],
                )
            )
        weights, rows, columns = map(np.concatenate, zip(*parts, strict=True))
        self.local = sparse.csr_array((weights, (rows, columns)), shape=(len(self.lines.sides) * each, size))
        self._transposed = self.local.T


class Framing:
    """The frame members round `panes` plates, with polynomials of this `order` along them.

    Each member is given as its lines, its profile and its first pane.
    """

    def __init__(
        self, space: Space, order: int, panes: int, members: Sequence[tuple[EdgeLines, FrameProfile, int]]
    ) -> None:
        self.space, self.order, self.panes = space, order, panes
        self.plate_size = self.size = space.size * panes
        self.members: list[Member] = []
        for lines, profile, first_pane in members:
            self.members.append(Member(space, order, lines, profile, first_pane, panes, self.size))
            self.size = self.members[-1].own.stop
        for member in self.members:
            member.widen(self.size)

    @cached_property
    def unknowns(self) -> list[Ints]:
        """Those that each cell ties together, and then those that each side in each member's groups does."""
        along_sides = [group.unknowns for member in self.members for group in member.groups]
        return [side_by_side(self.space.dofs, self.panes), *along_sides]

    @cached_property
    def fronts(self) -> Fronts:
        """The order in which those are eliminated."""
        sampled = [member.lines.vertices(group.sides) for member in self.members for group in member.groups]
        return Fronts(VertexTree([self.space.dofs[:, :3], *sampled]), self.unknowns)

    def matrices(self, h_out: float, h_in: float, cavities: Floats, rate: float = 0.0) -> list[Floats]:
        """Each member's conductance in W/K, plus its capacity times `rate` (1/s), side by side.

        The film coefficients and the conductance of each cavity are in W/m²K.
        """
        return [
            matrices
            for member in self.members
            for matrices in member.matrices(
                member.profile.conductance(h_out, h_in, cavities) + rate * member.profile.capacity
            )
        ]

    def stored(self, state: Floats) -> Floats:
        """The heat that the frames hold in one state, in joules."""
        total = np.zeros_like(state)
        for member in self.members:
            per_metre = member.at_points(state[:, None])[..., 0] @ member.profile.capacity
            total += member.load(per_metre[..., None])[:, 0]
        return total

    def fields(self, states: Floats) -> Floats:
        """The plates' part (unknowns, panes, ...) of some states (size, ...), as a view."""
        return states[: self.plate_size].reshape(self.space.size, self.panes, *states.shape[1:])

    def states(self, fields: Floats) -> Floats:
        """The states, or loads, that are these fields (unknowns, panes, ...) and 0 in the frames."""
        states = np.zeros((self.size, *fields.shape[2:]))
        self.fields(states)[:] = fields
        return states


class FramedFactor:
    """The factorised equations of plates and frames.

    `plates` (cells, n, n) holds each cell's matrix, with the panes of each node side by side, and `frames`
    are the `matrices` of the framing.
    """

    def __init__(self, framing: Framing, plates: Floats, frames: list[Floats]) -> None:
        self._unknowns, self._matrices, self._trusted = framing.unknowns, [plates, *frames], False
        try:
            self._factor = FrontalCholesky(framing.fronts, self._matrices)
        except np.linalg.LinAlgError:
            raise _no_verdict("have no single solution") from None

    def solve(self, loads: Floats) -> Floats:
        """The states under these loads (size, ...). The first are checked by their residual."""
        columns = loads.reshape(len(loads), -1)
        states = self._factor.solve(columns)
        if not self._trusted and loads.any():
            if not satisfies(self._load_of, columns, states):
                raise _no_verdict("lost their accuracy")
            self._trusted = True
        return states.reshape(loads.shape)

    def _load_of(self, state: Floats) -> Floats:
        """The load that keeps this state."""
        load = np.zeros_like(state)
        for unknowns, matrices in zip(self._unknowns, self._matrices, strict=True):
            np.add.at(load, unknowns.ravel(), (matrices @ state[unknowns][..., None]).ravel())
        return load

    def solve_changed(self, change: Callable[[Floats], Floats], load: Floats, guess: Floats) -> Floats:
        """The state under a load when `change`, a symmetric map of states, is added to the equations.

        Conjugate gradients from a `guess` need only a few solves where the change is moderate.
        """
        shape = len(load), len(load)
        changed = LinearOperator(shape, lambda state: self._load_of(state) + change(state), dtype=float)
        nearly_inverse = LinearOperator(shape, self.solve, dtype=float)
        step, failed = cg(changed, load - changed @ guess, rtol=1e-4, maxiter=200, M=nearly_inverse)
        if failed:
            raise _no_verdict("did not converge")
        return guess + step


def _no_verdict(cause: str) -> SolverError:
    return SolverError(
        f"The equations of the glass and its frame {cause}, so there is no verdict. Look for extreme values "
        "in the section, such as a conductivity in the wrong unit."
    )
