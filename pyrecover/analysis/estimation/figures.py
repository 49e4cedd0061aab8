"""What a method of estimation gives, before it has labels."""

from dataclasses import dataclass, field

from ...check.field import Array


@dataclass
class Figures:
    """Arrays have an entry for each cell or coefficient. What the data cannot give is not a number."""

    method: str
    #: How the estimates were made, in a line.
    how: str
    estimate: Array
    std_error: Array
    low: Array
    high: Array
    complete_case: Array
    #: For each row of the data; 0 where the row is not used.
    weights: Array | None = None
    coefficients: list[str] = field(default_factory=list)
    propensities: dict[str, str] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
