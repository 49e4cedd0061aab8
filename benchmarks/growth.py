"""Time, memory and verdicts on random graphs of 10 to 300 variables, and the time of a whole process."""

import argparse
import resource
import subprocess
import sys
from collections import Counter
from math import log
from pathlib import Path
from statistics import median
from time import perf_counter

from machine import describe, use_one_core

from pyrecover import Family, solve, verify
from pyrecover.report.columns import columns

SIZES = (10, 30, 100, 300)
DENSITIES = {"sparse": {}, "denser": {"degree": 2.0, "indicator_edges": 1.0}}
FIGURE = Path(__file__).parents[1] / "instances" / "figure-1b.json"


def process_seconds(*arguments: str) -> float:
    times = []
    for _ in range(15):
        started = perf_counter()
        subprocess.run([sys.executable, *arguments], check=True, capture_output=True)
        times.append(perf_counter() - started)
    return median(times)


def measure(size: int, count: int, densities: dict[str, float]) -> tuple[list[float], Counter[str], int]:
    seconds, verdicts, largest = [], Counter[str](), 0
    for graph in Family(size // 2, size // 2, bidirected=True).sample(count, seed=0, **densities):
        started = perf_counter()
        result = solve(graph)
        result.to_json()
        seconds.append(perf_counter() - started)
        verdicts[result.verdict] += 1
        largest = max(largest, result.formula.size if result.formula else 0)
        assert verify(result), graph.name
    return seconds, verdicts, largest


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=30, help="graphs of each size and density")
    parser.add_argument("--plot", metavar="FILE", help="draw the times there")
    arguments = parser.parse_args()
    use_one_core()
    print(describe())
    whole, bare = process_seconds("-m", "pyrecover", "solve", str(FIGURE)), process_seconds("-c", "import clingo")
    print(f"Figure 1(b), whole process: {whole:.3f} s, {whole / bare:.1f} times a process that only imports clingo")
    rows: list[tuple[object, ...]] = [
        ("", "variables", "median s", "slowest s", "exponent", "derived", "refuted", "unknown", "formula", "peak MB")
    ]
    times: dict[str, dict[int, list[float]]] = {}
    for name, densities in DENSITIES.items():
        for smaller, size in zip((None, *SIZES), SIZES, strict=False):
            seconds, verdicts, largest = measure(size, arguments.count, densities)
            times.setdefault(name, {})[size] = seconds
            exponent = log(median(seconds) / median(times[name][smaller]), size / smaller) if smaller else ""
            counts = [verdicts[verdict] for verdict in ("recoverable", "not_recoverable", "unknown")]
            peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1000
            rows.append((name, size, median(seconds), max(seconds), exponent, *counts, largest, peak))
            print(*rows[-1], file=sys.stderr)
    print(columns(rows))
    if arguments.plot:
        from plots import plot_growth

        plot_growth(times, arguments.plot)


if __name__ == "__main__":
    main()
