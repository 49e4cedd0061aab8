"""Fresh random questions of every kind. What this checkout leaves unknown is put to each earlier release."""

import argparse
import json
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from machine import describe

from pyrecover import solve_many
from pyrecover.report.columns import columns

ROOT = Path(__file__).parents[1]
RELEASES = {"0.1.0": "2b7d8a7", "0.2.0": "e38674c", "0.3.0": "65d1045"}
MOST_VARIABLES = (3, 3, 4, 4, 5, 6, 7, 8)
VERDICTS = ("recoverable", "not_recoverable", "unknown")


def questions(first: int, count: int) -> list[dict]:
    """Of 3 to 8 variables. A third have further assumptions, and a quarter ask for the joint."""
    sys.path.append(str(ROOT / "tests"))
    from support.graphs import random_graph, random_query, random_wider_graph

    records, seed = [], first
    while len(records) < count:
        graph = (random_graph if seed % 3 else random_wider_graph)(seed, MOST_VARIABLES[seed // 12 % 8])
        if len(graph.variables) >= 3:
            records.append(graph.to_json() | ({"query": random_query(seed, graph)} if seed % 4 else {}))
        seed += 1
    return records


def unpack(commit: str, folder: str) -> None:
    archive = subprocess.check_output(["git", "archive", commit, "pyrecover", "encodings"], cwd=ROOT)
    subprocess.run(["tar", "x", "-C", folder], input=archive, check=True)


def by_release(commit: str, records: list[dict], jobs: int) -> Iterator[dict]:
    with tempfile.TemporaryDirectory() as folder:
        unpack(commit, folder)
        command = [sys.executable, "-m", "pyrecover", "batch", "-", "--jobs", str(jobs)]
        lines = "".join(json.dumps(record) + "\n" for record in records)
        done = subprocess.run(
            command, input=lines, cwd=folder, env={"PYTHONPATH": folder}, capture_output=True, text=True
        )
        yield from map(json.loads, done.stdout.splitlines())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=3000)
    parser.add_argument("--seed", type=int, default=0, help="the first")
    parser.add_argument("--jobs", type=int, default=2)
    arguments = parser.parse_args()
    print(describe())
    records, counts, left = questions(arguments.seed, arguments.count), Counter[tuple[int, str]](), []
    derived: list[tuple[dict, int]] = []
    for record, result in zip(records, solve_many(records, jobs=arguments.jobs, verify=True), strict=True):
        assert result.verdict in VERDICTS and not any(o.startswith("failed") for o in result.checks.values()), record
        counts[len(record["variables"]), result.verdict] += 1
        derived += [(record, len(result.formula.text))] if result.formula else []
        if result.verdict == "unknown":
            left.append(record)
            print(result.limit or result.reason, json.dumps(record), flush=True)
    print(
        columns([("variables", *VERDICTS), *((n, *(counts[n, v] for v in VERDICTS)) for n in range(3, 9))]), flush=True
    )
    for release, commit in RELEASES.items():
        # The first release would ignore what it does not know.
        asked = [record for record in left if release != "0.1.0" or "assume" not in record]
        verdicts = zip(asked, by_release(commit, asked, arguments.jobs), strict=True)
        lost = [record for record, result in verdicts if result["verdict"] in VERDICTS[:2]]
        print(f"{release} settles {len(lost)} of these", *map(json.dumps, lost), sep="\n", flush=True)
    earlier = zip(derived, by_release(commit, [record for record, _ in derived], arguments.jobs), strict=True)
    lengths = [(now, len(result["formula"]["text"])) for (_, now), result in earlier if result["formula"]]
    now, then = (sum(column) / len(lengths) for column in zip(*lengths, strict=True))
    print(f"{release} derives {len(lengths)} of the {len(derived)}: in {then:.1f} characters on average, now {now:.1f}")


if __name__ == "__main__":
    main()
