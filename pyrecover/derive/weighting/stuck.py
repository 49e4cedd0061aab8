"""Stuck propensities at any size: by the odds argument, or from shadows. Each rule has its file beside trouble.lp."""

from collections.abc import Callable, Mapping, Sequence

from ...asp import solver
from ...asp.facts import rank_facts, set_facts
from ...asp.records import Program, Record, ask
from ...graph.bits import members
from ...graph.numbered import Kernel
from .fixed_point import Sets, Weighting, run_fixed_points, sets_of
from .odds_steps import OddsSteps

_ODDS, _COARSE, SHADOWS = ("derive/weighting/odds",), ("derive/weighting/coarse",), ("derive/weighting/shadows",)
#: A conflict in one graph takes back the choices of the others, so only so much text of facts shares a program.
_CHARACTERS_AT_ONCE = 30_000

#: For each fixed point that has one, a stuck indicator and its propensity.
Propensities = dict[Weighting, tuple[int, Kernel]]


def free(
    weightings: Sequence[Weighting],
    rule: Callable[[Sequence[Weighting]], Propensities],
    also: tuple[str, ...] = (),
) -> None:
    """Hands propensities to each fixed point for as long as it sticks and the rule gives one."""
    while weightings := [weighting for weighting in weightings if not weighting.answers]:
        solver.require_time()
        found = rule(weightings)
        for weighting, (indicator, propensity) in found.items():
            weighting.found[indicator] = propensity
        run_fixed_points(weightings := list(found), also)


def by_odds(weightings: Sequence[Weighting], *, may_fix: bool = True) -> Propensities:
    chosen = chosen_sets({w: 0 for w in weightings if w.sets["knotted"]}, _ODDS + _COARSE * may_fix)
    return {w: (members(sets["aim"])[0], OddsSteps(w, sets).propensity()) for w, sets in chosen.items()}


def by_shadows(weightings: Sequence[Weighting]) -> Propensities:
    """These hold if the shadows are complete."""
    chosen = chosen_sets({w: w.graph.everything for w in weightings}, SHADOWS)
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
    chosen: dict[Weighting, Sets] = {}
    for files in dict.fromkeys(weighting.files for weighting in allowed):
        alike = [weighting for weighting in allowed if weighting.files == files and weighting.stuck]
        program = Program(
            solver.program(*files, "derive/weighting/trouble", *rule), "chosen/2", ("--heuristic=Domain",)
        )
        facts = [
            weighting.facts(whole=True)
            + rank_facts(len(weighting.graph.names))
            + set_facts("allowed", allowed[weighting])
            for weighting in alike
        ]
        chosen |= zip(alike, ask(program, facts, _chosen, lambda facts: len(facts) / _CHARACTERS_AT_ONCE), strict=True)
    return {weighting: sets for weighting, sets in chosen.items() if sets}


def _chosen(records: list[Record]) -> Sets:
    return sets_of([(*name, node) if isinstance(name, tuple) else (name, node) for _, name, node in records])
