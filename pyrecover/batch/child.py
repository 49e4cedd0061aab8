"""A process of this package that can be ended at any moment. Requests and reports travel pickled."""

import os
import pickle
import signal
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from queue import Empty, SimpleQueue
from time import sleep
from typing import IO, Any

from ..answer.result import TIME

START_SECONDS = 120.0
_ORPHAN_SECONDS = 0.5
# One thread each, since the workers already fill the cores.
_ENVIRONMENT = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1", "MKL_NUM_THREADS": "1"}

# It loads this very copy of the package, whichever other the path would find first.
_START = """
import sys
from importlib import import_module
from importlib.util import module_from_spec, spec_from_file_location
spec = spec_from_file_location("pyrecover", sys.argv[1])
sys.modules["pyrecover"] = module_from_spec(spec)
spec.loader.exec_module(sys.modules["pyrecover"])
import_module(sys.argv[2]).main()
"""


class Child:
    """It runs the `main` of a module, which calls `connect`."""

    def __init__(self, module: str) -> None:
        package = str(Path(__file__).parents[1] / "__init__.py")
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-c", _START, package, module, str(os.getpid())],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | _ENVIRONMENT,
        )
        self._reports: SimpleQueue[Any] = SimpleQueue()
        threading.Thread(target=self._listen, args=(self._process.stdout,), daemon=True).start()

    def _listen(self, channel: IO[bytes]) -> None:
        with channel, suppress(EOFError, pickle.UnpicklingError, OSError):
            while True:
                self._reports.put(pickle.load(channel))
        self._reports.put(f"the worker process died (exit code {self._process.wait()})")

    def send(self, request: object) -> None:
        assert self._process.stdin is not None
        with suppress(OSError, ValueError):
            pickle.dump(request, self._process.stdin)
            self._process.stdin.flush()

    def report_within(self, seconds: float) -> Any:
        """Text stands for a fault: a limit, or a message."""
        try:
            return self._reports.get(timeout=max(0, min(seconds, threading.TIMEOUT_MAX)))
        except Empty:
            return TIME

    def end(self) -> None:
        self._process.kill()
        self._process.wait()
        with suppress(OSError):
            assert self._process.stdin is not None
            self._process.stdin.close()


def connect() -> Callable[[object], None]:
    """In the child. It gives the function that sends a report."""
    # Ctrl-C is the parent's to handle, and stray prints must not reach the channel.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    channel = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    threading.Thread(target=_end_with, args=(int(sys.argv[-1]),), daemon=True).start()

    def send(report: object) -> None:
        try:
            channel.write(pickle.dumps(report))
            channel.flush()
        except BrokenPipeError:
            # The parent has been ended, as the explorer's workers are by a newer edit.
            os._exit(0)

    return send


def _end_with(parent: int) -> None:
    """A child that is busy would not notice that its input has closed."""
    import psutil

    with suppress(psutil.NoSuchProcess):
        process = psutil.Process(parent)
        while process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
            sleep(_ORPHAN_SECONDS)
    os._exit(0)
