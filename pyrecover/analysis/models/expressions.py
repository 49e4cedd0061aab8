"""Evaluates one term of a model with R's meaning. Nothing runs but the functions named here."""

import math
from collections.abc import Callable, Iterator, Mapping
from functools import reduce
from typing import Any

import numpy as np
import pandas as pd
from formulaic.transforms import TRANSFORMS

from ... import limits
from ...errors import InputError, did_you_mean
from ..advice.model import Node, names_in
from ..data.columns import level_text
from .like_r import in_r_order, natural_spline

_MOST_COLUMNS = 200
_OPERATORS: dict[str, Any] = {
    "+": np.add,
    "-": np.subtract,
    "*": np.multiply,
    "/": np.divide,
    "^": np.power,
    "%%": np.mod,
    "%": np.mod,
    "%/%": np.floor_divide,
    "//": np.floor_divide,
    "&": np.logical_and,
    "|": np.logical_or,
    "<": np.less,
    "<=": np.less_equal,
    ">": np.greater,
    ">=": np.greater_equal,
    "==": np.equal,
    "!=": np.not_equal,
}
_CONSTANTS = {"TRUE": True, "True": True, "T": True, "FALSE": False, "False": False, "F": False, "None": None}
_CONSTANTS |= {"pi": np.pi, "np.pi": np.pi, "np.e": np.e}  # type: ignore[dict-item]
_CONTRASTS = {
    f"contr.{name}": getattr(TRANSFORMS["contr"], name)
    for name in ("treatment", "sum", "helmert", "diff", "poly", "SAS")
}
_CONTRASTS |= {name: TRANSFORMS[name] for name in ("Treatment", "Sum", "Helmert", "Diff", "Poly")}
#: These learn something from the data, such as a mean or knots, and use it on any other rows.
_STATEFUL = ("scale", "center", "standardize", "poly", "bs", "ns", "cr", "cs", "cc")
_R_ARGUMENTS = {"intercept": "include_intercept"}
_SUMMARIES: dict[str, Callable[..., Any]] = {"sd": lambda x: np.std(x, ddof=1), "var": lambda x: np.var(x, ddof=1)}
_SUMMARIES |= {name: getattr(np, name) for name in ("mean", "median", "min", "max")}
_SUMMARIES["quantile"] = lambda x, probs=None, q=None: np.quantile(x, q if probs is None else probs)
_SUMMARIES |= {
    f"np.{name}": getattr(np, name) for name in ("mean", "median", "min", "max", "std", "var", "quantile", "percentile")
}
_ARITHMETIC: dict[str, Callable[..., Any]] = {
    "log": lambda x, base=math.e: np.log(x) / np.log(base),
    "exp10": lambda x: np.power(10.0, x),
    "ceiling": lambda x: np.ceil(x),
    "round": lambda x, digits=0: np.round(x, int(digits)),
    "np.round": lambda x, decimals=0: np.round(x, int(decimals)),
    "np.clip": lambda x, low, high: np.clip(x, low, high),
    "np.sinc": lambda x: np.sinc(x),
    "pmin": lambda *values: reduce(np.minimum, values),
    "pmax": lambda *values: reduce(np.maximum, values),
    "offset": lambda x: x,
}
_BARE = (
    "abs",
    "sqrt",
    "exp",
    "exp2",
    "expm1",
    "log2",
    "log10",
    "log1p",
    "floor",
    "trunc",
    "sign",
    "sin",
    "cos",
    "tan",
    "tanh",
)
_OTHERS = (
    "I",
    "c",
    "C",
    "factor",
    "as.factor",
    "relevel",
    "as.numeric",
    "as.integer",
    "ifelse",
    "np.where",
    "hashed",
)
FUNCTIONS = (*_BARE, *_ARITHMETIC, *_SUMMARIES, *_STATEFUL, *_OTHERS, *_CONTRASTS)


#: For some sets of variables, rows whose values stand for the whole population's.
Populations = Mapping[frozenset[str], Any]


def learners(node: Node) -> Iterator[Node]:
    """The calls that learn from the distribution of their variables, the inner ones first."""
    for part in node.parts:
        yield from learners(part)
    if node.kind == "call" and node.word in (*_SUMMARIES, *_STATEFUL):
        yield node


class Expression:
    """It learns once: the levels of a factor, a mean, the knots of a spline.

    As in R, a call learns from every row in which its own variables are seen, unless their population is given.
    """

    def __init__(self, node: Node, frame: Any, populations: Populations | None = None) -> None:
        self.node = node
        self._states: dict[Node, Any] = {}
        for learner in (*learners(node), node):
            names = names_in(learner, frame.columns)
            population = (
                (populations or {}).get(frozenset(names)) if learner.word in (*_SUMMARIES, *_STATEFUL) else None
            )
            self._evaluated(learner, frame[list(names)].dropna() if population is None else population)

    def _evaluated(self, node: Node, frame: Any) -> Any:
        self._frame = frame
        try:
            with np.errstate(all="ignore"):
                return self._value(node)
        except InputError as error:
            raise InputError(f"cannot use the term {self.node}: {error}") from None
        except (ValueError, TypeError, LookupError, ArithmeticError, AttributeError, NotImplementedError) as error:
            raise InputError(f"cannot use the term {self.node}: {(str(error) or 'it fails').splitlines()[0]}") from None
        finally:
            del self._frame

    def __call__(self, frame: Any) -> Any:
        value = self._evaluated(self.node, frame)
        if isinstance(value, list | str | int | float | np.generic | None) or not hasattr(value, "__len__"):
            raise InputError(f"cannot use the term {self.node}: it has no value for each row")
        return value

    def _value(self, node: Node) -> Any:
        if node.kind == "call":
            return self._call(node)
        parts = [self._value(part) for part in node.parts]
        match node.kind:
            case "name" if node.word in self._frame:
                column = self._frame[node.word]
                return in_r_order(column.array) if isinstance(column.dtype, pd.CategoricalDtype) else column.to_numpy()
            case "name":
                return _CONTRASTS[node.word] if node.word in _CONTRASTS else _CONSTANTS[node.word]
            case "number":
                return float(node.word.rstrip("L"))
            case "text":
                return node.word
            case "list":
                return parts
            case "unary":
                return {"-": np.negative, "+": np.positive, "!": lambda x: 1.0 * (x == 0)}[node.word](
                    _numbers(parts[0])
                )  # type: ignore[operator]
            case "binary":
                return _binary(node.word, *parts)
        return parts[0]

    def _call(self, node: Node) -> Any:
        name = node.word
        ufunc = getattr(np, name[3:], None) if name.startswith("np.") else getattr(np, name) if name in _BARE else None
        if name == "lag":
            raise InputError("each row is one case, so there is no lag; give the earlier value a column")
        if name not in FUNCTIONS and not isinstance(ufunc, np.ufunc):
            raise InputError(f"{name} is not among the functions that a model may use.{did_you_mean(name, FUNCTIONS)}")
        given = [self._value(part) for part in node.parts if part.kind != "keyword"]
        named = {part.word: self._value(part) for part in node.parts if part.kind == "keyword" and part.word != "na.rm"}
        for key in (key for key in named if key.startswith("_") or key in ("out", "hash_func")):
            raise InputError(f"{name} takes no argument {key}")
        if isinstance(ufunc, np.ufunc):
            if named or len(given) != ufunc.nin or ufunc.nout != 1 or ufunc.signature:
                raise InputError(f"{name} takes {ufunc.nin} value(s) of each row")
            return _numbers(ufunc(*map(_numbers, given)))
        if name in _ARITHMETIC:
            return _ARITHMETIC[name](*map(_numbers, given), **named)
        if name in _SUMMARIES:
            summary = np.asarray(_SUMMARIES[name](_numbers(given[0]), *given[1:], **named)).tolist()
            return self._states.setdefault(node, summary)
        if name in _STATEFUL:
            return self._transformed(node, _numbers(given[0]), given[1:], named)
        if name in _CONTRASTS:
            return _CONTRASTS[name](*map(_label, given), **{key: _label(value) for key, value in named.items()})
        return self._other(node, given, named)

    def _transformed(self, node: Node, values: Any, given: list[Any], named: dict[str, Any]) -> Any:
        def whole(value: Any) -> Any:
            return int(value) if isinstance(value, float) and value.is_integer() else value

        name, given, named = node.word, list(map(whole, given)), {key: whole(value) for key, value in named.items()}
        for size in (*given[:1], named.get("df"), named.get("degree")) if name not in ("scale", "standardize") else ():
            limits.require("columns in a term", size if isinstance(size, int) else 0, _MOST_COLUMNS)
        if name == "bs" and "Boundary.knots" in named:
            named["lower_bound"], named["upper_bound"] = named.pop("Boundary.knots")
        if name == "bs":
            named = {"extrapolation": "extend"} | {_R_ARGUMENTS.get(key, key): value for key, value in named.items()}
        if name in ("bs", "ns") and isinstance(named.get("knots"), int | float):
            named["knots"] = [named["knots"]]
        transform = natural_spline if name == "ns" else TRANSFORMS[name]
        return transform(values, *given, **named, _state=self._states.setdefault(node, {}))

    def _other(self, node: Node, given: list[Any], named: dict[str, Any]) -> Any:
        name = node.word
        if name == "c":
            return [item for value in given for item in (value if isinstance(value, list) else [value])]
        if name == "hashed":
            limits.require("columns in a term", levels := int(named.pop("levels", None) or given[1]), _MOST_COLUMNS)
            return TRANSFORMS[name](pd.Series(given[0]), levels, **named)
        if name in ("C", "factor", "as.factor", "relevel"):
            return self._factor(node, *given, **named)
        if named:
            raise InputError(f"{name} takes no argument {next(iter(named))}")
        if name in ("ifelse", "np.where"):
            test, yes, no = given
            values = np.where(_numbers(test) != 0, yes, no)
            return _numbers(values) if values.dtype.kind in "fb" else self._factor(node, values)
        (value,) = given
        if name == "I":
            return value
        numbers = value.codes + 1.0 if isinstance(value, pd.Categorical) else _numbers(value)
        return np.trunc(numbers) if name == "as.integer" else numbers

    def _factor(
        self, node: Node, values: Any, contrasts: Any = None, levels: Any = None, ref: Any = None, **more: Any
    ) -> Any:
        column = values if isinstance(values, pd.Categorical) else pd.Categorical(values)
        column = in_r_order(column) if column.categories.dtype.kind not in "fb" else column
        column = column.rename_categories(list(map(level_text, column.categories)))
        known = self._states.setdefault(node, list(column.categories))
        if node.word == "relevel":
            first, contrasts = _label(ref if contrasts is None else contrasts), None
            levels = [first, *(level for level in known if level != first)]
        elif node.word != "C" and contrasts is not None:
            levels, contrasts = contrasts, None
        if levels is not None and sorted(map(_label, levels)) != sorted(known):
            raise InputError(f"its levels must be {', '.join(known[:20])}, in some order")
        column = column.set_categories(known if levels is None else list(map(_label, levels)), ordered=True)
        return TRANSFORMS["C"](pd.Series(column), contrasts, **more) if contrasts is not None or more else column


def _label(value: Any) -> Any:
    return level_text(value) if isinstance(value, float) else value


def _numbers(value: Any) -> Any:
    """TRUE counts as 1, as in R."""
    if isinstance(value, pd.Categorical | str | list):
        raise InputError("categories and text are no numbers")
    return np.asarray(value, dtype=float)[()]


def _binary(operator: str, left: Any, right: Any) -> Any:
    if operator == ":":
        limits.require("numbers in a range", int(abs(right - left)), _MOST_COLUMNS)
        return np.arange(left, right + 1).tolist()
    if isinstance(right, pd.Categorical) and operator in ("==", "!="):
        left, right = right, left
    if isinstance(left, pd.Categorical) and operator in ("==", "!=", "%in%"):
        if isinstance(right, pd.Categorical):
            return 1.0 * ((np.asarray(left) == np.asarray(right)) != (operator == "!="))
        wanted = list(map(_label, right if isinstance(right, list) else [right]))
        for level in (level for level in wanted if level not in left.categories):
            raise InputError(f"no case has the value {level!r}.{did_you_mean(str(level), left.categories)}")
        return 1.0 * (left.isin(wanted) != (operator == "!="))
    if operator == "%in%":
        return 1.0 * np.isin(_numbers(left), np.asarray(right, dtype=float))
    return _numbers(_OPERATORS[operator](_numbers(left), _numbers(right)))
