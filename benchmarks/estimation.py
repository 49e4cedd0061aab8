"""Bias and coverage of `estimate`, beside complete cases and R's mice. docs/performance.md gives the method."""

import argparse
import shutil
import subprocess
import tempfile
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from designs import DESIGNS, Design
from machine import describe

from pyrecover import estimate
from pyrecover.report.columns import columns

ROWS = 8_000
# A cell's probability is a mean of the completed data. The front-door effect is no such thing.
MICE_MEANS = {"Figure 1(b)": "I(X * Y * Z) ~ 1"}


def summary(rows: Sequence[Sequence[float]], truth: float) -> list[str]:
    """The bias, its Monte Carlo error, and the coverage, in which an answer without an estimate counts as a miss."""
    estimates, low, high = np.array(rows, dtype=float).T
    estimates = estimates[np.isfinite(estimates)]
    error = estimates.std(ddof=1) / len(estimates) ** 0.5
    return [f"{estimates.mean() - truth:.4f}", f"{error:.4f}", f"{100 * np.mean((low <= truth) & (truth <= high)):.1f}"]


def by_mice(design: Design, model: str, term: str, repeats: int) -> list[list[float]]:
    with tempfile.TemporaryDirectory() as folder:
        for seed in range(repeats):
            design.sample(ROWS, seed).to_csv(Path(folder, f"{seed}.csv"), index=False)
        command = ["Rscript", str(Path(__file__).with_name("mice.R")), folder, model, term]
        lines = subprocess.run(command, capture_output=True, text=True, check=True).stdout.splitlines()
    return [list(map(float, line.split())) for line in lines]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help="the designs to run (default: all)")
    parser.add_argument("--repeats", type=int, default=500)
    parser.add_argument("--mice", type=int, default=100, metavar="REPEATS", help="for mice, which is slow; 0 for none")
    arguments = parser.parse_args()
    print(describe())
    kinds = ("bias", "MC error", "coverage")
    table = [("", *kinds, "complete cases: bias", *(f"mice: {kind}" for kind in kinds), "no estimate")]
    for name in arguments.names or DESIGNS:
        design = DESIGNS[name]
        answers = (
            estimate(design.graph, design.sample(ROWS, seed), **design.target, seed=seed)
            for seed in range(arguments.repeats)
        )
        rows = [next(row for row in answer.estimates if row.term == design.term) for answer in answers]
        ours = summary([(row.estimate, row.low, row.high) for row in rows], design.truth)
        naive = f"{np.mean([row.complete_case for row in rows]) - design.truth:.4f}"
        model, mice = design.target.get("model") or MICE_MEANS.get(name), ["-"] * 3
        if model and arguments.mice and shutil.which("Rscript"):
            term = design.term if "model" in design.target else "(Intercept)"
            mice = summary(by_mice(design, model, term, arguments.mice), design.truth)
        table.append((name, *ours, naive, *mice, str(sum(row.estimate is None for row in rows))))
        print(*table[-1], flush=True)
    print(columns(table))


if __name__ == "__main__":
    main()
