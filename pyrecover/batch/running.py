"""Runs a job over records, into a file or as an iterator."""

import json
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from ..errors import InputError
from ..formats.collection import Record
from .job import Job, Question
from .output import Output
from .pool import Pool

#: A result as JSON, and the seconds that it took, or None if an earlier run wrote it.
Timed = tuple[dict[str, Any], float | None]


def run_job(job: Job, records: Iterable[Record], pool: Pool, output: Output | None = None) -> Iterator[Timed]:
    """Every result in input order, each written before it is yielded."""
    questions = (Question(record, run) for record in records for run in range(len(job.runs)))
    if output:
        for number, result in enumerate(output.earlier_results(), 1):
            question = next(questions, None)
            if question is None or result["fingerprint"] != job.fingerprint(question):
                raise InputError(
                    f"cannot resume {output.path}: its result {number} was made from other input or other options. "
                    "It is left as it was"
                )
            yield result, None
        output.start()
    for answers in pool.answers(job, questions):
        lines = [answer.line for answer in answers]
        results = list(map(json.loads, lines))
        if output:
            output.write(lines, results)
        yield from zip(results, (answer.seconds for answer in answers), strict=True)


Tracker = Callable[[Iterable[Timed], str, int | None], Iterable[Timed]]
