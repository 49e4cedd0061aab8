"""Runs each task in a process of its own, which the time limit or a newer task of the same kind ends."""

import multiprocessing
import signal
import threading
import warnings
from collections.abc import Callable
from multiprocessing.connection import Connection, wait
from multiprocessing.process import BaseProcess
from typing import Any, TypeVar, cast

from ..errors import InputError

T = TypeVar("T")


class Superseded(Exception):
    """A newer task took its place."""


def _serve(answers: Connection, task: Callable[..., Any], arguments: tuple[Any, ...]) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    warnings.simplefilter("ignore")
    try:
        answers.send((task(*arguments), None))
    except InputError as error:
        answers.send((None, str(error)))
    except MemoryError:
        answers.send((None, "the memory ran out"))


class Workers:
    def __init__(self) -> None:
        can_fork = "forkserver" in multiprocessing.get_all_start_methods()
        self._context: Any = multiprocessing.get_context("forkserver" if can_fork else "spawn")
        if can_fork:
            self._context.set_forkserver_preload([f"{__package__}.warm"])
        self._running: dict[object, BaseProcess] = {}
        self._lock = threading.Lock()

    def cancel(self, lane: object) -> None:
        with self._lock:
            if process := self._running.pop(lane, None):
                process.kill()

    def run(self, lane: object, seconds: float, task: Callable[..., T], *arguments: Any) -> T:
        ours, theirs = self._context.Pipe(duplex=False)
        process = self._context.Process(target=_serve, args=(theirs, task, arguments), daemon=True)
        with self._lock:
            if earlier := self._running.get(lane):
                earlier.kill()
            process.start()
            self._running[lane] = process
        theirs.close()
        try:
            value, fault = (
                ours.recv()
                if wait([ours], seconds)
                else (None, f"this took more than {seconds:g} seconds; start with a higher --timeout")
            )
        except (EOFError, OSError):
            value, fault = None, "the worker stopped without an answer; the terminal may say why"
        with self._lock:
            ours.close()
            if self._running.get(lane) is not process:
                raise Superseded
            self._running.pop(lane).kill()
        if fault:
            raise InputError(fault)
        return cast(T, value)

    def close(self) -> None:
        for lane in list(self._running):
            self.cancel(lane)
