"""Sharp bounds on random binary models, without sampling error, beside the worst case and autobounds."""

import argparse
import sys
from contextlib import chdir, redirect_stdout
from importlib.util import find_spec
from io import StringIO
from pathlib import Path
from tempfile import TemporaryDirectory
from time import perf_counter

import pandas as pd
from machine import describe

from pyrecover import MGraph, estimate
from pyrecover.analysis.data.dataset import Reading, dataset_of
from pyrecover.analysis.estimation.settings import Settings
from pyrecover.analysis.estimation.targets import target_of
from pyrecover.analysis.unrecovered.program import Limit
from pyrecover.analysis.unrecovered.sharp import sharp_bounds
from pyrecover.report.columns import columns
from pyrecover.solving.options import Options

PROBABILITIES = (
    "Y -> R_Y",
    "X -> {Y R_Y}; Y -> R_X -> R_Y",
    "X -> {Y R_X}; Y -> R_Y",
    "Z -> {X Y R_Z}; X -> {Y R_Y}; Y -> {R_X R_Y}",
)
#: The two examples of nonresponse in Duarte and others (2024).
EFFECTS = ("X -> {Y R_Y}; Y -> R_Y", "X -> Y -> R_Y <- R_X")
ROWS, SLACK = 4_000_000, 1e-5


def shares(frame: pd.DataFrame) -> pd.DataFrame:
    """Each cell of the data with its probability. A missing value is -1."""
    return frame.fillna(-1).astype(int).value_counts(normalize=True).rename("prob").reset_index()


def by_autobounds(graph: MGraph, frame: pd.DataFrame) -> str:
    from autobounds.causalProblem import causalProblem
    from autobounds.DAG import DAG

    # It misreads a name that holds another.
    name = {node: node for node in graph.variables} | dict(zip(graph.indicators, "AB", strict=False))
    dag = DAG()
    dag.from_structure(", ".join(f"{name[a]} -> {name[b]}" for a, b in graph.directed))
    problem = causalProblem(dag)
    cells = shares(frame)
    for variable, indicator in graph.missing.items():
        cells[name[indicator]] = (cells[variable] >= 0).astype(int)
    for _, pattern in cells.groupby([name[indicator] for indicator in graph.indicators]):
        problem.load_data(pattern.loc[:, (pattern >= 0).all()].reset_index(drop=True), optimize=False)
    # As its authors do, give it the margin of X, which both graphs show directly. It is slow without.
    problem.load_data(shares(frame[["X"]].dropna()))
    problem.set_ate("X", "Y")
    problem.add_prob_constraints()
    with TemporaryDirectory() as folder, chdir(folder), redirect_stdout(StringIO()):
        low, high, *_ = problem.write_program().run_scip(verbose=False, theta=0.0001, maxtime=60)
    return f"{low['dual']:.3f} to {high['dual']:.3f}, reaching {low['primal']:.3f} to {high['primal']:.3f}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--graphs", type=int, help="only the first so many")
    arguments = parser.parse_args()
    sys.path.append(str(Path(__file__).parents[1] / "tests"))
    from support.studies import Study

    print(describe())
    table = [("graph", "truth", "worst case", "sharp", "gap", "seconds", "autobounds")]
    for text in (PROBABILITIES + EFFECTS)[: arguments.graphs]:
        study, is_effect = Study(text, arguments.seed), text in EFFECTS
        graph, frame, query = study.graph, study.population(ROWS), "P(Y|do(X))" if is_effect else "P(Y)"
        cells = shares(frame).to_dict("records")
        limits = [Limit(cell, (p := cell.pop("prob")) - SLACK, p + SLACK) for cell in cells]
        started = perf_counter()
        settings = Settings(options=Options(timeout=240))
        sharp = sharp_bounds(
            dataset_of(graph, frame, Reading()), target_of(graph, query, None, "auto"), settings, limits
        )
        seconds = perf_counter() - started
        worst = estimate(graph, frame, query, replicates=10).to_json()["contrast_bounds" if is_effect else "bounds"]
        own = (sharp.contrasts if is_effect else sharp.rows)[-1]
        truth = study.truth(query, own.at) - (study.truth(query, own.at | {"X": 0}) if is_effect else 0)
        peer = by_autobounds(graph, frame) if is_effect and find_spec("autobounds") else "-"
        spans = (f"{b['low']:.3f} to {b['high']:.3f}" for b in (worst[-1], own._asdict()))
        table.append((text, f"{truth:.3f}", *spans, f"{sharp.gap:.4f}", f"{seconds:.1f}", peer))
        print(*table[-1], sep=" | ", flush=True)
    print(columns(table))


if __name__ == "__main__":
    main()
