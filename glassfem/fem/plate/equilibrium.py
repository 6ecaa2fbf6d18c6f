"""The stable equilibrium of a sealed unit, found as a minimum of its potential energy.

    Π = bending + ∫ ∇w · N ∇w / 2 + stretching - force · w + Σ (ambient V - content ln V)

N is the thermal force in the flat panes' plane. Linear plates leave out N and the stretching. The minimum is
sought by the limited-memory BFGS method, with the flat unit's factorised stiffness as its first guess of the
Hessian, so nothing is factorised again. Along any line the plates' energy is a quartic, and each step goes
to its nearest minimum. A symmetric unit can come to rest on a saddle, so past buckling the loads rise in
steps, and the unit is pushed along its weakest shape until it is stable.
"""

from collections import deque

import numpy as np

from glassfem.arrays import Floats
from glassfem.errors import SolverError
from glassfem.fem.plate.buckling import uneven_force, weakest_shape
from glassfem.fem.plate.kirchhoff import Flexibility
from glassfem.fem.plate.sealed_unit import SealedUnit, UnitLoads
from glassfem.fem.plate.stretching import slope_strain

# The force out of balance, as a share of the bending force: in the end, and on the way there.
TOLERANCE, _ON_THE_WAY = 3e-4, 1e-2
MOST_ITERATIONS = 1500
_REMEMBERED = 30
_MOST_PUSHES = 12
# Past buckling, each step multiplies the loads by at most this.
_LOAD_RATIO = 1.6
# A deflection (m) that is too small to matter.
_NEGLIGIBLE = 1e-6
# Wind alone wrinkles the edges of a pane only at well over this many thicknesses of deflection.
_SURELY_STABLE = 4.0


def _not_converged() -> SolverError:
    return SolverError(
        "The large deflection of the panes did not converge to a stable shape, so there is no verdict. "
        "Use thicker glass or support more edges, and check bending.wind_kpa."
    )


class Equilibrium:
    """A unit on its way to equilibrium under `loads`, from `shape` or else from flat.

    With `large` deflection, `stretch` (3, points, panes) is the stress that deflection adds in the plane,
    over Young's modulus.
    """

    def __init__(self, unit: SealedUnit, loads: UnitLoads, large: bool, shape: Floats | None = None) -> None:
        self.unit, self.loads, self.large = unit, loads, large
        self.shape = np.zeros_like(loads.force) if shape is None else shape
        self._bending = unit.bending_force(self.shape)
        self._slope = unit.plate.gradient(self.shape)
        self.stretch = np.zeros_like(loads.tension)
        if large and shape is not None:
            self.stretch = unit.held.stretching.stress(slope_strain(self._slope, self._slope) / 2)

    @property
    def _volumes(self) -> Floats:
        return self.unit.flat_volumes + self.unit.swept(self.shape)

    @property
    def pressures(self) -> Floats:
        """The pressure in each cavity above the ambient, in Pa."""
        return self.loads.contents / self._volumes - self.loads.ambient

    @property
    def _gas_stiffness(self) -> Floats:
        return self.loads.contents / self._volumes**2

    @property
    def _tension(self) -> Floats:
        return self.loads.tension + self.unit.extensions * self.stretch

    def _residual(self) -> Floats:
        """The gradient of the energy: the force that is out of balance."""
        residual = self._bending - self.loads.force - self.unit.gas_force(self.pressures)
        return (
            residual + self.unit.plate.membrane_force(self._tension, self._slope) if self.large else residual
        )

    def _work(self, tension: Floats, strain: Floats) -> float:
        """∫ N : ε, summed over the panes."""
        xx, yy, xy = (self.unit.plate.weights @ (tension * strain)).sum(axis=1)
        return float(xx + yy + 2 * xy)

    def _descend(self, direction: Floats, residual: Floats) -> Floats:
        """Move to the nearest minimum of the energy downhill along a line, and return the move."""
        unit = self.unit
        direction = -direction if np.vdot(residual, direction) > 0 else direction
        bending, swept = unit.bending_force(direction), unit.swept(direction)
        # The coefficients of dΠ/dα, for a move of α times the direction.
        constant = np.vdot(residual, direction)
        linear = np.vdot(bending, direction) + self._gas_stiffness @ swept**2
        if self.large:
            slope = unit.plate.gradient(direction)
            cross, own = slope_strain(self._slope, slope), slope_strain(slope, slope) / 2
            first, second = np.split(unit.held.stretching.stress(np.concatenate([cross, own], axis=2)), 2, 2)
            linear += 2 * self._work(self._tension, own) + self._work(unit.extensions * first, cross)
            square = 3 * self._work(unit.extensions * first, own)
            cube = 2 * self._work(unit.extensions * second, own)
            step = _nearest_minimum(np.array([cube, square, linear, constant]))
        else:
            step = -constant / linear
        # The gas counts here as a linear spring, so no one step may take more than half a cavity.
        step /= max(1.0, float((-2 * step * swept / self._volumes).max(initial=0.0)))
        self.shape, self._bending = self.shape + step * direction, self._bending + step * bending
        if self.large:
            self._slope = self._slope + step * slope
            self.stretch = self.stretch + step * first + step**2 * second
        return step * direction

    def settle(self, tolerance: float = TOLERANCE) -> "Equilibrium":
        """Move downhill until the forces balance. Raises SolverError if they do not."""
        unit, residual = self.unit, self._residual()
        least = unit.rigidities.sum() * _NEGLIGIBLE**2 / unit.plate.weights.sum()
        history: deque[tuple[Floats, Floats, float]] = deque(maxlen=_REMEMBERED)
        for _ in range(MOST_ITERATIONS):
            direction = _newton_direction(residual, history, unit.flexibility(self._gas_stiffness))
            unbalanced = np.vdot(residual, direction)
            if not np.isfinite(unbalanced):
                break
            if abs(unbalanced) <= tolerance**2 * max(np.vdot(self.shape, self._bending), least):
                return self
            move = self._descend(direction, residual)
            before, residual = residual, self._residual()
            if (curvature := float(np.vdot(move, residual - before))) > 0:
                history.append((move, residual - before, curvature))
        raise _not_converged()

    def _softening(self, shape: Floats) -> Floats:
        """The flat unit's stiffness less the deflected one's, times a shape."""
        plate = self.unit.plate
        slope = plate.gradient(shape)
        gained = self.unit.extensions * self.unit.held.stretching.stress(slope_strain(self._slope, slope))
        return -plate.membrane_force(self._tension, slope) - plate.membrane_force(gained, self._slope)

    def stabilise(self, tolerance: float = TOLERANCE) -> "Equilibrium":
        """Settle, and leave each saddle along its weakest shape. Raises SolverError if none is stable."""
        force = uneven_force(self.unit.plate, self.shape.shape[1])
        for _ in range(_MOST_PUSHES):
            self.settle(tolerance)
            flexibility = self.unit.flexibility(self._gas_stiffness)
            value, weakest = weakest_shape(self._softening, flexibility, force, 1.0)
            if value < 1.002:
                return self
            self._descend(weakest, self._residual())
            tolerance = min(tolerance, TOLERANCE)
        raise _not_converged()

    @property
    def is_far_from_flat(self) -> bool:
        """Whether a pane has deflected so many times its thickness that its edges might wrinkle."""
        thicknesses = np.sqrt(12 * self.unit.rigidities / self.unit.extensions)
        deflections = np.abs(self.shape[: self.unit.plate.space.size]).max(axis=0)
        return bool((deflections > _SURELY_STABLE * thicknesses).any())


def _nearest_minimum(derivative: Floats) -> float:
    """The least positive root at which a cubic rises. Its coefficients run from the highest power."""
    if not np.isfinite(derivative).all():
        raise _not_converged()
    # The roots come from their inverses, since the higher powers vanish on a nearly flat plate.
    inverses = np.roots(derivative[::-1])
    real = inverses.real[np.abs(inverses.imag) <= 1e-9 * np.abs(inverses)]
    if not (real > 0).any():
        raise _not_converged()
    return float(1 / real.max())


def _newton_direction(
    residual: Floats, history: deque[tuple[Floats, Floats, float]], flexibility: Flexibility
) -> Floats:
    """The inverse Hessian times the residual, by the two-loop recursion of Nocedal (1980)."""
    shares = []
    for move, change, curvature in reversed(history):
        shares.append(np.vdot(move, residual) / curvature)
        residual = residual - shares[-1] * change
    direction = flexibility(residual)
    for (move, change, curvature), share in zip(history, reversed(shares), strict=True):
        direction = direction + (share - np.vdot(change, direction) / curvature) * move
    return direction


def follow_path(unit: SealedUnit, loads: UnitLoads, buckling_factor: float) -> Equilibrium:
    """The stable equilibrium with large deflection that the unit reaches as all its loads rise together.

    `buckling_factor` is the least of its panes', and infinite if none buckles.
    """
    state = Equilibrium(unit, loads, large=True)
    if buckling_factor < 1:
        steps = int(np.ceil(np.log(1 / buckling_factor) / np.log(_LOAD_RATIO)))
        for share in np.geomspace(buckling_factor, 1, steps + 1)[1:-1]:
            state.loads = loads.scaled(share, unit.flat_volumes)
            state.stabilise(_ON_THE_WAY)
        state.loads = loads
    state.settle()
    return state.stabilise() if buckling_factor < 2 or state.is_far_from_flat else state
