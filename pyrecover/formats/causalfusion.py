"""CausalFusion's text: <NODES>, then <EDGES>, in which -- is bidirected, and perhaps <TASK>."""

import re

from ..errors import InputError, did_you_mean
from .sketch import Sketch

_NAME = r'"[^"]+"|[^\s"]+'
# A node may have a label, a kind and a position; an edge, a bend.
_NODE = re.compile(rf'({_NAME})(?:\s+"[^"]*")?(?:\s+(basic|latent))?(?:\s+-?[\d.]+\s*,\s*-?[\d.]+)?;?')
_EDGE = re.compile(rf'({_NAME})\s*(<->|->|--)\s*({_NAME})(?:\s+"[^"]*")?(?:\s+-?[\d.]+)?;?')
_TASKS = {"treatment": "exposure", "outcome": "outcome"}


def recognises(text: str) -> bool:
    return bool(re.match(r"(?:\s|(?:#|//)[^\n]*+)*+<(NODES|EDGES)>", text, re.IGNORECASE))


def read(text: str) -> Sketch:
    sketch, section, declared = Sketch(), "", False
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        if title := re.fullmatch(r"<([A-Za-z ]+)>", line):
            section = title[1].upper()
            declared |= section == "NODES"
        elif line and not line.startswith(("#", "//")):
            try:
                _add(sketch, section, line, declared)
            except InputError as error:
                raise InputError(f"line {number}: {error}") from None
    return sketch


def _add(sketch: Sketch, section: str, line: str, declared: bool) -> None:
    def known(written: str) -> str:
        name = written.strip(' "')
        if declared and name not in sketch.nodes:
            raise InputError(f"{name} is not among the graph's nodes.{did_you_mean(name, sketch.nodes)}")
        return name

    key, _, listed = line.partition(":")
    if section == "NODES" and (node := _NODE.fullmatch(line)) and not re.search("->|--", line):
        sketch.add_node(node[1].strip('"'), {"latent": node[2] == "latent"})
    elif section == "EDGES" and (edge := _EDGE.fullmatch(line.removesuffix(";"))):
        sketch.add_edge(known(edge[1]), "->" if edge[2] == "->" else "<->", known(edge[3]))
    elif section == "TASK" and (key.lower() in _TASKS or not listed.strip()):
        for name in filter(str.strip, listed.split(",")):
            sketch.add_node(known(name), {_TASKS[key.lower()]: True})
    else:
        raise InputError(f"cannot read {line[:60]!r} under <{section}> of CausalFusion")
