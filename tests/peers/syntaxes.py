"""Check that we read what OWLAPI writes: `syntaxes.py FOLDER`, for ontologies without imports that have a NAME.facts.

Each is saved in five syntaxes. Our facts on each must be the expected ones or, where saving changed the ontology, those
that HermiT or Openllet gives on the saved file.
"""

import subprocess
import sys
import tempfile
import warnings
from pathlib import Path

from compare import HERE, JARS

from owl_lite_reasoner import InputError, Reasoner

REFERENCE = HERE.parents[2] / "shared/tools/reference"


def peer_facts(path):
    for peer in ("openllet", "hermit"):
        try:
            done = subprocess.run([REFERENCE, peer, path], capture_output=True, text=True, timeout=60)
        except subprocess.TimeoutExpired:
            continue
        if not done.returncode:
            yield set(done.stdout.splitlines())


def main(folder):
    warnings.simplefilter("ignore")
    files = [
        each
        for each in sorted(Path(folder).glob("*.*"))
        if each.suffix != ".facts" and each.with_suffix(".facts").exists()
    ]
    failures = []
    with tempfile.TemporaryDirectory() as scratch:
        subprocess.run(
            ["java", "-Xss64m", "-cp", JARS, HERE / "Convert.java", scratch, *files],
            check=True,
            stderr=subprocess.DEVNULL,
        )
        saved = [(file, each) for file in files for each in sorted(Path(scratch).glob(file.name + ".*"))]
        for file, each in saved:
            try:
                ours = set(map("\t".join, Reasoner(each).classify().facts()))
            except InputError as error:
                ours = {str(error)}
            expected = set(file.with_suffix(".facts").read_text().splitlines())
            if ours != expected and ours not in peer_facts(each):
                failures.append(each.name)
                print(
                    each.name,
                    "extra:",
                    sorted(ours - expected)[:1],
                    "missing:",
                    sorted(expected - ours)[:1],
                    flush=True,
                )
    print(f"{len(saved) - len(failures)} passed, {len(failures)} failed")
    return bool(failures)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
