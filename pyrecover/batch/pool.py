"""Spreads questions over this machine's cores or a Dask cluster, and returns the answers in order."""

import os
import threading
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import CancelledError, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from math import ceil
from queue import Queue
from typing import Any

from ..errors import InputError
from . import cluster
from .job import Answer, Job, Question
from .supervisor import Supervisor

#: Each call of clingo costs milliseconds before it reads a fact, so small graphs go in large chunks.
CHUNK_QUESTIONS, _CHUNK_CHARACTERS = 2_048, 400_000
# A chunk that takes longer gains nothing by that, and can leave the other cores idle at the end.
_CHUNK_SECONDS = 10.0
# Less than this may be all start-up, and tells nothing of the questions.
_TELLING_SECONDS = 1.0
# Chunks in flight for each worker: enough to work past a slow one, and few enough for flat memory.
_AHEAD = 6


def core_count() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Pool:
    """Use it as a context manager, which ends the workers."""

    def __init__(self, jobs: int | None = None, scheduler: str | None = None) -> None:
        if jobs is not None and (not isinstance(jobs, int) or jobs < 1):
            raise InputError(f"the number of jobs must be a positive whole number, not {jobs!r}")
        self._jobs = jobs or core_count()
        self._supervisor = Supervisor()
        self._threads = ThreadPoolExecutor(self._jobs)
        self._client = cluster.connect(scheduler) if scheduler else None
        if self._client and not self._client.nthreads():
            warnings.warn(f"the Dask scheduler at {scheduler} has no workers; waiting for one to join", stacklevel=2)
        if self._client and not jobs:
            # Workers may join later, as they do under SLURM.
            self._jobs = max(32, sum(self._client.nthreads().values()))

    def __enter__(self) -> "Pool":
        return self

    def __exit__(self, *_: object) -> None:
        self._supervisor.close()
        self._threads.shutdown(cancel_futures=True)
        if self._client:
            self._client.close()

    def answers(self, job: Job, questions: Iterable[Question]) -> Iterator[list[Answer]]:
        """The answers, chunk by chunk. Input is read in a thread, so that a slow source holds no answer back."""
        in_flight: Queue[Any] = Queue(self._jobs * _AHEAD)
        stopped = threading.Event()
        # Until the first answers come, each question may be a hard one.
        most = 1

        def feed() -> None:
            try:
                for chunk in chunks(questions, self._jobs, most=lambda: most):
                    if stopped.is_set():
                        return
                    in_flight.put(self._submit(job, chunk))
                in_flight.put(None)
            except BaseException as error:
                in_flight.put(error)

        threading.Thread(target=feed, daemon=True).start()
        try:
            while (future := in_flight.get()) is not None:
                if isinstance(future, BaseException):
                    raise future
                with self._reporting_losses():
                    answers = future.result()
                most = most_at_the_pace_of(answers)
                yield answers
        finally:
            stopped.set()
            with suppress(Exception):
                in_flight.get_nowait()

    def _submit(self, job: Job, chunk: list[Question]) -> Any:
        if self._client:
            with self._reporting_losses():
                return cluster.submit(self._client, job, chunk)
        return self._threads.submit(self._supervisor.solve, job, chunk)

    @contextmanager
    def _reporting_losses(self) -> Iterator[None]:
        try:
            yield
        except (Exception, CancelledError) as error:
            if not self._client:
                raise
            raise OSError(f"the Dask cluster failed: {type(error).__name__}: {error}") from None


def most_at_the_pace_of(answers: Sequence[Answer]) -> int:
    seconds = sum(answer.seconds + answer.checking_seconds for answer in answers)
    fitting = ceil(len(answers) * _CHUNK_SECONDS / seconds) if seconds > _TELLING_SECONDS else CHUNK_QUESTIONS
    return min(fitting, CHUNK_QUESTIONS)


def chunks(
    questions: Iterable[Question], jobs: int, size: int = 1, most: Callable[[], int] = lambda: CHUNK_QUESTIONS
) -> Iterator[list[Question]]:
    """Chunks start small and grow, so that a short collection of hard graphs still uses every core."""
    chunk: list[Question] = []
    characters = count = 0
    for question in questions:
        chunk.append(question)
        characters += len(question.record.text)
        if len(chunk) >= size or characters >= _CHUNK_CHARACTERS:
            yield chunk
            chunk, characters, count = [], 0, count + 1
            size = min(size if count % min(jobs, 8) else 2 * size, most())
    if chunk:
        yield chunk
