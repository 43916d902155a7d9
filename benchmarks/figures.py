"""Takes all the figures of docs/performance.md, writes them into the page, and draws the README's chart from the page.

It needs a quiet machine for about forty minutes.
"""

import argparse
import lzma
import re
import shlex
import subprocess
import sys
import tempfile
from pathlib import Path

from chart import draw
from measure import HERE, SHARED

PAGE, CHART = HERE.parent / "docs/performance.md", HERE.parent / "docs/speed.png"
PUBLISHED = ("galen-el", "go", "obo-union")
GENERATED = {"35000-classes": "35000", "350000-classes": "350000", "10000-classes": "10000 --seed 77"}
# By the comment that stands before its tables in the page.
SECTIONS = {
    "classify": "classify.py galen-el.owl go.owl obo-union.owl 35000-classes.owl 350000-classes.owl --peers elk konclude --runs 1",
    "bridge": "classify.py 10000-classes.owl --peers bridge --runs 3",
    "worlds": "worlds.py galen-el.owl go.owl obo-union.owl --runs 1",
    "wild": "wild.py --runs 1",
    "populations": "individuals.py --parts peer --sizes 10000 --runs 1",
    "individuals": "individuals.py --kinds orders students family rules meters --parts files worlds --runs 1",
    "edits": "edits.py --rounds 3 --calls sync file",
    "questions": f"questions.py {shlex.quote(str(SHARED / 'suites/wild/carcinogenesis.owx.xz'))} --rounds 6 --brief",
    "queries": "queries.py --runs 1",
    "closure": "closure.py --runs 1",
    "mappings": "mappings.py --runs 1",
    "repairs": "repairs.py",
    "release": "release.py go.owl --runs 1",
    "install": "install.py 41695d4 --runs 1",
}


def prepare(command: str, folder: Path) -> None:
    """Make the ontologies that it names."""
    for path in (folder / word for word in command.split() if word.endswith(".owl") and not (folder / word).exists()):
        if path.stem in PUBLISHED:
            path.write_bytes(lzma.decompress((SHARED / f"suites/large/{path.name}.xz").read_bytes()))
        else:
            size, *seed = GENERATED[path.stem].split()
            subprocess.run([sys.executable, SHARED / "tools/make_terminology.py", size, path, *seed], check=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="*", choices=SECTIONS, default=SECTIONS, help="with none, it only draws")
    with tempfile.TemporaryDirectory() as folder:
        for name in parser.parse_args().only:
            print(f"== {SECTIONS[name]}", file=sys.stderr)
            prepare(SECTIONS[name], Path(folder))
            script, *words = shlex.split(SECTIONS[name])
            tables = subprocess.check_output([sys.executable, HERE / script, *words], cwd=folder, encoding="utf-8")
            before, _, after = re.split(rf"(?s)(?<=<!-- {name} -->)(.*?)(?=<!-- end -->)", PAGE.read_text("utf-8"))
            PAGE.write_text(f"{before}\n\n{tables.strip()}\n\n{after}", "utf-8")
    draw(PAGE.read_text("utf-8"), CHART)


if __name__ == "__main__":
    main()
