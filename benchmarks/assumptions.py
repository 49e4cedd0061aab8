"""pyrecover beside dosearch on random questions with a further source, selection or a proxy edge."""

import argparse
import random
from collections import Counter

from machine import describe
from peer import run_dosearch

from pyrecover import Family, MGraph, solve_many
from pyrecover.report.columns import columns

KINDS = ("none", "sources", "selection", "proxy_edges")


def question(number: int) -> MGraph:
    """On four or five variables, mostly with latents."""
    chance, kind = random.Random(number), KINDS[number % len(KINDS)]
    partial, size = chance.choice((2, 3)), chance.choice((4, 5))
    family = Family(partial, size - partial, bidirected=chance.random() < 0.8, self_masking=chance.random() < 0.2)
    graph = next(g for g in family.sample(100, number, degree=1.0, indicator_edges=0.3) if g.directed)
    a, b, c = chance.sample(graph.variables, 3)
    first, second, *_ = (name for name in graph._order if name in graph.indicators)
    sources = [chance.choice([f"P({a})", f"P({a},{b})", f"P({a}|{b})", f"P({a}|do({b}))"])]
    assume = {
        "none": {},
        "sources": {"sources": sources},
        "selection": {"selection": {"S": chance.sample(graph.variables, 1)}, "sources": sources * chance.randint(0, 1)},
        "proxy_edges": {"proxy_edges": [[first.removeprefix("R_"), second]]},
    }[kind]
    chance.shuffle(names := [a, b, c])
    query = chance.choice(["P({},{},{})", "P({}|do({}),{})", "P({})", "P({}|{})", "P({}|do({}))"]).format(*names)
    edges = {"directed": graph.directed, "bidirected": graph.bidirected}
    return MGraph(graph.variables, missing=graph.missing, **edges, query=query, assume=assume, name=kind)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=2000)
    parser.add_argument("--seed", type=int, default=0, help="the first")
    parser.add_argument("--limit", type=float, default=10.0, help="seconds, for each program and question")
    arguments = parser.parse_args()
    print(describe())
    graphs = list(map(question, range(arguments.seed, arguments.seed + arguments.count)))
    results = list(solve_many(graphs, timeout=arguments.limit, verify=True, jobs=1))
    assert not any(outcome.startswith("failed") for result in results for outcome in result.checks.values())
    counts = Counter((graph.name, result.verdict) for graph, result in zip(graphs, results, strict=True))
    # A checked witness leaves dosearch nothing to derive, so only the open questions can be lost to it.
    left = [graph for graph, result in zip(graphs, results, strict=True) if result.verdict == "unknown"]
    peer = run_dosearch(left, 6 * arguments.limit, heuristic=True)
    for graph in (graph for graph, derived in zip(left, peer.derived, strict=True) if derived):
        counts[graph.name, "by dosearch alone"] += 1
        print(graph.to_json())
    header = ("recoverable", "not_recoverable", "unknown", "by dosearch alone")
    print(columns([("", *header), *((kind, *(counts[kind, cell] for cell in header)) for kind in KINDS)]))
    print(f"dosearch ran out of time on {peer.seconds.count(6 * arguments.limit)}")


if __name__ == "__main__":
    main()
