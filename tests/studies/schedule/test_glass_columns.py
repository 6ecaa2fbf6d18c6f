"""Glass, thickness, treatment and make-up in plain columns, against the same layers given by their keys."""

import pytest

from glassfem import InputError


def glass(number, **keys):
    return {f"glass.{number}.{key}": value for key, value in keys.items()}


DOUBLE = glass(2, name="clear", thickness_mm=4) | {"cavity.1.width_mm": 16}
LAMINATE = {"plies_mm": [4, 4], "interlayer_mm": 0.76}
TOUGHENED = glass(1, treatment="toughened")


@pytest.mark.parametrize(
    ("header", "cells", "keys"),
    [
        ("Glass", "10mm bronze toughened", glass(1, name="bronze", thickness_mm=10, treatment="toughened")),
        ("Glass", "6/16/4", DOUBLE),
        ("Glass", "Low-E", glass(1, name="low-e")),
        ("Glass", "xl121", glass(1, name="xl121")),
        ("Thickness", '1/4"', glass(1, thickness_mm=6.35)),
        ("Thickness", "3/8", glass(1, thickness_mm=9.525)),
        ("Thickness", "0.25", glass(1, thickness_mm=6.35)),
        ("Thickness", "6,4", glass(1, thickness_mm=6.4)),
        ("Dicke (cm)", "1,2", glass(1, thickness_mm=12)),
        ("Dicke", "44,2", glass(1, **LAMINATE)),
        ("Glass;Thickness", "grey laminated;8.8", glass(1, name="grey", **LAMINATE)),
        ("Glasart;Dicke", "VSG;8", glass(1, **LAMINATE)),
        ("Glass;Tint", "clear;green", glass(1, name="green")),
        ("Glass;Coating", "grey;low-e", glass(1, name="solar-control-tinted")),
        ("ESG;TVG", "x;", TOUGHENED),
        ("Make-up", "6 grey HS / 16 argon / 44.2", {"make_up": "6 grey HS / 16 argon / 44.2"}),
        ("Make-up;Glass;Thickness", "6/16/4;grey;26", DOUBLE | glass(1, name="grey")),
        ("Make-up;Glass;Thickness", "6/16/4;low-e;6", {"make_up": "6/16/4 low-e"}),
        ("Make-up;Glass type", "6/16/4;GL-1", DOUBLE),
        ("Make-up;Glass type", "6/16/4;Double glazed", DOUBLE),
        ("Make-up;Treatment", "6/16/4;toughened", DOUBLE | TOUGHENED),
        ("Make-up;Treatment", "6/16/4 ESG;toughened", DOUBLE | glass(2, treatment="toughened")),
        ("Make-up;Treatment", "6/16/4;AN / FT", DOUBLE | glass(2, treatment="toughened")),
        ("Make-up;Gas", "6/16/4;Argon", DOUBLE | {"cavity.1.gas": "argon"}),
        ("Make-up;glass.2.thickness_mm", "6/16/4;8", DOUBLE | glass(2, thickness_mm=8)),
        ("Outer pane;Cavity;Inner pane", "6 grey;16 argon;44.2", {"make_up": "6 grey / 16 argon / 44.2"}),
        ("Dicke außen;SZR;Dicke innen;Glas außen", "6;16;4;grau", DOUBLE | glass(1, name="grey")),
    ],
)
def test_on_single_glazing(table, assert_panes, header, cells, keys):
    assert_panes(table(f"id;{header}\na;{cells}\n"), keys)


@pytest.mark.parametrize(
    ("header", "cells", "keys"),
    [
        ("Glass;Thickness", "grey;8", glass(1, name="grey", thickness_mm=8)),
        ("Glass", "low-e", glass(2, name="low-e")),
        ("Thickness", "26", {}),
        ("glass.1.name;Coating", "solar-control;low-e", glass(1, name="solar-control")),
        ("Inner glass", "6 toughened", glass(2, thickness_mm=6, treatment="toughened")),
        ("Cavity", "12", {"cavity.1.width_mm": 12}),
        ("Make-up", "8 grey", {"make_up": "8 grey"}),
    ],
)
def test_on_double_glazing(table, assert_panes, header, cells, keys):
    assert_panes(table(f"id;{header}\na;{cells}\n", DOUBLE), keys)


def test_a_cell_that_names_no_pane_of_a_unit_says_where_it_went(table):
    schedule = table("id;Glass\na;grey\n", DOUBLE)
    assert "outer pane alone" in schedule.read(schedule.rows[0])[2][0]


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Treatment", "annealed"),
        ("Treatment", "-"),
        ("Behandlung", "Float"),
        ("Tempered", "no"),
        ("W;Tempered", "1000;"),
        ("Glass", "6 clear"),
        ("Make-up", "6"),
    ],
)
def test_the_base_case_does_not_toughen_glass_that_the_row_leaves_annealed(
    table, assert_panes, header, cells
):
    assert_panes(table(f"id;{header}\na;{cells}\n", TOUGHENED), glass(1, treatment="annealed"))


def test_no_pane_of_a_unit_stays_stronger_than_its_treatment_cell(table, assert_panes):
    schedule = table("id;Treatment\na;HS\n", DOUBLE | TOUGHENED | glass(2, treatment="toughened"))
    assert_panes(schedule, glass(1, treatment="hs") | glass(2, treatment="hs"))


def test_a_named_glass_drops_what_held_for_the_base_glass(table, assert_panes):
    coated = glass(1, name="low-e", flipped=True, emissivity_back=0.1, **LAMINATE)
    plain = glass(1, name="grey", thickness_mm=8) | dict.fromkeys(list(coated)[1:])
    assert_panes(table("id;Glass;Thickness\na;grey;8\n", coated), plain)


def test_a_coating_keeps_the_base_tint(table, assert_panes):
    schedule = table("id;Coating\na;low-e\n", glass(1, name="grey"))
    assert_panes(schedule, glass(1, name="solar-control-tinted"))


def test_a_low_e_column_does_not_add_a_second_coating(table, assert_panes):
    assert_panes(table("id;Low-E\na;yes\n", DOUBLE | glass(1, name="solar-control")), {})


def test_a_thickness_replaces_the_plies_of_a_base_make_up(table, assert_panes):
    assert_panes(table("id;Thickness\na;8\n", {"make_up": "44.2/16/4"}), {"make_up": "8/16/4"})


def test_glass_that_is_named_over_a_group_of_rows(table, assert_panes):
    schedule = table("W,H\n10mm grey,\n900,1500\n6/16/4,\n900,1500\nLevel 2,\n900,1500\n")
    width = {"width_mm": 900}
    assert_panes(schedule, width | glass(1, name="grey", thickness_mm=10), width | DOUBLE, width)


@pytest.mark.parametrize(
    ("header", "cells", "words"),
    [
        ("Glass", "T4", "name of a type of glass"),
        ("Glass", "Parsol grey", '"parsol" is not known'),
        ("Glass", "laminated", "needs its plies"),
        ("Glass;Thickness", "Double glazed;6", "more than one pane"),
        ("Thickness", "22", "whole sealed unit"),
        ("Thickness", '1"', "whole sealed unit"),
        ("Glass;Thickness", "6 grey;24", "Thickness"),
        ("Glass;Thickness", "6 grey;8", "makes this pane 6 mm thick"),
        ("Glass;Tint", "grey;bronze", "makes this pane grey"),
        ("Make-up;Glass;Thickness", "6/16;grey;6", "a cavity between each two panes"),
        ("Make-up;Glass", "6/16/4;SunGuard HP", '"sunguard" is not known'),
        ("Make-up;Glass", "6/16/4 low-e;Parsol bronze", '"parsol" is not known'),
        ("Make-up;Glass", "6/16/4;6/12/4", "another column gives"),
        ("Make-up;Treatment", "6 HS/16/4;toughened", "the make-up has heat-strengthened glass"),
        ("Glass;Inner pane", "grey;4 clear", "no such layer"),
    ],
)
def test_glass_that_is_not_plain_is_refused(table, header, cells, words):
    schedule = table(f"id;{header}\na;{cells}\n")
    with pytest.raises(InputError, match=words):
        schedule.read(schedule.rows[0])


def test_types_that_are_numbered_are_not_taken_for_thicknesses(table):
    schedule = table("id;Glass type\na;1\nb;4\n")
    with pytest.raises(InputError, match="name of a type of glass"):
        schedule.read(schedule.rows[1])
