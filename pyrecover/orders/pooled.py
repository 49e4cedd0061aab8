"""Orders under the rules that have no space of moves: the closure, the full law, propensities and knots.

The steps of the derivations that several choices of rules find are pooled into one and/or graph. clingo enumerates
and constrains the derivations in it, which are not all that there are.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import count
from time import monotonic

from ..answer.derivation import Derivation, Step
from ..answer.forms import formula_for
from ..answer.result import BUDGET, LIMIT, UNKNOWN, Result
from ..asp import solver
from ..asp.records import AnswerSets, Program, Record
from ..asp.user_rules import UserRules
from ..derive.ledger import Ledger
from ..graph.numbered import Kernel
from ..solving.case import Case
from ..solving.options import Options, names_of
from ..solving.pipeline import solve_cases
from .listing import Order, Orders
from .space import VOCABULARY, node_facts
from .steps import steps_text

_VARIANT_BUDGET = 2_000

#: A kernel, and the rule and premises that give it.
Inference = tuple[Kernel, str, tuple[Kernel, ...]]


def pooled_orders(case: Case, found: Result, rules: UserRules | None, limit: int) -> Orders:
    """`found` is a result with a derivation."""
    graph, options, pool = case.graph, case.options, _Pool(case)
    variants = solve_cases([Case(graph.graph, graph.query, variant) for variant in _variants(options, found)])
    for result in (found, *variants):
        pool.add(result.derivation or ())
    program = Program(pool.program(rules), "taken/1", ("--project=show", "--opt-mode=optN"))
    enumeration = AnswerSets(program, "", monotonic() + options.timeout / 3, limit)
    derivations = sorted((pool.derivation(atoms) for atoms in enumeration if enumeration.optimal), key=len)
    orders: list[Order] = []
    texts: dict[str, int] = {}
    for derivation in derivations:
        formula = formula_for(graph, derivation, options.observed, options.form)
        orders.append(
            Order(
                steps_text(graph, derivation),
                derivation,
                formula,
                len(orders) + 1,
                texts.setdefault(formula.text, len(texts) + 1),
            )
        )
    if not orders:
        cut = replace(found, verdict=UNKNOWN, reason=LIMIT, limit=BUDGET, formula=None, derivation=None)
        return Orders(cut, (), complete=False)
    return Orders(
        replace(found, formula=orders[0].formula, derivation=orders[0].derivation), tuple(orders), complete=False
    )


def _variants(options: Options, found: Result) -> Iterator[Options]:
    """The other form, and the rules without each that the derivation leans on."""
    brief = replace(options, budget=min(options.budget, _VARIANT_BUDGET), timeout=options.timeout / 15)
    used = {name for step in found.derivation or () for name in (step.rule, step.label)}
    yield replace(brief, form="factors" if "weighting" in used else "weights")
    for rule in sorted(used.intersection(("fix", "full-law", "odds", "normalise")).difference(options.with_rules)):
        yield replace(brief, without_rules=names_of((*options.without_rules, rule)))


class _Pool:
    def __init__(self, case: Case) -> None:
        self.graph = case.graph
        self.steps: dict[Inference, Step] = {}
        self.ends: set[Kernel] = set()

    def add(self, derivation: Derivation) -> None:
        kernels = [Kernel(*map(self.graph.set_of, (*step[2:6], step.zeros))) for step in derivation]
        for step, kernel in zip(derivation, kernels, strict=True):
            self.steps.setdefault((kernel, step.rule, tuple(kernels[premise] for premise in step.premises)), step)
        self.ends.update(kernels[-1:])

    def program(self, rules: UserRules | None) -> str:
        item: defaultdict[Kernel, int] = defaultdict(count().__next__)
        facts = [solver.encoding("orders/derivations"), *(f"wanted({item[kernel]})." for kernel in sorted(self.ends))]
        for way, ((kernel, rule, premises), step) in enumerate(self.steps.items()):
            facts += [f"way({way},{item[kernel]}).", *(f"premise({way},{item[premise]})." for premise in premises)]
            visible = kernel.nodes & ~kernel.hidden
            changed = visible ^ premises[0].nodes & ~premises[0].hidden if premises else visible & self.graph.partial
            facts += [
                f"does({way},{rule.replace('-', '_')}).towards({way},{way}).",
                node_facts("acts_on", way, changed),
            ]
            facts += [node_facts("holds_at", way, kernel.pins), node_facts("seeks", way, self.graph.set_of(step.goal))]
            facts += [f"leaves({way},{item[premise]},0)." for premise in premises[:1]]
        if rules:
            facts += [solver.encoding("orders/vocabulary"), rules.fenced(VOCABULARY, self.graph.number)]
        return "\n".join(facts)

    def derivation(self, records: list[Record]) -> Derivation:
        inferences, ledger = list(self.steps), Ledger(self.graph)
        waiting = [inferences[way] for _, way in sorted(records)]
        while waiting:
            kernel, rule, premises = ready = next(i for i in waiting if all(p in ledger.entries for p in i[2]))
            step = self.steps[ready]
            ledger.add(kernel, rule, *premises, label=step.label, goal=step.goal, proof=step.proof)
            waiting.remove(ready)
        return ledger.derivation(kernel)
