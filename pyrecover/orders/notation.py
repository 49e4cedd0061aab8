"""The short notation for orders, which the listing prints and a replay reads. docs/orders.md defines it."""

import json
import re
from collections.abc import Iterator
from typing import NamedTuple

from ..derive.search.table import Goal
from ..errors import InputError, did_you_mean
from ..graph.numbered import Numbered
from ..graph.query import quoted

VERBS = (
    "data",
    "sum",
    "divide",
    "extract",
    "fix",
    "last",
    "ratio",
    "pieces",
    "whole",
    "factors",
    "weights",
    "proposition2",
)
_QUOTED = r'"(?:[^"\\]|\\.)*"'
SET = rf'\{{(?:{_QUOTED}|[^{{}}"])*\}}'
_LABEL = re.compile(rf"\s*(?:(query)|(piece)?\s*({SET})(?:\s*over\s*({SET}))?)\s*:")
_ACTION = re.compile(rf"\s*(\w+)\s*({SET})?\s*(?:;|$)")


class Action(NamedTuple):
    """A verb and, if it has them, the visible and hidden nodes that it acts on."""

    verb: str
    nodes: int | None = None
    hidden: int = 0

    def fits(self, written: "Action") -> bool:
        """A written action may leave out its nodes, or the hidden ones."""
        return self.verb == written.verb and written.nodes in (None, self.nodes) and written.hidden in (0, self.hidden)

    def rest_of(self, written: "Action") -> "Action | None":
        """What is left to do of a written sum or division that this is a part of."""
        if self.verb != written.verb or self.verb not in ("sum", "divide") or not self.nodes or not written.nodes:
            return None
        if self.nodes & ~written.nodes or written.hidden and self.hidden & ~written.hidden:
            return None
        return Action(self.verb, written.nodes & ~self.nodes, written.hidden & ~self.hidden)


class Label(NamedTuple):
    """What a line of an order works towards: "query", a "factor", or a "piece" of the joint."""

    kind: str
    nodes: int = 0
    hidden: int = 0
    focus: int = 0


Line = tuple[Label, tuple[Action, ...]]


def label_of(goal: Goal) -> Label:
    nodes, hidden, _, focus, _ = goal.shape
    if goal.kind in ("factor", "known", "ratio", "piece_of_joint"):
        return Label("piece" if goal.kind == "piece_of_joint" else "factor", nodes & ~hidden, hidden, focus)
    return Label("query")


def set_text(graph: Numbered, nodes: int, hidden: int = 0) -> str:
    return (
        "{"
        + "/".join(",".join(map(quoted, graph.named(part))) for part in ([nodes, hidden] if hidden else [nodes]))
        + "}"
    )


def action_text(graph: Numbered, action: Action) -> str:
    return action.verb if action.nodes is None else f"{action.verb} {set_text(graph, action.nodes, action.hidden)}"


def label_text(graph: Numbered, label: Label) -> str:
    if label.kind == "query":
        return "query"
    text = "piece " * (label.kind == "piece") + set_text(graph, label.nodes, label.hidden)
    return f"{text} over {set_text(graph, label.focus)}" if label.focus else text


def line_text(graph: Numbered, line: Line) -> str:
    return f"{label_text(graph, line[0])}: {'; '.join(action_text(graph, action) for action in line[1])}"


def names_in(graph: Numbered, text: str) -> Iterator[str | None]:
    """The nodes of "{A,B/C}" as they stand, with None for the stroke. The braces may be left out."""
    for token in filter(str.strip, re.findall(rf'{_QUOTED}|/|[^,/{{}}"]+', text)):
        try:
            name = json.loads(token) if token[0] == '"' else token.strip()
        except ValueError:
            raise InputError(f"cannot read the name {token}") from None
        if token != "/" and name not in graph.number:
            raise InputError(f"there is no observable node {name}.{did_you_mean(name, graph.names)}")
        yield None if token == "/" else name


def parse_set(graph: Numbered, text: str) -> tuple[int, int]:
    """The visible and the hidden nodes."""
    parts, side = [0, 0], 0
    for name in names_in(graph, text):
        if name is None:
            side = 1
        else:
            parts[side] |= 1 << graph.number[name]
    return parts[0], parts[1]


def parts_of(text: str) -> Iterator[tuple[int, str]]:
    """The lines of an order, without comments, each with the number of the row that it stands in."""
    for number, row in enumerate(text.splitlines(), 1):
        code = re.match(rf"(?:{_QUOTED}|[^#])*", row)
        yield from (
            (number, part) for part in re.findall(rf"(?:{_QUOTED}|[^|])+", code[0] if code else "") if part.strip()
        )


def parse_order(graph: Numbered, text: str) -> list[Line]:
    lines = []
    for number, part in parts_of(text):
        try:
            lines.append(_parse_line(graph, part))
        except InputError as error:
            raise InputError(f"the order, line {number}: {error}") from None
    if not lines:
        raise InputError("the order is empty")
    return lines


def _parse_line(graph: Numbered, text: str) -> Line:
    head = _LABEL.match(text)
    if not head:
        raise InputError(
            f"{text.strip()!r} does not start with a factor and a colon, as in '{{X}}: data {{X}}; extract'"
        )
    label = Label("query")
    if not head[1]:
        visible, hidden = parse_set(graph, head[3])
        # A hidden node that nothing depends on sums to 1.
        hidden = graph.kernel(visible | hidden, hidden, 0).hidden
        label = Label(head[2] or "factor", visible, hidden, parse_set(graph, head[4] or "")[0])
    actions, position = [], head.end()
    while text[position:].strip():
        match = _ACTION.match(text, position)
        if not match or match[1] not in VERBS:
            hint = did_you_mean(match[1], VERBS) if match else ""
            step = text[position:].split(";")[0].strip()
            raise InputError(f"cannot read the step {step!r}; a step is a verb and nodes in braces.{hint}")
        actions.append(Action(match[1], *parse_set(graph, match[2])) if match[2] else Action(match[1]))
        position = match.end()
    return label, tuple(actions)
