"""Pictures, in the paper's style: partly observed variables are hollow, and bidirected edges dashed."""

import shutil
import subprocess
import textwrap
from collections.abc import Iterable, Mapping

from ..answer.derivation import Step
from ..answer.result import Result
from ..errors import InputError, check_choice
from ..formats.writing import dot_label
from ..graph.mgraph import MGraph
from .failures import knot_in
from .steps import action_text
from .tikz import tikz_of

FORMATS = ("dot", "svg", "png", "pdf", "tikz")
_INK, _BLAME, _GOAL, _PIN, _FAINT = '"#333333"', '"#c0262d"', '"#1f6fb2"', '"#d98e04"', '"#999999"'
_MOST_PANELS, _PANELS_IN_A_ROW = 60, 4
_RENDER_SECONDS = 60
_STYLE = (
    'graph [fontname="Helvetica", fontsize=12, nodesep=0.45, ranksep=0.4, pad=0.2];\n'
    'node [fontname="Helvetica", fontsize=11, width=0.42, height=0.42, margin=0.02, penwidth=1.4];\n'
    "edge [arrowsize=0.7];\n"
)


def draw(subject: MGraph | Result, format: str = "dot", *, derivation: bool = False) -> bytes:
    """A picture of a graph, or of a result's graph with the edges to blame or the knot marked, or of its derivation.

    `format` is "dot" or "tikz", or "svg", "png" or "pdf", which need Graphviz.

    Examples:
        >>> import pyrecover
        >>> draw(pyrecover.solve("Y -> R_Y")).startswith(b"digraph")
        True
    """
    check_choice("format", format, FORMATS)
    result = subject if isinstance(subject, Result) else None
    graph = subject.graph if isinstance(subject, Result) else subject
    if graph is None or (derivation and not (result and result.derivation)):
        raise InputError("there is no derivation to draw" if graph else "the result has no graph to draw")
    if format == "tikz":
        if derivation:
            raise InputError("a derivation is not drawn in TikZ; solve --format latex --explain writes it out")
        blamed = blamed_edges(result) if result else set()
        return tikz_of(graph.projected() if blamed else graph, blamed).encode()
    if derivation and result and result.derivation:
        dot = _derivation(graph.projected(), result.derivation)
    elif result and (blamed := blamed_edges(result)):
        dot = f"digraph {{\n{_STYLE}{_panel(graph.projected(), 'n', graph.projected().nodes, {}, blamed)}}}\n"
    else:
        dot = f"digraph {{\n{_STYLE}{_panel(graph, 'n', graph.nodes, {}, set())}}}\n"
    if graph._assumed.sources and not derivation:
        sources = dot_label(f"Also known: {', '.join(graph._assumed.sources)}")
        dot = dot.replace(_STYLE, f"{_STYLE}label={sources};\n", 1)
    return dot.encode() if format == "dot" else _render(dot, format)


def blamed_edges(result: Result) -> set[object]:
    """The edges of the witness, or of the knot."""
    knot = (knot_in(result) or {}).get("knot")
    edges = result.witness.to_json() if result.witness else knot
    return {*map(tuple, edges["directed"]), *map(frozenset, edges["bidirected"])} if edges else set()


def _panel(graph: MGraph, prefix: str, shown: Iterable[str], colours: Mapping[str, str], blamed: set[object]) -> str:
    key = {name: f"{prefix}{number}" for number, name in enumerate(shown)}
    lines = []
    for name, node in key.items():
        style = "dashed" if name in graph.latent else "solid" if name in graph.missing else "filled"
        colour = colours.get(name, _INK)
        lettering = "white" if style == "filled" else colour
        shape = ", shape=box, peripheries=2" * (name in graph._assumed.selection)
        lines.append(f"{node} [label={dot_label(name)}, style={style}, color={colour}, fontcolor={lettering}{shape}];")
    for edges, label in ((graph._assumed.proxy_edges, "as recorded"), (graph._assumed.dropout_edges, "dropout")):
        dotted = f'style=dotted, fontsize=9, fontname="Helvetica", label=" {label}"'
        lines += [f"{key[a]} -> {key[b]} [{dotted}];" for a, b in edges if a in key and b in key]
    for edges, both in ((graph.directed, False), (graph.bidirected, True)):
        for a, b in edges:
            if a in key and b in key:
                marks = ["dir=both", "style=dashed", "constraint=false"] if both else []
                if (frozenset((a, b)) if both else (a, b)) in blamed:
                    marks += [f"color={_BLAME}", "penwidth=2.2"]
                lines.append(f"{key[a]} -> {key[b]} [{', '.join(marks)}];")
    return "".join(f"{line}\n" for line in lines)


def _derivation(graph: MGraph, derivation: tuple[Step, ...]) -> str:
    if len(derivation) > _MOST_PANELS:
        raise InputError(f"the derivation has {len(derivation)} steps, and a picture holds at most {_MOST_PANELS}")
    legend = dot_label("blue: the goal     orange: pinned     grey: summed out")
    # Each cluster is a connected part of its own, which `pack` sets out in rows.
    panels = [f'packmode="array_ut{_PANELS_IN_A_ROW}"; pack=24; label={legend};\n']
    for number, step in enumerate(derivation, 1):
        colours = dict.fromkeys(step.goal, _GOAL) | dict.fromkeys(step.pins, _PIN) | dict.fromkeys(step.hidden, _FAINT)
        title = dot_label(textwrap.fill(f"({number}) {action_text(step, derivation)}", 30))
        body = _panel(graph, f"s{number}n", step.nodes, colours, set())
        ties = "".join(
            f"s{number}n0 -> s{number}n{k} [style=invis, constraint=false];\n"
            for k, name in enumerate(step.nodes)
            if k and (step.nodes[0], name) not in graph.directed
        )
        frame = f"label={title}; labelloc=b; color={_FAINT}; margin=14; sortv={number};"
        panels.append(f"subgraph cluster_{number} {{\n{frame}\n{body}{ties}}}\n")
    return f"digraph {{\n{_STYLE}{''.join(panels)}}}\n"


def _render(dot: str, format: str) -> bytes:
    program = shutil.which("dot")
    if program is None:
        raise InputError(
            f"{format.upper()} needs Graphviz, whose program 'dot' was not found. Install it with "
            "'apt install graphviz', 'brew install graphviz' or 'conda install graphviz', or ask for DOT"
        )
    resolution = ["-Gdpi=130"] if format == "png" else []
    try:
        done = subprocess.run(
            [program, f"-T{format}", *resolution], input=dot.encode(), capture_output=True, timeout=_RENDER_SECONDS
        )
    except subprocess.TimeoutExpired:
        raise InputError(f"Graphviz did not finish within {_RENDER_SECONDS} s; ask for DOT instead") from None
    if done.returncode:
        raise InputError(f"Graphviz failed: {done.stderr.decode(errors='replace').strip()}")
    return done.stdout
