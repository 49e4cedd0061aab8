"""Simulated studies in which the usual estimators go wrong, and those in which a value hides itself.

Where the right models have a known augmented estimator, `oracle` gives it, with statsmodels' fits.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy.special import expit

Random = np.random.Generator


class Study(NamedTuple):
    graph: str
    draw: Callable[[Random, int], pd.DataFrame]
    rows: int
    #: The arguments of `estimate`, the estimate or contrast to look at, and its true value.
    target: dict[str, Any]
    term: str
    truth: float
    #: The right terms of the propensity of y and of its regression.
    oracle: tuple[str, str] | None = None

    def sample(self, seed: int) -> pd.DataFrame:
        return self.draw(np.random.default_rng(seed), self.rows)


def hidden(random: Random, values: np.ndarray, logit: np.ndarray) -> np.ndarray:
    return np.where(random.random(len(values)) < expit(logit), values, np.nan)


def one_cause(logit: Callable[[np.ndarray], np.ndarray]) -> Callable[[Random, int], pd.DataFrame]:
    def draw(random: Random, rows: int) -> pd.DataFrame:
        x = random.normal(size=rows)
        return pd.DataFrame({"x": x, "y": hidden(random, random.normal(x), logit(x))})

    return draw


def interacting(random: Random, rows: int) -> pd.DataFrame:
    a, b = random.integers(2, size=(2, rows))
    return pd.DataFrame(
        {"a": a, "b": b, "y": hidden(random, random.normal(4 * a * b), 1 + 0.5 * a + 0.5 * b - 3 * a * b)}
    )


def sites(random: Random, rows: int) -> pd.DataFrame:
    effects = np.random.default_rng(0).normal(size=50)
    site, effects = random.integers(50, size=rows), effects - effects.mean()
    return pd.DataFrame(
        {"site": site + 101, "y": hidden(random, random.normal(effects[site]), 0.5 + 0.8 * effects[site])}
    )


def covariates(random: Random, rows: int) -> pd.DataFrame:
    z = random.normal(size=rows)
    columns = {f"x{k}": random.normal(0.5 * z) for k in range(1, 5)}
    y = random.normal(sum(columns.values()) + z)
    return pd.DataFrame({name: hidden(random, x, 1.2 + z) for name, x in columns.items()} | {"z": z, "y": y})


def regression(random: Random, rows: int) -> pd.DataFrame:
    x, w = random.normal(size=(2, rows))
    return pd.DataFrame({"x": x, "w": w, "y": hidden(random, random.normal(x + w), 1 + 0.5 * x + 0.7 * w)})


def rare_event(random: Random, rows: int) -> pd.DataFrame:
    group = np.arange(rows) < 15
    y = random.random(rows) < np.where(group, 0.06, 0.3)
    return pd.DataFrame({"g": group.astype(int), "y": hidden(random, y, 1 + 0.4 * group)})


def latent_parent(random: Random, rows: int) -> pd.DataFrame:
    x = random.normal(u := random.normal(size=rows))
    return pd.DataFrame({"x": x, "y": hidden(random, random.normal(x), 0.5 + u)})


def categories(random: Random, rows: int) -> pd.DataFrame:
    z = random.integers(3, size=(5, rows))
    t = random.random(rows) < expit(0.25 * (z.sum(axis=0) - 5))
    y = random.random(rows) < 0.1 + 0.04 * z.sum(axis=0) + 0.2 * t
    return pd.DataFrame({f"z{k}": z[k] for k in range(5)} | {"t": t, "y": hidden(random, y, 1 + 0.5 * t - 0.3 * z[0])})


def treated(random: Random, rows: int) -> pd.DataFrame:
    a, b = random.normal(size=(2, rows))
    t = random.random(rows) < expit(0.6 * a - 0.5 * b)
    y = random.normal(t + a + b**2)
    return pd.DataFrame({"a": a, "b": b, "t": t, "y": hidden(random, y, 1 + 0.5 * a + 0.5 * t)})


def dose(random: Random, rows: int) -> pd.DataFrame:
    x = random.normal(0.7 * (z := random.normal(size=rows)))
    return pd.DataFrame({"z": z, "x": x, "y": hidden(random, random.normal(x + 0.3 * x**2 + z), 1 + 0.7 * z)})


def counts(random: Random, rows: int) -> pd.DataFrame:
    x, w = random.normal(size=(2, rows))
    return pd.DataFrame(
        {"x": x, "w": w, "y": hidden(random, random.poisson(np.exp(1 + 0.3 * x + 0.4 * w)), 1 + x * 0.5 + w)}
    )


def surveyed(random: Random, rows: int) -> pd.DataFrame:
    """Forty clusters, of which those with a high level are sampled the more often."""
    is_high = random.random(40) < 0.75
    unit = np.arange(rows) % 40
    x = random.normal(random.normal(np.where(is_high, 0.5, -0.5), 0.5)[unit])
    return pd.DataFrame(
        {"x": x, "y": hidden(random, random.normal(x), 1 + x), "unit": unit, "w": np.where(is_high, 1, 3)[unit]}
    )


def front_door(random: Random, rows: int) -> pd.DataFrame:
    x = random.random(rows) < expit(u := random.normal(size=rows))
    m = random.normal(x)
    return pd.DataFrame({"x": x, "m": m, "y": hidden(random, random.normal(m + u), 1 + 0.6 * m)})


def self_masking(strength: float) -> Callable[[Random, int], pd.DataFrame]:
    def draw(random: Random, rows: int) -> pd.DataFrame:
        z, w = random.normal(size=(2, rows))
        y = random.normal(1 + strength * z + 0.5 * w)
        return pd.DataFrame({"z": z, "w": w, "y": hidden(random, y, 0.6 * y - 0.4 * w)})

    return draw


def criss_cross(random: Random, rows: int) -> pd.DataFrame:
    z, x = random.normal(size=(2, rows))
    y = random.normal(1 + z + 0.5 * x)
    seen = hidden(random, x, 0.6 * y)
    return pd.DataFrame({"z": z, "x": seen, "y": hidden(random, y, 0.3 + 0.5 * x + ~np.isnan(seen))})


MEAN, SLOPE = ({"query": "E[y]"}, "E[y]"), ({"model": "y ~ x"}, "x")
EFFECT = {"query": "E[y|do(t)]"}, "E[y | do(t=1)] - E[y | do(t=0)]"
ONE, TWO = "x -> {y R_y}", "{x w} -> {y R_y}"
STUDIES = {
    "quadratic propensity": Study(
        ONE, one_cause(lambda x: -0.5 + x + 0.8 * x**2), 2000, *MEAN, 0, ("x + I(x**2)", "x")
    ),
    "causes that interact": Study("{a b} -> {y R_y}", interacting, 2000, *MEAN, 1, ("a * b", "a * b")),
    "fifty site codes": Study("site -> {y R_y}", sites, 3000, *MEAN, 0, ("C(site)", "C(site)")),
    "near a violation": Study(ONE, one_cause(lambda x: 0.5 + 2 * x), 2000, *MEAN, 0, ("x", "x")),
    "a latent parent": Study("x -> y; x <-> R_y", latent_parent, 1000, *MEAN, 0, ("x", "x")),
    "four incomplete covariates": Study(
        "z -> {x1 x2 x3 x4} -> y; z -> {y R_x1 R_x2 R_x3 R_x4}",
        covariates,
        1000,
        {"model": "y ~ x1 + x2 + x3 + x4 + z"},
        "x1",
        1,
    ),
    "a group of 15, rare event": Study("g -> {y R_y}", rare_event, 100, {"query": "E[y|g]"}, "E[y | g=1]", 0.06),
    "its log odds ratio": Study(
        "g -> {y R_y}", rare_event, 100, {"model": "y ~ g", "replicates": 50}, "g", np.log(0.06 / 0.94 * 7 / 3)
    ),
    "regression, 50 rows": Study(TWO, regression, 50, *SLOPE, 1),
    "regression, 25 rows": Study(TWO, regression, 25, *SLOPE, 1),
    "five categorical confounders": Study(
        "{z0 z1 z2 z3 z4} -> {t y}; t -> {y R_y}; z0 -> R_y", categories, 1500, *EFFECT, 0.2
    ),
    "an effect": Study("{a b} -> {t y}; t -> y; {a t} -> R_y", treated, 1000, *EFFECT, 1),
    "a continuous dose": Study(
        "z -> {x y R_y}; x -> y",
        dose,
        1000,
        {"query": "E[y|do(x)]", "at": "x=0,1"},
        "E[y | do(x=1)] - E[y | do(x=0)]",
        1.3,
    ),
    "Poisson": Study(TWO, counts, 1000, {"model": "y ~ x", "family": "poisson"}, "x", 0.3),
    "weights and clusters": Study(
        ONE, surveyed, 1200, {"query": "E[y]", "survey_weights": "w", "cluster": "unit"}, "E[y]", 0
    ),
    "continuous front door": Study(
        "x -> m -> {y R_y}; x <-> y",
        front_door,
        1000,
        {"query": "E[y|do(x)]", "replicates": 30},
        "E[y | do(x=1)] - E[y | do(x=0)]",
        1,
    ),
}
SELF, CROSS = "{z w} -> y; {y w} -> R_y", "{z x} -> y; x -> R_y; y -> R_x -> R_y"
STUDIES |= {
    f"{name}, {title}": Study(graph, draw, 4000, {"query": "E[y]"} | how, "E[y]", 1)
    for name, graph, draw, edge in (
        ("self-masking", SELF, self_masking(1), "y->R_y"),
        ("criss-cross", CROSS, criss_cross, "y->R_x"),
        ("weak shadow", SELF, self_masking(0.05), "y->R_y"),
    )
    for title, how in (("by shadow", {"shadow": "z"}), ("true δ", {"sensitivity": f"{edge}=0.6"}))
}
