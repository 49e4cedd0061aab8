"""Running the command line as a real process."""

import json
import subprocess
import sys
import time

COMMAND = [sys.executable, "-m", "pyrecover"]


def start(*arguments, **options):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    return subprocess.Popen([*COMMAND, *map(str, arguments)], **pipes | options)


def run(*arguments, **options):
    return subprocess.run([*COMMAND, *map(str, arguments)], capture_output=True, text=True, timeout=300, **options)


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not (value := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.01)
    return value


def line_count(path):
    return path.read_bytes().count(b"\n") if path.exists() else 0


def write_collection(path, graphs):
    path.write_text("".join(json.dumps(graph.to_json()) + "\n" for graph in graphs))
    return path


def records_in(path):
    return [json.loads(line) for line in path.read_text().splitlines()]
