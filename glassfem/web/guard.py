"""Keeps other websites from using the server through the user's browser."""

from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

ADDRESS = "127.0.0.1"
_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; base-uri 'none'; form-action 'none'; "
    "frame-ancestors 'none'",
    "Cross-Origin-Resource-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}


class LocalOnly:
    """Refuses a request whose Host is not this server, or whose Origin is not the page itself."""

    def __init__(self, app: ASGIApp, port: int) -> None:
        self.app, self.port = app, port
        names = (ADDRESS, "localhost")
        # Browsers leave the usual port out.
        self.hosts = {f"{name}:{port}" for name in names} | set(names if port == 80 else ())

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_HEADERS)
            await send(message)

        app = self.app
        if scope["type"] == "http" and not self._is_local(Headers(scope=scope)):
            refusal = f"This server answers only its own page. Open http://{ADDRESS}:{self.port}/."
            app = PlainTextResponse(refusal, 403)
        await app(scope, receive, send_with_headers)

    def _is_local(self, headers: Headers) -> bool:
        host = headers.get("host", "").lower()
        return host in self.hosts and headers.get("origin", f"http://{host}") == f"http://{host}"
