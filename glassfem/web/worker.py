"""A process that does the solving, so that the server outlives a solve that crashes or has to be stopped."""

import gc
import multiprocessing
import os
import signal
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.connection import Connection
from typing import Any

from threadpoolctl import threadpool_limits

from glassfem.errors import GlassfemError
from glassfem.web.failures import failure

Reply = dict[str, Any]
"""One of {"progress": [task, fraction]}, {"answer": ...}, or a `failure`."""

_POLL = 0.05  # seconds


class _Cancelled(BaseException):
    """Ends a job from inside its progress callback. No handler of ordinary errors catches it."""


def _work(connection: Connection, stop: Any, background: bool) -> None:
    """The process's whole life: one job after another, until the server goes."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if background and hasattr(os, "nice"):
        os.nice(5)
    from glassfem.web.jobs import JOBS

    # The solver keeps to one thread, and so does the drawing: spare threads would spin and slow the browser.
    threadpool_limits(limits=1, user_api="blas")
    # The libraries' many objects are no garbage, and a solve makes little, so the collector looks seldom.
    gc.freeze()
    gc.set_threshold(20_000)

    def progress(task: str, done: float) -> None:
        if stop.value:
            raise _Cancelled
        connection.send({"progress": [task, float(done)]})

    with suppress(EOFError, OSError):
        while True:
            name, arguments = connection.recv()
            try:
                if stop.value:
                    raise _Cancelled
                reply = {"answer": JOBS[name](progress=progress, **arguments)}
            except _Cancelled:
                reply = failure(GlassfemError("The solve was cancelled."))
            except (Exception, SystemExit) as error:
                reply = failure(error)
            connection.send(reply)


class Worker:
    """Runs the functions of `jobs.JOBS`, one at a time.

    A cancelled job stops at its next report of progress. If that takes longer than `patience` seconds, the
    process is replaced. A `background` process gives way to the others.
    """

    def __init__(self, patience: float, background: bool = False) -> None:
        self._patience, self._background = patience, background
        self._context = multiprocessing.get_context("spawn")
        self._stop = self._context.RawValue("b", 0)
        self._turn, self._closed = threading.Lock(), False
        self._start()

    def _start(self) -> None:
        self._connection, theirs = self._context.Pipe()
        self.process = self._context.Process(
            target=_work, args=(theirs, self._stop, self._background), daemon=True
        )
        self.process.start()
        theirs.close()

    def _replace(self) -> None:
        self.process.kill()
        self.process.join()
        self._connection.close()
        if not self._closed:
            self._start()

    def close(self) -> None:
        """End the process, and with it any job."""
        self._closed = True
        self.process.kill()
        self.process.join()

    def run(
        self, job: str, arguments: dict[str, Any], tell: Callable[[Reply], None], cancelled: threading.Event
    ) -> None:
        """Wait for a turn, run the job, and `tell` each reply. The last one is its answer or its failure."""
        with self._turn:
            if cancelled.is_set():
                return
            try:
                if not self.process.is_alive():
                    self._replace()
                self._stop.value = 0
                self._connection.send((job, arguments))
                self._relay(tell, cancelled)
            except (EOFError, OSError):
                self._replace()
                cause = "The solver stopped, perhaps for lack of memory. Try again, or simplify the case."
                tell(failure(GlassfemError(cause)))
            except Exception as error:
                tell(failure(error))

    def _relay(self, tell: Callable[[Reply], None], cancelled: threading.Event) -> None:
        deadline = float("inf")
        while time.monotonic() < deadline:
            if cancelled.is_set() and not self._stop.value:
                self._stop.value, deadline = 1, time.monotonic() + self._patience
            if self._connection.poll(_POLL):
                tell(reply := self._connection.recv())
                if "progress" not in reply:
                    return
        self._replace()
