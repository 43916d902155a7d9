"""sync_reasoner beside owlready2's loading of the same world, and a second call after ten edits beside the first."""

import argparse
from pathlib import Path
from statistics import median

from measure import job, table


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("paths", nargs="+", type=Path, help="ontologies in RDF/XML")
    parser.add_argument(
        "--runs", type=int, default=5, help="the figures are medians of this many, each with other edits"
    )
    parser.add_argument("--timeout", type=float, default=600, help="seconds for one run")
    arguments = parser.parse_args()

    rows = []
    for path in arguments.paths:
        runs = [job("edit", path, seed, timeout=arguments.timeout) for seed in range(arguments.runs)]
        seconds = [median(run[key] for run in runs) for key in ("load", "first", "second")]
        gains = [run["second"] / run["first"] for run in runs]
        rows.append(
            [path.name, *seconds, median(run["first"] / run["load"] for run in runs), median(gains), max(gains)]
        )
    table("Seconds", ["ontology", "load", "first", "second", "first to load", "second to first", "at worst"], rows)


if __name__ == "__main__":
    main()
