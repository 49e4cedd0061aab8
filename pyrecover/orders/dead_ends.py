"""Whether a policy can run into a dead end, by orders/dead_end.lp."""

from ..asp import solver
from ..asp.records import AnswerSets, Program, fact
from ..derive.search.table import Task
from .notation import line_text
from .space import Space


def dead_end(space: Space) -> tuple[str | None, bool]:
    """The steps that lead to one, and whether clingo came to an end: without them, it has proved that there is none."""
    number, search = space.numbers, space.search
    unfinished = [way for way in space.ways if isinstance(way.result, Task)]
    if not unfinished:
        return None, True
    facts = [fact("unfinished", way.number) for way in unfinished] + [fact("root", number.get(search.root, -1))]
    facts += [
        fact("opening", number[goal], number[goal.opening]) for goal in search.goals.values() if goal.opening in number
    ]
    rules = solver.encoding("orders/dead_end") + space.facts + space.placement_facts + "".join(facts)
    runs = AnswerSets(Program(rules, "may_take/1 dead_end/1"), "", space.share_of_time(2), 1)
    for records in runs:
        taken = [search.ways[way] for name, way in sorted(records, reverse=True) if name == "may_take"]
        last = min(way for name, way in records if name == "dead_end")
        return line_text(space.graph, space.path(search.ways[last], {way.result: way for way in taken})), True
    return None, runs.complete
