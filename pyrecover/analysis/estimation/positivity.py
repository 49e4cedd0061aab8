"""The one check of positivity. Each estimator says which cases it needs, and has no number where they are lacking."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import islice
from typing import NamedTuple

import networkx as nx
import numpy as np

from ...arithmetic.dag import Node
from ...arithmetic.field import Array
from ...graph.validation import digraph
from ..data.codes import as_number
from ..data.columns import MOST_LEVELS, level_text
from ..data.dataset import Dataset
from .figures import Figures
from .regions import empty_regions
from .targets import REGRESSION, Target

#: A long formula has thousands of needs, and its empty cells are named in any case.
_MOST_FOR_A_REASON = 40


class Need(NamedTuple):
    """Among the `rows`, every region of the `causes` must hold cases that have `what`. `met` marks those."""

    causes: Sequence[str]
    rows: Array
    met: Array
    what: str
    #: The values of the treatments whose estimates need it. By default all do.
    arm: Mapping[str, str] = {}


def require_support(
    figures: Figures, data: Dataset, target: Target, needs: Iterable[Need], *, is_exact: bool = False
) -> None:
    """A formula on frequencies `is_exact`: it has a number just where it has support, and only lacks the reason."""
    if is_exact and np.isfinite(figures.estimate).all():
        return
    at_risk = np.isnan(figures.estimate) | (not is_exact)
    for need in islice(needs, _MOST_FOR_A_REASON if is_exact else None):
        for region in empty_regions(data, need.causes, need.rows, need.met):
            affected = at_risk & _reaching(data, target, need, region.rows)
            finding = f"none of the {len(region.rows):,} cases with {region.text} has {need.what}"
            if region.is_void:
                figures.void(affected, f"positivity fails: {finding}, so there is no estimate")
            elif (affected & np.isfinite(figures.estimate)).any():
                figures.warnings.append(f"positivity is in doubt: {finding}, so a model stands in for them")


def _reaching(data: Dataset, target: Target, need: Need, rows: Array) -> Array:
    """The estimates that may speak of these cases."""
    if target.kind == REGRESSION:
        return np.array(True)
    cells = list(target.cells(data))
    reaching = np.array([all(cell[name] == text for name, text in need.arm.items()) for cell in cells])
    for name in (name for name in target.conditions if name not in need.arm):
        values = data.values(name)[rows]
        # Once a treatment is set, a case may fall into the region whichever value it had.
        if np.isnan(values).any() or name in target.query.intervened and name not in need.causes:
            continue
        if data.is_discrete(name):
            texts = {level_text(target.levels(data, name)[code]) for code in np.unique(data.levels(name)[0][rows])}
            reaching &= [cell[name] in texts for cell in cells]
        else:
            reaching &= [values.min() <= as_number(cell[name]) <= values.max() for cell in cells]
    return reaching


def needs_of_formula(data: Dataset, target: Target, nodes: Sequence[Node]) -> Iterator[Need]:
    summed = {name for node in nodes for name in node.get("over", ())}
    terms = {
        (tuple(node["of"]), tuple(node["given"]), tuple(node["pins"])): None
        for node in nodes
        if node["op"] == "probability" and not node.get("zeros")
    }
    for of, given, pins in terms:
        variables = [name for name in (*given, *of) if name not in data.seen]
        yield from needs_of_observation(data, variables, pins)
        yield from needs_of_treatments(data, target, [name for name in given if name in variables], pins, summed)


def needs_of_observation(data: Dataset, variables: Sequence[str], pins: Iterable[str]) -> Iterator[Need]:
    """A term with these indicators at observed stands for all cases, as far as each of its variables shows them."""
    missing, pins = data.graph.missing, sorted(set(pins), key=data.graph._order.index)
    shown_by: dict[tuple[str, ...], list[str]] = {}
    for n in range(len(pins)):
        for known in (pins[:n], pins[:n] + pins[n + 1 :]):
            shown_by.setdefault(tuple(name for name in variables if missing.get(name) in (None, *known)), known)
    for causes, known in shown_by.items():
        rows, lacking = np.flatnonzero(data.all_seen(known)), [name for name in pins if name not in known]
        yield Need(causes, rows, data.all_seen(pins)[rows], f"{', '.join(lacking)} at observed")


def needs_of_treatments(
    data: Dataset, target: Target, given: Sequence[str], pins: Iterable[str], summed: Iterable[str] = ()
) -> Iterator[Need]:
    """A treatment must take each value that it is set to. A continuous one must lie on both sides of that."""
    rows = np.flatnonzero(data.complete(given) & data.all_seen(pins))
    for name in (name for name in target.query.intervened if name in given):
        # Its effects keep to it, unless the formula also sums over it, as through a front door.
        effects = () if name in summed else nx.descendants(digraph(data.graph.nodes, data.graph.directed), name)
        causes, levels = [other for other in given if other != name and other not in effects], target.levels(data, name)
        for code, text in enumerate(map(level_text, levels[:MOST_LEVELS])):
            arm = {} if name in summed else {name: text}
            if data.is_discrete(name):
                yield Need(causes, rows, data.levels(name)[0][rows] == code, f"{name}={text}", arm)
            else:
                yield Need(causes, rows, data.values(name)[rows] <= levels[code], f"{name} <= {text}", arm)
                yield Need(causes, rows, data.values(name)[rows] >= levels[code], f"{name} >= {text}", arm)
