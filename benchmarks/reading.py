"""How reading grows from a small file to a large one, such as two from make_terminology.py."""

import argparse
from functools import partial
from pathlib import Path

from measure import figure, job, medians, ratio, table

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("small", type=Path)
parser.add_argument("large", type=Path)
parser.add_argument("--runs", type=int, default=3)
arguments = parser.parse_args()
sizes = {size: partial(job, "read", getattr(arguments, size), timeout=900) for size in ("large", "small")}
results = medians(sizes, arguments.runs)
cells = {key: [figure(results, size, key) for size in sizes] for key in ("seconds", "MB")}
table(
    "Reading",
    ["what", arguments.large.name, arguments.small.name, "ratio"],
    ([key, *row, ratio(*row)] for key, row in cells.items()),
)
