"""A worker process. It reads requests from standard input and reports on standard output, both pickled.

Each report says within how many seconds the next is due, and the supervisor ends a worker that is late.
"""

import gc
import os
import pickle
import signal
import sys
from collections.abc import Callable
from time import monotonic
from typing import Any, BinaryIO

from ..errors import ContradictionError, InputError
from ..graph.mgraph import MGraph
from ..refute.catalogue import catalogue
from ..result import Result
from ..solving import Case, Stages, results_of
from ..verification import verified
from .job import Answer, Job, Question
from .supervisor import MOST_MEGABYTES

# Graphs up to this size share their calls of the grounder, which none of them can hold up for long.
_SHARED_NODES = 16
_WIDE_AT_ONCE = 32
_READING_SECONDS = _FINISHING_SECONDS = 120.0
_HEARTBEAT_SECONDS = 0.1
#: A search makes many small objects and frees none until it ends, so frequent collections would find nothing.
COLLECTOR_THRESHOLD = 200_000


def allowance(timeout: float) -> float:
    """A search checks its own time between waves. This leaves it room to, before it is ended from outside."""
    return timeout * 1.1 + 1.0


class Worker:
    def __init__(self, channel: BinaryIO) -> None:
        self.channel = channel
        self._answers: dict[int, Answer] = {}
        self._last_report = 0.0

    def report(self, working_on: int | None, due_in: float | None) -> None:
        """`working_on` is the question that has the worker to itself. With nothing due, the request is done."""
        pickle.dump((self._answers, working_on, due_in, self._megabytes()), self.channel)
        self.channel.flush()
        self._answers, self._last_report = {}, monotonic()

    def serve(self, job: Job, questions: dict[int, Question], shared: bool) -> None:
        self.report(None if shared else min(questions), _READING_SECONDS)
        cases = self._read(job, questions)
        small = [n for n, case in cases.items() if shared and len(case.graph.names) <= _SHARED_NODES]
        large = cases.keys() - small
        self._together(job, questions, cases, small, Stages.quick)
        unsettled = list(cases)
        for start in range(0, len(unsettled), _WIDE_AT_ONCE):
            group = unsettled[start : start + _WIDE_AT_ONCE]
            self._together(job, questions, cases, [n for n in group if n not in large], Stages.wide)
            for number in filter(cases.__contains__, group):
                self.report(number, allowance(cases[number].time_left))
                for stage in (Stages.quick, Stages.wide, Stages.slow) if number in large else (Stages.slow,):
                    stage(Stages([cases[number]]))
                self._finish(job, questions, {number: cases.pop(number)}, number)
            gc.collect()
            # The supervisor gives what is left to a fresh worker.
            if self._megabytes() > MOST_MEGABYTES:
                break
        self.report(None, None)

    def _together(
        self,
        job: Job,
        questions: dict[int, Question],
        cases: dict[int, Case],
        numbers: list[int],
        stage: Callable[[Stages], None],
    ) -> None:
        """Runs a stage on some cases at once, and takes out those that it settles."""
        if numbers:
            due_in = allowance(max(run.options.timeout for run in job.runs)) + 5
            self.report(None, due_in)
            stage(Stages([cases[n] for n in numbers], lambda _: self._heartbeat(due_in)))
            self._finish(job, questions, {n: cases.pop(n) for n in numbers if not cases[n].is_open}, None)

    def _read(self, job: Job, questions: dict[int, Question]) -> dict[int, Case]:
        cases = {}
        graphs: dict[Any, MGraph] = {}
        for number, question in questions.items():
            try:
                if question.record not in graphs:
                    graphs[question.record] = question.record.graph(job.overrides)
                cases[number] = job.case(question, graphs[question.record])
            except InputError as error:
                self._answers[number] = job.unanswered(question, str(error))
        return cases

    def _heartbeat(self, due_in: float) -> None:
        if monotonic() - self._last_report > _HEARTBEAT_SECONDS:
            self.report(None, due_in)

    def _finish(self, job: Job, questions: dict[int, Question], cases: dict[int, Case], alone: int | None) -> None:
        self.report(alone, _FINISHING_SECONDS)
        started = monotonic()
        results: list[Result] = results_of(list(cases.values()))
        each = (monotonic() - started) / max(1, len(cases))
        for (number, case), result in zip(cases.items(), results, strict=True):
            self._answers[number] = job.answer(
                questions[number], verified(result) if job.verify else result, case.seconds + each
            )

    def _megabytes(self) -> float:
        """The peak so far, where the system tells it."""
        try:
            with open("/proc/self/status") as status:
                return next(int(line.split()[1]) for line in status if line.startswith("VmHWM")) / 1000
        except (OSError, StopIteration):
            return 0.0


def main() -> None:
    # Ctrl-C is the supervisor's to handle, and stray prints must not reach the channel.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    worker = Worker(os.fdopen(os.dup(1), "wb"))
    os.dup2(2, 1)
    catalogue()
    gc.freeze()
    gc.set_threshold(COLLECTOR_THRESHOLD)
    try:
        while True:
            job, questions, shared = pickle.load(sys.stdin.buffer)
            try:
                worker.serve(job, questions, shared)
                gc.collect()
            except BrokenPipeError:
                raise
            except Exception as error:
                kind = "" if isinstance(error, ContradictionError) else f"internal error, {type(error).__name__}: "
                pickle.dump(f"{kind}{error}", worker.channel)
                worker.channel.flush()
                return
    except (EOFError, BrokenPipeError, pickle.UnpicklingError):
        os._exit(0)


if __name__ == "__main__":
    main()
