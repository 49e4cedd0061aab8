"""pyrecover beside dosearch on small graphs, on one core. docs/performance.md gives the method."""

import argparse
import gc
import json
import random
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import pairwise
from time import perf_counter
from unittest.mock import patch

from machine import describe, use_one_core
from peer import is_installed, run_dosearch

from pyrecover import Family, MGraph, parse_graph
from pyrecover.answer.result import json_line
from pyrecover.asp import records
from pyrecover.batch.job import Answer, Job, Question, Run
from pyrecover.batch.pool import CHUNK_QUESTIONS, chunks
from pyrecover.batch.worker import COLLECTOR_THRESHOLD, Worker
from pyrecover.formats.collection import Record
from pyrecover.formula import formula
from pyrecover.report.columns import columns
from pyrecover.solving.options import Options

PEER_LIMIT, OWN_LIMIT = 40.0, 5.0
TURNS = 3


def works(share: float, most_edges: int | None, seed: int) -> dict[str, tuple[list[MGraph], list[int]]]:
    """Each family, and the sample of it that dosearch gets. That refuses a graph without edges."""

    def sampled(graphs: Iterable[MGraph], count: int) -> tuple[list[MGraph], list[int]]:
        kept = [graph for graph in graphs if graph.directed or graph.bidirected]
        return kept, random.Random(seed).sample(range(len(kept)), max(1, min(len(kept), round(count * share))))

    return {
        "two variables": sampled(
            Family(2, bidirected=True, self_masking=True, ordered=True, max_edges=most_edges), 1500
        ),
        "three variables": sampled(Family(3, up_to_renaming=True, max_edges=most_edges), 500),
        "four variables": sampled(Family(4).sample(round(1000 * share), seed), 10),
    }


def forget() -> None:
    """No measurement may gain by what an earlier one left in the process."""
    records.forget()
    formula._remembered.cache_clear()


def run_pyrecover(graphs: Sequence[MGraph], chunk: int, *, verdicts_only: bool = False) -> tuple[list[str], float]:
    """From lines of JSON to lines of JSON. Returns the verdicts and the seconds."""
    questions = [Question(Record(None, n, json_line(graph.to_json())), 0) for n, graph in enumerate(graphs)]
    lots = list(chunks(questions, 1, chunk)) if chunk > 1 else [[question] for question in questions]
    answers: dict[int, Answer] = {}
    worker, job = (
        Worker(lambda report: answers.update(report[0]), lambda: 0.0),
        Job((Run(None, Options(timeout=OWN_LIMIT, verdicts_only=verdicts_only)),)),
    )
    forget()
    gc.freeze()
    started = perf_counter()
    for lot in lots:
        worker.serve(job, {question.record.line: question for question in lot}, shared=True)
    gc.collect()
    seconds = perf_counter() - started
    return [json.loads(answers[n].line)["verdict"] for n in range(len(graphs))], seconds


@contextmanager
def without_catalogue() -> Iterator[None]:
    with patch("pyrecover.refute.catalogue.catalogue", tuple):
        yield


def measure(graphs: list[MGraph], chosen: list[int], with_peer: bool) -> dict[str, float]:
    sample = [graphs[number] for number in chosen]
    times, derived, seconds = dict.fromkeys(("batched ms", "verdicts only ms"), 0.0), [], []
    # The two programs take turns, so that a drift in the machine's pace meets both.
    for start, end in pairwise(len(sample) * turn // TURNS for turn in range(TURNS + 1)):
        verdicts, batched = run_pyrecover(graphs, CHUNK_QUESTIONS)
        if with_peer and start < end:
            peer = run_dosearch(sample[start:end], PEER_LIMIT, heuristic=True)
            derived, seconds = derived + peer.derived, seconds + peer.seconds
        times["batched ms"] += batched / len(graphs) / TURNS
        times["verdicts only ms"] += run_pyrecover(graphs, CHUNK_QUESTIONS, verdicts_only=True)[1] / len(graphs) / TURNS
    times["batched sample ms"] = run_pyrecover(sample, CHUNK_QUESTIONS)[1] / len(sample)
    times["alone ms"] = run_pyrecover(sample, 1)[1] / len(sample)
    with without_catalogue():
        times["no catalogue ms"] = run_pyrecover(sample, CHUNK_QUESTIONS)[1] / len(sample)
    counts = {"graphs": len(graphs), "sample": len(sample), "unknown": verdicts.count("unknown")}
    ratios = {}
    if with_peer:
        ratios = {f"ratio, {name[:-3]}": sum(seconds) / len(sample) / taken for name, taken in times.items()}
        times["dosearch ms"] = sum(seconds) / len(sample)
        pairs = [(verdicts[n] == "recoverable", theirs) for n, theirs in zip(chosen, derived, strict=True)]
        counts["dosearch timed out"] = seconds.count(PEER_LIMIT)
        counts["only pyrecover derives"] = pairs.count((True, False))
        counts["only dosearch derives"] = pairs.count((False, True))
    return counts | {name: 1000 * taken for name, taken in times.items()} | ratios


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--share", type=float, default=1.0, help="of the usual numbers of graphs")
    parser.add_argument("--most-edges", type=int, help="in the exhaustive families")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--plot", metavar="FILE", help="draw the times there")
    arguments = parser.parse_args()
    use_one_core()
    gc.set_threshold(COLLECTOR_THRESHOLD)
    with_peer = is_installed()
    print(describe(), "" if with_peer else "\nR has no dosearch, so pyrecover runs alone.")
    # Start-up: the rule files, the catalogue and numpy.
    run_pyrecover([parse_graph("X -> Y -> R_X; Z <-> X; Z -> R_Y; R_X <-> R_Y")], 1)
    with without_catalogue():
        run_pyrecover([parse_graph("X -> Y -> R_X -> R_Y; X -> R_Y")], 1)
    figures = {
        name: measure(*work, with_peer)
        for name, work in works(arguments.share, arguments.most_edges, arguments.seed).items()
    }
    rows = [(key, *(column[key] for column in figures.values())) for key in figures["two variables"]]
    print(columns([("", *figures), *rows]))
    if arguments.plot:
        from plots import plot_speed

        plot_speed(figures, arguments.plot)


if __name__ == "__main__":
    main()
