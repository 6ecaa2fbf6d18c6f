"""The form's description, made from the case's schema, so that a new key needs no new form."""

from typing import Any

from glassfem.case import Case
from glassfem.case.schema.keys import keys_of, rivals_of, spellings_of, usual_key
from glassfem.case.schema.table_model import TableModel
from glassfem.case.schema.units import Suffix
from glassfem.case.schema.value_types import Choice, File, Flag, Kind, ListOf, Number, Text, Whole
from glassfem.frames.sections.library import BUILT_IN
from glassfem.glazing.library import glasses
from glassfem.web.drawings import frame_picture

# The first of these that a key can take is its US unit.
_US = ("in", "f", "per_f", "btu_h_ft2", "btu_h_ft2_f", "h_ft2_f_btu", "btu_h_ft_f", "lb_ft3", "btu_lb_f")
_US_TOO = ("psf", "psi", "mph", "psi_in05", "psi_per_btu_h_ft2")
_SYMBOLS = {
    "c": "°C",
    "f": "°F",
    "k": "K",
    "deg": "°",
    "gpa": "GPa",
    "mpa": "MPa",
    "kpa": "kPa",
    "per_k": "1/K",
    "per_f": "1/°F",
    "w_m2": "W/m²",
    "w_m2k": "W/m²K",
    "m2k_w": "m²K/W",
    "w_mk": "W/mK",
    "kg_m3": "kg/m³",
    "j_kgk": "J/kgK",
    "m_s": "m/s",
    "mpa_m05": "MPa√m",
    "kpa_per_w_m2": "kPa per W/m²",
    "btu_h_ft2": "Btu/h·ft²",
    "btu_h_ft2_f": "Btu/h·ft²·°F",
    "h_ft2_f_btu": "h·ft²·°F/Btu",
    "btu_h_ft_f": "Btu/h·ft·°F",
    "lb_ft3": "lb/ft³",
    "btu_lb_f": "Btu/lb·°F",
    "psi_in05": "psi√in",
}


def form_data() -> dict[str, Any]:
    """The case's keys, the library's glasses and the built-in frames."""
    return {
        "keys": _keys(Case),
        "glasses": [{"name": glass.name, "description": glass.description} for glass in glasses()],
        "frames": [{"name": name, **frame_picture(name)} for name in BUILT_IN],
    }


def _keys(table: type[TableModel]) -> dict[str, Any]:
    """A table's keys, by their names in the file without a unit, unless two would then have one name."""
    keys, found = keys_of(table), {}
    shown = {name: key.stem if key.stem and key.stem not in keys else name for name, key in keys.items()}
    for name, key in keys.items():
        field = table.model_fields[name]
        units = {spelling: unit for spelling, (own, unit) in spellings_of(table).items() if own == name}
        fixed = not field.is_required() and field.default not in (None, (), "")
        found[shown[name]] = {
            "about": key.about,
            "units": {spelling: _unit(unit) for spelling, unit in units.items()},
            "spelling": {"si": usual_key(table, name), "us": _us_spelling(units)},
            "rivals": sorted(shown[rival] for rival in rivals_of(table, name)),
            "optional": not field.is_required(),
            "default": key.kind.show(field.default) if fixed else key.absent,
            **_control(key.kind),
        }
    return found


def _unit(unit: Suffix) -> dict[str, Any]:
    symbol = _SYMBOLS.get(unit.name, unit.name.replace("_", " "))
    return {"symbol": symbol, "scale": unit.scale, "offset": unit.offset}


def _us_spelling(units: dict[str, Suffix]) -> str:
    spellings = {unit.name: spelling for spelling, unit in units.items()}
    usual = next(iter(spellings))
    preferred = ("ft",) if usual == "m" else (*_US, *_US_TOO)
    return spellings[next((name for name in preferred if name in spellings), usual)]


def _control(kind: Kind) -> dict[str, Any]:
    """How a value is edited. One of a kind that is not known here is typed as in the file."""
    if kind.table is not None:
        return {"control": "tables" if isinstance(kind, ListOf) else "table", "keys": _keys(kind.table)}
    if isinstance(kind, Choice):
        return {"control": "choice", "options": list(kind.options)}
    if isinstance(kind, ListOf) and isinstance(kind.item, Text | Choice):
        return {"control": "words"}
    controls = ((Number, "number"), (Whole, "number"), (Flag, "flag"), (File, "file"), (Text, "text"))
    return {"control": next((name for base, name in controls if isinstance(kind, base)), "list")}
