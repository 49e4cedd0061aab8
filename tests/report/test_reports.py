"""Pictures, LaTeX and notebooks."""

import shutil
import subprocess
from xml.etree import ElementTree

import pytest
from support.graphs import AWKWARD, INSTANCES, instance

from pyrecover import MGraph, draw, solve
from pyrecover.report.paper import result_latex

needs_graphviz = pytest.mark.skipif(not shutil.which("dot"), reason="Graphviz is not installed")
CHAIN = MGraph(AWKWARD[1:], missing={AWKWARD[-1]: AWKWARD[0]}, directed=zip(AWKWARD[1:], AWKWARD[2:], strict=False))


def test_partly_observed_variables_are_hollow_and_bidirected_edges_dashed():
    dot = draw(instance("mohan-pearl-8c")).decode()
    assert 'label="X", style=solid' in dot and 'label="Y", style=filled' in dot and "dir=both, style=dashed" in dot


def test_only_the_obstruction_is_highlighted():
    assert draw(solve("W -> X -> Y <-> R_X")).decode().count("penwidth=2.2") == 2


def test_a_derivation_has_a_panel_for_each_step():
    result = solve(instance("figure-1a"))
    assert draw(result, derivation=True).count(b"subgraph cluster") == len(result.derivation)


@needs_graphviz
def test_graphviz_shows_awkward_names_as_they_are():
    svg = ElementTree.fromstring(draw(CHAIN, "svg"))
    assert {text.text for text in svg.iter("{http://www.w3.org/2000/svg}text")} == set(AWKWARD)


@needs_graphviz
@pytest.mark.parametrize(("suffix", "start"), [("png", b"\x89PNG"), ("pdf", b"%PDF"), ("svg", b"<?xml")])
def test_the_outputs_name_chooses_the_format(cli, tmp_path, suffix, start):
    assert cli("draw", INSTANCES / "figure-1a.json", "--derivation", "-o", tmp_path / f"p.{suffix}").status == 0
    assert (tmp_path / f"p.{suffix}").read_bytes().startswith(start)


def test_without_graphviz_the_message_says_what_to_install(cli, tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    status, _, err = cli("draw", "X -> R_Y; Y", "-o", tmp_path / "p.svg")
    assert status == 2 and "install graphviz" in err and not (tmp_path / "p.svg").exists()
    assert cli("draw", "X -> R_Y; Y").out.startswith("digraph")
    assert set(instance("figure-1a")._repr_mimebundle_()) == {"text/plain"}


@pytest.mark.parametrize("engine", ["pdflatex", "xelatex"])
def test_latex_compiles_whatever_the_names(tmp_path, engine):
    if not shutil.which(engine):
        pytest.skip(f"{engine} is not installed")
    results = [solve(CHAIN, strategy="rej"), solve(instance("full-law-only"), "full-law"), solve("X -> R_X")]
    results += [solve(instance(name)) for name in ("canonical-c", "inner-sum")]
    body = "\n".join(map(result_latex, results))
    source = f"\\documentclass{{article}}\\usepackage{{amsmath}}\\begin{{document}}\n{body}\n\\end{{document}}"
    (tmp_path / "a.tex").write_text(source, encoding="utf-8")
    done = subprocess.run(
        [engine, "-halt-on-error", "-interaction=nonstopmode", "a.tex"], cwd=tmp_path, capture_output=True
    )
    assert done.returncode == 0, done.stdout[-800:]


def test_a_notebook_gets_mathematics_and_no_markup_from_names():
    html = solve('"<script>" -> Y; "<script>" -> R_Y')._repr_mimebundle_()["text/html"]
    assert "$$" in html and "<script>" not in html and "&lt;script&gt;" in html


@needs_graphviz
def test_a_graph_draws_itself_in_a_notebook():
    assert instance("figure-1a")._repr_mimebundle_()["image/svg+xml"].startswith("<svg")
