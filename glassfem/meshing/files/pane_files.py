"""The pane in a file of any kind that is read: the file's suffix chooses the reader."""

from collections.abc import Sequence
from pathlib import Path

from glassfem.errors import InputError
from glassfem.geometry.dxf.drawing import DWG, import_dxf
from glassfem.geometry.imported import ImportedPane
from glassfem.meshing.files.mesh_files import MESH_SUFFIXES, import_mesh


def import_pane(
    path: Path, units: str | None, part: int | None, layers: Sequence[str], scale: float | None
) -> ImportedPane:
    """The pane in a drawing or a mesh. The arguments are those of `import_dxf`; a mesh takes only `units`."""
    suffix = path.suffix.lower()
    if suffix == ".dxf":
        return import_dxf(path, units, part, layers, scale)
    if suffix in MESH_SUFFIXES:
        return import_mesh(path, units)
    if suffix == ".dwg":
        raise InputError(f"{path}: {DWG}")
    raise InputError(
        f"{path}: this kind of file is not read. Export the pane's outline as a DXF drawing (.dxf), or give "
        f"a 2D mesh ({', '.join(MESH_SUFFIXES)})."
    )
