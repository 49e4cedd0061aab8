"""Seeded property tests of the readers and writers, with awkward names."""

import contextlib
import csv
import io
import json
import unicodedata
from itertools import combinations

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.graphs import AWKWARD

from pyrecover import InputError, MGraph, Result, format_graph, parse_graph, solve, verify
from pyrecover.graph.query import Query, parse_query

NAMES = st.sampled_from(AWKWARD) | st.text(st.characters(categories=["L", "N", "P", "S"]), min_size=1, max_size=5).map(
    lambda name: unicodedata.normalize("NFC", name)
)


@st.composite
def graphs(draw):
    names = draw(st.lists(NAMES, min_size=5, max_size=5, unique=True))
    latent, variables, indicators = names[:1], names[1:3], names[3:]
    edges = st.lists(st.sampled_from(list(combinations(names, 2))), max_size=4)
    missing = dict(zip(variables, indicators, strict=True))
    return MGraph(variables, missing=missing, latent=latent, directed=draw(edges), bidirected=draw(edges)[:1])


@pytest.mark.parametrize("format", ["json", "dagitty", "dot"])
@given(graph=graphs())
def test_write_then_read_gives_the_same_graph(format, graph):
    graph.query = str(Query(graph.variables[:1], graph.variables[1:]))
    again = parse_graph(format_graph(graph, format))
    assert again == graph and parse_query(None, again) == parse_query(None, graph)


@given(graphs())
def test_graphml_and_networkx_carry_the_same_graph(graph):
    assert MGraph.from_networkx(graph.to_networkx()) == graph
    assert parse_graph("\n".join(nx.generate_graphml(graph.to_networkx()))) == graph


@given(graphs())
def test_a_dosearch_call_reads_back_as_the_projected_graph(graph):
    projected = graph.projected()
    if projected.directed or projected.bidirected:
        call = format_graph(graph, "dosearch")
        legend = dict(line[2:].split(" stands for ") for line in call.split("\n") if line.startswith("# "))
        again = parse_graph(call)
        named = [[[legend.get(n, n) for n in edge] for edge in edges] for edges in (again.directed, again.bidirected)]
        missing = {legend.get(x, x): legend.get(r, r) for x, r in again.missing.items()}
        variables = [legend.get(name, name) for name in again.variables]
        assert MGraph(variables, missing=missing, directed=named[0], bidirected=named[1]) == projected


@given(
    st.lists(
        st.sampled_from([name for name in AWKWARD if name not in ("R_X", "X*")]), min_size=3, max_size=3, unique=True
    )
)
def test_csv_cells_are_names_whatever_they_hold(names):
    text = io.StringIO()
    csv.writer(text, quoting=csv.QUOTE_ALL).writerows([("from", "to"), names[:2], names[1:]])
    assert parse_graph(text.getvalue()) == MGraph(names, directed=[names[:2], names[1:]])


@settings(max_examples=40)
@given(graphs())
def test_a_result_with_awkward_names_is_stored_whole_and_verifies(graph):
    record = json.loads(json.dumps(solve(graph).to_json()))
    assert Result.from_json(record).to_json() == record and verify(Result.from_json(record))


FRAGMENTS = [
    "X",
    "Y",
    "R_X",
    "X*",
    "->",
    "<-",
    "<->",
    "--",
    "{",
    "}",
    "[",
    "]",
    '"',
    "'",
    ";",
    ",",
    ":",
    "=",
    "\n",
    " ",
]
FRAGMENTS += [
    "dag",
    "digraph",
    "subgraph",
    "latent",
    "from,to\n",
    '"variables"',
    "\\",
    "#",
    "/*",
    "<graphml>",
    "dagitty(",
]


@settings(max_examples=1500)
@given(st.text(max_size=30) | st.lists(st.sampled_from(FRAGMENTS), max_size=14).map("".join))
def test_any_text_gives_a_graph_or_a_clear_error(text):
    with contextlib.suppress(InputError):
        assert parse_graph(text).variables


VALUES = st.recursive(
    st.none() | st.booleans() | st.integers() | st.sampled_from(["X", "R", ""]),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.sampled_from(["X", "R"]), inner),
    max_leaves=5,
)


@settings(max_examples=300)
@given(st.dictionaries(st.sampled_from(["variables", "missing", "latent", "directed", "name", "query"]), VALUES))
def test_any_json_gives_a_graph_or_a_clear_error(record):
    with contextlib.suppress(InputError):
        assert parse_graph(json.dumps({"variables": ["X"]} | record)).variables
