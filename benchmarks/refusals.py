"""How often `estimate` gives no number for a recoverable mean, on random graphs with latents and continuous data."""

import argparse
import random
from collections import Counter
from itertools import count

import networkx as nx
import numpy as np
import pandas as pd
from machine import describe
from scipy.special import expit

from pyrecover import Family, InputError, MGraph, estimate, solve

ROWS = 2_000


def sample(graph: MGraph, outcome: str, seed: int) -> pd.DataFrame:
    """Linear and logistic. Besides the outcome, every other variable is continuous."""
    chance, order = np.random.default_rng(seed), nx.DiGraph(graph.directed)
    order.add_nodes_from(graph.nodes)
    latents, values = {edge: chance.normal(size=ROWS) for edge in graph.bidirected}, {}
    for name in nx.topological_sort(order):
        causes = [values[a] for a in order.predecessors(name)] + [u for edge, u in latents.items() if name in edge]
        signal = sum((chance.choice((-0.5, 0.5)) * (cause - cause.mean()) for cause in causes), np.zeros(ROWS))
        if name == outcome or name in graph.variables[::2]:
            values[name] = chance.normal(signal)
        else:
            values[name] = 1.0 * (chance.random(ROWS) < expit(signal + 1.2 * (name in graph.indicators)))
    seen = {name: values[indicator] for name, indicator in graph.missing.items()}
    return pd.DataFrame({name: np.where(seen.get(name, 1), values[name], np.nan) for name in graph.variables})


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=100, help="recoverable questions")
    parser.add_argument("--seed", type=int, default=0, help="the first")
    arguments = parser.parse_args()
    print(describe())
    estimators = Counter[str]()
    for seed in count(arguments.seed):
        chance = random.Random(seed)
        family = Family(chance.randint(1, 3), chance.randint(2, 3), bidirected=True)
        (graph,) = family.sample(1, seed, latents=0.25)
        outcome = chance.choice(list(graph.missing))
        other = chance.choice([name for name in graph.variables[1::2] if name != outcome] or [None])
        query = f"[{outcome}{chance.choice(('', f'|{other}', f'|do({other})')) if other else ''}]"
        if not graph.bidirected or solve(graph, f"E{query}", budget=2_000).verdict != "recoverable":
            continue
        try:
            answer = estimate(graph, sample(graph, outcome, seed), f"E{query}", replicates=20)
            is_given = answer.estimates and all(row.estimate is not None for row in answer.estimates)
            cause = "" if is_given else "; ".join(answer.warnings) or "no estimate"
        except InputError as error:
            cause = str(error)
        estimators["refused" if cause else answer.estimator] += 1
        if cause:
            print(seed, graph, query, cause, flush=True)
        if estimators.total() == arguments.count:
            break
    print(dict(estimators))


if __name__ == "__main__":
    main()
