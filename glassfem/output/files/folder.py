"""Writing a run's files so that its folder holds one whole run: this one, or else the one before."""

import errno
import os
import re
import shutil
import signal
import tempfile
import threading
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path

from glassfem.errors import GlassfemError

Content = bytes | Callable[[Path], object]
"""A file's bytes, or a function that writes it to the path given."""

_PART = ".glassfem-{}-{}.part"
_PART_NUMBERS = count()
# A part this old (s) was left by a process that was killed.
_ABANDONED = 600
# A virus scanner holds a new file for a moment. These are the pauses (s) before each further try.
_PAUSES = (0.05, 0.1, 0.2)


def _part_in(folder: Path) -> Path:
    """A hidden name that no other file has."""
    return folder / _PART.format(os.getpid(), next(_PART_NUMBERS))


@contextmanager
def _writing(folder: Path, elsewhere: str = "another place with --out") -> Iterator[None]:
    """Turn the system's refusal to write into a message, with the remedy that fits its cause."""
    try:
        yield
    except OSError as error:
        cause = "a file has that name" if isinstance(error, FileExistsError) else error.strerror or error
        full = error.errno in (errno.ENOSPC, errno.EDQUOT)
        remedy = "Free some space, or choose" if full else "Choose"
        raise GlassfemError(f"cannot write to {folder}: {cause}. {remedy} {elsewhere}.") from None


def check_writable(folder: Path) -> None:
    """Refuse a folder that cannot be made or written, before any work is spent on it. Leaves nothing."""
    with _writing(folder):
        nearest = next(path for path in (folder, *folder.absolute().parents) if path.exists())
        # One try, under one name: where Windows denies writing, tempfile goes on trying other names.
        probe = _part_in(nearest)
        probe.write_bytes(b"")
        with suppress(OSError):
            probe.unlink()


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
    """Put all of the files in the folder, or leave it as it was.

    Each is written under a hidden name, and only then are they renamed, in their order. The last file's
    earlier version goes first, so its presence means that the set is whole. Earlier files whose names match
    the regular expression `replaces` are removed. A name may lead into a subfolder, as in "reports/a.html".
    """
    parts = {folder / name: _part_in(folder) for name in files}
    with _writing(folder):
        folder.mkdir(parents=True, exist_ok=True)
        try:
            for name, content in files.items():
                if (folder / name).is_dir():
                    raise OSError(f"{name} is a folder")
                _write(parts[folder / name], content)
            outdated = [path for path in _matching(folder, replaces) if path not in parts]
            with _uninterrupted():
                _exchange(folder, parts, outdated)
        finally:
            _discard(*parts.values())
        _discard_abandoned(folder)


def write_file(path: Path, content: Content) -> None:
    """Write one file whole, or not at all."""
    write_files(path.parent, {path.name: content})


@contextmanager
def scratch_folder() -> Iterator[Path]:
    """An empty folder among the system's temporary files, which is removed afterwards."""
    with (
        _writing(Path(tempfile.gettempdir()), "another folder for temporary files with TMPDIR"),
        tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder,
    ):
        yield Path(folder)


def through_file(suffix: str, write: Callable[[Path], None]) -> bytes:
    """The bytes from a writer that needs a path with a certain suffix."""
    with scratch_folder() as folder:
        path = folder / f"file{suffix}"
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


def _matching(folder: Path, pattern: str | None) -> list[Path]:
    """The files whose names match. Each "/" in the pattern leads one folder down."""
    paths = [folder] if pattern else []
    for step in (pattern or "").split("/"):
        inside = (path for parent in paths if parent.is_dir() for path in parent.iterdir())
        paths = [path for path in inside if re.fullmatch(step, path.name)]
    return [path for path in paths if not path.is_dir()]


def _exchange(folder: Path, parts: Mapping[Path, Path], outdated: list[Path]) -> None:
    """Rename each part to its path and remove the outdated files. If one step fails, undo the others.

    Windows lets no file be replaced or removed while a program such as Excel has it open, and only trying
    tells for certain. So a copy of each earlier file is kept until all are in place.
    """
    last = [*parts][-1:] if len(parts) > 1 else []
    steps = [*((path, None) for path in (*last, *outdated) if path.exists()), *parts.items()]
    copies: list[Path] = []
    done: list[tuple[Path, Path | None]] = []
    try:
        for path, part in steps:
            copy = None
            if path.exists():
                copies.append(copy := _part_in(folder))
                shutil.copyfile(path, copy)
                with suppress(OSError):
                    os.utime(copy, (time.time(), path.stat().st_mtime))
            _put(path, part)
            done.append((path, copy))
    except OSError as error:
        state = "Nothing in the folder has changed." if _undo(done) else "The folder is incomplete."
        if path.exists() and (isinstance(error, PermissionError) or error.errno == errno.EBUSY):
            raise GlassfemError(
                f"cannot replace {path}: it is open in another program, or is read-only. Close {path.name} "
                f"and run again, or choose another place with --out. {state}"
            ) from None
        raise
    finally:
        _discard(*copies)
        _discard_empty_folders(folder, [path for path, _ in steps])


def _put(path: Path, source: Path | None) -> None:
    """Rename the source to the path. Without a source, remove the file at the path."""
    for pause in (*_PAUSES, None):
        try:
            if source is None:
                path.unlink(missing_ok=True)
            else:
                path.parent.mkdir(parents=True, exist_ok=True)
                source.replace(path)
            return
        except PermissionError:
            if pause is None:
                raise
            time.sleep(pause)


def _undo(done: list[tuple[Path, Path | None]]) -> bool:
    """Put each earlier file back, the one that marks a whole set last. False if one could not be."""
    try:
        for path, copy in reversed(done):
            _put(path, copy)
    except OSError:
        return False
    return True


def _discard(*paths: Path) -> None:
    for path in paths:
        with suppress(OSError):
            path.unlink()


def _discard_empty_folders(folder: Path, paths: list[Path]) -> None:
    """Remove the subfolders on the way to these paths, where nothing is left in them."""
    for path in paths:
        for parent in path.relative_to(folder).parents[:-1]:
            with suppress(OSError):
                (folder / parent).rmdir()


def _discard_abandoned(folder: Path) -> None:
    for part in folder.glob(_PART.format("*", "*")):
        with suppress(OSError):
            if time.time() - part.stat().st_mtime > _ABANDONED:
                part.unlink()
