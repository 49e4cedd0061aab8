"""Runs chunks of questions in worker processes, which can be ended where grounding cannot be interrupted."""

import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Sequence
from contextlib import suppress
from itertools import islice
from pathlib import Path
from queue import Empty, SimpleQueue
from time import monotonic
from typing import IO, Any, NamedTuple

from ..answer.result import LIMITS, TIME
from .job import Answer, Job, Question

DIED = "the worker process died"
_START_SECONDS = 120.0
# clingo never frees a symbol, so a worker is replaced before they add up.
MOST_MEGABYTES, _MOST_QUESTIONS = 200, 50_000
_FEWEST_QUESTIONS = 16
# One thread each, since the workers already fill the cores.
_ENVIRONMENT = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1", "MKL_NUM_THREADS": "1"}

# The worker loads this very copy of the package, whichever other the path would find first.
_START = """
import sys
from importlib.util import module_from_spec, spec_from_file_location
spec = spec_from_file_location("pyrecover", sys.argv[1])
sys.modules["pyrecover"] = module_from_spec(spec)
spec.loader.exec_module(sys.modules["pyrecover"])
from pyrecover.batch.worker import main
main()
"""


class _Interruption(NamedTuple):
    #: A limit, or a message.
    fault: str
    working_on: int | None
    seconds: float
    tried: dict[str, Any]


class _Process:
    def __init__(self) -> None:
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-c", _START, str(Path(__file__).parents[1] / "__init__.py")],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | _ENVIRONMENT,
        )
        self.reports: SimpleQueue[Any] = SimpleQueue()
        self.served = 0
        self.worn = False
        threading.Thread(target=self._listen, args=(self.process.stdout,), daemon=True).start()

    def _listen(self, channel: IO[bytes]) -> None:
        with channel, suppress(EOFError, pickle.UnpicklingError, OSError):
            while True:
                self.reports.put(pickle.load(channel))
        self.reports.put(f"{DIED} (exit code {self.process.wait()})")

    def ask(
        self, job: Job, questions: dict[int, Question], shared: bool, answers: dict[int, Answer]
    ) -> _Interruption | None:
        assert self.process.stdin is not None
        with suppress(OSError, ValueError):
            pickle.dump((job, questions, shared), self.process.stdin)
            self.process.stdin.flush()
        self.served += len(questions)
        working_on, due_in, tried = None, _START_SECONDS, dict[str, Any]()
        while due_in is not None:
            since = monotonic()
            try:
                report = self.reports.get(timeout=min(due_in, threading.TIMEOUT_MAX))
            except Empty:
                report = TIME
            if not isinstance(report, tuple):
                return _Interruption(report, working_on, monotonic() - since, tried)
            new_answers, working_on, due_in, megabytes, tried = report
            answers.update(new_answers)
            self.worn = megabytes > MOST_MEGABYTES or self.served > _MOST_QUESTIONS
        return None

    def end(self) -> None:
        self.process.kill()
        self.process.wait()
        with suppress(OSError):
            assert self.process.stdin is not None
            self.process.stdin.close()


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
                    fault, _, seconds, tried = interruption
                    answers[culprit] = job.unanswered(chunk[culprit], fault, seconds, tried)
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
