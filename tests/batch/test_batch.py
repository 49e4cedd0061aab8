"""Batches when nothing goes wrong, and with bad records."""

import csv
import gzip
import io
import json
from itertools import count, islice

import pytest
from support.graphs import INSTANCES, instance, random_graph
from support.processes import records_in, run, write_collection

from pyrecover import MGraph, parse_graph, read_results, solve, solve_many
from pyrecover.batch import pool, supervisor, worker
from pyrecover.batch.job import Answer, Job, Question, Run
from pyrecover.formats.collection import Record
from pyrecover.solving.options import Options

GRAPHS = [random_graph(seed, 3) for seed in range(40)]


@pytest.fixture
def collection(tmp_path):
    return write_collection(tmp_path / "graphs.jsonl", GRAPHS)


def test_one_job_and_two_give_the_same_bytes_in_input_order(cli, collection):
    one, two = (cli("batch", collection, "--jobs", jobs) for jobs in (1, 2))
    assert one.status == 0 and one.out == two.out
    assert [json.loads(line)["name"] for line in one.out.splitlines()] == [graph.name for graph in GRAPHS]
    assert "recoverable" in one.err and "mean ms" in one.err


def test_the_iterator_gives_what_solve_does_and_reads_lazily():
    endless = (GRAPHS[n % len(GRAPHS)] for n in count())
    for graph, result in zip(GRAPHS[:10], islice(solve_many(endless, jobs=1), 10), strict=True):
        alone = solve(graph)
        assert (result.verdict, result.formula, result.witness) == (alone.verdict, alone.formula, alone.witness)


def test_gzip_folders_and_standard_input_are_read(cli, collection, tmp_path):
    def verdicts(out):
        return [json.loads(line)["verdict"] for line in out.splitlines()]

    expected = verdicts(cli("batch", collection, "-s", "rej").out)
    (tmp_path / "g.gz").write_bytes(gzip.compress(collection.read_bytes()))
    (tmp_path / "folder").mkdir()
    for number, line in enumerate(collection.read_text().splitlines()):
        (tmp_path / "folder" / f"{number:02}.json").write_text(json.dumps(json.loads(line), indent=1))
    assert verdicts(cli("batch", tmp_path / "g.gz", "-s", "rej").out) == expected
    assert verdicts(cli("batch", tmp_path / "folder", "-s", "rej").out) == expected
    assert verdicts(run("batch", "-", "-s", "rej", input=collection.read_text()).stdout) == expected


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_collection_reads_the_same_however_it_was_saved(tmp_path, encoding):
    line = json.dumps(parse_graph("Größe -> Y -> R_Größe").to_json(), ensure_ascii=False)
    (tmp_path / "c.jsonl").write_bytes(f"# note\r\n{line}\r\n\r\n{line}".encode(encoding))
    assert [(r.graph.variables, r.line) for r in solve_many(tmp_path / "c.jsonl", jobs=1)] == [
        (("Größe", "Y"), line) for line in (2, 4)
    ]


def test_bad_records_become_errors_and_the_run_goes_on(cli, tmp_path):
    good = json.dumps(instance("figure-1a").to_json() | {"study": 7})
    cyclic = json.dumps({"name": "loop", "variables": ["A", "B"], "directed": [["A", "B"], ["B", "A"]]})
    (tmp_path / "c.jsonl").write_text("\n".join(['{"variables": [', good, cyclic, "[1]", good]))
    assert cli("batch", tmp_path / "c.jsonl", "-o", tmp_path / "out.jsonl").status == 0
    results = records_in(tmp_path / "out.jsonl")
    assert [r["verdict"] for r in results] == ["error", "recoverable", "error", "error", "recoverable"]
    assert [r["line"] for r in results] == [1, 2, 3, 4, 5] and results[1]["meta"] == {"study": 7}
    assert results[2]["name"] == "loop" and results[2]["reason"].startswith("line 3: the graph has a cycle")


def test_a_json_array_is_a_collection_under_any_name(tmp_path):
    (tmp_path / "c.jsonl").write_text(json.dumps([graph.to_json() for graph in GRAPHS[:2]], indent=1))
    assert [result.graph for result in solve_many(tmp_path / "c.jsonl", jobs=1)] == GRAPHS[:2]


def test_warnings_reach_the_results_and_the_summary(cli, tmp_path):
    (tmp_path / "g.txt").write_text("X -> Y -> m")
    _, out, err = cli("batch", tmp_path)
    assert "no indicator" in json.loads(out)["warnings"][0] and "1 results carry warnings" in err


def test_several_runs_end_with_a_table_of_disagreements(cli, tmp_path):
    path = write_collection(tmp_path / "c.jsonl", [instance("figure-1a"), instance("step-order")])
    _, out, err = cli("batch", path, "-s", "rej", "-s", "extended")
    assert [json.loads(line)["strategy"] for line in out.splitlines()] == ["rej", "extended"] * 2
    assert "disagree on 1 graphs" in err and err.split()[-4:] == ["unknown", "recoverable", "1", "step-order"]


def test_a_query_overrides_the_records_own():
    graph = instance("mohan-pearl-5a")
    assert [r.query for r in solve_many([graph], [None, "P(Y)"], jobs=1)] == ["P(X)", "P(Y)"]


def test_csv_has_a_row_for_each_result_and_no_live_cell(cli, tmp_path):
    graph = MGraph(["=1+1", 'a,"b"'], directed=[("=1+1", 'a,"b"')], name="@SUM(A1)")
    _, out, _ = cli(
        "batch", write_collection(tmp_path / "c.jsonl", [graph, instance("criss-cross")]), "--format", "csv"
    )
    first, second = csv.DictReader(io.StringIO(out))
    assert (first["name"], first["edges"]) == ("'@SUM(A1)", '\'=1+1 -> a,"b"')
    assert (second["verdict"], second["witness"]) == ("not_recoverable", "catalogue")


def test_every_instance_verifies_and_reads_back(cli, tmp_path):
    path = tmp_path / "out.jsonl.gz"
    settled = [file for file in sorted(INSTANCES.glob("*.json*")) if file.stem != "open"]
    assert cli("batch", *settled, "--verify", "-o", path).status == 0
    results = list(read_results(path))
    assert {result.source for result in results} == set(map(str, settled))
    assert all(result.checks for result in results)
    assert all(result.meta.get("source") or result.meta.get("note") for result in results)


def test_an_existing_output_is_never_overwritten_unasked(cli, collection, tmp_path):
    (tmp_path / "out.jsonl").write_text("precious")
    for flags in ((), ("--resume",)):
        assert cli("batch", collection, "-o", tmp_path / "out.jsonl", *flags).status == 2
    assert (tmp_path / "out.jsonl").read_text() == "precious"
    assert cli("batch", collection, "-o", collection, "--overwrite").status == 2
    assert cli("batch", collection, "-o", tmp_path / "out.jsonl", "--overwrite").status == 0


def test_verdicts_only_gives_the_same_verdicts_and_nothing_that_passes_for_checked(cli, collection, tmp_path):
    whole = [json.loads(line) for line in cli("batch", collection, "--jobs", 1).out.splitlines()]
    cli("batch", collection, "--jobs", 1, "--verdicts-only", "-o", tmp_path / "bare.jsonl")
    bare = list(read_results(tmp_path / "bare.jsonl"))
    assert [result.verdict for result in bare] == [record["verdict"] for record in whole]
    assert all(result.formula is None and not result.derivation for result in bare)
    assert cli("verify", tmp_path / "bare.jsonl").status != 0


@pytest.mark.parametrize(
    ("count", "seconds_each", "largest"),
    [(1, 0.4, pool.CHUNK_QUESTIONS), (900, 0.002, pool.CHUNK_QUESTIONS), (8, 0.5, 20)],
)
def test_chunks_grow_only_as_far_as_the_pace_allows(count, seconds_each, largest):
    most = pool.most_at_the_pace_of([Answer("", {}, "", seconds_each)] * count)
    questions = [Question(Record(None, line, "{}"), 0) for line in range(10_000)]
    chunks = list(pool.chunks(questions, 2, most=lambda: most))
    assert (len(chunks[0]), max(map(len, chunks))) == (1, largest)
    assert [question for chunk in chunks for question in chunk] == questions


def test_a_worker_reports_between_checks_and_counts_them_towards_the_pace(monkeypatch):
    monkeypatch.setattr(worker, "_HEARTBEAT_SECONDS", -1)
    reports = []
    questions = {n: Question(Record(None, n, json.dumps(parse_graph("X -> {Y R_Y}").to_json())), 0) for n in range(3)}
    job = Job((Run(None, Options()),), verify=True)
    worker.Worker(lambda report: reports.append(report[0]), lambda: 0.0).serve(job, questions, shared=True)
    assert [list(answers) for answers in reports if answers] == [[0], [1], [2]]
    assert all(answer.checking_seconds > 0 for answers in reports for answer in answers.values())
    assert pool.most_at_the_pace_of([Answer("", {}, "", 0.25, 0.25)] * 8) == 20


def test_workers_that_fill_their_memory_do_not_start_the_whole_chunk_again(monkeypatch):
    asked = []

    class SoonWorn:
        worn = True

        def ask(self, job, questions, shared, answers):
            asked.append(len(questions))
            answers.update(list(questions.items())[:20])

        def end(self):
            pass

    monkeypatch.setattr(supervisor, "_Process", SoonWorn)
    assert supervisor.Supervisor().solve(None, range(1_000)) == list(range(1_000))
    assert sum(asked) < 3_000
