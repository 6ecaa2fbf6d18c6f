"""The plates and their frames as one set of equations.

Each frame member is a `FrameProfile` along some sides of the edge. With its matrices K, C and L, its values y
and its modes' amplitudes a, as `profile` defines them, a member adds to the plates' matrix the quadratic form

    ∫ y · (K + rate × C) y ds + ∫ ∂a/∂s · L ∂a/∂s ds

The rate, in 1/s, comes from the time step and is 0 in a steady state. The amplitudes are polynomials along
the sides. A state is one vector: the plates' field (unknowns, panes) flattened, and then each member's
amplitudes (unknowns, modes) flattened. Several states stand side by side as columns.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy.sparse as sparse
from scipy.sparse.linalg import LinearOperator, cg, splu

from glassfem.arrays import Floats
from glassfem.errors import SolverError
from glassfem.fem.framing.edge_lines import EdgeLines, repeated
from glassfem.fem.framing.profile import FrameProfile
from glassfem.fem.space import Space, assembled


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


class Member:
    """A `profile` along some `lines`, holding the plates from `first_pane` on, among `panes` in all.

    Its own unknowns are of this `order`, and begin at `start` in a state. `local` is the matrix from a
    state to the profile's y at each point of the lines.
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
        self.values, self._slopes = lines.along(order)
        modes, each = len(profile.along), profile.ports.count
        self.own = slice(start, start + self.values.shape[1] * modes)
        size = len(profile.solid)
        ports, values = lines.port_values(space).tocoo(), self.values.tocoo()
        pane, mode = np.arange(profile.panes)[:, None], np.arange(modes)[:, None]
        rows = [
            ports.row // each * size + pane * each + ports.row % each,
            values.row * size + (size - modes) + mode,
        ]
        columns = [ports.col * panes + first_pane + pane, start + values.col * modes + mode]
        entries = np.append(np.tile(ports.data, profile.panes), np.tile(values.data, modes))
        where = tuple(np.concatenate([part.ravel() for part in parts]) for parts in (rows, columns))
        self.local = sparse.csr_array((entries, where), shape=(len(lines.points) * size, self.own.stop))

    def integral(self, per_metre: Floats) -> sparse.csr_array:
        """∫ y · (per_metre y) ds, as a matrix on states."""
        return self._transposed @ (repeated(self.lines.lengths, per_metre) @ self.local)

    @cached_property
    def conduction_along(self) -> sparse.coo_array:
        """∫ ∂a/∂s · L ∂a/∂s ds, as a matrix on states."""
        slopes, along = self._slopes, self.profile.along
        each = (slopes.T @ sparse.diags_array(self.lines.lengths) @ slopes).tocoo()
        mode = np.arange(len(along))[:, None]
        where = [(self.own.start + index * len(along) + mode).ravel() for index in (each.row, each.col)]
        return sparse.coo_array((np.outer(along, each.data).ravel(), where), shape=(self.own.stop,) * 2)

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
        self.local.resize((self.local.shape[0], size))
        self._transposed = self.local.T.tocsr()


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

    def matrix(self, h_out: float, h_in: float, cavities: Floats, rate: float = 0.0) -> sparse.csr_array:
        """The frames' conductance in W/K, plus their capacity times `rate` (1/s).

        The film coefficients and the conductance of each cavity are in W/m²K.
        """
        total = sparse.csr_array((self.size, self.size))
        for member in self.members:
            along, profile = member.conduction_along, member.profile
            along.resize(total.shape)
            total += (
                member.integral(profile.conductance(h_out, h_in, cavities) + rate * profile.capacity) + along
            )
        return total

    def stored(self, states: Floats) -> Floats:
        """The heat that the frames hold in these states (size, k), in joules."""
        total = np.zeros_like(states)
        for member in self.members:
            total += member.load(member.profile.capacity @ member.at_points(states))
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
    is the matrix of the framing. A frame ties cells together that do not touch, so the two are added up
    before they are factorised.
    """

    def __init__(self, framing: Framing, plates: Floats, frames: sparse.csr_array) -> None:
        rows = (framing.space.dofs[..., None] * framing.panes + np.arange(framing.panes)).reshape(
            len(plates), -1
        )
        matrix = assembled(plates, rows, rows)
        matrix.resize(frames.shape)
        self.matrix: sparse.csr_array = matrix + frames
        self._trusted = False
        options = {"SymmetricMode": True, "Equil": False}
        try:
            self._solver = splu(self.matrix.T, "MMD_AT_PLUS_A", 0.0, 1, 4, options).solve
        except RuntimeError:
            raise _no_verdict("have no single solution") from None

    def solve(self, loads: Floats) -> Floats:
        """The states under these loads (size, ...). The first are checked by their residual."""
        states = self._solver(loads)
        if not self._trusted and loads.any():
            if not np.abs(self.matrix @ states - loads).max() <= 1e-4 * np.abs(loads).max():
                raise _no_verdict("lost their accuracy")
            self._trusted = True
        return states

    def solve_changed(self, change: Callable[[Floats], Floats], load: Floats, guess: Floats) -> Floats:
        """The state under a load when `change`, a symmetric map of states, is added to the equations.

        Conjugate gradients from a `guess` need only a few solves where the change is moderate.
        """
        changed = LinearOperator(
            self.matrix.shape, lambda state: self.matrix @ state + change(state), dtype=float
        )
        nearly_inverse = LinearOperator(self.matrix.shape, self._solver, dtype=float)
        step, failed = cg(changed, load - changed @ guess, rtol=1e-6, maxiter=200, M=nearly_inverse)
        if failed:
            raise _no_verdict("did not converge")
        return guess + step


def _no_verdict(cause: str) -> SolverError:
    return SolverError(
        f"The equations of the glass and its frame {cause}, so there is no verdict. Look for extreme values "
        "in the section, such as a conductivity in the wrong unit."
    )
