"""Every part of the input is understood, known to be harmless, or refused by name."""

import contextlib
import json
import re

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pyrecover import InputError, MGraph, format_graph, limits, parse_graph, read_graph, solve

PLAIN = MGraph(["X", "Y"], missing={"Y": "R_Y"}, directed=[("X", "Y"), ("X", "R_Y")])
CONFOUNDED = MGraph(["X", "Y"], missing={"Y": "R_Y"}, directed=PLAIN.directed, bidirected=[("X", "Y")])
LATENT = MGraph(["Y"], missing={"Y": "R_Y"}, latent=["X"], directed=PLAIN.directed)


def graphml(body, keys=""):
    graph = f'<graph edgedefault="directed">{body}</graph>'
    return f'<graphml xmlns="http://graphml.graphdrawing.org/xmlns">{keys}{graph}</graphml>'


READINGS = {
    "dagify": ('dagify(Y ~ X, R_Y ~ X,\n X ~~ Y, exposure = "X", coords = list(x = c(X = -1)))', CONFOUNDED),
    "dagify with latent": ("g = ggdag::dagify(Y + `R_Y` ~ X, latent = c('X'))", LATENT),
    "dagify piped": ("dagify(Y ~ X, R_Y ~ X) %>%\n  tidy_dagitty() |> ggdag() +\n  theme_dag()", PLAIN),
    "latents assigned": (
        '"dag { X -> {Y R_Y} }" |> dagitty() -> g\nu <- "X"; latents(g) <- u\nexposures(g) <- "Y"',
        LATENT,
    ),
    "pasted strings": ('g <- dagitty(paste("dag {", "X -> Y", "X -> R_Y }"))', PLAIN),
    "raw string": ('dagitty(r"(dag { "X" -> {Y R_Y} })")', PLAIN),
    "console": ('> g <- dagitty("dag {\n+ X -> {Y R_Y} }")\n> plot(g)', PLAIN),
    "grViz": ("DiagrammeR::grViz(\"digraph { X -> {Y 'R_Y'}; X -> Y [dir = both] }\")", CONFOUNDED),
    "dosearch by position": (
        'd <- "p(X,Y*,R_Y)"\ng <- "X -> Y\n X -> R_Y"\ndosearch(d, graph = g, "p(Y)", miss = "R_Y : Y")',
        PLAIN,
    ),
    "dosearch lacks a node": ('dosearch("p(Y*,R_Y)", "p(Y)", "X -> Y\n X -> R_Y", missing_data = "R_Y : Y")', LATENT),
    "dosearch without its call": ('data <- "p(Y*,R_Y)"\ngraph <- "X -> Y\nX -> R_Y"\nmd <- "R_Y : Y"', LATENT),
    "make.graph": (
        "make.graph('X', 'Y', missing_indicators = 'R_Y', di_edges = list(c('X','Y'), c('X','R_Y')))",
        PLAIN,
    ),
    "igraph": ("X --+ Y:R_Y,\nY +-+ X", CONFOUNDED),
    "igraph in R": ("g <- igraph::graph_from_literal(Y +- X -+ R_Y, simplify = FALSE)", PLAIN),
    "mermaid": (
        '```mermaid\ngraph TD;\n  %% a study\n  a(["X"]) -->|raises| b{Y} & c((R_Y))\n'
        "  a <-.-> b\n  style a fill:#f9f\n```",
        CONFOUNDED,
    ),
    "mermaid in groups": (
        "flowchart LR\nsubgraph one [A group]\nX:::latent -- acts on --> Y\nend\nX==>R_Y\nY ~~~ R_Y",
        LATENT,
    ),
    "tetrad": (
        "Graph Nodes:\n(X);Y;R_Y\n\nGraph Edges:\n1. X --> Y dd nl\n2. R_Y <-- X\n\nGraph Attributes:\nScore: -3.5",
        LATENT,
    ),
    "bnlearn": ("[X][Y|X]\n[R_Y|X]", PLAIN),
    "bnlearn in R": ('model2network("[X][Y|X][R_Y|X]")', PLAIN),
    "gml": ("\n".join(nx.generate_gml(CONFOUNDED.to_networkx())), CONFOUNDED),
    "matrix": (",X,Y,R_Y\nX,0,1,1\nY,0,0,0\nR_Y,0,0,0", PLAIN),
    "matrix with its rows in another order": ("node;X;Y;R_Y\nY;0;0;0\nR_Y;0;0;0\nX;0,0;1,0;1,0", PLAIN),
    "matrix without row names": ("X\tY\tR_Y\nFALSE\tTRUE\tTRUE\nFALSE\tFALSE\tFALSE\nFALSE\tFALSE\tFALSE", PLAIN),
    "matrix as R prints it": ("    X Y R_Y\nX   0 1   1\nY   0 0   0\nR_Y 0 0   0", PLAIN),
    "kinds under any heading": ("from,to,note,how\nX,Y,a,directed\nX,R_Y,b,\nX,Y,c,bidirected", CONFOUNDED),
    "dot subgraph named again": ("digraph { subgraph s { Y }; X -> subgraph s { R_Y } }", PLAIN),
    "dagitty graph attributes": ('dag { graph [bb="0,0,1,1"] X -> {Y R_Y} }', PLAIN),
    "graphml nested": (
        graphml(
            '<node id="X"/><node id="g"><graph edgedefault="directed"><node id="Y"/><node id="R_Y"/>'
            '<edge source="X" target="Y"/></graph></node><edge source="X" target="R_Y"/>'
        ),
        PLAIN,
    ),
    "graphml default for all": (
        graphml(
            '<node id="X"/><node id="Y"/><node id="R_Y"/><edge source="X" target="Y"/>'
            + "".join(f'<edge source="X" target="{end}"><data key="k">directed</data></edge>' for end in ("Y", "R_Y")),
            '<key id="k" for="all" attr.name="relation"><default>bidirected</default></key>',
        ),
        CONFOUNDED,
    ),
}


@pytest.mark.parametrize("kind", READINGS)
def test_each_notation_is_read_however_it_was_saved(tmp_path, kind):
    text, expected = READINGS[kind]
    graph = parse_graph(text)
    assert graph == expected and not graph.warnings
    (tmp_path / "graph").write_bytes(f"\n{text}\n\n".replace("\n", "\r\n").encode("utf-16"))
    assert read_graph(tmp_path / "graph") == expected


@pytest.mark.lowest
def test_a_dosearch_call_gives_its_query_sources_selection_and_proxy_edges():
    graph = parse_graph(
        'dosearch(c("p(a*,b*,r_a,r_b|s)", "p(b|do(a))"), "p(b)", "a -> b\na* -> r_b\nb -> s", selection_bias = "s",'
        ' missing_data = "r_a : a, r_b : b", control = list(heuristic = TRUE))'
    )
    assert graph.assume == {"sources": ["P(b|do(a))"], "selection": {"s": ["b"]}, "proxy_edges": [["a", "r_b"]]}
    assert solve(graph).query == "P(b)"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            'g <- dagitty("dag { X -> Y }")\ng <- backDoorGraph(g)',
            "line 2, column 6: the function backDoorGraph is not",
        ),
        ('g <- dagitty("dag { X -> Y }")\nedges(g) <- "Y"', "an assignment to edges() is not understood"),
        ('g <- dagitty("dag { X -> Y }")\nlatents(g) <- "x"', "x is not in the graph. Did you mean X?"),
        ('g <- dagitty("dag { X -> Y }")\nif (TRUE) latents(g) <- "X"', "R's 'if' is not read"),
        ('dagitty("dag { X -> Y }"); dagitty("dag { Y -> X }")', "holds 2 graphs"),
        ("dagitty(text)", "text has no value"),
        ("dagify(y ~ x * z)", "a formula of dagify"),
        ("dagify(y ~ x, hidden = 'x')", "the argument hidden of dagify is unknown"),
        ('dosearch("p(x,y)", "p(y)", "x -> y\nt -> x", transportability = "t")', "transportability is not supported"),
        ('dosearch("p(x,y*)", "p(y)", "x -> y")', "missing_data gives y no indicator"),
        ('dosearch("p(x,y*,r=1)", "p(y)", "x -> y", missing_data = "r : y")', "holds a node at a value"),
        ('dosearch("p(x,y)\np(z)", "p(y)", "x -> y -> z")', "z is in p(z) but not in p(x,y)"),
        ('dosearch("p(y|x)", "p(y)", "x -> y")', "must be a joint distribution"),
        ("make.graph('X', c('Y', 'Z'), 'R')", "2 missing variables and 1 indicators"),
        ("X -+ Y, Y -- Z", "Y -- Z is undirected"),
        ("graph LR\nX --- Y", "X -- Y is undirected"),
        ("graph LR\nX --o Y", "a circle or a cross"),
        ("graph LR\nsubgraph s\nY\nend\nX --> s", "ends at a subgraph"),
        ("graph LR\na[X] --> b[X]", "two nodes have the label X"),
        ("Graph Nodes:\nX;Y\n\nGraph Edges:\n1. X o-> Y", "line 5: o-> is an edge of a PAG"),
        ("Graph Nodes:\nX;Y\n\nGraph Edges:\n1. X --- Y", "undirected"),
        ("X o-o Y", "PAG"),
        ("[X][Y|X] and more", "a model string is made of"),
        (",X,Y\nX,0,2\nY,3,0", "line 2, column Y: the entry 2 is neither 0 nor 1"),
        (",X,Y\nX,0,1\nZ,0,0", "name different nodes"),
        ("from,to,confounded\nX,Y,1", "the column 'confounded' is not understood"),
        ("from,relation\nX,directed", "looks like a header"),
        ("X Y\nY Z", "side by side"),
        ("Y&X", "no known notation"),
        ("A -> B+C", "no known notation"),
        ("X -> Y [dir=both]", "the attribute dir is not understood"),
        ("dag { X [missing] X -> Y }", "the attribute missing is not understood"),
        ("digraph { X -> Y [arrowhead=odot] }", "circle mark"),
        (graphml('<node id="a"/><hyperedge/>'), "<hyperedge>"),
        (graphml('<node id="a"/><node id="g"><graph/></node><edge source="a" target="g"/>'), "which is a group"),
        (graphml('<node id="g"><graph>' * 30 + "</graph></node>" * 30), "levels of nesting"),
    ],
)
def test_a_refusal_names_its_cause(text, message):
    with pytest.raises(InputError, match=re.escape(message)):
        parse_graph(text)


def test_invisible_edges_count_towards_the_limit(monkeypatch):
    monkeypatch.setattr(limits, "EDGES", 10)
    with pytest.raises(InputError, match="too many edges"):
        parse_graph("digraph { {a b c d} -> {e f g h} [style=invis] }")


def test_the_headline_says_when_nothing_is_missing(cli):
    text = "smoking -> lung -> r_complete"
    assert "Nothing is marked as missing" in (out := cli("solve", text).out) and "--missing lung=r_complete" in out
    assert json.loads(cli("solve", text, "--format", "json").out)["verdict"] == "recoverable"


def test_a_proxy_with_an_oddly_named_indicator_is_doubted():
    assert "noisy measurement" in parse_graph("diet -> diet_star <- noise").warnings[0]
    assert not parse_graph("diet -> diet_star <- R_diet").warnings


def test_the_answer_states_positivity():
    assert "assumes positivity" in str(solve("X -> Y; X -> R_Y"))


def test_names_with_colons_can_be_given_an_indicator(cli):
    out = cli("convert", 'site -> "lab: result" -> "lab: seen"', "--missing", "lab: result=lab: seen").out
    assert json.loads(out)["missing"] == {"lab: result": "lab: seen"}


def test_a_call_for_dosearch_has_no_do_in_a_name_and_warns_past_its_limit(cli):
    call = format_graph(parse_graph("dose -> window; dose -> R_window"), "dosearch")
    assert "do" not in call.partition("dosearch(")[2].partition("\n")[2].replace("dosearch", "")
    assert (
        "at most 15 nodes" in cli("convert", "; ".join(f"A -> X{k}; R_X{k}" for k in range(5)), "--to", "dosearch").err
    )


def test_a_collection_that_is_not_utf_8_carries_a_warning(cli, tmp_path):
    (tmp_path / "in.jsonl").write_bytes('{"variables": ["łódź"]}\n'.encode("cp1250"))
    assert "not UTF-8" in json.loads(cli("batch", tmp_path / "in.jsonl", "-j", 1).out)["warnings"][0]
    result = json.loads(cli("batch", tmp_path / "in.jsonl", "-j", 1, "--encoding", "cp1250").out)
    assert result["graph"]["variables"] == ["łódź"] and "warnings" not in result


@st.composite
def damaged(draw):
    """A text of each notation, with pieces of it cut, doubled or swapped for pieces of another."""
    texts = st.sampled_from([re.findall(r"\w+|\W", text) for text, _ in READINGS.values()])
    pieces = list(draw(texts))
    for _ in range(draw(st.integers(1, 3))):
        start, other = draw(st.integers(0, len(pieces))), draw(st.just(pieces) | texts)
        source = draw(st.integers(0, len(other)))
        pieces[start : start + draw(st.integers(0, 3))] = other[source : source + draw(st.integers(0, 3))]
    return "".join(pieces)


@settings(max_examples=2500)
@given(damaged())
def test_any_damaged_text_gives_a_graph_or_a_clear_error(text):
    with contextlib.suppress(InputError):
        assert parse_graph(text).variables
