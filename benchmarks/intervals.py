"""Bias, error and coverage of `estimate` on simulated studies, beside the augmented estimator with the right models."""

import argparse
from time import perf_counter
from typing import Any

import numpy as np
import pandas as pd
import statsmodels.formula.api as models
from machine import describe
from studies import STUDIES, Study

from pyrecover import estimate, parse_graph
from pyrecover.report.columns import columns


def ours(study: Study, seed: int) -> tuple[Any, str | None]:
    answer = estimate(parse_graph(study.graph), study.sample(seed), **study.target, seed=seed)
    rows = answer.sensitivity.points[0].estimates if answer.sensitivity else answer.estimates + answer.contrasts
    return next(row for row in rows if row.term == study.term), answer.estimator


def oracle(frame: pd.DataFrame, propensity: str, regression: str) -> float:
    frame = frame.assign(seen=frame["y"].notna().astype(float))
    chance = models.logit(f"seen ~ {propensity}", frame).fit(disp=False).predict(frame)
    predicted = models.ols(f"y ~ {regression}", frame).fit().predict(frame)
    return float((predicted + ((frame["y"] - predicted) / chance).fillna(0)).mean())


def by_doubleml(frame: pd.DataFrame) -> float:
    """Its model for an outcome that is missing at random, with its linear learners."""
    from doubleml import DoubleMLSSM, DoubleMLSSMData
    from sklearn.linear_model import LinearRegression, LogisticRegression

    frame = frame.assign(seen=frame["y"].notna().astype(float), t=frame["t"].astype(float)).fillna(0)
    model = DoubleMLSSM(
        DoubleMLSSMData(frame, "y", "t", s_col="seen"), LinearRegression(), *(LogisticRegression() for _ in range(2))
    )
    return float(model.fit().coef[0])


def error(values: Any, truth: float) -> str:
    return f"{np.nanmean((np.asarray(values, dtype=float) - truth) ** 2) ** 0.5:.4f}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help="parts of the names of the studies to run (default: all)")
    parser.add_argument("--repeats", type=int, default=500)
    parser.add_argument("--seed", type=int, default=0, help="the first")
    arguments = parser.parse_args()
    print(describe())
    seeds = range(arguments.seed, arguments.seed + arguments.repeats)
    table = [("", "rows", "estimator", "bias", "RMSE", "coverage", "no interval", "complete cases", "peer", "ms")]
    for name, study in STUDIES.items():
        if arguments.names and not any(part in name for part in arguments.names):
            continue
        started = perf_counter()
        rows, estimators = zip(*(ours(study, seed) for seed in seeds), strict=True)
        milliseconds = round(1000 * (perf_counter() - started) / len(seeds))
        values, _, low, high, plain = np.array([row[2:7] for row in rows], dtype=float).T
        peer = "-"
        if study.oracle:
            peer = f"right models {error([oracle(study.sample(seed), *study.oracle) for seed in seeds], study.truth)}"
        elif name == "an effect":
            peer = f"DoubleML {error([by_doubleml(study.sample(seed)) for seed in seeds], study.truth)}"
        # An answer without an interval counts as a miss.
        coverage = f"{100 * np.mean((low <= study.truth) & (study.truth <= high)):.1f}"
        commonest, bias = (
            max(set(estimators), key=estimators.count) or "calibrated",
            f"{np.nanmean(values) - study.truth:.4f}",
        )
        errors = error(values, study.truth), error(plain, study.truth)
        table.append(
            (
                name,
                study.rows,
                commonest,
                bias,
                errors[0],
                coverage,
                int(np.isnan(low).sum()),
                errors[1],
                peer,
                milliseconds,
            )
        )
        print(*table[-1], sep=" | ", flush=True)
    print(columns(table))


if __name__ == "__main__":
    main()
