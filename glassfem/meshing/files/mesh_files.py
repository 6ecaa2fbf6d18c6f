"""Reading and writing plane meshes: Gmsh (.msh), Abaqus (.inp) and VTK (.vtu, .vtk)."""

import io
import re
import tempfile
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from pathlib import Path

import numpy as np
import shapely

from glassfem.arrays import Floats, Ints
from glassfem.errors import InputError
from glassfem.files import decoded, read_bytes
from glassfem.geometry.base_mesh import BaseMesh
from glassfem.geometry.file_units import metres_per_unit
from glassfem.geometry.imported import ImportedPane
from glassfem.geometry.outline import SIDES, Outline, side_of
from glassfem.meshing.files.abaqus import format_abaqus, parse_abaqus
from glassfem.meshing.files.gmsh_groups import doubts_about_groups, physical_lines, without_entities
from glassfem.meshing.files.mesh_headers import declared_cells
from glassfem.meshing.files.raw_mesh import MAX_CELLS, RawMesh, to_outline, too_many_cells
from glassfem.meshing.files.vtk_geometry import geometry_alone

__all__ = ["import_mesh", "read_mesh", "write_mesh"]

_FORMATS = {
    ".msh": "Gmsh 2.2 or 4.1, without parametric coordinates",
    ".inp": "an Abaqus input file",
    ".vtu": "a VTK unstructured grid of triangles or quadrilaterals",
    ".vtk": "a VTK unstructured grid of triangles or quadrilaterals",
}
MESH_SUFFIXES = tuple(_FORMATS)
_PLANE_CELLS = ("triangle", "triangle6", "quad", "quad8", "quad9")


def read_mesh(path: Path | str, units: str | None) -> Outline:
    """The pane that a 2D mesh covers, with the mesh and its named boundaries, shifted to the origin."""
    return import_mesh(Path(path), units).outline


def import_mesh(path: Path, units: str | None) -> ImportedPane:
    """The pane of `read_mesh`, with how it was read."""
    suffix = _suffix(path)
    content = decoded(read_bytes(path), path, _unreadable(suffix)) if suffix == ".inp" else _content(path)
    scale = metres_per_unit(units, path)
    try:
        raw = parse_abaqus(content) if isinstance(content, str) else _parse(content, suffix)
        return ImportedPane(path, to_outline(raw, scale), str(units), doubts=raw.doubts)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def write_mesh(mesh: BaseMesh, path: Path | str) -> None:
    """Write a mesh in millimetres, in the format of the suffix, with six-node triangles if it is curved.

    Gmsh and Abaqus files name the outer edge's top, bottom, left and right.
    """
    path = Path(path)
    suffix = _suffix(path)
    points, cells = mesh.points, mesh.cells
    if mesh.midpoints is not None:
        numbers = mesh.side_numbers()
        middles = np.empty((numbers.max() + 1, 2))
        middles[numbers] = mesh.midpoints
        points, cells = np.vstack([points, middles]), np.hstack([cells, len(points) + numbers])
    named = _outer_sides(mesh, cells)
    if suffix == ".inp":
        path.write_text(format_abaqus(points * 1000, cells, named), encoding="utf-8")
    else:
        _write(path, points * 1000, cells, named if suffix == ".msh" else {})


def _suffix(path: Path) -> str:
    if path.suffix.lower() not in MESH_SUFFIXES:
        raise InputError(f"{path}: this is not a known kind of mesh file. Use {', '.join(MESH_SUFFIXES)}.")
    return path.suffix.lower()


def _unreadable(suffix: str) -> str:
    return (
        f"This is not a readable {suffix} mesh: it is cut short, damaged or of another kind. Export it again "
        f"as {_FORMATS[suffix]}."
    )


def _content(path: Path) -> bytes:
    """A binary file as it is; a text file as plain UTF-8 without the blanks that meshio trips on."""
    data = read_bytes(path)
    binary = re.search(rb"\$MeshFormat\s+\S+ 1 |\nBINARY", data[:1000]) or b"<AppendedData" in data
    text = "" if binary else decoded(data, path, _unreadable(path.suffix.lower()))
    # The count takes in the lines along the edges, which are fewer than the triangles.
    if (count := declared_cells(data if binary else text.encode())) > 2 * MAX_CELLS:
        raise InputError(f"{path}: {too_many_cells(f'{count:,} cells')}")
    if binary:
        return data
    lines = [line.strip() for line in re.sub(r"^\s*<\?xml[^>]*>", "", text).strip().split("\n")]
    # The second line of a legacy VTK file is its title, which may be blank.
    return "\n".join([*lines[:2], *filter(None, lines[2:]), ""]).encode()


@contextmanager
def _quiet() -> Iterator[None]:
    with redirect_stdout(io.StringIO()), redirect_stderr(io.StringIO()), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        yield


def _parse(content: bytes, suffix: str) -> RawMesh:
    import meshio

    reader = {".msh": meshio.gmsh, ".vtu": meshio.vtu, ".vtk": meshio.vtk}[suffix]
    # meshio reads only from files on disk.
    with tempfile.TemporaryDirectory() as folder, _quiet():
        copy = Path(folder) / f"mesh{suffix}"
        try:
            content, groups = without_entities(content)
            copy.write_bytes(content if suffix == ".msh" else geometry_alone(content))
            mesh = reader.read(str(copy))
            named, doubts = physical_lines(mesh, groups), tuple(doubts_about_groups(mesh, groups))
        except (InputError, OSError):
            raise
        except (Exception, SystemExit):
            raise InputError(_unreadable(suffix)) from None
    for block in mesh.cells:
        if block.dim == 3:
            raise InputError(f"This is a 3D mesh of {block.type} cells. Export a 2D mesh of the pane's face.")
        is_plain_polygon = block.type == "polygon" and block.data.shape[1] in (3, 4)
        if block.dim == 2 and block.type not in _PLANE_CELLS and not is_plain_polygon:
            raise InputError(
                f"Cells of type {block.type} are not read. Use triangles or quadrilaterals of order 1 or 2."
            )
    cells = [block.data.astype(np.intp) for block in mesh.cells if block.dim == 2 and len(block)]
    return RawMesh(np.asarray(mesh.points, dtype=float), cells, named, doubts)


def _outer_sides(mesh: BaseMesh, cells: Ints) -> dict[str, Ints]:
    """The nodes of the element sides along each side of the pane: the ends, then any middle."""
    numbers = mesh.side_numbers()
    sides = np.concatenate([mesh.sides(), cells[:, 3:].reshape(len(cells), 3, -1)], axis=2)
    sides = sides[np.bincount(numbers.ravel())[numbers] == 1]
    ends = mesh.points[sides[:, :2]]
    rings = shapely.get_parts(shapely.line_merge(shapely.multilinestrings(ends)))
    outer = rings[shapely.area(shapely.envelope(rings)).argmax()]
    on_outer = shapely.intersects_xy(outer, ends[:, 0])
    names = side_of(ends[:, 1] - ends[:, 0])
    return {name: sides[chosen] for name in SIDES if (chosen := on_outer & (names == name)).any()}


def _write(path: Path, points: Floats, cells: Ints, named: dict[str, Ints]) -> None:
    import meshio

    line, triangle = ("line", "triangle") if cells.shape[1] == 3 else ("line3", "triangle6")
    blocks = [*((line, sides) for sides in named.values()), (triangle, cells)]
    mesh = meshio.Mesh(np.column_stack([points, np.zeros(len(points))]), blocks)
    with _quiet():
        if not named:
            mesh.write(path, path.suffix.lower()[1:])
            return
        tags = [np.full(len(data), tag) for tag, (_, data) in enumerate(blocks, 1)]
        mesh.cell_data = {"gmsh:physical": tags, "gmsh:geometrical": tags}
        mesh.field_data = {name: [tag, 1] for tag, name in enumerate(named, 1)} | {"glass": [len(blocks), 2]}
        mesh.write(path, "gmsh22", binary=False)
