"""What the server answers when a request cannot be met."""

import traceback
from typing import Any

from glassfem.errors import GlassfemError, InputError


def failure(error: BaseException) -> dict[str, Any]:
    """The HTTP `status`, and the `errors`, each with its dotted key (or none), message and remedy."""
    if isinstance(error, InputError):
        errors = [
            {"key": each.key, "message": each.message, "remedy": each.remedy} for each in error.problems
        ]
        return {"status": 422, "errors": errors}
    if isinstance(error, GlassfemError):
        message, remedy = str(error), ""
    elif isinstance(error, MemoryError):
        message, remedy = "The solve ran out of memory.", "Close other programs, or simplify the case."
    else:
        traceback.print_exception(error)
        message = f"{type(error).__name__}: {error}."
        remedy = "This is a fault in glassfem. Report it, with the case and what the terminal shows."
    return {"status": 500, "errors": [{"key": "", "message": message, "remedy": remedy}]}
