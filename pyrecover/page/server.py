"""Serves the page on 127.0.0.1, to requests that carry its token and name its own host."""

import logging
import secrets
import socket
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

from dash import Dash
from werkzeug.serving import BaseWSGIServer, make_server

from ..errors import InputError
from . import answering, editing, stepping, tasks, uploads
from .drawing import Drawing
from .layout import page
from .session import MOST_UPLOAD_MB, Session

HOST = "127.0.0.1"
_HEADERS = [
    ("Content-Security-Policy", "default-src 'self' 'unsafe-inline' 'unsafe-eval' data: blob:; frame-ancestors 'none'"),
    ("Referrer-Policy", "no-referrer"),
    ("X-Content-Type-Options", "nosniff"),
]
Application = Callable[[dict[str, Any], Any], Iterable[bytes]]


def guarded(application: Application, token: str, port: int) -> Application:
    """Another site can make a browser call this port, and can point its own name at it. It cannot know the token."""
    hosts = {f"{name}:{port}" for name in (HOST, "localhost")}

    def guard(request: dict[str, Any], respond: Any) -> Iterable[bytes]:
        given = [*request.get("PATH_INFO", "").split("/"), ""][1]
        origin = request.get("HTTP_ORIGIN", "null")
        is_own = request.get("HTTP_HOST") in hosts and (origin == "null" or origin.removeprefix("http://") in hosts)
        if not is_own or not secrets.compare_digest(given.encode(), token.encode()):
            respond("403 Forbidden", [("Content-Type", "text/plain"), *_HEADERS])
            return [b"Open the whole address that pyrecover explore printed.\n"]
        return application(request, lambda status, headers, *more: respond(status, [*headers, *_HEADERS], *more))

    return guard


@contextmanager
def serving(
    drawing: Drawing, query: str | None, results: str | None, port: int, seconds: float
) -> Iterator[tuple[BaseWSGIServer, str]]:
    """The server, which is yet to be run, and its whole address."""
    try:
        listener = socket.create_server((HOST, port))
    except (OSError, OverflowError) as error:
        raise InputError(f"cannot listen on port {port}: {error}. Give another with --port, or leave it out") from None
    with listener, closing(Session(seconds)) as session:
        port, token = listener.getsockname()[1], secrets.token_urlsafe(24)
        # This starts the workers' parent too, so the first page does not wait for it.
        rows, faults = session.run("start", tasks.collection, [results] if results else [], patience=60)
        if results and not rows:
            raise InputError(faults[0] if faults else f"{results} holds no result")
        key = session.keep(rows) if rows else None
        assets = str(Path(__file__).with_name("assets"))
        app = Dash(
            __name__,
            assets_folder=assets,
            url_base_pathname=f"/{token}/",
            title="pyrecover",
            update_title="",
            suppress_callback_exceptions=True,
        )
        app.layout = lambda: page(drawing, query, key)
        # An upload comes in base 64, which is a third longer.
        app.server.config["MAX_CONTENT_LENGTH"] = MOST_UPLOAD_MB * 1_400_000
        for part in (editing, answering, stepping, uploads):
            part.register(app, session)
        logging.getLogger("werkzeug").setLevel(logging.ERROR)
        server = make_server(HOST, port, guarded(app.server, token, port), threaded=True, fd=listener.fileno())
        try:
            yield server, f"http://{HOST}:{port}/{token}/"
        finally:
            server.server_close()
