"""Turns a signal into an exception."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any


class Terminated(KeyboardInterrupt):
    """SIGTERM, which ends the workers and keeps the output as Ctrl-C does."""


@contextmanager
def raising(name: str, error: type[BaseException]) -> Iterator[bool]:
    """Raises the error on a signal. It yields whether that can be done here."""
    if not hasattr(signal, name) or threading.current_thread() is not threading.main_thread():
        yield False
        return

    def handle(*_: Any) -> None:
        raise error

    earlier = signal.signal(getattr(signal, name), handle)
    try:
        yield True
    finally:
        signal.signal(getattr(signal, name), earlier)
