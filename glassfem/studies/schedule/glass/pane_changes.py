"""The changes that give a pane of the base case the glass that a row names."""

from collections.abc import Collection
from typing import Any

from glassfem.case.make_up.parser import Keys
from glassfem.case.schema.keys import spellings_of, usual_key
from glassfem.case.tables.glass import EMISSIVITY_FIELDS, GlassTable
from glassfem.studies.schedule.columns.headings import Subject
from glassfem.studies.schedule.glass.cell_reading import THICKNESS_KEYS

_SUBJECTS = {"name": Subject.GLASS, "flipped": Subject.GLASS, "treatment": Subject.TREATMENT}
_SUBJECTS |= dict.fromkeys(THICKNESS_KEYS, Subject.THICKNESS)


def not_keyed(keys: Keys, keyed: Collection[Subject | None]) -> Keys:
    """The keys without those about the `keyed` subjects: a key's column comes before a plain one."""
    return {key: value for key, value in keys.items() if key not in _SUBJECTS or _SUBJECTS[key] not in keyed}


def pane_changes(
    number: int, keys: Keys, keyed: Collection[Subject | None], old: GlassTable | None
) -> dict[str, Any]:
    """The dotted keys for pane `number`, and the removal of what held only for the glass that it had.

    Key columns give the `keyed` subjects. `old` is the base case's pane, or
    None if a make-up replaces it.
    """
    keys = not_keyed(keys, keyed)
    outdated: list[str] = []
    if "thickness_mm" in keys or "plies_mm" in keys:
        outdated += ("thickness", "plies", "interlayer")
    if "name" in keys:
        outdated += ("flipped", *EMISSIVITY_FIELDS)
        if old and not (
            old.given("thickness", "plies") or "thickness" in outdated or Subject.THICKNESS in keyed
        ):
            keys["thickness_mm"] = round(old.thickness * 1e3, 6)  # It came from the old optics file.
    fresh = {spellings_of(GlassTable)[key][0] for key in keys}
    removed = dict.fromkeys(usual_key(GlassTable, name) for name in outdated if name not in fresh)
    return {f"glass.{number}.{key}": value for key, value in (removed | keys).items()}
