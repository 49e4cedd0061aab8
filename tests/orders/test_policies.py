"""Whether the order matters."""

import json
import random

import pytest
from support.graphs import THREE_VARIABLES, instance, random_graph
from support.processes import write_collection

from pyrecover import Family, hunt, parse_graph, replay_order, solve, solve_many
from pyrecover.derive.search.table import Task
from pyrecover.graph.numbered import Numbered
from pyrecover.graph.query import Query
from pyrecover.orders.dead_ends import dead_ends
from pyrecover.orders.space import Space, explored
from pyrecover.solving.options import Options


def derived(graphs, strategy, policy, seed=0):
    results = solve_many(graphs, strategy=strategy, policy=policy, seed=seed, jobs=1)
    return {number for number, result in enumerate(results) if result.verdict == "recoverable"}


def test_where_every_order_succeeds_no_random_one_fails():
    graphs = [
        *random.Random(0).sample(list(THREE_VARIABLES), 8),
        *Family(2, bidirected=True, max_edges=3, up_to_renaming=True),
    ]
    every = derived(graphs, "rej+last-factor+step-order", "every")
    assert every < derived(graphs, "rej+last-factor", "any-order") and len(every) > 50
    assert every <= derived(graphs, "rej+last-factor", "random", 1)


def can_stick(space):
    """An oracle: a recursive REQ that tries every step that applies."""

    def within_reach(waiting):
        ways, known = [way for way in space.ways if way.move.task.goal not in waiting], set()
        while fresh := {way.result for way in ways if known.issuperset(way.premises)} - known:
            known |= fresh
        return known

    def ends(task, waiting):
        """The answers that its runs give, and None if one of them sticks."""
        known = within_reach(waiting)
        ways = [way for way in space.ways if way.move.task is task and known.issuperset(way.answers)]
        ways = [way for way in ways if way.move.name not in ("pieces", "from_whole")] or ways
        found = set() if ways else {None}
        for way in ways:
            given = set().union(*(ends(goal.opening, waiting | {goal}) for goal in way.move.needs))
            found |= given & {None}
            if given.issuperset(way.answers):
                found |= ends(way.result, waiting) if isinstance(way.result, Task) else {way.result}
        return found

    return None in ends(space.search.root.opening, {space.search.root})


def test_the_encoding_finds_a_dead_end_just_where_a_recursive_search_does():
    graphs = [
        instance("step-order"),
        *random.Random(2).sample(list(THREE_VARIABLES), 15),
        *(random_graph(seed, 3) for seed in range(20)),
    ]
    options = Options("rej", with_rules=("last-factor", "step-order"), policy="every")
    spaces = [Space(Numbered(graph, Query(graph.variables)), options) for graph in graphs]
    spaces = [space for space in explored(spaces) if space.search.solved]
    found = list(map(bool, dead_ends(spaces)))
    assert found == list(map(can_stick, spaces)) and 0 < sum(found) < len(found)


def test_a_hunt_shows_a_good_order_beside_a_bad_one():
    found = hunt([instance("step-order"), instance("figure-1a")], strategy="rej+last-factor", policy="figure", jobs=1)
    (entry,) = found.to_json()["counterexamples"]
    assert entry["bad_order"] == "{X}: data {X}; sum {R_Y}"
    assert replay_order(instance("step-order"), entry["good_order"], strategy="rej+last-factor+step-order").result


@pytest.mark.parametrize("graph", [instance("figure-1b"), parse_graph("X -> Y -> R_X; R_Y")])
def test_the_printed_guard_blocks_example_9(graph):
    assert [solve(graph, strategy=name).verdict for name in ("rej", "rej+printed-guard")] == ["recoverable", "unknown"]


def test_a_comparison_resumes(cli, tmp_path):
    graphs, out = write_collection(tmp_path / "g.jsonl", Family(2, up_to_renaming=True)), tmp_path / "out.jsonl"
    command = "orders", graphs, "--compare", "--policy", "every", "-j", 1, "--format", "json", "-o", out
    whole, lines = cli(*command).out, out.read_text()
    out.write_text(lines[: len(lines) // 2])
    assert cli(*command, "--resume").out == whole and out.read_text() == lines
    assert len(json.loads(whole)["verdicts"]) == 5
