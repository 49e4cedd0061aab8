"""The page's files, and the calls that it makes. Each call takes JSON or files, and a refusal is JSON too."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from flask import Flask, Response, request
from werkzeug.exceptions import RequestEntityTooLarge

from ..errors import InputError
from ..formats.decoding import cleaned, decoded
from ..graph.records import graph_from_json
from . import collection, tasks
from .document import EXAMPLES, Document
from .session import MOST_UPLOAD_MB, Session
from .workers import Superseded

#: Each task, and the number of time limits that it may take.
_TASKS = {"answer": 1, "guidance": 3, "walk": 3, "check": 2, "proof": 3, "latex": 2, "certificate": 3, "study": 10}


def application(session: Session, token: str, first: Document, results: dict[str, Any] | None) -> Flask:
    app = Flask(__name__, static_folder=Path(__file__).with_name("assets"), static_url_path=f"/{token}/assets")
    app.config["MAX_CONTENT_LENGTH"] = MOST_UPLOAD_MB * 10**6 + 10**5
    app.json.sort_keys = False  # type: ignore[attr-defined]
    too_large = {"fault": f"the page takes files of up to {MOST_UPLOAD_MB} MB; use the command line for larger ones"}
    app.register_error_handler(InputError, lambda error: ({"fault": session.without_folder(str(error))}, 422))
    app.register_error_handler(Superseded, lambda error: ({"fault": "a newer question took its place"}, 409))
    app.register_error_handler(RequestEntityTooLarge, lambda error: (too_large, 413))

    @app.get(f"/{token}/")
    def page() -> Response:
        return app.send_static_file("index.html")

    @app.post(f"/{token}/start")
    def start() -> dict[str, Any]:
        return {"first": first.to_json(), "examples": EXAMPLES, "results": results, "megabytes": MOST_UPLOAD_MB}

    @app.post(f"/{token}/alive")
    def alive() -> dict[str, Any]:
        return {}

    @app.post(f"/{token}/change")
    def change() -> dict[str, Any]:
        asked = request.get_json()
        document, (kind, *arguments) = Document(**asked["document"]), asked["change"]
        if kind == "afresh":
            return Document(data=document.data).typed(*arguments).to_json()
        if kind == "query":
            return replace(document, query=arguments[0]).to_json()
        return (document.typed(*arguments) if kind == "text" else document.edited(kind, *arguments)).to_json()

    @app.post(f"/{token}/open")
    def open_file() -> dict[str, Any]:
        file = request.files["file"]
        try:
            return Document.opened(cleaned(decoded(file.read())[0])).to_json()
        except InputError as error:
            raise InputError(f"{file.filename}: {error}") from None

    @app.post(f"/{token}/export/<kind>")
    def export(kind: str) -> bytes:
        document = Document(**request.get_json())
        return (document.saved() if kind == "document" else document.exported()).encode()

    @app.post(f"/{token}/task/<any({','.join(_TASKS)}):name>")
    def task(name: str) -> Any:
        asked = request.get_json()
        arguments = asked["arguments"] + [session.path(key) for key in asked.get("files", ())]
        if name == "answer":
            session.workers.cancel((asked["tab"], "guidance"))
        value = session.run((asked["tab"], name), getattr(tasks, name), *arguments, patience=_TASKS[name])
        return value if isinstance(value, bytes) else {"value": value}

    @app.post(f"/{token}/upload")
    def upload() -> dict[str, Any]:
        keys = []
        for file in request.files.getlist("file"):
            keys.append(session.new_file(file.filename or ""))
            file.save(session.path(keys[-1]))
        return {"keys": keys}

    @app.post(f"/{token}/fits")
    def fits() -> dict[str, Any]:
        asked = request.get_json()
        arguments = asked["question"], asked["settings"], session.path(asked["key"])
        return {"discrete": session.run((asked["tab"], "fits"), tasks.discrete_columns, *arguments, patience=6)}

    @app.post(f"/{token}/collection")
    def load() -> dict[str, Any]:
        asked = request.get_json()
        return session.collection((asked["tab"], "collection"), list(map(session.path, asked["keys"])))

    @app.post(f"/{token}/rows")
    def rows() -> dict[str, Any]:
        asked = request.get_json()
        return collection.rows(session.path(asked["key"]), asked)

    @app.post(f"/{token}/row")
    def row() -> dict[str, Any]:
        asked = request.get_json()
        record = collection.record_at(session.path(asked["key"]), asked["number"])
        graph = graph_from_json(record["graph"] | {"query": record["query"]})
        return {"record": record, "opened": Document.of_graph(graph).to_json()}

    return app
