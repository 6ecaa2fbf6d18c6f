"""Conduction in the planes of a unit's panes, all solved together.

Pane i has one temperature T_i(x, y), the mean through its thickness t:

    ρ c t dT_i/dt = k t ∇²T_i - Σ_j H_ij (T_j - A_j)

H holds the exchange with the air, across the cavities or with the frame. A is the temperature that the
panes would reach without conduction, so it carries the absorbed sun. Both are constant in each cell.
Along the edges the spacers carry ψ (T_i - T_i+1) per metre from pane to pane.

A field is an array (unknowns, panes).
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy.sparse as sparse

from glassfem.arrays import Floats, Ints
from glassfem.fem.boundary import Boundary
from glassfem.fem.linear import Factor
from glassfem.fem.space import Space, interleave


@dataclass(frozen=True)
class Plates:
    """Of each pane, k t (W/K) and ρ c t (J/m²K); of each spacer, ψ (W/mK)."""

    conduction: Floats
    capacity: Floats
    spacers: Floats


@dataclass(frozen=True)
class Exchange:
    """In each cell, H (cells, panes, panes) in W/m²K and A (cells, panes)."""

    conductance: Floats
    ambient: Floats


@dataclass(frozen=True)
class Sink:
    """Cells and sides that are held at the frame's temperature."""

    cells: Ints
    facets: Ints


def conduction(space: Space) -> Floats:
    """∫ ∇u · ∇v in each cell."""
    return space.integrate(space.dx, space.dx) + space.integrate(space.dy, space.dy)


def storage(space: Space) -> Floats:
    """∫ u v in each cell."""
    return space.integrate(space.value, space.value)


def edge_contact(space: Space, boundary: Boundary) -> sparse.csr_array:
    """∫ u v along the edges."""
    value = space.sampler(boundary.whole.places).value
    return (value.T @ sparse.diags_array(boundary.whole.lengths) @ value).tocsr()


def chain(links: Floats) -> Floats:
    """The conductance matrix of nodes in a row, joined by `links`."""
    diagonal = np.append(links, 0.0) + np.insert(links, 0, 0.0)
    return np.diag(diagonal) - np.diag(links, 1) - np.diag(links, -1)


class Conduction:
    """The equations of one unit under one H, factorised once for any loads."""

    def __init__(
        self, space: Space, boundary: Boundary, plates: Plates, conductance: Floats, sink: Sink
    ) -> None:
        self.space, self.plates, self.conductance = space, plates, conductance
        self.panes = len(plates.conduction)
        self._storage, spread = storage(space), conduction(space)
        blocks: dict[tuple[int, int], sparse.csr_array] = {}
        for i in range(self.panes):
            for j in range(i, self.panes):
                local = conductance[:, i, j, None, None] * self._storage
                if i == j:
                    local += plates.conduction[i] * spread
                blocks[i, j] = blocks[j, i] = space.assemble(local)
        self.matrix = interleave([[blocks[i, j] for j in range(self.panes)] for i in range(self.panes)])
        if plates.spacers.any():
            self.matrix += sparse.kron(edge_contact(space, boundary), chain(plates.spacers), format="csr")
        self.matrix.eliminate_zeros()
        held = np.zeros((space.size, self.panes), dtype=bool)
        held[space.dofs[sink.cells]] = held[space.on_facets(sink.facets)] = True
        self.held, self.free = held, np.flatnonzero(~held.ravel())

    def on_free(self, matrix: sparse.csr_array) -> sparse.csr_array:
        """The rows and columns of the unknowns that no sink holds."""
        return matrix[self.free][:, self.free] if self.held.any() else matrix

    @cached_property
    def factor(self) -> Factor:
        """The steady equations of the free unknowns."""
        return Factor(self.on_free(self.matrix))

    @cached_property
    def capacity(self) -> sparse.csr_array:
        """The heat-capacity matrix."""
        return sparse.kron(self.space.assemble(self._storage), np.diag(self.plates.capacity), format="csr")

    def load(self, ambient: Floats) -> Floats:
        """∫ H A v, in watts, as a field."""
        gain = np.einsum("cij,cj->ic", self.conductance, ambient)
        area = self._storage.sum(axis=2)
        return np.column_stack([self.space.scatter(pane[:, None] * area) for pane in gain])

    def steady(self, ambient: Floats, frame: Floats) -> Floats:
        """The equilibrium, with each pane's sink at its `frame` temperature."""
        field = np.where(self.held, frame, 0.0).ravel()
        residual = self.load(ambient).ravel() - self.matrix @ field
        field[self.free] = self.factor.solve(residual[self.free])
        return field.reshape(-1, self.panes)
