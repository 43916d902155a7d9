"""Answer LUBM's 14 queries, beside OWL RL materialisation by `reasonable`, and on ten copies of the data."""

import argparse
import gzip
import importlib.util
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from measure import SHARED, figure, job, medians, ratio, table


def copies(data: str, number: int) -> Iterator[str]:
    """The first copy keeps its names, so a query about it has the same answers."""
    return (data.replace("<http://www.Department", f"<http://www.{'x' * at}Department") for at in range(number))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, default=SHARED / "suites/lubm")
    parser.add_argument("--runs", type=int, default=3)
    arguments = parser.parse_args()
    folder, run = arguments.folder, partial(job, timeout=900)
    data = gzip.decompress((folder / "data.nt.gz").read_bytes()).decode()
    with tempfile.TemporaryDirectory() as scratch:
        contestants = {}
        for size in (1, 10):
            with (path := Path(scratch, f"{size}.nt")).open("w", encoding="utf-8") as file:
                file.writelines(copies(data, size))
            world = path.with_suffix(".sqlite3")
            run("make_world", world, folder / "univ-bench-ql.owl", path)
            contestants[f"world {size}"] = partial(run, "query_world", world, folder / "q1.rq")
            for name in ("univ-bench", "univ-bench-ql"):
                contestants[f"{name} {size}"] = partial(run, "query_files", folder, folder / f"{name}.owl", path)
        if importlib.util.find_spec("reasonable"):
            contestants["peer"] = partial(run, "materialise", folder / "univ-bench.owl", Path(scratch, "1.nt"))
        else:
            print("Not found: reasonable (pip install reasonable)")
        results = medians(contestants, arguments.runs)

    def row(title: str, key: str, ours: str, other: str) -> list[float | str]:
        cells = figure(results, ours, key), figure(results, other, key)
        return [title, *cells, ratio(*cells)]

    names = ("univ-bench", "univ-bench-ql")
    rows = [row(name, "process", f"{name} 1", "peer") for name in names]
    table(
        "From file to all 14 answers, whole process, seconds",
        ["ontology", "ours", "rdflib and reasonable", "ratio"],
        rows,
    )
    rows = [row(f"{name}, {key}", key, f"{name} 10", f"{name} 1") for name in names for key in ("process", "MB")]
    rows += [row(f"q1 on a file-backed world, {key} query", key, "world 10", "world 1") for key in ("first", "later")]
    table("Ten copies of the data, seconds or MB", ["what", "ten", "one", "ratio"], rows)


if __name__ == "__main__":
    main()
