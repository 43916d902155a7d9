"""`owl-lite run`, beside `python` itself, and the manual's recipes for EMMOntoPy. No test can find a Java."""

import importlib.util
import os
import re
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from manual import example
from support import ONTOLOGIES, ROOT, require, run

from owl_lite_reasoner import load
from owl_lite_reasoner.model.manchester import render

RUN = [sys.executable, "-m", "owl_lite_reasoner", "run"]
SURROUNDINGS = """import atexit, gc, sys
atexit.register(print, "at exit")
print(sys.argv, sys.path, __name__, __file__, __package__, sys.modules["__main__"].__dict__ is globals())
print(gc.isenabled(), sys.stdout.errors, input(), sys.modules["sitecustomize"].OWN)
"""


@pytest.fixture(autouse=True)
def no_java(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", str(tmp_path / "bin"))


def outcome(*command):
    done = subprocess.run(command, input="typed\n", capture_output=True, text=True, timeout=60)
    # owlready2 warns on import if its own parser is not compiled.
    return done.returncode, done.stdout, re.sub(r"(?m)^.*Owlready2.*Warning.*\n", "", done.stderr)


@pytest.mark.parametrize(
    ("words", "ending", "status"),
    [
        (["folder/program.py", "--help", "-m", "--", "--timeout", "a b", ""], "sys.exit(7)", 7),
        (["-m", "folder.program", "-h", "--version"], "raise TimeoutError('its own')", 1),
        (["missing.py"], "", 2),
    ],
)
def test_a_program_cannot_tell_it_from_python(words, ending, status, tmp_path, monkeypatch):
    (folder := tmp_path / "folder").mkdir()
    (folder / "program.py").write_text(SURROUNDINGS + ending)
    (folder / "sitecustomize.py").write_text("OWN = 'the environment has its own'")
    monkeypatch.setenv("PYTHONPATH", str(folder), prepend=os.pathsep)
    ours = outcome(*RUN, *words)
    assert ours == outcome(sys.executable, *words) and ours[0] == status


def test_the_program_and_its_processes_reason_with_no_java():
    shutil.copy(ROOT / "examples" / "kitchen.py", ".")
    assert outcome(sys.executable, "kitchen.py")[0] == 1
    Path("parent.py").write_text("""import multiprocessing, runpy
if __name__ == "__main__":
    (child := multiprocessing.get_context("spawn").Process(target=runpy.run_path, args=["kitchen.py"])).start()
    child.join()
    import kitchen
""")
    assert outcome(*RUN, "parent.py") == (0, "[kitchen.Spicy]\n" * 2, "")


@pytest.mark.skipif(os.name != "posix", reason="needs signals")
def test_a_signal_reaches_the_program():
    Path("waits.py").write_text("""import signal, sys, time
signal.signal(signal.SIGINT, lambda *_: sys.exit(9))
print(flush=True)
time.sleep(30)
""")
    with subprocess.Popen([*RUN, "waits.py"], stdout=subprocess.PIPE) as program:
        program.stdout.readline()
        program.send_signal(signal.SIGINT)
        assert program.wait() == 9


def test_a_caller_of_main_gets_the_status(capsys):
    Path("exits.py").write_text("raise SystemExit(5)")
    assert run(capsys, "run", "exits.py")[0] == 5
    for words in ([], ["-m"]):
        assert run(capsys, "run", *words) == (2, "", "owl-lite: error: give the script to run, or -m and a module\n")


@pytest.fixture
def emmontopy():
    require("emmontopy", importlib.util.find_spec("ontopy"))
    shutil.copytree(ONTOLOGIES, "ontologies")


@pytest.mark.parametrize("reasoner", ["", "reasoner='Pellet'"])
def test_the_recipe_for_emmontopy(emmontopy, reasoner):
    code = example("_require_java").replace("sync_reasoner()", f"sync_reasoner({reasoner})")
    status, out, _ = outcome(sys.executable, "-c", code)
    assert status == 0 and "tandem" in out.lower()
    assert "Java is required" in outcome(sys.executable, "-c", re.sub(".*_require_java.*", "", code))[2]


def test_the_recipe_for_the_commands_of_emmontopy(emmontopy, monkeypatch):
    Path("bin").mkdir()
    for tool in ("mkdir", "ln"):
        Path("bin", tool).symlink_to(shutil.which(tool, path=os.defpath))
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)
    status, _, error = outcome("/bin/sh", "-ec", example("no-java"))
    assert status == 0, error
    before, after = (
        {render(each.terms, axiom) for axiom in each.axioms}
        for each in map(load, ["ontologies/bicycles.ttl", "inferred.ttl"])
    )
    assert any("Unrideable" in axiom and " Type " in axiom for axiom in after - before)
