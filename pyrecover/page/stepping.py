"""Steps through an order of reduction, and lets the user take another move."""

from typing import Any

from dash import ALL, Dash, Input, Output, State, ctx, html, no_update
from dash.exceptions import PreventUpdate

from ..errors import InputError
from ..orders.walking import Frame, Offer
from . import tasks
from .drawing import Drawing
from .editing import pressed
from .layout import keyed_button
from .session import Session

_OUTLOOKS = {True: "leads to a formula", False: "a dead end", None: "not known to lead on"}
_LEGEND = (
    "Nodes with the same c-number form a c-component: latents tie their factors together. A summed node is summed "
    "out, a pinned indicator is held at observed, and a faint node is not in the kernel."
)


def register(app: Dash, session: Session) -> None:
    @app.callback(
        [
            Output("walk", "data"),
            Output("place", "data"),
            Output("order", "children"),
            Output("orders-fault", "children"),
        ],
        [Input("drawing", "data"), Input("query", "value"), Input("panel", "value"), Input("strategy", "value")],
        [Input("restart", "n_clicks"), Input({"kind": "move", "key": ALL}, "n_clicks"), State("visitor", "data")],
    )
    def walk(current: Any, typed: str, panel: str, strategy: str, *values: Any) -> tuple[Any, ...]:
        if panel != "orders":
            raise PreventUpdate
        drawing, is_move = Drawing(**current), not isinstance(ctx.triggered_id, str | None)
        chosen = [int(number) for number in pressed()["key"].split()] if is_move else []
        question = drawing.text, drawing.query(typed), strategy, chosen, session.seconds
        try:
            found, more = session.run((values[-1], "orders"), tasks.walk, *question, patience=2)
        except InputError as error:
            return None, 0, [], str(error)
        end = (
            [html.H3("Its formula"), html.Pre(more["formula"])]
            if more["formula"]
            else [html.P("This order reaches no formula.")]
        )
        order = [
            html.H3("The order"),
            html.Pre(found.notation, id="notation"),
            html.P("To replay it:"),
            html.Pre(more["command"], id="replay"),
        ]
        return {"text": drawing.text, "frames": found.frames}, found.focus, [*end, *order * bool(found.notation)], ""

    @app.callback(
        Output("place", "data", allow_duplicate=True),
        [Input("previous", "n_clicks"), Input("next", "n_clicks"), State("place", "data"), State("walk", "data")],
        prevent_initial_call=True,
    )
    def move(_: Any, __: Any, place: int, found: Any) -> Any:
        wanted = (place or 0) + (1 if ctx.triggered_id == "next" else -1)
        return wanted if found and 0 <= wanted < len(found["frames"]) else no_update

    @app.callback(Output("step", "children"), [Input("walk", "data"), Input("place", "data")])
    def show(found: Any, place: int) -> list[Any]:
        if not found or not found["frames"]:
            return []
        frame = Frame(*found["frames"][place])
        offers = [
            keyed_button("move", " ".join(map(str, offer.chosen)), f"{offer.text} ({_OUTLOOKS[offer.leads_on]})")
            for offer in map(Offer._make, frame.offers)
        ]
        return [
            html.H2(f"Step {place + 1} of {len(found['frames'])}. {frame.text}"),
            html.Pre(frame.kernel),
            html.P(_LEGEND, className="hint"),
            html.H3("Other legal moves" if offers else "No other move is legal here"),
            html.Div(offers, className="row"),
        ]
