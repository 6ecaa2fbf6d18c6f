"""The shape in which a plate is weakest: the largest μ of A x = μ K x, by Lanczos iteration.

K is the stiffness in bending, and A the stiffness that stress in the plane takes away. A flat plate buckles
at 1 / μ times its stress, and a deflected one is stable while μ is under 1. The iteration needs only the
factorised K. It also ends where no stress is compressive, when μ crowds at 0 and ARPACK would not converge.
"""

from collections.abc import Callable

import numpy as np

from glassfem.arrays import Floats
from glassfem.errors import SolverError
from glassfem.fem.plate.kirchhoff import Flexibility, KirchhoffPlate

_MOST_STEPS = 200
# From an arbitrary start, fewer steps than this may not yet have met the weakest shape.
_FEWEST_STEPS = 6
# The error of μ goes as the square of this residual.
_RESIDUAL = 0.02
# A buckling factor of over 50 need not be found as closely.
_LEAST_VALUE = 0.02
LARGEST_FACTOR = 1000.0
"""A plate that needs more than this multiple of its stress counts as one that does not buckle."""


def weakest_shape(
    softening: Callable[[Floats], Floats],
    flexibility: Flexibility,
    force: Floats,
    least: float,
    guessed: bool = False,
) -> tuple[float, Floats]:
    """μ and its shape, starting from the shape that `force` causes. `softening` applies A.

    A value of μ under `least` is found only to a share of `least`. `guessed` says that the start is
    near the answer.
    """
    shapes, forces = np.empty((2, _MOST_STEPS, force.size))
    projected = np.zeros((_MOST_STEPS, _MOST_STEPS))
    shape = flexibility(force)
    size = np.sqrt(np.vdot(shape, force))
    for count in range(1, _MOST_STEPS + 1):
        shapes[count - 1], forces[count - 1] = shape.ravel() / size, force.ravel() / size
        force = softening(shape / size)
        for _ in range(2):
            overlap = shapes[:count] @ force.ravel()
            force = force - (overlap @ forces[:count]).reshape(force.shape)
            projected[count - 1, :count] += overlap
        shape = flexibility(force)
        size = np.sqrt(max(float(np.vdot(shape, force)), 0.0))
        values, vectors = np.linalg.eigh(projected[:count, :count])
        accepted = _RESIDUAL * max(abs(values[-1]), least)
        if size < 1e-6 * accepted or (
            (guessed or count >= _FEWEST_STEPS) and size * abs(vectors[-1, -1]) < accepted
        ):
            return float(values[-1]), (vectors[:, -1] @ shapes[:count]).reshape(force.shape)
    raise SolverError(
        "The search for the buckling mode did not converge, so there is no verdict. Check the thickness of "
        "the glass and its supports for extreme values."
    )


def uneven_force(plate: KirchhoffPlate, count: int) -> Floats:
    """A force (unknowns, count) with no symmetry, which excites every shape. It is the same in every run."""
    force = np.zeros((plate.size, count))
    force[: plate.space.size] = np.random.default_rng(0).standard_normal((plate.space.size, count))
    return force


def buckling(
    plate: KirchhoffPlate, flexibility: Flexibility, tension: Floats, guess: Floats | None = None
) -> tuple[float, Floats] | None:
    """The multiple of `tension` at which the flat plate buckles, and its mode; None if it does not.

    `tension` (3, points, 1) is N / D, in 1/m². `guess` is a shape near the mode.
    """
    xx, yy, xy = tension
    compression = float((np.hypot((xx - yy) / 2, xy) - (xx + yy) / 2).max())
    # Even a plate that is held along two neighbouring edges alone bears several times D / area.
    if compression * plate.weights.sum() * LARGEST_FACTOR < 0.1:
        return None

    def softening(shape: Floats) -> Floats:
        return -plate.membrane_force(tension, plate.gradient(shape))

    force = uneven_force(plate, 1) if guess is None else softening(guess)
    value, mode = weakest_shape(softening, flexibility, force, _LEAST_VALUE, guess is not None)
    return (1 / value, mode) if value > 1 / LARGEST_FACTOR else None
