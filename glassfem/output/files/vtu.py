"""A pane's fields as a VTU file, for ParaView and the like."""

from pathlib import Path

import meshio
import numpy as np

from glassfem.analysis.results.bending import PaneBending
from glassfem.analysis.results.pane import Fields
from glassfem.arrays import Floats, Ints
from glassfem.constants import ZERO_CELSIUS


def write_vtu(fields: Fields, path: Path) -> None:
    """Write the fields on the nodes of the mesh, in millimetres, °C and MPa."""
    stresses = zip(("sxx", "syy", "sxy", "s1", "s2"), (*fields.stress, *fields.principal), strict=True)
    data = {
        "temperature_c": fields.temperature - ZERO_CELSIUS,
        **{f"{name}_mpa": stress / 1e6 for name, stress in stresses},
        "displacement_mm": np.pad(fields.displacement * 1e3, ((0, 0), (0, 1))),
    }
    _write(fields.points, fields.triangles, data, path)


def write_bending_vtu(bending: PaneBending, path: Path) -> None:
    """Write the deflection, σ1 on each face and any buckling mode, on the plate's mesh, in mm and MPa.

    Each is of the combination that is worst for it. Deflection is positive towards the room, which is -z.
    """
    deflection, (outdoors, indoors) = (
        bending.worst_for("deflection").deflections,
        bending.worst_for("face").faces,
    )
    data = {
        "deflection_mm": deflection * 1e3,
        "displacement_mm": np.outer(deflection * 1e3, [0, 0, -1]),
        "s1_outdoor_face_mpa": outdoors / 1e6,
        "s1_indoor_face_mpa": indoors / 1e6,
        **({} if bending.mode is None else {"buckling_mode": bending.mode}),
    }
    _write(bending.points, bending.triangles, data, path)


def _write(points: Floats, triangles: Ints, data: dict[str, Floats], path: Path) -> None:
    mesh = meshio.Mesh(
        np.pad(points * 1e3, ((0, 0), (0, 1))),
        [("triangle", triangles.astype(np.int32))],
        point_data={name: values.astype(np.float32) for name, values in data.items()},
    )
    meshio.vtu.write(path, mesh)
