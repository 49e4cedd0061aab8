"""Runs `pyrecover batch` as a process, and watches its time and memory."""

import resource
import subprocess
import sys
from contextlib import suppress
from pathlib import Path
from time import perf_counter, sleep
from typing import NamedTuple

import psutil

PYRECOVER = [sys.executable, "-m", "pyrecover"]


class Usage(NamedTuple):
    seconds: float
    #: The peaks of the main process and of any one worker.
    main_megabytes: float
    worker_megabytes: float
    #: The seconds of CPU of the main process, and of it with its workers.
    main_cpu: float
    all_cpu: float


def run_batch(collection: Path, *options: object) -> Usage:
    """Writes to COLLECTION.out."""
    command = [*PYRECOVER, "batch", str(collection), *map(str, options), "-o", f"{collection}.out"]
    started, before = perf_counter(), sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    process = psutil.Popen(command, stderr=subprocess.DEVNULL)
    main = worker = 0
    # Until it is waited for, a process that has ended still tells its times.
    while process.status() != psutil.STATUS_ZOMBIE:
        with suppress(psutil.Error):
            main = max(main, process.memory_info().rss)
            worker = max([worker, *(child.memory_info().rss for child in process.children())])
        sleep(0.1)
    seconds, main_cpu = perf_counter() - started, sum(process.cpu_times()[:2])
    assert process.wait() == 0
    all_cpu = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before
    return Usage(seconds, main / 1e6, worker / 1e6, main_cpu, all_cpu)
