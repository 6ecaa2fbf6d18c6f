"""Thermal stress and breakage of sunlit glass: `solve(load_case(path))`."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from glassfem.errors import GlassfemError, InputError, Problem, SolverError
from glassfem.version import __version__ as __version__

if TYPE_CHECKING:
    from glassfem.analysis.run import solve
    from glassfem.case import load_case, parse_case

__all__ = ["GlassfemError", "InputError", "Problem", "SolverError", "load_case", "parse_case", "solve"]

# Imported on first use, so that `glassfem --help` loads no numerical library.
_HOMES = {"load_case": "glassfem.case", "parse_case": "glassfem.case", "solve": "glassfem.analysis.run"}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'glassfem' has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)
