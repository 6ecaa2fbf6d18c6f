"""Conduction against the fin equation, energy conservation, and the matrix exponential."""

import numpy as np
import pytest
from scipy.linalg import eigh

from glassfem.errors import SolverError
from glassfem.fem.boundary import Boundary
from glassfem.fem.space import Domain
from glassfem.fem.thermal import Conduction, Plates, Sink
from glassfem.fem.transient import moments, step_response
from glassfem.meshing.grid import grid

NOTHING = np.zeros(0, dtype=int)
SINGLE = Plates(np.array([0.006]), np.array([10800.0]), np.zeros(0))


def fin(count, order):
    """The largest error of a strip held at 0 along x = 0, with a decay length of 20 mm."""
    domain = Domain(grid(np.linspace(0, 0.1, count + 1), np.linspace(0, 0.1, count + 1)))
    boundary, cells = Boundary(domain), len(domain.centres)
    sink = Sink(NOTHING, boundary.facets[boundary.middles[:, 0] < 1e-9])
    system = Conduction(domain.space(order), boundary, SINGLE, np.full((cells, 1, 1), 15.0), sink)
    field = system.steady(np.full((cells, 1), 30.0), np.zeros(1))[:, 0]
    x = domain.space(order).points[:, 0]
    return np.abs(field - 30 * (1 - np.cosh((0.1 - x) / 0.02) / np.cosh(5))).max()


@pytest.mark.parametrize("order", [2, 3])
def test_fin_converges_at_the_rate_of_its_order(order):
    assert np.log2(fin(8, order) / fin(16, order)) > order + 0.7
    assert fin(16, order) < 0.01


def double(spacer):
    axis = np.array([0, 0.015, 0.04, 0.1, 0.2, 0.26, 0.285, 0.3])
    domain = Domain(grid(axis, axis))
    in_bite = np.abs(domain.centres - 0.15).max(axis=1) > 0.135
    conductance = np.where(in_bite[:, None, None], 20 * np.eye(2), [[14.0, -2.0], [-2.0, 10.0]])
    ambient = np.where(in_bite[:, None], [-5.0, 15.0], [30.0, 25.0])
    plates = Plates(np.array([0.006, 0.004]), np.array([10800.0, 7200.0]), np.array([spacer]))
    return Conduction(domain.space(2), Boundary(domain), plates, conductance, Sink(NOTHING, NOTHING)), ambient


def test_what_one_pane_gains_passes_through_the_spacer_to_the_other():
    system, ambient = double(1.5)
    field, space = system.steady(ambient, np.zeros(2)), system.space
    at_points = np.einsum("qb,cbi->cqi", space.value, field[space.dofs])
    gain = np.einsum("cq,cij,cqj->i", space.domain.weights, system.conductance, ambient[:, None] - at_points)
    edge = Boundary(space.domain).whole
    crossing = 1.5 * edge.lengths @ space.sampler(edge.places)(field[:, 1] - field[:, 0])[0]
    assert crossing > 1.0
    assert gain == pytest.approx([-crossing, crossing], rel=1e-8)


def test_step_response_is_the_sum_over_all_modes():
    system, ambient = double(1.5)
    start, end = system.steady(0 * ambient + [-5, 15], np.zeros(2)), system.steady(ambient, np.zeros(2))
    history = step_response(system, start, end, moments(700.0, 1000.0))
    units = np.eye(end.size).reshape(-1, *end.shape)
    capacity = np.array([system.stored(unit).ravel() for unit in units])
    flexibility = system.solve(np.moveaxis(units, 0, 2), np.zeros((2, end.size))).reshape(end.size, -1)
    rates, modes = eigh(np.linalg.inv(flexibility), capacity)
    amplitudes = modes.T @ capacity @ (start - end).ravel()
    exact = end.reshape(-1, 1) + modes @ (amplitudes[:, None] * np.exp(-rates[:, None] * history.times))
    assert np.abs((history.fields @ history.weights).reshape(exact.shape) - exact).max() < 0.01


def test_a_load_that_is_not_finite_gives_no_field():
    system, ambient = double(0.0)
    with pytest.raises(SolverError):
        system.steady(ambient * np.nan, np.zeros(2))
