"""Reading what a request sends, within the limits on size."""

import json
from typing import Any, Literal

from pydantic import BaseModel, ConfigDict, ValidationError
from starlette.requests import Request

from glassfem.errors import InputError
from glassfem.files import MEGABYTE
from glassfem.web.case_files import Content

# A request from the page may hold the case, and the text of its file with JSON's escapes.
_PAGE_REQUEST_BYTES = 4 * MEGABYTE
_DEEPEST = 20


class PaneView(BaseModel):
    """Which picture of a result the page wants."""

    model_config = ConfigDict(extra="forbid")
    pane: int | None = None
    field: Literal["s1", "sx", "sy", "temperature"] = "s1"
    moment: Literal["worst", "sudden-sun"] | None = None


class PageRequest(BaseModel):
    """A case's `content`, with the `name` and `text` of the file that it came from, and how to show it."""

    model_config = ConfigDict(extra="forbid")
    content: dict[str, Any]
    name: str = "case.toml"
    text: str = ""
    units: Literal["si", "us"] = "si"
    view: PaneView = PaneView()
    solve_year: bool = False


def _too_large(what: str, limit: int) -> InputError:
    return InputError(
        f"{what} is over the limit of {limit // MEGABYTE} MB. Check that it is the right one, or remove what "
        "is not needed."
    )


async def body_of(request: Request, what: str, limit: int) -> bytes:
    """The request's bytes. More than `limit` of them are refused, and are not held in memory."""
    data = bytearray()
    async for chunk in request.stream():
        data += chunk
        if len(data) > limit:
            raise _too_large(what, limit)
    return bytes(data)


def _object_in(data: bytes) -> dict[str, Any]:
    try:
        value = json.loads(data)
    except (ValueError, RecursionError):
        value = None
    if not isinstance(value, dict):
        raise InputError("the request is not a JSON object. Send the case's tables, laid out like its file.")
    level: list[Any] = [value]
    for _ in range(_DEEPEST):
        inside = (item for each in level for item in (each.values() if isinstance(each, dict) else each))
        level = [item for item in inside if isinstance(item, dict | list)]
    if level:
        raise InputError("a value is too deeply nested. Check that this is a case.")
    return value


async def case_in(request: Request) -> Content:
    """The case that is the whole of a request."""
    return _object_in(await body_of(request, "The case", MEGABYTE))


async def page_request(request: Request) -> PageRequest:
    """A request from the page."""
    try:
        asked = PageRequest(**_object_in(await body_of(request, "The request", _PAGE_REQUEST_BYTES)))
    except ValidationError as error:
        wrong = ", ".join(".".join(map(str, each["loc"])) for each in error.errors())
        raise InputError(f"the request has a wrong {wrong}. Reload the page.") from None
    if len(json.dumps(asked.content, separators=(",", ":"), ensure_ascii=False)) > MEGABYTE:
        raise _too_large("The case", MEGABYTE)
    return asked
