"""How soon the page shows an edit of a study-like graph, and its verdict, and how soon it turns a large collection."""

import argparse
import json
import random
import tempfile
from itertools import cycle, islice
from pathlib import Path
from statistics import median, quantiles
from time import monotonic

from applied import study
from browser import explorer
from machine import describe
from playwright.sync_api import Page

from pyrecover import format_graph, solve

EDITS = 4
# Seconds, by the browser's own clock, from a click until each of some selectors matches.
TIMED_CLICK = """async ([target, selectors]) => {
    const started = performance.now(), seconds = [];
    document.querySelector(target).click();
    for (const selector of selectors) {
        do await new Promise(requestAnimationFrame); while (!document.querySelector(selector));
        seconds.push((performance.now() - started) / 1000);
    }
    return seconds;
}"""
LISTED = "#results:not(.old) td"
ANSWERED = "body:not([data-changing]) #verdict:not(.old) h2"


def summary(label: str, seconds: list[float]) -> str:
    return f"{label}: median {median(seconds):.2f} s, nine in ten within {quantiles(seconds, n=10)[-1]:.2f} s"


def edits(page: Page, variables: int, seeds: range) -> list[list[float]]:
    times = []
    for seed in seeds:
        graph = study(variables, seed)
        page.fill("#text", format_graph(graph, "dagitty"))
        for name in random.Random(seed).sample(graph.variables, EDITS):
            page.wait_for_selector(ANSWERED, timeout=120_000)
            page.locator(f".node[data-name='{name}'] rect").last.click(force=True)
            times.append(page.evaluate(TIMED_CLICK, ["#delete", [f"body:not(:has([data-name='{name}']))", ANSWERED]]))
    return times


def turns(rows: int) -> list[float]:
    lines = [json.dumps(solve(study(5, seed), timeout=1).to_json()) + "\n" for seed in range(50)]
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "results.jsonl")).write_text("".join(islice(cycle(lines), rows)))
        started = monotonic()
        with explorer("--results", str(path)) as page:
            page.get_by_role("tab", name="Collections").click()
            page.wait_for_selector(LISTED)
            print(f"{rows:,} results, {path.stat().st_size / 1e6:.0f} MB, open in {monotonic() - started:.1f} s")
            count = page.locator("#results th").count()
            headings = [f"#results th:nth-child({n + 1}) button" for n in range(count)]
            return [page.evaluate(TIMED_CLICK, [heading, [LISTED]])[0] for heading in headings]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--graphs", type=int, default=12)
    parser.add_argument("--variables", type=int, default=25)
    parser.add_argument("--results", type=int, default=100_000)
    parser.add_argument("--seed", type=int, default=1000)
    arguments = parser.parse_args()
    print(describe())
    with explorer() as page:
        times = edits(page, arguments.variables, range(arguments.seed, arguments.seed + arguments.graphs))
        print(summary(f"{len(times)} edits are drawn", [drawn for drawn, _ in times]))
        print(summary("their verdicts follow", [answered for _, answered in times]))
    print(summary("sorting", turns(arguments.results)))


if __name__ == "__main__":
    main()
