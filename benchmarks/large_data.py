"""Time and memory of `pyrecover estimate`, as a whole process, on CSV files of ten variables."""

import argparse
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from time import perf_counter

from designs import DESIGNS
from machine import describe

from pyrecover import format_graph
from pyrecover.report.columns import columns


def regression(outcome: int) -> tuple[str, str]:
    return "--model", f"X{outcome} ~ " + " + ".join(f"X{k}" for k in range(1, 11) if k != outcome)


TARGETS = {
    "continuous": {"complete cases": regression(10), "weights": regression(5), "mean": ("--query", "E[X10]")},
    "binary": {"default": ("--query", "P(X10|X1)"), "bootstrap": ("--query", "P(X10|X1)", "--method", "formula")},
}


def measured(checkout: Path, *arguments: object) -> tuple[float, int]:
    started = perf_counter()
    command = [sys.executable, "-m", "pyrecover", "estimate", *map(str, arguments)]
    process = subprocess.Popen(command, cwd=checkout, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    assert status == 0, command
    return perf_counter() - started, usage.ru_maxrss // 1000


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, nargs="+", default=[100_000, 1_000_000])
    parser.add_argument("--beside", type=Path, metavar="FOLDER", help="the checkout of another release, to run too")
    arguments = parser.parse_args()
    checkouts = [Path(__file__).parents[1], *filter(None, [arguments.beside])]
    print(describe())
    design, rows = DESIGNS["permutation"], [("data", "target", "rows", *("seconds", "peak MB") * len(checkouts))]
    with tempfile.TemporaryDirectory() as folder:
        graph, data = Path(folder, "graph.json"), Path(folder, "data.csv")
        graph.write_text(format_graph(design.graph))
        for size in arguments.rows:
            # Written by another process, or this one's memory would count towards that of its children.
            for kind, targets in TARGETS.items():
                subprocess.run([sys.executable, __file__, "write", kind, str(size), data], check=True)
                for name, words in targets.items():
                    figures = [figure for checkout in checkouts for figure in measured(checkout, graph, data, *words)]
                    rows.append((kind, name, size, *figures))
    print(columns(rows))


def write(kind: str, size: str, path: str) -> None:
    frame = DESIGNS["permutation"].sample(int(size), seed=0)
    frame = (frame > frame.median()).astype("Int8").mask(frame.isna()) if kind == "binary" else frame.round(6)
    frame.to_csv(path, index=False)


if __name__ == "__main__":
    write(*sys.argv[2:]) if sys.argv[1:2] == ["write"] else main()
