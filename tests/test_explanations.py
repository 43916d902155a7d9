import itertools

import pytest
from generators import EL, SROIQD, ontologies
from hypothesis import given
from support import ONTOLOGIES, document, ontology, run

from owl_lite_reasoner import Reasoner
from owl_lite_reasoner.budget import Budget
from owl_lite_reasoner.diagnosis.explanations import arranged
from owl_lite_reasoner.diagnosis.justifications import Justifier
from owl_lite_reasoner.knowledge.base import Task
from owl_lite_reasoner.knowledge.entailment import entailment
from owl_lite_reasoner.knowledge.inference import infer
from owl_lite_reasoner.model.terms import NOTHING, THING
from owl_lite_reasoner.results import Wanted


def consequences(task):
    result, add = infer(task, Wanted()), task.ontology.terms.add
    if not result.consistent:
        return [add("SubClassOf", THING, NOTHING)]
    classes = result.classes
    found = [add("SubClassOf", each, NOTHING) for each in classes.members(NOTHING)[1:]]
    links = [(node, parent) for node, parents in classes.parents.items() for parent in parents if node != NOTHING]
    found += [add("SubClassOf", *link) for link in links if link[1] != THING]
    return found + [add("ClassAssertion", n, each) for each, nodes in result.types.items() for n in nodes if n != THING]


def follows(source, axioms, conclusion):
    return entailment(Task.on(source.with_axioms(list(axioms)), Budget(60), "tableau"), [conclusion]).holds


@given(ontologies(EL) | ontologies(SROIQD))
def test_a_justification_entails_its_conclusion_and_needs_every_axiom(axioms):
    task = Task.on(source := ontology(axioms), Budget(60), None)
    for conclusion in consequences(task)[:2]:
        found = list(itertools.islice(Justifier(task).justifications([conclusion]), 2))
        assert found and len(set(map(frozenset, found))) == len(found)
        for each in found:
            assert set(each) <= set(source.axioms) and follows(source, each, conclusion)
            assert not any(follows(source, set(each) - {dropped}, conclusion) for dropped in each)
            assert len(arranged(task, each, [conclusion]).axioms) == len(each)


@given(ontologies(EL, size=5))
def test_no_justification_is_missed(axioms):
    source = ontology(axioms)
    stated = sorted(set(source.axioms))[:7]
    task = Task.on(source.with_axioms(stated), Budget(60), None)
    for conclusion in consequences(task)[:1]:
        minimal = []
        for size in range(len(stated) + 1):
            for subset in map(frozenset, itertools.combinations(stated, size)):
                if not any(each <= subset for each in minimal) and follows(source, subset, conclusion):
                    minimal.append(subset)
        assert set(map(frozenset, Justifier(task).justifications([conclusion]))) == set(minimal)


@pytest.fixture
def path(tmp_path):
    axioms = """Sub(:A Some(:r :B)) Sub(:B :C) Sub(Some(:r :C) :D) Sub(:A :E) Sub(:E :D) Sub(:F :A) Type(:A :a)
    AnnotationAssertion(rdfs:label :B "a bee") AnnotationAssertion(rdfs:label :C "Inseto"@pt)"""
    (path := tmp_path / "a.ofn").write_text(document(axioms))
    return path


def test_explanations_read_as_an_argument(path):
    reasoner = Reasoner(path)
    short, long = sorted(reasoner.explain("A SubClassOf D", max=5), key=lambda each: len(each.axioms))
    assert str(short) == "A SubClassOf E\n  E SubClassOf D"
    assert long.axioms[0] == "A SubClassOf r some 'a bee'" and long.depths == (0, 1, 2)
    assert set(long.axioms[1:]) == {"'a bee' SubClassOf C", "r some C SubClassOf D"}
    assert "A SubClassOf D" in long.steps[-1]
    assert reasoner.explain("D SubClassOf A") == reasoner.explain() == []


def test_rules_are_explained():
    reasoner = Reasoner(
        ontology("""Edge(:r :a :b) Type(:A :b) Type(:C :a) DLSafeRule(Body(
    ObjectPropertyAtom(:r Variable(:x) Variable(:y)) ClassAtom(:A Variable(:y))) Head(ClassAtom(:B Variable(:x))))""")
    )
    (explanation,) = reasoner.explain("a Type B")
    assert len(explanation.axioms) == 3 and "a Type C" not in explanation.axioms


def test_explain_command(path, capsys):
    status, out, _ = run(capsys, "explain", path, "--axiom", "a Type D", "--max", 3)
    assert status == 0 and out.count("Explanation") == out.count("Proof:") == 2
    status, out, _ = run(capsys, "explain", path, "--unsatisfiable", "A")
    assert (status, out.splitlines()[0]) == (1, "not entailed")
    assert run(capsys, "explain", path)[:2] == (1, "consistent\n")
    status, _, error = run(capsys, "explain", path, "--axiom", "A SubClassOf Z")
    assert status == 2 and "Z" in error


def test_expressions_are_asked_about_by_name_or_label(path, capsys):
    out = run(capsys, "ask", path, "r some 'a bee'")[1]
    assert " ".join(out.split()) == "Equivalents (0) Superclasses (1) D Subclasses (2) A F Instances (1) a"
    assert run(capsys, "ask", path, "r some Inseto")[1] == run(capsys, "ask", path, "r some C")[1]
    assert run(capsys, "ask", path, "A and not D")[1] == "The expression is unsatisfiable.\n"
    assert run(capsys, "ask", path, "A and")[0] == 2
    reasoner = Reasoner(ONTOLOGIES / "spicy.ofn")
    assert reasoner.instances("Dish and Spicy") == {"http://example.org/spicy#p"}
    assert reasoner.is_subclass("Dish and Chili", "SpicyDish")


def test_a_repeated_key_is_explained_from_the_individuals_that_share_it(monkeypatch):
    people = [f'Type(:A :i{n}) DataPropertyAssertion(:p :i{n} "{n % 299}")' for n in range(300)]
    source = ontology([f"HasKey(:A () (:p)) DifferentIndividuals({' '.join(f':i{n}' for n in range(300))})", *people])
    sizes, entails = [], Justifier.entails
    monkeypatch.setattr(Justifier, "entails", lambda *given: sizes.append(len(given[1])) or entails(*given))
    found = Justifier(Task.on(source, Budget())).justifications([source.terms.add("SubClassOf", THING, NOTHING)])
    assert len(next(found)) == 6 and max(sizes) < 20
