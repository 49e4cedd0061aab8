"""The results that a hunt keeps in its folder, found again by their question and not by their place.

Releases differ in which graphs they visit, in their order and in the names of the files.
"""

import json
import warnings
from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from .. import __version__
from ..answer.result import ERROR, json_line
from ..batch.job import Job, Question, Run
from ..batch.output import Output
from ..batch.pool import Pool
from ..batch.running import Timed
from ..batch.summary import other_release_text
from ..errors import InputError
from ..formats.collection import Record

Key = tuple[Run, str]


def _key(run: Run, graph: dict[str, Any]) -> Key:
    return run, json_line({key: value for key, value in graph.items() if key != "name"})


class Keeper:
    """`runs` are all that the hunt may make. Without a folder nothing is kept."""

    def __init__(self, folder: Path | None, runs: tuple[Run, ...], pool: Pool) -> None:
        self._folder, self._every_run, self._pool = folder, Job(runs), pool
        self._known: dict[Key, dict[str, Any]] = {}
        self._versions: Counter[str] = Counter()

    def open_level(self, edges: int) -> None:
        self._known = {}
        names = (f"edges-{edges}.jsonl", f"edges-{edges}-*.jsonl")
        for path in (path for name in names for path in sorted(self._folder.glob(name))) if self._folder else ():
            with Output(path, resume=True) as output:
                for number, result in enumerate(output.earlier_results(), 1):
                    key = _key(self._run_of(result, f"{path}: its result {number}"), result["graph"])
                    # An error, such as a worker's death, is no answer, so its question is asked again.
                    if result["verdict"] != ERROR:
                        self._known[key] = result
                output.start()
        self._versions.update(result.get("version", "0.2.0 or earlier") for result in self._known.values())

    def _run_of(self, result: dict[str, Any], place: str) -> Run:
        record, job = Record(None, None, json_line(result.get("graph") or {})), self._every_run
        for number, run in enumerate(job.runs):
            if job.fingerprint(Question(record, number)) == result["fingerprint"]:
                return run
        raise InputError(f"cannot resume {place} was made from other input or other options. It is left as it was")

    def results(self, edges: int, job: Job, graphs: Iterable[dict[str, Any]]) -> Iterator[Timed]:
        """For each graph its runs in a row. What the folder lacks is solved, and added to it."""
        asked = [(graph, number) for graph in graphs for number in range(len(job.runs))]
        earlier = [self._known.get(_key(job.runs[number], graph)) if self._known else None for graph, number in asked]
        lacking = [pair for pair, known in zip(asked, earlier, strict=True) if not known]
        fresh = self._solved(edges, job, [Question(Record(None, None, json_line(g)), number) for g, number in lacking])
        for known in earlier:
            yield (known, None) if known else next(fresh)

    def _solved(self, edges: int, job: Job, questions: list[Question]) -> Iterator[Timed]:
        for answers in self._pool.answers(job, questions):
            if self._folder:
                with Output(self._folder / f"edges-{edges}.jsonl", resume=True) as output:
                    output.write_lines([answer.line for answer in answers])
            yield from ((json.loads(answer.line), answer.seconds) for answer in answers)

    def warn_of_releases(self) -> None:
        for version, count in self._versions.items():
            if version != __version__:
                warnings.warn(other_release_text(version, count), stacklevel=2)
