"""The variables of a regression, written as in R. This needs no extra, so that `advise` does not."""

import re

from ...errors import InputError, did_you_mean
from ...graph.mgraph import MGraph
from ...graph.query import Query

_NAME = re.compile(r"""`([^`]+)`|"[^"]*"|'[^']*'|(?<![\w.])([^\W\d][\w.]*+)(?!\s*+(?:\(|=(?!=)))""")
_CONSTANTS = ("True", "False", "TRUE", "FALSE", "None")


def model_query(model: str, graph: MGraph) -> Query:
    """P(outcome | the other variables of the model)."""
    left, tilde, right = model.partition("~")
    if not tilde or "~" in right or not right.strip():
        raise InputError(f"cannot read the model {model!r}; write OUTCOME ~ TERM + TERM")
    if re.search(r"(?<![\w.`])\.(?![\w.`])|\|", re.sub("`[^`]*`", "x", right)):
        raise InputError(f"the model {model!r} has '.' or '|', which are not supported; name each term")
    outcome, given = (_variables(side, model, graph) for side in (left, right))
    if len(outcome) != 1 or outcome[0] in given:
        raise InputError(f"the model {model!r} needs one outcome, which is not among its terms")
    return Query(outcome, given)


def names_in(terms: str) -> tuple[str, ...]:
    found = (match[1] or match[2] for match in _NAME.finditer(terms))
    return tuple(dict.fromkeys(name for name in found if name and name not in _CONSTANTS))


def _variables(side: str, model: str, graph: MGraph) -> tuple[str, ...]:
    for name in (name for name in names_in(side) if name not in graph.variables):
        hint = did_you_mean(name, graph.variables)
        raise InputError(f"the model {model!r} names {name}, which is no observed variable of the graph.{hint}")
    return names_in(side)
