"""Taking the open tasks of many searches to clingo together, and handing back what it concludes."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache
from time import monotonic

from ...asp import solver
from ...asp.facts import SLOT, STRIDE, goal_facts, kernel_facts, placed, prime_facts, slotted
from ..rules import RuleSet
from .agenda import PRODUCTS, Entry, Search
from .conclusions import SHOWN, Conclusions, conclusions_by_task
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
            for chunk in _chunks(shares):
                progress(f"searching, {sum(search.spent for search in searches):,} of the budget spent")
                _analyse(rules, stage, chunk)
        for search in searches:
            search.end_wave()


def stage_of(entry: Entry) -> str:
    task, effort = entry
    if effort == PRODUCTS:
        return "products"
    return "closure" if task.goal.kind == "none" else "open" if task.phase == "open" else "reduce"


def _chunks(shares: Iterable[Share]) -> Iterator[list[Share]]:
    chunk: list[Share] = []
    size = 0
    for share in shares:
        chunk.append(share)
        size += len(share[1])
        if size >= _TASKS_PER_PROGRAM:
            yield chunk
            chunk, size = [], 0
    if chunk:
        yield chunk


@cache
def program_of(files: tuple[str, ...]) -> str:
    return solver.program(files)


def wave_facts(stage: str, share: Share) -> str:
    search, entries = share
    facts = ["\n", search.structure_facts]
    if stage != "reduce" and search.root.kind == "query":
        facts.append(search.query_facts)
    if stage == "products":
        facts.append(prime_facts(search.primes, min(task.has_met for task, _ in entries)))
    for number, (task, effort) in enumerate(entries):
        key = slotted(number)
        facts.append(f"\ntask({key},{SLOT},{task.goal.kind},{task.phase}).")
        facts.append(goal_facts(key, task.goal.shape) + kernel_facts(key, task.kernel))
        if stage == "products":
            facts.append(f"has_met({key},{slotted(task.has_met)}).")
            task.has_met = len(search.primes)
        elif stage != "closure":
            facts += [f"effort({key},{e})." for e in (_EVERY_EFFORT if search.exhaustive else (effort,))]
        if stage == "open" and task.goal.essential:
            facts.append(f"essential({key}).")
    return "".join(facts)


def _analyse(rules: RuleSet, stage: str, shares: list[Share]) -> None:
    started = monotonic()
    files = rules.files(stage)
    facts = rules.facts() + "".join([placed(wave_facts(stage, share), n) for n, share in enumerate(shares)])
    conclusions = conclusions_by_task(solver.consequences(program_of(files) + facts, SHOWN))
    for position, (search, entries) in enumerate(shares, 1):
        for key, (task, _) in enumerate(entries, position * STRIDE):
            _take_in(search, task, conclusions[key])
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
