"""A user's moves for the search. They may read its vocabulary and add moves, and can take nothing away."""

import re
from collections.abc import Callable, Sequence
from functools import cache

from ..asp.records import functor, term_of
from ..asp.user_rules import NODE, UserRules, Vocabulary

_STEPS = ("data", "sum", "extract", "divide", "multiply", "ratio", "fix", "chain")
_SETS = (
    *("empty", "node", "nodes", "hidden", "pins", "borrowed", "goal", "goal_hidden", "focus", "everything"),
    *("variables", "partial", "outcome", "indicators", "plus", "minus", "meet", "smallest", "part"),
)
_PHASES = ("open", "reduce", "cut")
_KINDS = ("joint", "query", "full_law", "factor", "known", "ratio")
_READ: Vocabulary = {
    **dict.fromkeys(("edge", "confounded", "indicator"), (NODE, NODE)),
    **dict.fromkeys(("outcome", "given", "intervened", "goal", "goal_hidden", "focus"), ((), NODE)),
    **dict.fromkeys(("in", "hidden", "pin", "pin_ancestor", "goal_ancestor", "smallest", "part"), ((), NODE)),
    **dict.fromkeys(("starts", "reducing", "stands_apart", "goal_pinned", "uses"), ((),)),
    "task": ((), (), _KINDS, _PHASES),
    "opens": ((), _KINDS),
    "effort": ((), ()),
    "component": ((), NODE, NODE),
}


def _move_fault(task: str, name: str, outcome: str, steps: str) -> str | None:
    if not outcome[0].isupper() and outcome not in ("done", "next(reduce)", "next(cut)"):
        return f"a move ends in done, next(reduce) or next(cut), and not in {outcome}"
    if steps[0].isupper():
        return None
    if steps[0] != "(":
        return f"the steps of a move are a tuple, so a single one needs a comma after it: ({steps},)"
    for step in (step for step in term_of(steps)[1:] if not str(step)[0].isupper()):
        if functor(step) not in _STEPS or len(step) != 4 + (step[0] == "ratio"):
            return (
                f"a step is one of {', '.join(_STEPS)}, with three sets: nodes, hidden and pins. A ratio adds its focus"
            )
    return None


def _need_fault(task: str, name: str, goal: str) -> str | None:
    term = term_of(goal)
    is_goal = goal[0].isupper() or functor(term) == "goal" and len(term) == 5 and term[1] in _KINDS
    return None if is_goal else "a move needs goal(Kind,Nodes,Hidden,Focus), where the kind is factor, known or ratio"


_DERIVED: dict[str, Callable[..., str | None]] = {"move": _move_fault, "needs": _need_fault}
_DERIVED |= dict.fromkeys(("member", "split"), lambda *terms: None)


@cache
def fenced_moves(files: Sequence[UserRules]) -> str:
    """Text that can join any program of the search."""
    programs = []
    for number, rules in enumerate(files):
        sets = (*_SETS, *re.findall(r"\bmember\s*\([^,]*,\s*([a-z]\w*)", rules.text))
        vocabulary = dict(_READ) | {
            "move": ((), (), ("done", "next", *_PHASES[1:]), (*_STEPS, *sets)),
            "needs": ((), (), (*_KINDS, *sets)),
            "member": ((), (), NODE),
            "split": ((),),
        }
        programs.append(rules.fenced(vocabulary, {}, derives=_DERIVED, prefix=f"user{number}"))
    return "\n".join([*programs, *(f"#defined {name}/{len(places)}." for name, places in _READ.items() if files)])
