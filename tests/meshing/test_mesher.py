"""Expected values are closed forms, or distances that shapely measures on the outline itself."""

import numpy as np
import pytest
import shapely

from glassfem.errors import InputError
from glassfem.geometry.base_mesh import BaseMesh
from glassfem.geometry.bite import bite_region
from glassfem.geometry.loop import direction, norm
from glassfem.geometry.outline import SIDES, Loop, Outline, round_hole
from glassfem.meshing.budget import WHOLE
from glassfem.meshing.delaunay import triangulate
from glassfem.meshing.mesher import Sizes, mesh_outline

NO_BITE = shapely.Polygon()


def door():
    points = [[0, 0], [0.9, 0], [0.9, 2.1], [0, 2.1], [0, 1.8], [0.06, 1.8], [0.06, 1.7], [0, 1.7]]
    radii = [0, 0, 0, 0, 0, 0.015, 0.015, 0]
    return Outline.from_points(points, radii).with_holes([round_hole((0.82, 1.05), 0.04)])


def framed_mesh(outline, depth, sizes=None, lines=None):
    """A mesh, checked for area, conformity and Jacobians, and which of its cells are in the bite."""
    lines = outline.edges(SIDES) if lines is None else lines
    bite = bite_region(outline, lines, depth)
    mesh = mesh_outline(outline, bite, sizes)
    assert mesh.jacobian_ratios().min() >= 0.3
    assert mesh.areas().sum() == pytest.approx(outline.area, rel=2e-4)
    assert len(np.unique(mesh.cells)) == len(mesh.points)
    numbers = mesh.side_numbers()
    assert len(mesh.points) - (numbers.max() + 1) + len(mesh.cells) == 1 - len(outline.holes)
    shared = np.empty((numbers.max() + 1, 2))
    shared[numbers] = mesh.side_middles()
    assert np.abs(shared[numbers] - mesh.side_middles()).max() < 1e-12
    ends, middles = mesh.boundary()
    on_edge = shapely.points(np.vstack([mesh.points[ends[:, 0]], middles]))
    assert shapely.distance(on_edge, outline.polygon.boundary).max() < 2.1e-6
    if bite.is_empty:
        return mesh, np.zeros(len(mesh.cells), dtype=bool)
    nodes = np.concatenate([mesh.points[mesh.cells], mesh.side_middles()], axis=1)
    beyond = shapely.distance(shapely.points(nodes), lines) - depth
    tolerance = 0.02 * depth + 1e-5
    inside = beyond.max(axis=1) < tolerance
    assert (inside | (beyond.min(axis=1) > -tolerance)).all()
    return mesh, inside & (beyond.mean(axis=1) < 0)


def random_pane(seed):
    """A star-shaped or notched pane with radii, arcs and holes, a depth of bite, sizes and framed lines."""
    rng = np.random.default_rng(seed)
    outline = None
    while outline is None:
        if rng.random() < 0.5:
            count = rng.integers(3, 10)
            points = direction(np.sort(rng.uniform(0, 2 * np.pi, count))) * rng.uniform(0.2, 1, (count, 1))
        else:
            a, b, c = rng.choice([0.01, 0.015, 0.03, 0.1, 0.2], 3)
            points = [[0, 0], [0.6, 0], [0.6, 0.8], [0, 0.8], [0, a + b], [c, a + b], [c, a], [0, a]]
        bulges = rng.uniform(-0.4, 0.6, len(points)) * (rng.random(len(points)) < rng.choice([0, 0.4]))
        radii = (
            rng.choice([0, 0, 0.001, 0.005, 0.015, 0.05], len(points))
            * (bulges == 0)
            * (np.roll(bulges, 1) == 0)
        )
        try:
            outline = Outline.from_points(points, radii, bulges)
        except InputError:
            continue
    depth = rng.choice([0, 1e-4, 0.001, 0.005, 0.015, 0.015, 0.03, 0.1])
    for _ in range(rng.integers(0, 4)):
        station, radius = rng.uniform(0, outline.outer.stations[-1], 1), rng.choice([0.003, 0.01, 0.04])
        gap = rng.choice([2e-4, 0.002, depth, abs(depth - 2 * radius), 0.1])
        inward = direction(outline.outer.heading_at(station) + np.pi / 2)
        try:
            hole = round_hole((outline.outer.at(station) + (gap + radius) * inward)[0], 2 * radius)
            outline = outline.with_holes([hole])
        except InputError:
            continue
    lines = [
        outline.edges(SIDES),
        outline.edges(rng.choice(SIDES, 2)),
        outline.stretch(*outline.outer.at(rng.uniform(0, outline.outer.stations[-1], 2))),
    ][rng.integers(3)]
    return outline, depth, Sizes(rng.choice([0.1, 0.3]), rng.choice([0.06, 1])), lines


@pytest.mark.parametrize("seed", [*range(16), 58, 83, 290, 611, 831])
def test_random_panes_mesh_soundly_and_silently(seed, capfd):
    framed_mesh(*random_pane(seed))
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("depth", [1e-4, 0.015, 0.1])
def test_round_bite_is_the_annulus_in_few_cells(depth):
    mesh, inside = framed_mesh(Outline.circle(0.6), depth)
    assert mesh.areas()[inside].sum() == pytest.approx(np.pi * (0.3**2 - (0.3 - depth) ** 2), rel=1e-3)
    assert len(mesh.cells) < 200


def test_thin_bite_adds_only_a_strip_of_cells_to_the_door():
    bare, _ = framed_mesh(door(), 0)
    framed, inside = framed_mesh(door(), 1e-4)
    assert len(bare.cells) < 400
    assert len(framed.cells) < 2 * len(bare.cells)
    assert framed.areas()[inside].sum() == pytest.approx(1e-4 * door().outer.stations[-1], rel=2e-3)


@pytest.mark.parametrize("centre", [0.025, 0.02, 0.0115])
def test_hole_that_grazes_or_enters_the_bite(centre):
    framed_mesh(Outline.rectangle(0.4, 0.3).with_holes([round_hole((0.2, centre), 0.02)]), 0.015)


@pytest.mark.parametrize("radius", [0.005, 0.015, 0.01501, 0.016])
def test_corner_radius_near_the_depth_of_the_bite(radius):
    framed_mesh(Outline.from_points([[0, 0], [0.4, 0], [0.4, 0.3], [0, 0.3]], [radius] * 4), 0.015)


def test_bite_that_covers_everything():
    assert framed_mesh(Outline.circle(0.05), 0.03)[1].all()


def test_polyline_that_stands_for_a_curve():
    framed_mesh(Outline.from_points(direction(np.linspace(0, 2 * np.pi, 121)) * [0.5, 0.3]), 0.015)


def test_hundreds_of_holes():
    centres = (
        np.random.default_rng(0).uniform(-0.02, 0.02, (196, 2)) + 0.1 * np.array([*np.ndindex(14, 14)]) + 0.1
    )
    holes = [round_hole(centre, 0.002 + 0.01 * (index % 6)) for index, centre in enumerate(centres)]
    framed_mesh(Outline.rectangle(1.5, 1.5).with_holes(holes), 0.015)


def test_a_side_that_is_no_delaunay_edge_is_kept():
    # Two squares face the middle of a long side from a hair away, one from within the glass.
    rings = [
        [[0, 0], [1, 0], [1, 1], [0, 1]],
        [[0.45, 0.001], [0.45, 0.1], [0.55, 0.1], [0.55, 0.001]],
        [[0.45, -0.1], [0.55, -0.1], [0.55, -0.001], [0.45, -0.001]],
    ]
    faces = shapely.MultiPolygon([(rings[0], [rings[1]]), (rings[2], [])])
    points, numbers = np.vstack(rings), np.arange(12).reshape(3, 4)
    sides = np.column_stack([numbers.ravel(), np.roll(numbers, -1, axis=1).ravel()])
    mesh = BaseMesh(*triangulate(points, sides, points[sides].mean(axis=1), faces, 0.3, 0.7, WHOLE))
    assert sorted(mesh.boundary()[0].tolist()) == sorted(sides.tolist())
    assert mesh.areas().min() > 0
    assert mesh.areas().sum() == pytest.approx(1.0)


def sides_near(mesh, point, within):
    ends = mesh.points[mesh.sides()].reshape(-1, 2, 2)
    near = shapely.dwithin(shapely.linestrings(ends), shapely.Point(point), within)
    return norm(ends[near, 1] - ends[near, 0])


def test_ligament_gets_elements_of_its_width():
    mesh, _ = framed_mesh(Outline.rectangle(1, 1).with_holes([round_hole((0.4, 0.101), 0.2)]), 0)
    assert sides_near(mesh, (0.4, 0.0005), 0.0006).max() < 0.003


def test_sizes_are_kept():
    sizes = Sizes(largest=0.2, framed=0.08, turn=np.radians(10))
    mesh, inside = framed_mesh(Outline.rectangle(1, 1).with_holes([round_hole((0.2, 0.7), 0.1)]), 0.01, sizes)
    corners = mesh.points[mesh.cells]
    lengths = norm(np.roll(corners, 1, axis=1) - corners)
    assert lengths.max() < 1.5 * 0.2
    assert lengths[inside].max() < 1.2 * 0.08
    assert np.isclose(norm(mesh.points - [0.2, 0.7]), 0.05).sum() >= 36


def test_straight_pane_has_no_midpoints():
    gable = Outline.from_points([[0, 0], [1, 0], [1, 1], [0.5, 1.4], [0, 1]])
    square = Loop.from_points([[0.4, 0.4], [0.6, 0.4], [0.6, 0.6], [0.4, 0.6]])
    assert framed_mesh(gable.with_holes([square]), 0.02)[0].midpoints is None


def test_repeatable_and_writes_no_file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    first, second = (mesh_outline(door(), NO_BITE) for _ in range(2))
    assert np.array_equal(first.points, second.points)
    assert np.array_equal(first.cells, second.cells)
    assert not list(tmp_path.iterdir())


def test_refusals():
    with pytest.raises(InputError, match="2,000,000 unknowns"):
        mesh_outline(door(), NO_BITE, Sizes(largest=1e-4))
    with pytest.raises(InputError, match="too thin"):
        framed_mesh(door(), 5e-6)


def test_area_and_jacobian_of_a_cell_with_one_parabolic_side():
    """Moving the middle of the unit base by s adds 2 s / 3; the Jacobian runs from 1 to 1 + 4 s."""
    for sag in (0.1, -0.1, -0.3):
        middles = np.array([[[0.5, -sag], [0.5, 0.5], [0, 0.5]]])
        cell = BaseMesh(np.array([[0.0, 0], [1, 0], [0, 1]]), np.array([[0, 1, 2]]), middles)
        assert cell.areas()[0] == pytest.approx(0.5 + 2 * sag / 3)
        assert cell.jacobian_ratios()[0] == pytest.approx(min(1, 1 + 4 * sag) / max(1, 1 + 4 * sag))
