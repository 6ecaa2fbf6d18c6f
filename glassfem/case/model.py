"""The validated case, and the ways to get one: from a file, from a mapping, or from another case."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from pydantic import PrivateAttr

from glassfem.case.case_tables import FORMAT, CaseTables
from glassfem.case.changes import plain, steps_to
from glassfem.case.idle_keys import idle_keys
from glassfem.case.layer_changes import changed_content
from glassfem.case.make_up.echo import doubts_about, reading_of
from glassfem.case.make_up.layer_tables import expanded
from glassfem.case.schema import syntax
from glassfem.case.schema.findings import Caution, Findings, rule
from glassfem.case.schema.reading import Reading
from glassfem.case.schema.table import OneTable
from glassfem.case.schema.units import PLAIN
from glassfem.case.schema.value_types import KeyLocation
from glassfem.errors import InputError


class Case(CaseTables):
    """A validated case. Attributes are the file's keys without their unit, in SI.

    Get one from `load_case` or `parse_case`, and a variant of it from `changed`.
    """

    _content: dict[str, Any] = PrivateAttr({})
    _folder: Path = PrivateAttr(Path())
    _confined: bool = PrivateAttr(False)
    _path: Path | None = PrivateAttr(None)
    _text: str | None = PrivateAttr(None)
    _changes: dict[str, Any] = PrivateAttr({})
    _warnings: tuple[str, ...] = PrivateAttr(())

    @property
    def path(self) -> Path | None:
        """The file that the case came from, if any."""
        return self._path

    @property
    def text(self) -> str | None:
        """That file's text, without `changes`."""
        return self._text

    @property
    def changes(self) -> dict[str, Any]:
        """The overrides made with `changed` since the case was read."""
        return plain(self._changes)

    @property
    def warnings(self) -> tuple[str, ...]:
        """What the case allows but its writer may not have meant, such as a key that has no effect.

        Returns
        -------
        tuple of str
            One message for each doubt. It begins with the dotted key and its value as they are written.
        """
        return self._warnings

    @property
    def make_up_reading(self) -> str:
        """How `make_up` was understood.

        Returns
        -------
        str
            A sentence that lists the layers from outdoors, with thicknesses in mm. It marks what was assumed
            and what comes from the case's own tables. It is empty if the case has no `make_up`.
        """
        return reading_of(self) if self.make_up else ""

    def changed(self, changes: Mapping[str, Any]) -> "Case":
        """Make a copy of this case with some keys overridden, and validate it afresh.

        Parameters
        ----------
        changes : mapping of str to value
            Dotted keys, each with its value in the unit that the key names. Lists count from 1, as in
            `glass.1.thickness_in`. A key without a table is the pane's. None removes a key or a table.

        Returns
        -------
        Case
            The new case. This one stays as it is. The copy of a confined case is confined too.

        Raises
        ------
        InputError
            If a key is unknown or the new case is wrong. Its `problems` list all that is wrong.

        Notes
        -----
        An override replaces the same key in other units, and keys that say the same thing another way:
        `diameter_mm` replaces the width and the height. `make_up` replaces the layers and cavities, before
        any other change is made to them. A new thickness scales a pane's typed optics, unless new ones come
        with it; `warnings` says how.
        """
        reading = Reading(Case, self._folder, self._path, self._confined)
        case = _build(changed_content(self._content, changes, reading), reading, self._text)
        case._changes = {**self._changes, **plain(changes)}
        return case

    @rule
    def _make_up_names_each_glass(self) -> Findings:
        if self.make_up:
            yield from (Caution("make_up", doubt) for doubt in doubts_about(self))


def load_case(path: str | os.PathLike[str], changes: Mapping[str, Any] | None = None) -> Case:
    """Read and validate the case in a TOML file.

    Parameters
    ----------
    path : str or path-like
        The case file, of at most 1 MB. The paths in it are relative to its folder.
    changes : mapping of str to value, optional
        Overrides as for `Case.changed`, each in the unit that its key names. They are made before the case
        is checked and before any file that it names is read, so they can mend it.

    Returns
    -------
    Case
        The frozen case. Its attributes are the file's keys without their unit, in SI: m, K, Pa, s and rad.

    Raises
    ------
    InputError
        If the file cannot be read, or it or a file that it names is wrong. Its `problems` list all that is
        wrong, and its text has a line for each.
    """
    path = Path(path)
    text = syntax.case_text(path)
    reading = Reading(Case, path.absolute().parent, path)
    content = syntax.parse(text, reading)
    case = _build(changed_content(content, changes, reading) if changes else content, reading, text)
    case._changes = plain(changes or {})
    return case


def parse_case(
    mapping: Mapping[str, Any], folder: str | os.PathLike[str] = ".", *, confined: bool = False
) -> Case:
    """Validate the case in a mapping that is laid out like a case file.

    Parameters
    ----------
    mapping : mapping
        The tables and keys, each value in the unit that its key names, as in `{"pane": {"width_mm": 900}}`.
    folder : str or path-like, default "."
        The folder that the case's paths are relative to.
    confined : bool, default False
        Whether to refuse a path that leads outside `folder`, also through a link. That holds for every case
        that `changed` makes from this one. Weather files named "pvlib:NAME" stay allowed. Confined or not,
        `analysis.core` can only name a core that is installed.

    Returns
    -------
    Case
        The frozen case. Its attributes are the keys without their unit, in SI: m, K, Pa, s and rad.

    Raises
    ------
    InputError
        If the case or a file that it names is wrong. Its `problems` list all that is wrong.
    """
    if not isinstance(mapping, Mapping):
        raise InputError("parse_case takes a mapping laid out like a case file. For a file, use load_case.")
    return _build(plain(mapping), Reading(Case, Path(folder).absolute(), confined=confined), None)


def is_key(key: str) -> bool:
    """Whether `Case.changed` knows this dotted key, such as `width_in` or `glass.2.treatment`."""
    try:
        steps_to(Case, key)
    except InputError:
        return False
    return True


def json_schema() -> dict[str, Any]:
    """The JSON Schema of a case file, for editors. It holds each key's type and range, not the rules."""
    head = {"$schema": "http://json-schema.org/draft-07/schema#", "title": "glassfem case"}
    schema = OneTable(Case).schema(PLAIN[0])
    schema["properties"]["make_up"]["type"] = ["string", "number"]
    return head | schema | {"allOf": [{"anyOf": [{"required": ["glass"]}, {"required": ["make_up"]}]}]}


def _build(content: dict[str, Any], reading: Reading, text: str | None) -> Case:
    version = content.get("format")
    if isinstance(version, int) and version > FORMAT:
        message = f"this file is for a newer glassfem; this one reads format {FORMAT}. Upgrade glassfem."
        reading.errors.clear()
        reading.refuse("format", version, message)
        reading.finish()
    case = Case.read(expanded(content, reading), KeyLocation(reading)).after_rules(reading)
    reading.finish()
    for table, unused in idle_keys(case):
        table.note_unused(unused, reading)
    case._content, case._folder, case._path, case._text = content, reading.folder, reading.path, text
    case._confined, case._warnings = reading.confined, tuple(reading.warnings)
    return case
