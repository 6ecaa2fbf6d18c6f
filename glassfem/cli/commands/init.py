"""`glassfem init`."""

from importlib.resources import files
from pathlib import Path
from typing import Annotated

import typer

from glassfem.errors import InputError


def command(
    path: Annotated[Path, typer.Argument(help="The file to write, or its folder.")] = Path("case.toml"),
) -> int:
    """Write a commented starter case."""
    path = path / "case.toml" if path.is_dir() else path
    path.parent.mkdir(parents=True, exist_ok=True)
    try:
        stream = path.open("xb")
    except FileExistsError:
        raise InputError(f"{path} exists already and is left as it is. Give another name.") from None
    try:
        with stream:
            stream.write(files("glassfem.cli").joinpath("starter.toml").read_bytes())
    except BaseException:
        path.unlink()
        raise
    print(f"Wrote {path}. Edit it, then: glassfem run {path}")
    return 0
