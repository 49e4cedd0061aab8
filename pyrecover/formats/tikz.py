"""Plain TikZ: \\node for the nodes, which go by their text, and \\draw or \\path for the edges."""

import re

from ..errors import InputError
from .sketch import Sketch
from .syntax import error_at

_BRACES = r"\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*+\})*+\})*+\}"
_OPTIONS = rf"\[(?:{_BRACES}|[^][{{}}])*+\]"
_PICTURE = re.compile(rf"\\begin\{{tikzpicture\}}\s*({_OPTIONS})?(.*?)\\end\{{tikzpicture\}}", re.DOTALL)
_STYLE = re.compile(rf"([\w ]+)/\.style\s*=\s*({_BRACES}|[^,\]}}]+)|\\tikzstyle\{{([\w ]+)\}}\s*=\s*({_OPTIONS})")
_SETTING = re.compile(rf"\\tikzset\s*{_BRACES}|\\tikzstyle{_BRACES}\s*=\s*{_OPTIONS}|\\centering")
_PART = re.compile(rf"\s*({_OPTIONS}|{_BRACES}|\((?:[^()]|\([^()]*\))*\)|\\?[a-z]+|--|-\||\|-)")
_TIPS = re.compile(
    r"(<+|\{?(?:[Ll]atex|[Ss]tealth|[Tt]o|Triangle)[^-]*)?-(>+|\{?(?:[Ll]atex|[Ss]tealth|[Tt]o|Triangle).*)?"
)
_DRAWING = re.compile(
    r".*=.*|(very |ultra |semi)?(thick|thin)|bend (left|right)|circle|rectangle|ellipse|draw|fill|auto|swap|sloped"
    r"|rounded corners|(above|below|left|right).*|on grid|transform shape|solid|state"
    r"|(black|white|gr[ae]y|red|green|blue|orange|purple|brown|cyan|magenta|violet|teal)(!.*)?|"
)
_JOINTS = ("--", "-|", "|-", "to", "edge")


def recognises(text: str) -> bool:
    return bool(re.match(r"(?:\s|%[^\n]*+)*+\\[a-z]", text))


def read(text: str) -> Sketch:
    code = re.sub(r"(?<!\\)%[^\n]*", lambda match: " " * len(match[0]), text)
    pictures = list(_PICTURE.finditer(code))
    if len(pictures) > 1:
        raise InputError(f"the text holds {len(pictures)} TikZ pictures; it must hold exactly one")
    picture = _Picture(code, (pictures[0][1] or "[]") if pictures else "[]")
    start, end = pictures[0].span(2) if pictures else (0, len(code))
    body = _SETTING.sub(lambda match: " " * len(match[0]), code[start:end])
    for command in re.finditer(r"[^;\s][^;]*", body):
        try:
            picture.command(command[0].strip())
        except InputError as error:
            raise error_at(str(error), text, start + command.start()) from None
    return picture.sketch


class _Picture:
    def __init__(self, code: str, options: str) -> None:
        self.sketch = Sketch()
        self.names: dict[str, str] = {}
        self.styles = {(a or c).strip(): (b or d) for a, b, c, d in _STYLE.findall(code)}
        self.defaults = self.options(options) + self.options(self.styles.get("every path", ""))

    def options(self, text: str, depth: int = 0) -> list[str]:
        """With each style followed by what it stands for."""
        inner = text[1:-1] if text.startswith(("[", "{")) else text
        found = []
        for option in map(str.strip, re.findall(rf"(?:{_BRACES}|[^,])+", inner)):
            found += [
                option,
                *(self.options(self.styles[option], depth + 1) if option in self.styles and depth < 3 else ()),
            ]
        return found

    def command(self, text: str) -> None:
        if _PART.sub("", text).strip() or (parts := _PART.findall(text))[0] not in (r"\node", r"\draw", r"\path"):
            raise InputError(r"only \node, \draw and \path are read in TikZ")
        (self._node if parts[0] == r"\node" else self._path)(parts[1:])

    def _node(self, parts: list[str]) -> None:
        keys = [part for before, part in zip(["", *parts], parts, strict=False) if part[0] == "(" and before != "at"]
        if not parts or parts[-1][0] != "{" or len(keys) > 1 or any(part in _JOINTS for part in parts):
            raise InputError(r"a node is written \node (key) at (x,y) {text}, with its edges in a \draw or a \path")
        if not keys:
            self.sketch.warnings.append(f"the text {parts[-1]} has no key, so it is a caption and no node")
            return
        key = keys[0][1:-1].strip()
        name = re.sub(r"\\(text|math)\w*|\\(?=\w)|[${}^]", "", parts[-1].replace(r"\ast", "*").replace(r"\star", "*"))
        name = " ".join(name.split()) or key
        if name in self.sketch.nodes:
            raise InputError(f"two nodes have the text {name}")
        self.names[key] = name
        options = [option for part in parts if part[0] == "[" for option in self.options(part)]
        self.sketch.add_node(name, {option: True for option in options if not _DRAWING.fullmatch(option)})

    def _path(self, parts: list[str]) -> None:
        shared, own, joint, tail, labelling = list(self.defaults), list[str](), "", "", False
        for part in parts:
            if labelling or part == "node":
                labelling = part[0] != "{"
            elif part in _JOINTS:
                joint, own = part, self.options(self.styles.get("every edge", "")) * (part == "edge")
            elif part[0] == "[":
                (own if joint else shared).extend(self.options(part))
            elif part[0] == "(" and (head := self._named(part[1:-1].strip())):
                if joint:
                    self._edge(tail, head, shared + own)
                # After `edge` the path goes on from where it was.
                tail, joint = tail if joint == "edge" else head, ""
            else:
                raise InputError(f"{part} is no node of the picture, and an edge must join two")

    def _named(self, key: str) -> str | None:
        return self.names.get(key) or self.names.get(key.rpartition(".")[0])

    def _edge(self, tail: str, head: str, options: list[str]) -> None:
        tips = next(filter(None, map(_TIPS.fullmatch, reversed(options))), None)
        kind = f"{'<' * bool(tips[1])}-{'>' * bool(tips[2])}" if tips else "-"
        self.sketch.add_edge(tail, "--" if kind == "-" else kind, head)
        known = [*self.styles, *["dashed", "dotted"] * (kind == "<->")]
        unread = [option for option in options if not (_TIPS.fullmatch(option) or _DRAWING.fullmatch(option))]
        self.sketch.doubt({option: True for option in unread if option not in known}, (), f"{tail} {kind} {head}")
