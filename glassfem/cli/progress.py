"""Progress and warnings, on stderr."""

import re
import sys
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager

_WIDTH = 30
# Where stderr is not a terminal, a line is written at most this often (s).
_LOGGED = 2.0


def warn(warnings: Iterable[str]) -> None:
    """Write each warning on a line."""
    for warning in warnings:
        print("Warning:", re.sub(r"[\x00-\x1f]", " ", warning), file=sys.stderr)


@contextmanager
def progress_bar() -> Iterator[Callable[[str, float], None]]:
    """A callback that takes a task and the fraction done. In a log it writes a line now and then."""
    if sys.stderr.isatty():
        from rich.console import Console
        from rich.progress import Progress

        with Progress(console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
            task = bar.add_task("", total=1.0, visible=False)
            yield lambda name, done: bar.update(task, description=name, completed=done, visible=True)
        return
    last = time.monotonic()

    def log(name: str, done: float) -> None:
        nonlocal last
        if time.monotonic() - last >= _LOGGED:
            last = time.monotonic()
            print(
                f"[{'#' * round(done * _WIDTH):-<{_WIDTH}}] {done:4.0%} {name}", file=sys.stderr, flush=True
            )

    yield log
