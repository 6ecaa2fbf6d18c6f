"""Outlines and bites. Expected values are plane geometry worked by hand."""

import pickle

import numpy as np
import pytest
import shapely

from glassfem.errors import InputError
from glassfem.geometry.bite import bite_region
from glassfem.geometry.loop import direction, norm
from glassfem.geometry.outline import SIDES, Loop, Outline, round_hole

SQUARE = [[0, 0], [1, 0], [1, 1], [0, 1]]
ELL = [[0, 0], [2, 0], [2, 1], [1, 1], [1, 2], [0, 2]]


@pytest.mark.parametrize(
    "points",
    [SQUARE, SQUARE[::-1], [*SQUARE, [0, 0]], [[0.5, 0], [1, 0], [1, 1], [1, 1], [0, 1], [0, 0.3], [0, 0]]],
)
def test_every_spelling_of_a_square_is_the_rectangle(points):
    outline = Outline.from_points(points)
    assert outline.is_rectangle
    assert outline.area == pytest.approx(1)


def test_what_is_not_a_rectangle():
    assert not Outline.from_points(SQUARE, [0.1, 0, 0, 0]).is_rectangle
    assert not Outline.rectangle(1, 1).with_holes([round_hole((0.5, 0.5), 0.1)]).is_rectangle
    shifted = Outline.from_points(np.add(SQUARE, 1))
    assert not shifted.is_rectangle
    assert shifted.at_origin().is_rectangle


@pytest.mark.parametrize("radius", [0.1, 0.5])
def test_radii_are_exact_arcs(radius):
    assert Outline.from_points(SQUARE, [radius] * 4).area == pytest.approx(1 - (4 - np.pi) * radius**2, 1e-12)


def test_arch_by_bulge_in_either_sense():
    for points, bulges in ((SQUARE, [0, 0, 1, 0]), (SQUARE[::-1], [-1, 0, 0, 0])):
        arch = Outline.from_points(points, bulges=bulges)
        assert (arch.area, arch.height) == pytest.approx((1 + np.pi / 8, 1.5), 1e-12)


def test_polygon_keeps_within_two_microns_of_a_circle():
    ring = Outline.circle(0.6).polygon.exterior
    assert 0.3 - 2e-6 <= ring.distance(shapely.Point(0.3, 0.3)) < 0.3


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([[0, 0], [1, 1], [1, 0], [0, 1]],), r"crosses or touches itself at \(500, 500\) mm"),
        (([[0, 0], [1, 0], [1, 1], [1, 2], [1, 1], [0, 1]],), "touches itself"),
        ((SQUARE, [0, 0.7, 0.4, 0]), r"700 mm at \(1000, 0\) mm does not fit"),
        ((SQUARE, [0, -1, 0, 0]), "negative"),
        ((SQUARE, [0.1, 0, 0, 0], [0.2, 0, 0, 0]), "ends an arc"),
        (([[0, 0], [1, 0], [2, 0]],), "no area"),
        (([],), "no area"),
        (([[0, 0], [1, 0], [np.nan, 1]],), "finite"),
        ((np.multiply(SQUARE, 26),), "25 m"),
        ((direction(np.linspace(0, 6, 5002)),), "5,000"),
    ],
)
def test_bad_outlines(arguments, message):
    with pytest.raises(InputError, match=message):
        Outline.from_points(*arguments)


@pytest.mark.parametrize(
    ("holes", "message"),
    [
        ([(2, 0.5, 0.1)], r"Hole 1 at \(2000, 500\) mm is outside"),
        ([(0.5, 0.5, 3)], "outside"),
        ([(0.5, 0.05, 0.1)], r"touches or crosses the edge at \(500, 0\) mm"),
        ([(0.5, 0.5, 0.1), (0.6, 0.5, 0.1)], r"overlaps hole 2 at \(600, 500\)"),
        ([(0.5, 0.5, 0.3), (0.5, 0.5, 0.1)], "overlaps hole 2"),
        ([(0.5, 0.5, 0)], "diameter"),
        ([(0.5, 0.5, 0.1)] * 501, "limit of 500"),
    ],
)
def test_bad_holes(holes, message):
    with pytest.raises(InputError, match=message):
        Outline.rectangle(1, 1).with_holes(round_hole((x, y), diameter) for x, y, diameter in holes)


def test_sides_go_by_the_outward_normal():
    top = Outline.circle(2).edges(["top"])
    assert top.bounds == pytest.approx((1 - 0.5**0.5, 1 + 0.5**0.5, 1 + 0.5**0.5, 2))
    ell = Outline.from_points(ELL)
    assert [line.length for line in ell.edges(["top"]).geoms] == pytest.approx([1, 1])
    assert [line.length for line in ell.edges(["left", "bottom"]).geoms] == pytest.approx([4])
    assert ell.edges([]).is_empty
    gable = Outline.from_points([[0, 0], [2, 0], [2, 1], [1, 2], [0, 1]])
    assert gable.edges(["top"]).length == pytest.approx(2 * 2**0.5)
    with pytest.raises(InputError, match="no edge 'head'"):
        ell.edges(["head"])


def test_stretch_runs_anticlockwise():
    square = Outline.rectangle(1, 1)
    assert square.stretch((-0.1, 0.25), (0.5, 0)).length == pytest.approx(0.75)
    assert square.stretch((0.5, 0), (-0.1, 0.25)).length == pytest.approx(3.25)
    with pytest.raises(InputError, match="same place"):
        square.stretch((0.5, 0), (0.5, -1))


def test_inward_corners_come_with_their_turn():
    sharp = Outline.from_points(ELL).outer
    assert (sharp.points[sharp.turns.argmin()].tolist(), sharp.turns.min()) == (
        [1, 1],
        pytest.approx(-np.pi / 2),
    )
    assert Outline.from_points(ELL, [0, 0, 0, 0.1, 0, 0]).outer.turns.min() == pytest.approx(0, abs=1e-9)
    faceted = Loop.from_points(0.5 + 0.1 * direction(np.radians(np.arange(0, 360, 10))))
    pane = Outline.rectangle(1, 1).with_holes([faceted])
    assert -pane.holes[0].turns == pytest.approx([np.radians(10)] * 36)


def test_outline_pickles():
    pane = Outline.circle(1).with_holes([round_hole((0.5, 0.5), 0.1)])
    assert pane.polygon.equals(pickle.loads(pickle.dumps(pane)).polygon)


@pytest.mark.parametrize(
    ("sides", "depth", "area"),
    [
        (SIDES, 0.1, 2 - 0.8 * 1.8),
        (["top"], 0.1, 0.1),
        (["left", "top"], 0.1, 0.29),
        (SIDES, 0.6, 2),
        (SIDES, 0, 0),
    ],
)
def test_bite_of_a_rectangle(sides, depth, area):
    pane = Outline.rectangle(1, 2)
    assert bite_region(pane, pane.edges(sides), depth).area == pytest.approx(area)


def test_bite_rounds_the_end_of_a_stretch_and_an_inward_corner():
    pane, ell = Outline.rectangle(1, 2), Outline.from_points(ELL)
    assert bite_region(pane, pane.stretch((0.3, 0), (0.7, 0)), 0.1).area == pytest.approx(
        0.04 + np.pi / 200, 1e-4
    )
    assert bite_region(ell, ell.edges(SIDES), 0.1).area == pytest.approx(0.8 - 0.05 + np.pi / 400, 1e-5)


def test_bite_of_a_circle_has_its_depth_everywhere():
    pane = Outline.circle(0.6)
    inner = bite_region(pane, pane.edges(SIDES), 0.015).interiors[0].segmentize(0.001)
    assert np.abs(norm(shapely.get_coordinates(inner) - 0.3) - 0.285).max() < 2.1e-6
