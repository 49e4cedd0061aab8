"""Runs `pyrecover batch` as a process, and watches its memory."""

import subprocess
import sys
from contextlib import suppress
from pathlib import Path
from time import perf_counter, sleep

import psutil

PYRECOVER = [sys.executable, "-m", "pyrecover"]


def run_batch(collection: Path, *options: object) -> tuple[float, float, float]:
    """Writes to COLLECTION.out. Gives the seconds, and the peak megabytes of the main process and of any one worker."""
    command = [*PYRECOVER, "batch", str(collection), *map(str, options), "-o", f"{collection}.out"]
    started = perf_counter()
    process = psutil.Popen(command, stderr=subprocess.DEVNULL)
    main = worker = 0
    while process.poll() is None:
        with suppress(psutil.Error):
            main = max(main, process.memory_info().rss)
            worker = max([worker, *(child.memory_info().rss for child in process.children())])
        sleep(0.1)
    assert process.returncode == 0
    return perf_counter() - started, main / 1e6, worker / 1e6
