"""A graph as Cytoscape's elements. Whatever has a colour also has a word or a shape."""

from collections.abc import Iterable, Mapping, Sequence
from math import ceil, sqrt
from typing import Any

import networkx as nx

from ..graph.mgraph import Edge, MGraph
from ..orders.walking import Frame

Element = dict[str, Any]
_INK, _BLAME, _SHADOW = "#2b2f36", "#c0262d", "#1f6fb2"
_COMPONENTS = ("#bfe0f5", "#ffe2a8", "#c9ecc5", "#f3cde6", "#dcd3f7", "#fbd0c0", "#c4eeea", "#e9eab0")
_ACROSS, _DOWN, _FEW_EDGES = 135, 105, 25
_BENDS, _MOST_BENT = {"directed": (0, 90, -90, 150, -150, 230, -230), "bidirected": (60, -60, 130, -130, 210)}, 600


def _style(selector: str, **style: Any) -> Element:
    return {"selector": selector, "style": {key.replace("_", "-"): value for key, value in style.items()}}


STYLESHEET = [
    _style("node", label="data(label)", width="data(width)", height="data(height)", font_size=17, color=_INK),
    _style(
        "node", text_valign="center", text_wrap="wrap", background_color="#dfe3e8", border_width=1.5, border_color=_INK
    ),
    _style("node.crowded", font_size=22),
    _style(".partial", background_color="#ffffff", border_width=3),
    _style(".indicator", shape="round-rectangle", background_color="#fff6dd"),
    _style(".selection", shape="hexagon", background_color="#fff6dd"),
    _style(".latent", border_style="dashed", background_color="#ffffff", color="#666666"),
    _style(".shadow", border_style="double", border_width=7, border_color=_SHADOW),
    *(_style(f".component{n}", background_color=colour) for n, colour in enumerate(_COMPONENTS)),
    _style(".summed", border_style="dotted", border_width=3, color="#555555"),
    _style(".pinned", border_width=5, border_color="#b36b00"),
    _style("edge", curve_style="unbundled-bezier", control_point_distances="data(bend)", width=1.6, font_size=14),
    _style("edge", line_color="#59616c", target_arrow_color="#59616c", source_arrow_color="#59616c"),
    _style("edge", target_arrow_shape="triangle", arrow_scale=1.2),
    _style("edge.crowded", opacity=0.45),
    _style(".bidirected", source_arrow_shape="triangle", line_style="dashed"),
    _style(".implied", line_style="dotted"),
    _style(
        "edge.blamed", width=4.5, opacity=1, line_color=_BLAME, target_arrow_color=_BLAME, source_arrow_color=_BLAME
    ),
    _style(
        "edge[label]", label="data(label)", color=_BLAME, text_background_color="#ffffff", text_background_opacity=1
    ),
    _style(".gone", opacity=0.22),
    _style(":selected", overlay_opacity=0.12, overlay_color=_SHADOW),
]


def _key(name: str) -> str:
    return "n" + name.encode(errors="replace").hex()


def _places(graph: MGraph) -> dict[str, tuple[float, float]]:
    """Causes above their effects, in rows that fill a landscape frame. Each node goes near its parents."""
    dag: nx.DiGraph[str] = nx.DiGraph(graph._all_directed)
    dag.add_nodes_from(graph.nodes)
    below, width = set(graph.indicators + graph._assumed.selection), max(3, ceil(1.15 * sqrt(len(graph.nodes))))
    parts = [node for node in graph._order if node not in below], [node for node in graph._order if node in below]
    rows: list[list[str]] = []
    for part in parts:
        layers = [sorted(layer, key=part.index) for layer in nx.topological_generations(dag.subgraph(part))]
        # Where a row for each generation would be too many, they follow each other like words on a page.
        layers = layers if len(layers) <= max(3, width * len(part) / len(graph.nodes)) else [sum(layers, [])]
        rows += [layer[start : start + width] for layer in layers for start in range(0, len(layer), width)]
    places: dict[str, tuple[float, float]] = {}
    across = _ACROSS + 9 * max(0, min(24, max(map(len, graph.nodes))) - 7)

    def pull(node: str) -> float:
        near = [
            places[other][0]
            for other in (*dag.predecessors(node), *(x for x, r in graph.missing.items() if r == node))
            if other in places
        ]
        return sum(near) / (len(near) or 1)

    for depth, row in enumerate(rows):
        for place, node in enumerate(sorted(row, key=pull)):
            places[node] = (place - (len(row) - 1) / 2 + 0.22 * (depth % 2)) * across, depth * _DOWN
    return places


def _bend(places: Mapping[str, tuple[float, float]], a: str, b: str, bends: Sequence[int]) -> int:
    """The first of these sideways pulls with which the curve runs through the fewest other nodes."""
    start, end = complex(*places[a]), complex(*places[b])
    others = ((complex(*place) - start) / (end - start) for node, place in places.items() if node not in (a, b))
    near = [(point.real, point.imag * abs(end - start)) for point in others if 0 < point.real < 1]
    room = 38 + 26 * abs((end - start).imag / abs(end - start))
    return min(bends, key=lambda bend: sum(abs(aside - 2 * along * (1 - along) * bend) < room for along, aside in near))


def focused(name: str) -> list[Element]:
    """The stylesheet, with the edges of one node brought out."""
    edges = f'edge[source = "{_key(name)}"], edge[target = "{_key(name)}"]'
    return [*STYLESHEET, _style(edges, opacity=1, width=3.2), _style(f"#{_key(name)}", font_weight="bold")]


def elements(
    graph: MGraph,
    words: Mapping[str, Sequence[str]],
    classes: Mapping[str, Sequence[str]],
    blamed: tuple[Iterable[Edge], Iterable[Edge]] = ((), ()),
) -> list[Element]:
    """`words` stand under a node's name. An edge to blame that runs through a latent is drawn beside the others."""
    places, found = _places(graph), list[Element]()
    kinds = dict.fromkeys(graph.missing, "partial") | dict.fromkeys(graph.indicators, "indicator")
    kinds |= dict.fromkeys(graph.latent, "latent") | dict.fromkeys(graph._assumed.selection, "selection")
    is_large = len(places) > _FEW_EDGES
    for name, (x, y) in places.items():
        lines = [name if len(name) <= 24 else f"{name[:23]}…", *(f"({word})" for word in words.get(name, ()))]
        size = {"width": 30 + (13 if is_large else 9.5) * max(map(len, lines)), "height": 22 + 20 * len(lines)}
        data: Element = {"id": _key(name), "name": name, "label": "\n".join(lines), **size}
        found.append(
            {
                "data": data,
                "position": {"x": x, "y": y},
                "classes": " ".join([kinds.get(name, ""), *classes.get(name, ()), "crowded" * is_large]),
            }
        )
    is_crowded, gone = len(graph._all_directed) > _FEW_EDGES, {name for name in classes if "gone" in classes[name]}
    for kind, own, marked in (
        ("directed", graph._all_directed, blamed[0]),
        ("bidirected", graph.bidirected, blamed[1]),
    ):
        same = frozenset if kind == "bidirected" else tuple
        drawn, guilty = set(map(same, getattr(graph, kind))), {same(edge): edge for edge in marked}
        for key, (a, b) in (guilty | {same(edge): edge for edge in own}).items():
            bend = _bend(places, a, b, _BENDS[kind] if len(own) < _MOST_BENT else _BENDS[kind][:1])
            data = {
                "id": f"{kind}{_key(a)}{_key(b)}",
                "source": _key(a),
                "target": _key(b),
                "ends": [a, b],
                "bend": bend,
            }
            marks = {
                kind: True,
                "implied": key not in drawn,
                "crowded": is_crowded,
                "blamed": key in guilty,
                "gone": b in gone,
            }
            data |= (
                {"id": f"blamed{data['id']}", "label": "to blame" if len(guilty) < 4 else "✕"} if key in guilty else {}
            )
            found.append({"data": data, "classes": " ".join(mark for mark, holds in marks.items() if holds)})
    return found


def step_elements(graph: MGraph, frame: Frame) -> list[Element]:
    words, classes = {name: list[str]() for name in graph.nodes}, {name: ["gone"] for name in graph.nodes}
    for number, component in enumerate(frame.components):
        for name in component:
            words[name], classes[name] = [f"c{number + 1}"], [f"component{number % len(_COMPONENTS)}"]
    for word, names in (("summed", frame.hidden), ("pinned", frame.pins)):
        for name in names:
            words[name].append(word)
            classes[name].append(word)
    return elements(graph.projected(), words, classes)
