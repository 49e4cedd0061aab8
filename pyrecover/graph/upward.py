"""The only imports that run upward: public methods of graphs and results, whose work is done in higher packages."""

from collections.abc import Callable
from importlib import import_module
from typing import Any, Protocol, cast


class Display(Protocol):
    def result_text(self, result: Any, *, explain: bool = False) -> str: ...

    def result_bundle(self, result: Any) -> dict[str, str]: ...

    def graph_bundle(self, graph: Any) -> dict[str, str]: ...


def display() -> Display:
    return cast(Display, import_module("pyrecover.report.display"))


def networkx_reader() -> Callable[..., Any]:
    return cast(Callable[..., Any], import_module("pyrecover.formats.reading").graph_of_networkx)
