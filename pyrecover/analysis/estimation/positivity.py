"""Finds a region of the causes in which nobody is observed, and in which that is no accident."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from sklearn.tree import DecisionTreeClassifier

from ...check.field import Array
from ..data.dataset import Dataset, level_text
from ..models.fitting import LOGISTIC, fit, thinned

_MOST_ROWS, _MOST_LEVELS, _DEPTH, _FEWEST_ROWS = 20_000, 60, 3, 8
#: A model may stand in for levels that are never observed, if they hold no more than this share of the rows.
_SMALL_SHARE = 0.02
#: A region is void if its neighbours make its emptiness this unlikely, or if it is large and expects many cases.
_UNLIKELY, _LARGE_SHARE, _MANY_CASES = 1e-7, 0.25, 30


class Region(NamedTuple):
    text: str
    rows: Array

    def cause(self, lack: str) -> str:
        return (
            f"positivity fails: none of the {len(self.rows):,} cases with "
            f"{self.text} has {lack}, so there is no estimate"
        )


class _Feature(NamedTuple):
    values: Array
    #: How to say that it is at most a threshold, and that it is above.
    texts: tuple[str, str]


def void_regions(data: Dataset, causes: Sequence[str], rows: Array, observed: Array) -> Iterator[Region]:
    if observed.all() or not observed.any():
        return
    unseen = list(_unseen_levels(data, causes, rows, observed))
    yield from unseen
    some = thinned(np.arange(len(rows)), _MOST_ROWS)
    if unseen or not (features := _features(data, causes, rows, observed, some)):
        return
    matrix = np.column_stack([feature.values[some] for feature in features])
    spreads = np.where(matrix.std(axis=0) > 0, matrix.std(axis=0), 1)
    tree = DecisionTreeClassifier(criterion="entropy", max_depth=_DEPTH, min_samples_leaf=_FEWEST_ROWS, random_state=0)
    tree.fit((matrix - matrix.mean(axis=0)) / spreads, observed[some])
    for path in _paths(tree.tree_, 0):
        cuts = [(features[n], float(at * spreads[n] + matrix[:, n].mean()), above) for n, at, above in path]
        sides = np.array([(feature.values > at) == above for feature, at, above in cuts]).reshape(len(cuts), len(rows))
        # In a large file a few cases lie between the threshold that the tree found and the true one.
        if observed[inside := sides.all(axis=0)].sum() > 3 * (len(rows) // len(some) - 1):
            continue
        if (observed & inside)[some].any() or not _is_void(cuts, sides, observed):
            continue
        needed = list(range(len(cuts)))
        for n in list(needed):
            if observed[sides[[m for m in needed if m != n]].all(axis=0)].sum() == observed[inside].sum():
                needed.remove(n)
        text = " and ".join(cuts[n][0].texts[cuts[n][2]].replace("\0", f"{cuts[n][1]:.4g}") for n in needed)
        yield Region(text, rows[sides[needed].all(axis=0) & ~observed])


def _unseen_levels(data: Dataset, causes: Sequence[str], rows: Array, observed: Array) -> Iterator[Region]:
    for name in filter(data.is_discrete, causes):
        codes, levels = data.levels(name)[0][rows], data.levels(name)[1]
        unseen = np.setdiff1d(codes[codes >= 0], codes[observed])
        inside = np.isin(codes, unseen)
        largest = np.bincount(codes[inside]).max(initial=0)
        if inside.mean() > _SMALL_SHARE or (1 - observed.mean()) ** largest < _UNLIKELY:
            texts = [level_text(levels[code]) for code in unseen[:_FEWEST_ROWS]]
            yield Region(f"{name}={' or '.join(texts)}{' and the like' * (len(unseen) > len(texts))}", rows[inside])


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


def _is_void(cuts: Sequence[tuple[_Feature, float, bool]], sides: Array, observed: Array) -> bool:
    """A chance that falls smoothly is small just outside the region too. At a cut-off it is not."""
    count = int(sides.all(axis=0).sum())
    if count > _LARGE_SHARE * len(observed) and count * observed.mean() > _MANY_CASES:
        return True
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
