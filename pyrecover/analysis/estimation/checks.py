"""Whether a propensity does its job: overlap, balance after weighting, and fit."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from scipy.special import chdtrc
from sklearn.metrics import roc_auc_score

from ...arithmetic.field import Array
from ..data.dataset import Dataset
from ..models.fitting import effective_size, thinned

RARE, IMBALANCE, _MISFIT = 0.01, 0.1, 0.001
BINS, _GROUPS, _MOST_ROWS, _MOST_CODES = 20, 10, 100_000, 200


class Balance(NamedTuple):
    """How far the cases that carry weight lie from all, in standard deviations. For categories, the furthest."""

    variable: str
    before: float
    after: float


class Check(NamedTuple):
    """Of an indicator, or of one arm of a treatment. The cases that have it are called observed."""

    name: str
    rows: int
    observed_share: float
    effective_sample_size: float
    least_chance: float
    rare_rows: int
    auc: float | None
    fit_p_value: float | None
    balance: list[Balance]
    #: The counts of the chances in equal bins, among the observed cases and among the others.
    overlap: tuple[list[int], list[int]]
    #: The columns of whole numbers whose values the chances do not follow.
    unfitted_codes: list[str]

    def to_json(self) -> dict[str, Any]:
        return self._asdict() | {"balance": [row._asdict() for row in self.balance], "overlap": list(self.overlap)}

    def doubts(self) -> Iterator[str]:
        if self.rare_rows:
            yield (
                f"positivity is nearly violated: in {self.rare_rows:,} case(s) the chance of {self.name} is under "
                f"{RARE}; --trim {RARE} bounds the weights"
            )
        for name in self.unfitted_codes:
            yield f"the chance of {self.name} jumps with {name}; if its numbers are labels, give --categorical {name}"
        if self.fit_p_value is not None and self.fit_p_value < _MISFIT:
            yield f"the model of {self.name} fits the data badly (p = {self.fit_p_value:.1g})"
        noise = (
            3 * (1 / self.effective_sample_size - 1 / self.rows) ** 0.5 if self.effective_sample_size < self.rows else 0
        )
        for variable, _, after in self.balance:
            if abs(after) > max(IMBALANCE, noise):
                yield f"weighting for {self.name} leaves {variable} {abs(after):.2f} standard deviations off"


def check_of(
    data: Dataset, name: str, causes: Sequence[str], rows: Array, observed: Array, chance: Array, weights: Array
) -> Check:
    """The arrays go with `rows`. A chance that the data cannot give is not a number."""
    known = np.isfinite(chance)
    size, least = effective_size(weights[observed] / chance[observed]), float(chance[known].min())
    overlap = [np.histogram(chance[known & side], BINS, (0, 1))[0].tolist() for side in (observed, ~observed)]
    counts = len(rows), float(np.average(observed, weights=weights)), size, least, int((chance[known] < RARE).sum())
    some = thinned(np.arange(len(rows)), _MOST_ROWS)
    rows, observed, chance, weights = rows[some], observed[some], chance[some], weights[some]
    after = np.divide(weights, chance, out=np.zeros(len(rows)), where=observed)
    balance = [_balance(data, cause, rows, weights, weights * observed, after) for cause in causes if observed.any()]
    auc, p_value, codes = None, None, []
    if known.all() and 0 < observed.mean() < 1:
        auc = float(roc_auc_score(observed, chance, sample_weight=weights))
        groups = np.searchsorted(np.quantile(chance, np.arange(1, _GROUPS) / _GROUPS), chance)
        p_value = _misfit(groups, observed, chance, weights) if data.clusters is None else None
        for cause in (cause for cause in causes if not data.is_discrete(cause)):
            values = np.nan_to_num(data.values(cause)[rows])
            if not (values % 1).any() and (groups := np.unique(values, return_inverse=True)[1]).max() < _MOST_CODES:
                codes += [cause] * ((_misfit(groups, observed, chance, weights) or 1) < _MISFIT)
    return Check(name, *counts, auc, p_value, balance, (overlap[0], overlap[1]), codes)


def _balance(data: Dataset, name: str, rows: Array, *weights: Array) -> Balance:
    values = data.values(name)[rows]
    seen = ~np.isnan(values)
    everyone, *others = (each[seen] / (each[seen].sum() or 1) for each in weights)
    if data.is_discrete(name):
        codes = np.unique(values[seen], return_inverse=True)[1]
        shares = np.bincount(codes, everyone)
        gaps = [(np.bincount(codes, each) - shares) / np.sqrt((shares * (1 - shares)).clip(1e-12)) for each in others]
        return Balance(name, *(float(gap[-1] if len(gap) == 2 else abs(gap).max(initial=0)) for gap in gaps))
    centred = values[seen] - everyone @ values[seen]
    return Balance(name, *(float(each @ centred / (np.sqrt(everyone @ centred**2) or 1)) for each in others))


def _misfit(groups: Array, observed: Array, chance: Array, weights: Array) -> float | None:
    """Hosmer and Lemeshow's test, over the groups that expect a few cases of each kind."""
    spread = chance * (1 - chance)
    kept = np.bincount(groups, spread) >= 2
    gaps, variances = (np.bincount(groups, x)[kept] for x in (weights * (observed - chance), weights**2 * spread))
    return max(1e-300, float(chdtrc(len(gaps) - 1, (gaps**2 / variances).sum()))) if len(gaps) > 2 else None
