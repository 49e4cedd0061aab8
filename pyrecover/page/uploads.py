"""The panels for a data file and for a collection of results."""

import base64
from typing import Any

from dash import Dash, Input, Output, State, html, no_update
from dash.exceptions import PreventUpdate

from ..errors import InputError
from . import tasks
from .drawing import Drawing
from .layout import keyed_button
from .session import Session

_MOST_LISTED = 50


def register(app: Dash, session: Session) -> None:
    _register_data(app, session)
    _register_collections(app, session)


def _table(header: list[str], rows: list[list[Any]]) -> Any:
    return html.Table(
        [
            html.Thead(html.Tr(list(map(html.Th, header)))),
            html.Tbody([html.Tr(list(map(html.Td, row))) for row in rows]),
        ]
    )


def _register_data(app: Dash, session: Session) -> None:
    @app.callback(
        [Output("data-key", "data"), Output("data-fault", "children", allow_duplicate=True)],
        [Input("data-file", "contents"), State("data-file", "filename")],
        prevent_initial_call=True,
    )
    def receive(url: str, name: str) -> tuple[Any, str]:
        try:
            return session.keep(session.saved([(name, url)])[0]), ""
        except InputError as error:
            return no_update, str(error)

    @app.callback(
        [Output("study", "children"), Output("data-fault", "children")],
        [Input(name, "data") for name in ("data-key", "drawing")],
        [
            *(Input(name, "value") for name in ("query", "data-question", "codes", "doubt", "panel")),
            State("visitor", "data"),
        ],
    )
    def study(
        key: str, current: Any, typed: str, own: str, codes: str, doubt: str, panel: str, visitor: str
    ) -> tuple[Any, str]:
        if not key or panel != "data":
            raise PreventUpdate
        drawing, listed = Drawing(**current), [code.strip() for code in codes.split(",") if code.strip()]
        try:
            question = (
                drawing.text,
                session.kept(key),
                own.strip() or drawing.query(typed),
                listed,
                doubt.strip(),
                session.seconds,
            )
            found = session.run((visitor, "data"), tasks.study, *question, patience=6)
        except InputError as error:
            return [], str(error)
        return _study(found), session.without_folder(found.get("fault", ""))


def _study(found: dict[str, Any]) -> list[Any]:
    patterns = [
        [*("○ missing" if lacks else "● seen" for lacks in pattern), f"{count:,}", f"{count / found['rows']:.1%}"]
        for pattern, count in found["patterns"]
    ]
    parts = [html.H3("Patterns of missingness"), _table([*found["columns"], "rows", "share"], patterns)]
    parts += [html.P(f"There are {found['more']:,} rarer patterns.", className="hint")] * bool(found["more"])
    if "report" in found:
        warnings = [html.P(f"Warning: {text}", className="warning") for text in found["warnings"]]
        parts += [html.H3("Estimates and checks"), *warnings, html.Pre(found["report"], className="wide")]
    if "plot" in found:
        source = f"data:image/png;base64,{base64.b64encode(found['plot']).decode()}"
        parts.append(html.Img(src=source, alt="The figures of the tables above, as a plot"))
    return parts


def _register_collections(app: Dash, session: Session) -> None:
    @app.callback(
        [Output("collection", "data"), Output("results-fault", "children")],
        [Input("results-file", "contents"), State("results-file", "filename"), State("visitor", "data")],
        prevent_initial_call=True,
    )
    def receive(urls: list[str], names: list[str], visitor: str) -> tuple[Any, str]:
        try:
            paths = session.saved(list(zip(names, urls, strict=True)))
            rows, faults = session.run((visitor, "collection"), tasks.collection, paths, patience=6)
        except InputError as error:
            return no_update, str(error)
        return session.keep(rows) if rows else no_update, "\n".join(faults or ["It holds no result."] * (not rows))

    @app.callback(
        [Output("results", "children"), Output("rules", "children")],
        [
            Input("collection", "data"),
            *(Input(f"{name}-filter", "value") for name in ("verdict", "rule", "variables", "edges")),
        ],
    )
    def listing(key: str, verdict: str, rule: str, variables: int | None, edges: int | None) -> tuple[Any, Any]:
        try:
            rows = session.kept(key) if key else []
        except InputError as error:
            return html.P(str(error), className="fault"), []
        fitting = [
            (number, row)
            for number, row in enumerate(rows)
            if verdict in ("any verdict", row["verdict"])
            and (not rule.strip() or rule.strip() in row["rules"])
            and all(most is None or row[size] <= most for size, most in (("variables", variables), ("edges", edges)))
        ]
        listed = [
            [
                keyed_button("result", n, row["name"]),
                row["query"],
                row["verdict"],
                ", ".join(row["rules"]),
                row["variables"],
                row["edges"],
            ]
            for n, row in fitting[:_MOST_LISTED]
        ]
        count = f"{len(fitting):,} of {len(rows):,} results fit." + f" The first {_MOST_LISTED} are shown." * (
            len(fitting) > _MOST_LISTED
        )
        table = _table(["graph", "query", "verdict", "rules", "variables", "edges"], listed)
        rules = [html.Option(value=name) for name in sorted({name for row in rows for name in row["rules"]})]
        return [html.P(count, role="status"), table] * bool(rows), rules
