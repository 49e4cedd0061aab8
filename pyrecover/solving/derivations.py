"""The derivation of each case that one of the stages derived."""

from collections.abc import Sequence

from ..answer.derivation import Derivation
from ..derive.search.decode import choose_derivations
from .case import Case


def derivations_of(cases: Sequence[Case]) -> dict[Case, Derivation | None]:
    searched = [case for case in cases if case.is_derived and not case.derive]
    derivations = dict(zip(searched, choose_derivations([c.search for c in searched if c.search]), strict=True))
    return derivations | {c: c.weighting.ledger.conclusion(c.derive()) for c in cases if c.derive and c.weighting}
