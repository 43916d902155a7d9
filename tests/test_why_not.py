"""Why an axiom does not follow, against the tableau on the whole ontology and against the semantics."""

import json

import pytest
from generators import ALC, EL, SROIQD, Generator
from hypothesis import assume, given, settings, strategies
from interpretations import from_graph
from support import ONTOLOGIES, closure, document, ontology, run

from owl_lite_reasoner import IncompleteError, IncompleteWarning, Reasoner
from owl_lite_reasoner.budget import Budget
from owl_lite_reasoner.cli.deadline import Overdue
from owl_lite_reasoner.diagnosis.why_not import scope
from owl_lite_reasoner.diagnosis.why_not.analysis import Analysis
from owl_lite_reasoner.knowledge.base import Task
from owl_lite_reasoner.knowledge.entailment import entailment
from owl_lite_reasoner.knowledge.inference import classified
from owl_lite_reasoner.model.ontology import Ontology
from owl_lite_reasoner.model.terms import NOTHING

FARM = ONTOLOGIES / "farm.omn"
OTHER_KINDS = [
    "Edge(%R% %I% %I%)", "SameIndividual(%II%)", "DifferentIndividuals(%II%)", "TransitiveObjectProperty(%R%)",
    "InverseFunctionalObjectProperty(%S%)", "EquivalentObjectProperties(%R% %R%)", "DisjointUnion(%A% %AA%)", "Eq(%AA%)",
]  # fmt: skip
seeds = strategies.integers(0, 2**32)


def having(source, axioms):
    return Task.on(Ontology(source.terms, [*source.axioms, *axioms]), Budget(60), "tableau")


def analysed(seed, features, forms=()):
    """A random ontology, an axiom that does not follow, and what is found, all in one table."""
    generator = Generator(seed, features)
    source = ontology(generator.ontology(8))
    forms = [*forms, "Sub(%A% %A%)", "Sub(%A% %C%)", "Type(%A% %I%)", "Type(%C% %I%)", "DisjointClasses(%AA%)"]
    text = generator.fill(generator.random.choice(forms), 2) if seed % 3 else generator.axiom()
    asked = ontology(text).moved_to(source.terms).axioms
    source = Ontology(source.terms, source.axioms)
    verdict = entailment(having(source, []), asked)
    assume(not verdict.holds and not verdict.omissions)
    analysis = Analysis(within := scope.Scope(Task.on(source, Budget(60)), source.terms, asked))
    assert not analysis.run().timed_out

    def here(axioms):
        ids = source.terms.copies(within.terms, axioms)
        return [ids[each] for each in axioms]

    return source, asked, analysis, here


def unsatisfiable(task):
    return {name for name, above in closure(classified(task)).items() if above == {"Nothing"}}


@pytest.mark.parametrize("many", [1500, 0], ids=["whole", "nearby"])
@given(seed=seeds)
def test_all_that_is_said_is_true(many, seed):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(scope, "_MANY_AXIOMS", many)
        source, asked, found, here = analysed(seed, [EL, ALC, SROIQD][seed // 3 % 3], OTHER_KINDS)
    assert entailment(having(source, []), here(found.holds)).holds
    assert found.fails and not any(entailment(having(source, []), [each]).holds for each in here(found.fails))
    if found.facts is None:  # only where a data value has to be guessed
        assert source.terms[asked[0]][0] in ("SubDataPropertyOf", "DisjointDataProperties", "HasKey")
    else:
        assert classified(having(source, here(found.facts))).consistent
        assert not classified(having(source, [*here(found.facts), *asked])).consistent
    if found.emptied is not None:
        empty = source.terms.add("SubClassOf", *here([found.emptied]), NOTHING)
        assert entailment(having(source, asked), [empty]).holds
    assert len(found.suggested) <= 3
    for suggestion in found.suggested:
        added = here([axiom for _, axiom in suggestion])
        assert added != asked and entailment(having(source, added), asked).holds
        assert unsatisfiable(having(source, added)) == unsatisfiable(having(source, []))


@settings(max_examples=settings().max_examples // 2)
@given(seeds)
def test_a_counterexample_is_part_of_a_model_in_which_the_axiom_fails(seed):
    source, asked, found, here = analysed(seed, ALC)
    task = having(source, here(found.facts))
    assert task.base.is_consistent(task.budget)
    assume(task.base.engines.schema.forms.nominals)
    graph = task.base.engines.tableau.modelled()
    model = from_graph(task.ontology, task.base.engines.schema, graph, graph.labels.__getitem__)
    assert all(map(model.satisfies, task.ontology.axioms)) and not all(map(model.satisfies, asked))


@pytest.mark.parametrize(
    ("conclusion", "sentence", "axioms"),
    [
        ("Sheep SubClassOf Herbivore", "also eats something that is not a Plant", ["Sheep SubClassOf eats only Grass"]),
        ("ann Type Breeder", "dolly and molly are the same", ["DifferentIndividuals: dolly, molly"]),
        ("Sheep DisjointWith Grass", "a Sheep that is also a Grass", ["DisjointClasses: Animal, Plant"]),
        ("ann Type Shepherd", "ann is not a Shepherd", ["Shepherd EquivalentTo Person and (keeps some Sheep)"]),
        ("dolly keeps ann", "dolly has no keeps link to ann", ["Symmetric: keeps"]),
        (
            "ann Type keeps exactly 2 Sheep",
            "dolly and molly are the same",
            ["ann Type keeps only {dolly, molly}", "DifferentIndividuals: dolly, molly"],
        ),
    ],
)
def test_the_usual_oversights(conclusion, sentence, axioms):
    reasoner = Reasoner(FARM)
    found = reasoner.why_not(conclusion)
    assert sentence in "\n".join(found.counterexample) and list(found.suggestions[0].axioms) == axioms
    reasoner.add(*axioms)
    assert reasoner.why_not(conclusion) is None


def test_it_says_when_nothing_can_help(tmp_path):
    reasoner = Reasoner(written(tmp_path, "DisjointClasses(:A :B) Type(:A :a) Sub(:C :D)"))
    assert reasoner.why_not("A SubClassOf B").notes == ["To state it would make A unsatisfiable."]
    assert reasoner.why_not("a Type B").notes == ["To state it would make the ontology inconsistent."]
    assert reasoner.why_not("D SubClassOf C").notes[0].startswith("C has no EquivalentTo axiom")


def written(tmp_path, axioms):
    (path := tmp_path / "test.ofn").write_text(document(axioms))
    return path


def test_a_data_value_is_taken_from_beside_the_bound(tmp_path):
    at_least = 'DataSomeValuesFrom(:age DatatypeRestriction(xsd:integer xsd:minInclusive "{}"^^xsd:integer))'
    path = written(tmp_path, f"Eq(:Adult {at_least.format(18)}) Sub(:Driver {at_least.format(17)})")
    found = Reasoner(path).why_not("Driver SubClassOf age only xsd:integer[>= 18]")
    assert found.facts == ["_:x Type Driver", "_:x age 17"]


def test_nothing_is_suggested_that_harms_a_class_outside_the_module(tmp_path):
    axioms = "Sub(:A :P) Sub(:B :Q) Sub(:Far And(:P :Q))"
    found = Reasoner(written(tmp_path, axioms)).why_not("A SubClassOf not B")
    assert {each.axioms for each in found.suggestions} == {("DisjointClasses: A, Q",), ("DisjointClasses: B, P",)}


def test_a_counterexample_fits_the_distant_assertions_too(tmp_path, monkeypatch):
    """Nearby, a0 could lack either class. It is a B for a reason that lies 300 links away."""
    monkeypatch.setattr(scope, "_MANY_AXIOMS", 50)
    chain = " ".join(f"Edge(:r :a{n} :a{n + 1})" for n in range(300))
    path = written(tmp_path, f"Eq(:D And(:B :C)) Sub(Some(:r :B) :B) Type(:B :a300) {chain}")
    found = Reasoner(path).why_not("a0 Type D")
    assert (found.holds, found.fails) == (["a0 Type B"], ["a0 Type C"])
    assert found.facts == ["a0 Type not D", "a0 Type not C"]


def test_the_command_keeps_its_first_line_fields_and_status(capsys):
    command = "explain", FARM, "--axiom", "Sheep SubClassOf Herbivore"
    status, text, _ = run(capsys, *command)
    assert status == 1 and text.startswith("not entailed\n\n")
    status, text, _ = run(capsys, *command, "--format", "json")
    found = (result := json.loads(text)).pop("why_not")
    assert (status, result) == (1, {"entailed": False, "complete": True, "explanations": []})
    assert (found["holds"], found["fails"]) == (["Sheep SubClassOf Animal"], ["Sheep SubClassOf eats only Plant"])


def test_a_class_that_was_meant_to_be_unsatisfiable_may_become_so(tmp_path, capsys):
    path = written(tmp_path, "Sub(:Probe And(:Cheese :Vegetable))")
    status, text, _ = run(capsys, "explain", path, "--unsatisfiable", "Probe")
    assert status == 1 and "1. DisjointClasses: Cheese, Vegetable" in text


def test_an_incomplete_engine_gives_no_counterexample(tmp_path, capsys):
    path = written(tmp_path, "Sub(:A Or(:B :C)) Sub(:B Some(:r :D)) Sub(:C Some(:r :D)) Sub(Some(:r :D) :E)")
    assert run(capsys, "explain", path, "--axiom", "A SubClassOf B", "--engine", "saturation")[:2] == (3, "unknown\n")
    with pytest.raises(IncompleteError):
        Reasoner(path, engine="saturation").why_not("A SubClassOf B")


def test_a_time_out_keeps_what_was_found(monkeypatch, capsys):
    def overdue(*_):
        raise TimeoutError

    monkeypatch.setattr(scope.Scope, "is_harmless", overdue)
    status, text, errors = run(capsys, "explain", FARM, "--axiom", "Sheep SubClassOf Herbivore")
    assert status == 1 and text.startswith("not entailed\n") and "out of time" in errors
    assert "not a Plant" in text and "only Grass" not in text
    with pytest.warns(IncompleteWarning):
        assert Reasoner(FARM).why_not("Sheep SubClassOf Herbivore").timed_out


def test_the_hard_end_of_the_timeout_keeps_the_answer(monkeypatch, capsys):
    def overdue(*_):
        raise Overdue

    monkeypatch.setattr(scope.Scope, "is_harmless", overdue)
    assert run(capsys, "explain", FARM, "--axiom", "Sheep SubClassOf Herbivore")[:2] == (1, "not entailed\n")
