"""Feeding a schedule's rows to the workers."""

from concurrent.futures import FIRST_COMPLETED, Future, wait
from typing import Any

from glassfem.analysis.progress import Progress
from glassfem.case.bundle import bundle
from glassfem.errors import GlassfemError
from glassfem.studies.schedule.jobs import code_stamp, failure
from glassfem.studies.schedule.journal import Journal
from glassfem.studies.schedule.rows import Schedule
from glassfem.studies.schedule.workers import Workers


def run_schedule(schedule: Schedule, journal: Journal, workers: Workers, progress: Progress) -> int:
    """Put every row and its result in the journal. Returns how many cases had to be solved."""
    running: dict[Future[dict[str, Any]], str] = {}
    total, solved = len(schedule.rows), 0

    def report(rows_read: int) -> None:
        done = rows_read - len(running)
        progress(f"{done:,} of {total:,} rows", done / total)

    def collect(rows_read: int) -> None:
        for future in wait(running, 1.0, FIRST_COMPLETED).done:
            try:
                record = future.result()
            except Exception:  # each kind of worker has its own way to be lost
                advice = "Run the schedule again: it solves only what is missing."
                record = failure(GlassfemError(f"the process that was solving it was lost. {advice}"))
            journal.add_result(running.pop(future), record)
        report(rows_read)

    for place, row in enumerate(schedule.rows):
        own: dict[str, Any] = {"id": row.id, "line": row.line, "quantity": None}
        try:
            case, own["quantity"], notes, glass, read_as = schedule.reading(row)
            packed = bundle(case)
        except GlassfemError as error:
            journal.add_row(place, None, own | failure(error))
            continue
        if read_as:
            own |= {"read_as": read_as, "glass_read_as": glass}
        job = code_stamp()[:16] + packed.fingerprint
        journal.add_row(place, job, own | {"title": case.title, "warnings": [*notes, *case.warnings]})
        if job not in running.values() and not journal.has(job):
            running[workers.submit(packed)] = job
            solved += 1
        report(place + 1)
        while len(running) >= workers.room():
            collect(place + 1)
    while running:
        collect(total)
    return solved
