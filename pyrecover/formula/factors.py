"""The factors that a formula is a product of, over numbered nodes."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple


class Probability(NamedTuple):
    """P(head | given), with the indicators in `fixed` at "observed", or at "missing" if they are in `zeros` too."""

    head: int
    given: int
    fixed: int
    zeros: int = 0

    @property
    def free(self) -> int:
        return (self.head | self.given) & ~self.fixed


@dataclass(frozen=True)
class FullLaw:
    """The distribution of `nodes`, by recursion on which of the variables in `missing` are missing."""

    nodes: int
    missing: int
    fixed: int

    @property
    def free(self) -> int:
        return self.nodes & ~self.fixed


@dataclass(frozen=True, eq=False)
class Sum:
    """Equal sums are one object, so that they cancel and are named once."""

    over: int
    body: Product
    free: int


@dataclass(frozen=True)
class Source:
    """P(head | do(intervened), given), as further source `number` gives it."""

    number: int
    head: int
    given: int
    intervened: int

    @property
    def free(self) -> int:
        return self.head | self.given | self.intervened


@dataclass(frozen=True, eq=False)
class Compound:
    """Any other node of docs/results.md that is made of `parts`. Equal ones are one object.

    `about` is the indicator of a "propensity" or of "cases", what a "bridge" is solved for, and the
    variables of a "solution". `fixed` holds the pins of a propensity, and `note` names a theorem,
    or holds the equations of a "system".
    """

    kind: str
    parts: tuple[Product, ...]
    free: int
    about: int = 0
    fixed: int = 0
    note: tuple[str, ...] = ()


Factor = Probability | FullLaw | Sum | Source | Compound
#: Factors with their exponents. The empty product is 1.
Product = dict[Factor, int]


def free_nodes(product: Product) -> int:
    nodes = 0
    for factor in product:
        nodes |= factor.free
    return nodes


def inverse(product: Product) -> Product:
    return {factor: -exponent for factor, exponent in product.items()}


def combined(*products: Product) -> Product:
    result: Product = {}
    for product in products:
        if not result:
            result.update(product)
            continue
        for factor, exponent in product.items():
            result[factor] = result.get(factor, 0) + exponent
    return result if all(result.values()) else {factor: exponent for factor, exponent in result.items() if exponent}


def mentioning(product: Product, nodes: int) -> tuple[Product, Product]:
    """The factors that mention any of `nodes`, and the others."""
    inside: Product = {}
    outside: Product = {}
    for factor, exponent in product.items():
        (inside if factor.free & nodes else outside)[factor] = exponent
    return inside, outside
