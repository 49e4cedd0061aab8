"""Worst-case bounds on a probability (Manski 1990), which assume nothing about why values are missing."""

from collections.abc import Iterator, Sequence
from itertools import product

import numpy as np

from ...check.field import Array
from ..data.dataset import Dataset
from .frequencies import Frequencies
from .targets import Target

MOST_WORK = 200_000_000


def worst_case_bounds(data: Dataset, target: Target) -> Iterator[tuple[float, float]]:
    """For each cell in turn, or for none if that would take too long."""
    frequencies = Frequencies(data, target.variables)
    counts, sizes = frequencies.counts, [len(frequencies.levels[name]) for name in target.variables]
    if len(counts) * len(sizes) * np.prod(sizes) > MOST_WORK:
        return

    def fitting(names: Sequence[str], cell: Sequence[int]) -> tuple[Array, Array]:
        """The rows that surely have these values, and those that may."""
        surely, maybe = np.ones((2, len(counts)), dtype=bool)
        for name, code in zip(names, cell, strict=True):
            surely &= frequencies.codes[name] == code
            maybe &= np.isin(frequencies.codes[name], (code, -1))
        return surely, maybe

    split = len(target.conditions)
    for cell in product(*map(range, sizes)):
        surely_x, maybe_x = fitting(target.conditions, cell[:split])
        surely_y, maybe_y = fitting(target.query.outcome, cell[split:])
        fewest, most_against = counts[surely_x & surely_y].sum(), counts[maybe_x & ~surely_y].sum()
        most, fewest_against = counts[maybe_x & maybe_y].sum(), counts[surely_x & ~maybe_y].sum()
        yield (
            float(fewest / (fewest + most_against)) if fewest + most_against else 0.0,
            float(most / (most + fewest_against)) if most + fewest_against else 1.0,
        )
