"""For how many of the catalogue's graphs two explicit models are found, and how large their fractions are."""

import argparse
from collections import defaultdict
from multiprocessing import Pool
from statistics import median_low
from time import monotonic

from machine import describe

from pyrecover.check.witnesses import check_witness
from pyrecover.graph.numbered import Numbered
from pyrecover.refute.catalogue import catalogue, witness_of
from pyrecover.refute.illustrate import denominator, with_models
from pyrecover.report.columns import columns

SECONDS = 15


def largest_denominator(number: int) -> int | None:
    pattern = catalogue()[number]
    witness = with_models(
        Numbered(pattern.graph, pattern.query), witness_of("catalogue", pattern.proof), monotonic() + SECONDS
    )
    if not witness.models or not witness.models["exact"]:
        return None
    check_witness(pattern.graph, pattern.query, witness)
    return denominator(witness.models)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--every", type=int, default=1, help="take only one entry in so many")
    numbers = range(0, len(catalogue()), parser.parse_args().every)
    print(describe())
    by_size = defaultdict(list)
    with Pool() as pool:
        for number, found in zip(numbers, pool.imap(largest_denominator, numbers), strict=True):
            by_size[len(catalogue()[number].graph.variables)].append(found)
    rows = [("variables", "graphs", "with an exact pair", "denominators under 100", "their digits, median")]
    for size, own in sorted(by_size.items()):
        exact = list(filter(None, own))
        rows.append(
            (size, len(own), len(exact), sum(d < 100 for d in exact), median_low(len(str(d)) for d in exact or [0]))
        )
    print(columns(rows))


if __name__ == "__main__":
    main()
