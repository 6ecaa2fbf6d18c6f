"""Blocks as CAD shows them. Expected places come from matrices that are multiplied here, after the DXF
reference's description of INSERT, or are worked by hand."""

from dataclasses import dataclass
from pathlib import Path

import ezdxf
import numpy as np
import pytest
import shapely
from ezdxf.math import Matrix44
from ezdxf.xclip import XClip
from helpers import box

from glassfem.errors import InputError
from glassfem.geometry.dxf.drawing import import_dxf, read_dxf, read_strokes
from glassfem.geometry.loop import Loop

DRAWINGS = Path(__file__).parent / "drawings"
TURN = np.linspace(0, 2 * np.pi, 721)
HALF = TURN[:361]


@pytest.fixture
def drawing():
    drawing = ezdxf.new(units=4)
    drawing.layers.add("OFF").off()
    drawing.layers.add("FROZEN").freeze()
    return drawing


@pytest.fixture
def space(drawing):
    drawing.modelspace().add_lwpolyline(box(0, 0, 1000, 2000), close=True)
    return drawing.modelspace()


@pytest.fixture
def saved(drawing, tmp_path):
    def save():
        drawing.saveas(tmp_path / "pane.dxf")
        return tmp_path / "pane.dxf"

    return save


def centres(pane):
    """The centres of the holes in mm, in order."""
    found = [shapely.Polygon(hole.flat).centroid.coords[0] for hole in pane.holes]
    return sorted((round(1000 * x, 2), round(1000 * y, 2)) for x, y in found)


@dataclass
class Expected:
    """Points (mm) close together along a curve, and what decides whether and where it is shown."""

    points: np.ndarray
    layer: str
    is_frozen: bool = False


def shift(x, y):
    return np.array([[1, 0, x], [0, 1, y], [0, 0, 1.0]])


def add_curve(block, rng):
    """A random curve of any kind that has an exact form."""
    x, y = rng.uniform(-60, 60, 2)
    size, layer = rng.uniform(3, 9), str(rng.choice(["0", "0", "0", "CUT", "CUT", "OFF", "FROZEN"]))
    on_layer, kind = {"layer": layer}, rng.integers(5)
    if kind == 0:
        block.add_circle((x, y), size, dxfattribs=on_layer)
        unit = np.column_stack([np.cos(TURN), np.sin(TURN)])
    elif kind == 1:
        # A letter D on its back. Its bulge shows whether a mirror has turned it the right way.
        block.add_lwpolyline([(x - size, y, 0), (x + size, y, 1)], "xyb", close=True, dxfattribs=on_layer)
        unit = np.vstack([np.column_stack([np.cos(HALF), np.sin(HALF)]), [[1, 0]]])
    elif kind == 2:
        # An arc that is seen from the back of its plane, where x runs the other way.
        block.add_arc((-x, y), size, 0, 90, dxfattribs=on_layer | {"extrusion": (0, 0, -1)})
        unit = np.column_stack([-np.cos(HALF / 2), np.sin(HALF / 2)])
    elif kind == 3:
        block.add_ellipse((x, y), (size, 0), 0.5, dxfattribs=on_layer)
        unit = np.column_stack([np.cos(TURN), np.sin(TURN) / 2])
    else:
        block.add_line((x, y), (x + size, y + 2 * size), dxfattribs=on_layer)
        unit = np.array([[0, 0], [1, 2]])
    return Expected(np.array([x, y]) + size * unit, layer, layer == "FROZEN")


def add_reference(holder, name, base, content, rng):
    """A random reference to a block: turned, and perhaps stretched, mirrored, arrayed or clipped."""
    at, angle = rng.uniform(-200, 200, 2), rng.choice([0, 90, rng.uniform(0, 360)])
    scales = rng.uniform(0.5, 1.6, rng.choice([1, 2])) * rng.choice([1, 1, -1], 2)
    layer, side = str(rng.choice(["0", "0", "CUT", "CUT", "OFF", "OFF", "FROZEN"])), rng.choice([1, 1, -1])
    placing = {"xscale": scales[0], "yscale": scales[1], "rotation": angle, "extrusion": (0, 0, side)}
    reference = holder.add_blockref(name, at, dxfattribs=placing | {"layer": layer})
    cells, spacing = (1, 1), rng.uniform(-150, 150, 2)
    if rng.random() < 0.35:
        cells = rng.integers(1, 3, 2)
        reference.grid((int(cells[1]), int(cells[0])), (spacing[1], spacing[0]))
    elif rng.random() < 0.5:
        window = shapely.box(*rng.uniform(-250, 0, 2), *rng.uniform(0, 250, 2))
        XClip(reference).set_block_clipping_path([window.bounds[:2], window.bounds[2:]])
        content = [
            Expected(shapely.get_coordinates(part), each.layer, each.is_frozen)
            for each in content
            for part in shapely.get_parts(shapely.LineString(each.points).intersection(window))
            if part.length
        ]
    cosine, sine = np.cos(np.radians(angle)), np.sin(np.radians(angle))
    turned = np.diag([side, 1, 1]) @ shift(*at) @ np.array([[cosine, -sine, 0], [sine, cosine, 0], [0, 0, 1]])
    matrices = [
        turned @ shift(*spacing * cell) @ np.diag([*scales, 1]) @ shift(*-base) for cell in np.ndindex(*cells)
    ]
    return [
        Expected(
            each.points @ matrix[:2, :2].T + matrix[:2, 2],
            layer if each.layer == "0" else each.layer,
            each.is_frozen or layer == "FROZEN",
        )
        for matrix in matrices
        for each in content
    ]


def line_of(stroke):
    curve = Loop(stroke[:, :2] * 1000, np.append(stroke[:-1, 2], 0))
    stations = [np.linspace(*curve.stations[i : i + 2], 181)[:-1] for i in range(len(stroke) - 1)]
    return shapely.LineString(np.vstack([curve.at(np.concatenate(stations)), stroke[-1:, :2] * 1000]))


def farthest(lines, others):
    """How far the lines stray from the others, in mm."""
    corners = [shapely.get_coordinates(line.simplify(1e-4)) for line in others]
    sides = shapely.linestrings(np.vstack([np.stack([xy[:-1], xy[1:]], axis=1) for xy in corners]))
    points = shapely.line_interpolate_point(np.array(lines)[:, None], np.linspace(0, 1, 24), normalized=True)
    return shapely.STRtree(sides).query_nearest(points.ravel(), return_distance=True)[1].max()


@pytest.mark.parametrize("seed", range(60))
def test_random_nests_lie_where_their_matrices_put_them(drawing, saved, seed):
    rng = np.random.default_rng(seed)
    inner, expected = None, []
    for level in range(rng.integers(2, 5)):
        base = rng.uniform(-30, 30, 2)
        block = drawing.blocks.new(f"LEVEL{level}", base_point=base)
        expected = add_reference(block, *inner, expected, rng) if inner else []
        expected += [add_curve(block, rng) for _ in range(2)]
        inner = block.name, base
    expected = [each for _ in range(2) for each in add_reference(drawing.modelspace(), *inner, expected, rng)]
    found, _ = read_strokes(saved(), None)
    shown = [each for each in expected if not each.is_frozen and each.layer != "OFF"]
    assert {layer for layer, _ in found} == {each.layer for each in shown}
    for layer in {each.layer for each in shown}:
        read = [line_of(stroke) for name, stroke in found if name == layer]
        true = [shapely.LineString(each.points) for each in shown if each.layer == layer]
        # Fitted arcs keep within 0.01 mm, and the clip boundary has a margin of 0.002 mm. Together they may
        # move the end of a curve that crosses the boundary at a slant by some times that.
        assert max(farthest(read, true), farthest(true, read)) < 0.05
        assert shapely.length(read).sum() == pytest.approx(shapely.length(true).sum(), rel=2e-3)


@pytest.mark.parametrize(
    ("name", "size", "holes"),
    [
        ("block-on-off-layer", (1, 2), [(45, 1000)]),
        ("array-in-scaled-block", (1, 2), [(200, 200), (200, 1800), (800, 200), (800, 1800)]),
        ("clipped-block", (1, 2), [(200, 200)]),
        ("zero-z-scale", (0.9, 2), [(820, 1000)]),
        ("closed-spline", (1, 2), [(500, 1000)]),
    ],
)
def test_drawings_that_were_once_misread(name, size, holes):
    pane = read_dxf(DRAWINGS / f"{name}.dxf")
    assert (pane.width, pane.height) == pytest.approx(size)
    assert centres(pane) == holes


def test_a_missing_reference_is_refused_unless_its_layer_is_left_out(drawing, space, saved):
    with pytest.raises(InputError, match=r'external reference "X" \(holes.dwg\).*Bind it'):
        read_dxf(DRAWINGS / "missing-reference.dxf")
    drawing.add_xref_def("sheet.dwg", "SHEET")
    reference = space.add_blockref("SHEET", (0, 0), dxfattribs={"layer": "XREF"})
    assert "sheet.dwg" in import_dxf(saved(), layers=["0"]).warnings[0]
    reference.dxf.layer = "OFF"
    assert "sheet.dwg" in import_dxf(saved()).warnings[0]
    reference.dxf.layer = "FROZEN"
    assert import_dxf(saved()).warnings == ()
    space.add_blockref("NOWHERE", (0, 0))
    with pytest.raises(InputError, match='block "NOWHERE" on layer "0" is not in this file'):
        read_dxf(saved())


def test_a_clip_may_be_off_inverted_or_drawn_round_a_turned_block(drawing, space, saved):
    pair = drawing.blocks.new("PAIR")
    pair.add_circle((0, 0), 20)
    pair.add_circle((500, 0), 20)
    reference = space.add_blockref("PAIR", (200, 200), dxfattribs={"rotation": 45})
    near, far = (200, 200), (553.55, 553.55)
    clip = XClip(reference)
    # As AutoCAD stores it: two corners in model space, with the inverse of the block's matrix.
    clip.set_block_clipping_path([(500, 500), (600, 600)])
    inverse = Matrix44(reference.matrix44())
    inverse.inverse()
    clip.get_spatial_filter().set_inverse_insert_matrix(inverse)
    assert centres(read_dxf(saved())) == [far]
    clip.disable_clipping()
    assert centres(read_dxf(saved())) == [near, far]
    clip.enable_clipping()
    clip.set_block_clipping_path(box(450, -50, 550, 50))
    clip.invert_clipping_path(ignore_acad_compatibility=True)
    assert centres(read_dxf(saved())) == [near]


def test_a_curve_that_a_clip_cuts_is_named_or_joins_what_closes_it(drawing, saved):
    drawing.blocks.new("DISC").add_circle((0, 0), 500)
    reference = drawing.modelspace().add_blockref("DISC", (0, 0))
    XClip(reference).set_block_clipping_path([(-600, 0), (600, 600)])
    with pytest.raises(InputError, match='clip boundary of block "DISC" cuts through the CIRCLE'):
        read_dxf(saved())
    drawing.modelspace().add_line((-500, 0), (500, 0))
    assert read_dxf(saved()).area == pytest.approx(np.pi / 8, 1e-5)


def test_a_clip_along_the_edge_keeps_the_edge(drawing, saved):
    drawing.blocks.new("PANE").add_lwpolyline(box(0, 0, 600, 900), close=True)
    XClip(drawing.modelspace().add_blockref("PANE", (7, 7))).set_block_clipping_path([(0, 0), (600, 900)])
    assert read_dxf(saved()).area == pytest.approx(0.54)


def test_blocks_without_an_end_are_refused(drawing, space, saved):
    drawing.blocks.new("EMPTY")
    array = space.add_blockref("EMPTY", (0, 0)).grid((30_000, 30_000), (1, 1))
    with pytest.raises(InputError, match="limit of 50,000 entities"):
        read_dxf(saved())
    array.grid((1, 1))
    drawing.blocks["EMPTY"].add_blockref("EMPTY", (1, 1))
    with pytest.raises(InputError, match='"EMPTY" contains itself'):
        read_dxf(saved())


def test_a_closed_spline_of_control_points_is_wrapped_with_a_warning(space, saved):
    """A uniform quadratic B-spline round a square loses a third of each corner's triangle: 1/6 in all."""
    spline = space.add_spline(degree=2)
    spline.control_points, spline.closed = box(400, 900, 600, 1100), True
    pane = import_dxf(saved())
    assert -pane.outline.holes[0].area == pytest.approx(0.04 * 5 / 6, 2e-4)
    assert "marked closed" in pane.warnings[0]


@pytest.mark.parametrize("repeats", [0, 1])
def test_a_closed_spline_through_points_of_a_circle_is_that_circle(space, saved, repeats):
    angles = np.arange(24 + repeats) * np.pi / 12
    space.add_spline(np.column_stack([500 + 50 * np.cos(angles), 500 + 50 * np.sin(angles)])).closed = True
    pane = import_dxf(saved())
    (hole,) = pane.outline.holes
    assert -hole.area == pytest.approx(np.pi * 0.05**2, 2e-4)
    assert (np.abs(hole.turns).max() < 1e-3, pane.warnings) == (True, ())
