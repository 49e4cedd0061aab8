"""The explorer, in a real Chromium."""

import http.client
import json
import re
import shutil
import subprocess
import sys
from urllib.parse import urlsplit

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect, sync_playwright
from support.graphs import INSTANCES, STORED, applied_graph, instance
from support.studies import hidden

from pyrecover import Result, format_graph, parse_graph, verify

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
needs_chromium = pytest.mark.skipif(not CHROMIUM, reason="Chromium is not installed")
pytestmark = pytest.mark.xdist_group("page")
expect.set_options(timeout=60_000)
PICTURE = "document.getElementById('picture')._cyreg.cy"


@pytest.fixture(scope="module")
def address():
    command = [sys.executable, "-m", "pyrecover", "explore", "a -> b; a -> R_b", "--no-browser", "--timeout", "600"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        yield server.stdout.readline().strip()
        server.terminate()


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM)


@pytest.fixture
def page(browser, address):
    page, faults = browser.new_page(viewport={"width": 1366, "height": 768}), []
    page.on("pageerror", lambda error: faults.append(error))
    page.on(
        "request", lambda request: request.url.startswith((address, "data:", "blob:")) or faults.append(request.url)
    )
    page.on("response", lambda response: response.status < 500 or faults.append(response.url))
    page.goto(address)
    says(page, "P(a,b) is recoverable")
    yield page
    page.close()
    assert faults == []


def says(page, text, where="#verdict"):
    expect(page.locator(where)).to_contain_text(text)


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def edit(page, button, first, second=""):
    before = page.input_value("#text")
    page.fill("#first", first)
    page.fill("#second", second)
    press(page, button)
    expect(page.locator("#text")).not_to_have_value(before)


def open_panel(page, name):
    page.locator("#panel").get_by_text(name, exact=True).click()


def pictured(page, selector, count):
    page.wait_for_function(f"() => {PICTURE}.$({selector!r}).length === {count}")
    return page.evaluate(f"{PICTURE}.$({selector!r}).map(element => element.data('label'))")


def drawn(page):
    return parse_graph(page.input_value("#text"))


@needs_chromium
def test_edits_keep_text_and_picture_in_step_and_can_be_undone(page):
    edit(page, "Add A", "u")
    edit(page, "Add A → B", "u", "b")
    edit(page, "Latent", "u")
    edit(page, "Partly observed", "a")
    edit(page, "Add A ↔ B", "a", "R_a")
    says(page, "is not recoverable")
    assert (
        drawn(page) == parse_graph("{a u} -> b; a -> R_b; a <-> R_a", latent=["u"])
        and len(pictured(page, "node", 5)) == 5
    )
    edit(page, "Remove edge", "R_a", "a")
    edit(page, "Remove A", "u")
    page.fill("#first", "a")
    press(page, "Exposure")
    assert pictured(page, ".exposure", 1) == ["a\n(exposure)"]
    edit(page, "Outcome", "b")
    says(page, "P(b|do(a)) is recoverable")
    press(page, "Undo")
    says(page, "P(a,b) is recoverable")
    press(page, "Redo")
    says(page, "P(b|do(a)) is recoverable")


@needs_chromium
def test_an_edge_is_drawn_by_two_clicks_and_the_keyboard(page):
    pictured(page, "node", 3)
    page.wait_for_timeout(500)
    for name, field in (("b", "#first"), ("R_b", "#second")):
        place = page.evaluate(f"{PICTURE}.$('[name = {json.dumps(name)}]').renderedPosition()")
        page.locator("#picture").click(position=place)
        expect(page.locator(field)).to_have_value(name)
    page.focus("#second")
    page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    says(page, "whether b is missing depends on b itself")


@needs_chromium
def test_a_no_lights_up_its_edges_and_shadows_and_a_repair_is_one_click(page):
    press(page, "A value that hides itself")
    says(page, "is not recoverable")
    assert pictured(page, ".blamed", 1) == ["to blame"] and pictured(page, ".shadow", 1) == ["job\n(shadow)"]
    says(page, "The mechanism is MNAR", "#guidance")
    press(page, "Remove income -> R_income")
    says(page, "is recoverable")
    expect(page.locator("#verdict mjx-container")).to_be_visible()


@needs_chromium
def test_the_typeset_formula_is_that_of_the_latest_graph(page):
    for name, letter in (("q", "1D45E"), ("z", "1D467")):
        page.fill("#text", f"{name} -> b; {name} -> R_b")
        expect(page.locator(f"#verdict [data-c='{letter}']").first).to_be_attached()
    assert page.locator("#verdict [data-c='1D45E']").count() == 0


@needs_chromium
def test_bad_input_shows_its_message_and_loses_nothing(page):
    page.fill("#text", "a -> b -> a")
    says(page, "cycle", "#edit-fault")
    assert len(pictured(page, "node", 3)) == 3
    press(page, "Undo")
    expect(page.locator("#text")).to_have_value(re.compile("a -> R_b"))
    page.fill("#query", "P(c)")
    says(page, "unknown variable, c")


@needs_chromium
def test_a_name_made_of_html_stays_text(page):
    name = "<img src=x onerror=alert(1)>$$[a](b)"
    page.on("dialog", lambda dialog: pytest.fail("a name ran as a script"))
    edit(page, "Add A → B", name, "R_b")
    says(page, name)
    says(page, name, "#guidance")
    assert page.locator("main img, main a").count() == 0 and name in drawn(page).variables


@needs_chromium
def test_a_newer_edit_cancels_a_hard_graph(page):
    hard = json.loads((INSTANCES / "open.jsonl").read_text().splitlines()[-1])
    page.fill("#text", json.dumps(hard))
    pictured(page, "node", len(hard["variables"]) + len(hard["missing"]))
    page.fill("#text", format_graph(applied_graph(3, 0), "dot"))
    says(page, "P(X1,X2,X3) is")


@needs_chromium
def test_another_move_can_be_taken_and_its_order_replays(page):
    page.fill("#text", format_graph(instance("figure-1b")))
    says(page, "P(X,Y,Z) is recoverable")
    open_panel(page, "Orders")
    says(page, "Step 1 of", "#step")
    first, step = page.inner_text("#notation"), 1
    while not (moves := page.locator("#step").get_by_role("button", name="leads to a formula")).count():
        press(page, "Next step")
        says(page, f"Step {(step := step + 1)} of", "#step")
    moves.first.click()
    expect(page.locator("#notation")).not_to_have_text(first)
    page.wait_for_function(f"() => {PICTURE}.$('.pinned').length && {PICTURE}.$('.component0').length")
    command = page.text_content("#replay").replace("| pyrecover ", f"| {sys.executable} -m pyrecover ")
    assert subprocess.run(command, shell=True, capture_output=True).returncode == 0


@needs_chromium
def test_a_dead_end_is_offered_and_named(page):
    page.fill("#text", "X -> Y; X -> R_Y; Y -> R_X -> R_Y")
    says(page, "is not recoverable")
    open_panel(page, "Orders")
    page.locator("#step").get_by_role("button", name="a dead end").first.click()
    says(page, "no move leads on", "#step")
    says(page, "This order reaches no formula", "#order")


@needs_chromium
@pytest.mark.lowest
def test_data_give_patterns_contrasts_checks_and_a_sensitivity_curve(page, tmp_path):
    random = np.random.default_rng(0)
    a = random.integers(2, size=400)
    pd.DataFrame({"a": a, "b": hidden(random, random.normal(a), a)}).to_csv(
        data := tmp_path / "my data.csv", index=False
    )
    open_panel(page, "Data")
    page.set_input_files("#data-file input", data)
    says(page, "○ missing", "#study")
    says(page, "once weighted", "#study")
    page.fill("#query", "E[b|a]")
    says(page, "E[b | a=1] - E[b | a=0]", "#study")
    edit(page, "Add A → B", "b", "R_b")
    says(page, "Tipping point", "#study")
    expect(page.locator("#study img")).to_be_visible()
    page.fill("#text", "c -> b; R_b")
    says(page, "my_data.csv: the variable c has no column", "#data-fault")


@needs_chromium
def test_a_hunt_is_filtered_and_clicked_through(page):
    open_panel(page, "Collections")
    page.set_input_files("#results-file input", sorted((STORED / "hunt-2-rej").glob("edges-[234].jsonl")))
    says(page, "30 of 30 results", "#results")
    page.locator("#verdict-filter").get_by_text("recoverable", exact=True).click()
    page.fill("#edges-filter", "3")
    page.fill("#rule-filter", "divide")
    expect(page.locator("#results")).not_to_contain_text("30 of 30")
    page.locator("#results button").first.click()
    expect(page.locator("#query")).to_have_value("P(X,Y)")
    assert drawn(page).variables == ("X", "Y")


@needs_chromium
def test_the_answer_can_be_taken_away(page):
    def taken(name):
        with page.expect_download() as download:
            press(page, name)
        return download.value.path().read_text()

    open_panel(page, "Take it away")
    assert parse_graph(taken("Graph (dagitty)")) == drawn(page) and "\\begin{aligned}" in taken("Formula (LaTeX)")
    assert not shutil.which("dot") or "<svg" in taken("Picture (SVG)")
    result = Result.from_json(json.loads(taken("Result (JSON)")))
    command = page.text_content("#command").replace("| pyrecover ", f"| {sys.executable} -m pyrecover ")
    assert verify(result) and result.formula.text in subprocess.check_output(command, shell=True, text=True)


@needs_chromium
def test_a_path_in_the_text_reads_no_file(page):
    page.fill("#text", str(INSTANCES / "figure-1b.json"))
    expect(page.locator("#edit-fault")).not_to_be_empty()
    assert "Z" not in page.evaluate(f"{PICTURE}.nodes().map(node => node.data('name'))")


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
    assert status("/") == status("/wrong/_dash-layout") == 403
    assert status(parts.path, Host="example.org") == status(parts.path, Origin="http://example.org") == 403


def test_without_the_extra_the_command_says_what_to_install():
    script = "import sys; sys.modules['dash'] = None; import pyrecover.__main__"
    done = subprocess.run([sys.executable, "-c", script, "explore"], capture_output=True, text=True)
    assert done.returncode == 2 and "pip install '.[explore]'" in done.stderr
