"""Time limits, interruptions and exhausted memory. A command that ignored them here would never end."""

import json
import os
import signal
import sys
import time

import numpy as np
import psutil
import pytest
from support.graphs import INSTANCES, instance, solve_all
from support.processes import run, start, wait_until
from support.studies import Study

from pyrecover import Family, InputError, estimate, list_orders, parse_graph, read_graph, solve, solve_many
from pyrecover.asp import solver
from pyrecover.asp.records import forget
from pyrecover.graph.query import parse_query
from pyrecover.solving.case import Case
from pyrecover.solving.options import Options
from pyrecover.solving.stages import run_round

ENDLESS = "n(0). n(X+1) :- n(X), X < 2000000000. :- n(-1)."
FIGURE = INSTANCES / "figure-1a.json"


@pytest.fixture
def endless(tmp_path):
    (tmp_path / "endless.lp").write_text(ENDLESS)
    return tmp_path / "endless.lp"


@pytest.fixture
def long_chain(tmp_path):
    """Its c-components take minutes and gigabytes to ground."""
    names = [f"V{k}" for k in range(2500)]
    edges = [[f"{a}", f"{b}"] for k, a in enumerate(names) for b in names[k + 1 : k + 3]]
    record = {"variables": names, "missing": {name: f"R{name}" for name in names}, "directed": edges}
    record["bidirected"] = [[f"R{a}", f"R{b}"] for a, b in edges] + [[names[-1], "RV0"]]
    record["directed"] += [[a, f"R{b}"] for a, b in edges]
    (tmp_path / "chain.json").write_text(json.dumps(record))
    return tmp_path / "chain.json"


def test_solve_gives_unknown_at_its_time_limit(long_chain):
    done = run("solve", long_chain, "-s", "extended", "--timeout", 0.5, "--format", "json")
    assert (done.returncode, json.loads(done.stdout)["reason"]) == (0, "limit")


@pytest.mark.parametrize(
    "command", [["orders", FIGURE], ["generate", "--partial", 2], ["hunt", "--partial", 2, "-j", 1]]
)
def test_the_time_limit_holds_for_users_rules(command, endless):
    done = run(*command, "--constraints", endless, "--timeout", 0.5)
    assert done.returncode == 2 and "the time ran out" in done.stderr


@pytest.mark.parametrize(("sign", "status"), [(signal.SIGINT, 130), (signal.SIGTERM, 143)])
def test_a_signal_ends_grounding(endless, sign, status):
    process = start(
        "orders",
        FIGURE,
        "--constraints",
        endless,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
    )
    wait_until(lambda: psutil.Process(process.pid).memory_info().rss > 150e6)
    process.send_signal(sign)
    _, err = process.communicate(timeout=30)
    assert process.returncode == status and "Traceback" not in err


@pytest.mark.parametrize("sign", [signal.SIGTERM, signal.SIGKILL])
def test_no_busy_worker_outlives_its_batch(long_chain, sign):
    process = start("batch", long_chain, "-s", "extended", "-j", 1, "--timeout", 600, "--budget", 10**9)
    (worker,) = wait_until(lambda: [c for c in psutil.Process(process.pid).children() if c.cpu_times().user > 1.5])
    os.kill(process.pid, sign)
    process.communicate(timeout=30)
    assert wait_until(lambda: not worker.is_running() or worker.status() == psutil.STATUS_ZOMBIE)


def test_exhausted_memory_is_a_limit(cli, monkeypatch):
    def exhausted(*_):
        raise MemoryError

    monkeypatch.setattr(solver, "_ground", exhausted)
    # Nothing is remembered from earlier questions while programs are recorded.
    with solver.recording():
        assert (solve("X -> Y; X -> R_Y").verdict, solve("X -> R_X").reason) == ("unknown", "limit")
        assert json.loads(cli("solve", "X -> R_X", "--format", "json").out)["reason"] == "limit"


def test_a_scheduler_without_workers_is_reported():
    distributed = pytest.importorskip("distributed")
    with distributed.LocalCluster(n_workers=0, host="127.0.0.1", dashboard_address=None, processes=True) as cluster:
        process = start("batch", FIGURE, "--scheduler", cluster.scheduler_address)
        try:
            assert "has no workers" in process.stderr.readline()
        finally:
            process.kill()
            process.communicate()


@pytest.mark.parametrize(
    ("rules", "message"),
    [
        (':- step(S), 1 = 2, tuches(S,"R_X").', "unknown predicate, or wrong number of arguments: tuches"),
        (":- touches(S,r_x).", "r_x matches no node; put names in double quotes. Did you mean R_X?"),
        (":- action(S,divid).", "Did you mean divide?"),
        ("%* never closed", "never closed"),
    ],
)
def test_a_rule_that_could_match_nothing_is_refused(rules, message):
    with pytest.raises(InputError) as refusal:
        list_orders("X -> Y -> R_X; X -> R_Y", constraints=rules)
    assert message in str(refusal.value)


@pytest.mark.parametrize(
    ("rules", "message"), [(':- edge(X,"Y").', "X is a variable"), ('egde("X","Y").', "nothing uses egde")]
)
def test_a_doubtful_rule_is_warned_of(rules, message):
    with pytest.warns(UserWarning, match=message):
        next(iter(Family(2, constraints=rules)))


def test_comments_nest():
    rules = '%* outer %* inner *% "nobody" #include *%\n:- edge(_,_).'
    assert len(list(Family(2, constraints=rules))) == 1


def test_the_search_has_its_share_of_the_last_round_before_refutation():
    graph = parse_graph("X -> Y -> R_Z -> R_X; X -> R_Y -> R_Z; R_X <-> R_Y; Z")
    case, stages = Case(graph, parse_query(None, graph), Options(budget=3_000)), []
    run_round([case], lambda status: None)
    run_round([case], stages.append)
    assert [stage for stage in stages if stage in ("search", "numerical")] == ["search", "numerical", "search"]


def test_python_and_a_batch_give_unknown_at_the_limit_and_leave_no_process(long_chain):
    graph, before = read_graph(long_chain), psutil.Process().children()
    graph.meta = {"kept": lambda: None}
    result = solve(graph, strategy="extended", timeout=0.5)
    assert (result.limit, result.graph, result.meta) == ("time", graph, graph.meta)
    assert [r.limit for r in solve_many(long_chain, strategy="extended", timeout=0.5, jobs=1)] == ["time"]
    assert psutil.Process().children() == before


def test_the_time_limit_holds_for_users_rules_in_python():
    assert list_orders("X -> Y -> R_X", constraints=ENDLESS, timeout=0.5).result.limit == "time"


@pytest.mark.parametrize(
    ("graph", "option", "extra", "verdict"),
    [
        ("X -> R_X", ["--models"], "pyrecover.refute.illustrate.with_models", "not_recoverable"),
        ("X -> R_X", [], "pyrecover.solving.results.conditionals", "not_recoverable"),
        ("X -> Y -> R_X", ["--best", "steps"], "pyrecover.orders.best.best_result", "recoverable"),
    ],
)
def test_an_extra_that_never_ends_leaves_the_verdict(cli, monkeypatch, graph, option, extra, verdict):
    monkeypatch.setattr(extra, lambda *_: signal.pause())
    status, out, err = cli("solve", graph, *option, "--timeout", 1, "--format", "json")
    assert (status, json.loads(out)["verdict"]) == (0, verdict) and ("time" in err or not option)


def study(graph, rows=400):
    frame = Study(graph).sample(rows)
    return frame + np.random.default_rng(0).normal(0, 0.1, frame.shape)


def test_sensitivity_ends_where_indicators_share_latents():
    graph = "Z -> X -> Y; Z -> {R_Z R_Y}; X -> R_X; Y -> R_Z -> R_Y -> R_X; Z <-> R_X; R_X <-> R_Z"
    assert len(estimate(graph, study(graph), "E[Z]", sensitivity="auto").sensitivity.points) == 21


def test_a_stated_timeout_cuts_the_resamples_short_and_says_so():
    graph = "X -> M -> Y; X <-> Y; M -> R_Y"
    frame = Study(graph).sample(200_000).assign(unit=range(200_000))
    answer = estimate(graph, frame, "E[Y|do(X)]", replicates=100_000, cluster="unit", timeout=1)
    assert any("the time ran out" in text for text in answer.warnings) and answer.verdict == "recoverable"


def test_no_clock_but_the_timeout_decides_an_answer(monkeypatch):
    def answers():
        forget()
        graphs = [instance(name) for name in ("full-law-only", "criss-cross", "chain", "mohan-pearl-4c")]
        results = solve_all(graphs, timeout=1e9, budget=2_000) + solve_all(graphs, strategy="propensity", timeout=1e9)
        orders = list_orders(instance("full-law-only"), timeout=1e9, limit=3).orders
        return [result.to_json() for result in results], [order.notation for order in orders]

    before = answers()
    for module in (module for name, module in sys.modules.items() if name.startswith("pyrecover.")):
        if hasattr(module, "monotonic"):
            monkeypatch.setattr(module, "monotonic", lambda: time.monotonic() * 1e5)
    assert answers() == before
