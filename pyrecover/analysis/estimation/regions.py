"""Finds the regions of some causes in which nobody is observed, and judges whether that can be an accident."""

from collections.abc import Iterator, Sequence
from itertools import combinations_with_replacement
from typing import Any, NamedTuple

import numpy as np
from scipy.special import betaln
from sklearn.linear_model import LogisticRegression
from sklearn.tree import DecisionTreeClassifier

from ...arithmetic.field import Array
from ..data.columns import level_text
from ..data.dataset import Dataset
from ..models.fitting import LOGISTIC, fit, thinned

_MOST_ROWS, _MOST_LEVELS, _DEPTH, _FEWEST_ROWS = 20_000, 60, 4, 8
#: A region is void if its neighbours make its emptiness this unlikely. For a level, those are the other levels.
_UNLIKELY, _UNLIKELY_LEVEL = 1e-6, 1e-4
#: A smaller level may just have a low chance of its own, unless it holds this share of the rows.
_LEVEL_ROWS, _LEVEL_SHARE = 30, 0.05
#: A region with this share of the rows needs no sharp edge, if it would expect so many cases at the usual chance.
_WIDE_SHARE, _MANY_CASES = 0.1, 30
#: Nothing stands in for levels that together hold this share.
_LARGE_SHARE = 0.25
#: The cases that a smooth model of the chance must expect in a void: one with a sharp edge, and a wide one.
_EXPECTED_AT_EDGE, _EXPECTED_IF_WIDE = 6, 20
#: Even at a sharp edge, a model that can bend down must expect this many.
_EXPECTED_IF_CURVED = 3


class Region(NamedTuple):
    """One that is not void may be empty by chance, but a model must still stand in for it."""

    text: str
    rows: Array
    is_void: bool


class _Feature(NamedTuple):
    values: Array
    #: How to say that it is at most a threshold, and that it is above.
    texts: tuple[str, str]


def empty_regions(data: Dataset, causes: Sequence[str], rows: Array, observed: Array) -> Iterator[Region]:
    if observed.all() or not observed.any():
        return
    unseen = list(_unseen_levels(data, causes, rows, observed))
    yield from unseen
    some = thinned(np.arange(len(rows)), _MOST_ROWS)
    if any(region.is_void for region in unseen) or not (features := _features(data, causes, rows, observed, some)):
        return
    matrix = np.column_stack([feature.values[some] for feature in features])
    spreads = np.where(matrix.std(axis=0) > 0, matrix.std(axis=0), 1)
    tree = DecisionTreeClassifier(criterion="entropy", max_depth=_DEPTH, min_samples_leaf=_FEWEST_ROWS, random_state=0)
    tree.fit(scores := (matrix - matrix.mean(axis=0)) / spreads, observed[some])
    explained = np.isin(rows, np.concatenate([rows[:0], *(region.rows for region in unseen)]))
    for path in _paths(tree.tree_, 0):
        cuts = [(features[n], float(at * spreads[n] + matrix[:, n].mean()), above) for n, at, above in path]
        sides = np.array([(feature.values > at) == above for feature, at, above in cuts]).reshape(len(cuts), len(rows))
        # In a large file a few cases lie between the threshold that the tree found and the true one.
        if observed[inside := np.asarray(sides.all(axis=0))].sum() > 3 * (len(rows) // len(some) - 1):
            continue
        if (observed & inside)[some].any() or explained[inside].mean() > 0.5:
            continue
        has_edge = _has_sharp_edge(cuts, sides, observed)
        if not has_edge and (inside.mean() < _WIDE_SHARE or inside.mean() * observed.sum() < _MANY_CASES):
            continue
        numbers = [column for column in scores.T if len(np.unique(column)) > 2]
        pairs = (
            combinations_with_replacement(numbers, 2)
            if len(numbers) <= _FEWEST_ROWS
            else zip(numbers, numbers, strict=True)
        )
        curved = np.column_stack([scores, *(one * other for one, other in pairs)])
        expected, if_curved = (_smooth_chances(terms, observed[some]) @ inside[some] for terms in (scores, curved))
        is_void = (
            expected > _EXPECTED_AT_EDGE and if_curved > _EXPECTED_IF_CURVED
            if has_edge
            else if_curved > _EXPECTED_IF_WIDE
        )
        needed = list(range(len(cuts)))
        for n in list(needed):
            if observed[sides[[m for m in needed if m != n]].all(axis=0)].sum() == observed[inside].sum():
                needed.remove(n)
        text = " and ".join(cuts[n][0].texts[cuts[n][2]].replace("\0", f"{cuts[n][1]:.4g}") for n in needed)
        yield Region(text, rows[sides[needed].all(axis=0) & ~observed], bool(is_void))


def _unseen_levels(data: Dataset, causes: Sequence[str], rows: Array, observed: Array) -> Iterator[Region]:
    for name in filter(data.is_discrete, causes):
        codes, levels = data.levels(name)[0][rows], data.levels(name)[1]
        sizes, events = (np.bincount(codes[kept & (codes >= 0)], minlength=len(levels)) for kept in (True, observed))
        unseen = np.flatnonzero((sizes > 0) & (events == 0))
        hits, misses = events[events > 0] + 0.5, (sizes - events)[events > 0] + 0.5
        shares = sizes[events > 0] / len(rows) * len(levels)
        is_large = sizes[unseen].sum() > _LARGE_SHARE * len(rows)
        void = [
            code
            for code in unseen
            if is_large
            or (sizes[code] >= _LEVEL_ROWS or sizes[code] >= _LEVEL_SHARE * len(rows))
            and np.exp(betaln(hits, misses + sizes[code]) - betaln(hits, misses)) @ shares < _UNLIKELY_LEVEL
        ]
        if named := void or list(unseen):
            texts = [level_text(levels[code]) for code in named[:_FEWEST_ROWS]]
            text = f"{name}={' or '.join(texts)}{' and the like' * (len(named) > len(texts))}"
            yield Region(text, rows[np.isin(codes, named)], bool(void))


def _smooth_chances(terms: Array, observed: Array) -> Array:
    """A penalty keeps the model from imitating a cut-off by an ever steeper slope."""
    return np.asarray(LogisticRegression(solver="newton-cholesky").fit(terms, observed).predict_proba(terms)[:, 1])


def _features(data: Dataset, causes: Sequence[str], rows: Array, observed: Array, some: Array) -> list[_Feature]:
    features, numbers = [], {}
    for name in causes:
        if not data.is_discrete(name):
            values = data.values(name)[rows]
            numbers[name] = np.nan_to_num(values, nan=float(np.nanmean(data.values(name))))
            features.append(_Feature(numbers[name], (f"{name} <= \0", f"{name} > \0")))
        elif len(levels := data.levels(name)[1]) <= _MOST_LEVELS:
            codes = data.levels(name)[0][rows]
            for code, text in list(enumerate(map(level_text, levels)))[len(levels) == 2 :]:
                other = f"{name}={level_text(levels[0])}" if len(levels) == 2 else f"{name} other than {text}"
                features.append(_Feature(codes == code, (other, f"{name}={text}")))
    if 1 < len(numbers) < observed[some].sum() / _FEWEST_ROWS:
        # A cut-off may be one of a score.
        matrix = np.column_stack([np.ones(len(some)), *(values[some] for values in numbers.values())])
        slopes = fit(matrix, observed[some].astype(float), np.ones(len(some)), LOGISTIC).coefficients[1:]
        slopes /= abs(slopes).max() or 1
        text = " ".join(f"{slope:+.2g}*{name}" for slope, name in zip(slopes, numbers, strict=True)).lstrip("+")
        score = np.asarray(sum(slope * values for slope, values in zip(slopes, numbers.values(), strict=True)))
        features.append(_Feature(score, (f"{text} <= \0", f"{text} > \0")))
    return features


def _paths(tree: Any, node: int) -> Iterator[list[tuple[int, float, bool]]]:
    if tree.children_left[node] < 0:
        yield []
        return
    for above, child in ((False, tree.children_left[node]), (True, tree.children_right[node])):
        yield from ([(tree.feature[node], tree.threshold[node], above), *path] for path in _paths(tree, child))


def _has_sharp_edge(cuts: Sequence[tuple[_Feature, float, bool]], sides: Array, observed: Array) -> bool:
    """A chance that falls smoothly is small just outside the region too. At a cut-off it is not."""
    count = int(sides.all(axis=0).sum())
    window = max(40, count // 3)
    for n, (feature, at, _) in enumerate(cuts):
        (near,) = (np.delete(sides, n, axis=0).all(axis=0) & ~sides[n]).nonzero()
        if feature.values.dtype != bool:
            near = near[np.argsort(abs(feature.values[near] - at))[:window]]
        # Fisher's exact test, against as many cases within. Each further cut is a further way to find a gap by luck.
        within, events = min(count, len(near)), observed[near].sum()
        if np.prod(1 - within / (within + len(near) - np.arange(events))) < _UNLIKELY / 30 ** (len(cuts) - 1):
            return True
    return False
