"""Changes to a case's content, with what must change along with them in its layers."""

from collections.abc import Mapping
from contextlib import suppress
from math import isclose
from typing import Any

from glassfem.case.changes import overridden, plain, steps_to
from glassfem.case.make_up.laminate_codes import from_code
from glassfem.case.make_up.layer_tables import (
    Content,
    keys_for,
    tables_in,
    with_a_table_for_each_layer,
    with_make_up,
    written_out,
)
from glassfem.case.make_up.parser import Keys
from glassfem.case.schema.keys import keys_of, spellings_of
from glassfem.case.schema.reading import Reading, Unreadable
from glassfem.case.schema.value_types import KeyLocation
from glassfem.case.tables.glass import GlassTable
from glassfem.errors import InputError

_OPTICS_THICKNESS = "optics_thickness_mm"
_TYPED_OPTICS = ("transmittance", "absorptance")


def changed_content(content: Content, changes: Mapping[str, Any], reading: Reading) -> Content:
    """A copy of the content with the changes made, a new make-up first. Wrong ones go on record.

    Typed optics hold for the thickness that they were given with. Where a change leaves them on another
    thickness, the old one is written down as `optics_thickness_mm`, and [[glass]] scales them from it.
    """
    content = with_a_table_for_each_layer(plain(content))
    for pane, thickness in _panes_with_typed_optics(content, reading):
        if not keys_for(GlassTable, pane, ["optics_thickness"]):
            pane[_OPTICS_THICKNESS] = thickness
    others = {key: value for key, value in changes.items() if key.strip().lower() != "make_up"}
    if make_ups := [plain(value) for key, value in changes.items() if key not in others]:
        content = written_out(content) if make_ups[-1] is None else with_make_up(content, make_ups[-1])
    elif any(key.strip().lower() == "glass" for key in changes):
        content = written_out(content)
    result = overridden(content, _outdated(content, others, reading) | others, reading)
    for pane, thickness in _panes_with_typed_optics(result, reading):
        if isinstance(noted := pane.get(_OPTICS_THICKNESS), float) and isclose(noted, thickness):
            del pane[_OPTICS_THICKNESS]
    return result


def _outdated(content: Content, changes: Mapping[str, Any], reading: Reading) -> dict[str, None]:
    """The removal of keys that no longer hold: new optics are for the pane as it is, and new plies or
    interlayers give it a new thickness."""
    panes, removed = tables_in(content, "glass"), []
    for key in (key for key, value in changes.items() if value is not None):
        try:
            steps = steps_to(reading.root, key)
        except InputError:
            continue
        if len(steps) != 3 or steps[-1][0] is not GlassTable or (index := int(steps[1][1])) >= len(panes):
            continue
        name = spellings_of(GlassTable)[str(steps[-1][1])][0]
        if name in (*_TYPED_OPTICS, "name", "optics_file"):
            removed.append(f"glass.{index + 1}.{_OPTICS_THICKNESS}")
        elif name == "plies" or (name == "interlayer" and keys_for(GlassTable, panes[index], ["plies"])):
            removed.append(f"glass.{index + 1}.thickness_mm")
    return {key: None for key in removed if key not in changes}


def _panes_with_typed_optics(content: Content, reading: Reading) -> list[tuple[Keys, float]]:
    """The content's own [[glass]] tables that give solar figures, each with its thickness of glass in mm."""
    found = []
    for own, whole in zip(
        tables_in(content, "glass"), tables_in(written_out(content), "glass"), strict=False
    ):
        if keys_for(GlassTable, own, _TYPED_OPTICS) and (thickness := _glass_thickness_mm(whole, reading)):
            found.append((own, thickness))
    return found


def _glass_thickness_mm(pane: Keys, reading: Reading) -> float | None:
    """The thickness without interlayers, or None if it is wrong; reading the case says why."""
    unreported = Reading(reading.root, reading.folder)
    for key, written in (
        keys_for(GlassTable, pane, ["plies"]) or keys_for(GlassTable, pane, ["thickness"])
    ).items():
        name, unit = spellings_of(GlassTable)[key]
        with suppress(Unreadable):
            metres = KeyLocation(unreported, key, unit).read(keys_of(GlassTable)[name].kind, written)
            if not (key == "thickness_mm" and from_code(str(written))):
                return round(1e3 * (sum(metres) if name == "plies" else metres), 9)
    return None
