"""Overrides by dotted key, such as `glass.1.thickness_mm`, applied to a case file's content."""

from collections.abc import Mapping
from typing import Any

from glassfem.case.schema.keys import advice, keys_of, rivals_of, spellings_of
from glassfem.case.schema.reading import Reading, remark
from glassfem.case.schema.table import Table
from glassfem.case.schema.table_model import TableModel
from glassfem.case.schema.value_types import Kind, ListOf, Number
from glassfem.errors import InputError, Problem

Step = tuple[type[TableModel], str | int]
"""A key of a table, or a place (from 0) in a list of such tables."""


def steps_to(root: type[TableModel], key: str) -> list[Step]:
    """The way from the top of the file to a dotted key. An unknown one raises InputError."""
    parts = [part.strip().lower() for part in key.split(".")]
    steps: list[Step] = []
    table: type[TableModel] | None = root
    listed = False
    for part in _home(root, parts[0]) + parts:
        if table is None:
            raise InputError(f"unknown key. {steps[-1][1]} has no keys of its own: give its whole value.")
        if listed:
            if not (part.isdecimal() and len(part) < 9 and int(part) > 0):
                raise InputError(f"say which one, counting from 1, as in {steps[-1][1]}.1.{parts[-1]}.")
            steps.append((table, int(part) - 1))
            listed = False
        elif part in spellings_of(table):
            steps.append((table, part))
            kind = keys_of(table)[spellings_of(table)[part][0]].kind
            table, listed = kind.table, isinstance(kind, ListOf)
        else:
            raise InputError(f"unknown key. {advice(table, part, root)[1]}")
    return steps


def _home(root: type[TableModel], word: str) -> list[str]:
    """The table that a key without one belongs to: the pane, or the only single table that has it."""
    kinds = {name: key.kind for name, key in keys_of(root).items()}
    homes = [name for name, kind in kinds.items() if kind.table and word in spellings_of(kind.table)]
    if word in spellings_of(root) or not homes:
        return []
    if "pane" in homes:
        return ["pane"]
    if len(homes) == 1 and not isinstance(kinds[homes[0]], ListOf):
        return homes
    full = [f"{name}.1.{word}" if isinstance(kinds[name], ListOf) else f"{name}.{word}" for name in homes]
    raise InputError(f"name the table too: {' or '.join(full)}.")


def overridden(content: Mapping[str, Any], changes: Mapping[str, Any], reading: Reading) -> dict[str, Any]:
    """A copy of the content with the changes made. Those that cannot be made go on record."""
    result = plain(content)
    made: set[tuple[int, str]] = set()
    lists: list[list[Any]] = []
    for key, value in changes.items():
        try:
            *way, (table, last) = steps_to(reading.root, key)
            holder = _walk(result, [step for _, step in way], last, create=value is not None)
        except InputError as error:
            reading.refuse(key, value, str(error))
            continue
        if holder is None:
            continue
        if isinstance(last, int):
            holder[last] = plain(value)
            lists.append(holder)
            continue
        spellings = spellings_of(table)
        name = spellings[last][0]
        replaced = {name} if value is None else {name, *rivals_of(table, name)}
        # Two changes that clash both stay, so that reading the case reports them.
        for old in [old for old in holder if (id(holder), old) not in made and old in spellings]:
            if spellings[old][0] in replaced:
                del holder[old]
        if value is not None:
            holder[last] = plain(value)
            made.add((id(holder), last))
    for items in lists:
        items[:] = [item for item in items if item is not None]
    return result


def _walk(holder: Any, way: list[str | int], last: str | int, create: bool) -> Any:
    """The table or list at the end of the way. A missing one is made, or else gives None."""
    for step, following in zip(way, [*way, last][1:], strict=True):
        wanted = list if isinstance(following, int) else dict
        if not isinstance(holder[step] if isinstance(step, int) else holder.get(step), wanted):
            if not create:
                return None
            holder[step] = wanted()
        holder = holder[step]
        if isinstance(following, int) and following >= len(holder):
            if not create:
                return None
            if following > len(holder):
                raise InputError(f"the case has {len(holder)} of these. Count from 1, without a gap.")
            holder.append({})
    return holder


def plain(value: Any) -> Any:
    """A deep copy in Python's own dicts, lists and numbers, whatever tuples or arrays the value holds."""
    if isinstance(value, Mapping):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    return value.tolist() if hasattr(value, "tolist") else value


def kind_at(root: type[TableModel], key: str) -> Kind:
    """The kind of value that a dotted key takes."""
    steps = steps_to(root, key)
    table, spelling = next((table, step) for table, step in reversed(steps) if isinstance(step, str))
    kind = keys_of(table)[spellings_of(table)[spelling][0]].kind
    return kind.item if isinstance(kind, ListOf) and isinstance(steps[-1][1], int) else kind


def number_at(case: Table, key: str) -> tuple[float | None, float, float]:
    """A numeric key's value in the case, if it has one, and the ends of its range, in that key's unit."""
    try:
        steps = steps_to(type(case), key)
    except InputError as error:
        raise InputError(remark(key, None, str(error)), [Problem.from_text(key, str(error))]) from None
    value: Any = case
    for table, step in steps:
        if isinstance(step, int):
            value = value[step] if value and step < len(value) else None
        else:
            name, unit = spellings_of(table)[step]
            kind, value = keys_of(table)[name].kind, value and getattr(value, name)
    if not isinstance(kind, Number):
        raise InputError(
            f"{key} is not a quantity. Choose one, such as climate.irradiance_w_m2 or frame.bite_mm."
        )
    return None if value is None else unit.from_si(value), unit.from_si(kind.low), unit.from_si(kind.high)
