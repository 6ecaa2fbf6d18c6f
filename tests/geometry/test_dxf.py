"""Drawings are made here with ezdxf; expected sizes and areas are worked by hand from them."""

import ezdxf
import numpy as np
import pytest
import shapely

from glassfem.errors import InputError
from glassfem.geometry.dxf.drawing import read_dxf, write_dxf
from glassfem.geometry.outline import Outline, round_hole

BOX = [(100, 50), (500, 50), (500, 350), (100, 350)]


@pytest.fixture
def drawing():
    return ezdxf.new(units=4)


@pytest.fixture
def space(drawing):
    return drawing.modelspace()


@pytest.fixture
def read(drawing, tmp_path):
    def save_and_read(fmt="asc", **options):
        drawing.saveas(tmp_path / "pane.dxf", fmt=fmt)
        return read_dxf(tmp_path / "pane.dxf", **options)

    return save_and_read


@pytest.mark.parametrize("fmt", ["asc", "bin"])
def test_annotations_and_hidden_layers_are_ignored(drawing, space, read, fmt):
    space.add_lwpolyline(BOX, close=True)
    space.add_text("pane")
    space.add_linear_dim((0, 0), BOX[0], BOX[1]).render()
    drawing.layers.add("axes").off()
    space.add_line((0, 0), (900, 900), dxfattribs={"layer": "AXES"})
    pane = read(fmt)
    assert pane.is_rectangle
    assert pane.bounds == pytest.approx((0, 0, 0.4, 0.3))


def test_loose_lines_in_any_order_with_duplicates(space, read):
    space.add_line((400, 0), (0, 0))
    space.add_arc((200, 300), 200, 0, 180)
    space.add_arc((200, 300), 200, 0, 180)
    space.add_line((0, 0.004), (0, 300))
    space.add_line((400, 0), (400, 300))
    space.add_line((400, 300), (400, 100))
    for _ in range(2):
        space.add_circle((100, 100), 20)
    assert read().area == pytest.approx(0.12 + np.pi * (0.02 - 0.0004), 1e-5)


def test_nested_mirrored_and_stretched_blocks(drawing, space, read):
    drawing.blocks.new("hole").add_circle((0, 0), 10)
    arch = drawing.blocks.new("arch")
    arch.add_lwpolyline([(0, 0, 0), (200, 0, 0), (200, 100, 1), (0, 100, 0)], format="xyb", close=True)
    arch.add_blockref("hole", (50, 50), dxfattribs={"xscale": 2})
    space.add_blockref("arch", (700, 0), dxfattribs={"xscale": -2, "yscale": 2})
    pane = read()
    assert pane.area == pytest.approx(0.08 + np.pi * (0.02 - 0.04 * 0.02), 1e-5)
    assert shapely.Polygon(pane.holes[0].flat).bounds == pytest.approx((0.26, 0.08, 0.34, 0.12), abs=1e-5)


def test_ellipse_becomes_smooth_arcs_within_ten_microns(space, read):
    space.add_ellipse((0, 0), (500, 0), 0.4)
    pane = read()
    angles = np.linspace(0, 2 * np.pi, 999)
    exact = shapely.points(0.5 + 0.5 * np.cos(angles), 0.2 + 0.2 * np.sin(angles))
    assert shapely.distance(exact, pane.polygon.exterior).max() < 1.2e-5
    assert np.abs(pane.outer.turns).max() < 2e-4
    assert len(pane.outer.points) < len(pane.outer.flat) / 4


def test_spline_has_the_area_of_its_parabola(space, read):
    space.add_open_spline([(0, 0), (300, 800), (600, 0)], degree=2)
    space.add_line((0, 0), (600, 0))
    assert read().area == pytest.approx(2 / 3 * 0.6 * 0.4, 5e-5)


def test_units_are_honoured_overridden_and_never_guessed(drawing, space, read):
    space.add_polyline2d(BOX, close=True)
    drawing.units = 1
    assert read().width == pytest.approx(400 * 0.0254)
    assert read(units="cm").width == pytest.approx(4)
    drawing.units = 0
    with pytest.raises(InputError, match="file_units"):
        read()


def test_drawing_without_a_header_has_no_units(tmp_path):
    path = tmp_path / "bare.dxf"
    path.write_text(
        "\n".join(
            map(str, [0, "SECTION", 2, "ENTITIES", 0, "CIRCLE", 10, 0, 20, 0, 40, 5, 0, "ENDSEC", 0, "EOF"])
        )
    )
    with pytest.raises(InputError, match="file_units"):
        read_dxf(path)
    assert read_dxf(path, "cm").width == pytest.approx(0.1)


def test_gap_is_reported_with_its_place(space, read):
    space.add_lwpolyline([*BOX, (100, 50.5)])
    with pytest.raises(InputError, match=r"gap of 0.5 mm between \(100, 50\) mm and \(100, 50.5\) mm"):
        read()


def test_branch_is_reported_with_its_place(space, read):
    space.add_lwpolyline(BOX, close=True)
    space.add_line(BOX[0], BOX[2])
    with pytest.raises(InputError, match=r"3 lines meet at \(100, 50\) mm"):
        read()


def test_hole_across_the_edge_is_refused(space, read):
    space.add_lwpolyline(BOX, close=True)
    space.add_circle((100, 200), 20)
    with pytest.raises(InputError, match=r"Hole 1 at \(100, 200\) mm touches or crosses"):
        read()


def test_parts_are_listed_and_chosen(space, read):
    space.add_circle((900, 0), 50)
    space.add_lwpolyline(BOX, close=True)
    with pytest.raises(InputError, match=r"part = 1: 400 by 300 mm.*\n.*part = 2: 100 by 100 mm"):
        read()
    assert read(part=2).area == pytest.approx(np.pi * 0.05**2)
    with pytest.raises(InputError, match="no part 3"):
        read(part=3)


def test_empty_and_damaged_drawings(read, tmp_path, capfd):
    with pytest.raises(InputError, match="no contour"):
        read()
    path = tmp_path / "pane.dxf"
    path.write_bytes(path.read_bytes()[:3000])
    with pytest.raises(InputError, match="not a readable DXF"):
        read_dxf(path)
    assert capfd.readouterr() == ("", "")


def test_what_is_written_reads_back(tmp_path):
    pane = Outline.from_points([[0, 0], [1, 0], [1, 2], [0, 2]], [0.1, 0, 0, 0], [0, 0, 0.5, 0])
    pane = pane.with_holes([round_hole((0.3, 0.4), 0.05)])
    write_dxf(pane, tmp_path / "out.dxf")
    again = read_dxf(tmp_path / "out.dxf")
    assert again.area == pytest.approx(pane.area, 1e-12)
    assert again.polygon.symmetric_difference(pane.polygon).area < 1e-9


def test_real_drawings(shared):
    folder = shared / "files" / "dxf"
    tray, section = read_dxf(folder / "1002_tray_bottom.DXF"), read_dxf(folder / "200x100x6.dxf", "mm")
    assert (tray.width, tray.height, len(tray.holes)) == pytest.approx((0.3556, 0.3556, 23), 1e-4)
    assert (section.width, section.height, len(section.holes)) == pytest.approx((0.1, 0.2, 1))
    with pytest.raises(InputError, match="holds 4 parts"):
        read_dxf(folder / "sliding-base.dxf")
    areas = [read_dxf(folder / "sliding-base.dxf", part=part).outer.area for part in (1, 2, 3, 4)]
    assert (np.diff(areas) < 1e-9).all()


def test_a_thousand_holes_are_refused_before_they_are_joined_up(space, read, monkeypatch):
    space.add_lwpolyline(BOX, close=True)
    space.add_lwpolyline([(x + 1000, y) for x, y in BOX], close=True)
    for column, row in np.ndindex(40, 26):
        space.add_circle((1110 + 8 * column, 60 + 8 * row), 2)
    assert read(part=1).is_rectangle
    monkeypatch.delattr("glassfem.geometry.dxf.drawing.closed_loops")
    with pytest.raises(InputError, match=r"1,042 contours, and the limit is 500 holes.*choose one"):
        read()


def test_too_many_entities_are_refused_unread_but_paper_space_does_not_count(
    drawing, space, read, monkeypatch
):
    monkeypatch.setattr("glassfem.geometry.dxf.entities.MAX_ENTITIES", 10)
    space.add_lwpolyline(BOX, close=True)
    for y in range(20):
        drawing.paperspace().add_line((0, y), (9, y))
    assert read().is_rectangle
    for y in range(20):
        space.add_line((0, y), (9, y))
    monkeypatch.delattr("ezdxf.document.Drawing.read")
    with pytest.raises(InputError, match="limit of 10 entities"):
        read()
