"""Stuck propensities at any size: by the odds argument, or from shadows. Each rule has its file beside trouble.lp."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from time import monotonic

from ...asp import solver
from ...asp.facts import STRIDE, placed, slotted
from ...asp.guard import Overdue
from ...asp.terms import parse
from ...graph.bits import members
from ...graph.numbered import Kernel
from .fixed_point import SHOWN, Sets, Weighting, run_fixed_points
from .odds_steps import OddsSteps

_ODDS, _COARSE, SHADOWS = ("derive/weighting/odds",), ("derive/weighting/coarse",), ("derive/weighting/shadows",)
#: A conflict in one graph takes back the choices of the others, so only so many share a program.
_AT_ONCE = 32

#: For each fixed point that has one, a stuck indicator and its propensity.
Propensities = dict[Weighting, tuple[int, Kernel]]


def free(
    weightings: Sequence[Weighting],
    rule: Callable[[Sequence[Weighting]], Propensities],
    deadline: float,
    also: tuple[str, ...] = (),
) -> None:
    """Hands propensities to each fixed point for as long as it sticks and the rule gives one."""
    while weightings := [weighting for weighting in weightings if not weighting.answers]:
        if monotonic() > deadline:
            raise Overdue
        found = rule(weightings)
        for weighting, (indicator, propensity) in found.items():
            weighting.found[indicator] = propensity
        run_fixed_points(weightings := list(found), also)


def by_odds(weightings: Sequence[Weighting], *, may_fix: bool = True) -> Propensities:
    knotted = [weighting for weighting in weightings if weighting.sets["knotted"]]
    plain = [w for w in knotted if not (w.graph.dropout or w.graph.selection or w.graph.proxy_edges)]
    chosen = chosen_sets(dict.fromkeys(plain, 0), _ODDS + _COARSE * may_fix)
    return {w: (members(sets["aim"])[0], OddsSteps(w, sets).propensity()) for w, sets in chosen.items()}


def by_shadows(weightings: Sequence[Weighting]) -> Propensities:
    """These hold if the shadows are complete."""
    chosen = chosen_sets({w: w.graph.everything for w in weightings if not w.graph.selection}, SHADOWS)
    return {weighting: _from_shadows(weighting, sets) for weighting, sets in chosen.items()}


def _from_shadows(weighting: Weighting, sets: Sets) -> tuple[int, Kernel]:
    graph, aim, inside = weighting.graph, members(sets["aim"])[0], sets["inside"]
    kernel, goal = weighting.propensity_kernel(aim, sets["picked"] | sets["aim"]), graph.named(sets["aim"])
    shown = graph.scope(kernel.nodes) | sets["shadow"]
    observed = weighting.margin(shown, sets["picked"] | sets["aim"], sets["weight"], goal)
    everyone = weighting.margin(
        shown & ~sets["trouble"] & ~inside, sets["picked"] & ~inside, sets["weight"] & ~inside, goal
    )
    return aim, weighting.ledger.add(kernel, "shadow", observed, everyone, label="shadow", goal=goal)


def chosen_sets(allowed: Mapping[Weighting, int], rule: tuple[str, ...]) -> dict[Weighting, Sets]:
    """What a rule file beside trouble.lp chooses, where it applies. Each comes with the nodes that may be shadows."""
    chosen: defaultdict[Weighting, Sets] = defaultdict(Sets)
    for lot in _lots([weighting for weighting in allowed if weighting.stuck]):
        program = solver.program((*lot[0].files, "derive/weighting/trouble", *rule))
        for position, weighting in enumerate(lot):
            facts = "".join([f"allowed({slotted(node)})." for node in members(allowed[weighting])])
            program += placed(weighting.facts(whole=True) + facts, position)
        for atom in solver.consequences(program, f"chosen|{SHOWN}", ["--heuristic=Domain"]):
            if atom.startswith("chosen"):
                _, name, node = parse(atom)
                key = name if isinstance(name, str) else (name[0], name[1] % STRIDE)
                chosen[lot[node // STRIDE - 1]][key] |= 1 << node % STRIDE
    return dict(chosen)


def _lots(weightings: Sequence[Weighting]) -> Iterator[list[Weighting]]:
    for files in dict.fromkeys(weighting.files for weighting in weightings):
        alike = [weighting for weighting in weightings if weighting.files == files]
        yield from (alike[start : start + _AT_ONCE] for start in range(0, len(alike), _AT_ONCE))
