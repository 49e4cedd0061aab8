"""The page's document, without a browser."""

import random

import pytest
from support.graphs import AWKWARD, random_wider_graph

from pyrecover import InputError, MGraph, format_graph, parse_graph
from pyrecover.page.document import Document


@pytest.mark.parametrize("seed", range(25))
def test_an_edit_changes_nothing_else_and_a_saved_document_opens_as_it_was(seed):
    graph, name = random_wider_graph(seed), random.Random(seed).choice([name for name in AWKWARD if name != "X*"])
    document = Document().typed(format_graph(graph, ("json", "dot", "dagitty")[seed % 3]))
    there = document.edited("rename", "V0", name)
    back = there.edited("node", "new", 5, 5).edited("remove-node", "new").edited("rename", name, "V0")
    assert back.sheet.graph == graph and back.places == document.places
    assert Document.opened(there.saved()) == there and parse_graph(there.exported()) == there.sheet.graph


def test_a_variable_with_the_name_of_an_indicator_stays_one():
    document = Document.of_graph(MGraph(["X", "R_X"], directed=[("X", "R_X")])).edited("node", "Y", 0, 0)
    assert document.sheet.graph.variables == ("X", "R_X", "Y")


def test_what_another_notation_says_is_kept():
    text = Document().typed('digraph { // why\n a [label="Age", tooltip=old]; a -> b }').edited("latent", "a").text
    assert all(part in text for part in ("# why", "label=Age", '"tooltip": "old"'))
    assert "mine" in Document().typed('{"variables": ["a"], "note": "mine"}').edited("partly-observed", "a").text


def test_a_saved_document_whose_graph_was_altered_opens_with_that_graph():
    saved = Document().typed("a -> b; a -> R_b").saved()
    assert ("b", "R_b") in Document.opened(saved.replace('["a", "R_b"]', '["b", "R_b"]')).sheet.graph.directed
    with pytest.raises(InputError, match="empty"):
        Document.opened("")
