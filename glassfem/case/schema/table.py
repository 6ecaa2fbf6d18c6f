"""The base of every table: it reads its keys under any unit, then applies its rules.

A key is one annotated field, named as in the file without the unit. Its default is in SI:

    class Heater(Table):
        power: Annotated[float, Key(Number(IRRADIANCE, 0, 5000), "Heat put into the glass.")] = 0.0

        @rule
        def _needs_a_pane(self, case: "Case") -> Findings:
            if case.pane is None:
                yield Error("power", "there is no pane to heat. Add [pane].")

A table is one such field of Case, of the kind Section or Sections. Units, messages, the JSON Schema,
`inputs` and `changed` follow from that.

Rules run once the whole file is read, table by table in the order of Case's fields. A rule that touches a
wrong value stops there, so it needs no guard and one mistake gives one message.
"""

from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import cache
from types import FunctionType
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple, Self, cast

from pydantic import BaseModel, ConfigDict, PrivateAttr

from glassfem.case.schema.findings import Caution, Default, Error, Finding, Findings
from glassfem.case.schema.keys import keys_of, match, spellings_of, usual_key
from glassfem.case.schema.reading import Reading, Unreadable, dotted, remark
from glassfem.case.schema.units import Suffix
from glassfem.case.schema.value_types import Kind, ListOf, Schema, Spot
from glassfem.errors import InputError

IMPLIED: Any = "\0implied"
"""The default of a field that a rule fills in, with Default, when the file leaves it out."""


class Input(NamedTuple):
    """One input of a case, in the unit that its key names."""

    key: str
    value: Any
    is_default: bool


class Table(BaseModel):
    """A frozen table of a case, in SI units.

    Each entry of `alternatives` lists ways to say one thing, each way as its fields. A file may use only
    one of them, and an override in one way drops the others.
    """

    model_config = ConfigDict(frozen=True, extra="forbid", strict=True, defer_build=True)
    alternatives: ClassVar[tuple[tuple[tuple[str, ...], ...], ...]] = ()

    _at: str = PrivateAttr("")
    _written: dict[str, tuple[str, Any]] = PrivateAttr({})
    _unused: frozenset[str] = PrivateAttr(frozenset())

    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any:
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
    def read(cls, raw: Mapping[str, Any], spot: Spot) -> Self:
        """The table, before its rules. Errors go on record, and their fields are left unreadable."""
        written, broken = match(cls, raw, spot)
        values = {}
        for name, key in keys_of(cls).items():
            if name in written:
                spelling, value = written[name]
                here = Spot(spot.reading, dotted(spot.key, spelling), spellings_of(cls)[spelling][1])
                with suppress(Unreadable):
                    values[name] = here.read(key.kind, value)
                if name not in values:
                    broken.add(name)
            elif name not in broken and cls.model_fields[name].is_required():
                here = Spot(spot.reading, dotted(spot.key, usual_key(cls, name)))
                if isinstance(key.kind, OneTable):
                    values[name] = key.kind.read({}, here)
                else:
                    here.refuse(None, f"this is missing. Add it: {key.about[0].lower()}{key.about[1:]}")
                    broken.add(name)
        table = cast(Self, cls.model_construct(**values)) if broken else cls.model_validate(values)
        for name in keys_of(cls):
            if name in broken or table.__dict__.get(name) == IMPLIED:
                table.__dict__.pop(name, None)
        table._at, table._written = spot.key, {**dict.fromkeys(broken, ("", None)), **written}
        return table

    def apply_rules(self, case: "Table", reading: Reading) -> None:
        """Apply the rules of the tables inside this one, then its own."""
        for name in keys_of(type(self)):
            for table in self._tables(name):
                table.apply_rules(case, reading)
        for method in _rules_of(type(self)):
            findings: list[Finding] = []
            try:
                findings.extend(method(self, case))
            except Error as error:
                findings.append(error)
            except Unreadable:
                if not reading.errors and not any(isinstance(found, Error) for found in findings):
                    raise
            for finding in findings:
                self.record(finding, reading)

    def inputs(self) -> tuple[Input, ...]:
        """Every input in use, as the file gives it or as its default. Lists of tables count from 1."""
        found: list[Input] = []
        for name, key in keys_of(type(self)).items():
            value = getattr(self, name)
            if tables := self._tables(name):
                found.extend(entry for table in tables for entry in table.inputs())
            elif self.given(name):
                spelling, raw = self._written[name]
                found.append(Input(dotted(self._at, spelling), raw, False))
            elif name not in self._unused and (key.absent or value not in (None, (), "")):
                shown = key.absent if value in (None, ()) else key.kind.show(value)
                found.append(Input(dotted(self._at, usual_key(type(self), name)), shown, True))
        return tuple(found)

    def _tables(self, name: str) -> tuple["Table", ...]:
        if keys_of(type(self))[name].kind.table is None:
            return ()
        value = self.__dict__.get(name) or ()
        return value if isinstance(value, tuple) else (value,)

    def record(self, finding: Finding, reading: Reading) -> None:
        """Act on a finding about this table, while the case is read."""
        if isinstance(finding, Error):
            reading.refuse(*self._key_and_value(finding.name, finding.item), finding.message)
            self.__dict__.pop(finding.name, None)
        elif isinstance(finding, Caution):
            reading.warnings.append(remark(*self._key_and_value(finding.name), finding.message))
        elif isinstance(finding, Default):
            self.__dict__[finding.name] = finding.value
        else:
            message = f"this has no effect {finding.when}. Remove it, or change that."
            fresh = [name for name in finding.names if self.given(name) and name not in self._unused]
            reading.warnings.extend(remark(*self._key_and_value(name), message) for name in fresh)
            self._unused |= set(finding.names)

    def _key_and_value(self, name: str, item: int | None = None) -> tuple[str, Any]:
        spelling, raw = self._written.get(name, ("", None))
        key = dotted(self._at, spelling or usual_key(type(self), name))
        if item is not None and isinstance(raw, list | tuple):
            return dotted(key, item + 1), raw[item]
        return key, None if self._tables(name) else raw


class OneTable(Kind):
    """One table. Without a default it is always there, with its own defaults."""

    def __init__(self, table: type[Table]) -> None:
        self.table: type[Table] = table

    def read(self, raw: Any, spot: Spot) -> Table:
        if isinstance(raw, list) and raw and isinstance(raw[0], Mapping):
            spot.refuse(None, f"a case has only one of these. Write [{spot.key}], with single brackets.")
            raw = raw[0]
        if not isinstance(raw, Mapping):
            keys = ", ".join(usual_key(self.table, name) for name in keys_of(self.table))
            raise InputError(f"this is not a table. Give a table, whose keys are {keys}.")
        return self.table.read(raw, spot)

    def schema(self, unit: Suffix) -> Schema:
        keys, fields = keys_of(self.table), self.table.model_fields
        properties: Schema = {}
        needed: dict[str, list[Schema]] = {}
        for spelling, (name, suffix) in spellings_of(self.table).items():
            key, field = keys[name], fields[name]
            properties[spelling] = {"description": key.about, **key.kind.schema(suffix)}
            if field.is_required():
                if not isinstance(key.kind, OneTable):
                    needed.setdefault(name, []).append({"required": [spelling]})
            elif field.default not in (None, (), IMPLIED) and suffix == key.kind.quantity[0]:
                properties[spelling]["default"] = key.kind.show(field.default)
        required = {"allOf": [{"oneOf": ways} for ways in needed.values()]} if needed else {}
        return {"type": "object", "properties": properties, "additionalProperties": False, **required}


class TableList(ListOf):
    """A list of tables, such as [[glass]]."""

    def __init__(self, table: type[Table], noun: str, **counts: int) -> None:
        super().__init__(OneTable(table), noun, **counts)

    def read(self, raw: Any, spot: Spot) -> tuple[Any, ...]:
        if isinstance(raw, Mapping):
            spot.refuse(None, f"this is a list, even of one. Write [[{spot.key}]], with double brackets.")
            raw = [raw]
        return super().read(raw, spot)


@cache
def _rules_of(table: type[Table]) -> tuple[Callable[[Table, Table], Findings], ...]:
    members = {name: member for base in reversed(table.__mro__) for name, member in vars(base).items()}
    return tuple(m for m in members.values() if isinstance(m, FunctionType) and "is_rule" in m.__dict__)
