"""Runs chunks of questions in worker processes, which can be ended where grounding cannot be interrupted."""

import threading
from collections.abc import Sequence
from itertools import islice
from time import monotonic
from typing import NamedTuple

from ..answer.result import LIMITS, TIME
from .child import START_SECONDS, Child
from .job import Answer, Job, Question

# clingo never frees a symbol, so a worker is replaced before they add up.
MOST_MEGABYTES, _MOST_QUESTIONS = 200, 50_000
_FEWEST_QUESTIONS = 16


class _Interruption(NamedTuple):
    #: A limit, or a message.
    fault: str
    working_on: int | None
    seconds: float
    #: The answer to that question, should its time have run out.
    standing: Answer | None


class _Process(Child):
    def __init__(self) -> None:
        super().__init__("pyrecover.batch.worker")
        self.served = 0
        self.worn = False

    def ask(
        self, job: Job, questions: dict[int, Question], shared: bool, answers: dict[int, Answer]
    ) -> _Interruption | None:
        # Plain tuples pickle in a fifth of the time.
        self.send((job, [(number, tuple(record), run) for number, (record, run) in questions.items()], shared))
        self.served += len(questions)
        working_on, due_in, standing = None, START_SECONDS, None
        while due_in is not None:
            since = monotonic()
            if not isinstance(report := self.report_within(due_in), tuple):
                return _Interruption(report, working_on, monotonic() - since, standing)
            new_answers, working_on, due_in, megabytes, standing = report
            answers.update(new_answers)
            self.worn = megabytes > MOST_MEGABYTES or self.served > _MOST_QUESTIONS
        return None


class Supervisor:
    """Keeps one worker for each thread that calls it."""

    def __init__(self) -> None:
        self._processes: dict[int, _Process] = {}
        self._lock = threading.Lock()
        self._closed = False
        self._abandoned: set[int] = set()

    def solve(self, job: Job, chunk: Sequence[Question]) -> list[Answer]:
        """Every question gets an answer. Only one that is slow or fatal by itself gets a poor one."""
        answers: dict[int, Answer] = {}
        deaths: set[int] = set()
        shared, most = True, len(chunk)
        self._abandoned.discard(threading.get_ident())
        while waiting := {n: question for n, question in enumerate(chunk) if n not in answers}:
            request = dict(islice(waiting.items(), most if shared else 1))
            interruption = self._process().ask(job, request, shared, answers)
            if interruption or self._process().worn:
                self._retire()
            if not interruption:
                # A worker that leaves early throws its work on the rest away, so the next one takes on less.
                if not request.keys() <= answers.keys():
                    most = max(len(request) // 4, _FEWEST_QUESTIONS)
                continue
            culprit = interruption.working_on if shared else min(request)
            shared = False
            if culprit is not None and culprit not in answers:
                # A first death may have come from outside, so the question gets one more worker.
                if interruption.fault in LIMITS or culprit in deaths:
                    fault, _, seconds, standing = interruption
                    answers[culprit] = (
                        standing._replace(seconds=standing.seconds + seconds)
                        if standing and fault == TIME
                        else job.unanswered(chunk[culprit], fault, seconds)
                    )
                deaths.add(culprit)
        return [answers[number] for number in range(len(chunk))]

    def abandon(self, thread: int) -> None:
        """Ends the work that this thread is waiting for."""
        with self._lock:
            self._abandoned.add(thread)
            process = self._processes.pop(thread, None)
        if process:
            process.end()

    def _process(self) -> _Process:
        with self._lock:
            if self._closed or threading.get_ident() in self._abandoned:
                raise InterruptedError("the batch was stopped")
            if threading.get_ident() not in self._processes:
                self._processes[threading.get_ident()] = _Process()
            return self._processes[threading.get_ident()]

    def _retire(self) -> None:
        with self._lock:
            process = self._processes.pop(threading.get_ident(), None)
        if process:
            process.end()

    def close(self) -> None:
        with self._lock:
            self._closed = True
            processes, self._processes = self._processes, {}
        for process in processes.values():
            process.end()
