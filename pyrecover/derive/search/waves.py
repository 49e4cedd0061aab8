"""Taking the open tasks of many searches to clingo together, and handing back what it concludes."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from time import monotonic

from ...asp import solver
from ...asp.facts import set_facts, task_facts
from ...asp.records import QUESTION, Program, ask, fact, node
from ..rules import RuleSet
from .agenda import PRODUCTS, Entry, Search
from .conclusions import READ, Conclusions, conclusions_by_task
from .table import Task

# Loading the rules dominates smaller programs, and larger ones gain nothing.
_TASKS_PER_PROGRAM = 600
_EVERY_EFFORT = (0, 1, 3)

Share = tuple[Search, list[Entry]]


def advance(searches: Sequence[Search], progress: Callable[[str], None] = lambda status: None) -> None:
    """Run searches until each is solved, exhausted or at a limit. None affects another's outcome."""
    while searches := [search for search in searches if search.running]:
        groups: defaultdict[tuple[RuleSet, str], list[Share]] = defaultdict(list)
        for search in searches:
            by_stage = defaultdict(list)
            for entry in search.next_wave():
                by_stage[stage_of(entry)].append(entry)
            for stage, entries in by_stage.items():
                groups[search.rules, stage].append((search, entries))
        for (rules, stage), shares in sorted(groups.items(), key=lambda group: group[0][1]):
            progress(f"searching, {sum(search.spent for search in searches):,} of the budget spent")
            _analyse(rules, stage, shares)
        for search in searches:
            search.end_wave()


def stage_of(entry: Entry) -> str:
    task, effort = entry
    if effort == PRODUCTS:
        return "products"
    return "closure" if task.goal.kind == "none" else "open" if task.phase == "open" else "reduce"


def wave_facts(stage: str, share: Share) -> str:
    search, entries = share
    facts = ["\n", search.structure_facts]
    if stage != "reduce" and search.root.kind == "query":
        facts.append(search.query_facts)
    if stage == "products":
        for n in range(min(task.has_met for task, _ in entries), len(search.primes)):
            prime = search.primes[n]
            facts += [set_facts("prime_node", prime.nodes, node(n)), set_facts("prime_hidden", prime.hidden, node(n))]
            facts += [fact("prime_pinned", QUESTION, node(n))] * bool(prime.pins & prime.nodes)
    for number, (task, effort) in enumerate(entries):
        key = node(number)
        facts += [
            "\n",
            fact("task", key, QUESTION, task.goal.kind, task.phase),
            task_facts(key, task.kernel, task.goal.shape),
        ]
        if stage == "products":
            facts.append(fact("has_met", key, node(task.has_met)))
            task.has_met = len(search.primes)
        elif stage != "closure":
            facts += [fact("effort", key, e) for e in (_EVERY_EFFORT if search.exhaustive else (effort,))]
        if stage == "open" and task.goal.essential:
            facts.append(fact("essential", key))
    return "".join(facts)


def _analyse(rules: RuleSet, stage: str, shares: list[Share]) -> None:
    started = monotonic()
    own = rules.own * (stage in ("open", "reduce"))
    program = Program(solver.program(*rules.files(stage)) + rules.facts() + own, READ, owner=rules.owner)
    facts = [wave_facts(stage, share) for share in shares]
    answers = ask(program, facts, conclusions_by_task, lambda text: text.count("\n") / _TASKS_PER_PROGRAM)
    for (search, entries), conclusions in zip(shares, answers, strict=True):
        for number, (task, _) in enumerate(entries):
            _take_in(search, task, conclusions[number])
    each = (monotonic() - started) / sum(len(entries) for _, entries in shares)
    for search, entries in shares:
        search.seconds += each * len(entries)


def _take_in(search: Search, task: Task, conclusions: Conclusions) -> None:
    named = task.sets.named
    for name, nodes in conclusions.sets.items():
        named[name] = named.get(name, 0) | nodes
    for name in conclusions.flags:
        search.flag(task, name)
    for goal in conclusions.required:
        search.require(task, goal)
    for effort in conclusions.efforts:
        search.widen(task, effort)
    for offer in conclusions.offers:
        search.offer(task, offer, conclusions.needs.get(offer.name, ()), conclusions.awaits.get(offer.name, ()))
    if task.phase == "reduce" and task.goal.stuck is None and (named or not conclusions.offers):
        task.goal.stuck = None if "step3" in task.moves else task
