"""Writing a graph for other programs."""

import json
import re
import warnings
from collections.abc import Mapping
from typing import Any
from urllib.parse import quote

from ..errors import InputError, check_choice
from ..graph.mgraph import MGraph, edge_texts
from ..graph.query import Query, parse_query
from ..graph.records import record_of

FORMATS = ("json", "dagitty", "dot", "dosearch")
_DOSEARCH_NODES = 15


def format_graph(graph: MGraph, format: str = "json") -> str:
    """The graph as "json", "dagitty" or "dot", which read back as the same graph, or as a "dosearch" call in R.

    Examples:
        >>> import pyrecover
        >>> graph = pyrecover.parse_graph("X -> Y; X -> R_Y")
        >>> pyrecover.parse_graph(format_graph(graph, "dot")) == graph
        True
    """
    check_choice("format", format, FORMATS)
    if format == "json":
        return json.dumps(record_of(graph), ensure_ascii=False) + "\n"
    return {"dagitty": _dagitty, "dot": _dot, "dosearch": _dosearch}[format](graph)


def assumption_marks(assume: Mapping[str, Any]) -> list[str]:
    """Those that the nodes and edges do not show, as an attribute of the graph."""
    assume = {key: value for key, value in assume.items() if key != "selection" and value}
    return [f'assume="{quote(json.dumps(assume), safe="{}[](),:| ")}"'] if assume else []


def dagitty_name(name: str) -> str:
    if re.fullmatch(r"[A-Za-z0-9_.]+", name) and name != "graph":
        return name
    # A final backslash would escape the closing quote, so an escaped line break stands between them.
    return '"' + name.replace('"', '\\"') + ("\\\n" if name.endswith("\\") else "") + '"'


def _dagitty(graph: MGraph) -> str:
    name = dagitty_name
    lines = ['roles="explicit"', *([f"query={name(graph.query)}"] if graph.query else []), *map(name, graph.variables)]
    lines += [f"{name(indicator)} [indicator_of={name(variable)}]" for variable, indicator in graph.missing.items()]
    lines += [f"{name(node)} [selected]" for node in graph._assumed.selection] + assumption_marks(graph.assume)
    lines += [f"{name(latent)} [latent]" for latent in graph.latent]
    if effect := graph._marked_effect:
        lines += [f"{name(x)} [exposure]" for x in effect.intervened] + [f"{name(y)} [outcome]" for y in effect.outcome]
    lines += edge_texts(*([map(name, edge) for edge in edges] for edges in (graph.directed, graph.bidirected)))
    return "dag {\n" + "".join(f"{line}\n" for line in lines) + "}\n"


def dot_label(text: str) -> str:
    """Text as a label in which Graphviz finds no escape and no entity."""
    return '"' + text.replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;").replace("\n", "\\n") + '"'


def _dot_name(name: str) -> str:
    # DOT cannot end an identifier in a backslash.
    return '"' + (quote(name, safe="") if "\\" in name else name.replace('"', '\\"')) + '"'


def _dot(graph: MGraph) -> str:
    owner = {indicator: variable for variable, indicator in graph.missing.items()}
    lines = ['roles="explicit"', *([f'query="{quote(graph.query, safe="(),| ")}"'] if graph.query else [])]
    lines += assumption_marks(graph.assume)
    for node in graph.nodes:
        marks = [f"label={dot_label(node)}"] if "\\" in node or "&" in node else []
        marks += ["escaped=percent"] if "\\" in node else []
        marks += [f"indicator_of={_dot_name(owner[node])}"] if node in owner else []
        if node in graph.missing and owner[graph.missing[node]] != node:
            marks.append(f"observed_by={_dot_name(graph.missing[node])}")
        marks += ["selected=true", "shape=box"] if node in graph._assumed.selection else []
        marks += ["latent=true", "style=dashed"] if node in graph.latent else []
        lines.append(_dot_name(node) + (f" [{', '.join(marks)}]" if marks else ""))
    lines += [f"{_dot_name(a)} -> {_dot_name(b)}" for a, b in graph.directed]
    lines += [f"{_dot_name(a)} -> {_dot_name(b)} [dir=both, style=dashed]" for a, b in graph.bidirected]
    return "digraph {\n" + "".join(f"  {line};\n" for line in lines) + "}\n"


def dosearch_arguments(graph: MGraph, query: Query, name: Mapping[str, str]) -> dict[str, str]:
    def written(distribution: Query) -> str:
        outcome, given, intervened = (tuple(name[n] for n in names) for names in distribution[:3])
        return str(Query(outcome, given, intervened))

    projection, assumed = graph.projected(), graph._assumed
    if assumed.dropout or len(graph.indicators) < len(graph.missing):
        raise InputError(
            f"dosearch cannot take {'dropout' if assumed.dropout else 'an indicator of several variables'}"
        )
    edges = edge_texts(
        *([[name[n] for n in edge] for edge in es] for es in (projection.directed, projection.bidirected))
    )
    edges += [f"{name[variable]}* -> {name[indicator]}" for variable, indicator in assumed.proxy_edges]
    seen = [name[v] + "*" * (v in graph.missing) for v in graph.variables] + [name[r] for r in graph.indicators]
    selection = ",".join(name[node] for node in assumed.selection)
    return {
        "data": "\n".join([f"P({','.join(seen)}{'|' * bool(selection)}{selection})", *map(written, graph._sources)]),
        "query": written(Query(graph.variables + graph.indicators) if query.full_law else query),
        "graph": "\n".join(edges),
        "missing_data": ", ".join(f"{name[r]} : {name[x]}" for x, r in graph.missing.items()),
        "selection_bias": selection,
    }


def _dosearch(graph: MGraph) -> str:
    """Latents are projected out, and names that dosearch cannot parse are replaced."""
    nodes = graph.variables + graph.indicators + graph._assumed.selection
    spare = (f"v{number}" for number in range(1, 2 * len(nodes) + 1) if f"v{number}" not in nodes)
    name = {node: node if re.fullmatch(r"(?!.*do)[A-Za-z]\w*", node, re.ASCII) else next(spare) for node in nodes}
    arguments = dosearch_arguments(graph, parse_query(None, graph), name)
    if not arguments["graph"]:
        raise InputError("dosearch cannot take a graph without edges")
    if (count := len(nodes) + len(graph.missing)) > _DOSEARCH_NODES:
        warnings.warn(
            f"dosearch takes at most {_DOSEARCH_NODES} nodes, and with its proxies this graph has {count}", stacklevel=3
        )
    arguments["graph"] = "".join(f"\n    {edge}" for edge in arguments["graph"].split("\n")) + "\n  "
    legend = "".join(f"# {new} stands for {old}\n" for old, new in name.items() if new != old)
    listed = ",\n".join(f'  {key} = "{value}"' for key, value in arguments.items() if value)
    return f"{legend}library(dosearch)\ndosearch(\n{listed}\n)\n"
