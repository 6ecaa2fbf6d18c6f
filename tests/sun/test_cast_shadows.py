"""Cast shadows against trigonometry worked out here, and against rays traced point by point."""

import math
from math import cos, pi, radians, sin, tan

import numpy as np
import pytest
import shapely
from sun.moments import sample_days

from glassfem.errors import InputError
from glassfem.sun.design_days import design_days
from glassfem.sun.obstructions import Building, Face, Fin, Horizon, Overhang, Reveal
from glassfem.sun.orientation import Orientation, direction
from glassfem.sun.shadows import Scene

W, H = 1.2, 1.6
PANE = shapely.box(0, 0, W, H)
NOTCHED = shapely.Polygon([(0, 0), (W, 0), (W, H), (0.8, H), (0.8, 0.7), (0.4, 0.7), (0.4, H), (0, H)])
SOUTH = Orientation(pi)


def sun(azimuth, elevation):
    return direction(radians(azimuth), radians(elevation))


def assert_same(found, expected):
    assert expected.area > 0.01
    assert found.symmetric_difference(expected).area < 1e-9


@pytest.mark.parametrize("facing", [0, 75, 180, 250])
def test_overhang_fin_and_reveal_on_a_wall(facing):
    # A sun 30° anticlockwise of the normal is on the right of someone who looks at the pane from outdoors.
    ray, wall = sun(facing - 30, 40), Orientation(radians(facing))
    across, down = tan(radians(30)), tan(radians(40)) / cos(radians(30))

    def shadow(*items):
        return Scene(PANE, wall, items).shadow(ray)

    low = H + 0.1 - 0.6 * down
    corners = [(0, H), (0, low), (W + 0.05 - 0.6 * across, low), (W + 0.05 - 0.1 / down * across, H)]
    overhang = shapely.Polygon(corners)
    assert_same(shadow(Overhang(0.6, 0.1, 0, 0.05)), overhang)
    far = W + 0.1 - 0.5 * across
    fin = shapely.Polygon([(W, 0), (far, 0), (far, H - 0.5 * down), (W, H - 0.1 / across * down)])
    assert_same(shadow(Fin("right", 0.5, 0.1)), fin)
    assert_same(shadow(Fin("right", 0.5, 0.1, extend_top=1)), shapely.box(far, 0, W, H))
    assert_same(shadow(Fin("right", 0.5, 0.1), Overhang(0.6, 0.1, 0, 0.05)), fin | overhang)
    assert shadow(Fin("left", 0.5)).is_empty
    for gap in (0, 0.05, -0.02):
        lit = shapely.box(max(-gap, 0), max(-gap, 0), W + gap - 0.2 * across, H + gap - 0.2 * down)
        assert_same(shadow(Reveal(0.2, gap)), PANE - lit)


@pytest.mark.parametrize(
    ("latitude", "facing", "day", "morning"), [(40, pi, 11, "right"), (-40, 0, 5, "left")]
)
def test_the_winter_solstice_in_both_hemispheres(latitude, facing, day, morning):
    suns = sample_days(design_days(radians(latitude), 0, 270, 300), day, 60).sun[0]
    noon = suns[suns[:, 2].argmax()]
    drop = Scene(PANE, Orientation(facing), [Overhang(1, 0, 5, 5)]).shadow(noon).area / W
    assert drop == pytest.approx(tan(radians(90 - 40 - 23.44)), rel=0.003)  # refraction adds 0.15%
    # At 9:00 the hour angle is 45°, and the sun's bearing from the meridian follows from it.
    bearing = sin(pi / 4) / (cos(pi / 4) * sin(radians(40)) + tan(radians(23.44)) * cos(radians(40)))
    scene = Scene(PANE, Orientation(facing), [Fin(morning, 0.5, 0, 5, 5)])
    assert scene.shadow(suns[suns[:, 2].argmax() - 180]).area / H == pytest.approx(0.5 * bearing, rel=0.005)
    assert scene.shadow(suns[15 * 60]).is_empty


@pytest.mark.parametrize("facing", [0, 180])
def test_a_tilted_pane(facing):
    roof = Orientation(radians(facing), radians(60))  # its normal is 30° above the horizon
    assert_same(
        Scene(PANE, roof, [Overhang(0.5)]).shadow(sun(facing, 70)),
        shapely.box(0, H - 0.5 * tan(radians(40)), W, H),
    )
    assert_same(
        Scene(PANE, roof, [Reveal(0.5)]).shadow(sun(facing, 10)), shapely.box(0, 0, W, 0.5 * tan(radians(20)))
    )
    # A wall 2 m high and 3 m away shades up the slope to y, where 2 - y sin 60° = (3 + y cos 60°) tan 20°.
    north = 3 * cos(radians(facing))
    wall = Face([(-9, north, -5), (9, north, -5), (9, north, 2), (-9, north, 2)], "site")
    reach = (2 - 3 * tan(radians(20))) / (sin(radians(60)) + cos(radians(60)) * tan(radians(20)))
    assert_same(Scene(PANE, roof, [wall]).shadow(sun(facing, 20)), shapely.box(0, 0, W, reach))


def test_a_building_across_the_street():
    block = Building([(0.5, -10), (30, -10), (30, -20), (0.5, -20)], height=12, base=-5)
    scene = Scene(PANE, SOUTH, [block])
    assert_same(scene.shadow(sun(180, 30)), shapely.box(0.5, 0, W, 7 - 10 * tan(radians(30))))
    assert scene.sunlit_fraction([sun(150, 10), sun(220, 10), sun(180, 40)]).tolist() == [0, 1, 1]


def test_only_what_is_in_front_of_the_pane_shades_it():
    through = Face([(-9, H, -3), (9, H, -3), (9, H, 0.5), (-9, H, 0.5)])
    assert_same(Scene(PANE, SOUTH, [through]).shadow(sun(180, 45)), shapely.box(0, H - 0.5, W, H))
    own = Building([(-9, 0), (9, 0), (9, 9), (-9, 9)], 20, -5)
    assert Scene(PANE, SOUTH, [own]).shadow(sun(160, 20)).is_empty
    plan = [(0, -1), (1, -1), (1, 0.5), (0.8, 0.5), (0.8, -0.5), (0.2, -0.5), (0.2, 0.5), (0, 0.5)]
    prongs = shapely.box(0, 0.5, 0.2, 1) | shapely.box(0.8, 0.5, 1, 1)
    assert_same(Scene(PANE, SOUTH, [Face([(x, 1, z) for x, z in plan])]).shadow(sun(180, 45)), prongs)


def test_a_round_reveal_leaves_the_lens_of_two_circles():
    scene = Scene(shapely.Point(0.5, 0.5).buffer(0.5, 256), SOUTH, [Reveal(0.3)])
    lens = 2 / pi * (math.acos(0.3) - 0.3 * math.sqrt(1 - 0.3**2))
    assert scene.shadow(sun(180, 45)).area / scene.pane.area == pytest.approx(1 - lens, abs=5e-4)
    assert scene.sunlit_fraction(sun(180, 45)) == pytest.approx(lens, abs=1e-3)


def test_a_concave_reveal_and_a_concave_building_against_traced_rays():
    rng = np.random.default_rng(1)
    points = rng.uniform([0, 0], [W, H], (400, 2))
    points = points[shapely.contains_xy(NOTCHED, *points.T)]
    plan = shapely.Polygon([(2, 3), (2, -2), (-1, -2), (-1, -3), (4, -3), (4, 3)])
    roof = Orientation(radians(170), radians(50))
    scene = Scene(NOTCHED, roof, [Reveal(0.4), Building(plan.exterior.coords, 4, -2)])
    starts = np.column_stack([points, np.zeros(len(points))]) @ roof.axes
    for ray in sun_fan(rng, 40):
        local = roof.to_pane(ray)
        if local[2] > 0:
            in_reveal = shapely.linestrings(np.stack([points, points + 0.4 * local[:2] / local[2]], axis=1))
            to_roof_level = starts + (2 - starts[:, 2:]) / ray[2] * ray
            in_plan = shapely.linestrings(np.stack([starts, to_roof_level], axis=1)[..., :2])
            expected = ~shapely.covers(NOTCHED, in_reveal) | shapely.intersects(plan, in_plan)
            assert np.array_equal(shapely.contains_xy(scene.shadow(ray), *points.T), expected)


def sun_fan(rng, count):
    return direction(rng.uniform(1, 5.3, count), rng.uniform(0.05, 1.5, count))


def test_the_horizon_wraps_round_north_and_can_step():
    line = Horizon(np.radians([(20, 30), (60, 10), (60, 50), (300, 50), (340, 10)]))
    assert np.degrees(line.elevation(np.radians([0, 40, 59.9999, 61]))) == pytest.approx(
        [20, 20, 10, 50], abs=1e-3
    )
    scene = Scene(PANE, Orientation(0), [line])
    assert scene.sunlit_fraction([sun(0, 19), sun(0, 21), sun(180, 60)]).tolist() == [0, 1, 0]
    assert Scene(PANE, SOUTH).shadow(sun(180, -1)).equals(PANE)


@pytest.mark.parametrize("pane", [PANE, NOTCHED, PANE - shapely.Point(0.6, 0.8).buffer(0.2)])
def test_many_directions_agree_and_grazing_ones_stay_valid(pane):
    block = Building([(2, 3), (2, -4), (5, -4), (5, 3)], 3)
    scene = Scene(pane, SOUTH, [Reveal(0.1), Overhang(0.6), Fin("left", 0.4), block])
    near = (0, 1e-12, 1e-6, 1e-4, 1e-2)
    grazing = [sun(a + e, h) for a in (90, 180, 269.99) for e in near for h in (0, 1e-9, 45, 90 - e)]
    suns = np.vstack([grazing, sun_fan(np.random.default_rng(2), 200)])
    shadows = scene.shadows(suns)
    assert shapely.is_valid(shadows).all()
    assert {shadow.geom_type for shadow in shadows} <= {"Polygon", "MultiPolygon"}
    assert scene.sunlit_fraction(suns) == pytest.approx(1 - shapely.area(shadows) / pane.area, abs=1e-3)
    wide = scene.shadows(suns, margin=0.1)
    assert shapely.area(shapely.intersection(wide, pane)) == pytest.approx(shapely.area(shadows), abs=1e-8)
    assert (np.abs(shapely.total_bounds(wide)) <= H + 0.1 + 1e-9).all()
    assert scene.sunlit_fraction(sun(90.0001, 45)) == 0
    assert scene.shadows(np.empty((0, 3))).shape == (0,)


def test_obstructions_are_hashable_whatever_holds_their_points():
    assert len({Building([[0, 0], [1, 0], [0, 1]], 3), Building(np.array([(0, 0), (1, 0), (0, 1)]), 3)}) == 1


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Reveal(-0.1), "depth"),
        (lambda: Overhang(math.nan), "depth"),
        (lambda: Fin("east", 1), "left or right"),
        (lambda: Face([(0, 0), (1, 0), (1, 1)]), "3 numbers"),
        (lambda: Face([(0, 0, 0), (1, 0, 0), (1, 1, 1), (0, 1, 0)]), "not flat"),
        (lambda: Face([(0, 0, 0), (1, 1, 1), (2, 2, 2)]), "no area"),
        (lambda: Building([(0, 0), (1, 1), (1, 0), (0, 1)], 5), "crosses itself"),
        (lambda: Horizon([(0, 20)]), "elevation"),
        (lambda: Scene(PANE, SOUTH).shadow([0, 0, 0]), "direction"),
        (lambda: Scene(PANE, SOUTH, [Reveal(0.1, -0.7)]).shadow(sun(180, 9)), "closes"),
        (
            lambda: Scene(PANE, SOUTH, [Building([(-9, -1), (9, -1), (0, 9)], 9)]).shadow(sun(180, 9)),
            "inside",
        ),
    ],
)
def test_bad_obstructions_are_named(make, message):
    with pytest.raises(InputError, match=message):
        make()
