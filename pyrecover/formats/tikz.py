"""Plain TikZ: \\node for the nodes, which go by their text, and \\draw or \\path for the edges."""

import re
from urllib.parse import quote, unquote

from ..errors import InputError
from .sketch import Sketch
from .syntax import error_at
from .tikz_options import BRACES, OPTIONS, SETTING, Line, Styles

_PICTURE = re.compile(rf"\\begin\{{tikzpicture\}}\s*({OPTIONS})?(.*?)\\end\{{tikzpicture\}}", re.DOTALL)
_COMMAND = re.compile(rf"{SETTING.pattern}|(?:{BRACES}|[^;\s])(?:{BRACES}|[^;])*")
_PART = re.compile(rf"\s*({OPTIONS}|{BRACES}|\((?:[^()]|\([^()]*\))*\)|\\?[a-z]+|--|-\||\|-)")
_JOINTS = ("--", "-|", "|-", "to", "edge")
#: Options that state a node's exact name and its indicator, and a picture's roles, query and further assumptions.
MARKS = ("named", "observed by", "roles", "query", "assume")


def encoded(text: str) -> str:
    """As in a URL, but with + for the percent sign, which TeX would act on."""
    return quote(text, safe="").replace("~", "%7E").replace("%", "+")


def _marks(options: str) -> dict[str, str]:
    found = re.findall(rf"[\[,]\s*({'|'.join(MARKS)})\s*=\s*([\w.+-]+)(?=\s*[],])", options)
    return {key.replace(" ", "_"): unquote(value.replace("+", "%")) for key, value in found}


def name_in(text: str) -> str:
    name = re.sub(r"\\(text|math)\w*|\\(?=\w)|[${}^]", "", text.replace(r"\ast", "*").replace(r"\star", "*"))
    return " ".join(name.split())


def recognises(text: str) -> bool:
    return bool(re.match(r"(?:\s|%[^\n]*+)*+\\[a-z]", text))


def read(text: str) -> Sketch:
    code = re.sub(r"(?<!\\)%[^\n]*", lambda match: " " * len(match[0]), text)
    pictures = list(_PICTURE.finditer(code))
    if len(pictures) > 1:
        raise InputError(f"the text holds {len(pictures)} TikZ pictures; it must hold exactly one")
    picture, place = _Picture(code), 0
    start, end = pictures[0].span(2) if pictures else (0, len(code))
    try:
        for setting in SETTING.finditer(code, 0, pictures[0].start() if pictures else 0):
            place = setting.start()
            picture.set(picture.styles.define(setting))
        place = pictures[0].start() if pictures else 0
        picture.set(picture.styles.of("every picture") + picture.styles.expanded(pictures and pictures[0][1] or ""))
        if stated := _marks(pictures and pictures[0][1] or ""):
            picture.sketch.add_graph_marks({key: quote(value) for key, value in stated.items()})
        for command in _COMMAND.finditer(code, start, end):
            place = command.start()
            if SETTING.fullmatch(command[0]):
                picture.set(picture.styles.define(command))
            else:
                picture.command(command[0].strip())
    except InputError as error:
        raise error_at(str(error), text, place) from None
    return picture.sketch


class _Picture:
    def __init__(self, code: str) -> None:
        self.sketch, self.styles, self.default = Sketch(), Styles(code), Line()
        self.names: dict[str, str] = {}

    def set(self, options: list[str]) -> None:
        """Each path says for itself whether it is drawn."""
        self.default = self.styles.line(options, self.default)._replace(is_drawn=False)

    def command(self, text: str) -> None:
        if _PART.sub("", text).strip() or (parts := _PART.findall(text))[0] not in (r"\node", r"\draw", r"\path"):
            raise InputError(r"only \node, \draw and \path are read in TikZ")
        if parts[0] == r"\node":
            self._node(parts[1:])
        else:
            self._path(["[draw]"] * (parts[0] == r"\draw") + parts[1:])

    def _node(self, parts: list[str]) -> None:
        keys = [part for before, part in zip(["", *parts], parts, strict=False) if part[0] == "(" and before != "at"]
        if not parts or parts[-1][0] != "{" or len(keys) > 1 or any(part in _JOINTS for part in parts):
            raise InputError(r"a node is written \node (key) at (x,y) {text}, with its edges in a \draw or a \path")
        if not keys:
            self.sketch.warnings.append(f"the text {parts[-1]} has no key, so it is a caption and no node")
            return
        key = keys[0][1:-1].strip()
        stated = _marks("".join(part for part in parts if part[0] == "["))
        name = stated.pop("named", None) or name_in(parts[-1]) or key
        if name in self.sketch.nodes:
            raise InputError(f"two nodes have the text {name}")
        self.names[key] = name
        options = [option for part in parts if part[0] == "[" for option in self.styles.expanded(part)]
        # The name of a style, such as latent, may state a role.
        styles = [word.strip() for part in parts if part[0] == "[" for word in part[1:-1].split(",")]
        if self.sketch.explicit:
            styles, options = [style for style in styles if style in ("latent", "selected")], []
        self.styles.marks(self.styles.of("every node"))
        self.sketch.add_node(name, self.styles.marks([*filter(str.isidentifier, styles), *options]) | stated)

    def _path(self, parts: list[str]) -> None:
        """An `edge` is a path of its own. All else is one line, whose options hold wherever they stand."""
        styles, segments = self.styles, list[tuple[str, str]]()
        shared, own, joint, tail, labelling = styles.of("every path"), list[str](), "", "", False
        for part in parts:
            if labelling or part == "node":
                labelling = part[0] != "{"
            elif part in _JOINTS:
                joint, own = part, styles.of("every edge") * (part == "edge")
                shared += styles.of("every to") * (part == "to")
            elif part[0] == "[":
                (own if joint == "edge" else shared).extend(styles.expanded(part))
            elif part[0] == "(" and (head := self._named(part[1:-1].strip())):
                if joint == "edge":
                    start = styles.line(shared, self.default)._replace(is_drawn=False)
                    self._edge(tail, head, styles.line(styles.of("every path") + own, start))
                elif joint:
                    segments.append((tail, head))
                # After `edge` the path goes on from where it was.
                tail, joint = tail if joint == "edge" else head, ""
            else:
                raise InputError(f"{part} is no node of the picture, and an edge must join two")
        line = styles.line(shared, self.default)
        for ends in segments:
            self._edge(*ends, line)
        if len(segments) > 1 and line.is_drawn:
            self.sketch.warnings.append(
                f"TikZ puts arrowheads only on the last piece of the path from {segments[0][0]} to {segments[-1][1]}, "
                f"and every piece is read as {line.kind}"
            )

    def _named(self, key: str) -> str | None:
        return self.names.get(key) or self.names.get(key.rpartition(".")[0])

    def _edge(self, tail: str, head: str, line: Line) -> None:
        if not tail:
            raise InputError(f"the edge to {head} starts at no node")
        if line.is_clear or not line.is_drawn:
            self.sketch.warnings.append(f"the path from {tail} to {head} draws nothing, so it is no edge")
            return
        self.sketch.add_edge(tail, line.kind, head)
        if line.is_broken and line.kind != "<->":
            self.sketch.warnings.append(
                f"the dashed edge {tail} {line.kind} {head} is read as directed; <-> is bidirected"
            )
