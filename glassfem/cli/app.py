"""Builds the command from its modules, and turns every failure into one message and an exit status."""

import atexit
import gc
import io
import os
import sys
from collections.abc import Sequence
from importlib import import_module
from pkgutil import iter_modules
from typing import Annotated

import typer

from glassfem.cli import commands
from glassfem.errors import GlassfemError, InputError
from glassfem.version import __version__

PASS, BAD_INPUT, TROUBLE = 0, 2, 3


def _version(asked: bool) -> None:
    if asked:
        print(f"glassfem {__version__}")
        raise typer.Exit


def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """Will the sun crack this pane? Start with `glassfem init`, then `glassfem run case.toml`.

    Exit status: 0 the glass passes, 1 it fails, 2 the input is wrong, 3 anything else.
    """


def build() -> typer.Typer:
    """The command with all its subcommands."""
    app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False)
    app.callback()(_options)
    for module in iter_modules(commands.__path__):
        app.command(module.name.replace("_", "-"))(
            import_module(f"{commands.__name__}.{module.name}").command
        )
    return app


def _tune_process() -> None:
    """Spare a short run the work that takes a fifth of its time and gives nothing."""
    # The solver keeps to one thread. OpenBLAS would start more, which spin on the core that draws.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # The libraries' many objects are no garbage, so they are searched seldom, and not at the end.
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command and return its exit status. Without `arguments` it takes those of the process."""
    if arguments is None:
        _tune_process()
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # A console without σ or ° must not cost the user a verdict.
            stream.reconfigure(errors="replace")
    try:
        status = build()(arguments, prog_name="glassfem", standalone_mode=False)
        sys.stdout.flush()
    except InputError as error:
        return _report(str(error), BAD_INPUT)
    except GlassfemError as error:
        return _report(str(error), TROUBLE)
    except (KeyboardInterrupt, typer.Abort):
        return _report("interrupted.", TROUBLE)
    except MemoryError:
        return _report("out of memory. Close other programs, or simplify the case.", TROUBLE)
    except OSError as error:
        return _report(f"{error.filename or 'output'}: {error.strerror or error}.", TROUBLE)
    except Exception as error:
        if hasattr(error, "show"):
            error.show()
            return BAD_INPUT
        if os.environ.get("GLASSFEM_DEBUG"):
            raise
        advice = "This is a fault in glassfem: run again with GLASSFEM_DEBUG=1 and report the output."
        return _report(f"{type(error).__name__}: {error}. {advice}", TROUBLE)
    # Typer answers Ctrl-C with the status 130.
    return _report("interrupted.", TROUBLE) if status == 130 else int(status or PASS)


def _report(message: str, status: int) -> int:
    print(f"Error: {message}", file=sys.stderr)
    return status
