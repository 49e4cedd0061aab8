"""What the descriptions of an igraph mean to the package causaleffect."""

from ...errors import InputError
from ..sketch import Sketch


def describe_edges(sketch: Sketch, numbers: list[int], description: str, *, in_order: bool) -> None:
    """A pair of opposite edges described as "U" is one bidirected edge. Edges count from 1, as they were written."""
    if description != "U":
        raise InputError(f'the description "{description}" of an edge is not understood; "U" marks a latent')
    if not in_order or sketch.bidirected:
        raise InputError("edges are told by number only in a literal with simplify = FALSE and no +-+, and only once")
    if not all(1 <= number <= len(sketch.directed) for number in numbers):
        raise InputError(f"the graph has edges 1 to {len(sketch.directed)} only")
    described = [sketch.directed[number - 1] for number in numbers]
    for tail, head in (edge for edge in described if edge[::-1] not in described):
        raise InputError(f'{tail} -> {head} is described as "U", but its opposite is not')
    sketch.directed = [edge for number, edge in enumerate(sketch.directed, 1) if number not in numbers]
    sketch.bidirected = described


def describe_vertices(sketch: Sketch, names: list[str], description: str) -> None:
    if description != "S":
        raise InputError(f'the description "{description}" of a vertex is not understood; "S" marks selection')
    nodes = list(sketch.nodes)
    for name in names:
        if name not in nodes and not (name.isdecimal() and 1 <= int(name) <= len(nodes)):
            raise InputError(f"the graph has no vertex {name}")
        sketch.selection.add(name if name in nodes else nodes[int(name) - 1])
