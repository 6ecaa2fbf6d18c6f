"""Plane stress against closed forms (Timoshenko and Goodier's thermal cases) and scikit-fem's forms."""

import numpy as np
import pytest
import skfem
from skfem.models.elasticity import linear_elasticity
from skfem.models.poisson import laplace, mass

from glassfem.fem.boundary import Boundary
from glassfem.fem.edges import EdgeStress
from glassfem.fem.elastic import PlaneStress, Solid, principal, stiffness
from glassfem.fem.restraints import Restraints
from glassfem.fem.space import Domain
from glassfem.fem.thermal import conduction, storage
from glassfem.meshing.grid import grid

E, NU, ALPHA = 70e9, 0.23, 9e-6
PER_KELVIN = E * ALPHA


def uneven(width=1.0, height=2.0):
    return Domain(grid(width * np.array([0, 0.05, 0.3, 0.8, 1]), height * np.array([0, 0.1, 0.5, 0.7, 1])))


def solved(domain, rise, fixed=None, sliding=None, order=3):
    """Edge stress, its points and the nodal stress; `fixed` and `sliding` choose sides by their middles."""
    boundary = Boundary(domain)
    none = np.zeros(len(boundary.cells), dtype=bool)
    held = [none if pick is None else pick(*boundary.middles.T) for pick in (fixed, sliding)]
    space = domain.space(order)
    elastic = PlaneStress(space, boundary, Solid(E, NU, ALPHA), Restraints(*held))
    field = rise(*space.points.T)[:, None]
    moved = elastic.displacement(field)
    edges = EdgeStress(elastic, boundary, held[0] | held[1], np.zeros((0, 3)))
    return edges(moved, field)[:, 0], edges.perimeter.points, elastic.nodal_stress(moved[:, 0], field[:, 0])


@pytest.mark.parametrize("order", [2, 3])
def test_scalar_forms_are_scikit_fems(order):
    space = uneven().space(order)
    basis = skfem.Basis(space.domain.topology, space.element)
    for ours, theirs in ((conduction, laplace), (storage, mass)):
        assert space.assemble(ours(space)).toarray() == pytest.approx(
            theirs.assemble(basis).toarray(), abs=1e-9
        )


def test_stiffness_is_scikit_fems_vector_form():
    space = uneven().space(4)
    basis = skfem.Basis(space.domain.topology, skfem.ElementVector(space.element))
    theirs = linear_elasticity(NU / (1 - NU**2), 1 / (2 + 2 * NU)).assemble(basis)
    ours = stiffness(space, NU)
    for a, b in np.ndindex(2, 2):
        assert abs(space.assemble(ours[:, :, a, :, b]) - theirs[a::2, b::2]).max() < 1e-8


@pytest.mark.parametrize("rise", [lambda x, y: 40 + 0 * x, lambda x, y: 5 + 30 * x - 20 * y])
def test_free_expansion_and_a_linear_field_give_no_stress(rise):
    edge, _, nodal = solved(uneven(), rise)
    assert np.abs(edge).max() < 1e-6 * PER_KELVIN
    assert np.abs(nodal).max() < 1e-6 * PER_KELVIN


@pytest.mark.parametrize("how", ["fixed", "sliding"])
def test_full_restraint(how):
    edge, _, nodal = solved(uneven(), lambda x, y: 10 + 0 * x, **{how: lambda x, y: x > -1})
    assert edge == pytest.approx(-10 * PER_KELVIN / (1 - NU), rel=1e-5)
    assert nodal[:2] == pytest.approx(-10 * PER_KELVIN / (1 - NU), rel=1e-5)


def test_sliding_ends_give_the_restrained_bar():
    _, _, (sxx, syy, _) = solved(uneven(), lambda x, y: 10 + 0 * x, sliding=lambda x, y: abs(y - 1) > 0.999)
    assert syy == pytest.approx(-10 * PER_KELVIN, rel=1e-5)
    assert np.abs(sxx).max() < 1e-4 * PER_KELVIN


def test_long_strip_with_a_parabolic_temperature():
    """Far from the ends σ = E α (mean T - T): 2/3 E α T0 on the edges."""
    domain = Domain(grid(np.linspace(0, 0.2, 3), np.linspace(0, 2, 21)))
    edge, points, _ = solved(domain, lambda x, y: 30 * (1 - (x / 0.1 - 1) ** 2))
    middle = np.abs(points[:, 1] - 1) < 0.2
    assert edge[middle] == pytest.approx(20 * PER_KELVIN, rel=1e-5)


@pytest.mark.parametrize("order", [2, 3])
def test_edge_stress_converges_at_the_rate_of_its_order(order):
    """θ = cos πx cos πy between sliding edges has σxx = σyy = -E α θ / 2; the error goes as h^(order + 1)."""
    errors = []
    for count in (5, 9, 17):
        axis = np.linspace(0, 1, count)
        field = lambda x, y: np.cos(np.pi * x) * np.cos(np.pi * y)  # noqa: E731
        edge, points, _ = solved(Domain(grid(axis, axis)), field, sliding=lambda x, y: x > -1, order=order)
        errors.append(np.abs(edge / PER_KELVIN + field(*points.T) / 2).max())
    assert np.log2(errors[1] / errors[2]) > order + 0.7
    assert errors[0] > errors[1]


def test_principal_stresses_by_mohrs_circle():
    assert principal(np.array([[5.0], [-1.0], [4.0]])) == ([7.0], [-3.0])
