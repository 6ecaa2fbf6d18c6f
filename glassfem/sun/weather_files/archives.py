"""The text of a weather file, which may still be in the zip archive that was downloaded."""

import io
import zipfile
import zlib
from pathlib import Path, PurePosixPath

from glassfem.errors import InputError
from glassfem.files import MAX_FILE_BYTES, MEGABYTE, decoded, read_bytes

_NOT_TEXT = (
    "this is not a weather file, or it is damaged. Give an EPW or CSV file, or the zip that holds one."
)
_LISTED = 10


def weather_text(path: Path) -> str:
    """The file's text. From an archive it is that of its one EPW file, or else of its one CSV file."""
    data = read_bytes(path)
    if data.startswith((b"PK\3\4", b"PK\5\6")):
        try:
            with zipfile.ZipFile(io.BytesIO(data)) as archive:
                data = archive.read(_weather_member(archive))
        except InputError as error:
            raise InputError(f"{path}: {error}") from None
        except RuntimeError:
            raise InputError(
                f"{path}: the archive has a password, or a compression that is not read. Unpack it, and name "
                "the weather file."
            ) from None
        except (zipfile.BadZipFile, zlib.error, EOFError, OSError, ValueError):
            raise InputError(f"{path}: the archive is cut short or damaged. Download it again.") from None
    return decoded(data, path, _NOT_TEXT)


def _weather_member(archive: zipfile.ZipFile) -> zipfile.ZipInfo:
    if "xl/workbook.xml" in archive.namelist():
        raise InputError("this is an Excel workbook. Give the EPW or CSV file as it was downloaded.")
    # macOS adds a hidden twin of each file.
    members = [each for each in archive.infolist() if not PurePosixPath(each.filename).name.startswith(".")]
    for suffix in (".epw", ".csv"):
        found = [each for each in members if each.filename.lower().endswith(suffix)]
        if len(found) > 1:
            raise InputError(
                f"the archive holds {len(found)} weather files: {_names(found)}. Unpack it, and name one."
            )
        if found and found[0].file_size > MAX_FILE_BYTES:
            raise InputError(
                f"{found[0].filename} in it is over the limit of {MAX_FILE_BYTES // MEGABYTE} MB. Download "
                "one year, at a longer step."
            )
        if found:
            return found[0]
    others = f", only {_names(members)}" if members else ""
    raise InputError(f"the archive holds no EPW or CSV file{others}. Download the weather as EPW.")


def _names(members: list[zipfile.ZipInfo]) -> str:
    more = f" and {len(members) - _LISTED} more" if len(members) > _LISTED else ""
    return ", ".join(each.filename for each in members[:_LISTED]) + more
