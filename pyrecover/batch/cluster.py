"""Chunks of questions on a Dask cluster."""

import hashlib
import pickle
import threading
from functools import cache
from typing import Any

from .. import __version__
from ..asp.solver import ENCODINGS
from ..errors import InputError
from .job import Answer, Job, Question
from .supervisor import Supervisor

_CONNECT_SECONDS, _WATCH_SECONDS = 15, 0.2
_ON_THIS_MACHINE = Supervisor()


@cache
def release() -> str:
    """The version and a digest of the rules, since a researcher may have edited those."""
    rules = b"".join(path.read_bytes() for path in sorted(ENCODINGS.rglob("*.lp")))
    return f"{__version__} (rules {hashlib.blake2b(rules, digest_size=4).hexdigest()})"


def connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError("--scheduler needs Dask: install pyrecover with its 'dask' extra") from None
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None
    # A lambda travels whole, so it also runs where the package is older, or absent.
    versions = client.run(lambda: __import__("pyrecover").__version__, on_error="return")
    for worker, version in versions.items():
        if version != __version__:
            client.close()
            found = f"pyrecover {version}" if isinstance(version, str) else "no pyrecover"
            raise InputError(f"the Dask worker {worker} has {found}, and this is {__version__}")
    return client


def submit(client: Any, job: Job, chunk: list[Question]) -> Any:
    # Dask would search any list or tuple for tasks of its own.
    return client.submit(solve_remotely, release(), pickle.dumps((job, chunk)), pure=False, retries=3)


def solve_remotely(wanted: str, request: bytes) -> list[Answer]:
    """What a Dask worker runs. Dask cannot stop a task, so a watcher ends the solver once nobody waits for it."""
    from distributed import get_worker

    if wanted != release():
        raise InputError(f"a worker has pyrecover {release()}, and the batch was started with {wanted}")
    worker, done, thread = get_worker(), threading.Event(), threading.get_ident()
    task = worker.state.tasks[worker.get_current_task()]

    def watch() -> None:
        while not done.wait(_WATCH_SECONDS):
            if task.state == "cancelled" or worker.status.name.startswith("clos"):
                _ON_THIS_MACHINE.abandon(thread)

    watcher = threading.Thread(target=watch, daemon=True)
    watcher.start()
    try:
        return _ON_THIS_MACHINE.solve(*pickle.loads(request))
    finally:
        done.set()
        watcher.join()
