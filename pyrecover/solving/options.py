"""How a question is to be solved."""

import warnings
from collections.abc import Iterable
from dataclasses import dataclass, fields
from typing import Any

from ..answer.forms import FORMS
from ..answer.result import run_name
from ..derive.rules import RuleSet, rule_set, switch_doubts
from ..errors import InputError, check_choice
from ..graph.polarity import AS_NAMED

POLICIES = ("figure", "step4", "any-order", "random")
DEFAULT_BUDGET = 500_000


class _Unstated(float):
    """A default that can be told from the same number given."""


DEFAULT_TIMEOUT: float = _Unstated(60)


@dataclass(frozen=True)
class Options:
    """The arguments of `pyrecover.solve`, which documents them."""

    strategy: str = "auto"
    timeout: float = DEFAULT_TIMEOUT
    budget: int = DEFAULT_BUDGET
    with_rules: tuple[str, ...] = ()
    without_rules: tuple[str, ...] = ()
    observed: int = AS_NAMED
    models: bool = False
    #: Which orders of reduction are allowed, and the seed of the random policy.
    policy: str | None = None
    seed: int = 0
    #: Put what was derived to the rank test too, as a hunt does.
    cross_check: bool = False
    #: Do without the catalogue, as building it does.
    from_scratch: bool = False
    #: "weights" names the propensities, "factors" multiplies c-components, and "auto" takes the shorter.
    form: str = "auto"
    #: Leave the formula and the derivation out.
    verdicts_only: bool = False
    #: Where the query is not derived, look for a formula that shadows would give.
    shadows: bool = True

    def __post_init__(self) -> None:
        for name in ("timeout", "budget"):
            value = getattr(self, name)
            if not isinstance(value, int | float) or not value > 0:
                raise InputError(f"the {name} must be a positive number, not {value!r}")
        if self.observed not in (0, 1):
            raise InputError(f"the value that means observed must be 0 or 1, not {self.observed!r}")
        check_choice("form", self.form, FORMS)
        if self.policy is not None:
            check_choice("policy", self.policy, POLICIES)
        rule_set(self.strategy, self.with_rules, self.without_rules)

    @property
    def rules(self) -> RuleSet:
        if self.policy is None:
            return rule_set(self.strategy, self.with_rules, self.without_rules)
        on, off = {*self.with_rules} - {"step-order"}, {*self.without_rules} - {"step-order"}
        (on if self.policy in ("any-order", "random") else off).add("step-order")
        return rule_set(self.strategy, names_of(on), names_of(off))

    @property
    def states_timeout(self) -> bool:
        return not isinstance(self.timeout, _Unstated)

    @property
    def name(self) -> str:
        return run_name(self.strategy, self.with_rules, self.without_rules)

    def warn_of_switches(self) -> None:
        for doubt in switch_doubts(self.strategy, self.with_rules, self.without_rules):
            warnings.warn(doubt, stacklevel=2)

    def changed(self) -> list[tuple[str, Any]]:
        """What a stored result is tied to. Users do not set `shadows`, and hunts of earlier releases lack it."""
        own = (field for field in fields(self) if field.name != "shadows")
        return [(f.name, getattr(self, f.name)) for f in own if getattr(self, f.name) != f.default]

    def echoed(self) -> dict[str, Any]:
        """What a result repeats of its options, beside the strategy."""
        return {"with_rules": self.with_rules, "without_rules": self.without_rules, "policy": self.policy}


def names_of(rules: str | Iterable[str]) -> tuple[str, ...]:
    """Rule names in a fixed order, from a list or from text with commas."""
    listed = [rules] if isinstance(rules, str) else rules
    return tuple(sorted({name.strip() for text in listed for name in text.split(",")}))
