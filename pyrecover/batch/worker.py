"""A worker process. It reads requests from standard input and reports on standard output, both pickled.

Each report says within how many seconds the next is due, and the supervisor ends a worker that is late.
"""

import gc
import os
import pickle
import sys
from collections.abc import Callable, Sequence
from time import monotonic

import psutil

from ..answer.result import MEMORY, TIME, Result
from ..asp.guard import grace
from ..check.verification import verified
from ..errors import ContradictionError, InputError
from ..formats.collection import Record
from ..graph.mgraph import MGraph
from ..orders.policies import results_under_policies
from ..refute.catalogue import catalogue
from ..solving.case import Case
from ..solving.pipeline import Watcher, finished
from ..solving.results import at_limit, with_shadows
from .child import connect
from .job import Answer, Job, Question
from .supervisor import MOST_MEGABYTES

_LARGE_SEARCH = 5_000
_READING_SECONDS = _FINISHING_SECONDS = 120.0
_HEARTBEAT_SECONDS, _SHARED_ROUND_SECONDS = 0.1, 5.0
#: A search makes many small objects and frees none until it ends, so frequent collections would find nothing.
COLLECTOR_THRESHOLD = 200_000


#: New answers, the question that has the worker to itself, the seconds to the next report, megabytes, and the answer
#: to that question in case the worker is ended.
Report = tuple[dict[int, Answer], int | None, float | None, float, Answer | None]


class Worker(Watcher):
    def __init__(self, send: Callable[[Report], None], memory: Callable[[], float]) -> None:
        super().__init__()
        self._send = send
        self._memory = memory
        self._answers: dict[int, Answer] = {}
        self._numbers: dict[Case, int] = {}
        self._alone: int | None = None
        self._last_report = self._due_in = 0.0

    def report(self, working_on: int | None, due_in: float | None, standing: Answer | None = None) -> None:
        """With nothing due, the request is done."""
        self._send((self._answers, working_on, due_in, self._memory(), standing))
        self._answers, self._last_report = {}, monotonic()

    def serve(self, job: Job, questions: dict[int, Question], shared: bool) -> None:
        self.report(None if shared else min(questions), _READING_SECONDS)
        self._job, self._questions = job, questions
        self._numbers = {case: number for number, case in self._read(job, questions).items()}
        for cases in finished(list(self._numbers), self, shared=shared):
            self._finish(job, questions, cases)
            # The supervisor gives what is left to a fresh worker.
            if self._memory() > MOST_MEGABYTES:
                break
        self._numbers = {}
        self.report(None, None)

    def starting(self, cases: Sequence[Case], alone: bool) -> None:
        self._alone = self._numbers[cases[0]] if alone else None
        self._due_in = _due_in(cases[0]) if alone else max(map(_due_in, cases)) + _SHARED_ROUND_SECONDS
        self.report(self._alone, self._due_in, self._standing(cases[0], at_limit(cases[0], TIME)) if alone else None)

    def _standing(self, case: Case, result: Result) -> Answer:
        return self._job.answer(self._questions[self._numbers[case]], result, case.seconds)

    def progress(self, status: str) -> None:
        if self._alone is None and monotonic() - self._last_report > _HEARTBEAT_SECONDS:
            self.report(None, self._due_in)

    def _read(self, job: Job, questions: dict[int, Question]) -> dict[int, Case]:
        cases = {}
        graphs: dict[Record, MGraph] = {}
        for number, question in questions.items():
            try:
                started = monotonic()
                if kept := job.kept(question):
                    self._answers[number] = (self._verified_answer if job.verify else Job.answer)(
                        job, question, kept, 0
                    )
                    continue
                if question.record not in graphs:
                    graphs[question.record] = question.record.graph(job.overrides)
                cases[number] = job.case(question, graphs[question.record])
                cases[number].seconds = monotonic() - started
            except InputError as error:
                self._answers[number] = job.unanswered(question, str(error))
        return cases

    def _finish(self, job: Job, questions: dict[int, Question], cases: list[Case]) -> None:
        started, is_alone = monotonic(), len(cases) == 1 and self._alone == self._numbers[cases[0]]
        # A case that is alone finishes within what its last report allowed.
        if not is_alone:
            self.report(None, _FINISHING_SECONDS)
        searched = any(case.search and case.search.spent > _LARGE_SEARCH for case in cases)
        results = results_under_policies(cases)
        if is_alone and not cases[0].is_derived:
            # The search for shadows is optional, and must not cost the verdict.
            self.report(self._alone, _due_in(cases[0]), self._standing(cases[0], results[0]))
        results = with_shadows(cases, results)
        each = (monotonic() - started) / len(cases)
        for case, result in zip(cases, results, strict=True):
            number = self._numbers[case]
            # A search holds far more memory than its result.
            case.close(MEMORY)
            answer = self._verified_answer if job.verify else Job.answer
            self._answers[number] = answer(job, questions[number], result, case.seconds + each)
        if searched:
            gc.collect()

    def _verified_answer(self, job: Job, question: Question, result: Result, seconds: float) -> Answer:
        """The checks of a whole chunk could outlast the time that one report allows."""
        started = monotonic()
        if self._alone is not None or started - self._last_report > _HEARTBEAT_SECONDS:
            self.report(self._alone, _FINISHING_SECONDS)
        return job.answer(question, verified(result), seconds)._replace(checking_seconds=monotonic() - started)


def _due_in(case: Case) -> float:
    """A search checks its own time between waves. This leaves it room to, before it is ended from outside."""
    return max(0, case.time_left) + grace(case.options.timeout)


def main() -> None:
    send, process = connect(), psutil.Process()
    worker = Worker(send, lambda: process.memory_info().rss / 1e6)
    catalogue()
    gc.freeze()
    gc.set_threshold(COLLECTOR_THRESHOLD)
    try:
        while True:
            job, plain, shared = pickle.load(sys.stdin.buffer)
            questions = {number: Question(Record(*record), run) for number, record, run in plain}
            try:
                worker.serve(job, questions, shared)
                gc.collect()
            except BrokenPipeError:
                raise
            except MemoryError:
                send(MEMORY)
                return
            except Exception as error:
                kind = "" if isinstance(error, ContradictionError) else f"internal error, {type(error).__name__}: "
                send(f"{kind}{error}")
                return
    except (EOFError, BrokenPipeError, pickle.UnpicklingError):
        os._exit(0)


if __name__ == "__main__":
    main()
