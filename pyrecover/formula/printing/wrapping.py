"""Wraps the text of a formula between its factors."""

import re
from collections.abc import Iterator

_WORD = re.compile(r'(?:"(?:[^"\\]|\\.)*"|\S)+')
_QUOTED = re.compile(r'"(?:[^"\\]|\\.)*"')
# The list of a probability, of a named part or of a sum. A bracket after a space or a bracket only groups.
_BRACKET = re.compile(r"(?P<list>(?<=[^\s(\[])\(|\{)|\(|[)}]")
_HANGING = 4


def wrapped(text: str, width: int) -> str:
    """A factor is broken only if it is longer than a line by itself."""
    lines = []
    for line in text.split("\n"):
        margin = len(line) - len(line.lstrip())
        lines.append(line if len(line) <= width else " " * (margin - 1))
        for piece in _pieces(line, width - margin - _HANGING) if len(line) > width else ():
            if len(lines[-1]) + 1 + len(piece) > width and lines[-1].strip():
                lines.append(" " * (margin + _HANGING - 1))
            lines[-1] += " " * bool(lines[-1]) + piece
    return "\n".join(lines)


def _pieces(line: str, room: int) -> Iterator[str]:
    words: list[str] = []
    opened: list[bool] = []
    for word in _WORD.findall(line):
        words.append(word)
        for bracket in _BRACKET.finditer(_QUOTED.sub("x", word)):
            opened = [*opened, bool(bracket["list"])] if bracket[0] in "({" else opened[:-1]
        if not any(opened) and word not in ("/", "+", "-"):
            yield from words if len(factor := " ".join(words)) > room else [factor]
            words = []
    yield from words
