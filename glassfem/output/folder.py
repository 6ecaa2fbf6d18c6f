"""Writing files so that none is ever seen half-written, and a failure leaves the earlier ones whole."""

import os
import re
import signal
import tempfile
import threading
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

from glassfem.errors import GlassfemError

Content = bytes | Callable[[Path], None]
"""A file's bytes, or a function that writes it to the path given."""

_PART = ".glassfem-{}-{}.part"
# A part this old (s) was left by a process that was killed.
_ABANDONED = 600


@contextmanager
def _writing(folder: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        cause = "a file has that name" if isinstance(error, FileExistsError) else error.strerror or error
        raise GlassfemError(
            f"cannot write to {folder}: {cause}. Free some space, close what is open from it, or choose "
            "another place with --out."
        ) from None


def check_writable(folder: Path) -> None:
    """Refuse a folder that cannot be made or written, before any work is spent on it. Creates nothing."""
    with _writing(folder):
        nearest = next(path for path in (folder, *folder.absolute().parents) if path.exists())
        tempfile.TemporaryFile(dir=nearest).close()


@contextmanager
def _uninterrupted() -> Iterator[None]:
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    usual = signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, usual)


def write_files(folder: Path, files: Mapping[str, Content], replaces: str | None = None) -> None:
    """Write all the files under hidden names, and only then rename them, in their order.

    The last file's earlier version goes first, so its presence means that the set is whole. Earlier files
    whose names match the regular expression `replaces` are removed.
    """
    parts = {name: folder / _PART.format(os.getpid(), number) for number, name in enumerate(files)}
    with _writing(folder):
        folder.mkdir(parents=True, exist_ok=True)
        try:
            for name, content in files.items():
                if (folder / name).is_dir():
                    raise OSError(f"{name} is a folder")
                _write(parts[name], content)
            with _uninterrupted():
                if len(files) > 1:
                    (folder / [*files][-1]).unlink(missing_ok=True)
                _tidy(folder, replaces, set(files))
                for name, part in parts.items():
                    part.replace(folder / name)
        finally:
            for part in parts.values():
                with suppress(OSError):
                    part.unlink()


def write_file(path: Path, content: Content) -> None:
    """Write one file whole, or not at all."""
    write_files(path.parent, {path.name: content})


def through_file(suffix: str, write: Callable[[Path], None]) -> bytes:
    """The bytes from a writer that needs a path with a certain suffix."""
    with _writing(Path(tempfile.gettempdir())), tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "file" + suffix)
        write(path)
        return path.read_bytes()


def _write(part: Path, content: Content) -> None:
    if isinstance(content, bytes):
        part.write_bytes(content)
    else:
        content(part)
    # Some file systems report a full disk only now.
    with part.open("rb+") as stream:
        os.fsync(stream.fileno())


def _tidy(folder: Path, replaces: str | None, fresh: set[str]) -> None:
    for path in folder.iterdir():
        with suppress(OSError):
            outdated = replaces and path.name not in fresh and re.fullmatch(replaces, path.name)
            part = path.match(_PART.format("*", "*"))
            if outdated or (part and time.time() - path.stat().st_mtime > _ABANDONED):
                path.unlink()
