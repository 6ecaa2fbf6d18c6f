"""The process that a `Painter` starts. It draws on a second core, and only it is lost if VTK aborts.

It reads one pickled job at a time, answers with the pickled files, and ends with its input. The answer is
None if the job fails. The painter's own process then does that job, and reports any error as it does others.
"""

import faulthandler
import gc
import os
import pickle
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress

# A graphics driver can hang. The process ends if starting OpenGL, or one set of contours, takes so long (s).
_PATIENCE = 120


def main() -> None:
    """Do jobs until the input ends."""
    # Whatever a library prints goes to stderr, and not among the answers.
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    # Loading makes many objects and no garbage, so the collector need never look at them.
    gc.disable()
    from glassfem.output.plots.render import Renderer
    from glassfem.output.plots.sheet_figure import contour_pngs
    from glassfem.output.plots.sheets import ContourSet

    with _ending_if_hung():
        renderer = Renderer()
    gc.freeze()
    gc.enable()

    def answer(pickled_job: bytes) -> dict[str, bytes] | None:
        with suppress(Exception):
            job = pickle.loads(pickled_job)
            if not isinstance(job, ContourSet):
                return job()
            with _ending_if_hung():
                return contour_pngs(job, renderer.paint)
        return None

    with suppress(EOFError):
        while True:
            pickle.dump(answer(pickle.load(sys.stdin.buffer)), answers)
            answers.flush()


@contextmanager
def _ending_if_hung() -> Iterator[None]:
    faulthandler.dump_traceback_later(_PATIENCE, exit=True)
    try:
        yield
    finally:
        faulthandler.cancel_dump_traceback_later()


if __name__ == "__main__":
    main()
