"""Taking the open tasks of many searches to clingo together, and handing back what it concludes."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache
from time import monotonic

from . import solver
from .facts import SLOT, goal_facts, kernel_facts, prime_facts
from .rules import RuleSet
from .search import PRODUCTS, Entry, Search
from .table import Task
from .terms import Term, parse

SHOWN = "move|needs|awaits|member|widen|requires|flag"
# Joins slow down in larger programs, and loading the rules dominates smaller ones.
_TASKS_PER_PROGRAM = 600
_EVERY_EFFORT = (0, 1, 3)

Share = tuple[Search, list[Entry]]
#: Told of each call of clingo: its rule files and its facts.
OnCall = Callable[[tuple[str, ...], str], None]


def advance(searches: Sequence[Search], on_call: OnCall | None = None) -> None:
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
                _analyse(rules, stage, chunk, on_call)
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


def wave_facts(stage: str, shares: Sequence[Share]) -> str:
    facts = []
    key = 0
    for number, (search, entries) in enumerate(shares):
        about_graph = search.structure_facts
        if stage != "reduce" and search.root.kind == "query":
            about_graph += search.query_facts
        facts.append(about_graph.replace(SLOT, str(number)))
        if stage == "products":
            facts.append(prime_facts(number, search.primes, min(task.has_met for task, _ in entries)))
        for task, effort in entries:
            facts.append(f"\ntask({key},{number},{task.goal.kind},{task.phase}).")
            facts.append(goal_facts(key, task.goal.shape) + kernel_facts(key, task.kernel))
            if stage == "products":
                facts.append(f"has_met({key},{task.has_met}).")
                task.has_met = len(search.primes)
            elif stage != "closure":
                facts.extend(f"effort({key},{e})." for e in (_EVERY_EFFORT if search.exhaustive else (effort,)))
            if stage == "open" and task.goal.essential:
                facts.append(f"essential({key}).")
            key += 1
    return "".join(facts)


def _analyse(rules: RuleSet, stage: str, shares: list[Share], on_call: OnCall | None) -> None:
    started = monotonic()
    files, facts = rules.files([stage]), rules.facts() + wave_facts(stage, shares)
    if on_call:
        on_call(files, facts)
    atoms = solver.consequences(program_of(files) + facts, SHOWN)
    tasks = [(search, task) for search, entries in shares for task, _ in entries]
    conclusions: list[list[str]] = [[] for _ in tasks]
    named = [task.sets.named for _, task in tasks]
    for atom in atoms:
        head, _, rest = atom.partition(",")
        predicate, _, key = head.partition("(")
        if predicate == "member":
            _, name, node = parse("(" + rest)
            sets = named[int(key)]
            sets[name] = sets.get(name, 0) | 1 << node
        else:
            conclusions[int(key)].append(f"{predicate}({rest}")
    for (search, task), texts in zip(tasks, conclusions, strict=True):
        _take_in(search, task, texts)
    each = (monotonic() - started) / len(tasks)
    for search, entries in shares:
        search.seconds += each * len(entries)


def _take_in(search: Search, task: Task, texts: list[str]) -> None:
    moves = []
    premises: defaultdict[tuple[str, Term], list[Term]] = defaultdict(list)
    # The order of atoms depends on what else was in the program, and the outcome must not.
    for text in sorted(texts):
        predicate, first, *rest = parse(text)
        if predicate == "move":
            moves.append((first, *rest))
        elif predicate == "widen":
            search.widen(task, first)
        elif predicate == "flag":
            search.flag(task, first)
        elif predicate == "requires":
            search.require(task, first)
        else:
            premises[predicate, first].append(rest[0])
    for name, outcome, steps in moves:
        search.offer(task, name, outcome, steps[1:], premises["needs", name], premises["awaits", name])
    if task.phase == "reduce" and task.goal.stuck is None and (task.sets.named or not moves):
        task.goal.stuck = None if "step3" in task.moves else task
