"""Orders from the shortest up, for when there are too many to see them all."""

from .space import Choice, Space

_OPTIMISING = ["--opt-strategy=usc,pmres"]


def optimum(space: Space, program: str) -> tuple[Choice | None, list[int], bool]:
    """The best order found, its costs, and whether clingo proved that none is better."""
    enumeration = space.enumeration(program, _OPTIMISING)
    *_, best = [None, *space.choices(enumeration)]
    return best, list(enumeration.cost), enumeration.complete


def shortest_first(space: Space, program: str, costs: list[int], limit: int) -> tuple[list[Choice], bool]:
    """Up to `limit` orders under an ever looser bound on the last cost, and whether there are no others."""
    *fixed, shortest = costs
    deadline = space.share_of_time(3)
    found: dict[frozenset[int], Choice] = {}
    for slack in (0, 1, 2, 3, 4, 6, 8, 16, 3 * len(space.ways)):
        bound = ",".join(map(str, (*fixed, shortest + slack)))
        enumeration = space.enumeration(program, ["--project=show", f"--opt-mode=enum,{bound}"])
        enumeration.deadline = deadline
        for choice in space.choices(enumeration):
            found.setdefault(frozenset(way.number for way in choice.values()), choice)
            if len(found) > limit:
                return list(found.values())[:limit], False
        if not enumeration.complete:
            break
    return list(found.values()), enumeration.complete
