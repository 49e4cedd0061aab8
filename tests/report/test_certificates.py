"""Proofs that are checked without pyrecover."""

import json
import random
import re
import runpy
import shutil
import subprocess
import sys

import pytest
from support.graphs import AWKWARD, INSTANCES, STORED, instance, random_wider_graph, solve_all

from pyrecover import MGraph, Result, draw, parse_graph, read_graph, read_results, solve, verify
from pyrecover.answer.derivation import derivation_from_json
from pyrecover.answer.forms import formula_for
from pyrecover.batch.certifying import certified
from pyrecover.cli.main import main
from pyrecover.formats.collection import graphs_in
from pyrecover.formats.roles import Overrides
from pyrecover.graph.numbered import Numbered
from pyrecover.graph.query import parse_query
from pyrecover.graph.records import graph_from_json
from pyrecover.refute.illustrate import denominator
from pyrecover.report.certificate import certificate
from pyrecover.report.paper import result_latex

needs_tex = pytest.mark.skipif(not shutil.which("pdflatex"), reason="TeX is not installed")
COMPARED = "X -> Y -> R_X -> R_Y; X -> R_Z -> R_X; R_Y <-> R_Z; Z"


def written(folder, files):
    for name, text in files.items():
        (folder / name).write_text(text, encoding="utf-8")
    return folder


def checker(folder, monkeypatch):
    """The script, as a function from a proof to its exit code."""
    script = runpy.run_path(str(folder / "check.py"))

    def check(proof):
        (folder / "edited.json").write_text(json.dumps(proof))
        monkeypatch.setattr(sys, "argv", ["check.py", str(folder / "edited.json")])
        return script["main"](script.get("derived") or script["refuted"])

    return check


def compiles(folder, name="proof.tex"):
    done = subprocess.run(
        ["pdflatex", "-halt-on-error", name], cwd=folder, input="", capture_output=True, encoding="latin-1"
    )
    assert done.returncode == 0 and "Overfull" not in done.stdout, done.stdout[-1500:]


def of_each_kind():
    kinds = {}
    for result in read_results(STORED / "kinds-3.jsonl"):
        if result.witness:
            kinds.setdefault((result.witness.kind, *sorted(result.witness.proof)), result)
        for step in result.derivation or () if "Q[" not in str(result.query) else ():
            kinds.setdefault(step.rule, result)
    return list({id(result): result for result in kinds.values()}.values())


def test_every_kind_of_proof_passes_its_own_script(tmp_path, monkeypatch):
    for result in of_each_kind():
        files = certificate(result)
        assert checker(written(tmp_path, files), monkeypatch)(json.loads(files["proof.json"])) == 0
        modules = set(re.findall(r"^(?:from|import) (\w+)", files["check.py"], re.M))
        assert modules <= sys.stdlib_module_names | {"numpy"}


def test_the_command_writes_a_folder_that_stands_alone(tmp_path, capsys):
    (path := tmp_path / "result.json").write_text(json.dumps(solve("X -> Y -> R_Y").to_json()))
    assert main(["certify", str(path), "-o", str(folder := tmp_path / "proof")]) == 0
    done = subprocess.run([sys.executable, "-I", "check.py"], cwd=folder, capture_output=True, text=True)
    assert done.returncode == 0 and "P(X,Y) is not recoverable" in done.stdout and '["Y", "R_Y"]' in done.stdout
    assert denominator(json.loads((folder / "proof.json").read_text())["witness"]["proof"]) < 100
    assert main(["certify", str(path), "-o", str(folder)]) == 2 and "--overwrite" in capsys.readouterr().err
    path.write_text(json.dumps(solve("X -> Y -> R_Y", strategy="rej").to_json()))
    assert main(["certify", str(path), "-o", str(tmp_path / "none")]) == 2 and not (tmp_path / "none").exists()


def edited(proof, chance):
    proof = json.loads(json.dumps(proof))
    graph = proof["graph"]
    nodes = [*graph["variables"], *graph["missing"].values()]
    match chance.choice(["edge", "edge", "query", "part", "part"]):
        case "edge" if chance.random() < 0.5:
            graph["directed"].pop(chance.randrange(len(graph["directed"])))
        case "edge":
            graph[chance.choice(["directed", "bidirected"])].append(chance.sample(nodes, 2))
        case "query":
            proof["query"] = chance.choice(["P({})", "P({}|{})", "P({}|do({}))", "OR({},{})"]).format(
                *chance.sample(nodes, 2)
            )
        case _ if "witness" in proof:
            row = chance.choice(chance.choice(list(chance.choice(proof["witness"]["proof"]["tables"]).values())))
            row[:2] = ["1/7", "6/7"][: len(row)]
        case _:
            step, key = chance.choice(proof["derivation"]), chance.choice(["nodes", "hidden", "pins", "focus"])
            step[key] = sorted({*step[key]} ^ {chance.choice(nodes)})
    return proof


def still_holds(proof):
    """By the solver and by the formula that the steps give, neither of which the script has."""
    graph = graph_from_json(proof["graph"])
    if "witness" in proof:
        return solve_all([graph], proof["query"], budget=8_000, shadows=False)[0].verdict == "not_recoverable"
    derivation = derivation_from_json(proof["derivation"])
    formula = formula_for(Numbered(graph, parse_query(proof["query"], graph)), derivation, 1, "auto")
    return verify(Result(graph, proof["query"], "auto", "recoverable", None, formula, derivation)).ok


@pytest.mark.parametrize(
    "text", ["X -> {Y R_Y}; Y -> R_X -> R_Y", "A -> B -> C -> R_A; A -> R_B -> R_A; B <-> R_C", COMPARED]
)
def test_an_edit_fails_unless_the_proof_still_holds(tmp_path, monkeypatch, text):
    files, chance = certified(solve_all([parse_graph(text)])[0], 30), random.Random(text)
    check, proof = checker(written(tmp_path, files), monkeypatch), json.loads(files["proof.json"])
    copies = [copy for _ in range(40 if text == COMPARED else 120) if (copy := edited(proof, chance)) != proof]
    accepted = [copy for copy in copies if check(copy) == 0]
    assert check(proof) == 0 and len(accepted) < len(copies) / 2 and all(map(still_holds, accepted))
    assert all(copy.get("witness") == proof.get("witness") for copy in accepted)


def awkward_graph():
    missing = dict(zip(AWKWARD[:5], AWKWARD[5:10], strict=True))
    rest = AWKWARD[10:]
    directed = [*zip(rest, rest[1:6], strict=False), *zip(rest, missing.values(), strict=False)]
    return MGraph([*missing, *rest[1:]], missing=missing, latent=rest[:1], directed=directed[:5] + directed[6:])


@needs_tex
def test_proofs_compile_without_an_overfull_line(tmp_path):
    hiding = MGraph(
        ["50%_a", "#{b"], missing={"50%_a": "\\r$"}, directed=[("50%_a", "\\r$")], bidirected=[("#{b", "\\r$")]
    )
    graphs = [instance("figure-5a"), instance("full-law-only"), instance("special-point"), parse_graph(COMPARED)]
    for result in solve_all([*graphs, awkward_graph(), hiding], models=True):
        compiles(written(tmp_path, certified(result, 2)))
    body = result_latex(solve(instance("figure-1b")), explain=True)
    paper = r"\documentclass{article}\usepackage{amsmath,graphicx,tikz}\begin{document}"
    paper += "\n%s\n\\input{proof}\\end{document}"
    compiles(written(tmp_path, {"paper.tex": paper % body}), "paper.tex")
    assert "Towards the factor" in body


@needs_tex
@pytest.mark.slow
def test_the_proof_of_every_settled_instance_compiles(tmp_path):
    paths = [str(path) for path in sorted(INSTANCES.rglob("*")) if path.suffix in (".json", ".jsonl", ".dagitty")]
    for result in solve_all(list(graphs_in([path for path in paths if "open" not in path], Overrides()))):
        compiles(written(tmp_path, certified(result, 1)))


def test_tikz_is_read_back_as_the_same_graph():
    graphs = [awkward_graph(), read_graph(INSTANCES / "nhefs.dagitty"), *map(random_wider_graph, range(40))]
    for graph in [*graphs, MGraph(["R_X", "X"], directed=[("X", "R_X")], query='P(X|"R_X")')]:
        again = parse_graph(draw(graph, "tikz").decode())
        assert (again, again.query) == (graph, graph.query) and not (again.warnings and graph.missing)


def test_the_outline_covers_each_step_once_and_in_order():
    for result in (result for result in of_each_kind() if result.derivation):
        outline, steps = result.explain().split("Outline:")[1].split("Derivation.")
        runs = [(int(a), int(b or a)) for a, b in re.findall(r"^  \((\d+)\)(?: to \((\d+)\))? give", outline, re.M)]
        sections = [re.findall(r"^\((\d+)\)", part, re.M) for part in re.split("Towards|From what", steps)[1:]]
        assert runs == [(int(section[0]), int(section[-1])) for section in sections]
