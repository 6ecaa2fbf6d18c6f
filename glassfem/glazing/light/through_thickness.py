"""Where in its thickness a layer absorbs the sun, and what that does to its temperatures.

    S(x) ∝ τ^x + ρ τ τ^(1 - x)

S is the heat absorbed at the share x of the optical depth, τ what one pass lets through, and ρ the
reflectivity of a face. The first term is the light on its way in, and the second what the far face returns.

A layer is cut into cells. Heat put into it is a vector of the front face, each cell and the back face.
"""

from typing import NamedTuple

import numpy as np

from glassfem.arrays import Floats
from glassfem.glazing.light.angular import TINY, slab_constants
from glassfem.glazing.unit import Layer

CELLS_PER_PLY = 16


class Cells(NamedTuple):
    """Each cell's thickness (m), resistance (m²K/W), capacity (J/m²K) and share of the optical depth."""

    thickness: Floats
    resistance: Floats
    capacity: Floats
    depth: Floats


def cells_of(layer: Layer) -> Cells:
    """Equal cells in each ply."""
    plies = [
        (
            ply.thickness / CELLS_PER_PLY,
            ply.conductivity,
            ply.density * ply.specific_heat,
            ply.extinction or 0,
        )
        for ply in layer.stack
    ]
    thickness, conductivity, capacity, extinction = np.repeat(np.array(plies), CELLS_PER_PLY, axis=0).T
    depth = thickness * extinction if extinction.any() else thickness
    return Cells(thickness, thickness / conductivity, thickness * capacity, depth / depth.sum())


def borders(widths: Floats) -> Floats:
    """Running totals, starting at 0."""
    return np.concatenate(([0.0], np.cumsum(widths)))


def decay(transmittance: Floats, reflectance: Floats, depth: Floats) -> Floats:
    """Each cell's share of what a slab absorbs from light on its first face, along a new last axis.

    Strobel, Abadie and Mendes, eq. 9 to 12: the sum of all forward passes falls as τ^x, and that of the
    backward ones, ρ τ times as strong, as τ^(1 - x), where x is the share of the optical depth.
    """
    face, one_pass = slab_constants(transmittance, reflectance)
    tau = np.clip(one_pass, TINY, 1 - 1e-6)[..., None]
    forward = tau ** borders(depth)
    taken = -np.diff(forward - face[..., None] * tau**2 / forward)
    return taken / taken.sum(axis=-1, keepdims=True)


def back_weight(layer: Layer) -> float:
    """The back face's weight in the thickness mean of a layer that only conducts; ½ if monolithic."""
    cells = cells_of(layer)
    middles = np.cumsum(cells.resistance) - cells.resistance / 2
    return float(middles @ cells.thickness / (layer.resistance * layer.thickness))


def moments(layer: Layer) -> Floats:
    """For 1 W/m² put in each place, three columns that hold all that steady conduction needs.

    They are the heat that acts as if at the front face, the same for the back face, and the rise (K) of
    the thickness mean above that of the faces. The rise is the mean of the slab's Green's function,
    which Simpson's rule integrates exactly over a cell; for an even source it is R / 12.
    """
    cells = cells_of(layer)
    halves = np.repeat(cells.thickness / 2, 2)
    x, r = borders(halves), borders(np.repeat(cells.resistance / 2, 2))
    integral = borders(halves * (r[:-1] + r[1:]) / 2)
    back = r / r[-1]
    rise = ((1 - back) * integral + back * (r[-1] * (x[-1] - x) - integral[-1] + integral)) / x[-1]
    points = np.column_stack((1 - back, back, rise))
    return np.vstack((points[0], (points[:-1:2] + 4 * points[1::2] + points[2::2]) / 6, points[-1]))
