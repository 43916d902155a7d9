"""The closure of LUBM(1), from an rdflib Graph into the same Graph, beside OWL RL by `owlrl` and `reasonable`.

It fails if a peer has a fact about named individuals that we lack.
"""

import argparse
import gzip
import importlib.util
import sys
import tempfile
from functools import partial
from pathlib import Path

from measure import SHARED, figure, job, medians, ratio, table

PEERS = ("reasonable", "owlrl")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, default=SHARED / "suites/lubm")
    parser.add_argument("--runs", type=int, default=3)
    parser.add_argument("--peers", nargs="*", choices=PEERS, default=PEERS)
    arguments = parser.parse_args()
    for peer in arguments.peers:
        if not importlib.util.find_spec(peer):
            sys.exit(f"Not found: {peer} (pip install {peer})")
    names = ["ours", *arguments.peers]
    with tempfile.TemporaryDirectory() as scratch:
        (data := Path(scratch, "data.nt")).write_bytes(gzip.decompress((arguments.folder / "data.nt.gz").read_bytes()))
        inputs = arguments.folder / "univ-bench.owl", data
        contestants = {name: partial(job, "close", name, Path(scratch, name), *inputs, timeout=1800) for name in names}
        results = medians(contestants, arguments.runs)
        if failed := {name: result for name, result in results.items() if isinstance(result, str)}:
            sys.exit(f"No result: {failed}")
        facts = {name: set(Path(scratch, name).read_text(encoding="utf-8").splitlines()) for name in names}

    def row(name: str) -> list[float | str]:
        ours, seconds = (figure(results, each, "closure") for each in ("ours", name))
        counts = len(facts[name]), len(facts[name] - facts["ours"]), len(facts["ours"] - facts[name])
        return [name, seconds, figure(results, name, "CPU"), ratio(ours, seconds), *(f"{each:,}" for each in counts)]

    heads = ["reasoner", "seconds", "CPU seconds", "ours over it", "facts", "that we lack", "that it lacks"]
    table("The closure, Graph in and Graph out, and the facts about named individuals", heads, map(row, names))
    if lacking := sorted(set().union(*facts.values()) - facts["ours"]):
        sys.exit("\n".join(["We lack, among others:", *lacking[:10]]))


if __name__ == "__main__":
    main()
