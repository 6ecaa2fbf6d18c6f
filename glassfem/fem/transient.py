"""The passage from one equilibrium to another after a step in the loads, without time steps.

With capacity M and conductance K, the departure d from the final state obeys M d' = -K d. Lanczos
iteration on K⁻¹M, which reuses the steady factorisation, finds the few decaying modes that the first
departure excites. The temperature at any time is then a sum of exponentials.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from scipy.linalg import block_diag
from scipy.linalg.lapack import dstev

from glassfem.arrays import Floats
from glassfem.errors import SolverError

# What may be left out, as a share of the first departure.
TOLERANCE, _ROUGH_TOLERANCE = 3e-5, 2e-4
MOMENTS = 96
MAX_MODES = 150
# After this many time constants nothing is left of a mode. Numbers far smaller are slow to compute with.
_DECAYED = 100.0


class System(Protocol):
    """Factorised equations of heat, for fields of any one shape."""

    def stored(self, field: Floats) -> Floats:
        """M times a field: the heat that it holds, in joules."""

    def response(self, load: Floats) -> Floats:
        """K⁻¹ times a load in watts."""


@dataclass(frozen=True)
class History:
    """Temperature at each of `times` (s), as `fields` (..., k) @ `weights` (k, times).

    The last time is infinite: the equilibrium. That is the first of the fields, whose weight is always 1.
    """

    times: Floats
    fields: Floats
    weights: Floats

    @classmethod
    def constant(cls, field: Floats) -> "History":
        """An equilibrium alone."""
        return cls(np.array([np.inf]), field[..., None], np.ones((1, 1)))

    def after_its_mirror(self) -> "History":
        """The way back, and then this history. The equations are linear, so the two add up to a constant."""
        back = self.weights[:, :1] + self.weights[:, -1:] - self.weights
        return History(np.tile(self.times, 2), self.fields, np.hstack([back, self.weights]))

    @classmethod
    def joined(cls, histories: Sequence["History"]) -> "History":
        """These histories one after another."""
        if len(histories) == 1:
            return histories[0]
        last, times = histories[-1].fields[..., :1], np.concatenate([each.times for each in histories])
        fields = [part for each in histories for part in (each.fields[..., :1] - last, each.fields[..., 1:])]
        weights = block_diag(*(each.weights for each in histories))
        return cls(times, np.concatenate([last, *fields], axis=-1), np.vstack([np.ones(len(times)), weights]))


def moments(shortest: float, longest: float) -> Floats:
    """Zero, then times in even ratios that span the given time constants, then infinity."""
    return np.concatenate([[0.0], np.geomspace(shortest / 8, 8 * longest, MOMENTS), [np.inf]])


def step_response(system: System, start: Floats, end: Floats, times: Floats, rough: bool = False) -> History:
    """The history from the field `start` to the system's equilibrium `end`.

    A `rough` one serves for an estimate. It takes a quarter less work, and moves a stress by about 0.03%.
    """
    tolerance = _ROUGH_TOLERANCE if rough else TOLERANCE

    def stored(vector: Floats) -> Floats:
        return system.stored(vector.reshape(end.shape)).ravel()

    vector = (start - end).ravel()
    if np.abs(vector).max(initial=0.0) < 1e-9:
        return History(times, end[..., None], np.ones((1, len(times))))
    heat = stored(vector)
    size = float(np.sqrt(vector @ heat))
    basis, heats = np.empty((2, MAX_MODES + 1, len(vector)))
    basis[0], heats[0] = vector / size, heat / size
    diagonal, beside = np.zeros((2, MAX_MODES))
    previous, settled = np.zeros((0, len(times))), 0
    for count in range(1, MAX_MODES + 1):
        vector = system.response(heats[count - 1].reshape(end.shape)).ravel()
        # In exact arithmetic only the last two vectors overlap with it. Rounding needs a pass over all.
        for first in (max(count - 2, 0), 0):
            overlap = heats[first:count] @ vector
            vector -= overlap @ basis[first:count]
            diagonal[count - 1] += overlap[-1]
        constants, modes, _ = dstev(diagonal[:count], beside[: max(count - 1, 1)])
        elapsed = np.minimum(times / np.maximum(constants, 1e-30)[:, None], _DECAYED)
        weights = (modes * modes[0]) @ np.exp(-elapsed)
        change = max(np.abs(weights[:-1] - previous).max(initial=0.0), np.abs(weights[-1]).max())
        settled = settled + 1 if change < tolerance else 0
        heat = stored(vector)
        beside[count - 1] = remainder = np.sqrt(vector @ heat)
        if settled == 2 or remainder < 1e-10 * constants[-1]:
            return _compressed(end, size * basis[:count], weights, times, tolerance)
        basis[count], heats[count] = vector / remainder, heat / remainder
        previous = weights
    raise SolverError(
        "The warming of the pane did not converge, so there is no verdict. Check the material, the "
        "thicknesses and the film coefficients for extreme values."
    )


def _compressed(end: Floats, basis: Floats, weights: Floats, times: Floats, tolerance: float) -> History:
    """Keep only the shapes that matter at some time, since each costs an elastic solve."""
    left, strengths, right = np.linalg.svd(weights, full_matrices=False)
    keep = strengths > tolerance
    fields = np.column_stack([end.ravel(), basis.T @ (left[:, keep] * strengths[keep])])
    return History(times, fields.reshape(*end.shape, -1), np.vstack([np.ones(len(times)), right[keep]]))
