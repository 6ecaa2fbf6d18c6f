"""What each column of a schedule is, from its heading."""

import re
from dataclasses import dataclass
from functools import lru_cache

from glassfem.case.changes import steps_to
from glassfem.case.keys import keys_of, spellings_of
from glassfem.case.kinds import ListOf
from glassfem.case.model import Case
from glassfem.case.reading import nearest, squeezed
from glassfem.case.schedule.sheets import Cell
from glassfem.errors import InputError

ID, QUANTITY = "id", "quantity"
_NAMES = dict.fromkeys(("id", "paneid"), ID) | dict.fromkeys(
    ("quantity", "qty", "count", "pcs", "pieces", "anzahl", "menge", "quantité"), QUANTITY
)


@dataclass(frozen=True)
class Column:
    """A `heading` as written.

    Its `role` is ID, QUANTITY, a full dotted key, or None if it is only carried.
    """

    heading: str
    role: str | None

    @property
    def key(self) -> str | None:
        """The key that it overrides, if any."""
        return None if self.role in (ID, QUANTITY) else self.role


def _spelt(heading: str) -> str:
    """'Width (mm)' as width_mm."""
    words = re.sub(r"[\s()\[\]/-]+", "_", heading.lower().replace("°", "").replace("²", "2"))
    return re.sub(r"_*\._*", ".", words).strip("_")


@lru_cache(maxsize=1000)
def _role(heading: str) -> str | None:
    if squeezed(heading) in _NAMES:
        return _NAMES[squeezed(heading)]
    spelt = _spelt(heading[:200])
    try:
        steps = steps_to(Case, spelt)
    except InputError:
        return None
    table, last = steps[-1]
    # A plain word such as Type, Glass or Part is more likely the schedule's own than a key.
    if (
        "." not in spelt
        and spelt != "title"
        and not spellings_of(table)[str(last)][1].name
        and spelt not in ("file", "file_units", "holes", "weather_file")
    ):
        return None
    return ".".join(step if isinstance(step, str) else str(step + 1) for _, step in steps)


def columns_of(cells: list[Cell]) -> list[Column]:
    """The columns under these headings."""
    return [Column(str(cell), _role(str(cell))) for cell in cells]


def header_score(cells: list[Cell]) -> int:
    """How many of these cells are headings that mean something."""
    return sum(column.role is not None for column in columns_of(cells[:500]))


def _all_keys() -> list[str]:
    keys = []
    for name, key in keys_of(Case).items():
        if key.kind.table is not None:
            listed = name + ".1" * isinstance(key.kind, ListOf)
            keys += [f"{listed}.{spelling}" for spelling in spellings_of(key.kind.table)]
    return keys


def meant(heading: str) -> str | None:
    """The key that a carried column's heading may have been meant for."""
    spelt, keys = _spelt(heading), _all_keys()
    place = re.search(r"\d+(?=\.)", spelt)
    short = {key.rpartition(".")[2]: key for key in reversed(keys)}
    spellings = {key: key for key in keys} if "." in spelt else short
    near = next((word for word in (f"{spelt}_mm", spelt) if word in spellings), None) or nearest(
        spelt, spellings, 0.8
    )
    return near and spellings[near].replace(".1.", f".{place[0] if place else 1}.")
