"""igraph's literals: a -+ b is a -> b, a +-+ b is bidirected, and a:b stands for both."""

import re

from ..errors import InputError
from .sketch import Sketch
from .syntax import error_at

_NAME = r"""[\w.]++|"[^"\n]*+"|'[^'\n]*+'|`[^`\n]*+`|“[^”\n]*+”"""
_TOKEN = re.compile(rf"(?:[ \t]|#[^\n]*+)*+(?:(?P<name>{_NAME})|(?P<arrow>[-+][-+ ]*+)|(?P<sign>[:,;\n]|\Z))")


def recognises(text: str) -> bool:
    code = re.sub(r'"[^"\n]*"|#[^\n]*', "x", text)
    return bool(re.search(r"-\+|\+-", code)) and not re.search(r"->|<-", code)


def read(text: str) -> Sketch:
    sketch, position = Sketch(), 0
    left: list[str] = []
    right: list[str] = []
    arrow, wants_name = "", True
    while True:
        token = _TOKEN.match(text, position)
        if token and token["sign"] == "\n" and wants_name:
            position = token.end()
            continue
        is_empty = token and token["sign"] not in (None, ":") and not (arrow or right)
        if not token or (bool(token["name"]) != wants_name and not is_empty):
            raise error_at("an igraph literal is names joined by -+, +- or +-+, and parted by commas", text, position)
        if token["name"]:
            right.append(token["name"] if re.match(r"[\w.]", token["name"]) else token["name"][1:-1])
            sketch.add_node(right[-1])
        elif token["sign"] != ":":
            try:
                _join(sketch, left, arrow, right)
            except InputError as error:
                raise error_at(str(error), text, position) from None
            left, arrow, right = right if token["arrow"] else [], (token["arrow"] or "").replace(" ", ""), []
        if token["sign"] == "":
            return sketch
        wants_name, position = not token["name"], token.end()


def _join(sketch: Sketch, tails: list[str], arrow: str, heads: list[str]) -> None:
    kind = "<" * arrow.startswith("+") + "-" + ">" * arrow.endswith("+")
    for tail in tails:
        for head in heads:
            sketch.add_edge(tail, "--" if kind == "-" else kind, head)
