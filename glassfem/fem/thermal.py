"""Conduction in the planes of a unit's panes, all solved together.

Pane i has one temperature T_i(x, y), the mean through its thickness t:

    ρ c t dT_i/dt = k t ∇²T_i - Σ_j H_ij (T_j - A_j)

H holds the exchange with the air, across the cavities or with the frame. A is the temperature that the
panes would reach without conduction, so it carries the absorbed sun. Both are constant in each cell.
Along the edges the spacers carry ψ (T_i - T_i+1) per metre from pane to pane.

A field is an array (unknowns, panes).
"""

from dataclasses import dataclass

import numpy as np
import scipy.sparse as sparse

from glassfem.arrays import Bools, Floats, Ints
from glassfem.fem.boundary import STEPS, Boundary
from glassfem.fem.linear import Factor
from glassfem.fem.space import Space, shapes, slope_products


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
    inverse = space.domain.inverse
    metric = inverse[0, :, None] * inverse[0] + inverse[1, :, None] * inverse[1]
    return space.domain.integral(metric.reshape(4, *metric.shape[2:]), slope_products(space.order))


def storage(space: Space) -> Floats:
    """∫ u v in each cell."""
    products = space.value[:, :, None] * space.value[:, None]
    return np.tensordot(space.domain.weights, products, 1)


def edge_contact(space: Space, boundary: Boundary) -> Floats:
    """∫ u v along each side of the boundary."""
    value = shapes(space.order, boundary.whole.places.local)[0].reshape(len(boundary.cells), len(STEPS), -1)
    return np.swapaxes(value * boundary.whole.lengths.reshape(-1, len(STEPS), 1), 1, 2) @ value


def chain(links: Floats) -> Floats:
    """The conductance matrix of nodes in a row, joined by `links`."""
    diagonal = np.append(links, 0.0) + np.insert(links, 0, 0.0)
    return np.diag(diagonal) - np.diag(links, 1) - np.diag(links, -1)


def plate_matrices(
    space: Space,
    boundary: Boundary,
    plates: Plates,
    conductance: Floats,
    mass: Floats,
    with_spacer: Bools | slice = slice(None),
) -> Floats:
    """The steady equations of each cell: (cells, nodes, panes, nodes, panes).

    `conductance` is H in each cell and `mass` is its `storage`. The spacers act on the boundary's sides
    `with_spacer`: by default all of them.
    """
    spread, panes = conduction(space), len(plates.conduction)
    cells, nodes = space.dofs.shape
    links, contact = chain(plates.spacers), np.zeros_like(spread)
    if plates.spacers.any() and len(boundary.cells[with_spacer]):
        np.add.at(contact, boundary.cells[with_spacer], edge_contact(space, boundary)[with_spacer])
    local = np.empty((cells, nodes, panes, nodes, panes))
    for i, j in np.ndindex(panes, panes):
        block = conductance[:, i, j, None, None] * mass + links[i, j] * contact
        local[:, :, i, :, j] = block + plates.conduction[i] * spread if i == j else block
    return local


def exchange_load(space: Space, mass: Floats, exchange: Exchange) -> Floats:
    """∫ H A v, in watts, as a field. `mass` is each cell's `storage`."""
    gain = np.einsum("cij,cj->ci", exchange.conductance, exchange.ambient)
    return space.scatter(mass.sum(axis=2)[:, :, None] * gain[:, None])


def _hold(space: Space, held: Bools, local: Floats) -> sparse.csr_array:
    """Turn each held node's equation, in the `plate_matrices`, into T = the frame's temperature.

    Returns the matrix from those temperatures to their pull on the other nodes, which becomes a load.
    """
    (cell, node), panes = np.nonzero(held[space.dofs]), local.shape[2]
    unknowns = space.dofs[..., None] * panes + np.arange(panes)
    among_held = (np.cumsum(held) - 1)[space.dofs[cell, node], None] * panes + np.arange(panes)
    where = np.broadcast_arrays(unknowns[cell][..., None], among_held[:, None, None])
    pull = sparse.csr_array(
        (local[cell, :, :, node].ravel(), [index.ravel() for index in where]),
        shape=(space.size * panes, int(held.sum()) * panes),
    )
    local[cell, node] = local[cell, :, :, node] = 0.0
    local[cell, node, :, node] = np.eye(panes)
    return pull


class Conduction:
    """The equations of one unit under one H, factorised once for any loads."""

    def __init__(
        self, space: Space, boundary: Boundary, plates: Plates, conductance: Floats, sink: Sink
    ) -> None:
        self.space, self.plates, self.conductance = space, plates, conductance
        self._storage, panes = storage(space), len(plates.conduction)
        cells, nodes = space.dofs.shape
        local = plate_matrices(space, boundary, plates, conductance, self._storage)
        self.held = np.zeros(space.size, dtype=bool)
        if len(sink.cells) or len(sink.facets):
            self.held[space.dofs[sink.cells]] = self.held[space.on_facets(sink.facets)] = True
            self._pull = _hold(space, self.held, local)
        self._factor = Factor(space, local.reshape(cells, nodes * panes, -1))

    def load(self, ambient: Floats) -> Floats:
        """∫ H A v, in watts, as a field."""
        return exchange_load(self.space, self._storage, Exchange(self.conductance, ambient))

    def load_within(self, cells: Bools, heat: Floats) -> Floats:
        """∫ q v over some cells, in watts, as a field. `heat` is q in W/m², as a field."""
        return self.space.scatter((self._storage * cells[:, None, None]) @ heat.take(self.space.dofs, axis=0))

    def stored(self, field: Floats) -> Floats:
        """∫ ρ c t T v, in joules, as a field."""
        return self.space.scatter(self._storage @ field.take(self.space.dofs, axis=0)) * self.plates.capacity

    def solve(self, load: Floats, frame: Floats) -> Floats:
        """The fields (unknowns, panes, ...) under these loads.

        The sinks are at `frame`, which is (panes, ...), or (held unknowns, panes, ...) if it varies.
        """
        if np.any(frame) and self.held.any():
            at_held = np.broadcast_to(frame, (self.held.sum(), *load.shape[1:]))
            load = load - (self._pull @ at_held.reshape(self._pull.shape[1], -1)).reshape(load.shape)
        if self.held.any():
            load = load.copy()
            load[self.held] = 0.0
        fields = self._factor.solve(load.reshape(load.shape[0] * load.shape[1], -1)).reshape(load.shape)
        fields[self.held] = frame
        return fields

    def response(self, load: Floats) -> Floats:
        """The change in the field that this change in the load brings, with the sinks as they are."""
        return self.solve(load, np.zeros(load.shape[1:]))

    def steady(self, ambient: Floats, frame: Floats) -> Floats:
        """The equilibrium, with each pane's sink at its `frame` temperature."""
        return self.solve(self.load(ambient), frame)
