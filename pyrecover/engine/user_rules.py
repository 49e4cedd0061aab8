"""Users' own ASP. It is checked and fenced in before it meets an encoding, so that it can only narrow or rank."""

import re
from collections.abc import Mapping
from typing import NamedTuple

from .. import limits
from ..errors import InputError, did_you_mean
from . import solver

_COMMENT_OR_STRING = re.compile(r'%\*.*?\*%|%[^\n]*|"(?:[^"\\\n]|\\.)*"', re.DOTALL)
_DIRECTIVE = re.compile(
    r"#(?!(?:count|sum|min|max|minimi[sz]e|maximi[sz]e|true|false|inf|sup|infimum|supremum)\b)\w*|&(?=\s*[a-z]\w*\s*[{(])|@(?=\s*[a-z_])"
)


class UserRules(NamedTuple):
    text: str
    #: What to call the text in messages: its file.
    source: str = "rules"

    def fenced(self, vocabulary: Mapping[str, int], nodes: Mapping[str, object]) -> str:
        """The rules with their own predicates renamed apart, and "names" replaced by the nodes' terms.

        `vocabulary` gives the arity of each predicate that they may read.
        """
        limits.require("characters", len(self.text), limits.FILE_BYTES)
        text = _COMMENT_OR_STRING.sub(lambda match: self._replacement(match, nodes), self.text)
        if found := _DIRECTIVE.search(text):
            raise self._error(
                text, found.start(), f"{found[0]} is not allowed: only rules, constraints and preferences are"
            )
        if found := re.search(r"[^\t\n\r -~]", text):
            raise self._error(text, found.start(), f"unexpected {found[0]!r}; put a name in straight double quotes")
        try:
            fenced, defined = solver.rename_apart(text, vocabulary)
            for name, line in defined:
                if name in vocabulary:
                    raise InputError(f"{self.source}, line {line}: {name} can be tested but not derived or chosen")
            solver.consequences(
                text + "".join(f"\n#defined {name}/{arity}." for name, arity in vocabulary.items()), "-"
            )
        except solver.EncodingError as error:
            raise InputError(self._explained(str(error), vocabulary)) from None
        return fenced

    def _replacement(self, match: re.Match[str], nodes: Mapping[str, object]) -> str:
        if match[0][0] == "%":
            return re.sub(r"[^\n]", " ", match[0])
        name = re.sub(r"\\(.)", r"\1", match[0][1:-1])
        if name not in nodes:
            raise self._error(self.text, match.start(), f"there is no node {name}.{did_you_mean(name, nodes)}")
        return str(nodes[name]).ljust(len(match[0]))

    def _error(self, text: str, position: int, complaint: str) -> InputError:
        return InputError(f"{self.source}, line {text.count(chr(10), 0, position) + 1}: {complaint}")

    def _explained(self, message: str, vocabulary: Mapping[str, int]) -> str:
        place = re.search(r"<(?:string|block)>:(\d+):[\d:-]+ (?:\w+: )?(.*?)(?=\n\n|\Z)", message, re.DOTALL)
        if place is None:
            return f"{self.source}: {message}"
        cause = " ".join(re.sub(r"<(string|block)>:[\d:-]+ (note: )?", "", place[2]).split())
        if unsafe := re.findall(r"'(\w+)' is unsafe", cause):
            cause = f"the variable {unsafe[0]} is unsafe; if it is a node, write it in double quotes"
        elif unknown := re.search(r"does not occur in any rule head: \(?-?(\w+)", cause):
            known = ", ".join(f"{name}/{arity}" for name, arity in vocabulary.items())
            cause = f"unknown predicate, or wrong number of arguments: {unknown[1]}. The vocabulary is {known}."
        return f"{self.source}, line {min(int(place[1]), self.text.rstrip().count(chr(10)) + 1)}: {cause}"
