"""Starting the server on this machine's own address."""

import os
import socket
from pathlib import Path
from typing import Any

import uvicorn

from glassfem.case.schema.syntax import case_text
from glassfem.errors import InputError
from glassfem.web.app import build_app
from glassfem.web.case_files import opened
from glassfem.web.guard import ADDRESS

USUAL_PORT = 8765
_STARTING_WINDOW = Path(__file__).with_name("starting-window.toml")


def _listening(port: int | None) -> socket.socket:
    """A socket on this port. With None it is on the usual port, or on any if that is taken."""
    try:
        return socket.create_server((ADDRESS, USUAL_PORT if port is None else port))
    except OSError as error:
        if port is None:
            return _listening(0)
        raise InputError(
            f"--port {port}: cannot listen there ({os.strerror(error.errno or 0)}). Choose another port, or "
            "leave --port out."
        ) from None


class PageServer:
    """Listens from the moment that it is made, so its `url` may be opened before `run` answers there.

    It serves the folder of the `case`, or without one the current folder.
    """

    def __init__(self, case: Path | None, port: int | None) -> None:
        def first_file() -> dict[str, Any]:
            return opened(case_text(case or _STARTING_WINDOW), case.name if case else "window.toml")

        first_file()  # A file that cannot be opened is refused here, in the terminal.
        self.folder = case.absolute().parent if case else Path.cwd()
        self._socket = _listening(port)
        # Without this, the second part of a reply can wait 40 ms for the first to be acknowledged.
        self._socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        port = self._socket.getsockname()[1]
        self.url = f"http://{ADDRESS}:{port}/"
        self.app = build_app(self.folder, first_file, port)
        config = uvicorn.Config(
            self.app, log_level="warning", ws="none", proxy_headers=False, timeout_graceful_shutdown=1
        )
        self._server = uvicorn.Server(config)

    def run(self) -> None:
        """Serve until Ctrl-C, or until another thread calls `stop`."""
        with self._socket:
            self._server.run([self._socket])

    def stop(self) -> None:
        """Make `run` return."""
        self._server.should_exit = True
