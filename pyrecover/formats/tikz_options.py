"""TikZ's options and styles, as far as they say whether an edge is drawn and where its arrowheads are."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from ..errors import InputError

BRACES = r"\{(?:[^{}]|\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*+\})*+\})*+\})*+\}"
OPTIONS = rf"\[(?:{BRACES}|[^][{{}}])*+\]"
SETTING = re.compile(
    rf"\\tikzset\s*(?P<set>{BRACES})|\\tikzstyle\s*\{{(?P<name>[^{{}}]+)\}}\s*(?P<adds>\+?)\s*=\s*(?P<body>{OPTIONS})"
    rf"|\\(?:definecolor\s*{BRACES}|colorlet)\s*{BRACES}\s*{BRACES}|\\centering"
)
_MOST_DEPTH = 10
_HANDLER = re.compile(r"(?:/tikz/)?(?P<name>[^=]+?)\s*/\.(?P<handler>[\w ]+?)\s*(?:=(?P<body>.*))?", re.DOTALL)
_TIP = r"(?:[Ll]atex|LaTeX|[Ss]tealth|[Tt]o|[Tt]riangle|angle|Straight Barb|Computer Modern Rightarrow)'?(?: \d+)?"
_SIZED = r"(?:\[(?:(?:length|width|scale|angle|inset|line width|sep|color|fill)[^],]*,?\s*|(?:round|open),?\s*)*\])?"
_TIPS = re.compile(rf"(\{{?(?:<+|{_TIP}){_SIZED}\}}?)?\s*-\s*(\{{?(?:>+|{_TIP}){_SIZED}\}}?)?")
_COLOUR = "black|white|(dark|light)?gr[ae]y|red|green|blue|orange|purple|brown|cyan|magenta|violet|teal|olive|pink"
_COLOUR += "|lime|yellow"
# What can change neither an arrowhead nor whether there is a line.
_DRAWING = re.compile(
    r"(very |ultra |semi)?(thick|thin)|bend( left| right| angle)?|in|out|((in|out) )?(looseness|m(in|ax) distance)"
    r"|relative|line (width|cap|join)|shorten ?[<>]|(rounded|sharp) corners|solid|auto|swap|'|sloped|pos|midway"
    r"|near (start|end)|(above|below|left|right|mid|base)[\w ]*|on grid|transform shape|state|circle|rectangle|ellipse"
    r"|shape|align|anchor|color|text[\w ]*|font|node (distance|font)|(inner|outer) [xy]?sep|minimum \w+|[xy]|rotate"
    r"|[xy]?(scale|shift)|baseline|distance|double( distance)?|fill( opacity)?|label|line to|curve to|overlay"
    r"|remember picture|at|name|"
)
_BROKEN = re.compile(r"(densely |loosely )?(dashed|dotted|dash ?dot(ted)?)|dash pattern")
# From a node these draw edges of their own.
_MAKES_EDGES = re.compile(r"(append|prefix) after command|join|edge.*|pin.*|chain.*|on chain|child.*")


class Line(NamedTuple):
    """How a path looks."""

    is_drawn: bool = False
    kind: str = "--"
    is_broken: bool = False
    is_clear: bool = False


class Styles:
    """Definitions hold from where they stand, and a later one replaces or extends an earlier."""

    def __init__(self, code: str) -> None:
        self._bodies = {"every edge": "draw"}
        own = re.findall(r"\\(?:definecolor|colorlet)\s*\{([^{}]+)\}", code)
        self._colour = re.compile(rf"({'|'.join([_COLOUR, *map(re.escape, own)])})(!.*)?")

    def define(self, setting: re.Match[str]) -> list[str]:
        """It gives the options that it sets beside its styles."""
        if setting["name"]:
            return self.expanded(
                f"[{setting['name']}/.{'append ' * bool(setting['adds'])}style={{{setting['body'][1:-1]}}}]"
            )
        return self.expanded(setting["set"] or "")

    def of(self, name: str) -> list[str]:
        return self.expanded(f"[{self._bodies.get(name, '')}]")

    def expanded(self, text: str) -> list[str]:
        return list(self._expanded(_bare(text), 0))

    def _expanded(self, text: str, depth: int) -> Iterator[str]:
        if depth > _MOST_DEPTH:
            raise InputError("a style stands for itself, or styles are nested too deeply")
        for option in (" ".join(part.split()) for part in re.findall(rf"(?:{BRACES}|{OPTIONS}|[^,])+", text)):
            key, value = _parted(option.removeprefix("/tikz/"))
            if handled := _HANDLER.fullmatch(option):
                self._handle(handled["name"], handled["handler"], _bare((handled["body"] or "").strip()))
            elif key == "style":
                yield from self._expanded(value, depth + 1)
            elif key in self._bodies:
                yield from self._expanded(self._bodies[key].replace("#1", value), depth + 1)
            else:
                yield value if key == "arrows" else option.removeprefix("/tikz/")

    def _handle(self, name: str, handler: str, body: str) -> None:
        earlier = self._bodies.get(name, "")
        joined = {"style": body, "append style": f"{earlier},{body}", "prefix style": f"{body},{earlier}"}
        # Another handler is refused once its key is used.
        self._bodies[name] = joined.get(handler, f"{name} with .{handler}")

    def line(self, options: list[str], line: Line) -> Line:
        for option in options:
            key, value = _parted(option)
            if tips := _TIPS.fullmatch(option):
                line = line._replace(kind=f"{'<' * bool(tips[1])}-{'>' * bool(tips[2])}".ljust(2, "-"))
            elif key == "draw":
                line = line._replace(is_drawn=value != "none", is_clear=value == "white")
            elif key in ("opacity", "draw opacity"):
                line = line._replace(is_clear=bool(re.fullmatch(r"0*\.?0*", value)))
            elif _BROKEN.fullmatch(key):
                line = line._replace(is_broken=True)
            elif self._colour.fullmatch(value if key == "color" else option):
                line = line._replace(is_clear="white" in (option, value))
            elif not (
                _DRAWING.fullmatch(key) or key == ">" and _TIPS.fullmatch(f"-{value}") and value or key[:1] == '"'
            ):
                raise InputError(f"the option {option} is not understood, and might change an edge")
        return line

    def marks(self, options: list[str]) -> dict[str, bool]:
        """Those of a node's options that might state its role."""
        for option in (option for option in options if _MAKES_EDGES.fullmatch(_parted(option)[0])):
            raise InputError(f"the option {option} is not understood, and might draw an edge")
        known = (re.compile("draw|.*=.*"), _DRAWING, self._colour)
        return {option: True for option in options if not any(pattern.fullmatch(option) for pattern in known)}


def _parted(option: str) -> tuple[str, str]:
    key, _, value = option.partition("=")
    return key.strip(), _bare(value.strip())


def _bare(text: str) -> str:
    return text[1:-1] if re.fullmatch(f"{BRACES}|{OPTIONS}", text) else text
