"""A graph as a TikZ picture, which formats/tikz.py reads back as the same graph."""

import json
from collections.abc import Container
from math import atan2, degrees, dist

from ..formats.tikz import MARKS, encoded, name_in
from ..formula.printing.latex_names import latex_name
from ..graph.mgraph import MGraph
from ..graph.places import bend, places_of

_PIXELS_PER_CM, _MOST_BENT = 65, 600
_STYLES = (
    "every node/.style={draw, rectangle, rounded corners=7pt, minimum size=16pt, inner sep=3pt, fill=black!12}",
    "partial/.style={fill=white, very thick}, indicator/.style={fill=white, rounded corners=1pt}",
    "latent/.style={fill=white, dashed}, selected/.style={fill=white, sharp corners, double}",
    ", ".join(f"{mark}/.style={{}}" for mark in MARKS),
)


def tikz_of(graph: MGraph, blamed: Container[object] = ()) -> str:
    """It needs the package tikz alone. Its empty styles state what a picture cannot show."""
    places, key = places_of(graph), {name: f"n{number}" for number, name in enumerate(graph.nodes, 1)}
    assume = {name: value for name, value in graph.assume.items() if name != "selection"}
    marks = ["roles=explicit", *[f"query={encoded(graph.query or '')}"] * bool(graph.query)]
    marks += [f"assume={encoded(json.dumps(assume))}"] * bool(assume)
    lines = ["\\begin{tikzpicture}[>=stealth,", *(f"  {style}," for style in _STYLES), f"  {', '.join(marks)}]"]
    roles = dict.fromkeys(graph.indicators, "indicator") | dict.fromkeys(graph.latent, "latent")
    roles |= dict.fromkeys(graph._assumed.selection, "selected")
    roles |= {name: f"partial, observed by={encoded(indicator)}" for name, indicator in graph.missing.items()}
    for name, node in key.items():
        text, (x, y) = f"{{${latex_name(name)}$}}", places[name]
        options = ", ".join(filter(None, (roles.get(name), f"named={encoded(name)}" * (name_in(text) != name))))
        place = f"({x / _PIXELS_PER_CM:.2f},{-y / _PIXELS_PER_CM:.2f})"
        lines.append(f"  \\node{f'[{options}]' * bool(options)} ({node}) at {place} {text};")
    for edges, both in (graph.directed, False), (graph.bidirected, True):
        for a, b in edges:
            pull = bend(places, a, b, is_bidirected=both) if len(edges) < _MOST_BENT else 60 * both
            angle = round(degrees(atan2(1.5 * abs(pull), dist(places[a], places[b]))))
            styles = ["<->, dashed" if both else "->"]
            styles += [f"bend {'right' if pull > 0 else 'left'}={angle}"] * bool(pull)
            styles += ["red, very thick"] * ((frozenset((a, b)) if both else (a, b)) in blamed)
            lines.append(f"  \\draw[{', '.join(styles)}] ({key[a]}) to ({key[b]});")
    return "\n".join([*lines, "\\end{tikzpicture}\n"])
