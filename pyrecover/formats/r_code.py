"""Graphs pasted together with the R code around them."""

import re

from ..errors import InputError

_STRING_OR_COMMENT = re.compile(r"""#[^\n]*|"((?:[^"\\]|\\.)*+)"|'((?:[^'\\]|\\.)*+)'""", re.DOTALL)
_CALL = re.compile(r"\b(dagitty|dosearch|library)\s*\(")
_GRAPH = re.compile(r"->|<-|--|^\s*dag\s*\{")
_MAPPING = re.compile(r"\s*[\w.]+\s*:\s*[\w.]+\s*(,\s*[\w.]+\s*:\s*[\w.]+\s*)*")
_DISTRIBUTION = re.compile(r"\s*[Pp]\(([^|()]*)\)\s*")
_ESCAPES = {"n": " ; ", "t": " "}


def unwrapped(text: str) -> str | None:
    """The graph text inside R code, on the lines where it stood, or None if this is not R code."""
    code = _STRING_OR_COMMENT.sub(lambda match: "" if match[0][0] == "#" else '""', text)
    strings = [match for match in _STRING_OR_COMMENT.finditer(text) if match[0][0] != "#"]
    graphs = [match for match in strings if _GRAPH.search(match[0][1:-1])]
    assignments_only = graphs and re.fullmatch(r'(\s*+([\w.]++\s*+(<-|=)\s*+)?""\s*+;?)++\s*', code)
    if not _CALL.search(code) and not assignments_only:
        return None
    mappings = [match[0][1:-1] for match in strings if _MAPPING.fullmatch(match[0][1:-1])]
    if len(graphs) > 1 or not (graphs or mappings):
        raise InputError(f"the R code holds {len(graphs)} graphs in strings; it must hold exactly one")
    inner = "".join("\n" * text.count("\n", 0, graph.start()) + _unescaped(graph[0][1:-1]) for graph in graphs)
    query = re.search(r"""\bquery\s*(?:=|<-)\s*["']([^"']*)["']""", text)
    data = re.search(r"""\bdata\s*(?:=|<-)\s*["']([^"']*)["']""", text)
    observed = _DISTRIBUTION.fullmatch(data[1]) if data else None
    extras = [*mappings, *([f'query = "{query[1]}"'] if query else [])]
    extras += [name.strip().rstrip("*") for name in observed[1].split(",")] if observed else []
    body, brace, rest = inner.rpartition("}") if re.match(r"\s*dag\s*\{", inner) else (inner, "", "")
    return "\n".join([body, *extras]) + brace + rest


def _unescaped(literal: str) -> str:
    return re.sub(r"\\(.)", lambda match: _ESCAPES.get(match[1], match[1]), literal)
