"""Every example in the README and the manual runs and prints what is shown, and every link leads somewhere."""

import ast
import re
import shlex
import shutil
import subprocess
import sys
import textwrap

import pytest
from manual import BLOCKS, FENCE, PAGES, example
from support import ONTOLOGIES, ROOT, run

from owl_lite_reasoner.model.causes import Cause

PACKAGE = ROOT / "owl_lite_reasoner"
COMMAND = re.compile(r"owl-lite (.*?)(?:  # exits (\d))?")
# CI takes the second from the README and runs it, which covers the first.
INSTALLS = ["pip install .", 'pip install ".[test]" && pytest']


def read(path):
    return path.read_text(encoding="utf-8")


def run_python(code, capfd):
    done = subprocess.run(
        [sys.executable, "-X", "utf8", "-c", code], capture_output=True, encoding="utf-8", timeout=120
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


def commands(code):
    return [line.removeprefix(INSTALLS[0] + " && ") for line in code.splitlines() if line not in INSTALLS]


def run_commands(code, capfd):
    printed = ""
    for line in commands(code):
        command, expected = COMMAND.fullmatch(line).groups()
        try:
            status, out, err = run(capfd, *shlex.split(command))
        except SystemExit as stop:  # as after --version
            status, out, err = stop.code, *capfd.readouterr()
        assert status == int(expected or 0), (line, err)
        printed += out
    return printed


def run_rule(code, capfd):
    """make spells the commands out, and then has to find nothing left to do."""
    if not shutil.which("make"):
        pytest.skip("make is not installed")
    spelt = subprocess.run(["make", "-f", "-", "-n", "-s"], input=code, capture_output=True, text=True, check=True)
    printed = run_commands(spelt.stdout, capfd)
    assert printed and subprocess.run(["make", "-f", "-", "-q"], input=code, text=True).returncode == 0
    return printed


def runner(block):
    if block.language == "sh" and all(map(COMMAND.fullmatch, commands(block.code))):
        return run_commands
    return {"python": run_python, "make": run_rule}.get(block.language)


def is_shown(shown, printed):
    """`...` stands for any text, and a time in seconds for any other."""
    pattern = ".*".join(re.sub(r"\d+\\\.\d+(?=\\ s\b)", r"[\\d.]+", re.escape(part)) for part in shown.split("..."))
    return bool(re.fullmatch(pattern, re.sub(r"(?m) +$", "", printed), re.DOTALL))


@pytest.mark.parametrize("block", list(filter(runner, BLOCKS)), ids=lambda block: block.place)
def test_an_example_runs_and_prints_what_is_shown(block, tmp_path, monkeypatch, capfd):
    shutil.copytree(ONTOLOGIES, tmp_path / "ontologies")
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    printed = runner(block)(block.code, capfd)
    assert block.output is None or is_shown(block.output, printed), printed


def test_every_other_block_has_a_test_of_its_own():
    tests = "".join(map(read, (ROOT / "tests").glob("test_*.py")))
    fetched = [example(words) for words in re.findall(r'\bexample\("([^"]+)"\)', tests)]
    tested = {*fetched, *(rules for _, rules in calculi())}
    others = [block for block in BLOCKS if not runner(block)]
    assert [block.place for block in others if block.code not in tested or block.output] == []
    assert INSTALLS[1] in read(ROOT / "README.md")
    assert [page.name for page in PAGES if re.search("```|~~~", FENCE.sub("", read(page)))] == []


def anchors(page):
    """As GitHub makes them from the headings."""
    headings = re.findall(r"(?m)^#+ (.*)", FENCE.sub("", read(page)))
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", FENCE.sub("", read(page))):
        target = page.parent / file if file else page
        assert target.exists(), file
        assert not anchor or anchor in anchors(target), f"{file}#{anchor}"


def test_the_readme_links_to_every_page():
    assert [page.name for page in PAGES[1:] if f"](docs/{page.name})" not in read(PAGES[0])] == []


def test_the_map_of_the_code_is_that_of_the_package():
    page = read(ROOT / "docs" / "architecture.md")
    folders = {path.parent.name for path in PACKAGE.glob("*/__init__.py")}
    assert set(re.findall(r"(?m)^\| `(\w+)/` \|", page)) == folders
    assert set(re.findall(r"(\w+)/", example("owlready2 World ─"))) <= folders
    for path in re.findall(r"`(\w+/[\w/]*(?:\.py)?)`", page + read(ROOT / "docs" / "algorithms.md")):
        assert (PACKAGE / path).exists() or (ROOT / path).exists(), path


def calculi():
    return re.findall(r"(?m)in `(\S+\.py)`.*\n\n```\n([^`]*)```", read(ROOT / "docs" / "algorithms.md"))


def test_the_calculi_in_the_manual_are_those_of_their_modules():
    assert len(calculi()) == 5
    for module, rules in calculi():
        paragraphs = ast.get_docstring(ast.parse(read(PACKAGE / module))).split("\n\n")
        [calculus] = [each for each in paragraphs if "⟹" in each]
        assert rules == textwrap.dedent(calculus) + "\n", module


def test_the_manual_lists_every_cause_of_incompleteness():
    listed = re.findall(r"(?m)^\| `(.*?)` \|", read(ROOT / "docs" / "incomplete.md"))
    assert listed == [cause.reason("…") for cause in Cause]
