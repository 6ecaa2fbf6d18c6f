"""How many cells a Gmsh or VTK file says it has. Reading a large one whole takes many seconds."""

import re


def declared_cells(data: bytes) -> int:
    """The cells of every kind, lines and points too; 0 if the file does not say."""
    if gmsh := re.search(rb"\$MeshFormat\s+(\S+)\s+([01])\s+(\d)", data[:1000]):
        if gmsh[1].startswith(b"2"):
            return _first(rb"\$Elements\s+(\d{1,15})", data)
        if gmsh[2] == b"0":
            return _first(rb"\$Elements\s+\d+\s+(\d{1,15})", data)
        if gmsh[1] != b"4.1":
            return 0
        # In binary it gives the number of blocks, then that of the elements, each in this many bytes.
        size = int(gmsh[3])
        found = re.search(rb"\$Elements\n.{%d}(.{%d})" % (size, size), data, re.DOTALL)
        return int.from_bytes(found[1], "little") if found else 0
    pieces = re.findall(rb"NumberOfCells\s*=\s*[\"']\s*(\d{1,15})", data)
    return sum(map(int, pieces)) or _first(rb"(?:CELL_TYPES|POLYGONS)\s+(\d{1,15})", data)


def _first(pattern: bytes, data: bytes) -> int:
    found = re.search(pattern, data)
    return int(found[1]) if found else 0
