"""Nothing is lost when a real process is killed, interrupted, late or out of disk."""

import gzip
import json
import os
import resource
import shutil
import signal
import subprocess
import sys
from functools import partial
from itertools import islice

import psutil
import pytest
from support.graphs import INSTANCES, ROOT, THREE_VARIABLES, instance
from support.processes import line_count, records_in, run, start, wait_until, write_collection

from pyrecover import Family, InputError, parse_graph
from pyrecover.batch.cluster import solve_remotely


@pytest.fixture(scope="module")
def collection(tmp_path_factory):
    return write_collection(tmp_path_factory.mktemp("input") / "graphs.jsonl", islice(THREE_VARIABLES, 150))


@pytest.fixture(scope="module")
def expected(collection):
    return run("batch", collection, "-s", "rej", "--jobs", 1).stdout


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out.jsonl"


def batch(collection, out, *more):
    return "batch", collection, "-s", "rej", "--jobs", 2, "-o", out, *more


def under_way(collection, out, *more):
    # A shell's background jobs inherit a deaf ear for Ctrl-C.
    listen = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)
    process = start(*batch(collection, out, *more), start_new_session=True, preexec_fn=listen)
    wait_until(lambda: line_count(out) > 1)
    return process


def assert_resumes(collection, out, expected):
    assert line_count(out) < expected.count("\n")
    assert run(*batch(collection, out, "--resume")).returncode == 0
    assert out.read_text() == expected


def all_ended(processes):
    def ended(process):
        try:
            return process.status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    return all(map(ended, processes))


def test_a_worker_that_dies_is_replaced(collection, out, expected):
    process = under_way(collection, out)
    for worker in psutil.Process(process.pid).children():
        worker.kill()
    process.communicate()
    assert process.returncode == 0 and out.read_text() == expected


def test_ctrl_c_ends_quietly_and_resumes(collection, out, expected):
    process = under_way(collection, out)
    os.killpg(process.pid, signal.SIGINT)
    _, err = process.communicate()
    assert process.returncode == 130 and "--resume" in err and "Traceback" not in err
    assert_resumes(collection, out, expected)


def test_a_kill_leaves_no_worker_behind_and_resumes(collection, out, expected):
    process = under_way(collection, out)
    workers = psutil.Process(process.pid).children()
    process.kill()
    process.communicate()
    assert workers and wait_until(lambda: all_ended(workers))
    assert_resumes(collection, out, expected)


def test_a_full_disk_leaves_a_torn_line_and_resumes(collection, out, expected):
    done = run(*batch(collection, out), preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (50_001, 50_001)))
    assert done.returncode == 2 and "--resume" in done.stderr and "Traceback" not in done.stderr
    assert not out.read_text().endswith("\n")
    assert_resumes(collection, out, expected)


@pytest.mark.parametrize("name", ["out.csv", "out.jsonl.gz"])
def test_other_formats_resume_from_any_byte(cli, tmp_path, name):
    collection = write_collection(tmp_path / "graphs.jsonl", islice(THREE_VARIABLES, 30))
    path = tmp_path / name
    read = gzip.decompress if name.endswith(".gz") else bytes
    cli(*batch(collection, path))
    whole = path.read_bytes()
    for length in (1, len(whole) - 3):
        path.write_bytes(whole[:length])
        assert cli(*batch(collection, path, "--resume")).status == 0
        assert read(path.read_bytes()) == read(whole)


def test_resume_refuses_other_input_and_other_options(cli, collection, out, expected, tmp_path):
    out.write_text(expected[:20_000])
    other = write_collection(tmp_path / "other.jsonl", Family(2))
    for command in (batch(other, out), batch(collection, out, "-q", "P(X)"), batch(collection, out, "--budget", 9)):
        status, _, err = cli(*command, "--resume")
        assert status == 2 and "other input or other options" in err
    assert out.read_text() == expected[:20_000]


def test_two_runs_cannot_write_one_file(cli, collection, out, expected):
    process = under_way(collection, out)
    process.send_signal(signal.SIGSTOP)
    status, _, err = cli(*batch(collection, out, "--resume"))
    process.send_signal(signal.SIGCONT)
    process.communicate()
    assert status == 2 and "another run" in err and out.read_text() == expected


# Python runs this as each process starts. It spoils the programs of a graph that has a node 11.
SABOTAGE = """
import os
from pyrecover.asp import solver

ground = solver._ground
solver._ground = lambda text, options: ground({spoilt} if "0011)" in text else text, options)
"""
ENDLESS = '"n(1..3000). :- n(A), n(B), n(C), A*B+C < 0."'


@pytest.mark.parametrize(
    ("spoilt", "verdict", "reason"),
    [(ENDLESS, "unknown", "limit"), ("os._exit(9)", "error", "line 5: the worker process died (exit code 9)")],
    ids=["stuck in grounding", "fatal"],
)
def test_a_graph_that_stops_its_worker_costs_its_neighbours_nothing(tmp_path, out, spoilt, verdict, reason):
    (tmp_path / "sitecustomize.py").write_text(SABOTAGE.format(spoilt=spoilt))
    graphs = [*[instance("figure-1a")] * 4, Family(6).blank, *[instance("figure-1b")] * 3]
    path = write_collection(tmp_path / "c.jsonl", graphs)
    run("batch", path, "--timeout", 2, "--jobs", 1, "-o", out, env=os.environ | {"PYTHONPATH": str(tmp_path)})
    outcomes = [(result["verdict"], result["reason"]) for result in records_in(out)]
    assert outcomes.pop(4) == (verdict, reason) and outcomes == [("recoverable", None)] * 7


@pytest.fixture
def cluster(tmp_path):
    """A real scheduler and two workers on loopback."""

    def dask(*arguments):
        command = [sys.executable, "-m", "dask", *arguments, "--scheduler-file", "scheduler.json", "--no-dashboard"]
        command += ["--host", "127.0.0.1", "--dashboard-address", "127.0.0.1:0"]
        return subprocess.Popen(command, cwd=tmp_path, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)

    processes = [dask("scheduler", "--port", "0"), *(dask("worker", "--nthreads", "1", "--no-nanny") for _ in range(2))]
    try:
        from distributed import Client

        with Client(scheduler_file=str(tmp_path / "scheduler.json"), timeout=60) as client:
            client.wait_for_workers(2, timeout=60)
            address = client.scheduler.address
        yield address, processes[1:]
    finally:
        for process in processes:
            process.kill()
            process.wait()


@pytest.mark.lowest
def test_dask_gives_the_same_results_though_a_worker_is_killed(collection, out, expected, cluster):
    address, workers = cluster
    process = under_way(collection, out, "--scheduler", address)
    workers[0].kill()
    assert line_count(out) < expected.count("\n")
    _, err = process.communicate()
    assert process.returncode == 0 and "Traceback" not in err and out.read_text() == expected


def test_a_signal_ends_the_solvers_of_a_cluster(tmp_path, out, cluster):
    address, workers = cluster
    process = start(
        "batch", INSTANCES / "open.jsonl", "--budget", 10**9, "--timeout", 600, "-o", out, "--scheduler", address
    )

    def solvers():
        children = (child for worker in workers for child in psutil.Process(worker.pid).children(recursive=True))
        return [child for child in children if child.status() != psutil.STATUS_ZOMBIE and child.cpu_times().user > 1.5]

    wait_until(solvers)
    process.terminate()
    process.communicate()
    wait_until(lambda: not solvers())
    assert process.returncode == 143


def test_a_worker_with_other_rules_is_refused():
    with pytest.raises(InputError, match="the batch was started with 0.0.1"):
        solve_remotely("0.0.1", b"")


def test_workers_use_the_checkout_that_started_them(tmp_path):
    for folder in ("pyrecover", "encodings"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    rules = tmp_path / "encodings/derive/search/rej_moves.lp"
    rules.write_text(rules.read_text().replace("legal(T,rej,Effect).", "legal(T,rej,Effect), #false."))
    script = f"import sys; sys.path.insert(0, {str(tmp_path)!r}); import pyrecover as p\n"
    script += (
        "print(p.solve('X -> R_Y; Y', strategy='rej').verdict, "
        "next(p.solve_many(['X -> R_Y; Y'], None, 'rej')).verdict)"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).split() == ["unknown"] * 2


def test_a_stored_death_of_a_worker_is_asked_again_by_a_hunt(cli, tmp_path):
    command = "hunt", "--partial", 2, "-j", 1, "-o", tmp_path / "hunt"
    report, level = cli(*command).out, tmp_path / "hunt" / "edges-1.jsonl"
    first, *others = records_in(level)
    first |= {"verdict": "error", "reason": "the worker process died", "formula": None, "derivation": None}
    level.write_text("".join(f"{json.dumps(record)}\n" for record in (first, *others)))
    assert cli(*command, "--resume")[:2] == (0, report)


def test_a_worker_that_is_ended_in_a_later_round_leaves_its_evidence(tmp_path, out):
    (tmp_path / "sitecustomize.py").write_text(
        "import time\nfrom pyrecover.refute.numerical import Refuter\nrun = Refuter.run\n"
        "Refuter.run = lambda self, work, end: time.sleep(99) if work > 2000 else run(self, work, end)\n"
    )
    path = write_collection(
        tmp_path / "c.jsonl", [parse_graph("X -> Y -> R_Z -> R_X; X -> R_Y -> R_Z; R_X <-> R_Y; Z")]
    )
    run("batch", path, "--timeout", 6, "--jobs", 1, "-o", out, env=os.environ | {"PYTHONPATH": str(tmp_path)})
    (result,) = records_in(out)
    assert result["limit"] == "time" and "weighting" in result["tried"]["exhausted"] and result["tried"]["submodels"]
