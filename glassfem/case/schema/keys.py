"""The keys that a table takes, and what was meant by one that it does not."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any

from glassfem.case.schema.reading import MOST_SHOWN, dotted, nearest
from glassfem.case.schema.syntax import BROKEN
from glassfem.case.schema.table_model import TableModel
from glassfem.case.schema.units import Suffix
from glassfem.case.schema.value_types import KeyLocation, Kind, ListOf


@dataclass(frozen=True)
class Key:
    """The kind of value that a key holds, and a sentence `about` its meaning.

    `stem` is its name in the file, if that is not the field's. `absent` says in words what a default of None
    stands for. A `derived` key may be left out although its field has no default, because one of the table's
    rules works the value out from other keys.
    """

    kind: Kind
    about: str
    stem: str | None = None
    absent: str | None = None
    derived: bool = False


@cache
def keys_of(table: type[TableModel]) -> dict[str, Key]:
    """A table's keys, by field."""
    fields = table.model_fields.items()
    return {name: key for name, field in fields for key in field.metadata if isinstance(key, Key)}


@cache
def spellings_of(table: type[TableModel]) -> dict[str, tuple[str, Suffix]]:
    """Every key that a file may write in this table, with its field and its unit."""
    return {
        f"{key.stem or name}_{unit.name}".rstrip("_"): (name, unit)
        for name, key in keys_of(table).items()
        for unit in key.kind.quantity
    }


def usual_key(table: type[TableModel], name: str) -> str:
    """A field's key under its usual unit."""
    return next(spelling for spelling, (field, _) in spellings_of(table).items() if field == name)


def rivals_of(table: type[TableModel], name: str) -> set[str]:
    """The fields that cannot be given together with this one."""
    groups = [ways for ways in table.alternatives if any(name in way for way in ways)]
    return {rival for ways in groups for way in ways if name not in way for rival in way}


def match_keys(
    table: type[TableModel], raw: Mapping[str, Any], location: KeyLocation
) -> tuple[dict[str, tuple[str, Any]], set[str]]:
    """The key and value that the file gives for each field, and the fields that a wrong key was meant for."""
    spellings = spellings_of(table)
    written: dict[str, tuple[str, Any]] = {}
    broken: set[str] = set()
    for spelling, value in raw.items():
        here = KeyLocation(location.reading, dotted(location.key, spelling))
        if spelling not in spellings:
            if len(location.reading.errors) > MOST_SHOWN:
                here.refuse(None, "unknown key.")
                continue
            meant, remedy = advice(table, str(spelling), location.reading.root)
            here.refuse(
                None if isinstance(value, Mapping) or value == BROKEN else value, f"unknown key. {remedy}"
            )
            broken.update(meant)
        elif value is not None:
            name = spellings[spelling][0]
            if other := next((rival for rival in written if rival in {name, *rivals_of(table, name)}), None):
                cause = "the same quantity is also given as" if other == name else "this cannot go with"
                here.refuse(value, f"{cause} {written[other][0]}. Keep one of them.")
                broken.update((name, other))
            written.setdefault(name, (spelling, value))
    return written, broken


def advice(table: type[TableModel], word: str, root: type[TableModel]) -> tuple[list[str], str]:
    """The field, if any, that an unknown key was meant for, and the remedy. `root` is the whole case."""
    spellings = spellings_of(table)
    if homes := _homes(root, word, table):
        return [], f"It belongs {' or '.join(homes)}: move it there."
    for name, key in keys_of(table).items():
        stem, units = key.stem or name, key.kind.quantity
        if len(units) > 1 and word.lower() == stem:
            return [name], f"Add its unit: {', '.join(f'{stem}_{unit.name}' for unit in units)}."
    if near := nearest(word, spellings):
        return [spellings[near][0]], f"Did you mean {near}?"
    # The start of a key, such as `youngs`, or a key under a unit that it does not have.
    for name, key in keys_of(table).items():
        stem = key.stem or name
        if len(word) > 2 and (stem.startswith(word.lower()) or word.lower().startswith(stem)):
            return [name], f"Did you mean {usual_key(table, name)}?"
    everywhere = [spelling for inner in _headings(root).values() for spelling in spellings_of(inner)]
    if (near := nearest(word, everywhere, 0.85)) and (homes := _homes(root, near, table)):
        return [], f"Did you mean {near}, {' or '.join(homes)}?"
    return [], f"The keys here are {', '.join(usual_key(table, name) for name in keys_of(table))}."


def _headings(root: type[TableModel]) -> dict[str, type[TableModel]]:
    headings = {"at the top of the file, before any table": root}
    for name, key in keys_of(root).items():
        if key.kind.table is not None:
            headings[f"under [[{name}]]" if isinstance(key.kind, ListOf) else f"under [{name}]"] = (
                key.kind.table
            )
    return headings


def _homes(root: type[TableModel], word: str, besides: type[TableModel]) -> list[str]:
    tables = _headings(root).items()
    return [where for where, table in tables if table is not besides and word in spellings_of(table)]
