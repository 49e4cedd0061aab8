"""Whether a policy can run into a dead end, by orders/dead_end.lp."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import count

from ..asp import solver
from ..asp.records import QUESTION, Program, Record, ask, fact
from ..derive.search.table import Goal, Task, Way
from .notation import line_text
from .space import Space

_CHARACTERS_PER_PROGRAM = 50_000


def dead_ends(spaces: Sequence[Space]) -> list[str | None]:
    """For each, the steps that lead to one. None is a proof that the steps in the space lead to none."""
    program = Program(
        solver.encoding("orders/dead_end"), "may_take/2 dead_end/2", ("--heuristic=Domain",), has_masks=True
    )
    ways = list(map(_called_ways, spaces))
    answers = ask(program, list(map(_facts, spaces, ways)), sorted, lambda facts: len(facts) / _CHARACTERS_PER_PROGRAM)
    return list(map(_steps, spaces, ways, answers))


def _called_ways(space: Space) -> list[Way]:
    """Those of the goals that some way from the query borrows from."""
    towards: defaultdict[Goal, list[Way]] = defaultdict(list)
    for way in space.ways:
        towards[way.move.task.goal].append(way)
    ways = towards.pop(space.search.root, [])
    for way in ways:
        ways += [other for goal in way.move.needs for other in towards.pop(goal, ())]
    return ways


def _facts(space: Space, ways: list[Way]) -> str:
    number: defaultdict[object, int] = defaultdict(count().__next__)
    records: list[Record] = [("root", number[space.search.root])]
    for n, way in enumerate(ways):
        task = way.move.task
        records.append(("way", n, number[task.goal], number[task], space.rank(way.move), number[way.result]))
        records += [
            ("borrows", n, number[a], number[goal]) for a, goal in zip(way.answers, way.move.needs, strict=True)
        ]
        records += [("unfinished", n)] * isinstance(way.result, Task)
        records += [("opening", number[task.goal], number[task])] * (task.phase == "open")
    return "".join([fact(name, QUESTION, *rest) for name, *rest in records])


def _steps(space: Space, ways: list[Way], records: list[Record]) -> str | None:
    if not records:
        return None
    taken = {ways[n].result: ways[n] for name, n in reversed(records) if name == "may_take"}
    last = next(ways[n] for name, n in records if name == "dead_end")
    return line_text(space.graph, space.path(last, taken))
