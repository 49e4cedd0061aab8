"""The explorer, in a real Chromium."""

import http.client
import json
import random
import shutil
import subprocess
import sys
import zipfile
from contextlib import contextmanager
from urllib.parse import urlsplit

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect, sync_playwright
from support.graphs import INSTANCES, STORED, applied_graph, instance, random_graph, random_wider_graph
from support.studies import hidden

from pyrecover import Result, format_graph, parse_graph, verify
from pyrecover.cli.main import main

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
needs_chromium = pytest.mark.skipif(not CHROMIUM, reason="Chromium is not installed")
pytestmark = pytest.mark.xdist_group("page")
expect.set_options(timeout=60_000)


@contextmanager
def served():
    command = [sys.executable, "-m", "pyrecover", "explore", "a -> b; a -> R_b", "--no-browser", "--timeout", "600"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            yield server, server.stdout.readline().strip()
        finally:
            server.terminate()


@pytest.fixture(scope="module")
def address():
    with served() as (_, address):
        yield address


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM)


@pytest.fixture
def page(browser, address):
    page, faults = browser.new_context(viewport={"width": 1366, "height": 768}).new_page(), []
    page.on("pageerror", lambda error: faults.append(error))
    page.on(
        "request", lambda request: request.url.startswith((address, "data:", "blob:")) or faults.append(request.url)
    )
    page.on("response", lambda response: response.status < 500 or faults.append(response.url))
    page.goto(address)
    says(page, "P(a,b) is recoverable")
    yield page
    page.context.close()
    assert faults == []


def says(page, text, where="#verdict"):
    expect(page.locator(f"{where}:not(.old)")).to_contain_text(text)


def settled(page):
    page.wait_for_selector("body:not([data-changing]) #verdict :is(h2, p)", state="attached")


def press(page, name, role="button"):
    page.get_by_role(role, name=name, exact=True).click()
    settled(page)


def paste(page, text, where="#text"):
    page.fill(where, text)
    settled(page)


def centre(page, name):
    box = page.locator(f".node[data-name={json.dumps(name, ensure_ascii=False)}] rect").last.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def click(page, *names, keys=()):
    for name in names:
        page.mouse.click(*centre(page, name))
    for key in keys:
        page.keyboard.press(key)
    settled(page)


def add(page, name, x=40, y=40):
    page.locator("#picture").click(position={"x": x, "y": y})
    page.keyboard.type(name)
    click(page, keys=["Enter"])


def drag(page, start, end):
    page.mouse.move(*start)
    page.mouse.down()
    page.mouse.move(*end, steps=3)
    page.mouse.up()
    settled(page)


def click_edge(page, *ends):
    point = page.locator(f".edge[data-edge='{json.dumps(ends, separators=(',', ':'))}'] path").first.evaluate(
        """path => {
            const {x, y} = path.getPointAtLength(path.getTotalLength() / 2).matrixTransform(path.getScreenCTM());
            return {x, y};
        }"""
    )
    page.mouse.click(point["x"], point["y"])


def names(page):
    return page.locator(".node").evaluate_all("nodes => nodes.map(node => node.dataset.name)")


def drawn(page):
    return parse_graph(page.input_value("#text"))


def taken(page, name):
    with page.expect_download() as download:
        press(page, name)
    return download.value.path()


def in_shell(command):
    command = command.replace("| pyrecover ", f"| {sys.executable} -m pyrecover ")
    return subprocess.check_output(command, shell=True, text=True)


@needs_chromium
def test_a_graph_is_drawn_with_the_mouse_and_each_change_is_one_step(page):
    add(page, "u")
    click(page, "u", "b")
    click(page, "u", keys="l")
    click(page, "a")
    press(page, "Partly observed")
    page.mouse.move(*centre(page, "a"))
    handle = page.locator(".node[data-name=a] .handle").bounding_box()
    page.keyboard.down("Shift")
    drag(page, (handle["x"] + 5, handle["y"] + 8), centre(page, "R_a"))
    page.keyboard.up("Shift")
    says(page, "is not recoverable")
    assert drawn(page) == parse_graph("{a u} -> b; a -> R_b; a <-> R_a", latent=["u"])
    click(page, "a", "R_a")
    click_edge(page, "a", "<->", "R_a")
    click(page, keys=["Delete"])
    assert ("a", "R_a") in drawn(page).directed and not drawn(page).bidirected
    paste(page, "P(b|a)", "#query")
    click(page, "b", "b", keys=["y", "Enter"])
    says(page, "P(y|a) is recoverable")
    assert drawn(page).missing["y"] == "R_y"
    for _ in range(9):
        press(page, "Undo")
    assert drawn(page) == parse_graph("a -> b; a -> R_b") and page.is_disabled("#undo")
    click(page, keys=["Control+y"])
    assert "u" in names(page)


@needs_chromium
def test_an_indicator_that_is_typed_or_drawn_after_an_edit_is_one(page):
    add(page, "bmi")
    paste(page, page.input_value("#text").replace("}", "bmi -> R_bmi }"))
    says(page, "is not recoverable")
    press(page, "Undo")
    add(page, "R_bmi", 140)
    click(page, "bmi", "R_bmi")
    says(page, "is not recoverable")


@needs_chromium
def test_the_layout_and_what_else_the_text_says_outlast_an_edit_and_a_reload(page):
    paste(
        page,
        '# mine\ndag { bb="0,0,1,1"; x [exposure,pos="0,0",label="dose"]; m [pos="2,0"]; y [pos="4,0"];'
        " x -> m -> y; x -> y [beta=2]}",
    )
    assert page.locator('.edge[data-edge*=\'x","->","y\'] path').first.bounding_box()["height"] > 25
    x, y = centre(page, "m")
    drag(page, (x, y), (x + 10, y + 90))
    page.mouse.wheel(0, 200)
    page.wait_for_timeout(200)
    before = [centre(page, name) for name in "xmy"]
    click(page, "m", keys="o")
    page.reload()
    says(page, "P(m|do(x)) is")
    assert np.allclose([centre(page, name) for name in "xmy"], before, atol=1.5)
    assert all(
        part in page.input_value("#text") for part in ("# mine", "bb=", "exposure", "label=dose", "beta=2", "pos=")
    )
    other = page.context.new_page()
    other.goto(page.url)
    says(other, "P(a,b) is")
    other.set_input_files("#open", taken(page, "Save"))
    says(other, "P(m|do(x)) is")
    press(other, "New")
    assert names(other) == [] and len(names(page)) == 3


@needs_chromium
def test_a_mistake_gets_its_message_and_loses_nothing(page):
    click(page, "b", "a")
    expect(page.locator("#notice")).to_contain_text("cycle")
    page.fill("#text", "a -> b -> a")
    assert "old" in page.get_attribute("#verdict", "class")
    expect(page.locator("#text-fault")).to_contain_text("cycle")
    click(page, "a", keys="m")
    assert page.input_value("#text") == "a -> b -> a" and page.locator("#verdict h2").count() == 0
    press(page, "Undo")
    paste(page, "P(c)", "#query")
    says(page, "unknown variable, c")
    paste(page, str(INSTANCES / "figure-1b.json"))
    assert page.inner_text("#text-fault") and "Z" not in names(page)


@needs_chromium
def test_a_no_lights_up_its_edges_and_a_repair_takes_only_those(page):
    paste(page, "dag { u [latent]; u -> {job income}; job -> income -> R_income }")
    says(page, "is not recoverable")
    says(page, "The mechanism is MNAR", "#guidance")
    assert page.locator(".blamed").count() == 1
    press(page, "Remove income -> R_income")
    says(page, "is recoverable")
    assert drawn(page).latent == ("u",) and page.locator("#answer .formula var sub").count()


@needs_chromium
def test_a_name_made_of_html_stays_text(page):
    name = "<img src=x onerror=alert(1)>$$[a](b)"
    add(page, name)
    click(page, name, "R_b")
    says(page, name, "#answer")
    says(page, name, "#guidance")
    assert page.locator("main img, main a").count() == 0 and name in drawn(page).variables


@needs_chromium
def test_a_newer_edit_cancels_a_hard_graph(page):
    paste(page, (INSTANCES / "open.jsonl").read_text().splitlines()[-1])
    paste(page, format_graph(applied_graph(3, 0), "dot"))
    says(page, "P(X1,X2,X3) is")


def random_step(page, chance):
    present, move = names(page), chance.choice("eeeekkknrpquuyl")
    if move in "ekr" and len(present) > 1:
        one, other = chance.sample(present, 2)
        keys = {
            "e": [],
            "k": [chance.choice(["m", "m", "l", "e", "o", "Delete"])],
            "r": [*chance.choice(["v", "R_V0", "w*"]), "Enter"],
        }
        click(page, one, *{"e": [other], "k": [], "r": [one]}[move], keys=keys[move])
    elif move == "n":
        add(page, f"V{chance.randrange(9)}", chance.randrange(20, 600), chance.randrange(20, 300))
    elif move == "p":
        graph = chance.choice([random_graph, random_wider_graph])(chance.randrange(1000), 3)
        paste(page, format_graph(graph, chance.choice(["json", "dot", "dagitty"])) + "->" * (chance.random() < 0.15))
    elif move == "q":
        paste(page, chance.choice(["", "P(V0)", "P(V1|V0)", "full-law"]), "#query")
    elif move == "l":
        page.reload()
    else:
        click(page, keys=["Control+z" if move == "u" else "Control+y"])
    settled(page)
    page.keyboard.press("Escape")


@needs_chromium
@pytest.mark.parametrize("seed", [0, 1, *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(2, 12))])
def test_the_verdict_is_that_of_the_command_line_on_the_saved_document(page, capsys, seed):
    chance, compared = random.Random(seed), 0
    for _ in range(30):
        random_step(page, chance)
        page.wait_for_selector("#verdict:not(.old)")
        if names(page) and not page.inner_text("#text-fault"):
            status, shown = (
                main(["solve", str(path := taken(page, "Save")), "--format", "json"]),
                page.locator("#verdict h2"),
            )
            verdict = json.loads(capsys.readouterr().out)["verdict"] if status == 0 else None
            assert verdict == (shown.get_attribute("class") if shown.count() else None)
            assert parse_graph(path.read_text()) == drawn(page) and set(names(page)) == set(drawn(page).nodes)
            compared += status == 0
    assert compared > 5


@needs_chromium
@pytest.mark.parametrize(
    ("name", "query"), [("figure-1b", ""), ("figure-5a", ""), ("full-law-only", "full-law"), ("full-law-only", "")]
)
def test_an_order_is_stepped_through_and_replays(page, name, query):
    paste(page, format_graph(instance(name)))
    paste(page, query, "#query")
    press(page, "Orders", "tab")
    says(page, "Step 1 of", "#order")
    for step in range(2, page.locator(".steps li").count() + 1):
        press(page, "Next step →")
        says(page, f"Step {step} of", "#order")
    press(page, "Answer", "tab")
    page.reload()
    press(page, "Orders", "tab")
    expect(page.locator("#next")).to_be_disabled()
    assert "is recoverable" in in_shell(page.text_content("#replay"))


@needs_chromium
def test_each_move_leads_where_its_label_says_and_an_edit_ends_the_order(page):
    paste(page, format_graph(instance("figure-1b")))
    press(page, "Orders", "tab")
    page.select_option("#strategy", "rej")
    says(page, "Step 1 of", "#order")
    endings = set()
    for step in range(page.locator(".steps li").count()):
        page.locator(".steps button").nth(step).click()
        for label, ending in ("leads to a formula", "This order gives"), ("a dead end", "reaches no formula"):
            if (moves := page.locator("#moves").get_by_role("button", name=label)).count():
                moves.first.click()
                settled(page)
                says(page, ending, "#order")
                endings.add(ending)
                press(page, "Undo")
                says(page, f"Step {step + 1} of", "#order")
    assert len(endings) == 2
    page.locator(".steps button").first.click()
    expect(page.locator("#picture")).to_contain_text("pinned")
    click(page, "Y", keys=["Delete"])
    says(page, "Step 1 of", "#order")


@needs_chromium
@pytest.mark.lowest
def test_data_give_the_report_and_a_wrong_file_leaves_them(page, tmp_path):
    random = np.random.default_rng(0)
    a = random.integers(2, size=400)
    pd.DataFrame({"a": a, "b": hidden(random, random.normal(a), a)}).to_csv(
        data := tmp_path / "my data.csv", index=False
    )
    press(page, "Data", "tab")
    page.set_input_files("#data-file", data)
    says(page, "once weighted", "#study")
    page.fill("[name=question]", "E[b|a]")
    assert "old" in page.get_attribute("#study", "class")
    says(page, "E[b | a=1] - E[b | a=0]", "#study")
    for content, cause in (b"x,y\n1,2\n", "is a header"), (bytes(50_100_000), "up to 50 MB"):
        (tmp_path / "wrong.csv").write_bytes(content)
        page.set_input_files("#data-file", tmp_path / "wrong.csv")
        expect(page.locator("#data-fault")).to_contain_text(cause)
    click(page, "b", "R_b")
    page.reload()
    says(page, "Tipping point", "#study")
    assert (
        "<h2>Methods</h2>" in taken(page, "Save the report").read_text() and page.inner_text("#data-name") == data.name
    )


@needs_chromium
def test_a_collection_is_compared_sorted_searched_and_opened(page, tmp_path):
    graphs = str(STORED / "collection-3.jsonl"), str(INSTANCES / "last-factor.json"), str(INSTANCES / "chain.json")
    main(
        [
            "batch",
            *graphs,
            "-s",
            "rej",
            "-s",
            "calculus",
            "--jobs",
            "1",
            "--budget",
            "2000",
            "-o",
            str(path := tmp_path / "r.jsonl"),
        ]
    )
    path.write_text(path.read_text() * 30)
    press(page, "Collections", "tab")
    page.set_input_files("#results-file", path)
    says(page, "Page 1 of", "#results")
    press(page, "Next")
    says(page, "Page 2 of", "#results")
    page.check("[name=disagrees]")
    page.fill("[name=search]", "LAST-fac")
    says(page, "60 results fit", "#results")
    press(page, "strategy")
    says(page, "strategy ▲", "#results")
    page.set_input_files("#results-file", INSTANCES / "nhefs.dagitty")
    expect(page.locator("#results-fault")).to_contain_text("nhefs.dagitty")
    page.locator("#results td button").first.click()
    expect(page.locator("#stored")).to_contain_text("Checks: steps passed")
    assert drawn(page) == instance("last-factor")


@needs_chromium
def test_a_formula_is_checked_and_the_answer_taken_away(page, tmp_path):
    press(page, "Check", "tab")
    for text, verdict in ("P(a) P(b | a, R_b=1)", "equals P(a,b)"), ("P(a, b | R_b=1)", "the truth is"):
        paste(page, text, "#formula")
        says(page, verdict, "#judgement")
    press(page, "Take it away", "tab")
    assert parse_graph(taken(page, "Graph (dagitty)").read_text()) == drawn(page)
    transform = page.get_attribute(".node[data-name=b]", "transform")
    assert f'transform="{transform}"' in taken(page, "Picture (SVG)").read_text()
    result = Result.from_json(json.loads(taken(page, "Result (JSON)").read_text()))
    assert verify(result) and result.formula.text in in_shell(page.text_content("#command"))
    zipfile.ZipFile(taken(page, "Folder for a referee (ZIP)")).extractall(tmp_path)
    assert subprocess.run([sys.executable, tmp_path / "proof" / "check.py"], capture_output=True).returncode == 0
    if shutil.which("pdflatex"):
        shutil.copy(taken(page, "Formula and proof (LaTeX)"), tmp_path / "proof.tex")
        assert subprocess.run(["pdflatex", "proof.tex"], cwd=tmp_path, input=b"", capture_output=True).returncode == 0


@needs_chromium
def test_a_stopped_server_is_noticed(browser):
    with served() as (server, address):
        (page := browser.new_page()).goto(address)
        says(page, "is recoverable")
    expect(page.locator("#stopped")).to_be_visible()
    page.fill("#text", "b -> R_b")
    page.wait_for_timeout(600)
    assert "old" in page.get_attribute("#verdict", "class") and page.input_value("#text") == "b -> R_b"


@needs_chromium
def test_a_browser_that_comes_under_another_name_is_refused(browser, address):
    # Chromium takes every name under localhost for this machine.
    assert browser.new_page().goto(address.replace("127.0.0.1", "other.localhost")).status == 403


def test_only_requests_with_the_token_and_the_own_host_are_answered(address):
    def status(path, **headers):
        connection = http.client.HTTPConnection(parts.hostname, parts.port)
        connection.request("GET", path, headers=headers)
        return connection.getresponse().status

    parts = urlsplit(address)
    assert parts.hostname == "127.0.0.1" and status(parts.path) == 200
    assert status("/") == status("/wrong/start") == 403
    assert status(parts.path, Host="example.org") == status(parts.path, Origin="http://example.org") == 403


def test_without_the_extra_the_command_says_what_to_install():
    script = "import sys; sys.modules['flask'] = None; import pyrecover.__main__"
    done = subprocess.run([sys.executable, "-c", script, "explore"], capture_output=True, text=True)
    assert done.returncode == 2 and "pip install '.[explore]'" in done.stderr
