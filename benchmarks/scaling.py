"""How `pyrecover batch` scales: with the number of jobs, on Dask, and as the collection grows tenfold."""

import argparse
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from machine import describe
from processes import PYRECOVER, run_batch

from pyrecover.report.columns import columns

USUAL, LIGHT = ("--partial", "2", "--full", "1", "--bidirected"), ("--partial", "2")
CLUSTER = """
import sys, distributed
cluster = distributed.LocalCluster(
    n_workers=1, threads_per_worker=2, processes=False, protocol="tcp://", host="127.0.0.1", dashboard_address=None
)
print(cluster.scheduler_address, flush=True)
sys.stdin.read()
"""


@contextmanager
def scheduler() -> Iterator[str]:
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
    with subprocess.Popen([sys.executable, "-c", CLUSTER], text=True, **pipes) as process:
        yield process.stdout.readline().strip()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=100_000, help="graphs in the smaller collections")
    parser.add_argument("--seed", default="0")
    arguments = parser.parse_args()
    count, rows = arguments.count, []
    print(describe())
    with tempfile.TemporaryDirectory() as folder, scheduler() as address:
        collection = Path(folder, "graphs.jsonl")
        for family, size, runs in (
            (USUAL, count // 5, {"1": ("--jobs", 1), "2": ("--jobs", 2)}),
            (USUAL, count, {"2": ("--jobs", 2), "2, Dask": ("--jobs", 2, "--scheduler", address)}),
            (LIGHT, count, {"2": ("--jobs", 2)}),
            (LIGHT, 10 * count, {"2": ("--jobs", 2)}),
        ):
            drawing = [*family, "--random", str(size), "--seed", arguments.seed, "-o", str(collection), "--overwrite"]
            subprocess.run([*PYRECOVER, "generate", *drawing], check=True)
            for jobs, options in runs.items():
                used = run_batch(collection, *options, "--overwrite")
                # Dask's workers are no children of the batch.
                share = "" if "Dask" in jobs else 100 * used.main_cpu / used.all_cpu
                rows.append(
                    ("usual" if family == USUAL else "light", size, jobs, *used[:3], share, size / used.main_cpu)
                )
    titles = "family", "graphs", "jobs", "seconds", "main MB", "worker MB", "main's % of CPU", "graphs a second of it"
    print(columns([titles, *rows]))


if __name__ == "__main__":
    main()
