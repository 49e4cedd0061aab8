"""What an estimator gives, before it has labels and intervals."""

from dataclasses import dataclass, field

import numpy as np

from ...arithmetic.field import Array
from ..models.design import Regression
from .checks import Check

#: The covariance of more estimates than this is not kept.
MOST_COVARIED = 2_000


@dataclass
class Figures:
    """Arrays have an entry for each cell or coefficient. What the data cannot give is not a number."""

    method: str
    estimator: str
    #: How the estimates were made, in a line.
    how: str
    estimate: Array
    #: That of an odds ratio is of its logarithm.
    variance: Array
    covariance: Array | None
    #: The degrees of freedom of the variance, and the effective number of cases behind the estimate.
    freedom: Array
    cases: Array
    complete_case: Array
    #: For each row of the data; 0 where the row is not used.
    weights: Array | None = None
    regression: Regression | None = None
    propensities: dict[str, str] = field(default_factory=dict)
    checks: list[Check] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    #: What each row, or each cluster, adds to the error.
    influence: Array | None = None
    #: By what factor a jackknife's standard error is the larger, and the skewness of each estimate.
    stretch: Array | float = 1.0
    skew: Array | float = 0.0
    #: Whether weights were found that meet their equations.
    is_solved: bool = True

    def void(self, which: Array, cause: str) -> None:
        if (which & np.isfinite(self.estimate)).any() or "positivity" in cause and which.any():
            self.warnings += [cause] * (cause not in self.warnings)
        self.estimate = np.where(which, np.nan, self.estimate)

    def raise_to(self, floor: Array) -> None:
        """Takes a model's own variance where it is the larger, as it is when a group has no event."""
        lacking = np.nan_to_num(floor - self.covariance if self.covariance is not None else floor)
        errors = np.sqrt(np.where(floor.diagonal() > 0, floor.diagonal(), 1))
        sizes, directions = np.linalg.eigh(lacking / np.outer(errors, errors))
        more = (directions * sizes.clip(0)) @ directions.T * np.outer(errors, errors)
        self.variance = self.variance + more.diagonal()
        self.covariance = None if self.covariance is None else self.covariance + more
        self.freedom = np.maximum(self.freedom, self.cases)
