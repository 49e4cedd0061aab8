"""What the nodes of a formula's DAG refer to and depend on. docs/results.md defines them."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

FORMAT_1 = ("probability", "product", "sum", "full-law")
#: What is solved for. Its value is a function of the names that it states, and of no other.
SYSTEMS = ("bridge", "solution", "system")
_OPERANDS: dict[str, tuple[str, ...]] = dict.fromkeys(("sum", "instance", "odds-ratio"), ("body",))
_OPERANDS |= {"cases": ("observed", "missing"), "difference": ("whole", "part"), "bridge": ("matrix", "mean")}


def operands(node: Mapping[str, Any]) -> list[int]:
    match node["op"]:
        case "probability":
            return []
        case "product":
            return [*node["numerator"], *node["denominator"]]
        case "add":
            return list(node["terms"])
        case "solution":
            return [pattern["value"] for pattern in node["patterns"]]
        case "system":
            return [equation["value"] for equation in node["equations"] if "value" in equation]
    return [node[key] for key in _OPERANDS.get(node["op"], ())]


def renumbered(node: Mapping[str, Any], new: Callable[[int], int]) -> dict[str, Any]:
    changed = {key: list(map(new, node[key])) for key in ("numerator", "denominator", "terms") if key in node}
    if node["op"] == "solution":
        return {**node, "patterns": [pattern | {"value": new(pattern["value"])} for pattern in node["patterns"]]}
    if node["op"] == "system":
        return {**node, "equations": [e | {"value": new(e["value"])} if "value" in e else e for e in node["equations"]]}
    return {**node, **changed, **{key: new(node[key]) for key in _OPERANDS.get(node["op"], ())}}


def free_names(nodes: Sequence[Mapping[str, Any]]) -> list[dict[str, None]]:
    """For each node, the names that it is a function of, in the order of their first appearance."""
    free: list[dict[str, None]] = []
    for node in nodes:
        names = [*node.get("of", ()), *node.get("given", ()), *node.get("do", ())]
        if node["op"] == "cases":
            names.append(node["indicator"])
        if node["op"] not in SYSTEMS:
            names += [name for part in operands(node) for name in free[part]]
        bound = {*node.get("pins", ()), *node.get("zeros", ()), *node.get("over", ())}
        free.append({name: None for name in names if name not in bound})
    return free
