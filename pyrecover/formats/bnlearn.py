"""bnlearn's model strings: [A][B|A][C|A:B]."""

import re

from .sketch import Sketch
from .syntax import error_at

_FAMILY = re.compile(r"\[([^][|:\n]+)(?:\|([^][|\n]+))?\]")
_BETWEEN = re.compile(r"(?:\s|#[^\n]*+)*+")


def recognises(text: str) -> bool:
    return bool(re.match(rf"{_BETWEEN.pattern}\[", text))


def read(text: str) -> Sketch:
    sketch, position = Sketch(), 0
    while (position := _BETWEEN.match(text, position).end()) < len(text):  # type: ignore[union-attr]
        if not (family := _FAMILY.match(text, position)):
            raise error_at("a model string is made of [node] and [node|parent:parent]", text, position)
        sketch.add_node(node := family[1].strip())
        for parent in family[2].split(":") if family[2] else ():
            sketch.add_edge(parent.strip(), "->", node)
        position = family.end()
    return sketch
