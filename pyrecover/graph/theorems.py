"""The knots whose factors are the unique solution of their equations. docs/calculus.md proves each."""

from typing import NamedTuple


class Theorem(NamedTuple):
    """X, Y and Z stand for the variables, and x, y and z for their indicators."""

    stuck: str
    #: Each table of a model: its nodes, and their parents.
    tables: tuple[tuple[str, str], ...]
    independent: tuple[str, str]


THEOREMS = {
    "concavity": Theorem("z", (("XY", ""), ("Z", ""), ("x", "YZ"), ("y", "XZz"), ("z", "Y")), ("XY", "Z")),
    "monotone": Theorem("x", (("XY", ""), ("Z", ""), ("x", "YZ"), ("y", "Zz"), ("z", "Xx")), ("XY", "Z")),
    "maximum": Theorem("y", (("Y", ""), ("Z", ""), ("X", "YZ"), ("x", "Zy"), ("y", "X"), ("z", "Yxy")), ("Y", "Z")),
}
