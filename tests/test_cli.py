import json
import subprocess
import sys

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
