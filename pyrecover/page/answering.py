"""The live answer, its repairs and advice, and the ways to take it away."""

import json
import secrets
from typing import Any

from dash import ALL, Dash, Input, Output, State, dcc, html, no_update
from dash.exceptions import PreventUpdate

from ..errors import InputError
from ..formats.writing import format_graph
from ..report.meanings import RESTS_ON_GRAPH
from . import tasks
from .drawing import Drawing
from .editing import pressed
from .layout import keyed_button
from .session import Session

_SIGNS = {"recoverable": "✓", "not_recoverable": "✕", "unknown": "?"}
_GUIDANCE_SECONDS, _LONGEST_QUERY = 4, 40
_FILES = {"graph": "graph.dagitty", "svg": "graph.svg", "latex": "formula.tex", "json": "result.json"}


def register(app: Dash, session: Session) -> None:
    @app.callback(
        [Output("answer", "data"), Output("verdict", "children"), Output("command", "children")],
        [Input("drawing", "data"), Input("query", "value"), State("visitor", "data")],
    )
    def solve(current: Any, typed: str, visitor: str) -> tuple[Any, ...]:
        drawing = Drawing(**current)
        session.workers.cancel((visitor, "guidance"))
        query = drawing.query(typed)
        command = tasks.command("solve", drawing.text, query, "--timeout", f"{session.seconds:g}")
        try:
            answer = session.run((visitor, "answer"), tasks.answer, drawing.text, query, session.seconds)
        except InputError as error:
            return None, html.P(str(error), className="fault"), command
        return answer, _verdict(answer), command

    @app.callback(Output("guidance", "children"), [Input("answer", "data"), State("visitor", "data")])
    def guide(answer: Any, visitor: str) -> list[Any]:
        if not answer:
            return []
        question = answer["text"], answer["query"], answer["verdict"], min(_GUIDANCE_SECONDS, session.seconds)
        try:
            found = session.run((visitor, "guidance"), tasks.guidance, *question, patience=3)
        except InputError as error:
            return [html.P(f"There is no advice: {error}", className="fault")]
        repairs = [
            keyed_button("repair", "\n".join(edges), f"Remove {' and '.join(edges)}")
            for edges in found["repairs"]
            if edges
        ]
        parts = [
            html.H3("Repairs"),
            html.P("It is recoverable if you can defend any one of these."),
            html.Div(repairs, className="row"),
        ]
        advice = [html.H3("Advice"), *(html.P(text, className="lines") for text in found["advice"])]
        return [*parts * bool(repairs), *advice * bool(found["advice"]), html.P(RESTS_ON_GRAPH, className="hint")]

    @app.callback(
        [Output("download", "data"), Output("export-fault", "children")],
        [
            Input({"kind": "download", "key": ALL}, "n_clicks"),
            State("drawing", "data"),
            State("answer", "data"),
            State("visitor", "data"),
        ],
        prevent_initial_call=True,
    )
    def download(_: Any, current: Any, answer: Any, visitor: str) -> tuple[Any, str]:
        if not isinstance(action := pressed(), dict):
            raise PreventUpdate
        try:
            if (kind := action["key"]) == "graph":
                content = format_graph(Drawing(**current).graph, "dagitty").encode()
            elif not answer or answer["text"] != current["text"]:
                raise InputError("there is no answer yet")
            elif kind == "json":
                content = json.dumps(answer["result"]).encode()
            else:
                content = session.run((visitor, "export"), tasks.exported, answer["result"], kind)
        except InputError as error:
            return no_update, str(error)
        return dcc.send_bytes(content, _FILES[kind]), ""


def _verdict(answer: dict[str, Any]) -> list[Any]:
    headline = answer["headline"].split("\n")[0]
    if not answer["query"] and len(asked := answer["result"]["query"]) > _LONGEST_QUERY:
        headline = headline.replace(
            asked, "The query" if answer["result"]["graph"].get("query") else "The joint distribution"
        )
    parts = [html.H2(f"{_SIGNS[answer['verdict']]} {headline}", className=answer["verdict"])]
    parts += [html.P(sentence, className="lines") for sentence in answer["sentences"]]
    if not answer["formula"]:
        return parts
    formula = [
        html.Details([html.Summary("The formula as text"), html.Pre(answer["formula"])], open=not answer["typeset"])
    ]
    if answer["typeset"]:
        # Without an id of its own, the component would keep the formula that it typeset before.
        key, latex = f"formula-{secrets.token_hex(8)}", f"$$\n{answer['typeset'][2:-2]}\n$$"
        formula.insert(0, dcc.Markdown(latex, id=key, mathjax=True, className="formula"))
    is_conditional = answer["verdict"] != "recoverable"
    return parts + (
        [html.Details([html.Summary("The formula under that condition"), *formula])] if is_conditional else formula
    )
