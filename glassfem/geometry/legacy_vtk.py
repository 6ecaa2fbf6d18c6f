"""The points and cells of a legacy VTK file, without the sections that meshio may trip on."""

import re

from glassfem.errors import InputError

_GEOMETRY = rb"(?:POINTS|CELLS|CELL_TYPES|OFFSETS|CONNECTIVITY|DIMENSIONS|ORIGIN|SPACING|[XYZ]_COORDINATES) "


def geometry_alone(content: bytes) -> bytes:
    """The file less its metadata, its field data and the values on its points and cells."""
    version, title, body = content.split(b"\n", 2)
    if re.search(rb"DATASET\s+POLYDATA", body[:200], re.IGNORECASE):
        raise InputError(
            "This VTK file holds POLYDATA, which is not read. Save it as an unstructured grid: in PyVista "
            "with cast_to_unstructured_grid(), in ParaView with the filter Append Datasets."
        )
    body = re.split(rb"(?<=\n)(?:POINT|CELL)_DATA +\d", body, maxsplit=1)[0]
    # Such a section runs up to the next one of the geometry, whatever blank lines it has or has lost.
    unneeded = rb"(?<=\n)(?:METADATA\s|FIELD ).*?(?:(?<=\n)(?=%s)|\Z)" % _GEOMETRY
    return b"\n".join([version, title, re.sub(unneeded, b"", body, flags=re.DOTALL)])
