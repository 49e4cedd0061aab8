"""A researcher's own rules, algorithms and conjectures."""

import json
import random

import pytest
from support.formula_text import is_plain
from support.graphs import INSTANCES, THREE_VARIABLES, instance, random_graph, random_query, solve_all
from support.processes import write_collection

from pyrecover import Family, InputError, Result, hunt, parse_graph, solve, solve_many, verify
from pyrecover.check.evaluate import check_formula
from pyrecover.errors import Rejected
from pyrecover.formats.formulas import read_formula
from pyrecover.graph.query import parse_query

OWN = INSTANCES / "own"
ORDERED = f"{OWN / 'ordered.py'}:factorise"
MAR = "X -> Y; X -> R_Y"


@pytest.fixture
def write(tmp_path):
    def written(name, text):
        (tmp_path / name).write_text(text)
        return tmp_path / name

    return written


def test_a_sound_rule_derives_more_and_is_recorded():
    assert solve(instance("smallest-s"), strategy="rej").verdict == "unknown"
    result = solve(instance("smallest-s"), strategy="rej", rules=OWN / "complete-start.lp")
    stored = Result.from_json(json.loads(json.dumps(result.to_json())))
    assert result.checks == {"steps": "passed"} and verify(stored) and result.to_json()["format"] == 4
    assert list(stored.files) == ["complete-start.lp"] and stored.files["complete-start.lp"].startswith("sha256:")


def test_an_unsound_rule_gives_its_step_and_a_model_and_no_verdict(cli):
    status, out, _ = cli("solve", "X -> R_X", "-s", "rej", "--rules", OWN / "complete-cases.lp", "--format", "json")
    result = json.loads(out)
    assert (status, result["verdict"], result["formula"]) == (1, "error", None) and "step 2 (ratio)" in result["reason"]
    tables, x = result["model"]["tables"], result["model"]["cell"]["X"]
    seen = [chance * row[1] for chance, row in zip(tables["X"]["rows"][0], tables["R_X"]["rows"], strict=True)]
    assert result["model"]["truth"] == tables["X"]["rows"][0][x] != result["model"]["value"]
    assert result["model"]["value"] == pytest.approx(seen[x] / sum(seen), abs=1e-6)


def test_a_batch_checks_own_rules_even_for_verdicts_alone_and_resumes_only_with_the_same_file(cli, write, tmp_path):
    rules, out = write("mine.lp", (OWN / "complete-cases.lp").read_text()), tmp_path / "out.jsonl"
    graphs = write_collection(tmp_path / "g.jsonl", map(parse_graph, ["X -> R_X", "X -> Y; R_Y"]))
    command = "batch", graphs, "-s", "rej", "--rules", rules, "--verdicts-only", "-j", 1, "-o", out
    status, _, err = cli(*command)
    assert status == 1 and "rej+mine.lp" in err
    assert [json.loads(line)["verdict"] for line in out.read_text().splitlines()] == ["error", "recoverable"]
    rules.write_text(rules.read_text().replace("hopeful", "bold"))
    assert "other options" in cli(*command, "--resume").err


@pytest.mark.parametrize(
    ("rule", "cause"),
    [
        ("move(T,a,done,(data(everything,empty,empty))) :- starts(T).", "needs a comma"),
        ("move(T,a,done,(data(everything,empty),)) :- starts(T).", "three sets"),
        ("move(T,a,done,(data(evrything,empty,empty),)) :- starts(T).", "Did you mean everything"),
        ("move(T,a,next(closure),()) :- starts(T).", "a move ends in"),
        ("move(T,a,done,()) :- strats(T).", "unknown predicate"),
        ("move(T,a,done) :- starts(T).", "wrong number of arguments"),
        ("move(T,a,done,()) :- starts(U).", "unsafe"),
        ("settled(T) :- starts(T). goal(T,1) :- starts(T).", "goal can be tested but not derived"),
        (":- starts(T).", "no choice, constraint"),
        ("{ move(T,a,done,()) } :- starts(T).", "no choice, constraint"),
        ("needs(T,a,factor(goal)) :- starts(T).", "goal\\(Kind"),
        ("#script (python) #end.", "not allowed"),
    ],
)
def test_a_mistake_in_a_rule_gets_its_line_and_cause(write, rule, cause):
    with pytest.raises(InputError, match=f"mine.lp, line 2: .*{cause}"):
        solve(MAR, rules=write("mine.lp", f"% Mine\n{rule}\n"))


def test_rules_without_an_answer_set_do_not_pass_for_no_derivation(cli, write):
    rules = write("mine.lp", "odd(T) :- starts(T), not odd(T). move(T,a,done,()) :- odd(T).")
    status, _, err = cli("solve", MAR, "-s", "rej", "--rules", rules)
    assert status == 2 and "mine.lp: the rules have no answer set" in err


def test_the_ordered_factorisation_solves_what_rej_misses():
    graph = "X -> Y; X -> Z; Y -> R_X; Z -> R_X; R_Y; R_Z"
    assert solve(graph, strategy="rej").verdict == "unknown"
    result = Result.from_json(solve(graph, strategy=ORDERED).to_json())
    assert (result.verdict, result.strategy) == ("recoverable", "ordered.py:factorise")
    assert verify(result).checks["formula"] == "passed"
    record = result.to_json()
    record["graph"]["directed"].append(["X", "R_X"])
    assert not verify(Result.from_json(record))
    assert not verify(Result.from_json(result.to_json() | {"strategy": "rej"}))


ALGORITHM = """def mine(graph, query):
    print("thinking")
    if graph.name == "raises":
        return 1 / 0
    while graph.name == "hangs":
        try:
            pass
        except Exception:
            pass
    if graph.name == "exits":
        raise SystemExit(3)
    return {"right": "P(Y | X, R_Y=1) * P(X)", "wrong": "P(X, Y | R_Y=1)", "hidden": "P(X, Y)", "typo": "P(X", "int": 1}.get(graph.name)
"""  # noqa: E501


def test_each_fault_of_an_algorithm_costs_one_graph_and_is_named(write):
    expected = {
        "raises": "mine.py, line 4: ZeroDivisionError",
        "right": None,
        "hangs": "still running after 1 s",
        "exits": "mine.py, line 11: SystemExit",
        "wrong": "the formula is wrong",
        "hidden": "Y appears without R_Y",
        "typo": "ends too early",
        "int": "returns int",
        "none": "no_derivation",
    }
    graphs = [parse_graph(MAR).to_json() | {"name": name} for name in expected]
    results = {r.name: r for r in solve_many(graphs, strategy=f"{write('mine.py', ALGORITHM)}:mine", jobs=1, timeout=1)}
    assert [name for name, text in expected.items() if text and text not in results[name].reason] == []
    assert [name for name, result in results.items() if result.verdict == "recoverable"] == ["right"]
    assert "mine.py, line" in results["hangs"].reason and results["wrong"].model["truth"]


@pytest.mark.parametrize(
    ("text", "name", "message"),
    [
        ("def mine(graph query):\n    pass", ":mine", "mine.py, line 1: SyntaxError"),
        ("\nimport nothing_of_the_kind", ":mine", "mine.py, line 2: ModuleNotFoundError"),
        ("def mine(graph, query):\n    pass", ":mien", "no function mien. Did you mean mine"),
        ("", "", "names no function"),
    ],
)
def test_a_mistake_in_a_python_file_is_told_before_any_work(write, text, name, message):
    with pytest.raises(InputError, match=message):
        solve_many([MAR], strategy=f"{write('mine.py', text)}{name}")


def holds(text, graph=MAR, query=None):
    graph = parse_graph(graph) if isinstance(graph, str) else graph
    query = parse_query(query, graph)
    try:
        check_formula(graph, query, read_formula(text, graph, query).nodes, with_idle_names=True)
    except Rejected:
        return False
    return True


@pytest.mark.parametrize(
    ("text", "is_right"),
    [
        ("sum_{X} P(Y | X, R_Y=1) * P(X)", True),
        ("P(y) = Σ_x p(y|x,r_y=1)p(x)", True),
        ("sum_{X}(P(X, Y*, R_Y=1) / P(R_Y=1 | X))", True),
        ("Σ_{X'}[P(X', Y, R_Y=1) / π(X')] where π(X) = 1 - P(R_Y=0 | X)", True),
        ("sum_{X} P(Y | X, R_Y=1) / P(R_Y=1) * P(X) * P(R_Y=1)", True),
        ("sum_{X} P(Y | X, R_Y=1) / (P(R_Y=1) * P(X)) * P(R_Y=1)", False),
        ("sum_{X}[P(Y | X, R_Y=1)] P(X)", False),
        ("sum_{X} P(Y* | X, R_Y) P(X)", True),
        ("sum_{X} P(Y*, X) / P(R_Y=1 | X)", True),
        ("P(Y | X, R_Y=1)", False),
        ("P(Y | R_Y=1)", False),
        ("sum_{X} P(Y | X, R_Y=0) * P(X)", False),
    ],
)
def test_a_typed_formula_means_what_it_says(text, is_right):
    assert holds(text, query="P(Y)") == is_right


@pytest.mark.parametrize(
    "text",
    [
        r"\sum_{m}\left(p(m|x)\sum_{x}\left(p(x)p(y|x,m)\right)\right)",
        r"\sum_{m}\left(\sum_{x}P(y|x,m)P(x)\right)P(m|x)",
        r"$\sum_{m} \frac{P(m, x)}{P(x)} \cdot \sum_{x'} P(y \mid x', m)\, P(x')$",
    ],
)
def test_latex_is_read_as_other_tools_mean_it(text):
    assert holds(text, "X -> M -> Y; X <-> Y", "P(Y|do(X))")


@pytest.mark.parametrize(
    ("formula", "status", "correct", "has_model"),
    [
        ("P(Y|X) = P(Y | X, R_Y=1)", 0, True, False),
        ("P(Y) = P(Y | R_Y=1)", 1, False, True),
        ("P(X,Y)", 1, False, False),
    ],
)
def test_the_command_checks_a_formula_against_its_left_side(cli, formula, status, correct, has_model):
    outcome = cli("check", MAR, formula, "--format", "json")
    report = json.loads(outcome.out)
    assert (outcome.status, report["correct"], bool(report["model"])) == (status, correct, has_model)
    assert not correct or {"X": 2, "Y": 3} in report["states"]


def test_a_formula_may_name_a_variable_that_does_not_matter():
    assert holds("P(Y | X, R_Y=1)", "X -> R_Y; Y", "P(Y)")


def test_a_sum_over_a_proxy_takes_in_its_missing_value():
    graph = "X -> Y; X -> R_X -> R_Y"
    assert holds(r"\sum_{R_Y,Y*}\left(p(R_Y,Y*)\right) p(R_X)", graph, "P(R_X)")
    assert holds("sum_{Y*} P(Y*, R_X)", graph, "P(R_X)") and not holds("sum_{Y} P(Y*, R_X)", graph, "P(R_X)")


def test_a_summed_copy_stays_apart_from_its_free_variable():
    front_door = "X -> M -> Y; X <-> Y"
    assert holds("sum_{M} sum_{X'} P(M | X) P(Y | X', M) P(X')", front_door, "P(Y|do(X))")
    assert not holds("sum_{M} sum_{X} P(M | X) P(Y | X, M) P(X)", front_door, "P(Y|do(X))")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("P(X) P(Z)", "column 8: the graph has no observable node Z"),
        ("P(X) ? 2", "column 6: cannot read"),
        ("P(X) /", "column 6: a factor must follow"),
        ("P(X=1)", "column 5: only an indicator takes a value"),
        ("P(X)\nP(X')", "line 2, column 3: no sum is over X'"),
        ("P(Y | do(X))", "an intervention is not observed"),
        ("Q(X) where Q(X) = Q(X)", "its own definition"),
        ("Q(X)", "column 1: Q is not defined"),
    ],
)
def test_a_mistake_in_a_formula_gets_its_column(text, message):
    with pytest.raises(InputError, match=message):
        holds(text)


@pytest.mark.parametrize("form", ["weights", "factors"])
def test_a_printed_formula_reads_back(form):
    graphs = random.Random(form).sample(list(THREE_VARIABLES), 40) + list(map(random_graph, range(20)))
    graphs = [parse_graph(json.dumps(graph.to_json())) for graph in graphs]
    for seed, graph in enumerate(graphs[40:]):
        graph.query = random_query(seed, graph)
    results = [r for r in solve_all(graphs, form=form, shadows=False, budget=2_000) if r.formula and is_plain(r)]
    assert len(results) > 30 and [r.formula.text for r in results if not holds(r.formula.text, r.graph, r.query)] == []


def test_theorem_3_holds_and_says_on_how_many_graphs(cli):
    status, out, _ = cli("hunt", "--partial", 2, "--self-masking", "--conjecture", OWN / "theorem-3.lp", "-j", 1)
    assert status == 0 and "No counterexample: it held on 13 graph(s), and 0 were unknown." in out


def test_a_false_conjecture_gets_minimal_graphs_with_proofs():
    found = hunt(Family(2), conjecture=f"{OWN / 'colluding.py'}:no_colluding_path", jobs=1)
    (result,) = found.false_no
    assert len(result.graph.directed) == 2 and result.checks["formula"] == "passed" and not found.false_yes
    assert [entry["verdict"] for entry in found.to_json()["false_no"]] == ["recoverable"]


def test_a_conjecture_need_not_be_monotone(write):
    """This one is wrong only on graphs that hold a refuted one, which an ordinary hunt never visits."""
    rules = write("mine.lp", "recoverable :- 3 = #count { A,B : edge(A,B) }, edge(X,R), indicator(X,R).")
    found = hunt(Family(2, self_masking=True), conjecture=rules, jobs=1)
    assert found.false_yes and {len(result.graph.directed) for result in found.false_yes} == {3}
    assert {result.checks["witness"] for result in found.false_yes} == {"passed"} and found.counts["no_claim"]


def test_a_conjecture_that_fails_on_a_graph_costs_that_graph(cli, write):
    code = write("mine.py", "def mine(graph, query):\n    return 1 / len(graph.directed) > 0.3")
    out = cli("hunt", "--partial", 2, "--conjecture", f"{code}:mine", "-j", 1, "--format", "json").out
    report = json.loads(out)
    assert report["counts"]["error"] == 1 and "mine.py, line 2: ZeroDivisionError" in report["errors"][0]["reason"]


def test_a_hunt_takes_an_algorithm():
    found = hunt(Family(2), strategy=ORDERED, jobs=1)
    assert (
        found.counts["derived"] and all(verify(result) for result, _ in found.counterexamples) and found.counterexamples
    )
