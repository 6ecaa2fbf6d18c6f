"""The server's routes."""

import asyncio
import json
import mimetypes
import threading
from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import asynccontextmanager, suppress
from pathlib import Path
from typing import Any

from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.middleware import Middleware
from starlette.requests import ClientDisconnect, Request
from starlette.responses import Response, StreamingResponse
from starlette.routing import Mount, Route
from starlette.staticfiles import StaticFiles

from glassfem.case.make_up.layer_tables import written_out
from glassfem.errors import GlassfemError
from glassfem.files import MAX_FILE_BYTES, MEGABYTE, decoded
from glassfem.web.case_files import as_toml, opened, store_upload
from glassfem.web.failures import failure
from glassfem.web.guard import LocalOnly
from glassfem.web.request_bodies import body_of, case_in, page_request
from glassfem.web.worker import Reply, Worker

# How often (s) a request that waits for a worker looks whether its client is still there.
_LOOK = 0.1
# How long (s) a cancelled solve, and a cancelled search for remedies or report, may take to stop by itself.
_SOLVE_PATIENCE, _BACKGROUND_PATIENCE = 3.0, 10.0


def _json(data: Any, status: int = 200) -> Response:
    return Response(json.dumps(data, allow_nan=False), status, media_type="application/json")


def _refusal(failed: Reply) -> Response:
    return _json({"errors": failed["errors"]}, failed["status"])


async def _replies(request: Request, worker: Worker, job: str, **arguments: Any) -> AsyncIterator[Reply]:
    """A job's replies. The job is cancelled if the client leaves, which is how the page cancels one."""
    loop, cancelled = asyncio.get_running_loop(), threading.Event()
    queue: asyncio.Queue[Reply] = asyncio.Queue()

    def tell(reply: Reply) -> None:
        with suppress(RuntimeError):  # The server has stopped.
            loop.call_soon_threadsafe(queue.put_nowait, reply)

    arguments["folder"] = request.app.state.folder
    threading.Thread(target=worker.run, args=(job, arguments, tell, cancelled), daemon=True).start()
    try:
        while not await request.is_disconnected():
            try:
                reply = await asyncio.wait_for(queue.get(), _LOOK)
            except TimeoutError:
                continue
            yield reply
            if "progress" not in reply:
                return
    finally:
        cancelled.set()


async def _solve(request: Request) -> Response:
    last = failure(GlassfemError("The solve was cancelled."))
    async for reply in _replies(request, request.app.state.solver, "record", content=await case_in(request)):
        last = last if "progress" in reply else reply
    return _json(last["answer"]) if "answer" in last else _refusal(last)


def _streamed(job: str, worker: str, *needs: str) -> Callable[[Request], Awaitable[Response]]:
    """A route that runs a job on the parts of a PageRequest that it `needs`, and sends a line a reply."""

    async def route(request: Request) -> Response:
        arguments = (await page_request(request)).model_dump(include={"content", "units", *needs})
        replies = _replies(request, getattr(request.app.state, worker), job, **arguments)
        lines = (json.dumps(reply) + "\n" async for reply in replies)
        return StreamingResponse(lines, media_type="application/x-ndjson")

    return route


def _start(request: Request) -> Response:
    from glassfem.web.form import form_data

    state = request.app.state
    return _json({"folder": str(state.folder), "file": state.first_file(), "form": form_data()})


async def _open(request: Request) -> Response:
    name = request.query_params.get("name", "case.toml")
    text = decoded(await body_of(request, name, MEGABYTE), Path(name))
    return _json(await run_in_threadpool(opened, text, name))


async def _save(request: Request) -> Response:
    asked = await page_request(request)
    return _json(await run_in_threadpool(as_toml, asked.content, asked.text))


async def _layers(request: Request) -> Response:
    return _json(written_out((await page_request(request)).content))


async def _upload(request: Request) -> Response:
    name = request.query_params.get("name", "file")
    data = await body_of(request, name, MAX_FILE_BYTES)
    return _json(await run_in_threadpool(store_upload, request.app.state.folder, name, data))


@asynccontextmanager
async def _with_workers(app: Starlette) -> AsyncIterator[None]:
    """Remedies and reports have a worker of their own, so that they never hold up the next change."""
    app.state.solver = Worker(_SOLVE_PATIENCE)
    app.state.background = Worker(_BACKGROUND_PATIENCE, background=True)
    try:
        yield
    finally:
        app.state.solver.close()
        app.state.background.close()


def build_app(folder: Path, first_file: Callable[[], dict[str, Any]], port: int) -> Starlette:
    """The page for cases whose files are under `folder`. `first_file` gives the case that it starts on."""
    # Some Windows machines register scripts as plain text, which a browser then refuses to run.
    mimetypes.add_type("text/javascript", ".js")
    posted = {
        "solve": _solve,
        "show": _streamed("show", "solver", "view", "solve_year"),
        "trials": _streamed("trials", "background"),
        "report": _streamed("report", "background", "name", "text"),
        "open": _open,
        "save": _save,
        "layers": _layers,
        "upload": _upload,
    }
    app = Starlette(
        routes=[
            Route("/api/start", _start),
            *(Route(f"/api/{name}", route, methods=["POST"]) for name, route in posted.items()),
            Mount("/", StaticFiles(directory=Path(__file__).with_name("static"), html=True)),
        ],
        middleware=[Middleware(LocalOnly, port=port)],
        exception_handlers={
            GlassfemError: lambda request, error: _refusal(failure(error)),
            ClientDisconnect: lambda request, error: Response(status_code=400),
        },
        lifespan=_with_workers,
    )
    app.state.folder, app.state.first_file = folder, first_file
    return app
