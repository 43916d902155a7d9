"""Every example in the README and the manual runs."""

import ast
import re
import shlex
import shutil
import subprocess
import sys
import textwrap

import pytest
from support import ONTOLOGIES, ROOT, run

from owl_lite_reasoner.model.causes import Cause

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples_run_and_links_lead_somewhere(page, tmp_path, monkeypatch, capsys):
    shutil.copytree(ONTOLOGIES, tmp_path / "ontologies")
    monkeypatch.chdir(tmp_path)
    text = page.read_text(encoding="utf-8")
    for code in re.findall(r"(?s)```python\n(.*?)```", text):
        subprocess.run([sys.executable, "-c", code], check=True)
    for command, status in re.findall(r"(?m)(?:^|&& )owl-lite (.*?)(?:  # exits (\d))?$", text):
        assert run(capsys, *shlex.split(command))[0] == int(status or 0), command
    for target in re.findall(r"\]\((?!https?:)([^)#]+)", text):
        assert (page.parent / target).exists(), target


def test_the_calculi_in_the_manual_are_those_of_their_modules():
    page = (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8")
    calculi = re.findall(r"(?m)in `(\S+\.py)`.*\n\n```\n([^`]*)```", page)
    assert len(calculi) == 5
    for module, rules in calculi:
        source = (ROOT / "owl_lite_reasoner" / module).read_text(encoding="utf-8")
        [calculus] = [each for each in ast.get_docstring(ast.parse(source)).split("\n\n") if "⟹" in each]
        assert rules == textwrap.dedent(calculus) + "\n", module


def test_the_manual_lists_every_cause_of_incompleteness():
    page = (ROOT / "docs" / "logic.md").read_text(encoding="utf-8")
    section = page.split("## What is reported incomplete")[1].split("\n## ")[0]
    assert re.findall(r"(?m)^- `(.*?)`", section) == [cause.reason("…") for cause in Cause]
