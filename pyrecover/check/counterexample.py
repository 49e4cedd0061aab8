"""A small model on which a formula is wrong. It shows a reader what the exact check has found, and decides nothing."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..arithmetic.dag import Evaluator, Node
from ..arithmetic.field import Array
from ..arithmetic.tables import Reals, TooLarge
from ..errors import Rejected
from ..graph.mgraph import MGraph
from ..graph.query import Query
from .random_model import RandomModel

_TRIES, _VISIBLE_GAP = 5, 1e-4


class _InTenths(RandomModel):
    def _distribution(self, code: Array) -> Array:
        tenths = 1 + np.floor(super()._distribution(code) * (10 - len(code)))
        tenths[0] += 10 - tenths.sum(axis=0)
        return np.asarray(tenths / 10)

    def tables(self) -> dict[str, Any]:
        """A row for each state of the parents, the last varying fastest. State 1 of an indicator means observed."""
        tables = {}
        for name in self.size:
            table = self._factor(name, ())
            rows = np.moveaxis(table.array, 0, -1).reshape(-1, self.size[name])
            tables[_title(name)] = {"parents": list(map(_title, table.axes[1:])), "rows": rows.round(1).tolist()}
        return tables


def _title(name: str) -> str:
    return name.replace("\n", " <-> ")


def model_against(graph: MGraph, query: Query, nodes: Sequence[Node]) -> dict[str, Any]:
    """Its `tables`, a `cell`, and there the `truth` and the formula's `value`. It is empty if none is found."""
    random = np.random.default_rng(0)
    for states in sorted((2, 3) * _TRIES):
        model = _InTenths(graph, dict.fromkeys(graph.variables, states), Reals(), random)
        if not model.is_small:
            break
        try:
            with np.errstate(all="ignore"):
                tables = Evaluator(nodes, model, model.arithmetic).value(len(nodes) - 1, {}), model.truth(query, {})
        except (TooLarge, Rejected, ArithmeticError):
            break
        axes, arrays = model.arithmetic.aligned(tables)
        value, truth = np.broadcast_arrays(*arrays)
        gaps = np.nan_to_num(abs(value - truth), posinf=0)
        if gaps.max() > _VISIBLE_GAP:
            at = np.unravel_index(gaps.argmax(), gaps.shape)
            figures = {"truth": round(float(truth[at]), 6), "value": round(float(value[at]), 6)}
            return {"tables": model.tables(), "cell": dict(zip(axes, map(int, at), strict=True)), **figures}
    return {}
