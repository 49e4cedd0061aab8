"""The page's parts, before they hold anything."""

import secrets
from typing import Any

from dash import dcc, html
from dash_cytoscape import Cytoscape

from .drawing import EXAMPLES, Drawing
from .picture import STYLESHEET
from .session import MOST_UPLOAD_MB

PANELS = {
    "answer": "Answer",
    "orders": "Orders",
    "data": "Data",
    "collections": "Collections",
    "export": "Take it away",
}
EDIT_BUTTONS = {
    "add-edge": "Add A → B",
    "add-confounding-edge": "Add A ↔ B",
    "remove-edge": "Remove edge",
    "add-node": "Add A",
    "remove-node": "Remove A",
    "partly-observed": "Partly observed",
    "latent": "Latent",
    "exposure": "Exposure",
    "outcome": "Outcome",
}
DOWNLOADS = {"graph": "Graph (dagitty)", "svg": "Picture (SVG)", "latex": "Formula (LaTeX)", "json": "Result (JSON)"}


def keyed_button(kind: str, key: Any, text: str, **more: Any) -> Any:
    return html.Button(text, id={"kind": kind, "key": key}, **more)


def message(name: str) -> Any:
    return html.Div(id=name, className="fault", role="alert")


def _field(label: str, name: str, **more: Any) -> Any:
    return html.Label(
        [html.Span(label), dcc.Input(id=name, autoComplete="off", **{"type": "text", "value": ""} | more)]
    )


def _row(*children: Any) -> Any:
    return html.Div(list(children), className="row")


def _upload(name: str, what: str, **more: Any) -> Any:
    words = [html.Button(f"Choose {what}"), f" or drop it here. At most {MOST_UPLOAD_MB} MB."]
    return dcc.Upload(words, id=name, className="drop", max_size=MOST_UPLOAD_MB * 10**6, **more)


def _editor(text: str) -> Any:
    buttons = [html.Button(label, id=name) for name, label in EDIT_BUTTONS.items()]
    legend = "Grey: fully observed. White, thick: partly observed. Box: whether a value is seen. Dashed: latent."
    return html.Section(
        [
            Cytoscape(
                id="picture",
                stylesheet=STYLESHEET,
                layout={"name": "preset"},
                style={"width": "100%"},
                maxZoom=1.3,
                responsive=True,
            ),
            html.P(
                f"{legend} Click nodes to fill A and B; the edges of A stand out. Scroll to zoom.",
                id="legend",
                className="hint",
            ),
            _row(_field("A", "first", list="names"), _field("B", "second", list="names"), *buttons[:3]),
            _row(*buttons[3:5], html.Span("Mark A:"), *buttons[5:]),
            html.Datalist(id="names"),
            message("edit-fault"),
            html.Label(
                ["The graph as text. Paste any notation.", dcc.Textarea(id="text", value=text, spellCheck=False)]
            ),
        ],
        id="editor",
    )


def _panels() -> dict[str, list[Any]]:
    rules = {"auto": "all rules", "rej": "REJ", "rej-m": "REJ-M"}
    return {
        "answer": [html.Div(id="verdict", role="status"), html.Div(id="guidance")],
        "orders": [
            dcc.RadioItems(rules, "auto", id="strategy", inline=True),
            _row(
                html.Button("Previous step", id="previous"),
                html.Button("Next step", id="next"),
                html.Button("Start again", id="restart"),
            ),
            message("orders-fault"),
            html.Div(id="step", role="status"),
            html.Div(id="order"),
        ],
        "data": [
            _upload("data-file", "a data file"),
            _row(
                _field("Mean or model", "data-question", placeholder="E[y|do(x)] or y ~ x", debounce=True),
                _field("Codes for missing", "codes", placeholder="-99, age=999", debounce=True),
                _field("Edge to doubt", "doubt", placeholder="y->R_y=-1:1", debounce=True),
            ),
            message("data-fault"),
            dcc.Loading(html.Div(id="study"), delay_show=300),
        ],
        "collections": [
            _upload("results-file", "results or a hunt", multiple=True),
            dcc.RadioItems(
                ["any verdict", "recoverable", "not_recoverable", "unknown"],
                "any verdict",
                id="verdict-filter",
                inline=True,
            ),
            _row(
                _field("Rule or proof", "rule-filter", list="rules"),
                _field("Most variables", "variables-filter", type="number", value=None),
                _field("Most edges", "edges-filter", type="number", value=None),
            ),
            html.Datalist(id="rules"),
            message("results-fault"),
            html.Div(id="results"),
        ],
        "export": [
            _row(*(keyed_button("download", key, label) for key, label in DOWNLOADS.items())),
            message("export-fault"),
            html.P("This command gives the same answer:"),
            html.Pre(id="command"),
        ],
    }


def page(drawing: Drawing, query: str | None, results: str | None) -> Any:
    held: dict[str, Any] = {
        "drawing": drawing.to_json(),
        "history": {"past": [], "future": []},
        "visitor": secrets.token_hex(8),
        "collection": results,
    }
    stores = [dcc.Store(id=name, data=held.get(name)) for name in (*held, "answer", "walk", "place", "data-key")]
    top = [html.H1("pyrecover"), html.Button("Undo", id="undo"), html.Button("Redo", id="redo"), html.Span("Examples:")]
    side = [
        _row(
            _field(
                "Question",
                "query",
                value=query or "",
                placeholder="P(Y|X), E[Y|do(X)], OR(X,Y); blank for the joint",
                debounce=0.25,
            )
        ),
        dcc.RadioItems(PANELS, "answer", id="panel", inline=True),
        *(html.Div(children, id=f"{name}-panel", hidden=name != "answer") for name, children in _panels().items()),
    ]
    header = html.Header(
        [*top, *(keyed_button("example", n, name, className="quiet") for n, name in enumerate(EXAMPLES))]
    )
    return html.Div(
        [
            *stores,
            dcc.Download(id="download"),
            header,
            html.Main([_editor(drawing.text), html.Section(side, id="side")]),
        ]
    )
