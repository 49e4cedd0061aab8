"""Graphs as people write them."""

import re

import networkx as nx
import pytest

from pyrecover import InputError, MGraph, format_graph, limits, parse_graph, read_graph

EXPECTED = MGraph(["X", "Y"], missing={"Y": "R_Y"}, directed=[("X", "Y"), ("X", "R_Y")], bidirected=[("X", "Y")])
GRAPHML = """<?xml version="1.0" encoding="UTF-8"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
<key id="k" for="edge" attr.name="kind" attr.type="string"><default>directed</default></key>
<graph edgedefault="directed"><node id="X"/><node id="Y"/><node id="R_Y"/>
<edge source="X" target="Y"/><edge source="X" target="R_Y"/>
<edge source="X" target="Y"><data key="k">bidirected</data></edge></graph></graphml>"""
TEXTS = {
    "plain": "X -> Y; X -> R_Y; X <-> Y",
    "spaces only": "X -> Y X -> R_Y X <-> Y",
    "no spaces": "R_Y<-X->Y;Y<->X",
    "arrows": "X → Y\nR_Y ← X\nX ↔ Y",
    "comments": "# a study\nX -> Y  // cause\n\n/* and */ X -> R_Y\nX <-> Y",
    "dagitty": 'dag {\nbb="0,0,1,1"\nX [exposure,pos="1,-2"]\nY [outcome]\nX -> { Y R_Y }\nX <-> Y [pos="0,1"]\n}',
    "fenced": "```r\nX -> Y; X -> R_Y; X <-> Y\n```\n",
    "curly quotes": "“X” -> Y; X -> “R_Y”; X <-> Y",
    "R wrapper": "library(dagitty)\ng <- dagitty('dag {\nX -> Y X -> R_Y\nX <-> Y }')  # it's here\nplot(g)",
    "dosearch": "X -> Y\nX -> R_Y\nX -- Y\nR_Y : Y",
    "dosearch call": 'dosearch("P(X,Y*,R_Y)", "P(Y)", "X -> Y\n X -> R_Y\n X <-> Y", missing_data = "R_Y : Y")',
    "dot": 'digraph G { rankdir=LR; node [shape=box]; X -> {Y; "R_Y"}; X:n -> Y [dir=both, style=dashed] }',
    "dot defaults": "strict digraph { X -> Y; R_Y -> X [dir=back]; subgraph s { edge [dir=both]; X -> Y } }",
    "graphml": GRAPHML,
    "csv": "from,to,kind\nX,Y,\nX,R_Y,directed\nX,Y,<->",
    "tabs from R": '"from"\t"to"\t"type"\n"X"\t"Y"\t"->"\n"X"\t"R_Y"\t"->"\n"X"\t"Y"\t"<->"',
    "csv from R": '"";"from";"to";"type"\n"1";"X";"Y";"->"\n"2";"X";"R_Y";"->"\n"3";"X";"Y";"<->"',
    "csv without header": "X,->,Y\nX,->,R_Y\nX,<->,Y",
    "json": '{"variables": ["X", "Y"], "missing": {"Y": "R_Y"},\n"directed": [["X", "Y"], ["X", "R_Y"]], '
    '"bidirected": [["Y", "X"]]}',
}


@pytest.mark.parametrize("kind", TEXTS)
def test_each_format_is_told_by_its_content(kind):
    graph = parse_graph(TEXTS[kind])
    assert graph == EXPECTED and not graph.warnings


@pytest.mark.parametrize("kind", ["dagitty", "dot", "csv", "json", "dosearch"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
def test_marks_code_pages_and_line_ends_change_nothing(tmp_path, kind, encoding):
    text = TEXTS[kind].replace("X", "Größe")
    (tmp_path / "graph").write_bytes(f"\n{text}\n\n".replace("\n", "\r\n").encode(encoding))
    assert read_graph(tmp_path / "graph") == parse_graph(text)


def test_a_stray_byte_does_not_garble_the_names(tmp_path):
    (tmp_path / "graph").write_bytes("Größe -> R_Größe".encode() + b" # caf\xe9")
    assert read_graph(tmp_path / "graph").variables == ("Größe",)


def test_another_code_page_can_be_named(tmp_path):
    (tmp_path / "graph").write_bytes("вес -> R_рост; рост".encode("cp1251"))
    assert "--encoding" in read_graph(tmp_path / "graph").warnings[0]
    assert dict(read_graph(tmp_path / "graph", encoding="cp1251").missing) == {"рост": "R_рост"}


def test_networkx_graphs_are_read_by_attributes_or_by_names():
    assert MGraph.from_networkx(EXPECTED.to_networkx()) == EXPECTED
    drawn = nx.DiGraph([("U", "X"), ("U", "Y"), ("X", "m")])
    assert MGraph.from_networkx(drawn, missing={"Y": "m"}, latent=["U"]).projected().bidirected == (("X", "Y"),)
    with pytest.raises(InputError, match="X -- Y is undirected"):
        MGraph.from_networkx(nx.Graph([("X", "Y")]))


@pytest.mark.parametrize(
    ("variable", "indicator"),
    [
        *(("X", name) for name in ("R_X", "r_x", "Rx", "RX", "M_X", "MX", "M.X", "mX", "X_missing", "X_miss")),
        ("X1", "R1"),
        ("X_1", "R_1"),
        ("M", "mM"),
        ("pre-test", "R_pre-test"),
    ],
)
def test_indicators_are_recognised_by_name(variable, indicator):
    assert dict(parse_graph(f"A -> {variable}; A -> {indicator}").missing) == {variable: indicator}


@pytest.mark.parametrize("proxy", ["X*", "X_star", "Xs", "Xm"])
def test_a_proxy_names_its_indicator_and_is_dropped(proxy):
    graph = parse_graph(f'dag {{ A -> X -> "{proxy}" <- D <- A }}')
    assert (dict(graph.missing), graph.variables) == ({"X": "D"}, ("A", "X")) and proxy in graph.notes[0]


def test_a_name_counts_only_where_the_graph_agrees():
    graph = parse_graph("V -> MV -> Y; Y -> R_V")
    assert dict(graph.missing) == {"V": "R_V"} and "MV" in graph.variables


def test_an_unobserved_node_with_an_indicator_is_partly_observed():
    graph = parse_graph("dag { H [unobserved] U [latent] U -> H U -> R_H }")
    assert graph.latent == ("U",) and "H" in graph.missing and "partly observed" in graph.notes[0]


def test_options_override_what_names_suggest():
    graph = parse_graph("U -> X -> R_Y -> Y -> m", missing={"X": "m"}, latent=["U"], variables=["R_Y"])
    assert (dict(graph.missing), graph.latent, graph.variables) == ({"X": "m"}, ("U",), ("X", "R_Y", "Y"))


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("Age -> Y; AGE -> R_Y", "Age and AGE are read as different nodes"),
        ("X -> Y -> m", "no indicator was found"),
        ("X -> R_Y; X -> R_X", "R_Y looks like an indicator"),
        ("U1 -> X -> R_Y; U1 -> Y", "--latent 'U1'"),
    ],
)
def test_doubts_are_warned_of(text, warning):
    assert any(warning in given for given in parse_graph(text).warnings)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "empty"),
        ("# nothing", "empty"),
        ("A -> B -> C -> A", "cycle: A -> B -> C -> A"),
        ("X; R_X -> Y", "indicator may not cause a variable: R_X -> Y"),
        ("dag { X -- Y }", "X -- Y is undirected"),
        ("graph { X -- Y }", "X -- Y is undirected"),
        ("pag { X @-> Y }", "PAG"),
        ('X -> "X*" <- R_X; "X*" -> Y', "X* -> Y leaves a proxy"),
        ('X -> "X*"', "--variable 'X*'"),
        ("X; A -> R_X; A -> X_missing", "--missing 'X="),
        ("X1 -> Y1 -> R1", "could be the indicator of X1 or Y1; settle it with --missing"),
        ("blood pressure -> Y", "double quotes"),
        ("X -> Y\nY -> -> Z", "line 2, column 6: unexpected '->' in graph text\n  Y -> -> Z\n       ^"),
        ("digraph { X -> Y", "line 1, column 17"),
        ('{"variables": ["X"],\n "directed": [["X" "Y"]]}', "line 2, column 20: broken JSON"),
        ('{"variables": ["Age"], "directed": [["Age", "age"]]}', "unknown node, age. Did you mean Age?"),
        ('{"variables": ["X", "Y"], "edges": [["X", "Y"]]}', "Did you mean 'directed'"),
        ('{"variables": ["X"], "variables": ["Y"]}', "appears twice"),
        ('{"variables": ["X\\u001b[2J"]}', "is not a name"),
        ("from,to\n# an edge, once\nA,B\n#1,B", "line 4 may be a comment or an edge"),
        ("from,to\nA,B,C", "line 2: the row has more cells"),
        ('<?xml version="1.0"?><!DOCTYPE g [<!ENTITY a "b">]><graphml/>', "DOCTYPE"),
    ],
)
def test_a_refusal_names_its_cause(text, message):
    with pytest.raises(InputError, match=re.escape(message)):
        parse_graph(text)


@pytest.mark.parametrize(
    "make",
    [
        lambda: " " * limits.FILE_BYTES + "X",
        lambda: ";".join(f"n{k}" for k in range(limits.NODES + 1)),
        lambda: "{" * 10_000 + "X",
        lambda: "digraph " + "{" * 10_000,
        lambda: '{"variables": ["X"], "note": ' + "[" * 100_000,
        lambda: "x" * (limits.NAME_LENGTH + 1),
        lambda: " -> ".join("{" + " ".join(f"{side}{k}" for k in range(1000)) + "}" for side in "ab"),
    ],
    ids=["size", "nodes", "nesting", "nesting in DOT", "nesting in JSON", "name", "edges"],
)
def test_input_past_a_limit_is_refused(make):
    with pytest.raises(InputError, match="the limit is"):
        parse_graph(make())


def test_a_node_may_be_called_graph():
    graph = parse_graph("dag { graph [latent]; graph -> {X Y}; X -> R_Y }")
    assert graph.latent == ("graph",)
    named = MGraph(["X"], missing={"X": "graph"})
    assert parse_graph(format_graph(named, "dagitty")) == named
