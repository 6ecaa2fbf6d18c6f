"""Small meshes are written here; their areas and lengths are worked by hand."""

import struct
from pathlib import Path

import meshio
import numpy as np
import pytest

from glassfem.errors import InputError
from glassfem.geometry.base_mesh import BaseMesh
from glassfem.meshing.files.mesh_files import import_mesh, read_mesh, write_mesh

SAMPLES = Path(__file__).parent / "files"
GRID = np.array([[0, 0, 0], [1, 0, 0], [2, 0, 0], [0, 1, 0], [1, 1, 0], [2, 1, 0], [9, 9, 9]], dtype=float)
MIXED = [("quad", [[0, 3, 4, 1]]), ("triangle", [[1, 2, 5], [1, 4, 5]])]
ABAQUS = """*Heading
*Part, name=Pane
*Node
10, 0., 0.
20, 2., 0.
30, 2., 1.
40, 0., 1.
** a comment
*Element, type=CPS4R
1, 10, 20,
   30, 40
*Nset, nset=Sill, generate
10, 20, 10
*End Part
*Assembly, name=A
*Instance, name=Pane-1, part=Pane
5., 0., 0.
0., 0., 0., 0., 0., 1., 90.
*End Instance
*Nset, nset="Hinge side", instance=Pane-1
20, 30,
*End Assembly
"""


@pytest.fixture
def read(tmp_path, capfd):
    def save_and_read(points, cells):
        meshio.write(tmp_path / "pane.vtu", meshio.Mesh(points, cells))
        return read_mesh(tmp_path / "pane.vtu", "cm")

    yield save_and_read
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("axes", [[0, 1, 2], [0, 2, 1], [2, 0, 1]])
def test_mixed_clockwise_cells_with_an_unused_node_in_any_plane(read, axes):
    pane = read(GRID[:, axes] + 7, MIXED)
    assert pane.bounds == pytest.approx((0, 0, 0.02, 0.01))
    assert pane.mesh.areas() == pytest.approx([0.5e-4] * 4)
    assert len(pane.mesh.points) == 6
    assert pane.mesh.midpoints is None
    assert not pane.is_rectangle


def test_duplicate_nodes_and_cells_are_merged(read):
    pane = read(np.vstack([GRID, GRID + 1e-9]), [("quad", [[0, 1, 4, 3], [8, 9, 12, 11], [0, 1, 4, 3]])])
    assert (len(pane.mesh.points), len(pane.mesh.cells)) == (6, 4)


def test_concave_and_collapsed_quads(read):
    dart = np.array([[0, 0, 0], [2, 1, 0], [0, 2, 0], [1, 1, 0]], dtype=float)
    assert read(dart, [("quad", [[0, 1, 2, 3]])]).mesh.areas() == pytest.approx([0.5e-4] * 2)
    assert read(GRID, [("quad", [[0, 1, 4, 4]])]).mesh.areas() == pytest.approx([0.5e-4])


@pytest.mark.parametrize("order", [range(8), [0, 3, 2, 1, 7, 6, 5, 4]])
def test_second_order_side_stays_curved(read, order):
    points = np.array([[0, 0], [1, 0], [1, 1], [0, 1], [0.5, 0], [1, 0.5], [0.5, 1.1], [0, 0.5]])
    pane = read(np.column_stack([points, np.zeros(8)]), [("quad8", [list(order)])])
    assert pane.mesh.areas().sum() == pytest.approx(1e-4 * (1 + 0.2 / 3))
    assert pane.height == pytest.approx(0.011)


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        ([("tetra", [[0, 1, 3, 6]])], "3D mesh"),
        ([("triangle", [[0, 1, 6], [0, 6, 3]])], "curved or tilted"),
        ([("triangle", [[0, 1, 3], [2, 5, 4]])], "2 separate pieces"),
        ([("triangle", [[0, 1, 3], [1, 2, 5]])], r"touches itself at \(10, 0\) mm"),
        ([("triangle", [[0, 1, 3], [0, 1, 4]])], "overlap"),
        ([("triangle", [[0, 1, 2], [0, 1, 4]])], "flat"),
        ([("triangle", [[0, 1, 99]])], "not in the file"),
        ([("line", [[0, 1]])], "no triangles"),
    ],
)
def test_meshes_that_are_no_pane(read, cells, message):
    with pytest.raises(InputError, match=message):
        read(GRID, cells)


@pytest.mark.parametrize("suffix", [".msh", ".vtu", ".vtk", ".inp", ".stl"])
def test_unreadable_file_gives_one_quiet_error(tmp_path, suffix, capfd):
    (tmp_path / f"bad{suffix}").write_text("not a mesh\n")
    with pytest.raises(InputError, match=rf"bad\{suffix}: "):
        read_mesh(tmp_path / f"bad{suffix}", "mm")
    assert capfd.readouterr() == ("", "")


def test_abaqus_instance_is_turned_and_keeps_its_sets(tmp_path):
    path = tmp_path / "pane.inp"
    path.write_text(ABAQUS, encoding="utf-16")
    pane = read_mesh(path, "m")
    assert pane.edges(["Sill"]).bounds == pytest.approx((1, 0, 1, 2))
    assert pane.edges(["hinge side"]).bounds == pytest.approx((0, 2, 1, 2))
    with pytest.raises(InputError, match="file_units"):
        read_mesh(path, None)
    path.write_text(ABAQUS.replace("CPS4R", "C3D4"))
    with pytest.raises(InputError, match="C3D4 are 3D"):
        read_mesh(path, "m")


@pytest.mark.parametrize("suffix", [".msh", ".vtu", ".vtk", ".inp"])
@pytest.mark.parametrize("sag", [0, 0.1])
def test_what_is_written_reads_back(tmp_path, suffix, sag, capfd):
    mesh = BaseMesh(GRID[:6, :2], np.array([[0, 1, 4], [0, 4, 3], [1, 2, 5], [1, 5, 4]]))
    if sag:
        middles = mesh.side_middles()
        middles[2, 1, 0] += sag
        mesh = BaseMesh(mesh.points, mesh.cells, middles)
    write_mesh(mesh, tmp_path / f"out{suffix}")
    pane = read_mesh(tmp_path / f"out{suffix}", "mm")
    assert np.array_equal(pane.mesh.cells, mesh.cells)
    assert pane.mesh.side_middles() == pytest.approx(mesh.side_middles(), abs=1e-12)
    if suffix in (".msh", ".inp"):
        assert dict(pane.boundaries)["top"].bounds == pytest.approx((0, 1, 2, 1))
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize(
    ("name", "triangles", "area", "holes", "names"),
    [
        ("square.msh", 184, 1, 0, {"left", "right", "top"}),
        ("square_bin.msh", 42, 1, 0, {"8", "9", "10", "11"}),
        ("annulus.msh", 98, 0.735267, 1, {"inter", "exter"}),
        ("mixedtriquad.msh", 88, 0.386444, 0, {"boundary"}),
        ("quadratic_tri.msh", 119, np.pi / 4, 0, set()),
        ("2D_UnitArea_Quadratic.inp", 3, 2, 0, set()),
        ("2D_CPE3_CPE4R.inp", 186, 400 - 8 * 25 * np.sin(np.pi / 8), 1, set()),
    ],
)
def test_real_meshes(shared, name, triangles, area, holes, names):
    """Areas are those recorded with the files, a disc's, and a square's less a regular 16-gon."""
    pane = read_mesh(shared / "files" / "meshes" / name, "m")
    assert (len(pane.mesh.cells), len(pane.holes), set(dict(pane.boundaries))) == (triangles, holes, names)
    assert (pane.mesh.areas().sum(), pane.area) == pytest.approx((area, area), 2e-5)


@pytest.mark.parametrize("binary", [False, True])
@pytest.mark.parametrize("version", ["gmsh22", "gmsh"])
def test_both_gmsh_versions_as_text_and_binary(tmp_path, version, binary):
    meshio.write(tmp_path / "a.msh", meshio.Mesh(GRID, MIXED[:1]), version, binary=binary)
    assert read_mesh(tmp_path / "a.msh", "in").area == pytest.approx(0.0254**2)


@pytest.mark.parametrize(
    ("name", "form", "binary"),
    [
        *(("m.msh", form, binary) for form in ("gmsh22", "gmsh") for binary in (False, True)),
        *((f"m.{form}", form, binary) for form in ("vtk", "vtu") for binary in (False, True)),
    ],
)
def test_a_mesh_far_too_fine_is_refused_by_its_header(tmp_path, name, form, binary, monkeypatch):
    meshio.Mesh(GRID, [("triangle", [[1, 2, 5], [1, 4, 5]] * 11)]).write(tmp_path / name, form, binary=binary)
    monkeypatch.setattr("glassfem.meshing.files.mesh_files.MAX_CELLS", 11)
    assert read_mesh(tmp_path / name, "m").area == pytest.approx(1)
    monkeypatch.setattr("glassfem.meshing.files.mesh_files.MAX_CELLS", 10)
    with pytest.raises(InputError, match="22 cells are over the limit of 2,000,000 unknowns"):
        read_mesh(tmp_path / name, "m")


def test_abaqus_elements_are_counted_before_the_nodes_are_read(tmp_path, monkeypatch):
    """One quadrilateral, on two lines, is two triangles."""
    path = tmp_path / "m.inp"
    path.write_text(ABAQUS.replace("   30, 40", "** 1, 2, 3, 4, 5\n   30, 40"))
    monkeypatch.setattr("glassfem.meshing.files.abaqus.MAX_CELLS", 2)
    assert read_mesh(path, "m").area == pytest.approx(2)
    path.write_text(ABAQUS.replace("30, 2., 1.", "30, two, 1."))
    with pytest.raises(InputError, match="Line 6 under"):
        read_mesh(path, "m")
    monkeypatch.setattr("glassfem.meshing.files.abaqus.MAX_CELLS", 1)
    with pytest.raises(InputError, match="over the limit of 2,000,000 unknowns"):
        read_mesh(path, "m")


def test_gmsh_with_save_all_keeps_its_named_edge():
    pane = read_mesh(SAMPLES / "save-all.msh", "m")
    assert (pane.width, pane.height, pane.area) == pytest.approx((1, 1, 1))
    assert pane.edges(["sill"]).bounds == pytest.approx((0, 0, 1, 0))


def test_gmsh_with_save_all_in_binary(tmp_path):
    """The layout is that of the Gmsh manual's MSH 4.1: a named line, and one surface of two in a group."""

    def entity(tag, *groups):
        return struct.pack(f"=i6dQ{len(groups)}iQ", tag, *[0] * 6, len(groups), *groups, 0)

    def element(dimension, tag, *nodes):
        return struct.pack(f"=3iQ{len(nodes) + 1}Q", dimension, tag, dimension, 1, 1, *nodes)

    corners = (0, 0, 0, 2, 0, 0, 2, 1, 0, 0, 1, 0)
    sections = {
        "MeshFormat": b"4.1 1 8\n" + struct.pack("=i", 1),
        "PhysicalNames": b'1\n1 7 "Sill"',
        "Entities": struct.pack("=4Q", 0, 1, 2, 0) + entity(1, -7) + entity(1, 9) + entity(2),
        "Nodes": struct.pack("=4Q3iQ4Q12d", 1, 4, 1, 4, 2, 1, 0, 4, 1, 2, 3, 4, *corners),
        "Elements": struct.pack("=4Q", 3, 3, 1, 3)
        + b"".join([element(1, 1, 1, 2), element(2, 1, 1, 2, 3), element(2, 2, 1, 3, 4)]),
    }
    parts = [b"$%s\n%s\n$End%s\n" % (name.encode(), data, name.encode()) for name, data in sections.items()]
    (tmp_path / "all.msh").write_bytes(b"".join(parts))
    pane = import_mesh(tmp_path / "all.msh", "m")
    assert (pane.outline.area, pane.outline.edges(["sill"]).length) == pytest.approx((2, 2))
    assert "outside the mesh's physical surfaces" in pane.warnings[0]


@pytest.mark.parametrize("blank_line", ["\n\n", "\n", "\r\n \r\n"])
def test_ascii_vtk_with_metadata(tmp_path, blank_line):
    (tmp_path / "a.vtk").write_text((SAMPLES / "with-metadata.vtk").read_text().replace("\n\n", blank_line))
    pane = read_mesh(tmp_path / "a.vtk", "mm")
    assert (pane.width, pane.height, pane.area, len(pane.mesh.cells)) == pytest.approx((1, 2, 2, 32))


@pytest.mark.parametrize("binary", [False, True])
@pytest.mark.parametrize("name", ["polygons.vtk", "structured.vtk", "unstructured.vtk", "unstructured.vtu"])
def test_what_pyvista_saves_with_metadata_and_text_arrays(tmp_path, name, binary):
    import pyvista

    plane = pyvista.Plane(i_size=1, j_size=2, i_resolution=2, j_resolution=2)
    structured = pyvista.ImageData(dimensions=(2, 3, 1)).cast_to_structured_grid()
    mesh = {"p": plane.triangulate(), "s": structured, "u": plane.cast_to_unstructured_grid()}[name[0]]
    mesh.field_data["name"], mesh.cell_data["glass"] = ["a pane"], ["clear"] * mesh.n_cells
    mesh.GetPoints().GetData().GetRange(-1)
    mesh.GetPoints().GetData().SetComponentName(2, "z")
    mesh.save(tmp_path / name, binary=binary)
    assert read_mesh(tmp_path / name, "m").area == pytest.approx(2)
