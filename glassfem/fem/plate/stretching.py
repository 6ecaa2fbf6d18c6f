"""The stress that a plate gains in its own plane as it deflects, after von Kármán.

    ε = sym ∇u + ∇w ⊗ ∇w / 2,    div σ(ε) = 0

The displacement u follows the deflection w at once, through one factorisation that all the panes share.
Tensors are xx, yy and xy at the plate's points, and stresses are for a unit modulus.
"""

import numpy as np

from glassfem.arrays import Floats
from glassfem.fem.elastic import stiffness
from glassfem.fem.plate.kirchhoff import KirchhoffPlate, hooke
from glassfem.fem.restraints import Restraints, Supported


def slope_strain(first: Floats, second: Floats) -> Floats:
    """The symmetric product (3, points, k) of two gradients (2, points, k)."""
    (a, b), (c, d) = first, second
    return np.array([a * c, b * d, (a * d + b * c) / 2])


class Stretching:
    """The plate's equations in its own plane, with the edges that `restraints` hold there."""

    def __init__(self, plate: KirchhoffPlate, restraints: Restraints) -> None:
        self._plate = plate
        self._held = Supported(plate.space, stiffness(plate.space, plate.poisson), plate.boundary, restraints)

    def stress(self, strain: Floats) -> Floats:
        """The stress (3, points, k) that is left of `strain` once the plate has moved in its plane."""
        plate, count = self._plate, strain.shape[2]
        xx, yy, xy = hooke(strain, plate.poisson) / (1 - plate.poisson**2)
        load = plate.divergence(np.array([np.hstack([xx, xy]), np.hstack([xy, yy])]))
        moved = self._held.solve(-load.reshape(-1, count)).reshape(load.shape)
        along_x, along_y = plate.gradient(moved)
        ux, vx, uy, vy = along_x[:, :count], along_x[:, count:], along_y[:, :count], along_y[:, count:]
        return hooke(strain + np.array([ux, vy, (uy + vx) / 2]), plate.poisson) / (1 - plate.poisson**2)
