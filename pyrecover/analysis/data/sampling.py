"""How the rows were sampled: in clusters, perhaps of several stages, and within strata."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from scipy.sparse import csr_array

from ...arithmetic.field import Array
from ...errors import InputError


def units_of(stages: Mapping[str, Array], strata: Mapping[str, Any], rows: int) -> tuple[Array, Array | None]:
    """Each row's first-stage unit, and each unit's stratum. The spread among those takes in all later stages."""
    names = list(stages)
    for outer, inner in zip(names, names[1:], strict=False):
        first, second = (len(np.unique(stages[name])) for name in (outer, inner))
        if second < first == len(np.unique(stages[outer] * rows + stages[inner])):
            raise InputError(f"each {outer} lies within one {inner}; give the largest clusters first")
    units = stages[names[0]] if names else np.arange(rows)
    if not strata:
        if units.max() < 1:
            raise InputError(f"the column {names[0]} names one cluster, and an interval needs several")
        return units, None
    ((name, column),) = strata.items()
    codes, labels = pd.factorize(column, sort=True)
    # Clusters are often numbered afresh in each stratum.
    _, first_rows, units = np.unique(codes * rows + units, return_index=True, return_inverse=True)
    for lonely in np.flatnonzero(np.bincount(codes[first_rows]) < 2):
        what = "cluster" if names else "row"
        raise InputError(
            f"the stratum {name}={labels[lonely]} has one {what}, and shows no spread; merge it with another"
        )
    return units, codes[first_rows]


def sums_by(codes: Array, values: Array) -> Array:
    return np.asarray(csr_array((np.ones(len(codes)), (codes, np.arange(len(codes))))) @ values)


def deviations(totals: Array, strata: Array | None) -> Array:
    """Of each unit from its stratum's mean, so scaled that their squares add up to the variance of the sum."""
    strata = np.zeros(len(totals), dtype=int) if strata is None else strata
    counts = np.bincount(strata)[strata, None]
    return np.asarray((totals - sums_by(strata, totals)[strata] / counts) * np.sqrt(counts / (counts - 1).clip(1)))


def redrawn(strata: Array | None, units: int, count: int, random: np.random.Generator) -> Array:
    """Each unit's weight in each resample: by the Bayesian bootstrap, or within strata by Rao and Wu's."""
    if strata is None:
        return random.exponential(size=(units, count))
    weights = np.empty((units, count))
    for members in np.split(np.argsort(strata, kind="stable"), np.cumsum(np.bincount(strata))[:-1]):
        size = len(members)
        weights[members] = random.multinomial(size - 1, np.full(size, 1 / size), count).T * size / (size - 1)
    return weights
