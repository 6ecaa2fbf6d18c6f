"""Solving one packed case, in whatever process it is sent to."""

import hashlib
import os
import tempfile
import threading
import traceback
from functools import cache
from importlib.metadata import entry_points
from pathlib import Path
from typing import Any

from glassfem.case.bundle import Bundle
from glassfem.errors import GlassfemError, InputError

# The mesher is not safe in threads, which a cluster's worker may have.
_ONE_AT_A_TIME = threading.Lock()


@cache
def code_stamp() -> str:
    """A digest of glassfem's own code and data, and of the versions of its plugins."""
    digest, root = hashlib.sha256(), Path(__file__).parents[2]
    for name in sorted(
        path.relative_to(root).as_posix() for kind in ("py", "csv") for path in root.rglob(f"*.{kind}")
    ):
        digest.update((root / name).read_bytes().replace(b"\r", b""))
    digest.update(
        str(
            sorted(
                {(core.name, core.dist.version) for core in entry_points(group="glassfem.cores") if core.dist}
            )
        ).encode()
    )
    return digest.hexdigest()


def _message(error: BaseException) -> str:
    if isinstance(error, GlassfemError):
        return str(error)
    if isinstance(error, MemoryError):
        return "out of memory. Close other programs, or give fewer --workers."
    if isinstance(error, OSError) and error.strerror:
        return f"{error.filename or 'a temporary file'}: {error.strerror}. Correct that, and run again."
    if os.environ.get("GLASSFEM_DEBUG"):
        return "".join(traceback.format_exception(error))
    return "this is a fault in glassfem: run again with GLASSFEM_DEBUG=1 and report the output."


def failure(error: BaseException) -> dict[str, Any]:
    """The record of a row without a result. Its `cause` is "input", or "other"."""
    cause = "input" if isinstance(error, InputError) else "other"
    return {
        "verdict": "error",
        "error": _message(error),
        "cause": cause,
        "utilisation": None,
        "warnings": [],
        "panes": [],
    }


def run_job(job: Bundle, stamp: str) -> dict[str, Any]:
    """The result's record, without the warnings that come from reading the case; or a `failure`."""
    try:
        if stamp != code_stamp():
            raise GlassfemError(
                "a worker has another glassfem, or other plugins. Install the same on every worker."
            )
        from glassfem.analysis.run import solve

        with _ONE_AT_A_TIME, tempfile.TemporaryDirectory() as folder:
            case = job.unpack(Path(folder))
            record = solve(case).to_dict()
    except Exception as error:  # one row must not stop the rest
        return failure(error)
    return record | {"warnings": [note for note in record["warnings"] if note not in case.warnings]}
