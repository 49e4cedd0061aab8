"""How graphs and results display themselves in Jupyter."""

from html import escape

from ..answer.result import Result
from ..errors import InputError
from ..graph.mgraph import MGraph
from .drawing import draw
from .failures import tried_text
from .meanings import meaning_text, shadows_text
from .text import reading_text, verdict_text

_MOST_NODES_DRAWN = 100


def _picture(subject: MGraph | Result, graph: MGraph | None) -> str | None:
    try:
        svg = draw(subject, "svg").decode() if graph and len(graph.nodes) <= _MOST_NODES_DRAWN else ""
    except InputError:
        return None
    return svg[svg.find("<svg") :] or None


def graph_bundle(graph: MGraph) -> dict[str, str]:
    svg = _picture(graph, graph)
    return {"text/plain": f"{graph!r}\n{reading_text(graph)}"} | ({"image/svg+xml": svg} if svg else {})


def result_bundle(result: Result) -> dict[str, str]:
    prose = [*([reading_text(result.graph)] if result.graph else []), verdict_text(result)]
    prose += filter(None, [meaning_text(result), shadows_text(result), tried_text(result)])
    # Inside <pre>, MathJax leaves users' names alone.
    html = f"<pre>{escape((2 * chr(10)).join(prose))}</pre>"
    html += f"<p>{escape(result.formula._repr_latex_())}</p>" if result.formula else ""
    return {"text/plain": str(result), "text/html": html + (_picture(result, result.graph) or "")}
