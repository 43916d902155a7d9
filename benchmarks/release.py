"""What the steps of a release cost, beside plain `classify -o`."""

import argparse
import sys
import tempfile
from functools import partial
from pathlib import Path

from measure import Figures, figure, medians, ratio, run, table

PLAIN = "none"


def classify(path: Path, output: Path, flags: str) -> Figures:
    words = [] if flags == PLAIN else flags.split()
    return run([sys.executable, "-m", "owl_lite_reasoner", "classify", path, "-o", output, *words], 900)[1]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("path", type=Path)
    parser.add_argument("--property", default="BFO:0000050", help="to materialize; default: part of")
    parser.add_argument("--runs", type=int, default=3)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        steps = PLAIN, "--relax --reduce", f"--materialize {arguments.property}"
        contestants = {each: partial(classify, arguments.path, Path(folder, "out.owl"), each) for each in steps}
        results = medians(contestants, arguments.runs)
    seconds = {each: figure(results, each, "process") for each in steps}
    rows = ([each, seconds[each], ratio(seconds[each], seconds[PLAIN])] for each in steps)
    table(f"classify -o on {arguments.path.name}, to RDF/XML", ["flags", "seconds", "ratio"], rows)


if __name__ == "__main__":
    main()
