"""A function in a user's Python file. It travels as text, so that every worker runs the same."""

import re
import signal
import sys
import threading
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stdout
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any

from ..errors import InputError, did_you_mean
from ..formats.reading import text_of_file
from ..graph.mgraph import MGraph
from ..graph.records import graph_from_json, record_of

_NAMED = re.compile(r"(.+\.py)(?::(.*))?", re.IGNORECASE)
_LONGEST_SECONDS = 1e8


class Fault(Exception):
    """The user's code failed on one graph."""


class _Hang(BaseException):
    """It passes any `except Exception` in the user's code."""


@dataclass(frozen=True)
class UserCode:
    text: str
    source: str
    function: str
    #: Where its own imports are sought. A run is not tied to it.
    folder: str = field(default="", repr=False)

    def __str__(self) -> str:
        return f"{self.source}:{self.function}"

    def call(self, graph: MGraph, query: str, seconds: float) -> Any:
        """The function gets a graph of its own, so that it cannot change the question."""
        with _watched(self, seconds):
            return _function(self)(graph_from_json(record_of(graph)), query)


def names_code(text: str) -> bool:
    return bool(_NAMED.fullmatch(text))


def code_of(text: str, seconds: float) -> UserCode:
    """From FILE.py:NAME. The file is run at once, so that a mistake in it is told before any work."""
    if not (match := _NAMED.fullmatch(text)) or not match[2]:
        raise InputError(f"{text} names no function; write FILE.py:NAME")
    path = Path(match[1])
    code = UserCode(text_of_file(path), path.name, match[2], str(path.resolve().parent))
    try:
        with _watched(code, seconds):
            _function(code)
    except Fault as fault:
        raise InputError(str(fault)) from None
    return code


@cache
def _function(code: UserCode) -> Callable[[MGraph, str], Any]:
    # Dataclasses and pickling look a module up by its name.
    module = ModuleType(f"pyrecover_user_{Path(code.source).stem}")
    sys.modules[module.__name__] = module
    module.__file__ = str(Path(code.folder, code.source))
    sys.path += [code.folder] * (code.folder not in sys.path)
    exec(compile(code.text, code.source, "exec"), vars(module))
    functions: dict[str, Callable[[MGraph, str], Any]] = {
        name: value for name, value in vars(module).items() if callable(value)
    }
    if code.function not in functions:
        raise Fault(f"{code.source} has no function {code.function}.{did_you_mean(code.function, functions)}")
    return functions[code.function]


@contextmanager
def _watched(code: UserCode, seconds: float) -> Iterator[None]:
    """Turns whatever goes wrong within it into a `Fault` with the user's line. Prints go to standard error."""
    try:
        with redirect_stdout(sys.stderr), _alarm(seconds):
            yield
    except Fault:
        raise
    except (Exception, SystemExit, _Hang) as error:
        lines = [frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == code.source]
        lines += [error.lineno] if isinstance(error, SyntaxError) and error.filename == code.source else []
        message = error.msg if isinstance(error, SyntaxError) else error
        cause = (
            f"still running after {seconds:g} s" if isinstance(error, _Hang) else f"{type(error).__name__}: {message}"
        )
        raise Fault(f"{code.source}{f', line {lines[-1]}' if lines else ''}: {cause}") from None


@contextmanager
def _alarm(seconds: float) -> Iterator[None]:
    """Where there are no signals, only the end of the worker stops a hang."""
    if not hasattr(signal, "SIGALRM") or threading.current_thread() is not threading.main_thread():
        yield
        return

    def ring(*_: object) -> None:
        raise _Hang

    handler = signal.signal(signal.SIGALRM, ring)
    outer, _ = signal.setitimer(signal.ITIMER_REAL, min(max(seconds, 0.01), _LONGEST_SECONDS))
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, outer)
        signal.signal(signal.SIGALRM, handler)
