"""Reading users' files: the one place for size limits and text encodings."""

import codecs
import os
from pathlib import Path

from glassfem.errors import InputError

MEGABYTE = 1_000_000
MAX_FILE_BYTES = 100 * MEGABYTE
_NOT_TEXT = "this is not a text file, or it is damaged. Save it as UTF-8 text."
_WINDOWS = {0xDC00 + byte: bytes([byte]).decode("cp1252", errors="replace") for byte in range(128, 256)}


def check_file(path: Path, limit: int = MAX_FILE_BYTES) -> None:
    """Refuse a path that is not a readable, ordinary file of 1 to `limit` bytes."""
    try:
        size = path.stat().st_size
    except FileNotFoundError:
        raise InputError(f"{path}: there is no such file. Check the name and the folder.") from None
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}). Check the path.") from None
    except ValueError:
        raise InputError(f"{path}: no file can have this name. Check the path.") from None
    if not path.is_file():
        raise InputError(f"{path}: this is a folder or a device, not a file. Name the file itself.")
    if size > limit:
        raise InputError(
            f"{path}: {size / MEGABYTE:.1f} MB is over the limit of {limit // MEGABYTE} MB for this kind "
            "of file. Check that it is the right file, or remove what is not needed."
        )
    if size == 0:
        raise InputError(f"{path}: the file is empty. Check that it was saved whole.")


def is_inside(path: Path, folder: Path) -> bool:
    """Whether a path, which need not exist, lies in a folder once its links and its ".." are followed."""
    try:
        return Path(os.path.realpath(path)).is_relative_to(os.path.realpath(folder))
    except ValueError:  # No file can have such a name.
        return False


def read_bytes(path: Path, limit: int = MAX_FILE_BYTES) -> bytes:
    """The content of a user's file."""
    check_file(path, limit)
    try:
        return path.read_bytes()
    except OSError as error:
        raise InputError(
            f"{path}: cannot be read ({error.strerror}). Check its permissions, and close any program that "
            "holds it open."
        ) from None


def read_text(path: Path, limit: int = MAX_FILE_BYTES) -> str:
    """The text of a user's file in UTF-8, UTF-16 or Windows-1252, with every line ending in LF."""
    return decoded(read_bytes(path, limit), path)


def decoded(data: bytes, path: Path, refusal: str = _NOT_TEXT) -> str:
    """The text in these bytes, as `read_text` gives it. They come from the file at `path`.

    `refusal` is the cause and the remedy if they are not text.
    """
    try:
        text = _decode(data)
    except UnicodeDecodeError:
        text = "\0"
    if "\0" in text:
        raise InputError(f"{path}: {refusal}")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _decode(data: bytes) -> str:
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode("utf-16")
    # Without a mark, UTF-16 shows in the zero half of each Latin character.
    head = data[:400]
    for encoding, halves in (("utf-16-le", head[1::2]), ("utf-16-be", head[::2])):
        if halves.count(0) > len(halves) / 2:
            return data.decode(encoding)
    # Any byte that is not part of a UTF-8 character is Windows-1252, so that a mixed file reads too.
    text = data.decode("utf-8-sig", errors="surrogateescape")
    return text if text.isascii() else text.translate(_WINDOWS)
