"""Serves the page on 127.0.0.1, to requests that carry its token and name its own host."""

import logging
import secrets
import socket
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing, contextmanager
from typing import Any

from werkzeug.serving import BaseWSGIServer, make_server

from ..errors import InputError
from .document import Document
from .routes import application
from .session import Session

HOST = "127.0.0.1"
_HEADERS = [
    (
        "Content-Security-Policy",
        "default-src 'self'; img-src data:; style-src 'self' 'unsafe-inline'; frame-ancestors 'none'",
    ),
    ("Referrer-Policy", "no-referrer"),
    ("X-Content-Type-Options", "nosniff"),
]
Application = Callable[[dict[str, Any], Any], Iterable[bytes]]


def guarded(inner: Application, token: str, port: int) -> Application:
    """Another site can make a browser call this port, and can point its own name at it. It cannot know the token."""
    hosts = {f"{name}:{port}" for name in (HOST, "localhost")}

    def guard(request: dict[str, Any], respond: Any) -> Iterable[bytes]:
        given = [*request.get("PATH_INFO", "").split("/"), ""][1]
        origin = request.get("HTTP_ORIGIN", "null")
        is_own = request.get("HTTP_HOST") in hosts and (origin == "null" or origin.removeprefix("http://") in hosts)
        if not is_own or not secrets.compare_digest(given.encode(), token.encode()):
            respond("403 Forbidden", [("Content-Type", "text/plain"), *_HEADERS])
            return [b"Open the whole address that pyrecover explore printed.\n"]
        return inner(request, lambda status, headers, *more: respond(status, [*headers, *_HEADERS], *more))

    return guard


@contextmanager
def serving(first: Document, results: str | None, port: int, seconds: float) -> Iterator[tuple[BaseWSGIServer, str]]:
    """The server, which is yet to be run, and its whole address."""
    try:
        listener = socket.create_server((HOST, port))
    except (OSError, OverflowError) as error:
        raise InputError(f"cannot listen on port {port}: {error}. Give another with --port, or leave it out") from None
    with listener, closing(Session(seconds)) as session:
        port, token = listener.getsockname()[1], secrets.token_urlsafe(24)
        # This starts the workers' parent, so that the first answer does not wait for it.
        session.run("start", float, patience=60)
        app = application(session, token, first, session.collection("start", [results]) if results else None)
        logging.getLogger("werkzeug").setLevel(logging.ERROR)
        server = make_server(HOST, port, guarded(app, token, port), threaded=True, fd=listener.fileno())
        try:
            yield server, f"http://{HOST}:{port}/{token}/"
        finally:
            server.server_close()
