"""The time from an edit in the page to its answer, on study-like graphs of twelve variables."""

import argparse
import random
from statistics import median, quantiles

from applied import study
from browser import explorer
from machine import describe

from pyrecover import format_graph

EDITS = 4
# From the click until the new answer stands in the page, by the browser's own clock.
TIMED_CLICK = """() => new Promise(resolve => {
    const command = document.getElementById("command"), started = performance.now();
    new MutationObserver(() => resolve(performance.now() - started))
        .observe(command, {childList: true, characterData: true, subtree: true});
    document.getElementById("remove-edge").click();
})"""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--graphs", type=int, default=12)
    count = parser.parse_args().graphs
    print(describe())
    seconds = []
    with explorer() as page:
        for seed in range(count):
            graph = study(12, 1000 + seed)
            page.fill("#text", format_graph(graph, "dagitty"))
            for first, second in random.Random(seed).sample(graph.directed, EDITS):
                page.fill("#first", first)
                page.fill("#second", second)
                page.wait_for_timeout(700)
                page.wait_for_selector("#verdict:not([data-dash-is-loading=true])")
                seconds.append(page.evaluate(TIMED_CLICK) / 1000)
    print(
        f"{len(seconds)} edits: median {median(seconds):.2f} s, nine in ten within {quantiles(seconds, n=10)[-1]:.2f} s"
    )


if __name__ == "__main__":
    main()
