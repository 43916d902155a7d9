"""Classify ontologies with owl-lite, ELK, Konclude and owlready2's Java bridge, side by side.

A ratio is ours over the best peer's, so below 1 we are ahead.
"""

import argparse
import lzma
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
from statistics import geometric_mean

from measure import SHARED, Failed, Figures, figure, job, medians, ratio, run, table

PEERS = ("elk", "konclude", "bridge", "el-part", "one-thread")
SUFFIXES = {".owl", ".rdf", ".ttl", ".nt", ".jsonld", ".ofn", ".owx", ".omn", ".obo"}
REFERENCE = SHARED / "tools" / "reference"
WARM_RUNS = 4


def ours(path: Path, timeout: float) -> Figures:
    return run([sys.executable, "-m", "owl_lite_reasoner", "classify", path, "--format", "facts"], timeout, (0, 1, 3))[
        1
    ]


def elk(path: Path, warm_runs: int, timeout: float) -> Figures:
    text, figures = run([REFERENCE, "elk", path, warm_runs], timeout)
    return figures | {"reasoning": min(map(float, re.findall(r"reason_s=([\d.]+)", text)))}


def konclude(path: Path, timeout: float) -> Figures:
    text, figures = run(["Konclude", "classification", "-w", 2, "-i", path, "-o", path.with_suffix(".out")], timeout)
    stages = re.findall(r"Finished (?:preprocessing|precomputing|class classification) in (\d+) ms", text)
    if not stages:
        raise Failed("failed")
    return figures | {"reasoning": sum(map(int, stages)) / 1000}


def missing_peers() -> dict[str, str]:
    missing = {}
    if not shutil.which("java"):
        missing = dict.fromkeys(["elk", "bridge"], "there is no java on the PATH")
    elif not REFERENCE.exists():
        missing["elk"] = f"there is no {REFERENCE}; set OWL_LITE_SHARED"
    elif subprocess.run(
        [REFERENCE, "elk", Path(__file__).parent.parent / "ontologies/spicy.ofn"], capture_output=True
    ).returncode:
        missing["elk"] = f"{REFERENCE} does not run"  # its first call installs ELK, so it is made before going offline
    if not shutil.which("Konclude"):
        missing["konclude"] = "there is no Konclude on the PATH"
    return missing


def contestants(path: Path, scratch: Path, peers: set[str], timeout: float) -> dict[str, Callable[[], Figures]]:
    if path.suffix == ".xz":  # the peers cannot unpack it
        (scratch / path.stem).write_bytes(lzma.decompress(path.read_bytes()))
        path = scratch / path.stem
    entries: dict[str, Callable[[], Figures]] = {"classify": partial(job, "classify", path, timeout=timeout)}
    if "one-thread" in peers:
        entries["one-thread"] = partial(job, "classify", path, "all", 1, timeout=timeout)
    if "el-part" in peers:
        entries["el-part"] = partial(job, "classify", path, "EL", timeout=timeout)
    if peers & {"elk", "konclude"} or not peers:
        entries["ours"] = partial(ours, path, timeout)
    if "elk" in peers:
        entries |= {"elk": partial(elk, path, 0, timeout), "warm": partial(elk, path, WARM_RUNS, timeout * WARM_RUNS)}
    if "konclude" in peers:
        for suffix in ("ofn", "owx"):
            converted = scratch / f"converted.{suffix}"  # it has no imports, which Konclude would fetch
            with suppress(Failed):
                job("convert", path, converted, timeout=timeout)
                entries[f"konclude.{suffix}"] = partial(konclude, converted, timeout)
                entries[f"ours.{suffix}"] = partial(ours, converted, timeout)
    if "bridge" in peers:
        entries |= {name: partial(job, "sync", path, name, timeout=timeout) for name in ("ours-sync", "bridge")}
    return entries


def report(results: dict[str, dict[str, Figures | str]], peers: set[str]) -> None:
    def compare(title: str, key: str, **columns: str) -> list[float | str]:
        """Ours comes first among the columns."""
        cells = {name: [figure(each, column, key) for column in columns.values()] for name, each in results.items()}
        table(title, ["ontology", *columns, "ratio"], ([name, *row, ratio(*row)] for name, row in cells.items()))
        return [ratio(*row) for row in cells.values()]

    if peers & {"elk", "konclude"} or not peers:
        compare("Reasoning, seconds", "reasoning", ours="classify", ELK="warm", Konclude="konclude.ofn")
        compare("Reasoning beside ELK alone, seconds", "reasoning", ours="classify", ELK="warm")
        compare("Whole process on the file as given, seconds", "process", ours="ours", ELK="elk")
        compare("Whole process on functional syntax, seconds", "process", ours="ours.ofn", Konclude="konclude.ofn")
        compare("Whole process on OWL/XML, seconds", "process", ours="ours.owx", Konclude="konclude.owx")
        compare("Peak memory, MB", "MB", ours="ours", ELK="elk", Konclude="konclude.ofn")
    if "one-thread" in peers:
        compare(
            "Reasoning with the default threads and with one, seconds",
            "reasoning",
            default="classify",
            one="one-thread",
        )
    if "el-part" in peers:
        compare("Reasoning on the whole and on its EL part, seconds", "reasoning", whole="classify", EL="el-part")
    if "bridge" in peers:
        ratios = compare("sync_reasoner, seconds", "sync", ours="ours-sync", bridge="bridge")
        if numbers := [each for each in ratios if not isinstance(each, str)]:
            print(f"\nOf {len(numbers)} ratios: geometric mean {geometric_mean(numbers):.3g}, worst {max(numbers):.3g}")
        compare("Peak memory of the largest process with sync_reasoner, MB", "MB", ours="ours-sync", bridge="bridge")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("paths", nargs="+", type=Path, help="ontologies, or folders of them")
    parser.add_argument(
        "--peers",
        nargs="*",
        choices=PEERS,
        default=PEERS[:3],
        help="the last two are ourselves: on EL axioms, on one thread",
    )
    parser.add_argument("--runs", type=int, default=3, help="the figures are medians of this many")
    parser.add_argument("--timeout", type=float, default=300, help="seconds for one run")
    arguments = parser.parse_args()

    missing = {peer: why for peer, why in missing_peers().items() if peer in arguments.peers}
    for peer, why in missing.items():
        print(f"Not found: {peer} ({why})")
    peers = set(arguments.peers) - missing.keys()
    files = [file for path in arguments.paths for file in (sorted(path.iterdir()) if path.is_dir() else [path])]
    results = {}
    for file in files:
        if SUFFIXES.intersection(file.suffixes):
            print(f"{file.name}...", file=sys.stderr)
            with tempfile.TemporaryDirectory() as scratch:
                results[file.name] = medians(contestants(file, Path(scratch), peers, arguments.timeout), arguments.runs)
    report(results, peers)


if __name__ == "__main__":
    main()
