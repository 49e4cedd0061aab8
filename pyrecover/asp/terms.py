"""Reading the terms that the encodings show."""

import re
from functools import lru_cache
from typing import Any

#: A number, a constant, or a function as (name, *arguments). A tuple is a function with the name "".
Term = Any

_TOKEN = re.compile(r"-?\d+|\w*\(|\w+|\)")


@lru_cache(maxsize=1 << 12)
def parse(text: str) -> Term:
    stack: list[list[Term]] = [[]]
    for token in _TOKEN.findall(text):
        if token[-1] == "(":
            stack.append([token[:-1]])
        elif token == ")":
            finished = tuple(stack.pop())
            stack[-1].append(finished)
        else:
            stack[-1].append(token if token[0].isalpha() else int(token))
    return stack[0][0]


def functor(term: Term) -> str:
    return str(term if isinstance(term, str) else term[0])
