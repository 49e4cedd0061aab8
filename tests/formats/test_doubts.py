"""What might change an edge is read as its own tool reads it, or refused, or warned of."""

import pytest

from pyrecover import InputError, MGraph, format_graph, parse_graph, solve_many


def picture(commands, options="", before=""):
    nodes = r"\node (a) {$A$}; \node (b) at (2,0) {$R_A$};"
    return parse_graph(rf"{before}\begin{{tikzpicture}}[{options}] {nodes} {commands} \end{{tikzpicture}}")


def kind(graph):
    return "->" * len(graph.directed) + "<->" * len(graph.bidirected)


@pytest.mark.parametrize(
    ("drawn", "expected"),
    [
        ([r"\draw[e] (a) -- (b);", "e/.style={->}, e/.append style={<->, dashed}"], "<->"),
        ([r"\draw[e] (a) -- (b);", "e/.style={->}, e/.prefix style={<->}"], "->"),
        ([r"\draw[e] (a) -- (b);", "", r"\tikzstyle{e}=[->] \tikzstyle{e}+=[<->]"], "<->"),
        ([r"\draw[e] (a) -- (b); \tikzset{e/.style={<->}}", "e/.style={->}"], "->"),
        ([r"\tikzset{<->} \draw (a) -- (b);", "->"], "<->"),
        ([r"\draw[->, arrows=<->] (a) -- (b);"], "<->"),
        ([r"\draw[->, arrows={Latex[length=2mm, round]-Latex}] (a) -- (b);"], "<->"),
        ([r"\draw[->, style=e] (a) -- (b);", "e/.style={<->}"], "<->"),
        ([r"\draw[e={<->}] (a) -- (b);", "->, e/.style={#1}"], "<->"),
        ([r"\draw[->] (a) -- (b) [<->];"], "<->"),
        ([r"\draw[->] (a) to (b);", "every to/.style={<->}"], "<->"),
        ([r"\path[->] (a) edge (b);", "every edge/.append style={<->}"], "<->"),
        ([r"\draw (a) -- (b);", "", r"\tikzset{every picture/.style={<->}}"], "<->"),
        (
            [r"\path (a) edge[-{Stealth}, mine!50] node[above] {1} (b);", ">=latex", r"\definecolor{mine}{gray}{.5}"],
            "->",
        ),
        ([r"\path[->] (a) -- (b);"], ""),
        ([r"\draw[->, draw=none] (a) -- (b);"], ""),
        ([r"\draw[->] (a) edge[opacity=0] (b);"], ""),
    ],
)
def test_tikz_is_read_as_it_is_drawn(drawn, expected):
    graph = picture(*drawn)
    assert kind(graph) == expected and any("draws nothing" in text for text in graph.warnings) == (not expected)


@pytest.mark.parametrize(
    "drawn",
    [
        [r"\draw[->, elsewhere] (a) -- (b);"],
        [r"\draw[->, o->] (a) -- (b);"],
        [r"\draw[-{Latex[reversed]}] (a) -- (b);"],
        [r"\draw[->, tips=false] (a) -- (b);"],
        [r"\draw[->, postaction={draw, <-}] (a) -- (b);"],
        [r"\draw[->, e] (a) -- (b);", "e/.code={x}"],
        [r"\draw[->] (a) -- (b);", ">=Circle"],
        [r"\node[join] (c) {C};"],
    ],
)
def test_a_tikz_option_that_is_not_understood_is_refused_with_its_line(drawn):
    with pytest.raises(InputError, match="(?s)line 1.*is not understood, and might"):
        picture(*drawn)


@pytest.mark.parametrize("shape", ["tee", "crow", "inv", "odot", "diamond"])
def test_an_end_that_is_no_arrow_is_refused(shape):
    with pytest.raises(InputError, match="the edge a -> b"):
        parse_graph(f"digraph {{ a -> b [arrowhead={shape}] }}")


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("y ~ a + b\nR_y ~ y", "exogenous variables a, b covary"),
        ("y ~ a\nR_y ~ a", "final outcomes y, R_y covary"),
        ("y ~ a\nR_y ~ a\ny ~~ 0*R_y", None),
        ("X1 -> X2; R1 -- R2", "R1 -- R2 is read as a shared latent cause"),
        ("X1 -- X2; R1 <-> R2", None),
        ("digraph { a -> R_a [color=transparent] }", "invisible edge"),
    ],
)
def test_a_reading_that_its_author_may_not_mean_is_warned_of(text, warning):
    found = parse_graph(text).warnings
    assert any(warning in text for text in found) if warning else not found


@pytest.mark.parametrize(
    ("call", "query"),
    [('recover(y = "y", x = "x", G = g)', "P(y|do(x))"), ('causal.effect("y", "x", "w", g)', "P(y|do(x),w)")],
)
def test_a_call_of_causaleffect_gives_its_question(call, query):
    assert parse_graph(f"g <- graph.formula(x -+ y, w -+ y)\n{call}").query == query


def test_mutate_may_add_columns_and_may_not_change_the_edges():
    start = "dagify(y ~ x, R_y ~ x) |> tidy_dagitty() |> "
    added = 'mutate(colour = ifelse(name == "x" & x > 0, "a", "b")) |> ggdag()'
    assert parse_graph(start + added) == parse_graph("x -> {y R_y}")
    with pytest.raises(InputError, match="mutate is read only for other columns"):
        parse_graph(start + 'mutate(direction = "<->")')


def test_a_users_key_never_changes_the_question():
    metas = [{"directed": []}, {"query": "P(Y)"}, {"missing": {}}, {"assume": {"sources": ["P(X,Y)"]}}, {"edges": 1}]
    metas += [{"$meta": {"name": "n"}, "latents": 2, "note": "kept"}]
    graphs = [MGraph("XY", missing={"X": "R_X"}, directed=[("X", "R_X")], meta=meta) for meta in metas]
    for graph, result in zip(graphs, solve_many(graphs, jobs=1), strict=True):
        again = parse_graph(format_graph(graph))
        assert (again, again.query, again.meta) == (graph, None, graph.meta)
        assert (result.verdict, result.query, result.meta) == ("not_recoverable", "P(X,Y)", graph.meta)
