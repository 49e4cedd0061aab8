"""The one import that runs upward: graphs and results show themselves, by way of `report.display`."""

from importlib import import_module
from typing import Any, Protocol, cast


class Display(Protocol):
    def result_text(self, result: Any, *, explain: bool = False) -> str: ...

    def result_bundle(self, result: Any) -> dict[str, str]: ...

    def graph_bundle(self, graph: Any) -> dict[str, str]: ...


def display() -> Display:
    return cast(Display, import_module("pyrecover.report.display"))
