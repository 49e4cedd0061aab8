"""Tetrad's text: "Graph Nodes:" with latents in parentheses, then "Graph Edges:"."""

import re

from ..errors import InputError, did_you_mean
from .sketch import Sketch

_ARROWS = {"-->": "->", "<--": "<-", "<->": "<->", "---": "--"}
# After an edge may stand its properties, and its frequencies in a bootstrap.
_EDGE = re.compile(r"(?:\d+\.\s+)?(\S+)\s+([<o-]-[>o-])\s+(\S+)(?:\s+(?:dd|nl|pd|pl))*(?:\s+\[.*)?")
_SCORES = ("graph attributes", "graph node attributes")


def recognises(text: str) -> bool:
    return bool(re.match(r"(?:\s|#[^\n]*+)*+Graph (Nodes|Edges):", text, re.IGNORECASE))


def read(text: str) -> Sketch:
    sketch, section, declared = Sketch(), "", False
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        if title := re.match(r"(Graph [A-Za-z ]+|\w+ triples[^:]*):", line, re.IGNORECASE):
            section, line = title[1].lower(), line[title.end() :].strip()
        try:
            if not line or line.startswith("#") or section in _SCORES:
                continue
            if section == "graph nodes":
                declared = True
                for name in filter(None, map(str.strip, re.split("[;,]", line))):
                    latent = re.fullmatch(r"\((.+)\)", name)
                    sketch.add_node(latent[1] if latent else name, {"latent": bool(latent)})
            else:
                _add_edge(sketch, line if section == "graph edges" else f"{section}: {line}", declared)
        except InputError as error:
            raise InputError(f"line {number}: {error}") from None
    return sketch


def _add_edge(sketch: Sketch, line: str, declared: bool) -> None:
    if not (edge := _EDGE.fullmatch(line)):
        raise InputError(f"cannot read {line[:60]!r} as an edge of Tetrad")
    if edge[2] not in _ARROWS:
        raise InputError(f"{edge[2]} is an edge of a PAG, which stands for many graphs and not one")
    for name in (edge[1], edge[3]):
        if declared and name not in sketch.nodes:
            raise InputError(f"{name} is not among the graph's nodes.{did_you_mean(name, sketch.nodes)}")
    sketch.add_edge(edge[1], _ARROWS[edge[2]], edge[3])
