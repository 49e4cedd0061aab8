"""Running a lark grammar, with errors that show the place and a limit on nesting."""

from functools import cache
from typing import Any

from lark import Lark, Token, Tree, UnexpectedInput
from lark.lark import PostLex

from .. import limits
from .syntax import syntax_error


@cache
def _parser(grammar: str, postlex: PostLex | None) -> Lark:
    return Lark(grammar, parser="lalr", lexer="basic", maybe_placeholders=False, postlex=postlex)


def parse_tree(grammar: str, text: str, language: str, postlex: PostLex | None = None) -> Tree[Token]:
    parser = _parser(grammar, postlex).parse_interactive(text)
    depth = count = 0
    token: Any = None
    try:
        for token in parser.iter_parse():
            depth += (token in ("{", "(", "[")) - (token in ("}", ")", "]"))
            count += 1
            limits.require("levels of nesting", depth, limits.NESTING)
            limits.require("words and signs", count, limits.TOKENS)
        tree: Tree[Token] = parser.feed_eof(token)  # type: ignore[no-untyped-call]
    except UnexpectedInput as error:
        found = getattr(error, "token", None)
        if found is not None and found.type == "$END":
            line, column = (token.end_line, token.end_column) if token else (1, 1)
            raise syntax_error(f"the {language} ends too early", text, line, column) from None
        shown = str(found)[:30] if found is not None else getattr(error, "char", "")
        raise syntax_error(f"unexpected {shown!r} in {language}", text, error.line, error.column) from None
    return tree
