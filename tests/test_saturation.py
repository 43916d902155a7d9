import naive_el
import pytest
from generators import ALC, EL, HORN, SROIQ, Hierarchy, ontologies
from hypothesis import given, strategies
from interpretations import from_graph
from support import closure, facts, inferences, ontology, realised, values

from owl_lite_reasoner.budget import Budget
from owl_lite_reasoner.el import engine
from owl_lite_reasoner.knowledge.base import Task
from owl_lite_reasoner.knowledge.inference import infer
from owl_lite_reasoner.knowledge.values import object_values
from owl_lite_reasoner.model.manchester import render
from owl_lite_reasoner.normal import automata
from owl_lite_reasoner.results import Wanted


def within_el(axioms):
    """EL gives a role that a chain implies only the ranges that the chain's last role has."""
    return [each for each in axioms if not each.startswith(("ObjectPropertyRange(:t", "ObjectPropertyRange(:u"))]


@given(ontologies(EL).map(within_el))
def test_agrees_with_the_naive_completion_rules(axioms):
    result = inferences(axioms)
    assert result.complete and result.engines == ("saturation",)
    assert closure(result) == naive_el.closure(ontology(axioms))


@given(ontologies(EL).map(within_el))
def test_composing_links_gives_what_automata_give(axioms):
    expected = closure(inferences(axioms))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(automata, "MAX_STATES", 0)
        result = inferences(axioms)
    assert result.complete and closure(result) == expected


@given(ontologies(HORN))
def test_the_canonical_model_satisfies_every_axiom_and_shows_the_property_values(axioms):
    source = ontology(axioms)
    run = realised(task := Task.on(source, Budget(), "saturation"))
    if run.findings.consistent:
        model = from_graph(source, run.schema, run.entailed.graph, run.saturation.label)
        assert [render(source.terms, axiom) for axiom in source.axioms if not model.satisfies(axiom)] == []
        # Individuals can share an anonymous successor in this model, so it may show more than is entailed.
        element = model.individuals
        assert all(
            (element[a], element[b]) in model.role(role)
            for a, role, b in object_values(task, source.signature["ObjectProperty"]).assertions
        )


@given(ontologies(SROIQ - {"counting"}))
def test_a_canonical_model_that_passes_the_audit_is_a_model(axioms):
    source = ontology(axioms)
    run = realised(Task.on(source, Budget(), "saturation"))
    if run.findings.consistent and not run.findings.open_individuals:
        model = from_graph(source, run.schema, run.entailed.graph, run.saturation.label)
        assert [render(source.terms, axiom) for axiom in source.axioms if not model.satisfies(axiom)] == []


CASES = {
    "bottom passes up": ("Sub(:A Some(:r :B)) Sub(:B owl:Nothing)", "unsatisfiable A", "unsatisfiable B"),
    "three disjoint": ("DisjointClasses(:A :B :C) Sub(:D And(:A :C))", "unsatisfiable D"),
    "top": ("Sub(owl:Thing :A) Sub(:B :A)", "equivalent A Thing"),
    "range": ("Sub(:A Some(:r :B)) ObjectPropertyRange(:r :C) Sub(Some(:r And(:B :C)) :D)", "subclass A D"),
    "reflexive range": ("ReflexiveObjectProperty(:r) ObjectPropertyRange(:r :A)", "equivalent A Thing"),
    "a cycle is no loop": ("Sub(:A Some(:r :A)) Sub(Self(:r) :B)",),
    "an individual's edge is a loop": ("Edge(:r :a :b) SameIndividual(:a :b) Sub(Self(:r) :B)", "type a B", "type b B"),
    "a nominal learns only if the class has an instance": (
        "Sub(:A Some(:r And(One(:o) :B))) Sub(:A Value(:s :o)) Sub(Some(:s :B) :C)",
        "subclass A C",
    ),
    "top property": ("Sub(:A Some(:r :B)) Sub(Some(owl:topObjectProperty :B) :C)", "subclass A C", "subclass B C"),
    "bottom property": ("Sub(:A Some(:r :B)) SubRole(:r owl:bottomObjectProperty)", "unsatisfiable A"),
    "top data property": ("Sub(DataSomeValuesFrom(owl:topDataProperty xsd:int) :A)", "equivalent A Thing"),
    "negative assertion": ("Edge(:r :a :b) SubRole(:r :s) NegativeObjectPropertyAssertion(:s :a :b)", "inconsistent"),
    "by value": ('Sub(:A DataHasValue(:p "1.0"^^xsd:decimal)) Eq(:B DataHasValue(:p "+01"^^xsd:byte))', "subclass A B"),
    "a double is no decimal": ('Sub(:A DataHasValue(:p "1"^^xsd:double)) DataPropertyRange(:p xsd:decimal)', "unsatisfiable A"),
    "functional data values merge": (
        """FunctionalDataProperty(:f) SubDataPropertyOf(:p :f) Sub(:A DataSomeValuesFrom(:p owl:real))
        Sub(:A DataHasValue(:f "5"^^xsd:integer)) Sub(DataHasValue(:p "5"^^xsd:integer) :B)""",
        "subclass A B",
    ),
    "a data range narrows": (
        "Sub(:A DataSomeValuesFrom(:p rdfs:Literal)) DataPropertyRange(:p xsd:Name) Sub(DataSomeValuesFrom(:p xsd:token) :B)",
        "subclass A B",
    ),
    "key": (
        "HasKey(owl:Thing (:r) ()) Edge(:r :a :k) Edge(:r :b :k) Type(:A :a)", "type a A", "type b A"),
    "a key needs a named value": ("HasKey(owl:Thing (:r) ()) Edge(:r :a _:k) Edge(:r :b _:k) Type(:A :a)", "type a A"),
    "a key on a value that only the range fixes": (
        """HasKey(:K () (:p)) DataPropertyRange(:p DataOneOf("x")) Sub(:K DataSomeValuesFrom(:p xsd:string))
        Type(:K :a) Type(:K :b) DifferentIndividuals(:a :b)""",
        "inconsistent",
    ),
    "inverse": ("Sub(:A Some(:r :B)) Sub(Some(Inv(:r) :A) :C) Sub(Some(:r :C) :D)", "subclass A D"),
}  # fmt: skip


@pytest.mark.parametrize("name", CASES)
def test_case(name):
    axioms, *expected = CASES[name]
    assert facts(axioms) == set(expected)
    assert inferences(axioms).engines == ("saturation",)


def test_values_come_through_anonymous_elements_but_not_through_their_copies():
    result = inferences(
        """SubRole(Chain(:r :s) :t) SubRole(Chain(:r Inv(:r)) :u) Sub(:A Some(:r Value(:s :c))) Type(:A :a) Type(:A :b)""",
        object_values=True,
    )
    assert values(result, result.object_values) == {"a t c", "b t c", "a u a", "b u b"}


def test_data_values_come_through_sub_properties_equality_and_functionality():
    result = inferences(
        """SubDataPropertyOf(:p :f) FunctionalDataProperty(:f) SameIndividual(:a :b)
        DataPropertyAssertion(:f :a "5"^^xsd:integer) Type(DataSomeValuesFrom(:p xsd:integer) :b)""",
        data_values=True,
    )
    assert values(result, result.data_values) == {"a f 5", "b f 5", "a p 5", "b p 5"}


def test_property_hierarchy_follows_from_chains_and_emptiness():
    result = inferences(
        "SubRole(Chain(:r :s) :t) ReflexiveObjectProperty(:s) ObjectPropertyDomain(:e owl:Nothing)", properties=True
    )
    taxonomy = result.object_properties
    below = [(sub, sup) for sub, parents in taxonomy.parents.items() for sup in taxonomy.below_top(parents)]
    assert values(result, below) == {"r t"}
    assert values(result, [taxonomy.members(taxonomy.bottom)]) == {"bottomObjectProperty e"}


def test_irregular_chains_are_used_and_reported():
    result = inferences(
        """SubRole(Chain(:r :s) :t) SubRole(Chain(:t :s) :r) SubRole(Chain(:s :t :s) :s)
        Sub(:A Some(:r Some(:s Some(:s Some(:s :B))))) Sub(Some(:t :B) :C)"""
    )
    assert "C" in closure(result)["A"]
    assert not result.complete and "not regular" in result.omissions[0].reason


def test_depth_needs_no_recursion():
    deep = "Some(:r " * 5000 + ":B" + ")" * 5000
    assert facts(f"Sub(:A {deep}) Sub({deep} :C)") == {"subclass A C"}


@given(ontologies(HORN - {"nominals"}, size=40))
def test_the_result_does_not_depend_on_the_number_of_threads(axioms):
    tbox = [each for each in axioms if ":a" not in each and ":b" not in each and ":c" not in each and ":d" not in each]
    source = ontology([*tbox, "Type(:A :a)", *(f"Sub(:X{at} Some(:r :{'ABC'[at % 3]}))" for at in range(40))])
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(engine, "_BATCH", 2)
        one, many = (infer(Task.on(source, Budget(workers=workers)), Wanted(properties=True)) for workers in (1, 5))
    assert one == many


def test_a_failure_in_one_thread_stops_the_others():
    budget = Budget(timeout=60, workers=3)

    def work(share):
        if share == 0:
            raise KeyboardInterrupt
        while True:
            budget.poll()

    with pytest.raises(KeyboardInterrupt):
        budget.in_parallel(work, range(3))
    assert budget.remaining() > 0


def hierarchies(features):
    return strategies.integers(0, 2**32).map(lambda seed: Hierarchy(seed, features).ontology(6 + seed % 8))


@given(hierarchies(HORN | {"data"}) | hierarchies(HORN - {"nominals", "self"}) | hierarchies(ALC), strategies.randoms())
def test_deep_classes_that_are_asked_for_in_turn_get_what_the_tableau_finds(axioms, chance):
    task = Task.on(ontology(axioms), Budget(60))
    for class_ in chance.sample(task.ontology.signature["Class"], 3):
        task.base.settle([class_], task.budget)
    assert closure(infer(task, Wanted())) == closure(inferences(axioms, "tableau"))


@pytest.mark.parametrize(
    "axioms",
    [
        "Sub(:P Or(:A :B)) Sub(And(:C :A) :D) Sub(And(:C :B) :D)",
        "Sub(:P And(Some(:r :A) Some(:r :B) All(:r :E))) Sub(:C Max(1 :r :E)) Sub(Some(:r And(:A :B)) :D)",
        "Sub(:P Self(:r)) Sub(Some(:r :C) :D)",
        "Sub(:P One(:a)) Sub(:C Some(:r :B)) Sub(:B Value(:s :a)) Sub(Some(:r Some(:s :C)) :D)",
    ],
)
def test_what_a_class_inherits_meets_what_is_its_own(axioms):
    found = closure(inferences(axioms + " Sub(:M :P) Sub(:C :M)"))
    assert "D" in found["C"] and "D" not in found["M"]
