"""How a make-up and a case's own [[glass]] and [[cavity]] tables go together.

A case's content keeps the make-up as text. Its tables, one for each layer, hold only what is given besides,
and their keys come before the make-up's.
"""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from typing import Any

from glassfem.case.make_up.parser import COATED_AT_FRONT, Keys, MakeUp, read_make_up
from glassfem.case.schema.keys import rivals_of, spellings_of
from glassfem.case.schema.reading import Reading, squeezed
from glassfem.case.schema.syntax import BROKEN
from glassfem.case.schema.table import Table
from glassfem.case.tables.cavity import CavityTable
from glassfem.case.tables.glass import EMISSIVITY_FIELDS, OPTICS_FIELDS, GlassTable
from glassfem.errors import InputError

Content = dict[str, Any]
_TABLES: dict[str, type[Table]] = {"glass": GlassTable, "cavity": CavityTable}
_FIRED_ON = ("frit", "enamel", "ceramicfrit")


def text_of(value: Any) -> str:
    """A make-up as text. TOML and spreadsheets take 44.2 for a number."""
    if isinstance(value, bool) or not isinstance(value, str | int | float):
        raise InputError('this is not text. Write it in quotes, as in "4-16-4".')
    return value.strip() if isinstance(value, str) else f"{value:g}"


def _make_up_of(content: Mapping[str, Any]) -> MakeUp | None:
    """The content's make-up, if it has one that can be read."""
    try:
        return read_make_up(text_of(content.get("make_up")))
    except InputError:
        return None


def tables_in(content: Mapping[str, Any], name: str) -> list[Keys]:
    """The content's list of tables of this name; empty if it is anything else."""
    tables = content.get(name)
    return tables if isinstance(tables, list) and all(isinstance(each, dict) for each in tables) else []


def keys_for(table: type[Table], keys: Keys, fields: Iterable[str]) -> Keys:
    """Those of the keys that give these fields, in whatever unit."""
    spellings, wanted = spellings_of(table), set(fields)
    return {key: value for key, value in keys.items() if key in spellings and spellings[key][0] in wanted}


def _merged(table: type[Table], said: Keys, own: Keys) -> Keys:
    """A layer's own keys, and those of the make-up that they do not replace."""
    spellings = spellings_of(table)
    given = {spellings[key][0] for key, value in own.items() if key in spellings and value is not None}
    replaced = given.union(*(rivals_of(table, name) for name in given))
    if "name" in replaced:
        replaced.add("flipped")
    if "plies" in given:
        replaced.add("thickness")
    if "gas" in given:
        replaced.add("fill")
    said = {"name": "clear", **said} if table is GlassTable else said
    kept = {key: value for key, value in said.items() if spellings[key][0] not in replaced}
    return kept | {key: value for key, value in own.items() if value is not None}


def _with_tables(content: Content) -> Content:
    result: Content = content | {"make_up": text_of(content["make_up"])}
    for name, layers in read_make_up(result["make_up"])._asdict().items():
        own = tables_in(content, name)
        if content.get(name) and not own:
            continue  # Reading the case says what is wrong with it.
        if own and len(own) != len(layers):
            raise InputError(
                f"this makes {len(layers)} [[{name}]], and the case gives {len(own)}. Give one table for "
                "each, even if it is empty, or none at all."
            )
        own = own or [{}] * len(layers)
        result[name] = [_merged(_TABLES[name], *pair) for pair in zip(layers, own, strict=True)]
    return result


def expanded(content: Content, reading: Reading) -> Content:
    """The content with its make-up's keys in the tables. What is wrong with it goes on record."""
    written = content.get("make_up")
    if written is None:
        return content
    if written != BROKEN:
        try:
            return _with_tables(content)
        except InputError as error:
            reading.refuse("make_up", written, str(error))
    return content | dict.fromkeys(("make_up", *_TABLES), BROKEN)


def written_out(content: Content) -> Content:
    """The same layers as tables alone. A make-up that cannot be read adds nothing to them."""
    if content.get("make_up") is not None:
        with suppress(InputError):
            content = _with_tables(content)
    return {key: value for key, value in content.items() if key != "make_up"}


def with_a_table_for_each_layer(content: Content) -> Content:
    """The content with empty tables where its make-up has none, so that a change can name any layer."""
    make_up = _make_up_of(content)
    layers = make_up._asdict() if make_up else {}
    return content | {name: [{} for _ in layers[name]] for name in layers if not content.get(name)}


def with_make_up(content: Content, written: Any) -> Content:
    """The content with this make-up in place of its layers, keeping what a make-up leaves unsaid.

    The outer pane follows the old outer pane, and the inner pane the old inner one. A pane keeps its glass,
    kind and edge finish unless the make-up names others, but never its heat treatment. A cavity keeps its
    gas and spacer in the same way.
    """
    base = written_out(content)
    result = {key: value for key, value in base.items() if key not in _TABLES} | {"make_up": written}
    make_up = _make_up_of(result)
    if make_up is None:
        return result
    old_panes, old_cavities = tables_in(base, "glass"), tables_in(base, "cavity")
    count = len(make_up.glass)
    coated = any(pane.get("name") in COATED_AT_FRONT for pane in make_up.glass)
    result["glass"] = [
        _kept_of_pane(_former_pane(old_panes, k, count), said, coated) for k, said in enumerate(make_up.glass)
    ]
    result["cavity"] = [
        _kept_of_cavity(old_cavities[min(k, len(old_cavities) - 1)] if old_cavities else {}, said, coated)
        for k, said in enumerate(make_up.cavity)
    ]
    if old_panes and (patches := tables_in(base, "patch")):
        result["patch"] = [_moved_patch(patch, len(old_panes), count) for patch in patches]
    return result


def _former_pane(old: list[Keys], index: int, count: int) -> Keys:
    """The old pane in the place of the new one at `index` of `count`; empty if there was none."""
    if index == 0:
        return old[0] if old else {}
    if index == count - 1:
        return old[-1] if len(old) > 1 else {}
    return old[index] if index < len(old) - 1 else {}


def _kept_of_pane(old: Keys, said: Keys, coated: bool) -> Keys:
    """`coated` is whether the make-up names a coating on any pane; that replaces the old low-e coating."""
    fields = [name for name in ("edge", "kind") if name not in said]
    plain_low_e = squeezed(str(old.get("name"))) in ("lowe", "hardlowe")
    if "name" not in said and not (coated and plain_low_e):
        fields += (*OPTICS_FIELDS, "optics_thickness", "flipped", *EMISSIVITY_FIELDS)
    elif not coated:
        fields += EMISSIVITY_FIELDS
    return keys_for(GlassTable, old, fields)


def _kept_of_cavity(old: Keys, said: Keys, coated: bool) -> Keys:
    """A given conductance may stand for a coating, so it stays until the make-up names one."""
    fields = [] if "gas" in said else ["gas", "fill", "gases"]
    fields += [] if "spacer" in said else ["spacer", "spacer_conductance"]
    return keys_for(CavityTable, old, fields if coated else [*fields, "conductance"])


def _moved_patch(patch: Keys, old_count: int, count: int) -> Keys:
    """A patch on the inner pane stays on the inner pane. Frit on single glass stays on the outer one."""
    surface = patch.get("surface")
    fired_on = squeezed(str(patch.get("kind"))) in _FIRED_ON
    if surface == 2 * old_count and not (old_count == 1 and fired_on):
        return patch | {"surface": 2 * count}
    if surface == 2 * old_count - 1 and old_count > 1:
        return patch | {"surface": max(2 * count - 1, 2)}
    return patch
