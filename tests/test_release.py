"""`convert`, `classify -o` and `save`, with the steps of a release."""

from unittest import mock

import pytest
from generators import ALC, EL, HORN, Generator
from hypothesis import assume, given, settings, strategies
from support import EX, document, ontology, run

from owl_lite_reasoner import InconsistentOntologyError, Reasoner, load
from owl_lite_reasoner.budget import Budget
from owl_lite_reasoner.knowledge.base import Task
from owl_lite_reasoner.knowledge.entailment import entailment
from owl_lite_reasoner.knowledge.inference import classified
from owl_lite_reasoner.model.manchester import render
from owl_lite_reasoner.release import materialize
from owl_lite_reasoner.release.materialize import materialized
from owl_lite_reasoner.release.reduce import redundant
from owl_lite_reasoner.release.relax import relaxed

seeds = strategies.integers(0, 2**32)
fewer = settings(max_examples=settings().max_examples // 3)  # each asks dozens of questions
BODY = """TransitiveObjectProperty(:in) Sub(:Hand Some(:in :Arm)) Sub(:Arm Some(:in :Body)) Sub(:Hand Some(:in :Body))
Eq(:Finger And(:Digit Some(:in :Hand))) Sub(:Thumb :Digit) Sub(:Thumb Some(:in :Hand))
SubClassOf(Annotation(rdfs:comment "seen") :Thumb Some(:in :Arm))"""


def drawn(seed):
    generator = Generator(seed, [EL, EL - {"nominals"}, HORN, ALC | {"counting"}][seed % 4])
    more = ["Sub(%A% %A%)", "Sub(%A% Some(%R% %A%))", "Eq(%A% And(%A% %C%))"] * 2
    task = Task.on(ontology(generator.ontology(6) + [generator.fill(each, 1) for each in more]), Budget(60))
    assume(classified(task).consistent)
    return task


def follows(task, axioms, *conclusions):
    return entailment(Task.on(task.ontology.with_axioms(axioms), task.budget, "tableau"), conclusions).holds


@given(seeds)
def test_relaxing_and_reducing_keep_the_meaning(seed):
    task = drawn(seed)
    stated = task.ontology.axioms
    more = list(dict.fromkeys([*stated, *relaxed(task.ontology.terms, stated)]))
    going, _ = redundant(task, more, set(more))
    assert follows(task, stated, *more) and follows(task, [each for each in more if each not in going], *stated)


@fewer
@given(seeds)
def test_the_restrictions_are_entailed_and_with_the_hierarchy_give_all_that_are(seed):
    task = drawn(seed)
    terms, signature, taxonomy = task.ontology.terms, task.ontology.signature, classified(task).classes
    role, classes = signature["ObjectProperty"][0], signature["Class"]
    found, _ = materialized(task, [role])
    assert follows(task, task.ontology.axioms, *found)

    def holds(sub, sup):
        return entailment(task, [terms.add("SubClassOf", sub, sup)]).holds

    some = [terms.add("ObjectSomeValuesFrom", role, each) for each in classes]
    for class_, own in zip(classes, some, strict=True):
        if taxonomy.node[class_] != taxonomy.bottom and not holds(0, terms.add("ObjectHasSelf", role)):
            above = taxonomy.named(taxonomy.ancestors([taxonomy.node[class_]]))
            given_ = [0, *(terms[axiom][2] for axiom in found if terms[axiom][1] in above)]
            for each in (each for each in some if each != own and holds(class_, each)):
                assert any(holds(other, each) for other in given_)


@fewer
@given(seeds)
def test_materializing_all_properties_gives_what_naming_every_restriction_does(seed):
    task = drawn(seed)
    classes, properties = (task.ontology.signature[kind] for kind in ("Class", "ObjectProperty"))
    with mock.patch.object(materialize, "_possible_fillers", return_value=dict.fromkeys(properties, classes)):
        expected = sorted(materialized(task, properties)[0])
    assert sorted(materialized(task, properties)[0]) == expected


def test_materializing_does_not_name_every_pair_of_a_property_and_a_class():
    task = Task.on(ontology([f"Sub(:A{n} Some(:r{n} :B{n}))" for n in range(100)]), Budget())
    found, _ = materialized(task, task.ontology.signature["ObjectProperty"])
    assert set(found) == set(task.ontology.axioms) and len(task.ontology.terms) < 5000


def stated(path):
    loaded = load(path, ignore_imports=True)
    return {render(loaded.terms, axiom) for axiom in loaded.axioms if loaded.terms[axiom][0] == "SubClassOf"}


@pytest.fixture
def path(tmp_path):
    (path := tmp_path / "body.ofn").write_text(document(BODY))
    return path


@pytest.mark.parametrize("source", ["ofn", "ttl"])
@pytest.mark.parametrize("target", ["ofn", "owl"])
def test_the_steps_of_a_release(path, capsys, source, target):
    assert run(capsys, "convert", path, "-o", given_ := path.with_name("in." + source))[:2] == (0, "")
    before, out = stated(path), path.with_name("out." + target)
    assert stated(given_) == before

    def changes(*arguments):
        assert run(capsys, arguments[0], given_, "-o", out, *arguments[1:])[0] == 0
        return sorted(stated(out) - before), sorted(before - stated(out))

    relaxed_ = ["Finger SubClassOf Digit", "Finger SubClassOf in some Hand"]
    assert changes("convert", "--relax") == (relaxed_, [])
    assert changes("convert", "--reduce") == ([], ["Hand SubClassOf in some Body"])
    assert changes("classify", "--materialize", "in") == ([*relaxed_, "Thumb SubClassOf Finger"], [])
    gone = ["Hand SubClassOf in some Body", "Thumb SubClassOf Digit", "Thumb SubClassOf in some Hand"]
    assert changes("classify", "--relax", "--reduce", "--annotate-inferred") == (
        [*relaxed_, "Thumb SubClassOf Finger"],
        gone,
    )
    text = run(capsys, "convert", out, "-o", "-", "--to", "functional")[1]
    marked = [
        line.split('"true") ')[1] for line in text.splitlines() if line.startswith("Sub") and "is_inferred" in line
    ]
    assert marked == [":Finger :Digit)", ":Thumb :Finger)"] and '"seen"' in text
    assert run(capsys, "classify", given_, "-o", out, "--inferred-only", "--annotate-inferred")[0] == 0
    assert stated(out) == {"Finger SubClassOf Digit", "Thumb SubClassOf Finger"}


def test_an_axiom_stays_if_what_outdoes_it_rests_on_it():
    task = Task.on(
        ontology("Sub(:A :B) Sub(:A :C) Sub(:C Some(:r :A)) Eq(:D Some(:r :B)) Sub(And(:C :D) :B)"), Budget()
    )
    assert redundant(task, task.ontology.axioms, task.ontology.axioms) == ([], [])


def test_a_maximum_implies_no_value():
    loaded = ontology("Eq(:A And(:B Max(2 :r :C) Min(2 :s :C)))")
    assert sorted(render(loaded.terms, each) for each in relaxed(loaded.terms, loaded.axioms)) == [
        "A SubClassOf B",
        "A SubClassOf s some C",
    ]


def test_links_between_imported_classes_can_be_left_out(tmp_path, capsys):
    upper = document("Sub(:A Some(:r :B)) Eq(:C Some(:r :B))").replace(f"<{EX[:-1]}>", "<urn:upper>")
    (tmp_path / "upper.ofn").write_text(upper)
    (path := tmp_path / "own.ofn").write_text(
        document("Import(<urn:upper>) Declaration(Class(:A)) Sub(:D Some(:r :B))")
    )
    out = tmp_path / "out" / "out.ofn"
    out.parent.mkdir()
    assert run(capsys, "classify", path, "-o", out, "--materialize", "all")[0] == 0
    assert stated(out) > {"A SubClassOf C", "C SubClassOf r some B"}
    assert run(capsys, "classify", path, "-o", out, "--materialize", "all", "--exclude-imported")[0] == 0
    assert stated(out) == {"D SubClassOf r some B", "D SubClassOf C"}


def test_nothing_is_written_for_a_wrong_request_or_an_incoherent_ontology(path, capsys):
    out = path.with_name("out.ttl")
    for words in [["-o", "-"], ["-o", out, "--to", "pdf"], ["--relax"], ["-o", out, "--materialize", "on"]]:
        assert run(capsys, "classify", path, *words)[:2] == (2, "")
    path.write_text(document(BODY + " DisjointClasses(:Finger :Thumb)"))
    status, _, error = run(capsys, "classify", path, "-o", out, "--require-coherent")
    assert status == 1 and "Thumb" in error
    with pytest.raises(InconsistentOntologyError, match="Thumb"):
        Reasoner(path).save(out, require_coherent=True)
    assert not out.exists()
    status, text, error = run(capsys, "classify", path, "-o", "-", "--to", "nt")
    assert status == 0 and all(line.endswith(" .") for line in text.splitlines()) and "1 unsatisfiable" in error


def test_save_writes_what_the_command_does_and_follows_edits(path, capsys):
    ours, theirs = path.with_name("ours.txt"), path.with_name("theirs.ttl")
    run(capsys, "classify", path, "-o", theirs, "--materialize", "in", "--relax", "--reduce")
    (reasoner := Reasoner(path)).save(ours, to="turtle", materialize="in", relax=True, reduce=True)
    assert ours.read_bytes() == theirs.read_bytes()
    reasoner.add("Toe SubClassOf Digit")
    reasoner.remove("Thumb SubClassOf Digit")
    reasoner.save(theirs, infer=False)
    assert stated(theirs) ^ stated(path) == {"Toe SubClassOf Digit", "Thumb SubClassOf Digit"}


@pytest.mark.parametrize("suffix", [".ofn", ".ttl"])
def test_save_writes_the_axioms_that_were_read_if_the_file_has_changed_since(path, suffix):
    given_, out = path.with_name("given" + suffix), path.with_name("out" + suffix)
    path.write_text(document("Sub(:A :B) Sub(:B :C) Sub(:A :C)"))
    Reasoner(path).save(given_, infer=False)
    (reasoner := Reasoner(given_)).classify()
    path.write_text(document("Sub(:A :B) Sub(:A :C) Sub(:D :C)"))
    Reasoner(path).save(given_, infer=False)
    reasoner.save(out, reduce=True)
    assert stated(out) == {"A SubClassOf B", "B SubClassOf C"}
