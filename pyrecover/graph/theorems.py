"""The knots whose factors are the unique solution of their equations. docs/calculus.md proves each."""

from typing import NamedTuple

#: X, Y and Z stand for the variables, and x, y and z for their indicators.
ROLES = "XYZxyz"


class Theorem(NamedTuple):
    """`stuck` is the indicator whose propensity it gives. `confounded` variables may depend in any way."""

    stuck: str
    directed: str
    confounded: str = ""

    @property
    def edges(self) -> list[tuple[str, str]]:
        return [(edge[0], edge[-1]) for edge in self.directed.split()]

    @property
    def tables(self) -> list[tuple[str, str]]:
        """Each table of a model: its nodes, and their parents."""
        parents = {role: "".join(a for a in ROLES if (a, role) in self.edges) for role in ROLES}
        singles = sorted((r for r in ROLES if r not in self.confounded), key=lambda r: (r.islower(), bool(parents[r])))
        return [(self.confounded, "")] * bool(self.confounded) + [(role, parents[role]) for role in singles]

    @property
    def independent(self) -> list[str]:
        return [own for own, parents in self.tables if not parents]


THEOREMS = {
    "concavity": Theorem("z", "Y->x Z->x X->y Z->y z->y Y->z", "XY"),
    "monotone": Theorem("x", "Y->x Z->x Z->y z->y X->z x->z", "XY"),
    "maximum": Theorem("y", "Y->X Z->X Z->x y->x X->y Y->z x->z y->z"),
}
