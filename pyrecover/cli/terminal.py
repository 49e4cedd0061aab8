"""Warnings and progress, on standard error."""

import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from time import monotonic
from typing import Any, TypeVar

from ..errors import printable

T = TypeVar("T")
_PATIENCE_SECONDS = 0.7


def warn(message: str) -> None:
    print(f"pyrecover: warning: {printable(message)}", file=sys.stderr)


def tracked(items: Iterable[T], title: str, total: int | None) -> Iterable[T]:
    if not sys.stderr.isatty():
        return items
    from tqdm import tqdm

    return tqdm(items, title, total, leave=False, unit=" results", dynamic_ncols=True, smoothing=0.02)


@contextmanager
def status_line() -> Iterator[Callable[[str], None]]:
    """Shows what a long solve is doing. A quick one shows nothing, and does not even import tqdm."""
    started = monotonic()
    bars: list[Any] = []

    def show(status: str) -> None:
        if not bars and monotonic() - started > _PATIENCE_SECONDS and sys.stderr.isatty():
            from tqdm import tqdm

            bars.append(tqdm(bar_format="[{elapsed}] {desc}", leave=False))
        for bar in bars:
            bar.set_description_str(status)

    try:
        yield show
    finally:
        for bar in bars:
            bar.close()


@contextmanager
def resumable(advice: str | None) -> Iterator[None]:
    """Adds to an interruption or a failed write what the user can do about it."""
    try:
        yield
    except (KeyboardInterrupt, OSError) as error:
        if advice:
            error.add_note(advice)
        raise
