"""What a release stored opens whole. The files in stored/ are never rewritten."""

from pathlib import Path

import pytest
from support.processes import records_in

from pyrecover import InputError, Result, read_graph, read_results, verify

STORED = Path(__file__).with_name("stored")


def test_results_of_format_1_open_whole_and_verify():
    results = list(read_results(STORED / "results-1.jsonl"))
    assert [result.to_json() for result in results] == records_in(STORED / "results-1.jsonl")
    assert all(map(verify, results)) and all(result.explain() for result in results)
    assert {result.verdict for result in results} == {"recoverable", "not_recoverable", "unknown", "error"}


def test_a_stored_batch_resumes(cli, tmp_path):
    whole = (STORED / "results-1.jsonl").read_text()
    (tmp_path / "out.jsonl").write_text(whole)
    assert cli("batch", STORED / "collection-1.jsonl", "-o", tmp_path / "out.jsonl", "--resume").status == 0
    assert (tmp_path / "out.jsonl").read_text() == whole


@pytest.mark.parametrize("suffix", ["dagitty", "dot"])
def test_written_graphs_open(suffix):
    assert read_graph(STORED / f"graph-1.{suffix}") == read_graph(STORED / "graph-1.json")


def test_a_later_format_is_refused_by_name():
    with pytest.raises(InputError, match="format 3"):
        Result.from_json({"format": 3, "verdict": "recoverable"})
