"""Settles every mechanism on four variables, and a uniform sample on five. docs/completeness.md gives the method."""

import argparse
import random
from collections import Counter
from collections.abc import Iterable
from itertools import permutations
from pathlib import Path

import numpy as np
from machine import describe
from processes import run_batch

from pyrecover import Family, MGraph, Result, read_results, solve_many, verify
from pyrecover.answer.result import json_line
from pyrecover.report.columns import columns

#: A derivation is counted under the first of these that it uses.
RULES = ("compare", "unique", "bridge", "full-law", "odds", "normalise", "chain")
# Long enough that the budget ends a search, whatever the machine.
TIMEOUT = 600
RANK = {"recoverable": 0, "unknown": 1, "not_recoverable": 2}


class Codes:
    """A mechanism as a number, with one bit for each edge that may enter an indicator."""

    def __init__(self, blank: MGraph) -> None:
        edges = [(a, b) for a in blank.nodes for b in blank.indicators if a != b and blank.missing.get(a) != b]
        self.bit = {edge: number for number, edge in enumerate(edges)}
        self._renamings = []
        for order in permutations(blank.variables):
            name = dict(zip(blank.variables, order, strict=True))
            name |= {blank.missing[old]: blank.missing[new] for old, new in name.items()}
            self._renamings.append([self.bit[name[a], name[b]] for a, b in edges])

    def of(self, graph: MGraph) -> int:
        return sum(1 << self.bit[edge] for edge in graph.directed if edge in self.bit)

    def least(self, codes: np.ndarray) -> np.ndarray:
        """Of each, over all renamings."""
        bits = [codes >> number & 1 for number in self.bit.values()]
        least = codes
        for places in self._renamings:
            least = np.minimum(least, sum(bit << place for bit, place in zip(bits, places, strict=True)))
        return least


def write(path: Path, records: Iterable[dict]) -> None:
    path.write_text("".join(json_line(record) + "\n" for record in records))


def settled(graphs: list[MGraph], collection: Path, *options: object) -> list[Result]:
    write(collection, (graph.to_json() for graph in graphs))
    seconds, _, megabytes, *_ = run_batch(collection, "--verdicts-only", "--resume", "--timeout", TIMEOUT, *options)
    print(f"{len(graphs):,} mechanisms in {seconds:.0f} s, with at most {megabytes:.0f} MB a worker", flush=True)
    return list(read_results(f"{collection}.out"))


def report(results: list[Result], checked: int) -> None:
    """The counts by rule. Those that the fixed point does not derive are derived again in full, and verified."""
    counts = Counter(
        f"refuted: {r.witness.kind}" if r.witness else f"unknown: {r.limit or r.reason}"
        for r in results
        if r.verdict != "recoverable"
    )
    derived = [result.graph for result in results if result.verdict == "recoverable"]
    harder = [r.graph for r in solve_many(derived, None, "propensity", verdicts_only=True) if r.verdict == "unknown"]
    counts["derived: the fixed point"], counts["derived: further rules"] = len(derived) - len(harder), len(harder)
    print(columns([("", "mechanisms"), *sorted(counts.items())]), flush=True)
    refuted, rules = [result for result in results if result.witness], Counter[str]()
    assert all(map(verify, random.Random(0).sample(refuted, min(checked, len(refuted)))))
    for result in solve_many(harder, timeout=TIMEOUT, verify=True):
        assert result.derivation and not any(outcome.startswith("failed") for outcome in result.checks.values())
        used = {step.rule for step in result.derivation} | {step.label for step in result.derivation}
        rules[next((rule for rule in RULES if rule in used), "the kernel rules")] += 1
    print(columns([("further rule", "mechanisms"), *rules.most_common()]))


class Lattice:
    """All the mechanisms, each with those that have an edge fewer."""

    def __init__(self, results: list[Result], codes: Codes) -> None:
        self.results = results
        own = np.array([codes.of(result.graph) for result in results])
        place = {code: number for number, code in enumerate(codes.least(own).tolist())}
        #: By edge and mechanism. Where it lacks the edge, the place is one past the last.
        self._smaller = np.full((len(codes.bit), len(own)), len(own))
        for bit in codes.bit.values():
            has = (own >> bit & 1).astype(bool)
            self._smaller[bit, has] = [place[code] for code in codes.least(own[has] ^ 1 << bit).tolist()]

    def ranks(self) -> tuple[np.ndarray, np.ndarray]:
        """Of each one's own verdict, and of the worst verdict among all its subgraphs."""
        own = np.array([RANK[result.verdict] for result in self.results])
        below = np.zeros_like(own)
        for _ in self._smaller:
            below = np.append(np.maximum(own, below), 0)[self._smaller].max(axis=0)
        return own, below

    def minimal(self, verdict: str) -> list[int]:
        own, below = self.ranks()
        return np.flatnonzero((own == RANK[verdict]) & (own > below)).tolist()

    def try_harder(self, folder: Path) -> None:
        """Puts the minimal unknown ones to the default budget. One that is then derived makes others minimal."""
        asked: set[int] = set()
        while waiting := [number for number in self.minimal("unknown") if number not in asked]:
            again = settled([self.results[number].graph for number in waiting], folder / f"harder-{len(asked)}.jsonl")
            asked.update(waiting)
            for number, result in zip(waiting, again, strict=True):
                self.results[number] = result

    def report(self) -> None:
        own, below = self.ranks()
        print(f"derived, with a refuted subgraph: {np.sum((own == 0) & (below == 2))}")
        print(f"derived, with an unknown subgraph: {np.sum((own == 0) & (below == 1))}")
        print(f"unknown, and refuted by a subgraph: {np.sum((own == 1) & (below == 2))}")


def check_sample(results: list[Result], codes: Codes, budget: int) -> None:
    """A sample holds no pair of neighbours, so each derived mechanism is asked again with an edge fewer."""
    chance, smaller = np.random.default_rng(0), []
    for graph in (result.graph for result in results if result.verdict == "recoverable"):
        edges = [edge for edge in graph.directed if edge in codes.bit]
        gone = edges[chance.integers(len(edges))]
        kept = [edge for edge in graph.directed if edge != gone]
        smaller.append(MGraph(graph.variables, missing=graph.missing, directed=kept))
    verdicts = Counter(result.verdict for result in solve_many(smaller, budget=budget, verdicts_only=True))
    print(f"the derived ones with an edge fewer: {dict(verdicts)}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="for the results, from which it resumes, and the minimal mechanisms")
    parser.add_argument("--variables", type=int, default=4)
    parser.add_argument("--sample", type=int, metavar="COUNT", help="so many uniform draws, instead of all")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--budget", type=int, default=8_000)
    parser.add_argument("--checked", type=int, default=300, help="so many witnesses are verified")
    arguments = parser.parse_args()
    print(describe())
    family = Family(arguments.variables, mechanisms=True, up_to_renaming=not arguments.sample)
    graphs = list(family.sample(arguments.sample, arguments.seed) if arguments.sample else family)
    arguments.folder.mkdir(parents=True, exist_ok=True)
    results, codes = settled(graphs, arguments.folder / "graphs.jsonl", "--budget", arguments.budget), Codes(graphs[0])
    if arguments.sample:
        check_sample(results, codes, arguments.budget)
    else:
        lattice = Lattice(results, codes)
        lattice.try_harder(arguments.folder)
        lattice.report()
        for name, verdict in (("refuted", "not_recoverable"), ("open", "unknown")):
            chosen = [results[number] for number in lattice.minimal(verdict)]
            assert all(map(verify, chosen))
            print(f"minimal {name}, by edges: {Counter(codes.of(r.graph).bit_count() for r in chosen)}", flush=True)
            records = (r.graph.to_json() | ({"tried": r.tried} if r.tried else {}) for r in chosen)
            write(arguments.folder / f"minimal-{name}.jsonl", records)
    report(results, arguments.checked)


if __name__ == "__main__":
    main()
