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
    """The end nodes of the lines in each physical group of meshio's mesh. An unnamed one goes by its number."""
    found = defaultdict(list)
    for group, cells in _members(mesh, groups, dimension=1):
        if group:
            found[group].append(cells[:, :2].astype(np.intp))
    names = {int(value[0]): name for name, value in mesh.field_data.items() if value[1] == 1} if found else {}
    lines = defaultdict(list)
    for group, pairs in found.items():
        lines[names.get(group, str(group)).lower()] += pairs
    return {name: np.vstack(pairs) for name, pairs in lines.items()}


def ungrouped_surfaces(mesh: Any, groups: Groups | None) -> tuple[str, ...]:
    """A warning if only some of the surfaces are in a physical group: the others may be meant as holes."""
    members = list(_members(mesh, groups, dimension=2))
    ungrouped = sum(len(cells) for group, cells in members if not group)
    if not ungrouped or not any(group for group, _ in members):
        return ()
    return (
        f"{ungrouped:,} cells lie outside the mesh's physical surfaces, and are read as glass too. If they "
        "fill a hole or are not the pane, save the mesh without Mesh.SaveAll.",
    )


def _members(mesh: Any, groups: Groups | None, dimension: int) -> Iterator[tuple[int, Ints]]:
    """Each group's number with a block of its cells of this dimension. Those in no group have number 0."""
    tags = mesh.cell_data.get("gmsh:physical" if groups is None else "gmsh:geometrical", [])
    for block, block_tags in zip(mesh.cells, tags, strict=False):
        for tag in np.unique(block_tags).tolist() if block.dim == dimension else ():
            for group in [tag] if groups is None else groups.get((dimension, tag)) or [0]:
                yield group, block.data[block_tags == tag]
