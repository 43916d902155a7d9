"""What `check` and one explanation cost, beside classification of the same file."""

import argparse
import sys
from functools import partial
from pathlib import Path

from measure import Figures, figure, job, medians, ratio, run, table


def command(*words: object) -> Figures:
    return run([sys.executable, "-m", "owl_lite_reasoner", *words], 900, (0, 1, 3))[1]


parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("path", type=Path)
parser.add_argument("--runs", type=int, default=3)
arguments = parser.parse_args()
contestants = {
    "check": partial(command, "check", arguments.path),
    "classify": partial(command, "classify", arguments.path, "--format", "facts"),
    "explain": partial(job, "explain", arguments.path, timeout=900),
}
results = medians(contestants, arguments.runs)
cells = {
    "check, whole process": [figure(results, name, "process") for name in ("check", "classify")],
    "one explanation, once loaded": [figure(results, "explain", key) for key in ("explanation", "reasoning")],
}
table(
    f"{arguments.path.name}, seconds",
    ["what", "it", "classify", "ratio"],
    ([key, *row, ratio(*row)] for key, row in cells.items()),
)
