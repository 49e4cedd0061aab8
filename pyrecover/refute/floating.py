"""Floating point only proposes here, so a proposal that LAPACK fails on is passed over."""

from collections.abc import Callable
from functools import wraps
from typing import ParamSpec, TypeVar

from numpy.linalg import LinAlgError

Arguments = ParamSpec("Arguments")
Found = TypeVar("Found")


def if_it_converges(search: Callable[Arguments, Found]) -> Callable[Arguments, Found | None]:
    @wraps(search)
    def guarded(*arguments: Arguments.args, **options: Arguments.kwargs) -> Found | None:
        try:
            return search(*arguments, **options)
        except LinAlgError:
            return None

    return guarded
