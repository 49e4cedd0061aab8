"""Runs a job over records, into a file or as an iterator."""

import json
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from typing import Any

from ..errors import InputError
from ..formats.collection import Record
from .job import Job, Question
from .output import Output
from .pool import Pool

#: A result as JSON, and the seconds that it took, or None if an earlier run wrote it.
Timed = tuple[dict[str, Any], float | None]


def run_job(
    job: Job, records: Iterable[Record], pool: Pool, output: Output | None = None, *, brief: bool = False
) -> Iterator[Timed]:
    """Every result in input order, each written before it is yielded. A brief one has only what a summary needs."""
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
        job = replace(job, columns=output.columns)
    for answers in pool.answers(job, questions):
        if output:
            output.write_lines([answer.row or answer.line for answer in answers])
        yield from [(answer.brief if brief else json.loads(answer.line), answer.seconds) for answer in answers]


Tracker = Callable[[Iterable[Timed], str, int | None], Iterable[Timed]]
