"""The points and cells of a VTK file, without the sections that meshio may trip on."""

import re

from glassfem.errors import InputError

_GEOMETRY = (
    rb"(?:POINTS|CELLS|CELL_TYPES|POLYGONS|TRIANGLE_STRIPS|DIMENSIONS|ORIGIN|SPACING|[XYZ]_COORDINATES) "
)
_POLYGON = 7  # VTK's number for this type of cell


def geometry_alone(content: bytes) -> bytes:
    """A .vtk or .vtu file less its metadata, its field data and the values on its points and cells."""
    if content.startswith(b"# vtk"):
        return _legacy(content)
    # meshio finds raw data by counting through all the arrays, so none may go.
    if re.search(rb'<AppendedData[^>]*"raw"', content):
        return content
    return re.sub(rb"<((?:Point|Cell|Field)Data)\b[^>]*(?<!/)>.*?</\1>", b"", content, flags=re.DOTALL)


def _legacy(content: bytes) -> bytes:
    version, title, body = content.split(b"\n", 2)
    body = re.split(rb"(?<=\n)(?:POINT|CELL)_DATA +\d", body, maxsplit=1)[0]
    # Such a section runs up to the next one of the geometry, whatever blank lines it has or has lost.
    unneeded = rb"(?<=\n)(?:METADATA\s|FIELD |VERTICES |LINES ).*?(?:(?<=\n)(?=%s)|\Z)" % _GEOMETRY
    body = re.sub(unneeded, b"", body, flags=re.DOTALL)
    if b"POLYDATA" in body[:100]:
        body = _as_unstructured_grid(body)
    # Version 5 differs only in how it lists cells, and meshio reads structured grids only as version 4.
    if b"UNSTRUCTURED_GRID" not in body[:100]:
        version = b"# vtk DataFile Version 4.2"
    return b"\n".join([version, title, body])


def _as_unstructured_grid(body: bytes) -> bytes:
    """POLYDATA, which meshio does not read, lists its polygons as an unstructured grid lists its cells."""
    polygons = re.search(rb"\nPOLYGONS +(\d+) +\d+\s+(OFFSETS)?", body)
    if not polygons or b"\nTRIANGLE_STRIPS" in body:
        raise InputError("This VTK file holds triangle strips, or no polygons. Triangulate the surface.")
    count = int(polygons[1]) - bool(polygons[2])
    if count > len(body):
        raise InputError("This VTK file has fewer polygons than it declares. Export it again.")
    one_type = _POLYGON.to_bytes(4, "big") if body.startswith(b"BINARY") else b"%d " % _POLYGON
    cells = body.replace(b"POLYDATA", b"UNSTRUCTURED_GRID", 1).replace(b"\nPOLYGONS", b"\nCELLS", 1)
    return cells + b"\nCELL_TYPES %d\n%s\n" % (count, one_type * count)
