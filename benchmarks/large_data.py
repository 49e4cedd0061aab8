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

REGRESSION = "X10 ~ " + " + ".join(f"X{k}" for k in range(1, 10))


def measured(*arguments: object) -> tuple[float, int]:
    started = perf_counter()
    command = [sys.executable, "-m", "pyrecover", "estimate", *map(str, arguments)]
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    assert status == 0, command
    return perf_counter() - started, usage.ru_maxrss // 1000


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, nargs="+", default=[100_000, 1_000_000])
    sizes = parser.parse_args().rows
    print(describe())
    design, rows = DESIGNS["permutation"], [("data", "target", "rows", "seconds", "peak MB")]
    with tempfile.TemporaryDirectory() as folder:
        graph, data = Path(folder, "graph.json"), Path(folder, "data.csv")
        graph.write_text(format_graph(design.graph))
        for size in sizes:
            # Written by another process, or this one's memory would count towards that of its children.
            for kind, target in (("continuous", ("--model", REGRESSION)), ("binary", ("--query", "P(X10|X1)"))):
                subprocess.run([sys.executable, __file__, "write", kind, str(size), data], check=True)
                rows.append((kind, target[0][2:], size, *measured(graph, data, *target)))
    print(columns(rows))


def write(kind: str, size: str, path: str) -> None:
    frame = DESIGNS["permutation"].sample(int(size), seed=0)
    frame = (frame > frame.median()).astype("Int8").mask(frame.isna()) if kind == "binary" else frame.round(6)
    frame.to_csv(path, index=False)


if __name__ == "__main__":
    write(*sys.argv[2:]) if sys.argv[1:2] == ["write"] else main()
