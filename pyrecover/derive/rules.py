"""Strategies, as choices of rule files."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache

from ..errors import InputError, check_choice

STRATEGIES = ("auto", "rej", "rej-m", "extended", "propensity", "calculus")

#: The rules beyond the paper, which users switch by name.
KERNEL_RULES = ("any-s", "step-order", "last-factor", "inner-sum", "extract", "multiply", "fix")
#: The rules that work on the few nodes at which weighting sticks.
LOCAL_RULES = ("normalise", "odds", "bridge", "unique", "compare")
#: The rules of `auto` and `calculus`.
CALCULUS = (*KERNEL_RULES, "chain", "full-law", "propensity", *LOCAL_RULES)
#: All that can be switched. One that is added here is on only where it is asked for.
RULES = (*CALCULUS, "printed-guard")

_SHARED = ("graph/vocabulary", "derive/search/tasks", "graph/ancestors", "graph/components")

# For each stage of a task, its files, and the switch that each one needs.
_FILES: dict[str, tuple[tuple[str, str], ...]] = {
    "open": (
        ("graph/pieces", ""),
        ("graph/relevance", ""),
        ("graph/target", ""),
        ("derive/search/from_joint", ""),
        ("paper/req_start", ""),
        ("paper/divisors", ""),
        ("derive/search/start_moves", ""),
        ("paper/rej", "rej"),
        ("derive/search/rej_moves", "rej"),
        ("paper/markov", "rej-m"),
        ("paper/rej_m", "rej-m"),
        ("derive/search/rej_m_moves", "rej-m"),
        ("derive/search/extended/any_s", "any-s"),
        ("derive/search/extended/queries", "queries"),
        ("derive/search/extended/weighting", "weighting"),
        ("derive/search/shortcut_starts", "shortcuts"),
        ("derive/search/extended/closure_start", "closure"),
        ("graph/colluding", "full-law"),
        ("derive/search/extended/full_law", "full-law"),
    ),
    "reduce": (
        ("paper/req", ""),
        ("paper/printed_guard", "printed-guard"),
        ("paper/cut", ""),
        ("derive/search/req_moves", ""),
        ("derive/search/promising", ""),
        ("graph/fixable", ""),
        ("derive/search/extended/ratio", ""),
        ("derive/search/extended/unpinned", "queries"),
        ("derive/search/extended/last_factor", "last-factor"),
        ("derive/search/extended/step_order", "step-order"),
        ("derive/search/extended/inner_sum", "inner-sum"),
        ("derive/search/extended/extract", "extract"),
        ("derive/search/extended/fix", "fix"),
        ("derive/search/shortcut_steps", "shortcuts"),
    ),
    "closure": (
        ("graph/fixable", ""),
        ("derive/search/extended/closure", ""),
    ),
    "products": (("derive/search/extended/closure_products", ""),),
}


@dataclass(frozen=True)
class RuleSet:
    """The switches that are on. Each becomes a fact uses(switch) and brings in its files."""

    switches: frozenset[str]
    #: A user's moves, fenced in, and the names of their files.
    own: str = ""
    owner: str = ""

    def __contains__(self, switch: str) -> bool:
        return switch in self.switches

    def files(self, stage: str) -> tuple[str, ...]:
        return (*_SHARED, *(name for name, switch in _FILES[stage] if not switch or switch in self))

    def facts(self) -> str:
        return "".join(f"uses({switch.replace('-', '_')}).\n" for switch in sorted(self.switches))

    def step_by_step(self, *, long_hand: bool = False) -> "RuleSet":
        """The same rules with each step as a move of its own, as listing orders needs.

        In long hand a step stays legal where a shorter way is open.
        """
        bulk = {"shortcuts", "weighting", "closure", "chain", "full-law", "propensity", "knots", *LOCAL_RULES}
        return replace(self, switches=self.switches - bulk | {"every-step", *["long-hand"] * long_hand})


@cache
def rule_set(strategy: str, with_rules: tuple[str, ...] = (), without_rules: tuple[str, ...] = ()) -> RuleSet:
    check_choice("strategy", strategy, STRATEGIES)
    for name in (*with_rules, *without_rules):
        check_choice("rule", name, RULES)
    if both := set(with_rules) & set(without_rules):
        raise InputError(f"the rule {min(both)} is switched both on and off")
    if strategy in ("rej", "rej-m", "propensity"):
        switches = {strategy}
    else:
        switches = {"rej", "rej-m", "queries", "weighting", "shortcuts", *KERNEL_RULES}
        switches |= set(CALCULUS) if strategy in ("auto", "calculus") else set()
    switches = (switches | set(with_rules)) - set(without_rules)
    # Comparison does the work of all the other rules, so it would hide what one of them contributes.
    if "compare" not in with_rules and not switches >= set(CALCULUS):
        switches.discard("compare")
    # The closure has no goal, so it cannot honour restrictions that are stated relative to one.
    if "queries" in switches and switches >= set(KERNEL_RULES) - {"fix"}:
        switches.add("closure")
        if switches & {"chain", "propensity", *LOCAL_RULES}:
            switches.add("knots")
    return RuleSet(frozenset(switches))


def switch_doubts(strategy: str, with_rules: tuple[str, ...], without_rules: tuple[str, ...]) -> Iterator[str]:
    """Switches that do nothing, or more than they say."""
    before, after = (_at_work(strategy, rule_set(strategy, *names)) for names in ((), (with_rules, without_rules)))
    for rule in (rule for rule in with_rules if rule not in after):
        yield f"the rule {rule} is idle here: it needs the kernel rules of extended, calculus or auto"
    if "printed-guard" in after and "queries" in after:
        yield f"printed-guard holds back only step 4(b), and {strategy} has other ways to divide"
    for rule in (rule for rule in without_rules if rule not in before):
        yield f"the rule {rule} is off already under {strategy}"
    if lost := [rule for rule in RULES if rule in before - after and rule not in without_rules]:
        yield f"without {', '.join(without_rules)}, these rules are off too, since they build on it: {', '.join(lost)}"


def _at_work(strategy: str, rules: RuleSet) -> frozenset[str]:
    if strategy == "propensity":
        return rules.switches & {"propensity"}
    return rules.switches - (set() if "closure" in rules else {"chain", *LOCAL_RULES})
