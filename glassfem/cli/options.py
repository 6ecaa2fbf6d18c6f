"""The arguments that several commands share."""

import re
import tomllib
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from glassfem.errors import InputError

if TYPE_CHECKING:
    from glassfem.case import Case
    from glassfem.output.units import Units

CasePath = Annotated[Path, typer.Argument(metavar="CASE", help="The case file.")]
Changes = Annotated[
    list[str] | None,
    typer.Option(
        "--set", metavar="KEY=VALUE", help="Override a key, as in frame.bite_mm=12. May be repeated."
    ),
]
Json = Annotated[bool, typer.Option("--json", help="Print the result alone, as JSON.")]
Out = Annotated[Path | None, typer.Option(metavar="DIR", help="Where to write. By default NAME-results.")]
UnitsName = Annotated[str, typer.Option("--units", metavar="si|us", help="us shows psi, inches and °F.")]


def value_of(text: str) -> Any:
    """A value as TOML reads it, or else the text itself; None if there is none."""
    text = text.strip()
    if re.fullmatch(r"[-+]?(\.\d+|\d+\.)", text):
        return float(text)
    try:
        # In a list, the # of "44.2 #2 low-e" cannot start a comment and hide what follows.
        (value,) = tomllib.loads(f"value = [{text},]")["value"] if text else [None]
    except (ValueError, RecursionError):
        return text
    return value


def split(assignment: str) -> tuple[str, str]:
    """The two sides of KEY=VALUE."""
    key, equals, text = assignment.partition("=")
    if not (equals and key.strip()):
        raise InputError(f"{assignment}: write KEY=VALUE, as in frame.bite_mm=12.")
    return key.strip(), text


def case_from(path: Path, changes: list[str] | None) -> "Case":
    """The case with the overrides of --set, which are made before any file that it names is read."""
    from glassfem.case import load_case

    return load_case(path, {key: value_of(text) for key, text in map(split, changes or ())})


def choice(option: str, word: str, options: tuple[str, ...], also: dict[str, str] | None = None) -> Any:
    """An option's word, in any letter case."""
    from glassfem.case.schema.reading import choose_from, squeezed

    meanings = {squeezed(name): name for name in options} | (also or {})
    if squeezed(word) not in meanings:
        raise InputError(f"{option} {word}: there is no such choice. {choose_from(word, options)}")
    return meanings[squeezed(word)]


def units_from(name: str) -> "Units":
    """The system that --units names."""
    from glassfem.output.units import SYSTEMS

    return SYSTEMS[choice("--units", name, tuple(SYSTEMS), {"metric": "si", "imperial": "us", "ip": "us"})]


def folder_from(out: Path | None, source: Path) -> Path:
    """The output folder, once it is known that it can be written."""
    from glassfem.output.files.folder import check_writable

    folder = Path(f"{source.stem}-results") if out is None else out
    check_writable(folder)
    return folder
