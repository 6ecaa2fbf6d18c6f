"""`glassfem mesh`."""

from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from glassfem.cli import options
from glassfem.cli.progress import warn
from glassfem.errors import InputError


def command(
    path: options.CasePath,
    out: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="A .msh, .inp, .vtu, .vtk or .dxf file. By default NAME.msh."),
    ] = None,
    plain: Annotated[
        bool, typer.Option("--plain", help="Mesh the shape alone, without its bite and shadows.")
    ] = False,
    changes: options.Changes = None,
) -> int:
    """Write a case's first mesh, or its outline as a drawing, in millimetres."""
    from glassfem.analysis.meshes import first_mesh, plain_mesh
    from glassfem.analysis.pane import Pane
    from glassfem.geometry.dxf.drawing import write_dxf
    from glassfem.meshing.files.mesh_files import MESH_SUFFIXES, write_mesh
    from glassfem.output.files.folder import through_file, write_file

    pane = Pane(options.case_from(path, changes))
    out = (out or Path()) / f"{path.stem}.msh" if out is None or out.is_dir() or not out.suffix else out
    suffix, source = out.suffix.lower(), pane.case.pane and pane.case.pane.file
    if suffix not in (*MESH_SUFFIXES, ".dxf"):
        raise InputError(f"--out {out}: choose a name that ends in {', '.join(MESH_SUFFIXES)} or .dxf.")
    if source and out.exists() and out.samefile(source):
        raise InputError(f"{out} is the file that the case reads, and is left as it is. Give another --out.")
    if suffix == ".dxf":
        write, about = partial(write_dxf, pane.outline), "the outline"
    else:
        mesh = plain_mesh(pane) if plain else first_mesh(pane)
        write, about = partial(write_mesh, mesh), f"{len(mesh.cells):,} triangles"
    write_file(out, through_file(suffix, write))
    if table := pane.case.pane:
        warn(table.imported.warnings if table.imported else ())
    print(f"Wrote {out}: {about}, in millimetres.")
    return 0
