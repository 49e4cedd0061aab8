"""What a conjecture and the policy `every` cost, beside the batches that they build on."""

import argparse
import subprocess
import tempfile
from pathlib import Path
from time import perf_counter

from machine import describe
from processes import PYRECOVER

from pyrecover.report.columns import columns

OWN = Path(__file__).parents[1] / "instances" / "own"


def seconds(*words: object) -> float:
    started = perf_counter()
    subprocess.run([*PYRECOVER, *map(str, words)], check=True, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    return perf_counter() - started


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--most-edges", default="99")
    family = "--partial", 3, "--max-edges", parser.parse_args().most_edges
    print(describe())
    with tempfile.TemporaryDirectory() as folder:
        graphs = Path(folder, "three.jsonl")
        seconds("generate", *family, "--up-to-renaming", "-o", graphs)
        verdicts, rej = (
            seconds("batch", graphs, "--verdicts-only", "-j", 1),
            seconds("batch", graphs, "-s", "rej", "-j", 1),
        )
        rows = [
            (Path(file).name, seconds("hunt", *family, "--conjecture", OWN / file, "-j", 1), "verdicts", verdicts)
            for file in ("theorem-3.lp", "colluding.py:no_colluding_path")
        ]
        rows.append(("--policy every", seconds("batch", graphs, "-s", "rej", "--policy", "every", "-j", 1), "rej", rej))
    print(columns([("", "seconds", "beside", "seconds", "ratio"), *((*row, row[1] / row[3]) for row in rows)]))


if __name__ == "__main__":
    main()
