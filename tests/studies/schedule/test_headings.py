"""Plain headings in three languages, headers of several lines, and the lines that are not panes."""

import pytest

from glassfem import InputError
from glassfem.studies.schedule.columns.key_headings import meant

SIZE = {"width_mm": 1200, "height_mm": 1500}
GREY = SIZE | {"glass.1.name": "grey", "glass.1.thickness_mm": 10}
YEAR = {
    "site.latitude_deg": 50,
    "site.longitude_deg": 8,
    "site.winter_c": -5,
    "site.summer_c": 30,
    "site.azimuth_deg": 0,
}


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Mark;Qty;W;H;Glass;Thickness;Treatment;Frame", "grey;10;HS;Timber"),
        (
            "Type Mark;Count;Width;Height;Glass Type;Glass Thk;Heat treatment;Frame Material",
            "Gray;10 mm;hs;wood",
        ),
        ("Item No.;No. off;WIDTH;Length;GlassType;T (mm);Temper;Frame type", "grey;10;heat strengthened;oak"),
        ("Pos.;Stück;Breite;Höhe;Glasart;Dicke;Behandlung;Rahmen", "grau;10,0;TVG;Holzrahmen"),
        (
            "Nr;Stk;Scheibenbreite;Glashöhe [mm];Verglasung;Glasstärke;Vorspannung;Rahmenmaterial",
            "Grau;10;TVG;Holz",
        ),
        ("Repère;Qté;L;H;Type de verre;Épaisseur;Traitement thermique;Menuiserie", "gris;10;durci;bois"),
        ("N°;Nombre;Largeur en mm;Hauteur;Vitrage;Ép.;Traitement;Châssis", "GRIS;10;Durci;en bois"),
    ],
)
def test_plain_headings_in_three_languages(table, assert_panes, header, cells):
    schedule = table(f"{header}\nW1;3;1200;1500;{cells}\n")
    assert_panes(schedule, GREY | {"glass.1.treatment": "heat-strengthened", "frame.section": "timber"})
    assert (schedule.rows[0].id, schedule.read(schedule.rows[0])[1], schedule.warnings) == ("W1", 3, [])


@pytest.mark.parametrize(
    "heading",
    [
        "Sill Height",
        "Head Height (mm)",
        "Brüstungshöhe",
        "Hauteur d'allège",
        "Wall thickness",
        "Weight",
        "Masse",
        "Glass area (m²)",
        "Glass supplier",
        "Edge treatment",
        "Frame colour",
        "U-value",
        "Level",
        "Type",
    ],
)
def test_a_heading_about_something_else_is_carried_along(table, assert_panes, heading):
    schedule = table(f"id;frame.bite_mm;{heading}\na;12;900\n")
    assert_panes(schedule, {"frame.bite_mm": 12})
    assert schedule.warnings == [f"These columns are not read, and are only carried along: {heading}."]


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        ("Rough Width", "1250"),
        ("Rohbaumaß", "1250 x 1550"),
        ("heigth_mm", "1500"),
        ("Size", "large"),
        ("Glass Selection", "as drawing"),
        ("Vitrage", "Antelio"),
        ("glass.1.thicknes_mm", "10"),
        ("Thickness", "<varies>"),
        ("T", "0.5"),
        ("Treatment", "by supplier"),
        ("Coating", "SN 70"),
    ],
)
def test_an_unread_size_or_glass_stops_its_rows_until_it_is_set_aside(table, assert_panes, heading, cell):
    text = f"id;frame.bite_mm;{heading}\na;12;{cell}\nb;12;\n"
    schedule = table(text)
    with pytest.raises(InputError, match=f'--ignore "{heading}"'):
        schedule.read(schedule.rows[0])
    assert schedule.read(schedule.rows[1])[0].frame.bite == pytest.approx(0.012)
    assert_panes(table(text, ignored=[heading]), *[{"frame.bite_mm": 12}] * 2)


def test_a_doubtful_column_is_read_once_it_is_mapped(table, assert_panes):
    mapping = {"Rough Width (cm)": "width", "Extra": "glass.1.thickness_mm"}
    schedule = table("id,Rough Width (cm),Extra\na,120,8\n", columns=mapping)
    assert_panes(schedule, {"width_mm": 1200, "glass.1.thickness_mm": 8})


def test_what_another_column_gives_is_only_carried_along(table, assert_panes):
    header = "id,width_mm,Width,Rough Height,Height,Glass height,glass.1.name,Glass,Make-up"
    schedule = table(f"{header}\na,1200,1300,1650,1600,1500,grey,clear,see drawing\n")
    assert_panes(schedule, SIZE | {"glass.1.name": "grey"})
    assert {"Width", "Rough Height", "Height", "Glass"} <= schedule.carried.keys()


def test_a_plain_column_fills_the_gaps_of_a_key_column(table, assert_panes):
    schedule = table("id,glass.1.name,Glass\na,bronze,grey\nb,,grey\n")
    assert_panes(schedule, {"glass.1.name": "bronze"}, {"glass.1.name": "grey"})


def test_cells_that_name_glass_are_not_passed_over_in_silence(table, assert_panes):
    assert_panes(table("W,H,Glass / film\n1200,1500,10 grey\n"), GREY)
    assert '--column "Vetro=glass"' in table("W,H,Vetro\n1200,1500,10 grey\n").warnings[0]


def test_a_type_or_a_description_is_read_by_its_cells(table, assert_panes):
    assert_panes(table("Type,Description,Count\n1200 x 1500mm,10mm grey,2\n"), GREY)


@pytest.mark.parametrize(
    ("heading", "key"),
    [
        ("Tilt (°)", "site.tilt_deg"),
        ("Azimuth (°)", "site.azimuth_deg"),
        ('Width (")', "pane.width_in"),
        ("Bite", "frame.bite_mm"),
        ("glass.2.thicknes_in", "glass.2.thickness_in"),
        ("Breite (mm)", None),
        ("Shape", None),
        ("Sill", None),
    ],
)
def test_a_hint_is_the_right_key_or_none(heading, key):
    assert meant(heading) == key


@pytest.mark.parametrize(
    "text",
    [
        "Mark,W,H,Glass,Thickness\n,cm,m,,mm\na,120,1.5,grey,10\n",
        "Mark,W,H,Glass,Thickness\n-,[cm],(m),-,[mm]\na,120,1.5,grey,10\n",
        "id,width,height_mm,glass.1.name,glass.1.thickness\nUnit,m,mm,,cm\na,1.2,1500,grey,1\n",
        "Schedule,,,,,\nMark,Size (cm),,Glass,,Rough Opening\n,W,H,Type,Thickness,W\na,120,150,grey,10,125\n",
        ",Frame,,Glass,,,\nMark,Width,Height,Width,Height,Type,Thickness\na,1300,1600,1200,1500,grey,10\n",
        "Project:,Wall 3,Glass:,various\nMark,Size,Glass,Thickness\na,1200x1500,grey,10\n",
        "Mark,W,H,Unit,Glass,Thickness\na,120,150,cm,grey,10\n",
    ],
)
def test_headers_with_groups_and_units(table, assert_panes, text):
    assert_panes(table(text), GREY)


def test_two_units_for_one_column_are_refused(table):
    with pytest.raises(InputError, match="Keep one of the two units"):
        table("id,Width (mm)\n,in\na,48\n")


@pytest.mark.parametrize(
    "line",
    [
        "Level 3,,,",
        "Südseite,,,",
        "Level 3,5,,",
        "Total,9,2400,3000",
        "Summe EG,9,2400,3000",
        "Sous-total,9,,",
        "Grand total: 9,9,2400,3000",
        "East wing total,9,2400,3000",
        "Ground: 5,5,2400,3000",
        "Ground,5,,",
        "Fixed lights,5,,",
        "5,5,,",
        "Upper: 5,,,",
        ",9,,",
        "Mark,Qty,W,H",
        ",,mm,mm",
    ],
)
def test_a_line_that_is_no_pane_is_skipped_and_named(table, line):
    schedule = table(f"Mark,Qty,W,H\n,,mm,mm\nGround,,,\nW1,2,1200,1500\n{line}\nW2,3,1200,1500\n")
    assert [row.id for row in schedule.rows] == ["W1", "W2"]
    assert ", 5 (" in schedule.warnings[0]


@pytest.mark.parametrize(
    "text",
    [
        "id,glass.1.thickness_mm\nthick,10\nbase,\n",
        "id,width_mm,height_mm\nW1,900,900\nbase,,\n",
        "Mark,W,H\nW1,900,900\nW2,,\n",
        "Mark,Qty,W,H\nW1,1,900,900\nW2,3,,\n",
        "Mark,W,H\nW1,900,900\nLevel 1: 2,900,900\n",
        "W,H,Comments\n900,900,\n900,900,Total replacement\n",
    ],
)
def test_a_pane_is_not_taken_for_a_group_or_a_total(table, text):
    assert len(table(text).rows) == 2


def test_groups_of_one_word_in_a_table_of_keys(table):
    schedule = table("id,width_mm\nNorth,\nW1,900\nSouth,\nW2,900\n")
    assert [row.id for row in schedule.rows] == ["W1", "W2"]


@pytest.mark.parametrize(
    ("cell", "keys"),
    [
        ("uPVC", {"frame.section": "pvc"}),
        ("Kunststofffenster", {"frame.section": "pvc"}),
        ("Aluminum", {"frame.section": "aluminium"}),
        ("Thermally broken aluminium", {"frame.section": "thermal-break"}),
        ("Alu à rupture de pont thermique", {"frame.section": "thermal-break"}),
        ("Pfosten-Riegel", {"frame.section": "curtain-wall"}),
        ("Acier", {"frame.section": "steel"}),
        ("Mauerwerk", {"frame.section": "masonry"}),
        ("SSG", {"frame.section": "structural-silicone"}),
        ("Heat sink", {"frame.type": "heat-sink"}),
        ("rahmenlos", {"frame.type": "none"}),
    ],
)
def test_frames(table, assert_panes, cell, keys):
    assert_panes(table(f"Mark,Frame\na,{cell}\n"), keys)


def test_a_frame_column_of_codes_is_carried_but_one_unknown_frame_is_an_error(table, assert_panes):
    assert_panes(table("Mark,W,H,Frame\na,1200,1500,F1\n"), SIZE)
    assert_panes(table("Mark,Frame\na,F1\n", codes={"F1": "steel"}), {"frame.section": "steel"})
    schedule = table("Mark,Frame\na,timbr\nb,steel\n")
    with pytest.raises(InputError, match='Did you mean "timber"'):
        schedule.read(schedule.rows[0])


@pytest.mark.parametrize(
    ("heading", "cells", "degrees"),
    [
        ("Orientation", "South;SW;north-east;ESE;100°", [180, 225, 45, 112.5, 100]),
        ("Ausrichtung", "Südost;Westen;SO;O", [135, 270, 135, 90]),
        ("Exposition", "Sud-Ouest;Est;SO;O", [225, 90, 225, 270]),
        ("Orientation", "NO;SE", [315, 135]),
        ("Azimuth (°)", "90;202,5", [90, 202.5]),
    ],
)
def test_orientations(table, assert_panes, heading, cells, degrees):
    schedule = table(f"Mark;{heading}\n" + "".join(f"a;{cell}\n" for cell in cells.split(";")), YEAR)
    assert_panes(schedule, *({"site.azimuth_deg": each} for each in degrees))


def test_an_o_that_may_be_east_or_west_is_refused(table):
    schedule = table("Mark,Orientation\na,SO\n", YEAR)
    with pytest.raises(InputError, match="east in German and west in French"):
        schedule.read(schedule.rows[0])


def test_an_orientation_without_a_site_is_carried_along(table, assert_panes):
    schedule = table("Mark,W,H,Orientation\na,1200,1500,South\n")
    assert_panes(schedule, SIZE)
    assert "no effect" in schedule.warnings[0]
