"""Lets a command stop waiting for clingo, which cannot be interrupted while it grounds.

Inside `guarded`, clingo works on a thread of its own. Signals then reach the main thread, and an overdue call is left
behind. Only the end of the process stops it, so this is for commands, and not for the library.
"""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeVar

T = TypeVar("T")


def grace(seconds: float) -> float:
    """The time past a limit in which work may still wind up by itself."""
    return max(0.5, seconds / 10)


class Overdue(Exception):
    """The time limit passed in the middle of some work."""


class _Guard:
    seconds: float | None = None
    #: Calls that have begun and not ended.
    running = 0


@contextmanager
def guarded(seconds: float) -> Iterator[None]:
    _Guard.seconds = min(seconds + grace(seconds), threading.TIMEOUT_MAX)
    try:
        yield
    finally:
        _Guard.seconds = None


def is_guarded() -> bool:
    return _Guard.seconds is not None


def left_work_behind() -> bool:
    return _Guard.running > 0


def call(work: Callable[[], T]) -> T:
    if (seconds := _Guard.seconds) is None:
        return work()
    values: list[T] = []
    errors: list[BaseException] = []
    done = threading.Event()

    def run() -> None:
        try:
            values.append(work())
        except BaseException as error:
            errors.append(error)
        _Guard.running -= 1
        done.set()

    _Guard.running += 1
    try:
        threading.Thread(target=run, daemon=True).start()
    except RuntimeError:
        _Guard.running -= 1
        raise MemoryError from None
    if not done.wait(seconds):
        raise Overdue
    if errors:
        raise errors.pop()
    return values[0]
