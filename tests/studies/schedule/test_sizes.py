"""Sizes as cells give them. An inch is 25.4 mm by definition, and a foot twelve inches."""

import pytest

from glassfem import InputError


def width_of(schedule):
    return schedule.read(schedule.rows[0])[0].pane.width * 1e3


@pytest.mark.parametrize("heading", ["Width", "Width (ft)", "width_mm"])
@pytest.mark.parametrize(
    ("cell", "mm"),
    [
        ("4' - 6\"", 54 * 25.4),
        ("3'-2 1/2\"", 38.5 * 25.4),
        ("4' - 0 3/16\"", (48 + 3 / 16) * 25.4),
        ("4′ 6″", 54 * 25.4),
        ("4’6’’", 54 * 25.4),
        ("4'6", 54 * 25.4),
        ("4'", 48 * 25.4),
        ("4 ft 6 in", 54 * 25.4),
        ('54-1/2"', 54.5 * 25.4),
        ("54½ in.", 54.5 * 25.4),
        ("47.25 inches", 47.25 * 25.4),
        ("1,2 m", 1200),
        ("120cm", 1200),
        ("1 200 mm", 1200),
        ("1'200 mm", 1200),
    ],
)
def test_a_cell_with_its_own_unit(table, heading, cell, mm):
    assert width_of(table(f"id;{heading}\na;{cell}\n")) == pytest.approx(mm)


@pytest.mark.parametrize(
    ("heading", "cell", "mm"),
    [
        ("Width", "1200", 1200),
        ("Width", "1,200", 1200),
        ("Breite", "1.200", 1200),
        ("Width (mm)", "1,200", 1200),
        ("Breite [m]", "1,200", 1200),
        ("Width", "47 1/4", 47.25 * 25.4),
        ("Width (in)", "47 1/4", 47.25 * 25.4),
        ("W (ft)", "4 1/2", 54 * 25.4),
    ],
)
def test_a_number_alone(table, heading, cell, mm):
    assert width_of(table(f"id;{heading}\na;{cell}\n")) == pytest.approx(mm)


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        ("Size", "1200 x 1500"),
        ("Size", "1200×1500mm"),
        ("Size", "1200X1500"),
        ("Abmessungen", "1,2 * 1,5 m"),
        ("Maße (cm)", "120/150"),
        ("Size (H x W)", "1500 x 1200"),
        ("Dimensions", "H 1500 x L 1200"),
        ("Size", "1500h x 1200w"),
    ],
)
def test_two_sides_in_one_cell(table, assert_panes, heading, cell):
    assert_panes(table(f"id;{heading}\na;{cell}\n"), {"width_mm": 1200, "height_mm": 1500})


def test_feet_and_round_panes_in_one_cell(table, assert_panes):
    schedule = table('id;Size\na;4\'-0" x 5\'-6 1/2"\nb;36 x 48"\nc;Ø 900 mm\n')
    sizes = ({"width_in": 48, "height_in": 66.5}, {"width_in": 36, "height_in": 48}, {"diameter_mm": 900})
    assert_panes(schedule, *sizes)


@pytest.mark.parametrize(
    ("header", "cells", "words"),
    [
        ("Width;Height", "48;72", "--size-unit"),
        ("Width;Height", "1,2;1,5", "--size-unit"),
        ("Size", "120 x 150", "--size-unit"),
        ("Width", "4' 14\"", "not a number, nor a length"),
        ("Width", "4-6", "not a number, nor a length"),
        ("Width", "900/1200", "not one length"),
        ("Width (mm)", "47 1/4", "a fraction, in a column of mm"),
        ("Size", "1200 x 1500 x 6", "not a width and a height"),
        ("W (m);H (m)", "1200;1500", "out of range"),
        ("Breite (mm);W (in)", "1200;36", "another column makes the width 1200 mm"),
    ],
)
def test_a_size_that_is_not_plain_is_refused(table, header, cells, words):
    with pytest.raises(InputError, match=words):
        width_of(table(f"id;{header}\na;{cells}\n"))


def test_a_side_without_a_unit_takes_that_of_the_other(table, assert_panes):
    assert_panes(table("id,Width,Height (in)\na,36,48\n"), {"width_in": 36, "height_in": 48})


def test_other_quantities_with_their_unit(table, assert_panes):
    schedule = table("id;climate.outdoor_c;climate.irradiance_w_m2;Qty\na;14 °F;0,9 kW/m²;2 pcs\n")
    assert_panes(schedule, {"climate.outdoor_c": -10, "climate.irradiance_w_m2": 900})
    assert schedule.read(schedule.rows[0])[1] == 2
