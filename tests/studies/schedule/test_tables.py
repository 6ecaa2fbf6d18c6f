"""Tables as people save them."""

import openpyxl
import pytest
from helpers import plain

from glassfem import InputError
from glassfem.studies.schedule.rows import Schedule


def schedule(tmp_path, text, encoding="utf-8"):
    (tmp_path / "table.csv").write_bytes(text.encode(encoding))
    return Schedule(tmp_path / "table.csv", plain())


def workbook(tmp_path, rows, change=lambda sheet: None):
    book = openpyxl.Workbook()
    book.active.append(["Notes only"])
    sheet = book.create_sheet("Panes")
    for row in rows:
        sheet.append(row)
    change(sheet)
    book.save(tmp_path / "table.xlsx")
    return Schedule(tmp_path / "table.xlsx", plain())


def panes(table):
    read = [(row.id, *table.read(row)[:2]) for row in table.rows]
    return [
        (name, count, round(case.pane.width * 1e3, 6), round(case.glass[0].thickness * 1e3, 6))
        for name, case, count in read
    ]


EXPECTED = [("Süd-1", 2, 1500, 6.4), ("007", 1, 800, 8)]
COMMAS = "id,quantity,width_mm,glass.1.thickness_mm\nSüd-1,2,1500,6.4\n007,,,8\n"


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (COMMAS, "utf-8-sig"),
        (COMMAS.replace("\n", "\r\n"), "cp1252"),
        (COMMAS.replace(",", "\t"), "utf-16"),
        (COMMAS.replace("1500", '"1,500"'), "utf-8"),
        ("sep=;\nID;Qty;Width (mm);Glass.1.Thickness_MM\nSüd-1;2;1.500;6,4\n007;;;8\n", "utf-8"),
        (
            "Panes, east "
            "wing;;\n\n;;;\nid;Anzahl;width_m;glass.1.thickness_mm\nSüd-1;2;1,500;6,4\n;;;\n007;;;8\n;3;;\nTotal;3;1,5;14,4\n",
            "utf-8",
        ),
        (" id , qty , pane.width_mm , glass.1.thickness_mm\nSüd-1, 2, 1\u00a0500, 6.4\n007, , , 8", "utf-8"),
    ],
    ids=["mark", "windows", "tabs", "thousands", "german", "titled", "spaced"],
)
def test_every_way_to_save_a_table_gives_the_same_panes(tmp_path, text, encoding):
    assert panes(schedule(tmp_path, text, encoding)) == EXPECTED


def test_a_workbook_with_a_title_on_its_second_sheet(tmp_path):
    rows = [
        ["East wing"],
        [],
        ["ID", "Quantity", "width_mm", "glass.1.thickness_mm"],
        ["Süd-1", 2, 1500, 6.4],
        [],
        ["007", None, None, "8"],
    ]
    table = workbook(tmp_path, rows)
    assert (panes(table), [row.line for row in table.rows]) == (EXPECTED, [4, 6])


def test_a_merged_cell_counts_for_each_of_its_rows(tmp_path):
    rows = [["id", "width_mm"], ["a", 2000], ["b"], ["c"]]
    assert [
        pane[2] for pane in panes(workbook(tmp_path, rows, lambda sheet: sheet.merge_cells("B2:B3")))
    ] == [2000, 2000, 800]


def test_a_formula_without_a_value_is_not_taken_for_an_empty_cell(tmp_path):
    with pytest.raises(InputError, match="formula without a saved value"):
        panes(workbook(tmp_path, [["id", "width_mm"], ["a", "=2*600"]]))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("id;width_mm\na;1,500\n", "ambiguous: it may be 1500 or 1.5"),
        ("id;width_mm\na;1.500\n", "ambiguous"),
        ("id;width_mm\na;1,500\nb;900.5\nc;900,5\n", "both decimal points and decimal commas"),
        ("id,glass.1.thickness_mm\na,6,4\n", "more cells than the header"),
        ("id,width_mm\na,wide\n", 'width_mm = "wide": this is not a number'),
        ("id,width_mm,qty\na,900,1.5\n", "whole number of panes"),
        ("id,width_mm,pane.width_mm\na,900,900\n", "two columns give pane.width_mm"),
        ("id,Bite,Room\na,15,101\n", r"Bite \(did you mean frame.bite_mm\?\)"),
        ("id,width_mm\n", "no row under the header"),
        ('id,width_mm,note\na,900,"open\nb,900,x\nc,900,y\n', "quote on line 2"),
        ("id,width_mm\n" + "a,900\n" * 100_001, "limit of 100,000 rows"),
    ],
    ids=lambda value: value[:24],
)
def test_what_cannot_be_read_is_refused_with_its_cause(tmp_path, text, words):
    with pytest.raises(InputError, match=words):
        panes(schedule(tmp_path, text))


def test_other_columns_are_named_once_with_the_key_that_they_resemble(tmp_path):
    (warning,) = schedule(
        tmp_path, "id,Type,height_mm,heigth_mm,frame.bight_mm\na,W1,900,1,1\nb,W2,900,1,1\n"
    ).warnings
    assert (
        "Type" in warning
        and "heigth_mm (did you mean pane.height_mm?)" in warning
        and "frame.bite_mm?" in warning
    )


def test_choices_lists_and_percentages(tmp_path):
    text = "id;frame.type;frame.edges;glass.1.absorptance;shadow.1.polygon_mm\n"
    text += "a;Conventional;top, Left;45%;[[0, 0], [90, 0], [0, 90]]\n"
    table = schedule(tmp_path, text)
    case = table.read(table.rows[0])[0]
    assert (case.frame.type, case.frame.edges, case.glass[0].absorptance) == (
        "conventional",
        ("top", "left"),
        0.45,
    )
    assert case.shadow[0].polygon.area == pytest.approx(0.09**2 / 2)
