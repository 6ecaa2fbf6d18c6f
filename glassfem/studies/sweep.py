"""A case solved at each value of one or two inputs."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from math import prod
from typing import Any

from glassfem.analysis.progress import Progress
from glassfem.analysis.run import solve
from glassfem.case import Case
from glassfem.case.schema.reading import choose_from, shown
from glassfem.errors import InputError

MAX_POINTS = 10_000


@dataclass(frozen=True)
class SweepPoint:
    """One solve: its `inputs`, its verdict, and the `figures` that were asked for."""

    inputs: dict[str, Any]
    verdict: str
    figures: dict[str, float | None]
    warnings: tuple[str, ...]


def figure_at(record: Mapping[str, Any], path: str) -> float | None:
    """The number at a dotted path into result.json, counting from 1.

    A path may start at a pane's own keys, as `checks.tsf.factor_kpa_per_w_m2` does: it is then the governing
    pane's.
    """
    parts = path.lower().split(".")
    node: Any = record if parts[0] in record else record["panes"][record["governing_pane"] - 1]
    for part in parts:
        if isinstance(node, list):
            node = {str(number): item for number, item in enumerate(node, 1)}
        if not isinstance(node, dict) or part not in node:
            remedy = (
                choose_from(part, node) if isinstance(node, dict) and node else "Nothing lies under that."
            )
            raise InputError(f"{path}: the result has no {part} there. {remedy}")
        node = node[part]
    if not (node is None or isinstance(node, int | float)):
        raise InputError(f"{path} is not a number. Give the path of one, such as edge_stress_mpa.")
    return node


def sweep(
    case: Case, inputs: Mapping[str, Sequence[Any]], figures: Sequence[str], progress: Progress | None = None
) -> list[SweepPoint]:
    """Solve every combination of the inputs' values; the last input varies fastest.

    All are validated first.
    """
    if (count := prod(map(len, inputs.values()))) > MAX_POINTS:
        raise InputError(
            f"A sweep of {count:,} solves is over the limit of {MAX_POINTS:,}. Give fewer values."
        )
    combinations = [dict(zip(inputs, values, strict=True)) for values in product(*inputs.values())]
    for changes in combinations:
        case.changed(changes)
    points = []
    for done, changes in enumerate(combinations):
        if progress:
            progress("Solving", done / len(combinations))
        result = solve(case.changed(changes))
        record = result.to_dict()
        points.append(
            SweepPoint(
                changes, result.verdict, {path: figure_at(record, path) for path in figures}, result.warnings
            )
        )
    return points


def warnings_of(points: Sequence[SweepPoint]) -> list[str]:
    """The sweep's warnings. Those that differ only in their figures are given once, for the last point
    that has them; that point is named unless all have the same warning."""
    alike: dict[str, list[tuple[SweepPoint, str]]] = {}
    for point in points:
        for note in point.warnings:
            # The number in a dotted key tells one pane from another, and is no figure.
            alike.setdefault(re.sub(r"(?<![\w.])\d[\d.]*", "", note), []).append((point, note))
    notes = []
    for group in alike.values():
        last, note = group[-1]
        if not all(note in point.warnings for point in points):
            where = " and ".join(f"{key} = {shown(value)}" for key, value in last.inputs.items())
            others = sum(point is not last for point, _ in group)
            note = f"At {where}{f', and likewise at {others} more' if others else ''}: {note}"
        notes.append(note)
    return notes
