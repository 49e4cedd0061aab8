"""Runs dosearch, where R has it installed."""

import shutil
import subprocess
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from pyrecover import MGraph
from pyrecover.formats.writing import dosearch_arguments
from pyrecover.graph.query import parse_query


class PeerRun(NamedTuple):
    version: str
    derived: list[bool]
    #: A search that was stopped counts at its limit.
    seconds: list[float]


def is_installed() -> bool:
    probe = ["Rscript", "-e", "library(dosearch)"]
    return bool(shutil.which("Rscript")) and subprocess.run(probe, capture_output=True).returncode == 0


def run_dosearch(graphs: Sequence[MGraph], limit: float, *, heuristic: bool) -> PeerRun:
    rows = []
    for graph in graphs:
        arguments = dosearch_arguments(graph, parse_query(None, graph), {node: node.lower() for node in graph.nodes})
        rows.append("\t".join(arguments.values()).replace("\n", ";") + "\n")
    with tempfile.TemporaryDirectory() as folder:
        questions = Path(folder, "questions.tsv")
        questions.write_text("".join(rows))
        script = Path(__file__).with_name("dosearch.R")
        command = ["Rscript", str(script), str(questions), str(limit), str(heuristic).upper()]
        version, *lines = subprocess.run(command, capture_output=True, text=True, check=True).stdout.splitlines()
    answers = [line.split() for line in lines]
    return PeerRun(version, [word == "TRUE" for word, _ in answers], [min(limit, float(s)) for _, s in answers])
