"""Having pictures drawn by a second process, while this one goes on with other work.

This module imports nothing heavy, so that the second process can load while this one does.
"""

import os
import pickle
import subprocess
import sys
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from importlib import import_module
from typing import TYPE_CHECKING, Self

if TYPE_CHECKING:
    from glassfem.output.plots.sheets import ContourSet

NOTICE = "PyVista cannot render here (no OpenGL), so the contours come from matplotlib."

Files = dict[str, bytes]
"""Pictures by their file names."""

Chart = Callable[[], Files]
"""A job that needs no OpenGL, so that either process can do it."""


class Painter:
    """Starts the drawing process at once, so that it loads while the case is solved.

    Use it in a `with` block, whose end stops the process. `fell_back` tells whether any contours had to be
    drawn without PyVista.
    """

    def __init__(self) -> None:
        self.fell_back = False
        # The process finds the same modules as this one, and its linear algebra keeps to one core.
        settings = {"PYTHONPATH": os.pathsep.join(map(str, sys.path)), "OPENBLAS_NUM_THREADS": "1"}
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", "glassfem.output.plots.drawing_process"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | settings,
        )
        # One thread hands the process a job whenever it has finished the last.
        self._queue = ThreadPoolExecutor(1)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._process.kill()
        self._queue.shutdown(cancel_futures=True)
        with suppress(OSError), self._process:
            pass

    def submit(self, job: "ContourSet | Chart") -> Future[Files | None]:
        """Queue a job. Its future gives None if the process could not do it, and can be cancelled."""
        try:
            # Pickled here and now, since the caller goes on using what the job refers to.
            pickled = pickle.dumps(job, pickle.HIGHEST_PROTOCOL)
        except (pickle.PicklingError, TypeError, AttributeError):
            return self._queue.submit(lambda: None)
        return self._queue.submit(self._ask, pickled)

    def load(self, *modules: str) -> None:
        """Have the process import these modules now, so that later jobs do not wait for them."""
        self.submit(partial(_load, modules))

    def _ask(self, pickled_job: bytes) -> Files | None:
        requests, answers = self._process.stdin, self._process.stdout
        assert requests and answers
        try:
            pickle.dump(pickled_job, requests)
            requests.flush()
            return pickle.load(answers)
        except (OSError, EOFError, pickle.UnpicklingError):
            self._process.kill()
            return None


def _load(modules: tuple[str, ...]) -> Files:
    for module in modules:
        import_module(module)
    return {}
