"""Plane meshes in Abaqus input files. meshio knows neither the plane elements nor parts and instances."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate

import numpy as np

from glassfem.arrays import Floats, Ints
from glassfem.errors import InputError
from glassfem.meshing.files.raw_mesh import MAX_CELLS, RawMesh, too_many_cells

# Plane stress and strain, heat transfer, membrane, rigid and shell elements; the number counts the nodes.
_PLANE = re.compile(r"(?:CPS|CPEG?|DC2D|M3D|R3D|STRI|D?S)([34689])")
_LINE = re.compile(r"T[23]D|B[23]|DC1D|R2D|MASS|SPRING|DASHPOT|CONN")
_SETS_A_LINE = 16


@dataclass(frozen=True)
class _Card:
    """A keyword with its options, and the text up to the next one, which starts on line `line`."""

    keyword: str
    options: dict[str, str]
    line: int
    data: str

    @cached_property
    def rows(self) -> list[tuple[int, list[str]]]:
        """The data lines, with their line numbers."""
        rows = enumerate(map(_values, self.data.split("\n")), self.line)
        return [(line, values) for line, values in rows if any(values) and not values[0].startswith("**")]

    def triangles(self) -> int:
        """The triangles that its elements make, counted no further than just past the limit."""
        if not (nodes := _node_count(self)):
            return 0
        text = re.sub(r"\*\*.*", "", self.data).replace(",", " ")
        values = len(text.split(maxsplit=(MAX_CELLS + 1) * (nodes + 1)))
        return values // (nodes + 1) * (1 if nodes in (3, 6) else 2)

    def numbers(self, kind: type) -> Iterator[list]:
        for line, row in self.rows:
            try:
                yield [kind(re.sub(r"(?<=[\d.])[dD]", "e", value) or 0) for value in row]
            except ValueError:
                raise InputError(
                    f"Line {line} under *{self.keyword} should hold numbers between commas. Correct it."
                ) from None


def parse_abaqus(text: str) -> RawMesh:
    """The one meshed part or instance of an input file, placed as its instance is, with its node sets."""
    cards = _cards(text)
    scope = ""
    scopes: dict[str, list[_Card]] = {}
    instances = [card for card in cards if card.keyword == "instance"]
    if len(instances) > 1:
        raise InputError(f"The assembly has {len(instances)} instances. Export the pane alone.")
    for card in cards:
        if card.keyword in ("part", "instance", "end part", "end instance"):
            scope = card.options.get("part" if card.keyword == "instance" else "name", "")
        elif (
            card.keyword in ("include", "ngen", "elgen", "nfill", "ncopy", "elcopy")
            or "input" in card.options
        ):
            raise InputError(
                f"*{card.keyword} makes or fetches mesh data. Export the whole mesh in one file."
            )
        scopes.setdefault(scope, []).append(card)
    meshed = [name for name, own in scopes.items() if any(_node_count(card) for card in own)]
    meshed = [name for name in meshed if not instances or name in ("", instances[0].options.get("part"))]
    if len(meshed) > 1:
        raise InputError(f"The file has {len(meshed)} meshed parts. Export the pane alone.")
    if not meshed:
        return RawMesh(np.empty((0, 3)), [], {})
    own = scopes[meshed[0]]
    if any(total > MAX_CELLS for total in accumulate(card.triangles() for card in own)):
        raise too_many_cells(f"More than {MAX_CELLS:,} triangles")
    nodes = {
        int(row[0]): [*row[1:], 0, 0, 0][:3] for c in own if c.keyword == "node" for row in c.numbers(float)
    }
    index = {label: number for number, label in enumerate(nodes)}
    cells = [_elements(card, index) for card in own if _node_count(card) and card.rows]
    of_assembly = [card for card in scopes.get("", []) if meshed[0] and "instance" in card.options]
    points = np.array(list(nodes.values()), dtype=float).reshape(-1, 3)
    return RawMesh(
        _placed(points, instances[0]) if instances else points, cells, _node_sets(own + of_assembly, index)
    )


def format_abaqus(points: Floats, cells: Ints, named: dict[str, Ints]) -> str:
    """An input file of plane-stress triangles with 3 or 6 nodes, and a node set for each name."""
    lines = ["*Heading", "A pane meshed by glassfem, in mm", "*Node"]
    lines += [f"{label}, {x:.13g}, {y:.13g}" for label, (x, y) in enumerate(points, 1)]
    lines.append(f"*Element, type=CPS{cells.shape[1]}, elset=glass")
    lines += [", ".join(map(str, [label, *row])) for label, row in enumerate(cells + 1, 1)]
    for name, members in named.items():
        labels = np.unique(members) + 1
        lines.append(f'*Nset, nset="{name}"')
        lines += [
            ", ".join(map(str, labels[i : i + _SETS_A_LINE])) for i in range(0, len(labels), _SETS_A_LINE)
        ]
    return "\n".join(lines) + "\n"


def _values(line: str) -> list[str]:
    return [value.strip() for value in line.lower().strip().removesuffix(",").split(",")]


def _cards(text: str) -> list[_Card]:
    """The cards, with their data unread, so that a mesh that is too large costs no time."""
    heads = [
        found
        for found in re.finditer(r"\*.*", text)
        if not found[0].startswith("**")
        and not text[text.rfind("\n", 0, found.start()) + 1 : found.start()].strip()
    ]
    cards, line, counted = [], 1, 0
    for head, end in zip(heads, [*(head.start() for head in heads[1:]), len(text)], strict=False):
        line, counted = line + text.count("\n", counted, head.start()), head.start()
        keyword, *rest = _values(head[0])
        options = {
            key.strip(): value.strip().strip('"') for key, _, value in (each.partition("=") for each in rest)
        }
        cards.append(_Card(" ".join(keyword[1:].split()), options, line, text[head.end() : end]))
    return cards


def _node_count(card: _Card) -> int:
    """The nodes of each plane element under this card; 0 if it holds none."""
    kind = card.options.get("type", "").upper()
    if card.keyword != "element" or _LINE.match(kind):
        return 0
    if not (found := _PLANE.match(kind)):
        raise InputError(
            f"Elements of type {kind} are 3D or otherwise not plane. Export a 2D mesh of the pane's face, "
            "such as CPS3, CPS4, CPS6 or CPS8."
        )
    return int(found[1])


def _elements(card: _Card, index: dict[int, int]) -> Ints:
    width = _node_count(card) + 1
    values = [value for row in card.numbers(int) for value in row]
    if len(values) % width:
        raise InputError(
            f"The elements from line {card.rows[0][0]} do not each have {width - 1} nodes. Export again."
        )
    return np.array([index.get(value, -1) for value in values], dtype=np.intp).reshape(-1, width)[:, 1:]


def _node_sets(cards: list[_Card], index: dict[int, int]) -> dict[str, Ints]:
    sets: dict[str, list[int]] = {}
    for card in cards:
        if card.keyword != "nset":
            continue
        labels = sets.setdefault(card.options.get("nset", ""), [])
        if "generate" in card.options:
            for row in card.numbers(int):
                span = range(row[0], row[:2][-1] + 1, max([1, *row[2:3]]))
                labels += [label for label in index if label in span]
        else:
            for value in (value.strip('"').rpartition(".")[2] for _, row in card.rows for value in row):
                labels += [int(value)] if value.isdecimal() else sets.get(value, [])
    return {
        name: np.array([index[n] for n in labels if n in index], dtype=np.intp)
        for name, labels in sets.items()
    }


def _placed(points: Floats, instance: _Card) -> Floats:
    """The points after the instance's translation, then its rotation about an axis (Rodrigues's formula)."""
    rows = [np.array([*row, *[0.0] * 7]) for row in instance.numbers(float)]
    if rows:
        points = points + rows[0][:3]
    if len(rows) < 2 or not (axis := rows[1][3:6] - rows[1][:3]).any():
        return points
    axis, arms, angle = axis / np.linalg.norm(axis), points - rows[1][:3], np.radians(rows[1][6])
    along = np.outer(arms @ axis, axis)
    return rows[1][:3] + along + (arms - along) * np.cos(angle) + np.cross(axis, arms) * np.sin(angle)
