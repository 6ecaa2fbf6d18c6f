"""The results of a schedule, kept on disk: so memory stays level, and a later run can take them up."""

import json
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

from glassfem.errors import GlassfemError

Record = dict[str, Any]

# `solved` lasts from run to run. The rest is this run's: each row's own fields, and the jobs that failed.
_TABLES = """
CREATE TABLE IF NOT EXISTS solved (job TEXT PRIMARY KEY, utilisation REAL, record TEXT);
CREATE TEMP TABLE failed (job TEXT PRIMARY KEY, record TEXT);
CREATE TEMP TABLE rows (place INTEGER PRIMARY KEY, job TEXT, own TEXT);
PRAGMA synchronous = NORMAL;
"""
_JOINED = """
SELECT place, own, coalesce(solved.record, failed.record, '{}')
FROM rows LEFT JOIN solved USING (job) LEFT JOIN failed USING (job) ORDER BY
"""


class Journal:
    """Results by job, and the rows that they belong to."""

    def __init__(self, database: sqlite3.Connection) -> None:
        self._database = database

    def has(self, job: str) -> bool:
        """Whether the job has a result, or has failed in this run."""
        query = "SELECT 1 FROM solved WHERE job = :job UNION SELECT 1 FROM failed WHERE job = :job"
        return self._database.execute(query, {"job": job}).fetchone() is not None

    def add_row(self, place: int, job: str | None, own: Record) -> None:
        """Note a row, with the fields that are its own and not its job's."""
        self._database.execute("INSERT INTO rows VALUES (?, ?, ?)", (place, job, json.dumps(own)))

    def add_result(self, job: str, record: Record) -> None:
        """Keep a result. A failure is not kept beyond this run, so the next one tries again."""
        if record["verdict"] == "error":
            self._database.execute("INSERT INTO failed VALUES (?, ?)", (job, json.dumps(record)))
        else:
            values = job, record["utilisation"], json.dumps(record)
            self._database.execute("INSERT OR REPLACE INTO solved VALUES (?, ?, ?)", values)

    def records(self, ranked: bool = False) -> Iterator[tuple[int, Record]]:
        """Each row's place and record: in the table's order, or errors first and then by utilisation."""
        order = "utilisation IS NOT NULL, utilisation DESC, place" if ranked else "place"
        for place, own, result in self._database.execute(_JOINED + order):
            own, result = json.loads(own), json.loads(result)
            yield place, own | result | own | {"warnings": own["warnings"] + result.get("warnings", [])}


def _connect(path: Path) -> sqlite3.Connection:
    database = sqlite3.connect(path, isolation_level=None)
    try:
        database.executescript(_TABLES)
        if database.execute("PRAGMA quick_check").fetchone() != ("ok",):
            raise sqlite3.DatabaseError("damaged")
    except sqlite3.Error:
        database.close()
        raise
    return database


@contextmanager
def journal_at(path: Path) -> Iterator[Journal]:
    """Open the journal. A damaged one is started afresh, since all in it can be solved again."""
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            database = _connect(path)
        except sqlite3.OperationalError:
            raise
        except sqlite3.DatabaseError:
            path.unlink()
            database = _connect(path)
        with closing(database):
            yield Journal(database)
    except sqlite3.Error as error:
        raise GlassfemError(f"cannot write to {path}: {_cause(error)} another place with --out.") from None


def _cause(error: sqlite3.Error) -> str:
    """Why the journal cannot be written, and the start of the remedy."""
    name = getattr(error, "sqlite_errorname", "")
    if name.startswith(("SQLITE_BUSY", "SQLITE_LOCKED")):
        return "another run or program is using it. Let that finish, or choose"
    if name.startswith(("SQLITE_FULL", "SQLITE_IOERR")):
        return "the disk is full or failing. Free some space, or choose"
    return "it is read-only, or cannot be opened. Delete it, or choose"
