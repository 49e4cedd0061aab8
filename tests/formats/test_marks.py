"""Marks and names that change an answer are read, or named in a warning."""

import pytest

from pyrecover import InputError, advise, parse_graph, solve

GML = 'graph [directed 1 node [id "u" label "u" observed "no"] node [id "x" label "x"] edge [source "u" target "x"]]'
GRAPHML = (
    '<graphml xmlns="http://graphml.graphdrawing.org/xmlns"><key id="o" '
    'for="node" attr.name="observed" attr.type="string"/>'
    '<graph edgedefault="directed"><node id="u"><data key="o">no</data></node><node id="x"/>'
    '<edge source="u" target="x"/></graph></graphml>'
)
PLAIN = parse_graph("X -> {Y R_Y}")
CONFOUNDED = parse_graph("X -> {Y R_Y}; X <-> Y")


@pytest.mark.parametrize("text", ['digraph { u [observed="no"]; u -> x }', GML, GRAPHML])
def test_a_node_that_is_not_observed_is_latent(text):
    assert parse_graph(text).latent == ("u",)


@pytest.mark.parametrize(
    ("text", "mark"),
    [("digraph { a [secret=yes]; a -> R_x; x }", "secret"), ("digraph { a -> R_x [sign=minus]; x }", "sign")],
)
def test_an_attribute_that_is_not_understood_is_named_and_one_of_the_drawing_is_not(text, mark):
    assert any(mark in warning for warning in parse_graph(text).warnings)
    assert not parse_graph(text.replace(mark, "color")).warnings


@pytest.mark.parametrize("name", ["wage_missingness", "wage_nonresponse", "has_wage", "wage_flag", "wageNA"])
def test_a_childless_node_named_after_a_variable_is_its_indicator_or_is_doubted(name):
    graph = parse_graph(f"age -> bmi -> wage -> {name}; age -> R_bmi")
    assert graph.missing.get("wage") == name or any(name in warning for warning in graph.warnings)


def test_a_marked_effect_is_answered_beside_the_joint(cli):
    text = "dag { x [exposure] y [outcome] x -> y x <-> y x -> R_y }"
    out = cli("solve", text).out
    assert "P(x,y) is recoverable" in out and "P(y|do(x)) is not recoverable" in out
    assert '"query": "P(x,y)"' in cli("solve", text, "--format", "json").out


def test_a_name_that_says_missing_is_0_where_the_value_is_seen(cli):
    assert "bp_missing=0" in cli("solve", "age -> {bp bp_missing}").out
    assert "bp_missing=1" in cli("solve", "age -> {bp bp_missing}", "--observed", 1).out
    assert "by their names" in cli("solve", "age -> {bp bp_missing x R_x}").err


def test_a_graph_without_an_indicator_gets_no_advice():
    with pytest.raises(InputError, match="--missing weight=r"):
        advise("parity -> weight -> r")


@pytest.mark.parametrize(
    ("text", "graph"),
    [
        ("<NODES>\nX\nY\nR_Y\n\n<EDGES>\nX -> Y\nX -> R_Y\nX -- Y", CONFOUNDED),
        ("Y ~ X\nR_Y ~ X\nX ~~ Y", CONFOUNDED),
        (
            r"\begin{tikzpicture} \node (a) {$X$}; \node (b) at (1,0) {$Y$}; \node (r) at (2,0) {$R_Y$};"
            r"\draw[->] (a) -- (b); \draw[->] (a) -- (r); \end{tikzpicture}",
            PLAIN,
        ),
        (
            "g <- graph_from_literal(X -+ R_Y, X -+ Y, X -+ Y, Y -+ X, simplify = FALSE)\ng "
            '<- set_edge_attr(g, "description", c(3, 4), "U")',
            CONFOUNDED,
        ),
        ('at <- tibble(name = c("X"), x = c(0), y = c(0))\ndagify(Y ~ X, R_Y ~ X, coords = at) %>% ggdag()', PLAIN),
        ('checkCRA(y = "Y", covs = "X", r_cra = "R_Y", mdag = "X -> Y  X -> R_Y")', PLAIN),
    ],
)
def test_further_notations(text, graph):
    assert parse_graph(text) == graph


def test_a_long_gml_text_is_no_path(cli):
    assert "Latent: u" in cli("solve", GML.replace("directed 1", "directed 1" + " " * 300)).out


def test_solve_takes_means_and_queries_that_name_indicators(cli):
    assert "The mean is that of P(Y)" in cli("solve", "X -> {Y R_Y}", "-q", "E[Y]").out
    assert solve("X -> {Y R_Y}; R_X", "P(Y|X,R_X,R_Y)").verdict == "recoverable"


def test_a_matrix_may_be_written_with_exponents():
    assert parse_graph(",a,b\na,0.000e+00,1.000e+00\nb,0E0,0\n").directed == (("a", "b"),)
    with pytest.raises(ValueError, match="1e1 is neither 0 nor 1"):
        parse_graph(",a,b\na,0,1e1\nb,0,0\n")
