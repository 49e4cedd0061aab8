"""Design matrices, and weighted linear and logistic fits."""

import re
import warnings
from typing import Any, NamedTuple

import numpy as np
from formulaic import model_matrix
from formulaic.errors import FormulaicError
from scipy.optimize import minimize
from scipy.special import expit

from ... import limits
from ...check.field import Array
from ...errors import InputError
from ..data.dataset import Dataset, level_text
from .targets import Target

_MOST_ENTRIES = 100_000_000
_FUNCTIONS = {"sqrt": np.sqrt, "abs": np.abs, "log1p": np.log1p, "TRUE": True, "FALSE": False}


def design(terms: str, frame: Any) -> tuple[Array, list[str]]:
    """The matrix of terms written as in R, and the names of its columns."""
    # Inside a call formulaic reads Python, in which ^ is no power.
    python = re.sub(r"(?<=\w)\((?:[^()]|\([^()]*\))*\)", lambda call: call[0].replace("^", "**"), terms)
    python = re.sub(r"\b(?:as\.)?factor\(", "C(", python)
    widths = [len(frame[name].cat.categories) if hasattr(frame[name], "cat") else 1 for name in frame]
    limits.require("rows times categories in a model", len(frame) * sum(widths), _MOST_ENTRIES)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            matrix = model_matrix(python, frame, context=_FUNCTIONS, na_action="ignore", output="numpy")
        values = np.asarray(matrix, dtype=float)
    except (FormulaicError, SyntaxError, ValueError, TypeError, LookupError) as error:
        raise InputError(f"cannot use the terms {terms.strip()!r}: {str(error).splitlines()[0]}") from None
    names = [name.replace(" ** ", "^").replace(".0]", "]") for name in matrix.model_spec.column_names]
    for column in np.flatnonzero(~np.isfinite(values).all(axis=0)):
        raise InputError(f"the term {names[column]} is not a finite number in every row")
    return values, names


class Model(NamedTuple):
    matrix: Array
    outcome: Array
    names: list[str]
    logistic: bool
    note: str


def model_of(target: Target, frame: Any, data: Dataset) -> Model:
    left, _, right = target.model.partition("~")
    (name,), (matrix, names) = target.query.outcome, design(right, frame)
    if data.is_numeric(name):
        outcome = design(f"0 + {left}", frame)[0][:, -1]
        levels = np.unique(outcome).tolist()
        logistic = target.family == "logistic" or (target.family == "auto" and levels == [0, 1])
        if not logistic:
            return Model(matrix, outcome, names, False, "linear regression")
    else:
        outcome, levels = frame[name].to_numpy(), data.levels(name)[1]
        logistic = target.family != "linear"
    if len(levels) != 2:
        raise InputError(
            f"the outcome {name} has {len(levels)} values; a logistic model needs two, and a linear one numbers"
        )
    note = f"{'logistic' if logistic else 'linear'} regression of {left.strip()} = {level_text(levels[1])}"
    return Model(matrix, (outcome == levels[1]).astype(float), names, logistic, note)


class Fit(NamedTuple):
    """A coefficient is not a number if its column depends on earlier ones. `bread` inverts the weighted information."""

    coefficients: Array
    fitted: Array
    bread: Array
    separated: bool = False


def fit(matrix: Array, outcome: Array, weights: Array, logistic: bool) -> Fit:
    total = weights.sum()
    whitening, kept = _whitening(matrix, weights / (total or 1))
    basis = matrix @ whitening
    beta = basis.T @ (weights * outcome) / (total or 1)

    def information(beta: Array) -> Array:
        chance = expit(basis @ beta)
        return np.asarray(basis.T @ (basis * (weights * chance * (1 - chance) / total)[:, None]))

    def deviance(beta: Array) -> tuple[float, Array]:
        eta = basis @ beta
        return weights @ (np.logaddexp(0, eta) - outcome * eta) / total, basis.T @ (
            weights * (expit(eta) - outcome)
        ) / total

    inverse = np.eye(len(beta))
    if logistic and len(beta):
        beta = minimize(deviance, 0 * beta, jac=True, hess=information, method="trust-exact", options={"gtol": 1e-9}).x
        inverse = np.linalg.pinv(information(beta), hermitian=True)
    eta = basis @ beta
    coefficients = np.where(kept, whitening @ beta, np.nan)
    separated = bool(logistic and len(beta) and np.linalg.norm(inverse, 2) > 1e6)
    return Fit(
        coefficients, expit(eta) if logistic else eta, whitening @ inverse @ whitening.T / (total or 1), separated
    )


def _whitening(matrix: Array, shares: Array) -> tuple[Array, Array]:
    """A map to orthonormal columns, and which of the given ones are independent of those before them."""
    weighted = matrix * np.sqrt(shares)[:, None]
    triangle = np.asarray(np.linalg.qr(weighted, mode="r"))
    kept = np.zeros(matrix.shape[1], dtype=bool)
    scaled = triangle / np.linalg.norm(triangle, axis=0).clip(1e-300)
    for column in range(len(kept)):
        kept[column] = True
        kept[column] = len(scaled) > 0 and np.linalg.matrix_rank(scaled[:, kept], tol=1e-10) == kept.sum()
    whitening = np.zeros((len(kept), kept.sum()))
    if kept.any():
        whitening[kept] = np.linalg.inv(np.asarray(np.linalg.qr(triangle[:, kept], mode="r")))
    return whitening, kept
