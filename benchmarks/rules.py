"""Run a SWRL workload through sync_reasoner_pellet: ours at two sizes, and Pellet at the smaller."""

import argparse
from functools import partial

from measure import figure, job, medians, ratio, table


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--pellet", metavar="PYTHON", help="a Python whose owlready2 has a Pellet that starts, such as 0.49"
    )
    parser.add_argument("--runs", type=int, default=3)
    parser.add_argument("--timeout", type=float, default=120, help="seconds for one run")
    arguments = parser.parse_args()
    run = partial(job, "rules", timeout=arguments.timeout)
    contestants = {"small": partial(run, 10_000, "ours"), "large": partial(run, 100_000, "ours")}
    if arguments.pellet:
        contestants["pellet"] = partial(run, 10_000, "pellet", python=arguments.pellet)
    else:
        print("Not found: Pellet (give --pellet)")
    results = medians(contestants, arguments.runs)
    rows = []
    for title, key, first, second in [
        ("seconds, ours and Pellet's, 10,000 individuals", "sync", "small", "pellet"),
        ("values derived by the last rule, ours and Pellet's", "earned", "small", "pellet"),
        ("seconds, ours at 100,000 and at 10,000", "sync", "large", "small"),
    ]:
        cells = figure(results, first, key), figure(results, second, key)
        rows.append([title, *cells, ratio(*cells)])
    table("Rules", ["what", "first", "second", "ratio"], rows)


if __name__ == "__main__":
    main()
