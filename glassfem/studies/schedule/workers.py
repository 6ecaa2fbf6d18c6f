"""Where jobs run: in this process, in a pool of processes, or on a Dask cluster."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Future, ProcessPoolExecutor
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from typing import Any

from glassfem.case.bundle import Bundle
from glassfem.errors import GlassfemError
from glassfem.studies.schedule.jobs import code_stamp, run_job
from glassfem.studies.schedule.processes import context

_PATIENCE = 10  # seconds to wait for a scheduler, and then for its first worker


@dataclass(frozen=True)
class Workers:
    """`submit` starts a job, and `room` says how many may be under way."""

    submit: Callable[[Bundle], "Future[dict[str, Any]]"]
    room: Callable[[], int]


def cores() -> int:
    """The cores that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def workers(count: int | None = None, scheduler: str | None = None) -> AbstractContextManager[Workers]:
    """The cluster of the `scheduler` if there is one; otherwise `count` processes, or one for each core."""
    if scheduler is not None:
        return _cluster(scheduler)
    count = count or cores()
    return _here() if count == 1 else _pool(min(count, 61) if os.name == "nt" else count)


@contextmanager
def _here() -> Iterator[Workers]:
    def submit(job: Bundle) -> "Future[dict[str, Any]]":
        done: Future[dict[str, Any]] = Future()
        done.set_result(run_job(job, code_stamp()))
        return done

    yield Workers(submit, lambda: 1)


def _serve_the_parent() -> None:
    """Leave Ctrl-C to the parent, and end with it even if it is killed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    parent = multiprocessing.parent_process()

    def watch() -> None:
        if parent is not None:
            parent.join()
            os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


@contextmanager
def _pool(count: int) -> Iterator[Workers]:
    def start() -> ProcessPoolExecutor:
        return ProcessPoolExecutor(count, context(), _serve_the_parent)

    pool, others = start(), set(multiprocessing.active_children())

    def submit(job: Bundle) -> "Future[dict[str, Any]]":
        nonlocal pool
        try:
            return pool.submit(run_job, job, code_stamp())
        except BrokenExecutor:
            pool = start()
            return pool.submit(run_job, job, code_stamp())

    try:
        yield Workers(submit, lambda: 3 * count)
    finally:
        for process in set(multiprocessing.active_children()) - others:
            process.terminate()
        pool.shutdown(cancel_futures=True)


@contextmanager
def _cluster(address: str) -> Iterator[Workers]:
    try:
        from distributed import Client
    except ImportError:
        raise GlassfemError('--scheduler needs Dask. Install it: pip install "dask[distributed]".') from None
    try:
        client = Client(address, timeout=_PATIENCE, set_as_default=False)
    except (OSError, ValueError):
        raise GlassfemError(
            f"no Dask scheduler answers at {address}. Check the address, which is written as tcp://HOST:PORT."
        ) from None
    with client:
        try:
            client.wait_for_workers(1, timeout=_PATIENCE)
        except TimeoutError:
            raise GlassfemError(f"the Dask cluster at {address} has no workers. Start some.") from None
        executor = client.get_executor(pure=False)
        yield Workers(
            lambda job: executor.submit(run_job, job, code_stamp()),
            lambda: 3 * max(sum(client.nthreads().values()), 1),
        )
