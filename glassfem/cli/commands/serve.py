"""`glassfem serve`."""

import threading
from contextlib import suppress
from pathlib import Path
from typing import Annotated

import typer


def command(
    path: Annotated[
        Path | None, typer.Argument(metavar="[CASE]", help="The case to start on. Its folder is served.")
    ] = None,
    port: Annotated[
        int | None, typer.Option(metavar="N", min=0, max=65535, help="By default 8765, or any that is free.")
    ] = None,
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Only print the page's address.")] = False,
) -> int:
    """Open a page in the browser, on which to edit a case and watch its stress."""
    import webbrowser

    from glassfem.web.server import PageServer

    server = PageServer(path, port)
    with suppress(KeyboardInterrupt):
        print(
            f"The page is at {server.url}\nIt reads files under {server.folder}. Ctrl-C stops it.", flush=True
        )
        if not no_browser:
            # Some browsers do not return until they are closed.
            threading.Thread(target=webbrowser.open, args=(server.url,), daemon=True).start()
        server.run()
    return 0
