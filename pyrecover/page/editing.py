"""Keeps the text, the picture and the history in step."""

from typing import Any

from dash import ALL, Dash, Input, Output, State, ctx, html, no_update
from dash.exceptions import PreventUpdate

from ..errors import InputError
from ..graph.records import graph_from_json
from ..orders.walking import Frame
from .drawing import EXAMPLES, Drawing
from .layout import EDIT_BUTTONS, PANELS
from .picture import elements, focused, step_elements
from .session import Session

_MOST_UNDONE = 100


def pressed() -> Any:
    """What the user pressed. A button that has only just appeared does not count."""
    if not any(trigger["value"] is not None for trigger in ctx.triggered):
        raise PreventUpdate
    return ctx.triggered_id


def register(app: Dash, session: Session) -> None:
    @app.callback(
        [
            Output("drawing", "data"),
            Output("history", "data"),
            Output("text", "value"),
            Output("query", "value"),
            Output("edit-fault", "children"),
        ],
        [Input("text", "value"), *(Input(name, "n_clicks") for name in ("undo", "redo", *EDIT_BUTTONS))],
        [Input({"kind": kind, "key": ALL}, "n_clicks") for kind in ("example", "repair", "result")],
        [
            State("drawing", "data"),
            State("history", "data"),
            State("first", "value"),
            State("second", "value"),
            State("collection", "data"),
        ],
        prevent_initial_call=True,
    )
    def edit(text: str, *values: Any) -> tuple[Any, ...]:
        *_, current, history, first, second, collection = values
        action, drawing, query, past, future = (
            pressed(),
            Drawing(**current),
            no_update,
            history["past"],
            history["future"],
        )
        if action in ("undo", "redo"):
            source, goal = (past, future) if action == "undo" else (future, past)
            # A text that cannot be read is the first thing to undo.
            if text == drawing.text and source:
                goal.append(current)
                current = source.pop()
            return current, {"past": past, "future": future}, current["text"], query, ""
        try:
            if action == "text":
                drawing = Drawing.of_text(text)
            elif isinstance(action, str):
                drawing = drawing.edited(action, (first or "").strip(), (second or "").strip())
            elif action["kind"] == "example":
                drawing, query = Drawing.of_text(list(EXAMPLES.values())[action["key"]]), ""
            elif action["kind"] == "repair":
                drawing = drawing.without(action["key"].split("\n"))
            else:
                row = session.kept(collection)[action["key"]]
                drawing, query = Drawing.of_graph(graph_from_json(row["graph"])), row["query"]
        except InputError as error:
            return no_update, no_update, no_update, no_update, str(error)
        # A run of typing is undone as one.
        past = past if action == "text" and history.get("typing") else [*past, current][-_MOST_UNDONE:]
        history = {"past": past, "future": [], "typing": action == "text"}
        return (
            drawing.to_json(),
            history,
            no_update if action == "text" else drawing.text,
            query,
            "\n".join(drawing.graph.warnings),
        )

    @app.callback(
        [Output("first", "value"), Output("second", "value")],
        [Input("picture", "tapNode"), Input("picture", "tapEdge"), State("first", "value"), State("second", "value")],
        prevent_initial_call=True,
    )
    def select(node: Any, edge: Any, first: str, second: str) -> Any:
        if "picture.tapEdge" in ctx.triggered_prop_ids:
            return edge["data"]["ends"]
        name = node["data"]["name"]
        return (first, name) if first and not second and name != first else (name, "")

    @app.callback(
        [Output("picture", "elements"), Output("picture", "layout"), Output("names", "children")],
        [
            Input("answer", "data"),
            Input("walk", "data"),
            Input("place", "data"),
            Input("panel", "value"),
            State("drawing", "data"),
        ],
    )
    def highlight(answer: Any, walk: Any, place: Any, panel: str, current: Any) -> tuple[Any, ...]:
        drawing = Drawing(**current)
        if panel == "orders" and walk and walk["text"] == drawing.text and walk["frames"]:
            return _shown(
                step_elements(drawing.graph, Frame(*walk["frames"][min(place or 0, len(walk["frames"]) - 1)])), drawing
            )
        return _pictured(drawing, answer if answer and answer["text"] == drawing.text else {})

    @app.callback(
        [
            Output(name, part, allow_duplicate=True)
            for name, part in (("picture", "elements"), ("picture", "layout"), ("names", "children"))
        ],
        Input("drawing", "data"),
        prevent_initial_call="initial_duplicate",
    )
    def redraw(current: Any) -> tuple[Any, ...]:
        """At once, since the answer may be long in coming."""
        return _pictured(Drawing(**current), {})

    @app.callback(Output("picture", "stylesheet"), Input("first", "value"), prevent_initial_call=True)
    def focus(name: str) -> list[dict[str, Any]]:
        return focused(name or "")

    app.clientside_callback(
        f"panel => {list(PANELS)}.map(name => name !== panel)",
        [Output(f"{name}-panel", "hidden") for name in PANELS],
        Input("panel", "value"),
    )


def _pictured(drawing: Drawing, answer: dict[str, Any]) -> tuple[Any, ...]:
    roles = {"exposure": drawing.exposure, "outcome": drawing.outcome, "shadow": answer.get("shadows", [])}
    graph = drawing.graph
    marks = {name: [role for role, names in roles.items() if name in names] for name in graph.nodes}
    return _shown(elements(graph, marks, marks, answer.get("blamed", ((), ()))), drawing)


def _shown(found: list[dict[str, Any]], drawing: Drawing) -> tuple[Any, ...]:
    """The layout changes only with the graph, so a node that was dragged stays until then."""
    places = {element["data"]["id"]: element["position"] for element in found if "position" in element}
    layout = {"name": "preset", "positions": places, "fit": True, "padding": 24}
    return found, layout, [html.Option(value=name) for name in drawing.graph.nodes]
