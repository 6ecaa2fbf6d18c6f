"""Orders in which to eliminate the nodes on the cells' sides. Each gives every such node's rank."""

from weakref import WeakKeyDictionary

import numpy as np
from scipy.sparse.linalg import splu

from glassfem.arrays import Ints
from glassfem.fem.space import Domain, Space, assembled

_RANKS: WeakKeyDictionary[Domain, Ints] = WeakKeyDictionary()


def _ranks(values: np.ndarray) -> Ints:
    rank = np.empty(len(values), dtype=np.intp)
    rank[np.argsort(values, kind="stable")] = np.arange(len(values))
    return rank


def sweep(space: Space) -> Ints:
    """Row by row or column by column, whichever gives the narrower band."""
    nodes = space.dofs[:, : 3 * space.order]
    x, y = space.points[: nodes.max() + 1].round(9).T
    return min(_ranks(x + 1e-7 * y), _ranks(y + 1e-7 * x), key=lambda rank: np.ptp(rank[nodes], axis=1).max())


def minimum_degree(space: Space) -> Ints:
    """SuperLU's order for the mesh's vertices and sides, which is found once and serves every space."""
    domain, quadratic = space.domain, space.domain.space(2).dofs
    if domain not in _RANKS:
        links = assembled(np.broadcast_to(7 * np.eye(6) - 1, (len(quadratic), 6, 6)), quadratic, quadratic)
        _RANKS[domain] = splu(links.T, "MMD_AT_PLUS_A", 0.0, 1, 1, {"SymmetricMode": True}).perm_c.copy()
    nodes = space.dofs[:, : 3 * space.order]
    owner = np.empty(nodes.max() + 1, dtype=np.intp)
    owner[nodes] = quadratic[:, np.repeat(np.arange(6), [1] * 3 + [space.order - 1] * 3)]
    return _ranks(_RANKS[domain][owner])
