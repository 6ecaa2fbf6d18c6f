"""Workbooks, read as a spreadsheet program shows them."""

import datetime
import zipfile

import openpyxl
import pytest

from glassfem import InputError
from glassfem.studies.schedule.rows import Schedule

SIZE = {"width_mm": 1200, "height_mm": 1500}


def merging(*ranges):
    return lambda sheet: [sheet.merge_cells(each) for each in ranges]


def rewritten(path, sheet_data, parts=None):
    """Put this XML in place of the first sheet's, as other programs than openpyxl write it."""
    with zipfile.ZipFile(path) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    namespace = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
    members["xl/worksheets/sheet1.xml"] = f'<x:worksheet xmlns:x="{namespace}">{sheet_data}</x:worksheet>'
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in (members | (parts or {})).items():
            archive.writestr(name, content)
    return path


def test_merged_titles_headings_groups_and_values(table, assert_panes):
    rows = [
        ["Window schedule"],
        ["Mark", "Size (cm)", None, "Glass", None],
        [None, "W", "H", "Type", "Thickness"],
        ["W0"],
        ["W1", 120, 150, "grey", 10],
        ["W2", 120, None, None, 8],
    ]
    schedule = table(rows, change=merging("A1:E1", "A2:A3", "B2:C2", "D2:E2", "A4:E4", "D5:D6", "B6:C6"))
    grey = {"glass.1.name": "grey"}
    first, second = {"glass.1.thickness_mm": 10}, {"glass.1.thickness_mm": 8, "height_mm": 1200}
    assert_panes(schedule, SIZE | grey | first, SIZE | grey | second)


def test_a_pane_that_takes_two_merged_rows_counts_once(table):
    rows = [["Mark", "W", "H"], ["W1", 1200, 1500], [], ["W2", 1200, 1500]]
    assert [row.id for row in table(rows, change=merging("A2:A3", "B2:B3", "C2:C3")).rows] == ["W1", "W2"]


def test_a_unit_in_the_number_format(table, assert_panes):
    def formats(sheet):
        sheet["B2"].number_format, sheet["C2"].number_format = '0.000 "m"', "0\\ \\c\\m"
        sheet["D2"].number_format = '# ?/?\\"'

    schedule = table([["id", "Width", "height_mm", "Thickness"], ["a", 1.234, 150, 0.375]], change=formats)
    assert_panes(schedule, {"width_mm": 1234, "height_mm": 1500, "glass.1.thickness_in": 0.375})


def test_a_make_up_that_excel_has_turned_into_a_date(table):
    schedule = table([["id", "Make-up"], ["a", datetime.date(2004, 4, 16)]])
    with pytest.raises(InputError, match="turned this entry into a date"):
        schedule.read(schedule.rows[0])


def test_a_range_of_hidden_columns(table):
    def hide(sheet):
        sheet.column_dimensions.group("B", "D", hidden=True)

    schedule = table([["id", "Cost", "W", "H", "Glass"], ["a", 5, 1200, 1500, "grey"]], change=hide)
    assert "hidden, and are read like the others: W, H." in schedule.warnings[-1]


def test_prefixes_rich_text_and_cells_without_addresses(table, base, assert_panes):
    def text(*runs):
        inline = "".join(f"<x:r><x:t>{run}</x:t></x:r>" for run in runs)
        return f'<x:c t="inlineStr"><x:is>{inline}<x:rPh><x:t>sound</x:t></x:rPh></x:is></x:c>'

    header = text("id") + text("Wid", "th") + text("H") + text("Glass")
    cells = "<x:c><x:f>2*600</x:f><x:v>1200</x:v></x:c><x:c><x:v>1.5E3</x:v></x:c>"
    cells += '<x:c t="str"><x:f>""</x:f><x:v></x:v></x:c>'
    rows = f"<x:sheetData><x:row>{header}</x:row><x:row>{text('a')}{cells}</x:row></x:sheetData>"
    assert_panes(Schedule(rewritten(table([["id", "W"], ["a", 900]]).path, rows), base), SIZE)


def test_the_sheet_with_the_sizes_is_chosen_before_a_legend(tmp_path, base, assert_panes):
    book = openpyxl.Workbook()
    for row in (["Code", "Glass", "Thickness"], ["GL-1", "grey", 6]):
        book.active.append(row)
    panes = book.create_sheet("Panes")
    for row in (["Mark", "W", "H"], ["a", 1200, 1500]):
        panes.append(row)
    book.save(tmp_path / "two.xlsx")
    schedule = Schedule(tmp_path / "two.xlsx", base)
    assert_panes(schedule, SIZE)
    assert "Only the sheet Panes is checked" in schedule.warnings[0]


def test_the_limit_counts_panes_and_no_other_lines(table, monkeypatch):
    monkeypatch.setattr("glassfem.studies.schedule.rows.MAX_ROWS", 60)
    header, others = ["id", "width_mm", "note"], [[None, None, "a remark"], ["Total", 54_000]]
    rows = [["Job", 2026], header, *[["a", 900]] * 60, header, *others]
    assert len(table(rows).rows) == 60
    with pytest.raises(InputError, match="over the limit"):
        table([*rows, ["b", 900]])


@pytest.mark.parametrize(
    ("damage", "words"),
    [
        (lambda path: path.write_bytes(path.read_bytes()[:2000]), "or it is damaged"),
        (lambda path: rewritten(path, "<x:sheetData><x:row>"), "or it is damaged"),
        (lambda path: rewritten(path, "", {"content.xml": ""}), "OpenDocument file. Save it as XLSX"),
        (lambda path: path.write_bytes(b"\xd0\xcf\x11\xe0" + bytes(600)), "old .xls workbook"),
        (lambda path: path.write_bytes(b"%PDF-1.7"), "this is a PDF"),
    ],
)
def test_a_file_that_cannot_be_read_is_refused_in_plain_words(table, base, damage, words):
    path = table([["id", "W"], ["a", 900]]).path
    damage(path)
    with pytest.raises(InputError, match=words) as refusal:
        Schedule(path, base)
    assert not any(word in str(refusal.value) for word in ("zip", "mismatched", "Error"))
