"""Time and memory of `pyrecover batch` as the collection grows tenfold, and with one job and two."""

import argparse
import subprocess
import tempfile
from pathlib import Path
from statistics import median

from machine import describe
from processes import PYRECOVER, run_batch

from pyrecover.report.columns import columns

# One job and two take turns, since a shared machine changes its pace.
ROUNDS = 3


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=20_000, help="graphs in the smaller collection")
    count = parser.parse_args().count
    print(describe())
    rows: list[tuple[int, int, float, float, float]] = []
    with tempfile.TemporaryDirectory() as folder:
        for size, job_counts in ((count, (1, 2) * ROUNDS), (10 * count, (2,))):
            collection = Path(folder, f"{size}.jsonl")
            family = ["--partial", "2", "--full", "1", "--bidirected", "--random", str(size)]
            subprocess.run([*PYRECOVER, "generate", *family, "-o", str(collection)], check=True)
            rows += [(size, jobs, *run_batch(collection, "--jobs", jobs, "--overwrite")) for jobs in job_counts]
    print(columns([("graphs", "jobs", "seconds", "main MB", "worker MB"), *rows]))
    *turns, tenfold = (row[2] for row in rows)
    one, two = median(turns[::2]), median(turns[1::2])
    print(f"Two jobs are {one / two:.2f} times as fast as one.")
    print(f"Ten times the graphs take {tenfold / two:.1f} times as long.")


if __name__ == "__main__":
    main()
