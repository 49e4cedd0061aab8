"""How often fresh random graphs stay unknown at the default limits, and why."""

import argparse
from collections import Counter

from applied import SIZES, study
from machine import describe

from pyrecover import Family, MGraph, solve_many
from pyrecover.report.columns import columns


def families(count: int, seed: int) -> dict[str, list[MGraph]]:
    densities = {"indicator_edges": 0.7, "latents": 0.2}
    return {
        "mechanisms on four variables": list(Family(4, mechanisms=True).sample(3 * count, seed)),
        "three variables, with latents": list(Family(3, bidirected=True).sample(count, seed, **densities)),
        "four variables, with latents": list(Family(4, bidirected=True).sample(count, seed, **densities)),
        "applied, 5 to 40 variables": [study(SIZES[n % len(SIZES)], seed + n) for n in range(count)],
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=500, help="of each family, and thrice as many mechanisms")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--jobs", type=int)
    arguments = parser.parse_args()
    print(describe())
    table = [("", "derived", "refuted", "unknown", "of which the rules were exhausted")]
    for name, graphs in families(arguments.count, arguments.seed).items():
        results = list(solve_many(graphs, verdicts_only=True, jobs=arguments.jobs))
        counts, left = Counter(result.verdict for result in results), [r for r in results if r.verdict == "unknown"]
        exhausted = sum({"local", "search"} <= set(result.tried.get("exhausted", ())) for result in left)
        table.append((name, counts["recoverable"], counts["not_recoverable"], len(left), exhausted))
        print(*table[-1], *(f"\n  {r.limit or r.reason} {r.tried} {r.graph.to_json()}" for r in left), flush=True)
    print(columns(table))


if __name__ == "__main__":
    main()
