"""pyrecover beside dosearch on random questions with a further source, selection or a proxy edge."""

import argparse
import random
from collections import Counter

from machine import describe
from peer import run_dosearch

from pyrecover import Family, MGraph, solve, verify
from pyrecover.report.columns import columns

KINDS = ("sources", "selection", "proxy_edges")
LIMIT = 10.0


def question(number: int) -> MGraph:
    """On three variables, two of them partly observed."""
    chance, kind = random.Random(number), KINDS[number % len(KINDS)]
    family = Family(2, 1, bidirected=chance.random() < 0.3, self_masking=chance.random() < 0.3)
    graph = next(g for g in family.sample(100, number, degree=1.0, indicator_edges=0.3) if g.directed)
    a, b, c = chance.sample(graph.variables, 3)
    first, second = (name for name in graph._order if name in graph.indicators)
    sources = [chance.choice([f"P({a})", f"P({a},{b})", f"P({a}|{b})", f"P({a}|do({b}))"])]
    assume = {
        "sources": {"sources": sources},
        "selection": {"selection": {"S": chance.sample(graph.variables, 1)}, "sources": sources * chance.randint(0, 1)},
        "proxy_edges": {"proxy_edges": [[first.removeprefix("R_"), second]]},
    }[kind]
    chance.shuffle(names := [a, b, c])
    query = chance.choice(["P({},{},{})", "P({})", "P({}|{})", "P({}|do({}))"]).format(*names)
    edges = {"directed": graph.directed, "bidirected": graph.bidirected}
    return MGraph(graph.variables, missing=graph.missing, **edges, query=query, assume=assume, name=kind)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=1000)
    graphs = list(map(question, range(parser.parse_args().count)))
    print(describe())
    peer, counts = run_dosearch(graphs, LIMIT, heuristic=True), Counter[tuple[str | None, str, bool]]()
    for graph, derived in zip(graphs, peer.derived, strict=True):
        result = solve(graph, timeout=LIMIT)
        assert verify(result), graph.to_json()
        counts[graph.name, result.verdict, derived] += 1
        if derived and result.verdict != "recoverable":
            print(result.verdict, graph.to_json(), flush=True)
    cells = [
        (verdict, derived) for derived in (True, False) for verdict in ("recoverable", "not_recoverable", "unknown")
    ]
    header = ("", *(f"{verdict}, {'also' if derived else 'not'} by dosearch" for verdict, derived in cells))
    print(columns([header, *((kind, *(counts[kind, *cell] for cell in cells)) for kind in KINDS)]))
    print(f"dosearch ran out of time on {peer.seconds.count(LIMIT)}")


if __name__ == "__main__":
    main()
