"""How the time for each derived fact grows from a smaller ontology to a larger one of the same shape."""

import argparse
from functools import partial
from pathlib import Path

from measure import figure, job, medians, table


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("paths", nargs="+", type=Path, help="ontologies, the smallest first")
    parser.add_argument("--runs", type=int, default=3, help="the times are medians of this many")
    parser.add_argument("--timeout", type=float, default=600, help="seconds for one run")
    arguments = parser.parse_args()

    timed = partial(job, timeout=arguments.timeout)
    times = medians({str(path): partial(timed, "classify", path) for path in arguments.paths}, arguments.runs)
    seconds = [float(figure(times, str(path), "reasoning")) for path in arguments.paths]
    facts = [timed("derived_facts", path)["facts"] for path in arguments.paths]
    costs = [1e9 * time / count for time, count in zip(seconds, facts, strict=True)]
    rows = zip(
        (path.name for path in arguments.paths), seconds, facts, costs, (cost / costs[0] for cost in costs), strict=True
    )
    table("Reasoning", ["ontology", "seconds", "derived facts", "nanoseconds each", "growth"], rows)


if __name__ == "__main__":
    main()
