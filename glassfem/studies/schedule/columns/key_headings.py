"""Headings that are keys of the case, and the key that another heading may have been meant for."""

import re
from functools import cache, lru_cache

from glassfem.case.changes import steps_to
from glassfem.case.model import Case
from glassfem.case.schema.keys import keys_of, spellings_of
from glassfem.case.schema.reading import nearest
from glassfem.case.schema.units import Suffix
from glassfem.case.schema.value_types import ListOf
from glassfem.errors import InputError
from glassfem.studies.schedule.columns.headings import Subject

# The subject of each field that a plain heading can give too.
_SUBJECTS = {
    "pane": {"width": Subject.WIDTH, "height": Subject.HEIGHT}
    | dict.fromkeys(("diameter", "points", "file"), Subject.SIZE),
    "glass": dict.fromkeys(("name", "optics_file", "absorptance", "transmittance"), Subject.GLASS)
    | dict.fromkeys(("thickness", "plies"), Subject.THICKNESS)
    | {"treatment": Subject.TREATMENT},
    "cavity": dict.fromkeys(("width", "conductance"), Subject.CAVITY),
    "frame": dict.fromkeys(("type", "section"), Subject.FRAME),
    "site": {"azimuth": Subject.ORIENTATION},
}
# Without their table, these words mean something else in a schedule.
_NOT_BY_THEMSELVES = ("frame.head", "frame.sill", "frame.jambs", "frame.materials", "pane.part")


def spelt(heading: str) -> str:
    """'Width (mm)' as width_mm."""
    words = re.sub(r"[\s()\[\]/-]+", "_", heading.lower().replace("°", "").replace("²", "2"))
    return re.sub(r"_*\._*", ".", words).strip("_")


@lru_cache(maxsize=10_000)
def key_of(heading: str) -> str | None:
    """The full dotted key that the heading is, if it is one."""
    word = spelt(heading[:200])
    try:
        steps = steps_to(Case, word)
    except InputError:
        return None
    table, last = steps[-1]
    # A plain word such as Type, Glass or Part is more likely the schedule's own than a key.
    if (
        "." not in word
        and not spellings_of(table)[str(last)][1].name
        and word not in ("title", "file", "file_units", "holes", "weather_file")
    ):
        return None
    return ".".join(step if isinstance(step, str) else str(step + 1) for _, step in steps)


@cache
def unit_of(key: str) -> Suffix:
    """The unit that a key ends in. Its name is empty if there is none."""
    table, last = steps_to(Case, key)[-1]
    return spellings_of(table)[last][1] if isinstance(last, str) else Suffix("")


@cache
def subject_of(key: str) -> tuple[Subject | None, int]:
    """What a key gives that a plain heading can give too, and the number of its pane or cavity, or else 1."""
    steps = steps_to(Case, key)
    number = next((step + 1 for _, step in steps if isinstance(step, int)), 1)
    names = [spellings_of(table)[step][0] for table, step in steps if isinstance(step, str)]
    return _SUBJECTS.get(names[0], {}).get(names[-1]) if len(names) == 2 else None, number


@cache
def _keys_by_stem() -> dict[str, list[str]]:
    """Each table's keys without their unit, as in "frame.bite", with the units that each can take."""
    stems = {}
    for name, key in keys_of(Case).items():
        if key.kind.table is not None:
            table = name + ".1" * isinstance(key.kind, ListOf)
            for field, inner in keys_of(key.kind.table).items():
                stems[f"{table}.{inner.stem or field}"] = [unit.name for unit in inner.kind.quantity]
    return stems


def meant(heading: str, misspelt: bool = True) -> str | None:
    """The key that a heading may have been meant for, under the heading's own unit if it has one.

    Unless it may be `misspelt`, it must have the key's own letters.
    """
    word = spelt(re.sub(r"°(?!\s*[CFcf]\b)", " deg", heading[:200]).replace('"', " in"))
    place = re.search(r"\d+(?=\.)", word)
    units = {unit for listed in _keys_by_stem().values() for unit in listed if word.endswith(f"_{unit}")}
    unit = max(units, key=len, default="")
    keys: dict[str, list[str]] = {}
    for stem, listed in _keys_by_stem().items():
        if "." in word or stem not in _NOT_BY_THEMSELVES:
            fitting = [f"{stem}_{unit or listed[0]}".rstrip("_")] * (not unit or unit in listed)
            keys.setdefault(stem if "." in word else stem.rpartition(".")[2], []).extend(fitting)
    written = word.removesuffix(f"_{unit}")
    shuffled = next((name for name in keys if sorted(name) == sorted(written)), None)
    near = (nearest(written, keys, 0.8 if "." in word else 0.85) or shuffled) if misspelt else written
    found = keys.get(near or "", [])
    # A word that several tables have, such as depth, points to none of them, unless it is the pane's.
    if len(found) == 1 or (found and found[0].startswith(("pane.", "glass."))):
        return found[0].replace(".1.", f".{place[0] if place else 1}.")
    return None


def is_dotted(heading: str) -> bool:
    """Whether the heading starts as a key does, with a table and a dot."""
    found = re.match(r"(\w+)\.\w", heading.lower())
    return found is not None and found[1] in keys_of(Case)
