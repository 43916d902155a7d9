"""`check --each`, and the hook that pre-commit makes of it."""

import importlib.util
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from manual import example
from support import ROOT, document, require, run

FILES = {
    "cats.ofn": document("Sub(:A :B) ClassAssertion(:A :a)"),
    "dogs.ofn": document("DisjointClasses(:A :B)"),  # contradicts the first, which is none of its business
    "broken.OWL": document("Sub(:Lost :B) Sub(:Lost Not(:B))"),
    "partial.ofn": document("Import(<urn:absent>)"),
    "garbled.ttl": "<a> <b",
}


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    (folder := tmp_path / "own").mkdir()
    monkeypatch.chdir(folder)
    for name, text in FILES.items():
        Path(name).write_text(text)


@pytest.mark.parametrize(
    ("names", "status"),
    [
        ("cats.ofn dogs.ofn", 0),
        ("partial.ofn cats.ofn", 3),
        ("partial.ofn broken.OWL cats.ofn", 1),
        ("garbled.ttl partial.ofn broken.OWL", 2),
    ],
)
def test_each_file_gets_the_report_that_it_would_alone(capsys, names, status):
    alone = [f"{name}:\n" + run(capsys, "check", "--ignore-imports", name)[1] for name in names.split()]
    assert run(capsys, "check", "--each", "--ignore-imports", *names.split())[:2] == (status, "\n".join(alone))


def test_each_refuses_what_has_room_for_one_report(capsys):
    for words in (["-o", "report.txt"], ["--format", "json"]):
        assert run(capsys, "check", "--each", "cats.ofn", *words)[:2] == (2, "")


def test_pre_commit_installs_the_hook_and_stops_a_broken_commit(tmp_path, monkeypatch, capsys):
    """pre-commit installs the dependencies anew, from the network, so this runs only when it is asked for."""
    asked = "pre-commit" in os.environ.get("REQUIRE", "")
    require("pre-commit", asked and importlib.util.find_spec("pre_commit"))
    monkeypatch.setenv("PRE_COMMIT_HOME", str(tmp_path / "cache"))
    monkeypatch.setenv("CC", "/nonexistent")  # saves a compilation
    monkeypatch.delenv("PYTHONPATH", raising=False)

    def git(*words):
        command = ["git", "-c", "user.name=test", "-c", "user.email=test@example.org", *map(str, words)]
        return subprocess.run(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)

    def commit(*names, folder="."):
        git("-C", folder, "add", *names)
        return git("-C", folder, "commit", "-m", "Add")

    shutil.copytree(ROOT, hooks := tmp_path / "hooks", ignore=shutil.ignore_patterns(".git", ".venv", "build"))
    git("init", hooks)
    commit(".", folder=hooks)
    manual = example("id: owl-lite-check")
    revision = git("-C", hooks, "rev-parse", "HEAD").stdout.strip()
    Path(".pre-commit-config.yaml").write_text(manual.replace("COMMIT", revision).replace("URL", str(hooks)))
    git("init")
    subprocess.run([sys.executable, "-m", "pre_commit", "install"], check=True)

    assert run(capsys, "check", "cats.ofn", "dogs.ofn")[0] == 1
    Path("catalog-v001.xml").write_text("<catalog/>")
    done = commit(".pre-commit-config.yaml", "catalog-v001.xml", "cats.ofn", "dogs.ofn")
    assert done.returncode == 0 and "Passed" in done.stdout, done.stdout
    done = commit("broken.OWL")
    assert done.returncode == 1 and "broken.OWL:" in done.stdout and "Lost" in done.stdout, done.stdout
