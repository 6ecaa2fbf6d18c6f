"""What is said of an imported pane. Expected sizes are those that the drawings are made with."""

from pathlib import Path

import ezdxf
import numpy as np
import pytest
from helpers import box, plain

from glassfem.errors import InputError
from glassfem.geometry.dxf.drawn_scale import stated_lengths

DRAWINGS = Path(__file__).parent / "drawings"
MESHES = Path(__file__).parents[1] / "meshing" / "files"


@pytest.fixture
def drawing():
    return ezdxf.new(units=4)


@pytest.fixture
def draw(drawing):
    def rectangle(layer, *corners):
        drawing.modelspace().add_lwpolyline(box(*corners), close=True, dxfattribs={"layer": layer})

    return rectangle


@pytest.fixture
def read(drawing, tmp_path):
    def save_and_read(**keys):
        drawing.saveas(tmp_path / "pane.dxf")
        return imported(tmp_path / "pane.dxf", **keys)

    return save_and_read


def imported(name, **keys):
    return plain({"pane": {"file": str(DRAWINGS / name), **keys}})


def size(case):
    return pytest.approx((case.pane.outline.width * 1000, case.pane.outline.height * 1000))


def test_check_says_what_was_read(cli, case_file):
    status, out, err = cli("check", case_file, "--set", f"pane.file={DRAWINGS / 'block-on-off-layer.dxf'}")
    assert status == 0
    assert (
        "block-on-off-layer.dxf gives a pane of 1000 by 2000 mm with 1 hole: 30 by 30 mm at (45, 1000) mm. "
        'It was read in millimetres, from layers "0" and "CUT".\n'
    ) in out
    assert 'spread over the layers "0" and "CUT"' in err
    assert plain().pane.reading == ""
    assert imported(MESHES / "save-all.msh", file_units="m").pane.reading == (
        "save-all.msh gives a pane of 1000 by 1000 mm with no hole. It was read in metres."
    )


def test_a_sight_line_is_refused_until_the_layers_are_chosen():
    with pytest.raises(
        InputError, match=r'(?s)layers = \["GLASS"\].*"SIGHTLINE": 1 curve within 1160 by 1160'
    ):
        imported("sight-line.dxf")
    case = imported("sight-line.dxf", layers="glass")
    assert case.pane.outline.area == pytest.approx(plain({"diameter_mm": 1200}).pane.outline.area)
    assert case.pane.reading.endswith('from layer "GLASS", leaving out layer "SIGHTLINE".')
    assert case.warnings == ()
    assert (
        "A hole takes 93% of the pane"
        in imported("sight-line.dxf", layers=["GLASS", "SIGHTLINE"]).warnings[0]
    )
    with pytest.raises(InputError, match=r'no curve on layer "GLAS"\. Choose from "GLASS", "SIGHTLINE"'):
        imported("sight-line.dxf", layers=["GLAS"])


@pytest.mark.parametrize(
    ("outer", "inner", "corners"),
    [
        ("A", "B", (500, 500, 1100, 1400)),
        ("0", "Verre", (500, 500, 700, 700)),
        ("Border", "0", (9, 9, 200, 200)),
    ],
)
def test_a_pane_within_a_sheets_border_is_no_hole(draw, read, outer, inner, corners):
    draw(outer, 0, 0, 4200, 2970)
    draw(inner, *corners)
    with pytest.raises(InputError, match=f'(?s)sheet\'s border.*"{inner}": 1 curve'):
        read()
    assert size(read(layers=[inner])) == (corners[2] - corners[0], corners[3] - corners[1])


def test_a_border_on_the_panes_own_layer_is_warned_of(draw, read):
    draw("0", 0, 0, 4200, 2970)
    draw("0", 500, 500, 1100, 1400)
    assert "it measures 600 by 900 mm. If a contour is a sight line" in read().warnings[0]


def test_a_sight_line_on_the_panes_own_layer_is_refused(draw, read):
    draw("0", 0, 0, 600, 900)
    draw("0", 20, 20, 580, 880)
    with pytest.raises(InputError, match='just inside one of 600 by 900 mm, both on layer "0"'):
        read()
    assert "A hole takes 89% of the pane" in read(layers=0).warnings[0]


def test_holes_on_a_layer_of_their_own_are_read_and_not_lost_in_silence(drawing, draw, read):
    draw("GLASS", 0, 0, 1500, 2000)
    draw("Bohrungen", 100, 100, 550, 550)
    assert len(read().pane.outline.holes) == 1
    assert read(layers=["glass", "bohrungen"]).pane.outline.area == pytest.approx(3 - 0.45**2)
    drawing.modelspace().add_circle((1400, 1000), 10, dxfattribs={"layer": "7"})
    assert 'Layer "7" is left out, but has 1 small contour' in read(layers="GLASS").warnings[0]
    drawing.layers.add("7").off()
    case = read(layers=["GLASS", 7])
    assert (len(case.pane.outline.holes), case.warnings) == (1, ())


def test_centre_lines_are_refused_with_the_layers_to_choose_from(drawing, draw, read):
    draw("Außenkante", 0, 0, 600, 900)
    drawing.modelspace().add_line((300, -50), (300, 950), dxfattribs={"layer": "AXES"})
    drawing.dxfversion = "AC1015"
    with pytest.raises(InputError, match=r'(?s)A contour is open.*"AXES".*"Außenkante"'):
        read()
    assert size(read(layers="Außenkante")) == (600, 900)


def test_a_drawing_at_one_to_ten_needs_its_scale():
    with pytest.raises(InputError, match=r"scale of 1:10.*reads 1200.*file_scale = 10 .*1200 by 1800 mm"):
        imported("one-to-ten.dxf")
    for keys in ({"file_scale": 10}, {"file_units": "cm"}):
        case = imported("one-to-ten.dxf", **keys)
        assert (size(case), case.warnings) == ((1200, 1800), ())
    assert (
        "reads 1200 where the geometry measures 120 mm"
        in imported("one-to-ten.dxf", file_scale=1).warnings[1]
    )


@pytest.mark.parametrize("style", [{"text": "1.500,0"}, {"text": "1,5 m"}, {"override": {"dimlfac": 5}}])
@pytest.mark.parametrize("is_rendered", [True, False])
def test_a_scale_is_found_in_typed_and_in_computed_dimensions(drawing, draw, read, style, is_rendered):
    draw("0", 0, 0, 240, 300)
    dimension = drawing.modelspace().add_linear_dim((-20, 0), (0, 0), (240, 300), angle=90, **style)
    dimension.render() if is_rendered else dimension.commit()
    with pytest.raises(InputError, match="file_scale = 5 "):
        read()


def test_a_dimensioned_pane_in_a_shrunken_block_shows_its_scale(drawing, read):
    block = drawing.blocks.new("PANE")
    block.add_circle((0, 0), 600)
    block.add_diameter_dim((0, 0), radius=600, angle=30, dimstyle="Standard").render()
    drawing.modelspace().add_blockref("PANE", (50, 50)).set_scale(0.05)
    with pytest.raises(InputError, match="scale of 1:20"):
        read()


@pytest.mark.parametrize("text", ["<>", "121.9", "1.22", "48", "4'-0\"", "1 219", "EQ", "W=1219 ±2", "2x <>"])
def test_dimensions_in_another_unit_or_without_a_number_agree(drawing, draw, read, text):
    draw("0", 0, 0, 1219.2, 1800)
    drawing.modelspace().add_linear_dim((0, -50), (0, 0), (1219.2, 0), text=text).render()
    # A detail beside the pane has a scale of its own.
    drawing.modelspace().add_linear_dim((0, -50), (3000, 0), (3060, 0), text="7777").render()
    assert read().warnings == ()


def test_dimensions_that_give_no_possible_pane_are_no_scale(drawing, draw, read):
    draw("0", 0, 0, 1000, 1800)
    drawing.modelspace().add_linear_dim((0, -50), (0, 0), (1000, 0), override={"dimlfac": 100}).render()
    assert "reads 100000 where the geometry measures 1000 mm" in read().warnings[0]


def test_one_dimension_that_disagrees_is_warned_of(drawing, draw, read):
    draw("0", 0, 0, 1000, 1800)
    drawing.modelspace().add_linear_dim((0, -50), (0, 0), (1000, 0), text="1250").render()
    drawing.modelspace().add_aligned_dim((0, 0), (0, 1800), 50).render()
    assert "1 in 2 disagree with its geometry: the dimension at (500, 0) mm reads 1250" in read().warnings[0]


@pytest.mark.parametrize(
    ("text", "mm"),
    [("3' - 2 1/2\"", 977.9), ('47 1#4"', 1200.15), ('3/4"', 19.05), ("4'", 1219.2), ("Ø30 mm TYP", 30)],
)
def test_dimension_texts_that_name_their_unit(text, mm):
    assert [each.length * 1000 for each in stated_lengths(text)] == pytest.approx([mm])


def test_a_pane_larger_or_smaller_than_glass_is_made(drawing, draw, read):
    (warning,) = imported("mm-marked-as-inches.dxf").warnings
    assert (
        "no glass is made that large" in warning and 'file_units = "mm" it would be 600 by 900 mm' in warning
    )
    case = imported("mm-marked-as-inches.dxf", file_units="mm")
    assert (case.warnings, "millimetres (the file says inches)" in case.pane.reading) == ((), True)
    assert (
        "no glass is made that large" in imported(MESHES / "with-metadata.vtk", file_units="cm").warnings[0]
    )
    draw("0", 0, 0, 48, 72)
    assert "very small for a pane" in read().warnings[0]


def test_a_jumbo_sheet_drawn_at_a_slant_is_not_too_large(drawing, read):
    corners = np.array(box(0, 0, 6000, 3210)) @ np.array([[0.8, 0.6], [-0.6, 0.8]])
    drawing.modelspace().add_lwpolyline(corners, close=True)
    assert read().warnings == ()


def test_an_entity_that_may_be_a_hole_is_not_skipped_in_silence(drawing, draw, read):
    draw("0", 0, 0, 600, 900)
    drawing.modelspace().add_3dface([(100, 100), (200, 100), (200, 200)])
    assert 'Layer "0" holds 1 3DFACE, which cannot be read' in read().warnings[0]


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("pane.dwg", b"AC1032\0\0\0", "DWG drawing, which is not read. Save it as DXF"),
        ("pane.dxf", b"AC1032\0\0\0", "DWG drawing, which is not read. Save it as DXF"),
        ("pane.pdf", b"%PDF-1.7", r"Export the pane's outline as a DXF drawing .*\.vtk\)"),
        ("pane.dxf", b"%PDF-1.7\n\0\1\2", "or of another kind. Save it again as DXF"),
        (
            "pane.dxf",
            b"0\nSECTION\n2\nENTITIES\n0\nLINE\n10\nten\n",
            "or of another kind. Save it again as DXF",
        ),
        ("pane.msh", b"$MeshFormat\n4.1 0 8\n$EndMeshFormat\n$Nodes\n1 x", "without parametric coordinates"),
        (
            "pane.vtu",
            b"<VTKFile",
            "another kind. Export it again as a VTK unstructured grid .*quadrilaterals",
        ),
    ],
)
def test_a_file_that_cannot_be_read_gets_its_own_remedy_and_no_librarys_words(
    tmp_path, name, content, message
):
    (tmp_path / name).write_bytes(content)
    with pytest.raises(InputError, match=rf"{name}: [^()]*{message}[^()]*$"):
        imported(tmp_path / name, file_units="mm")
