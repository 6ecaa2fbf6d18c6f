"""A pane's fields as a VTU file, for ParaView and the like."""

from pathlib import Path

import meshio
import numpy as np

from glassfem.analysis.results.pane import Fields
from glassfem.constants import ZERO_CELSIUS


def write_vtu(fields: Fields, path: Path) -> None:
    """Write the fields on the nodes of the mesh, in millimetres, °C and MPa."""
    stresses = zip(("sxx", "syy", "sxy", "s1", "s2"), (*fields.stress, *fields.principal), strict=True)
    data = {
        "temperature_c": fields.temperature - ZERO_CELSIUS,
        **{f"{name}_mpa": stress / 1e6 for name, stress in stresses},
        "displacement_mm": np.pad(fields.displacement * 1e3, ((0, 0), (0, 1))),
    }
    mesh = meshio.Mesh(
        np.pad(fields.points * 1e3, ((0, 0), (0, 1))),
        [("triangle", fields.triangles.astype(np.int32))],
        point_data={name: values.astype(np.float32) for name, values in data.items()},
    )
    meshio.vtu.write(path, mesh)
