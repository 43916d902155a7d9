import json
import os
import subprocess
import sys
import threading
from xml.etree import ElementTree

import pytest
import rdflib
from support import ONTOLOGIES, TURTLE, document, run

from owl_lite_reasoner import Reasoner

SPICY = ONTOLOGIES / "spicy.ofn"
NAMESPACE = "http://example.org/spicy#"


def test_tree_marks_what_was_inferred(capsys):
    status, out, error = run(capsys, "classify", SPICY)
    assert (status, error) == (0, "")
    assert "├── ArrabSauce *" in out and "├── Chili\n" in out and "◆ p *" in out
    assert out.splitlines()[-1].startswith("5 classes, 2 individuals, 3 inferred links (*), 0 unsatisfiable; complete")


def test_facts_and_json(capsys):
    expected = [
        "subclass ArrabSauce Spicy",
        "subclass Chili Spicy",
        "type p Dish",
        "type p Spicy",
        "type p SpicyDish",
        "type s ArrabSauce",
    ]
    out = run(capsys, "classify", SPICY, "--format", "facts")[1]
    assert out.replace(NAMESPACE, "").replace("\t", " ").splitlines() == expected
    report = json.loads(run(capsys, "classify", SPICY, "--format", "json")[1])
    assert report["complete"] and [NAMESPACE + "p", NAMESPACE + "SpicyDish"] in report["type"]


def test_exit_statuses(tmp_path, capsys):
    path = tmp_path / "a.owl"
    assert run(capsys, "classify", path) == (2, "", f"owl-lite: error: {path}: no such file or directory\n")
    path.write_text(document("Type(owl:Nothing :a)"))
    assert run(capsys, "classify", path, "--format", "facts")[:2] == (1, "inconsistent\n")
    path.write_text(TURTLE + ":A rdfs:subClassOf :B, [ owl:onProperty :r ] .")
    status, out, error = run(capsys, "classify", path, "--format", "facts")
    assert status == 3 and out.startswith("subclass") and "no filler" in error
    assert run(capsys, "classify", SPICY, "--timeout", "1e-9")[0] == 3
    assert run(capsys, "classify", SPICY, "-o", tmp_path / "out.txt")[0] == 2


def test_control_characters_do_not_reach_the_terminal(tmp_path, capsys):
    (path := tmp_path / "a.ttl").write_text(TURTLE + ':A a owl:Class ; rdfs:label "red\\u001b[31m\\u0007" .')
    assert "red\ufffd[31m\ufffd\n" in run(capsys, "classify", path)[1]


ODD = r"""<urn:x\u001B[2J\u0009y\u000Az\u009B> a :A ; :p "\u001B\u2028\u009B" . :p a owl:DatatypeProperty .
    :B rdfs:label "b\uFFFF\u001B" ; rdfs:subClassOf owl:Nothing ."""


@pytest.mark.parametrize(
    "command",
    [
        *(["classify", "--data-values", "--format", each] for each in ("tree", "facts", "json")),
        *(["check", "--format", each] for each in ("text", "json", "markdown", "junit", "html")),
        *(["query", "--query", "q(x, y) :- p(x, y)", "--format", each] for each in ("table", "tsv", "json")),
    ],
    ids=" ".join,
)
def test_text_stays_text(tmp_path, capsys, command):
    (path := tmp_path / "a.ttl").write_text(TURTLE + ODD)
    out = run(capsys, *command, path)[1]
    assert out and not set(out) & set("\x1b\x9b\u2028\uffff")
    if command[-1] == "facts":
        assert [len(line.split("\t")) for line in out.splitlines()] == [4, 3, 2]
    elif command[-1] == "junit":
        assert ElementTree.fromstring(out).get("failures") == "1"
    elif command[::3] == ["classify", "json"]:
        assert json.loads(out)["type"][0][0] == "urn:x\x1b[2J\ty\nz\x9b"


def test_a_long_list_of_equivalents_is_drawn_once(tmp_path, capsys):
    names = " ".join(f":A{at}" for at in range(20))
    (path := tmp_path / "a.ofn").write_text(document(f"Eq({names} And(:B :C)) Sub(:A9 :D)"))
    out = run(capsys, "classify", path)[1]
    assert (out.count(" ≡ "), out.count("(see above)"), out.count("*")) == (19, 2, 1)  # the star of the summary


@pytest.mark.parametrize("stalled", ["os.fsync", "owl_lite_reasoner.cli.tree.Tree.show"])
def test_the_timeout_ends_writing_and_drawing(tmp_path, capsys, monkeypatch, stalled):
    def stall(*_):
        for _ in range(600):
            threading.Event().wait(0.05)

    monkeypatch.setattr(stalled, stall)
    monkeypatch.setattr("owl_lite_reasoner.budget.Budget.poll", lambda _: None)
    output = ["-o", tmp_path / "out.ttl"] * (stalled == "os.fsync")
    status, _, error = run(capsys, "classify", SPICY, *output, "--timeout", "0.5")
    assert (status, error, list(tmp_path.iterdir())) == (3, "owl-lite: stopped: not finished within 0.5 s\n", [])


@pytest.mark.parametrize("error", [MemoryError(), ImportError("a.so: failed to map segment from shared object")])
def test_running_out_of_memory_is_one_line(capsys, monkeypatch, error):
    def fail(*_):
        raise error

    monkeypatch.setattr("owl_lite_reasoner.cli.inputs.load_files", fail)
    assert run(capsys, "classify", SPICY) == (3, "", "owl-lite: stopped: out of memory\n")


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="there is no device that is always full")
def test_a_full_disk_is_one_line():
    with open("/dev/full", "w") as full:
        command = [sys.executable, "-m", "owl_lite_reasoner", "classify", SPICY]
        done = subprocess.run(command, stdout=full, stderr=subprocess.PIPE, text=True)
    assert done.returncode == 2 and done.stderr.count("\n") == 1 and "cannot be written" in done.stderr


def test_classifying_a_file_imports_no_slow_library():
    code = "import sys; from owl_lite_reasoner.cli import main; main(sys.argv[1:]); print(*sys.modules)"
    out = subprocess.run(
        [sys.executable, "-I", "-c", code, "classify", SPICY], capture_output=True, encoding="utf-8"
    ).stdout
    assert "SpicyDish" in out and not {"owlready2", "rdflib", "rich"} & set(out.split())


def test_a_graph_gets_its_inferences_once():
    graph, other = rdflib.Graph().parse(ONTOLOGIES / "bicycles.ttl"), rdflib.Graph()
    name, size = rdflib.Namespace("http://example.org/bicycles#"), len(graph)
    assert Reasoner(graph).classify().parents[name.Commuter] == {name.Electric, name.SingleSpeed}
    added = Reasoner(graph).materialize(other, property_values=True)
    assert (len(graph), len(other)) == (size, added) and (name.sold, name.hasFault, name.thorn) in other
    assert Reasoner(graph).materialize(property_values=True) == added == len(graph) - size
    assert Reasoner(graph).materialize(property_values=True) == 0
