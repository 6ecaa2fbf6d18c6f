"""The base of every table: it reads its keys under any unit, and then applies its rules.

To add a key, add one annotated field to its table. Name it as the file does, without the unit, and give its
default in SI. The range in `Number` is in the quantity's usual unit. Here a file may write `power_w_m2` or
`power_btu_h_ft2`, and the program reads `case.foil.power` in W/m²:

    class FoilTable(Table):
        power: Annotated[float, Key(Number(IRRADIANCE, 0, 5000), "Heat put into the glass.")] = 0.0

        @rule
        def _needs_a_pane(self, pane: PaneTable | None) -> Findings:
            if pane is None:
                yield WrongValue("power", "there is no pane to heat. Add [pane].")

A field without a default is a key that the file must give. If its default depends on other keys, mark it
`Key(..., derived=True)` instead, and let a rule yield its `Default`.

To add a table, write such a class in case/tables/, and add one field to `CaseTables` in case/case_tables.py:

    foil: Annotated[FoilTable | None, Key(OneTable(FoilTable), "A heating foil.")] = None

Use `TableList` in place of `OneTable` for a list such as [[glass]]. The other units, the messages, the JSON
Schema, `inputs` and `changed` all follow from the fields. List each new key in the manual.

Rules check keys against each other. A rule's parameters name the attributes of the case that it needs, such
as `pane` or `analysis`; one called `case` gets the whole case. Rules run once the whole file is read, table
by table in the order of the case's fields, so a rule sees the derived values of the tables before its own.
A rule that touches a wrong value stops there. It therefore needs no guard, and one mistake gives one
message. Write a message as one sentence for the cause, followed by the remedy.
"""

from collections.abc import Callable, Iterable, Mapping
from functools import cache
from inspect import isfunction, signature
from typing import TYPE_CHECKING, Annotated, Any, NamedTuple, Self, cast

from pydantic import PrivateAttr, create_model

from glassfem.case.schema.findings import Caution, Default, Finding, Findings, Unused, WrongValue
from glassfem.case.schema.keys import keys_of, match_keys, spellings_of, usual_key
from glassfem.case.schema.reading import Reading, Unreadable, dotted, remark
from glassfem.case.schema.table_model import TableModel
from glassfem.case.schema.units import Suffix
from glassfem.case.schema.value_types import KeyLocation, Kind, ListOf, Schema
from glassfem.errors import InputError


class Input(NamedTuple):
    """One input of a case, in the unit that its key names."""

    key: str
    value: Any
    is_default: bool


class Table(TableModel):
    """A frozen table of a case, in SI units.

    While a file is read, a table may lack the fields that are wrong or are yet to be derived. To touch one
    raises Unreadable. A file without errors leaves every table complete.
    """

    _dotted_key: str = PrivateAttr("")
    _written: dict[str, tuple[str, Any]] = PrivateAttr({})
    _unused: frozenset[str] = PrivateAttr(frozenset())

    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any:
            # These are read thousands of times, and pydantic's own way to them is ten times as slow.
            if name in ("_dotted_key", "_written", "_unused"):
                return self.__pydantic_private__[name]
            if name in keys_of(type(self)):
                raise Unreadable(name)
            return super().__getattr__(name)

    def given(self, *names: str) -> bool:
        """Whether the file itself gives any of these fields."""
        return any(name in self._written for name in names)

    def as_written(self, name: str) -> tuple[str, Any]:
        """The key and the value with which the file gives a field; an empty key if it does not."""
        return self._written.get(name, ("", None))

    @classmethod
    def read(cls, raw: Mapping[str, Any], location: KeyLocation) -> Self:
        """The table, before its rules. Errors go on record, and their fields are left out."""
        written, wrong = match_keys(cls, raw, location)
        values = {}
        for name, key in keys_of(cls).items():
            if name in written:
                spelling, value = written[name]
                here = KeyLocation(
                    location.reading, dotted(location.key, spelling), spellings_of(cls)[spelling][1]
                )
                try:
                    values[name] = here.read(key.kind, value)
                except Unreadable:
                    wrong.add(name)
            elif name not in wrong and not key.derived and cls.model_fields[name].is_required():
                here = KeyLocation(location.reading, dotted(location.key, usual_key(cls, name)))
                if isinstance(key.kind, OneTable):
                    values[name] = key.kind.read({}, here)
                else:
                    here.refuse(None, f"this is missing. Add it: {key.about[0].lower()}{key.about[1:]}")
                    wrong.add(name)
        # Each value has been checked by its kind, and pydantic fills in the defaults.
        table = cast(Self, cls.model_construct(**values))
        table._dotted_key, table._written = location.key, {**dict.fromkeys(wrong, ("", None)), **written}
        return table._without(wrong) if wrong else table

    def after_rules(self, reading: Reading, case: "Table | None" = None) -> Self:
        """The table as its rules leave it, after those of the tables inside it. Findings go on record.

        `case` is the table of the whole file, unless this one is.
        """
        table = self
        for name, key in keys_of(type(self)).items():
            if inner := self._tables(name):
                checked = tuple(each.after_rules(reading, case or table) for each in inner)
                if any(new is not old for new, old in zip(checked, inner, strict=True)):
                    value = checked if isinstance(key.kind, ListOf) else checked[0]
                    table = table.model_copy(update={name: value})
        for method, needs in _rules_of(type(self)):
            whole = case or table
            findings: list[Finding] = []
            try:
                findings.extend(
                    method(table, *(whole if name == "case" else getattr(whole, name) for name in needs))
                )
            except WrongValue as error:
                findings.append(error)
            except Unreadable:
                if not reading.errors and not any(isinstance(found, WrongValue) for found in findings):
                    raise
            for finding in findings:
                table = table._after_finding(finding, reading)
        return table

    def note_unused(self, unused: Unused, reading: Reading) -> None:
        """Warn once of each of these keys that the file gives, and leave the others out of `inputs`."""
        message = f"this has no effect {unused.when}. Remove it, or change that."
        fresh = [name for name in unused.names if self.given(name) and name not in self._unused]
        reading.warnings.extend(remark(*self._key_and_value(name), message) for name in fresh)
        self._unused |= set(unused.names)

    def inputs(self) -> tuple[Input, ...]:
        """List every input in use, as the file gives it or as its default.

        Returns
        -------
        tuple of Input
            Each has a dotted `key`, its `value` in the unit that the key names, and `is_default`. Lists of
            tables count from 1. A default that has no effect on this case is left out.
        """
        found: list[Input] = []
        for name, key in keys_of(type(self)).items():
            value = getattr(self, name)
            if tables := self._tables(name):
                found.extend(entry for table in tables for entry in table.inputs())
            elif self.given(name):
                spelling, raw = self._written[name]
                found.append(Input(dotted(self._dotted_key, spelling), raw, False))
            elif name not in self._unused and (key.absent or value not in (None, (), "")):
                shown = key.absent if value in (None, ()) else key.kind.show(value)
                found.append(Input(dotted(self._dotted_key, usual_key(type(self), name)), shown, True))
        return tuple(found)

    def _tables(self, name: str) -> tuple["Table", ...]:
        """The tables that a field holds, if it holds any and is not wrong."""
        if keys_of(type(self))[name].kind.table is None:
            return ()
        try:
            value = getattr(self, name) or ()
        except Unreadable:
            return ()
        return value if isinstance(value, tuple) else (value,)

    def _after_finding(self, finding: Finding, reading: Reading) -> Self:
        if isinstance(finding, Default):
            return self.model_copy(update={finding.name: finding.value})
        if isinstance(finding, WrongValue):
            reading.refuse(*self._key_and_value(finding.name, finding.item), finding.message)
            return self._without([finding.name])
        if isinstance(finding, Caution):
            reading.warnings.append(remark(*self._key_and_value(finding.name), finding.message))
        else:
            self.note_unused(finding, reading)
        return self

    def _without(self, wrong: Iterable[str]) -> Self:
        """A copy that lacks these fields, so that no rule goes on with a wrong value or with its default."""
        kept = keys_of(type(self)).keys() - wrong
        copy = _without_defaults(type(self)).model_construct(**{name: v for name, v in self if name in kept})
        for name in self.__private_attributes__:
            setattr(copy, name, getattr(self, name))
        return cast(Self, copy)

    def _key_and_value(self, name: str, item: int | None = None) -> tuple[str, Any]:
        """The dotted key and the written value with which a message about a field, or its item, begins."""
        spelling, raw = self.as_written(name)
        key = dotted(self._dotted_key, spelling or usual_key(type(self), name))
        if item is not None and isinstance(raw, list | tuple):
            return dotted(key, item + 1), raw[item]
        return key, None if self._tables(name) else raw


class OneTable(Kind):
    """One table. Without a default it is always there, with its own defaults."""

    def __init__(self, table: type[Table]) -> None:
        self.table: type[Table] = table

    def read(self, raw: Any, location: KeyLocation) -> Table:
        if isinstance(raw, list) and raw and isinstance(raw[0], Mapping):
            location.refuse(
                None, f"a case has only one of these. Write [{location.key}], with single brackets."
            )
            raw = raw[0]
        if not isinstance(raw, Mapping):
            keys = ", ".join(usual_key(self.table, name) for name in keys_of(self.table))
            raise InputError(f"this is not a table. Give a table, whose keys are {keys}.")
        return self.table.read(raw, location)

    def schema(self, unit: Suffix) -> Schema:
        keys, fields = keys_of(self.table), self.table.model_fields
        properties: Schema = {}
        needed: dict[str, list[Schema]] = {}
        for spelling, (name, suffix) in spellings_of(self.table).items():
            key, field = keys[name], fields[name]
            properties[spelling] = {"description": key.about, **key.kind.schema(suffix)}
            if field.is_required():
                if not (key.derived or isinstance(key.kind, OneTable)):
                    needed.setdefault(name, []).append({"required": [spelling]})
            elif field.default not in (None, ()) and suffix == key.kind.quantity[0]:
                properties[spelling]["default"] = key.kind.show(field.default)
        required = {"allOf": [{"oneOf": ways} for ways in needed.values()]} if needed else {}
        return {"type": "object", "properties": properties, "additionalProperties": False, **required}


class TableList(ListOf):
    """A list of tables, such as [[glass]]."""

    def __init__(self, table: type[Table], noun: str, **counts: int) -> None:
        super().__init__(OneTable(table), noun, **counts)

    def read(self, raw: Any, location: KeyLocation) -> tuple[Any, ...]:
        if isinstance(raw, Mapping):
            location.refuse(
                None, f"this is a list, even of one. Write [[{location.key}]], with double brackets."
            )
            raw = [raw]
        return super().read(raw, location)


@cache
def _rules_of(table: type[Table]) -> list[tuple[Callable[..., Findings], list[str]]]:
    """A table's rules in the order in which they are written, each with the names of its parameters."""
    members = {name: member for base in reversed(table.__mro__) for name, member in vars(base).items()}
    rules = [member for member in members.values() if isfunction(member) and hasattr(member, "is_rule")]
    return [(method, list(signature(method).parameters)[1:]) for method in rules]


@cache
def _without_defaults(table: type[Table]) -> type[Table]:
    """The same table, but with no default to stand in for a field that is left out."""
    if all(field.is_required() for field in table.model_fields.values()):
        return table
    fields: dict[str, Any] = {name: (Annotated[Any, key], ...) for name, key in keys_of(table).items()}
    return create_model(table.__name__, __base__=table, **fields)
