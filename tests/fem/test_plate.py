"""The plate element against closed forms, for a unit rigidity and a unit width."""

import numpy as np
import pytest

from glassfem.errors import SolverError
from glassfem.fem.boundary import Boundary
from glassfem.fem.plate import equilibrium
from glassfem.fem.plate.buckling import buckling
from glassfem.fem.plate.equilibrium import Equilibrium, follow_path
from glassfem.fem.plate.kirchhoff import KirchhoffPlate, points_along
from glassfem.fem.plate.sealed_unit import SealedUnit, SupportedPlate, UnitLoads
from glassfem.fem.restraints import Restraints
from glassfem.fem.space import Domain
from glassfem.meshing.grid import grid

POISSON = 0.3


def rectangle(cells=6, height=1.0, order=4, free_top=False):
    boundary = Boundary(Domain(grid(np.linspace(0, 1, cells + 1), np.linspace(0, height, cells + 1))))
    held = 1e10 * ~(free_top & (points_along(boundary)[:, 1] > height - 1e-9))
    return SupportedPlate(KirchhoffPlate(boundary, order, POISSON), held, 0 * held, Restraints.none(boundary))


def navier(height):
    """The deflection and Mxx in the middle under a unit pressure, by Navier's double series."""
    m, n = np.meshgrid(*[np.arange(1, 800, 2)] * 2)
    terms = 16 / np.pi**6 * (-1.0) ** ((m + n) // 2 - 1) / (m * n * (m**2 + (n / height) ** 2) ** 2)
    return terms.sum(), (np.pi**2 * terms * (m**2 + POISSON * (n / height) ** 2)).sum()


def in_the_middle(held, height):
    plate = held.plate
    shape = held.flexibility(plate.unit_pressure[:, None])
    middle = np.hypot(*(plate.space.points - [0.5, height / 2]).T).argmin()
    return shape[middle, 0], -plate.moments(shape, np.zeros((len(plate.weights), 1)))[0, middle, 0]


def even(held, *stress):
    return np.array(stress, dtype=float)[:, None, None] * np.ones((len(held.plate.weights), 1))


@pytest.mark.parametrize("height", [1.0, 2.0])
def test_naviers_rectangle(height):
    assert in_the_middle(rectangle(height=height), height) == pytest.approx(navier(height), rel=2e-4)


def test_the_moment_converges_at_the_fourth_order():
    coarse, fine = (abs(in_the_middle(rectangle(cells), 1.0)[1] - navier(1.0)[1]) for cells in (4, 8))
    assert fine < coarse / 12


@pytest.mark.parametrize(
    ("stress", "free_top", "coefficient"),
    [
        ((-1, 0, 0), False, 4.0),
        ((-1, -1, 0), False, 2.0),
        ((0, 0, 1), False, 9.325),
        ((-1, 0, 0), True, 1.402),
    ],
)
def test_classical_buckling_loads_of_a_square(stress, free_top, coefficient):
    """N = k π² D / b². Bryan's k is 4 and 2; the others are the exact ones for shear, and for a free side."""
    held = rectangle(free_top=free_top)
    factor, _ = buckling(held.plate, held.flexibility, even(held, *stress))
    assert factor == pytest.approx(coefficient * np.pi**2, rel=2e-3)


def test_tension_buckles_nothing():
    held = rectangle(4)
    assert buckling(held.plate, held.flexibility, even(held, 50, 20, 0)) is None


def compressed(multiple):
    """A square under this multiple of Bryan's load, with nothing that pushes it to either side."""
    held = rectangle(4)
    unit = SealedUnit(held, np.ones(1), np.array([12 * (1 - POISSON**2) / 0.005**2]), np.zeros(0))
    tension = even(held, -4 * np.pi**2 * multiple, 0, 0)
    return unit, UnitLoads(np.zeros((held.plate.size, 1)), tension, np.zeros(0), 1e5)


def test_a_perfect_plate_leaves_its_saddle_and_grows_as_the_root_of_the_overload():
    """Past a symmetric, stable bifurcation w² goes as the load less the critical load (Koiter)."""
    below, first, second = (np.abs(follow_path(*compressed(k), 1 / k).shape).max() for k in (0.9, 1.02, 1.08))
    assert below == 0
    assert second / first == pytest.approx(2.0, rel=0.02)


def test_a_solve_that_runs_out_of_steps_is_an_error(monkeypatch):
    unit, loads = compressed(0.5)
    loads.force[:, 0] = 30 * unit.plate.unit_pressure
    monkeypatch.setattr(equilibrium, "MOST_ITERATIONS", 2)
    with pytest.raises(SolverError, match="no verdict"):
        Equilibrium(unit, loads, large=True).settle()
