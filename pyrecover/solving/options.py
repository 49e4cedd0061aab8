"""How a question is to be solved."""

import warnings
from collections.abc import Iterable
from dataclasses import dataclass, fields, replace
from functools import cached_property
from hashlib import sha256
from typing import TYPE_CHECKING, Any

from ..answer.forms import FORMS
from ..answer.result import run_name
from ..derive.rules import RuleSet, rule_set, switch_doubts
from ..errors import InputError, check_choice
from ..graph.polarity import AS_NAMED

if TYPE_CHECKING:
    from ..asp.user_rules import UserRules
    from ..users.code import UserCode

POLICIES = ("figure", "step4", "any-order", "random", "every")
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
    #: A user's moves for the search, or a user's function in place of all the rules.
    rule_files: tuple["UserRules", ...] = ()
    algorithm: "UserCode | None" = None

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
        self.rules  # noqa: B018

    @cached_property
    def rules(self) -> RuleSet:
        if self.algorithm:
            return RuleSet(frozenset())
        if not self.rule_files:
            return self._switched
        from ..users.rules import fenced_moves

        return replace(self._switched, own=fenced_moves(self.rule_files), owner=", ".join(self.files))

    @cached_property
    def files(self) -> dict[str, str]:
        """The user's, each with its digest."""
        own: tuple[UserRules | UserCode, ...] = (*self.rule_files, *filter(None, [self.algorithm]))
        return {file.source: f"sha256:{sha256(file.text.encode()).hexdigest()}" for file in own}

    @property
    def _switched(self) -> RuleSet:
        if self.policy in (None, "every"):
            return rule_set(self.strategy, self.with_rules, self.without_rules)
        on, off = {*self.with_rules} - {"step-order"}, {*self.without_rules} - {"step-order"}
        (on if self.policy in ("any-order", "random") else off).add("step-order")
        return rule_set(self.strategy, names_of(on), names_of(off))

    @property
    def states_timeout(self) -> bool:
        return not isinstance(self.timeout, _Unstated)

    @property
    def name(self) -> str:
        return run_name(self.strategy, self.with_rules, self.without_rules, self.files)

    def warn_of_switches(self) -> None:
        for doubt in switch_doubts(self.strategy, self.with_rules, self.without_rules):
            warnings.warn(doubt, stacklevel=2)

    def changed(self) -> list[tuple[str, Any]]:
        """What a stored result is tied to. Users do not set `shadows`, and hunts of earlier releases lack it."""
        own = (field for field in fields(self) if field.name != "shadows")
        return [(f.name, getattr(self, f.name)) for f in own if getattr(self, f.name) != f.default]

    def echoed(self) -> dict[str, Any]:
        """What a result repeats of its options, beside the strategy."""
        return {name: getattr(self, name) for name in ("with_rules", "without_rules", "policy", "files")}


def names_of(rules: str | Iterable[str]) -> tuple[str, ...]:
    """Rule names in a fixed order, from a list or from text with commas."""
    listed = [rules] if isinstance(rules, str) else rules
    return tuple(sorted({name.strip() for text in listed for name in text.split(",")}))
