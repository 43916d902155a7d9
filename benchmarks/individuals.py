"""Reasoning over many individuals: from a file, in a World, and with one contradiction. Every answer is judged.

The exit status is 1 if a run is wrong, incomplete or unfinished. Times are only reported.
"""

import argparse
import sys
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from measure import SHARED, Failed, Figures, figure, job, medians, ratio, run, table
from populations.answers import members_in, mistakes, read_members
from populations.kinds import KINDS, populate
from populations.worlds import WORLDS
from wild import konclude

GENERATOR = SHARED / "tools" / "make_population.py"
SHARED_KINDS = ("orders", "sensors", "students", "family", "rules")
PARTS = ("files", "contradictions", "worlds", "peer")
PEER_SECONDS = 15
OWL_LITE = (sys.executable, "-m", "owl_lite_reasoner")

Results = dict[str, Figures | str]
Row = list[float | str]


def generate(kind: str, size: int, seed: int, folder: Path) -> Path:
    path = folder / f"{kind}-{size}.ofn"
    if kind in KINDS:
        populate(kind, size, seed).save(path)
    else:
        run([sys.executable, GENERATOR, kind, size, path, "--seed", seed], timeout=600)
    return path


def classify(path: Path, timeout: float) -> Figures:
    facts, figures = run([*OWL_LITE, "classify", path, "--format", "facts"], timeout, (0, 1, 3))
    if faults := mistakes(read_members(path.with_suffix(".expected")), members_in(facts)):
        print(path.name, *faults, sep="\n  ", file=sys.stderr)
    if figures["status"]:
        raise Failed("incomplete" if figures["status"] == 3 else "wrong")
    if faults:
        raise Failed("wrong")
    return figures


def contradict(path: Path) -> tuple[Path, str]:
    """A copy that denies one membership that is entailed but not asserted, and the individual that it is about."""
    text = path.read_text()
    asserted = set(text.splitlines())
    inferred = [
        (class_, individual)
        for class_, members in read_members(path.with_suffix(".expected")).items()
        for individual in sorted(members)
        if f"ClassAssertion(:{class_} :{individual})" not in asserted
    ]
    class_, individual = inferred[-1]
    copy = path.with_suffix(".contradicted.ofn")
    copy.write_text(
        f"{text.rstrip().removesuffix(')')}ClassAssertion(ObjectComplementOf(:{class_}) :{individual})\n)\n"
    )
    return copy, individual


def explain(path: Path, individual: str, timeout: float) -> Figures:
    report, figures = run([*OWL_LITE, "check", path], timeout, (0, 1, 3))
    if figures["status"] != 1:
        raise Failed("not found")
    if individual not in report.split():
        raise Failed("not explained")
    return figures


def sync(kind: str, size: int, seed: int, wanted: str, timeout: float) -> Figures:
    figures = job("populated_world", kind, size, seed, wanted, timeout=timeout)
    if figures["incomplete"] or figures["mistakes"]:
        raise Failed("incomplete" if figures["incomplete"] else "wrong")
    return figures


def files(kind: str, options: argparse.Namespace, folder: Path) -> Results:
    paths = {str(size): generate(kind, size, options.seed, folder) for size in options.sizes}
    runs = {size: partial(classify, path, options.timeout) for size, path in paths.items()}
    largest = paths[str(options.sizes[-1])]
    if "files" in options.parts:
        runs["load"] = partial(job, "read", largest, timeout=options.timeout)
    if "contradictions" in options.parts:
        runs["contradiction"] = partial(explain, *contradict(largest), options.timeout)
    if "peer" in options.parts:
        runs["Konclude"] = partial(konclude, paths[str(options.sizes[0])], PEER_SECONDS)
    return medians(runs, options.runs)


def worlds(kind: str, options: argparse.Namespace) -> Results:
    measure = partial(sync, kind, options.world_size, options.seed, timeout=options.timeout)
    return medians({wanted: partial(measure, wanted) for wanted in ("types", "values")}, options.runs)


def file_rows(results: dict[str, Results], sizes: list[int]) -> Iterator[Row]:
    for kind, each in results.items():
        times, load = [figure(each, str(size), "process") for size in sizes], figure(each, "load", "process")
        memory = figure(each, str(sizes[-1]), "MB")
        yield [kind, *times, ratio(times[-1], times[0]), load, ratio(times[-1], load), memory]


def compared(results: dict[str, Results], *names: str) -> Iterator[Row]:
    for kind, each in results.items():
        times = [figure(each, name, "process") for name in names]
        yield [kind, *times, ratio(*times)]


def world_rows(results: dict[str, Results]) -> Iterator[Row]:
    for kind, each in results.items():
        build, types = figure(each, "types", "build"), figure(each, "types", "sync")
        values, written = figure(each, "values", "sync"), figure(each, "values", "values")
        measured = not isinstance(types, str) and not isinstance(values, str)
        extra = 1e6 * (values - types) / written if measured and written else "-"
        yield [kind, build, types, ratio(types, build), values, written, extra]


def main() -> None:
    kinds = [*SHARED_KINDS, *KINDS]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--kinds", nargs="+", choices=sorted({*kinds, *WORLDS}), default=kinds)
    parser.add_argument("--parts", nargs="+", choices=PARTS, default=PARTS[:3])
    parser.add_argument("--sizes", nargs="+", type=int, default=[10_000, 100_000], help="individuals in the files")
    parser.add_argument("--world-size", type=int, default=30_000, help="individuals in a World")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--runs", type=int, default=3, help="the figures are medians of this many")
    parser.add_argument("--timeout", type=float, default=300, help="seconds for one run")
    options = parser.parse_args()
    options.sizes = sorted(set(options.sizes))

    from_files, in_worlds, largest = {}, {}, options.sizes[-1]
    for kind in options.kinds:
        print(f"{kind}...", file=sys.stderr)
        if "worlds" in options.parts and kind in WORLDS:
            in_worlds[kind] = worlds(kind, options)
        if set(options.parts) == {"worlds"} or kind not in kinds:
            continue
        if kind in KINDS or GENERATOR.exists():
            with tempfile.TemporaryDirectory() as folder:
                from_files[kind] = files(kind, options, Path(folder))
        else:
            print(f"Not found: the file for {kind} (there is no {GENERATOR}; set OWL_LITE_SHARED)")

    if "files" in options.parts:
        heads = ["kind", *(f"{size:,}" for size in options.sizes), "growth", "load", "to load", "peak MB"]
        table("classify, whole process, seconds", heads, file_rows(from_files, options.sizes))
    if "contradictions" in options.parts:
        title = f"One contradiction among {largest:,} individuals, found and explained, seconds"
        table(
            title,
            ["kind", "check", "consistent classify", "ratio"],
            compared(from_files, "contradiction", str(largest)),
        )
    if "worlds" in options.parts:
        heads = ["kind", "build", "sync", "to build", "with values", "values written", "extra µs a value"]
        table(f"sync_reasoner on {options.world_size:,} individuals, seconds", heads, world_rows(in_worlds))
    if "peer" in options.parts:
        title, rows = (
            f"Beside Konclude on {options.sizes[0]:,} individuals, seconds",
            compared(from_files, str(options.sizes[0]), "Konclude"),
        )
        table(title, ["kind", "ours", "Konclude", "ratio"], rows)
    results = [*from_files.values(), *in_worlds.values()]
    outcomes = [outcome for each in results for name, outcome in each.items() if name != "Konclude"]
    sys.exit(any(isinstance(outcome, str) for outcome in outcomes))


if __name__ == "__main__":
    main()
