"""Where to draw a graph's nodes, and how to bend its edges around them. The unit is a pixel, and y grows downwards."""

from collections.abc import Mapping
from math import ceil, sqrt

from .mgraph import MGraph

Places = Mapping[str, tuple[float, float]]
_ACROSS, _DOWN = 135, 105
_BENDS = {False: (0, 90, -90, 150, -150, 230, -230), True: (60, -60, 130, -130, 210)}


def places_of(graph: MGraph) -> dict[str, tuple[float, float]]:
    """Causes above their effects, in rows that fill a landscape frame. Each node goes near its parents."""
    parents: dict[str, list[str]] = {name: [] for name in graph.nodes}
    for tail, head in graph._all_directed:
        parents[head].append(tail)
    below, width = set(graph.indicators + graph._assumed.selection), max(3, ceil(1.15 * sqrt(len(graph.nodes))))
    rows: list[list[str]] = []
    for part in [node for node in graph._order if node not in below], [node for node in graph._order if node in below]:
        depth: dict[str, int] = {}
        for node in part:
            depth[node] = 1 + max((depth.get(parent, 0) for parent in parents[node]), default=0)
        count = max(depth.values(), default=0)
        # Where a row for each generation would be too many, they follow each other like words on a page.
        is_low = count <= max(3, width * len(part) / len(graph.nodes))
        layers = (
            [[n for n in part if depth[n] == own + 1] for own in range(count)]
            if is_low
            else [sorted(part, key=depth.__getitem__)]
        )
        rows += [layer[start : start + width] for layer in layers for start in range(0, len(layer), width)]
    for variable, indicator in graph.missing.items():
        parents[indicator].append(variable)
    places: dict[str, tuple[float, float]] = {}
    across = _ACROSS + 9 * max(0, min(24, max(map(len, graph.nodes))) - 7)

    def pull(node: str) -> float:
        near = [places[other][0] for other in parents[node] if other in places]
        return sum(near) / (len(near) or 1)

    for level, row in enumerate(rows):
        for place, node in enumerate(sorted(row, key=pull)):
            places[node] = (place - (len(row) - 1) / 2 + 0.22 * (level % 2)) * across, level * _DOWN
    return places


def bend(places: Places, tail: str, head: str, *, is_bidirected: bool) -> int:
    """How far aside the control point of the curve lies that runs through the fewest other nodes."""
    start, end = complex(*places[tail]), complex(*places[head])
    others = ((complex(*place) - start) / (end - start) for node, place in places.items() if node not in (tail, head))
    near = [(point.real, point.imag * abs(end - start)) for point in others if 0 < point.real < 1]
    room = 38 + 26 * abs((end - start).imag / abs(end - start))
    return min(
        _BENDS[is_bidirected],
        key=lambda pull: sum(abs(aside - 2 * along * (1 - along) * pull) < room for along, aside in near),
    )
