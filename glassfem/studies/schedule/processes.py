"""How worker processes start. It imports nothing heavy, so that they can load while this process does."""

import multiprocessing
import sys
from multiprocessing.context import BaseContext


def context() -> BaseContext:
    """On Linux, forks of one server that has loaded the solver, and is started now.

    Elsewhere, new processes.
    """
    if sys.platform != "linux":
        return multiprocessing.get_context("spawn")
    from multiprocessing import forkserver

    forkserver.set_forkserver_preload(["glassfem.analysis.run", "glassfem.studies.schedule.workers"])
    forkserver.ensure_running()
    return multiprocessing.get_context("forkserver")
