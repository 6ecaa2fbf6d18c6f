"""The physical groups of a Gmsh file.

meshio refuses a file of format 4.1 in which only some elements are in a group, as Mesh.SaveAll writes it. So
the section that gives the groups is read here, and meshio gets the file without it.
"""

import io
import re
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np

from glassfem.arrays import Ints

Groups = dict[tuple[int, int], list[int]]
"""The physical groups of each geometric entity, by its dimension and its tag."""


def without_entities(content: bytes) -> tuple[bytes, Groups | None]:
    """A file of format 4.1 less its $Entities, and the groups in that section. Any other gives None."""
    header = re.search(rb"\$MeshFormat\s+4\.1\s+([01])\s+([48])", content[:1000])
    section = header and re.search(rb"\$Entities\r?\n(.*?)\$EndEntities\s*", content, re.DOTALL)
    if not (header and section):
        return content, None
    is_binary, count_type = header[1] == b"1", f"u{int(header[2])}"
    stream, words = io.BytesIO(section[1]), iter(section[1].split())

    def take(kind: str, count: int) -> list[Any]:
        if is_binary:
            return list(np.frombuffer(stream.read(count * np.dtype(kind).itemsize), kind, count).tolist())
        return [(float if kind == "f8" else int)(next(words)) for _ in range(count)]

    groups: Groups = {}
    for dimension, count in enumerate(take(count_type, 4)):
        for _ in range(count):
            # An entity is its tag, its place or bounding box, its groups, and the entities that bound it.
            (tag,) = take("i4", 1)
            take("f8", 6 if dimension else 3)
            groups[dimension, tag] = [abs(group) for group in take("i4", *take(count_type, 1))]
            if dimension:
                take("i4", *take(count_type, 1))
    return content[: section.start()] + content[section.end() :], groups


def physical_lines(mesh: Any, groups: Groups | None) -> dict[str, Ints]:
    """The end nodes of the lines in each physical group. A group without a name goes by its number."""
    names, lines = _line_names(mesh), defaultdict(list)
    for group, cells in _members(mesh, groups, dimension=1):
        if group:
            lines[names.get(group, str(group)).lower()].append(cells[:, :2].astype(np.intp))
    return {name: np.vstack(pairs) for name, pairs in lines.items()}


def doubts_about_groups(mesh: Any, groups: Groups | None) -> Iterator[str]:
    """Warnings for surfaces outside the physical ones, which may be holes, and for names without lines."""
    surfaces = list(_members(mesh, groups, dimension=2))
    ungrouped = sum(len(cells) for group, cells in surfaces if not group)
    if ungrouped and any(group for group, _ in surfaces):
        yield (
            f"{ungrouped:,} cells lie outside the mesh's physical surfaces, and are read as glass too. If "
            "they fill a hole or are not the pane, save the mesh without Mesh.SaveAll."
        )
    if (names := _line_names(mesh)) and not physical_lines(mesh, groups):
        yield (
            f"The mesh names the edges {', '.join(names.values())}, but they hold no line and cannot be "
            "used. Gmsh loses them in format 2.2 with Mesh.SaveAll, and in partitions: save it whole as 4.1."
        )


def _line_names(mesh: Any) -> dict[int, str]:
    """The names of the physical lines, by number."""
    pairs = {name: value for name, value in mesh.field_data.items() if np.shape(value) == (2,)}
    return {int(number): name for name, (number, dimension) in pairs.items() if dimension == 1}


def _members(mesh: Any, groups: Groups | None, dimension: int) -> Iterator[tuple[int, Ints]]:
    """Each group's number with a block of its cells of this dimension. Those in no group have number 0."""
    tags = mesh.cell_data.get("gmsh:physical" if groups is None else "gmsh:geometrical", [])
    for block, block_tags in zip(mesh.cells, tags, strict=False):
        for tag in np.unique(block_tags).tolist() if block.dim == dimension else ():
            for group in [tag] if groups is None else groups.get((dimension, tag)) or [0]:
                yield group, block.data[block_tags == tag]
