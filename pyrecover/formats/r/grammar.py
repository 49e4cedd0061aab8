"""As much of R's syntax as graphs are written in. Operators stay in a flat row, for their reader to part."""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from lark import Token, Tree
from lark.lark import PostLex

from ..grammars import parse_tree
from ..syntax import error_at

STRING = r"""[rR]"(-*)[({\[](.|\n)*?[)}\]]-*"|"(\\(.|\n)|[^"\\])*"|'(\\(.|\n)|[^'\\])*'|“[^”]*”|‘[^’]*’"""
_GRAMMAR = r"""
start: row? (_END row?)*
row: OPERATOR* _operand (OPERATOR+ _operand)*
_operand: NAME | STRING | NUMBER | group | call
group: "(" row ")"
call: NAME "(" row? ("," row?)* CLOSE
CLOSE: ")"
_END: /[;\n]/
OPERATOR: /<<-|<-|->|\|>|%[^%\n]*%|[<>=!]=|[-+~=:*\/^$!|&<>]/
NAME: /([^\W\d]|\.)[\w.]*(:::?[^\W\d][\w.]*)?|`[^`\n]+`/
NUMBER: /\d[\w.]*/
STRING.2: /@STRING@/
%ignore /#[^\n]*|[^\S\n]+/
""".replace("@STRING@", STRING)
_ESCAPES = {"n": " ; ", "t": " "}


class Name(NamedTuple):
    text: str
    start: int


class Literal(NamedTuple):
    """A string or a number."""

    text: str
    start: int


class Call(NamedTuple):
    #: Without its package.
    function: str
    arguments: tuple["Row", ...]
    start: int
    #: Where the arguments begin and end in the text.
    inside: tuple[int, int] = (0, 0)


#: Operands, and operators as plain text.
Row = tuple[Name | Literal | Call | str, ...]


class _LineEnds(PostLex):
    """A line goes on inside parentheses, and after an operator."""

    always_accept = ("_END",)

    def process(self, stream: Iterator[Token]) -> Iterator[Token]:
        depth, last = 0, "_END"
        for token in stream:
            depth += (token == "(") - (token == ")")
            if token != "\n" or not (depth or last == "OPERATOR"):
                last = token.type
                yield token


_LINE_ENDS = _LineEnds()


def statements(text: str) -> list[Row]:
    code = re.sub(rf"{STRING}|#[^\n]*", lambda match: " " * len(match[0]), text)
    if keyword := re.search(r"(?<![\w.])(function|for|while|if)\s*\(", code):
        raise error_at(f"R's '{keyword[1]}' is not read, since no code is run", text, keyword.start())
    # Lines may be pasted with the console's prompt.
    if re.match(r"\s*> ", text):
        text = re.sub(r"(?m)^\s*?[>+] ", lambda match: match[0][:-2] + "  ", text)
    return [_row(tree) for tree in parse_tree(_GRAMMAR, text, "R code", _LINE_ENDS).children]


def _row(tree: Any) -> Row:
    return tuple(map(_part, tree.children))


def _part(part: Any) -> Name | Literal | Call | str:
    if isinstance(part, Tree) and part.data == "group":
        first: Any = next(part.scan_values(bool))
        return Call("(", (_row(part.children[0]),), first.start_pos)
    if isinstance(part, Tree):
        parts: list[Any] = part.children
        name, *rows, close = parts
        function = name.rpartition(":")[2].strip("`")
        return Call(function, tuple(map(_row, rows)), name.start_pos, (name.end_pos, close.start_pos))
    if part.type == "NAME":
        return Name(part.strip("`"), part.start_pos)
    if part.type == "OPERATOR":
        return str(part)
    if part.type == "NUMBER":
        return Literal(str(part), part.start_pos)
    if raw := re.fullmatch(r'[rR]"-*.(.*).(?<!-)-*"', part, re.DOTALL):
        return Literal(raw[1], part.start_pos)
    return Literal(re.sub(r"\\(.)", lambda match: _ESCAPES.get(match[1], match[1]), part[1:-1]), part.start_pos)
