"""How often `estimate` says that positivity fails: on true models that have it, and on models that lack it."""

import argparse
from collections.abc import Callable

import numpy as np
import pandas as pd
from machine import describe
from scipy.special import expit, ndtr

from pyrecover import estimate
from pyrecover.report.columns import columns

#: The chance of being observed, from two normal causes, a site, and the sites' own effects.
Chance = Callable[[np.ndarray, np.ndarray, np.ndarray, np.ndarray], np.ndarray]
POSITIVE: dict[str, Chance] = {
    "rare sites": lambda x, z, site, effects: expit(effects[site]),
    "rare sites, few observed": lambda x, z, site, effects: expit(effects[site] - 1),
    "slope 2": lambda x, z, site, effects: expit(2 * x),
    "slope 5": lambda x, z, site, effects: expit(5 * x - 2),
    "slopes 3 and 3": lambda x, z, site, effects: expit(3 * x + 3 * z - 1),
    "probit": lambda x, z, site, effects: ndtr(2 * x - 0.5),
    "square and product": lambda x, z, site, effects: expit(1 - x**2 + x * z),
}
LACKING: dict[str, Chance] = {
    "a cut-off": lambda x, z, site, effects: 0.7 * (x > -0.8),
    "a cut-off, all others seen": lambda x, z, site, effects: 1.0 * (x > -0.8),
    "a cut-off on a slope": lambda x, z, site, effects: expit(x) * (x > -0.5),
    "a cut-off of a score": lambda x, z, site, effects: 0.7 * (x + z < 1),
    "a band": lambda x, z, site, effects: 0.7 * (abs(x) > 0.3),
    "a corner": lambda x, z, site, effects: 0.7 * ((x < 0) | (z < 0)),
    "one site": lambda x, z, site, effects: 0.7 * (site != 1),
}
SITES = 0.75 ** np.arange(20) / (0.75 ** np.arange(20)).sum()


def outcome(chance: Chance, rows: int, seed: int) -> str:
    random = np.random.default_rng(seed)
    (x, z), site, effects = random.normal(size=(2, rows)), random.choice(20, rows, p=SITES), random.normal(0, 0.7, 20)
    y = np.where(random.random(rows) < chance(x, z, site, effects), random.normal(x + effects[site]), np.nan)
    frame = pd.DataFrame({"x": x, "z": z, "site": site, "y": y})
    answer = estimate("{x z site} -> {y R_y}", frame, "E[y]", categorical="site", method="weighting")
    if answer.estimates[0].estimate is None:
        return "no estimate"
    return "warned" if any("positivity" in text for text in answer.warnings) else "silent"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=200)
    parser.add_argument("--seed", type=int, default=0, help="the first")
    arguments = parser.parse_args()
    print(describe())
    sizes, seeds = (300, 1_000, 5_000), range(arguments.seed, arguments.seed + arguments.repeats)
    table: list[tuple[object, ...]] = [("no estimate / only warned, with rows:", *sizes)]
    for name, chance in (POSITIVE | LACKING).items():
        runs = [[outcome(chance, rows, seed) for seed in seeds] for rows in sizes]
        table.append((name, *(f"{run.count('no estimate')} / {run.count('warned')}" for run in runs)))
    print(columns(table))


if __name__ == "__main__":
    main()
