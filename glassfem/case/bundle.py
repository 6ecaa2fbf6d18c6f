"""A case packed with the files that it names, to be solved on a machine that shares no disk."""

import hashlib
import json
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any

from glassfem.case.changes import overridden
from glassfem.case.model import Case, parse_case
from glassfem.case.schema.reading import Reading
from glassfem.files import read_bytes


@dataclass(frozen=True)
class Bundle:
    """A case's tables, whose paths are the names in `files`.

    Two cases with one `fingerprint` have one result.
    """

    content: dict[str, Any]
    files: dict[str, bytes]
    fingerprint: str

    def unpack(self, folder: Path) -> Case:
        """The case, with its files written into an empty folder."""
        for name, data in self.files.items():
            (folder / name).parent.mkdir(exist_ok=True)
            (folder / name).write_bytes(data)
        return parse_case(self.content, folder)


@lru_cache(maxsize=8)
def _file(path: Path, stamp: tuple[int, int]) -> tuple[str, bytes]:
    data = read_bytes(path)
    return hashlib.sha256(data).hexdigest() + path.suffix.lower(), data


def _named(path: Path) -> tuple[str, bytes]:
    """A file's bytes, under a name that changes with them."""
    status = path.stat()
    return _file(path, (status.st_mtime_ns, status.st_size))


def bundle(case: Case) -> Bundle:
    """Pack a case. Its title, and the units and spelling of its keys, do not enter the fingerprint."""
    paths = {f"glass.{number}.optics_file": glass.optics_file for number, glass in enumerate(case.glass, 1)}
    paths |= {"pane.file": case.pane.file if case.pane else None, "site.weather_file": case.site.weather_file}
    files = {path: _named(path) for path in paths.values() if path}
    for key, source in case.frame.sections.items():
        if isinstance(source, Path):
            # Results call a section by its file's name, so it keeps that.
            digest, data = _named(source)
            paths[f"frame.{key}"], files[source] = source, (f"{Path(digest).stem}/{source.name}", data)
    names = {key: files[path][0] for key, path in paths.items() if path}
    values = json.dumps(
        [case.model_dump(exclude={"title"}), case.site.snow], default=lambda path: files[path][0]
    )
    content = overridden(case._content, names, Reading(Case, Path()))
    return Bundle(content, dict(files.values()), hashlib.sha256(values.encode()).hexdigest())
