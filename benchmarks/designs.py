"""Simulated studies: the four continuous designs of Guo and Nabi (2026), and two discrete ones with latents.

An indicator is given by the intercept and the slopes of its logit. Each comes after its parents.
"""

from collections.abc import Callable
from itertools import combinations
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import expit

from pyrecover import MGraph, parse_graph

Columns = dict[str, np.ndarray]
Logits = dict[str, tuple[float, dict[str, float]]]


class Design(NamedTuple):
    graph: MGraph
    draw: Callable[[np.random.Generator, int], Columns]
    logits: Logits
    #: The arguments of `estimate`, the estimate to look at, and its true value.
    target: dict[str, str]
    term: str
    truth: float

    def sample(self, rows: int, seed: int) -> pd.DataFrame:
        random = np.random.default_rng(seed)
        columns = self.draw(random, rows)
        for indicator, (intercept, slopes) in self.logits.items():
            logit = intercept + sum(slope * columns[name] for name, slope in slopes.items())
            columns[indicator] = random.random(rows) < expit(logit)
        seen = {name: columns[indicator] for name, indicator in self.graph.missing.items()}
        return pd.DataFrame(
            {name: np.where(seen.get(name, True), columns[name], np.nan) for name in self.graph.variables}
        )


def _linear(random: np.random.Generator, rows: int) -> Columns:
    x1 = random.normal(0, 1, rows)
    x2 = random.normal(1 - x1)
    return {"X1": x1, "X2": x2, "X3": random.normal(1 - 2 * x2)}


def _curved(random: np.random.Generator, rows: int, slope: float = 4) -> Columns:
    x1 = random.normal(1, 1, rows)
    x2 = random.normal(3 - 0.6 * abs(x1))
    return {"X1": x1, "X2": x2, "X3": random.normal(2 + slope * x2 - x2**2, 1.5)}


def _five(random: np.random.Generator, rows: int) -> Columns:
    columns, x5 = _curved(random, rows), random.normal(2, 1, rows)
    return columns | {"X5": x5, "X4": random.normal(5 * x5 * (x5**2 - abs(columns["X3"])))}


def _ten(random: np.random.Generator, rows: int) -> Columns:
    columns = _curved(random, rows, slope=0)
    for k, (last, before) in enumerate([(1, -0.5), (0.9, -0.4), (0.8, -0.3), *[(0.7, -0.2)] * 4], 4):
        columns[f"X{k}"] = random.normal(1 + last * columns[f"X{k - 1}"] + before * columns[f"X{k - 2}"])
    return columns


def _permutation_logits() -> Logits:
    """Each indicator depends on the two variables before its own, and on all later indicators."""
    rows = [
        (2, -1, 1),
        (2, -2, 2),
        (2, -2, 2),
        (2, -1, 1),
        (2, -1, 1),
        (10, -1, 0.2),
        (10, -1, 0.2),
        (0.1, -0.3, 0.3),
        (0.1, 0.3),
        (-0.1,),
    ]
    logits = {}
    for k, (intercept, *slopes) in zip(range(10, 0, -1), rows, strict=True):
        later = {f"R{j}": 0.1 * (-1) ** (j - k + (k == 1)) for j in range(k + 1, 11)}
        logits[f"R{k}"] = intercept, {f"X{k - n}": slope for n, slope in enumerate(slopes, 1)} | later
    return logits


def _continuous(count: int, draw: Callable[[np.random.Generator, int], Columns], logits: Logits) -> Design:
    """The variables are assumed nothing about. The target is a coefficient that is 0."""
    variables = [f"X{k}" for k in range(1, count + 1)]
    edges = [*combinations(variables, 2), *((cause, name) for name, (_, slopes) in logits.items() for cause in slopes)]
    graph = MGraph(variables, missing={f"X{name[1:]}": name for name in logits}, directed=edges)
    return Design(graph, draw, logits, {"model": "X3 ~ X1 + X2 + I(X2^2)"}, "X1", 0.0)


def _front_door(random: np.random.Generator, rows: int) -> Columns:
    u = random.random(rows) < 0.5
    x = random.random(rows) < 0.25 + 0.5 * u
    m = random.random(rows) < 0.2 + 0.6 * x
    return {"X": x, "M": m, "Y": random.random(rows) < 0.1 + 0.4 * m + 0.4 * u}


def _figure_1b(random: np.random.Generator, rows: int) -> Columns:
    u, w = random.random((2, rows)) < 0.5
    x = random.random(rows) < 0.3 + 0.4 * w
    return {
        "W": w,
        "X": x,
        "Y": random.random(rows) < 0.1 + 0.3 * x + 0.5 * u,
        "Z": random.random(rows) < 0.2 + 0.6 * u,
    }


DESIGNS = {
    "MAR": _continuous(3, _linear, {"R3": (1, {"X1": 0.5}), "R2": (2, {"X1": 1})}),
    "permutation": _continuous(10, _ten, _permutation_logits()),
    "three variables": _continuous(
        3,
        _curved,
        {"R3": (3, {"X1": 0.5, "X2": -1}), "R2": (0, {"X1": -0.5, "X3": 0.15}), "R1": (1, {"R2": 1, "R3": 1})},
    ),
    "five variables": _continuous(
        5,
        _five,
        {
            "R5": (0.8, {"X2": 1.5}),
            "R4": (0.3, {"X1": 1.5, "R5": 2}),
            "R3": (-0.8, {"R4": 2, "R5": 1.8}),
            "R2": (-4, {"X5": 1, "R3": 1}),
            "R1": (1.2, {"X4": 0.01, "R2": 1.5}),
        },
    ),
    "front door": Design(
        parse_graph("X -> M -> Y; X <-> Y; Y -> R_X; X -> R_Y; Y -> R_M"),
        _front_door,
        {"R_X": (1.5, {"Y": -1.5}), "R_Y": (0, {"X": 1.5}), "R_M": (1.5, {"Y": -1})},
        {"query": "E[Y|do(X)]"},
        "E[Y | do(X=1)]",
        0.1 + 0.4 * 0.8 + 0.4 * 0.5,
    ),
    "Figure 1(b)": Design(
        parse_graph("X -> Y -> R_X; Z -> R_Y; Y <-> Z; X <-> R_Z"),
        _figure_1b,
        {"R_X": (1.5, {"Y": -1.5}), "R_Y": (0, {"Z": 1.5}), "R_Z": (0, {"W": 2})},
        {"query": "P(X,Y,Z)"},
        "P(X=1, Y=1, Z=1)",
        0.5 * (0.5 * 0.9 * 0.8 + 0.5 * 0.4 * 0.2),
    ),
}
