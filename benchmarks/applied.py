"""Graphs as applied studies draw them: dense among the variables, with indicators that cause each other."""

import argparse
import gc
import random
from collections import Counter, defaultdict
from itertools import combinations
from statistics import median
from time import perf_counter

from machine import describe

from pyrecover import MGraph, Result, solve, verify
from pyrecover.formats.collection import read_records
from pyrecover.formats.roles import Overrides
from pyrecover.report.columns import columns

SIZES, LIMIT = (5, 6, 8, 12, 20, 40), 5.0


def study(size: int, seed: int, density: float | None = None) -> MGraph:
    """An indicator has one to three causes among the other variables, and up to two among the indicators."""
    chance = random.Random(f"{size} {seed}")
    variables = [f"X{k}" for k in range(1, size + 1)]
    share = density or chance.choice((1.0, 0.5, min(0.5, 6 / size)))
    directed = [pair for pair in combinations(variables, 2) if chance.random() < share]
    missing = {name: f"R{name[1:]}" for name in variables if chance.random() < 0.75}
    partial = chance.sample(list(missing), len(missing))
    for position, name in enumerate(partial):
        causes = chance.sample([other for other in variables if other != name], chance.randint(1, 3))
        causes += [missing[other] for other in chance.sample(partial[:position], min(position, chance.randint(0, 2)))]
        directed += [(cause, missing[name]) for cause in causes]
    return MGraph(variables, missing=missing, directed=directed, name=f"{size}-{seed}")


def dropout_study(visits: int) -> MGraph:
    names = [[f"{name}{visit}" for name in "abc"] for visit in range(visits)]
    indicators = [f"R{visit}" for visit in range(1, visits)]
    directed = [(a, b) for k in range(1, visits) for a in names[k - 1] for b in (*names[k], f"R{k}")]
    missing = {name: f"R{k}" for k in range(1, visits) for name in names[k]}
    return MGraph(sum(names, []), missing=missing, directed=directed, assume={"dropout": [indicators]})


def timed(graph: MGraph, strategy: str = "auto") -> tuple[Result, float]:
    """With the formula's text and LaTeX."""
    gc.collect()
    started = perf_counter()
    result = solve(graph, strategy=strategy, timeout=LIMIT)
    result.to_json()
    return result, perf_counter() - started


def row(title: object, graphs: list[MGraph], runs: dict[MGraph, tuple[Result, float]]) -> tuple[object, ...]:
    results, seconds = zip(*map(runs.get, graphs), strict=True)
    verdicts = Counter(result.verdict for result in results)
    weighted = [runs[graph][1] for graph in graphs if solve(graph, strategy="propensity").formula]
    lengths = [len(result.formula.text) / len(result.graph.variables) for result in results if result.formula]
    checks = [verify(result) for result in results]
    assert all(checks)
    return (
        str(title),
        *(verdicts[verdict] for verdict in ("recoverable", "not_recoverable", "unknown")),
        round(1000 * median(seconds)),
        len(weighted),
        round(1000 * max(weighted, default=0)),
        sum(check.checks.get("formula") == "passed" for check in checks),
        round(median(lengths)),
        round(max(lengths)),
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("collection", nargs="?", help="of your own graphs, instead of generated ones")
    parser.add_argument("--count", type=int, default=30, help="graphs of each size")
    arguments = parser.parse_args()
    print(describe())
    if arguments.collection:
        graphs = [record.graph(Overrides()) for record in read_records(arguments.collection)]
    else:
        graphs = [study(size, seed) for size in SIZES for seed in range(arguments.count)]
    timed(graphs[0])
    runs, by_size = {graph: timed(graph) for graph in graphs}, defaultdict(list)
    for graph in graphs:
        by_size[len(graph.variables)].append(graph)
    header = ("variables", "derived", "refuted", "unknown", "median ms", "by the fixed point", "its slowest ms")
    header += ("evaluated exactly", "characters a variable", "at most")
    print(columns([header, *(row(size, group, runs) for size, group in by_size.items()), row("all", graphs, runs)]))
    large = (study(1000, seed, density=0.02) for seed in range(100))
    derived = next(graph for graph in large if solve(graph, strategy="propensity", timeout=60).formula)
    for title, graph in (("1,000 variables", derived), ("dropout, 10 visits of 3 variables", dropout_study(10))):
        result, seconds = timed(graph)
        print(f"{title}: {result.verdict}, {seconds:.2f} s")


if __name__ == "__main__":
    main()
