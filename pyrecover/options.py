"""How a question is to be solved."""

from collections.abc import Iterable
from dataclasses import dataclass

from .engine.rules import RuleSet, rule_set
from .errors import InputError

DEFAULT_TIMEOUT = 60.0
DEFAULT_BUDGET = 500_000


@dataclass(frozen=True)
class Options:
    """The arguments of `pyrecover.solve`, which documents them."""

    strategy: str = "auto"
    timeout: float = DEFAULT_TIMEOUT
    budget: int = DEFAULT_BUDGET
    with_rules: tuple[str, ...] = ()
    without_rules: tuple[str, ...] = ()
    observed: int = 1
    models: bool = False

    def __post_init__(self) -> None:
        for name in ("timeout", "budget"):
            value = getattr(self, name)
            if not isinstance(value, int | float) or not value > 0:
                raise InputError(f"the {name} must be a positive number, not {value!r}")
        if self.observed not in (0, 1):
            raise InputError(f"the value that means observed must be 0 or 1, not {self.observed!r}")
        rule_set(self.strategy, self.with_rules, self.without_rules)

    @property
    def rules(self) -> RuleSet:
        return rule_set(self.strategy, self.with_rules, self.without_rules)


def names_of(rules: str | Iterable[str]) -> tuple[str, ...]:
    """Rule names in a fixed order, from a list or from text with commas."""
    listed = [rules] if isinstance(rules, str) else rules
    return tuple(sorted({name.strip() for text in listed for name in text.split(",")}))
