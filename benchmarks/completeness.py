"""The table of docs/completeness.md: what each strategy and rule derives, and the smallest graph that it misses."""

import argparse
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from pyrecover import Family, MGraph, solve_many
from pyrecover.derive.rules import KERNEL_RULES, LOCAL_RULES
from pyrecover.graph.mgraph import edge_texts

FAMILIES = Family(2, bidirected=True, self_masking=True, ordered=True), Family(3, up_to_renaming=True)
#: A strategy, the rule that is switched on, and the one that is switched off.
Row = tuple[str, str, str]
ROWS: list[Row] = [
    ("propensity", "", ""),
    ("rej", "", ""),
    *(("rej", rule, "") for rule in KERNEL_RULES),
    ("rej", "printed-guard", ""),
    (str(Path(__file__).parents[1] / "instances/own/ordered.py:factorise"), "", ""),
    ("rej-m", "", ""),
    ("extended", "", ""),
    *(("extended", rule, "") for rule in ("chain", "full-law", *LOCAL_RULES[:2])),
    *(("calculus", "", rule) for rule in LOCAL_RULES[2:]),
    ("calculus", "", ""),
]


def missed(graphs: list[MGraph], row: Row) -> Iterator[MGraph]:
    strategy, on, off = row
    switches = {"with_rules": on.split(), "without_rules": off.split()}
    for result in solve_many(graphs, strategy=strategy, **switches, verdicts_only=True):
        if result.verdict == "unknown":
            yield result.graph


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--most-edges", type=int)
    families = [replace(family, max_edges=parser.parse_args().most_edges) for family in FAMILIES]
    verdicts = [list(solve_many(family, verdicts_only=True)) for family in families]
    for results in verdicts:
        print({verdict: sum(r.verdict == verdict for r in results) for verdict in {r.verdict for r in results}})
    recoverable = [[result.graph for result in results if result.verdict == "recoverable"] for results in verdicts]
    # Further rules only add to `extended`, so they are tried on what it leaves.
    beyond = [list(missed(graphs, ("extended", "", ""))) for graphs in recoverable]
    for row in ROWS:
        pools = beyond if row[0] in ("extended", "calculus") else recoverable
        misses = [list(missed(graphs, row)) for graphs in pools]
        counts = [f"{len(graphs) - len(left):,}" for graphs, left in zip(recoverable, misses, strict=True)]
        counts[0] = "-" if row[0] == "rej-m" else counts[0]
        texts = [edge_texts(graph.directed, graph.bidirected) for left in misses for graph in left]
        title = Path(row[0]).name + f" --with {row[1]}" * bool(row[1]) + f" --without {row[2]}" * bool(row[2])
        smallest = f"`{'; '.join(min(texts, key=len))}`" if texts else "none"
        print(f"| `{title}` | {' | '.join(counts)} | {smallest} |", flush=True)


if __name__ == "__main__":
    main()
