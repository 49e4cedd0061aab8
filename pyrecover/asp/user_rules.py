"""Users' own ASP. It is checked and fenced in before it meets an encoding, so that it reaches only its vocabulary."""

import re
import warnings
from collections.abc import Callable, Mapping
from typing import NamedTuple

from .. import limits
from ..errors import EncodingError, InputError, did_you_mean
from . import solver

_STRING = r'"(?:[^"\\\n]|\\.)*"'
_COMMENT_OR_STRING = re.compile(rf"%\*|%[^\n]*|{_STRING}")
_COMMENT_MARK = re.compile(r"%\*|\*%")
_DIRECTIVE = re.compile(
    r"#(?!(?:count|sum|min|max|minimi[sz]e|maximi[sz]e|true|false|inf|sup|infimum|supremum)\b)\w*|&(?=\s*[a-z]\w*\s*[{(])|@(?=\s*[a-z_])"
)


#: For each place of each predicate, the constants that may stand there. () is a place for which there are none to name.
Vocabulary = Mapping[str, tuple[tuple[str, ...], ...]]
NODE = ("a node",)


def _unknown(predicate: str, vocabulary: Vocabulary) -> str:
    known = ", ".join(f"{name}/{len(places)}" for name, places in vocabulary.items())
    return f"unknown predicate, or wrong number of arguments: {predicate}. The vocabulary is {known}."


class UserRules(NamedTuple):
    text: str
    #: What to call the text in messages: its file.
    source: str = "rules"

    def fenced(
        self,
        vocabulary: Vocabulary,
        nodes: Mapping[str, object],
        *,
        derives: Mapping[str, Callable[..., str | None]] = {},
        prefix: str = "user",
        for_each: str = "",
    ) -> str:
        """The rules with their own predicates renamed apart, and "names" replaced by the nodes' terms.

        `vocabulary` holds the predicates that they may read. `derives` holds those that they may also derive, each
        with a test of its terms. Such rules share their program among graphs, so they cannot choose or forbid.
        """
        limits.require("characters", len(self.text), limits.FILE_BYTES)
        code = self._without_comments()
        text = re.sub(_STRING, lambda match: self._replacement(match, nodes), code)
        if found := _DIRECTIVE.search(text):
            raise self._error(
                text, found.start(), f"{found[0]} is not allowed: only rules, constraints and preferences are"
            )
        if found := re.search(r"[^\t\n\r -~]", text):
            raise self._error(text, found.start(), f"unexpected {found[0]!r}; put a name in straight double quotes")
        try:
            fenced, _ = solver.rename_apart(text, vocabulary, prefix, for_each)
            # With each quoted name as a placeholder, any constant that is left was not quoted.
            _, statements = solver.rename_apart(re.sub(_STRING, "_quoted", code), vocabulary, prefix)
            self._check_heads(statements, vocabulary, derives)
            self._check_predicates(statements, vocabulary)
            self._check_arguments(statements, vocabulary, nodes)
            solver.consequences(
                text + "".join(f"\n#defined {name}/{len(places)}." for name, places in vocabulary.items())
            )
        except EncodingError as error:
            raise InputError(self._explained(str(error), vocabulary)) from None
        return fenced

    def _without_comments(self) -> str:
        parts, position = [], 0
        while found := _COMMENT_OR_STRING.search(self.text, position):
            end, depth = found.end(), int(found[0] == "%*")
            while depth:
                if not (mark := _COMMENT_MARK.search(self.text, end)):
                    raise self._error(self.text, found.start(), "this comment is never closed with *%")
                end, depth = mark.end(), depth + (1 if mark[0] == "%*" else -1)
            piece = self.text[found.start() : end]
            parts += [self.text[position : found.start()], piece if piece[0] == '"' else re.sub(r"[^\n]", " ", piece)]
            position = end
        return "".join(parts) + self.text[position:]

    def _check_heads(
        self,
        statements: list[solver.Statement],
        vocabulary: Vocabulary,
        derives: Mapping[str, Callable[..., str | None]],
    ) -> None:
        for statement in statements:
            if derives and not statement.is_plain:
                complaint = "only rules that derive an atom are allowed here, and no choice, constraint or preference"
                raise InputError(f"{self.source}, line {statement.line}: {complaint}")
            for name, line, _, terms in (atom for atom in statement.heads if atom.name in vocabulary):
                if name not in derives:
                    raise InputError(f"{self.source}, line {line}: {name} can be tested but not derived or chosen")
                if len(terms) != len(vocabulary[name]):
                    raise InputError(f"{self.source}, line {line}: {_unknown(name, vocabulary)}")
                if fault := derives[name](*terms):
                    raise InputError(f"{self.source}, line {line}: {fault}")
        if derives and not any(atom.name in derives for statement in statements for atom in statement.heads):
            raise InputError(f"{self.source}: no rule derives {' or '.join(list(derives)[:2])}")

    def _check_predicates(self, statements: list[solver.Statement], vocabulary: Vocabulary) -> None:
        heads = [atom for statement in statements for atom in statement.heads]
        known = {(name, len(places)) for name, places in vocabulary.items()} | {
            (a.name, len(a.arguments)) for a in heads
        }
        tested = [atom for statement in statements for atom in statement.atoms if atom not in statement.heads]
        heads = [atom for atom in heads if atom.name not in vocabulary]
        for atom in tested:
            if (atom.name, len(atom.arguments)) not in known:
                raise InputError(f"{self.source}, line {atom.line}: {_unknown(atom.name, vocabulary)}")
        for name, line in {atom.name: atom.line for atom in heads if all(atom.name != t.name for t in tested)}.items():
            warnings.warn(
                f"{self.source}, line {line}: nothing uses {name}, so it is idle.{did_you_mean(name, vocabulary)}",
                stacklevel=2,
            )

    def _check_arguments(
        self, statements: list[solver.Statement], vocabulary: Vocabulary, nodes: Mapping[str, object]
    ) -> None:
        for statement in statements:
            for name, line, arguments, _ in (atom for atom in statement.atoms if atom.name in vocabulary):
                for word, allowed in (
                    (w, place) for words, place in zip(arguments, vocabulary[name], strict=True) for w in words
                ):
                    where = f"{self.source}, line {line}"
                    if word[0].islower() and allowed is NODE:
                        raise InputError(
                            f"{where}: {word} matches no node; put names in double quotes.{did_you_mean(word, nodes)}"
                        )
                    if word[0].islower() and allowed and word not in allowed:
                        raise InputError(
                            f"{where}: {word} is none of {', '.join(allowed)}.{did_you_mean(word, allowed)}"
                        )
                    if allowed is NODE and word in nodes and statement.variables.count(word) == 1:
                        warnings.warn(
                            f'{where}: {word} is a variable, which matches any node; the node is "{word}"', stacklevel=2
                        )

    def _replacement(self, match: re.Match[str], nodes: Mapping[str, object]) -> str:
        name = re.sub(r"\\(.)", r"\1", match[0][1:-1])
        if name not in nodes:
            raise self._error(self.text, match.start(), f"there is no node {name}.{did_you_mean(name, nodes)}")
        return str(nodes[name]).ljust(len(match[0]))

    def _error(self, text: str, position: int, complaint: str) -> InputError:
        return InputError(f"{self.source}, line {text.count(chr(10), 0, position) + 1}: {complaint}")

    def _explained(self, message: str, vocabulary: Vocabulary) -> str:
        place = re.search(r"<(?:string|block)>:(\d+):[\d:-]+ (?:\w+: )?(.*?)(?=\n\n|\Z)", message, re.DOTALL)
        if place is None:
            return f"{self.source}: {message}"
        cause = " ".join(re.sub(r"<(string|block)>:[\d:-]+ (note: )?", "", place[2]).split())
        if unsafe := re.findall(r"'(\w+)' is unsafe", cause):
            cause = f"the variable {unsafe[0]} is unsafe; if it is a node, write it in double quotes"
        elif unknown := re.search(r"does not occur in any rule head: \(?-?(\w+)", cause):
            cause = _unknown(unknown[1], vocabulary)
        return f"{self.source}, line {min(int(place[1]), self.text.rstrip().count(chr(10)) + 1)}: {cause}"
