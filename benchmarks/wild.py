"""Classify and realise published ontologies beyond EL, side by side with Konclude. Whole processes are timed."""

import argparse
import lzma
import re
import shutil
import sys
import tempfile
from functools import partial
from pathlib import Path

from measure import SHARED, Failed, Figures, figure, medians, ratio, run, table

SUITE = SHARED / "suites" / "wild"
_KILOBYTES = 8_000_000  # Konclude can take all the memory there is


def ours(path: Path, timeout: float) -> Figures:
    _, figures = run(
        [sys.executable, "-m", "owl_lite_reasoner", "classify", path, "--format", "facts"], timeout, (0, 3)
    )
    if figures["status"]:
        raise Failed("incomplete")
    return figures


def konclude(path: Path, timeout: float) -> Figures:
    command = ["Konclude", "realization", "-w", 2, "-i", path, "-o", path.with_suffix(".out")]
    text, figures = run(["sh", "-c", f'ulimit -v {_KILOBYTES} && exec "$@"', "sh", *command], timeout)
    if re.search("Functional ontology parsing for .* failed", text):  # it then goes on with an empty ontology
        raise Failed("cannot read it")
    if "'UnnamedWriteIndividualTypesQuery' processed" not in text:
        raise Failed("failed")
    return figures


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", type=Path, help="OWL/XML with no imports; by default the wild suite")
    parser.add_argument("--runs", type=int, default=3, help="the figures are medians of this many")
    parser.add_argument("--timeout", type=float, default=120, help="seconds for one run")
    options = parser.parse_args()
    if not (files := options.files or sorted(SUITE.glob("*.owx.xz"))):
        sys.exit(f"There is no {SUITE}; set OWL_LITE_SHARED, or name some files.")
    if not shutil.which("Konclude"):
        sys.exit("There is no Konclude on the PATH.")

    times: dict[str, list[float | str]] = {}
    for file in files:
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, file.name.removesuffix(".xz"))
            path.write_bytes(lzma.decompress(file.read_bytes()) if file.suffix == ".xz" else file.read_bytes())
            contestants = {each.__name__: partial(each, path, options.timeout) for each in (ours, konclude)}
            results = medians(contestants, options.runs)
        times[path.stem] = [figure(results, name, "process") for name in contestants]
    finished = [pair for pair in times.values() if not any(isinstance(each, str) for each in pair)]
    times[f"the {len(finished)} together"] = [sum(pair[side] for pair in finished) for side in (0, 1)]
    rows = ([name, *pair, ratio(*pair)] for name, pair in times.items())
    table("Classes and types, whole process, seconds", ["ontology", "ours", "Konclude", "ratio"], rows)


if __name__ == "__main__":
    main()
