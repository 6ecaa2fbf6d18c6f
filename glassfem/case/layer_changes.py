"""Changes to a case's content, with what must change along with them in its layers."""

from collections.abc import Mapping
from typing import Any

from glassfem.case.changes import overridden, plain
from glassfem.case.make_up_tables import (
    Content,
    keys_for,
    tables_in,
    with_a_table_for_each_layer,
    with_make_up,
    written_out,
)
from glassfem.case.reading import Reading
from glassfem.case.tables.glass import Glass


def changed_content(content: Content, changes: Mapping[str, Any], reading: Reading) -> Content:
    """A copy of the content with the changes made, a new make-up first. Wrong ones go on record."""
    others = {key: value for key, value in changes.items() if key.strip().lower() != "make_up"}
    if make_ups := [plain(value) for key, value in changes.items() if key not in others]:
        content = written_out(content) if make_ups[-1] is None else with_make_up(content, make_ups[-1])
    elif any(key.strip().lower() == "glass" for key in changes):
        content = written_out(content)
    content = with_a_table_for_each_layer(content)
    result = overridden(content, others, reading)
    for old, new in zip(tables_in(content, "glass"), tables_in(result, "glass"), strict=False):
        _drop_thickness_for_new_plies(old, new)
    return result


def _drop_thickness_for_new_plies(old: Content, new: Content) -> None:
    """New plies or interlayers give the pane a new thickness, so the old one no longer holds."""
    laminate = ("plies", "interlayer")
    if keys_for(Glass, new, ["plies"]) and keys_for(Glass, old, laminate) != keys_for(Glass, new, laminate):
        for key, thickness in keys_for(Glass, old, ["thickness"]).items():
            if new.get(key) == thickness:
                del new[key]
