"""The notation for an order in which each kernel is written out, which any rule can use. docs/orders.md defines it."""

import json
import re

from ..answer.derivation import Derivation, Step
from ..errors import InputError
from ..graph.numbered import Numbered
from ..graph.query import quoted
from .notation import SET, names_in, parse_set, parts_of, set_text

_MARKS = {"at": "pins", "missing": "zeros", "over": "focus"}
_LINE = re.compile(
    rf"\s*\((?P<number>\d{{1,9}})\)\s*(?P<rule>[a-z-]+)\s*(?P<label>\w*)\s*(?P<roles>{SET})?(?P<premises>(?:\s*\(\d{{1,9}}\))*)\s*:"
    + rf"\s*(?P<kernel>{SET})"
    + "".join(rf"(?:\s*{word}\s*(?P<{field}>{SET}))?" for word, field in _MARKS.items())
    + r"(?:\s*by\s*(?P<proof>\{.*\}))?\s*"
)


def is_step_by_step(text: str) -> bool:
    return bool(re.match(r"(?:\s|#[^\n]*+)*+\(\d", text))


def steps_text(graph: Numbered, derivation: Derivation) -> str:
    lines = []
    for number, step in enumerate(derivation, 1):
        rule = {"source": step.label, "unique": f"unique {step.label} {{{','.join(map(quoted, step.goal))}}}"}
        hidden = graph.set_of(step.hidden)
        words = [f"({number})", rule.get(step.rule, step.rule), *(f"({premise + 1})" for premise in step.premises)]
        marks = [
            f" {word} {set_text(graph, graph.set_of(names))}"
            for word, field in _MARKS.items()
            if (names := getattr(step, field))
        ]
        marks += [f" by {json.dumps(step.proof, separators=(',', ':'))}"] * bool(step.proof)
        lines.append(
            f"{' '.join(words)}: {set_text(graph, graph.set_of(step.nodes) & ~hidden, hidden)}{''.join(marks)}"
        )
    return "\n".join(lines)


def parse_steps(graph: Numbered, text: str) -> Derivation:
    steps: list[Step] = []
    for line, part in parts_of(text):
        try:
            match = _LINE.fullmatch(part)
            if not match or int(match["number"]) != len(steps) + 1:
                raise InputError(f"expected a step such as '({len(steps) + 1}) sum ({len(steps)}): {{X/Y}} at {{R_X}}'")
            visible, hidden = parse_set(graph, match["kernel"])
            pins, zeros, focus = (graph.named(parse_set(graph, match[field] or "")[0]) for field in _MARKS.values())
            roles = tuple(name for name in names_in(graph, match["roles"] or "") if name)
            proof = json.loads(match["proof"] or "{}")
        except (InputError, ValueError) as error:
            raise InputError(f"the order, line {line}: {error}") from None
        premises = tuple(int(number) - 1 for number in re.findall(r"\d+", match["premises"]))
        label = f"source {match['label']}" if match["rule"] == "source" else match["label"]
        step = Step(
            match["rule"], premises, graph.named(visible | hidden), graph.named(hidden), pins, focus, label, roles
        )
        steps.append(step.at_zero(zeros, proof))
    return tuple(steps)
