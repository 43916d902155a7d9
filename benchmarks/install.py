"""`pip install .` of this checkout beside that of a commit, each from clean sources into a new environment."""

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

from measure import HERE, Failed, Figures, figure, medians, ratio, table


def git(*words: str) -> str:
    return subprocess.run(["git", *words], cwd=HERE.parent, check=True, stdout=subprocess.PIPE, text=True).stdout


def copy_checkout(folder: Path) -> None:
    """With the edits that are not committed, and without what an earlier build left."""
    for name in git("ls-files", "-z", "--cached", "--others", "--exclude-standard").split("\0"):
        if (HERE.parent / name).is_file():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(HERE.parent / name, folder / name)


def copy_commit(commit: str, folder: Path) -> None:
    git("archive", "--output", archive := f"{folder}.zip", commit)
    shutil.unpack_archive(archive, folder)


def install(copy: Callable[[Path], None], options: list[str]) -> Figures:
    # CC might name a compiler cache, and PYTHONPATH another copy of the package.
    environment = {name: value for name, value in os.environ.items() if name not in ("CC", "PYTHONPATH")}
    with tempfile.TemporaryDirectory() as work:
        call = partial(subprocess.run, cwd=work, env=environment, check=True, stdout=subprocess.PIPE, text=True)
        copy(Path(work, "source"))
        call([sys.executable, "-m", "venv", "venv"])
        before, start = os.times(), time.perf_counter()
        call([Path(work, "venv/bin/pip"), "install", "--quiet", "--disable-pip-version-check", *options, "./source"])
        seconds, after = time.perf_counter() - start, os.times()
        if "(compiled)" not in call([Path(work, "venv/bin/owl-lite"), "--version"]).stdout:
            raise Failed("not compiled")
    cpu = after.children_user + after.children_system - before.children_user - before.children_system
    return {"wall": seconds, "CPU": cpu}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("commit", help="the one to compare with")
    parser.add_argument("--runs", type=int, default=3, help="the figures are medians of this many")
    parser.add_argument("--no-cache", action="store_true", help="fetch and build the dependencies anew each time")
    arguments = parser.parse_args()

    copies = {"checkout": copy_checkout, arguments.commit: partial(copy_commit, arguments.commit)}
    options = ["--no-cache-dir"] * arguments.no_cache
    results = medians({name: partial(install, copy, options) for name, copy in copies.items()}, arguments.runs)
    rows = {key: [figure(results, name, key) for name in copies] for key in ("wall", "CPU")}
    table("Seconds", ["time", *copies, "ratio"], [[key, *row, ratio(*row)] for key, row in rows.items()])


if __name__ == "__main__":
    main()
