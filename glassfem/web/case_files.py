"""The page's files: a case from TOML and back to it, and the files that a user uploads."""

import hashlib
import math
import re
import tomllib
from pathlib import Path
from typing import Any

import tomlkit
from tomlkit.exceptions import TOMLKitError

from glassfem.case import Case
from glassfem.case.schema import syntax
from glassfem.case.schema.reading import Reading
from glassfem.errors import InputError

Content = dict[str, Any]
"""A case's tables, laid out like its file."""

UPLOADS = "glassfem-uploads"
_LONGEST_NAME = 120


def opened(text: str, name: str) -> dict[str, Any]:
    """A case file as the page holds it. Only its syntax must be right: the form can mend the rest."""
    reading = Reading(Case, Path(), Path(name))
    content = syntax.parse(text, reading)
    reading.finish()
    return {"name": name, "text": text, "content": _for_json(content)}


def _for_json(value: Any) -> Any:
    """The value, with text in place of the dates and infinities that TOML has and JSON has not."""
    if isinstance(value, dict):
        return {key: _for_json(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_for_json(item) for item in value]
    fits = isinstance(value, str | int) or (isinstance(value, float) and math.isfinite(value))
    return value if fits else str(value)


def as_toml(content: Content, original: str = "") -> str:
    """The case as TOML. What is unchanged since the `original` text keeps its place and its comments."""
    for start in (original, ""):
        try:
            document = tomlkit.parse(start)
            _update(document, tomllib.loads(start), content)
            text = tomlkit.dumps(document)
            if tomllib.loads(text) == content:
                return text
        except (TOMLKitError, ValueError, TypeError):
            continue
    raise InputError("the case holds a value that TOML cannot, such as null. Remove it, and save again.")


def _update(table: Any, old: Content, new: Content) -> None:
    """Make a table of a document, which holds `old`, hold `new`."""
    for key in old.keys() - new.keys():
        del table[key]
    for key, value in new.items():
        before = old.get(key)
        if isinstance(before, dict) and isinstance(value, dict):
            _update(table[key], before, value)
        elif _are_tables(before) and _are_tables(value) and len(before or ()) == len(value):
            for each in zip(table[key], before or (), value, strict=True):
                _update(*each)
        elif key not in old or before != value or isinstance(before, bool) != isinstance(value, bool):
            table[key] = value


def _are_tables(value: Any) -> bool:
    return isinstance(value, list) and all(isinstance(item, dict) for item in value)


def store_upload(folder: Path, name: str, data: bytes) -> str:
    """Keep an uploaded file under the served folder, and give the path by which a case names it.

    Each content has a folder of its own, so an upload never replaces a file that a saved case needs.
    """
    if not data:
        raise InputError(f"{name}: the file is empty. Check that it was saved whole.")
    plain = re.sub(r"[^\w.() -]", "_", re.split(r"[/\\]", name)[-1])[-_LONGEST_NAME:].strip(". ") or "file"
    path = Path(UPLOADS, hashlib.sha256(data).hexdigest()[:12], plain)
    if not (folder / path).resolve().is_relative_to(folder.resolve()):
        raise InputError(f"{folder / UPLOADS} leads out of the served folder. Remove that link.")
    try:
        (folder / path).parent.mkdir(parents=True, exist_ok=True)
        (folder / path).write_bytes(data)
    except OSError as error:
        raise InputError(
            f"{name}: cannot be kept in {folder / UPLOADS} ({error.strerror}). Start `glassfem serve` in a "
            "folder that you can write to."
        ) from None
    return path.as_posix()
