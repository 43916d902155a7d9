import random
import re

import pytest
from generators import ALC, HORN, SROIQ, SROIQD, Cases, ontologies
from hypothesis import given, strategies
from interpretations import from_graph
from support import EX, SEARCH_THRESHOLDS, closure, facts, inferences, ontology, realised, values

from owl_lite_reasoner import Reasoner
from owl_lite_reasoner.budget import Budget
from owl_lite_reasoner.knowledge.base import Task
from owl_lite_reasoner.model.manchester import render
from owl_lite_reasoner.normal.forms import TOP
from owl_lite_reasoner.tableau import analysis, blocking, counting, nogoods, realisation, search


def everything(axioms, engine=None):
    result = inferences(axioms, engine, properties=True, object_values=True, data_values=True)
    assert result.complete
    if not result.consistent:
        return None
    hierarchies = [
        (a, b)
        for taxonomy in (result.object_properties, result.data_properties)
        for a, node in taxonomy.node.items()
        for above in (node, *taxonomy.parents.get(node, ()))
        for b in taxonomy.members(above)
    ]
    # Equal values may be spelt differently.
    data = {each.removesuffix(".0") for each in values(result, result.data_values)}
    same = {frozenset(values(result, zip(group, strict=True))) for group in result.same}
    return closure(result), values(result, result.object_values), data, same, values(result, hierarchies)


@given(ontologies(HORN | {"data", "keys", "top"}))
def test_tableau_and_saturation_agree_on_horn_ontologies(axioms):
    assert everything(axioms, "tableau") == everything(axioms, "saturation")


@given(ontologies(SROIQD))
def test_routing_changes_no_answer(axioms):
    assert everything(axioms) == everything(axioms, "tableau")


@given(ontologies(SROIQD))
def test_axiom_order_and_optimisations_change_no_answer(axioms):
    expected = closure(inferences(axioms, "tableau"))
    shuffled = random.Random(0).sample(axioms, len(axioms))
    switches = [(analysis, "LONGEST_LEMMA"), (nogoods, "LONGEST"), (blocking, "CACHE_ATOMS"), (counting, "SMALL")]
    for off in [switches[:3], switches[3:], [(search, name) for name in SEARCH_THRESHOLDS]]:
        with pytest.MonkeyPatch.context() as patch:
            for module, name in off:
                patch.setattr(module, name, 0)
            assert closure(inferences(shuffled, "tableau")) == expected


@given(ontologies(ALC) | ontologies(SROIQ))
def test_the_model_found_satisfies_every_axiom(axioms):
    source = ontology(axioms)
    run = realised(Task.on(source, Budget(60), "tableau"))
    if run.findings.consistent:
        assert broken_axioms(source, run.schema, run.modelled.graph) == []


@given(strategies.integers(0, 2**32))
def test_the_kept_model_satisfies_every_axiom_after_each_repair(seed):
    features = SROIQ - {"counting"} if seed % 2 else SROIQ - {"nominals"}  # both at once can take long
    check_repairs(Cases(seed, features).ontology(3, 8))


def test_what_is_learnt_in_testing_a_class_leaves_no_element_in_the_kept_model():
    check_repairs(
        """Sub(:F Some(Inv(:t) :F)) Sub(owl:Thing Or(:C :E)) Sub(:B Some(Inv(:s) :C)) Sub(:C One(:i0 :i1))
        FunctionalObjectProperty(:s) Sub(:C Some(:s :C)) Type(:A :i0) Type(:D :i2) Type(:F :i2) Type(:B :i2)
        Edge(:r :i5 :i2) Edge(Inv(:r) :i1 :i3)"""
    )


def check_repairs(axioms):
    source = ontology(axioms)
    task = Task.on(source, Budget(60), "tableau")
    task.base.classify(task.budget)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(realisation, "LARGE_REPAIR", 0)  # keeps them
        for individual in source.signature["NamedIndividual"]:
            if task.base.settle([individual], task.budget):
                graph = task.base.engines.tableau.modelled()
                assert all(TOP in label for label in graph.labels.values())
                assert broken_axioms(source, task.base.engines.schema, graph) == []


def broken_axioms(source, schema, graph):
    targets = [target for _, _, target in graph.edges if target not in graph.individuals]
    is_forest = len(targets) == len(set(targets))
    model = from_graph(source, schema, graph, graph.labels.get, copies=1 if is_forest else 3)
    axioms = {render(source.terms, axiom): axiom for axiom in source.axioms}
    if not is_forest and (schema.forms.at_most or schema.forms.at_least):  # only the infinite unravelling counts right
        axioms = {
            text: axiom for text, axiom in axioms.items() if not re.search(" (min|max|exactly) |Functional", text)
        }
    return [text for text, axiom in axioms.items() if not model.satisfies(axiom)]


CASES = {
    "a cycle terminates": ("Sub(:C Some(:r :C)) Sub(:C Or(:A :B)) Sub(:A :D) Sub(:B :D)", "subclass C D", "subclass A D", "subclass B D"),
    "only infinite models": (
        "Sub(:A And(Not(:B) Some(:r :B))) Sub(:B Some(:r :B)) InverseFunctionalObjectProperty(:r) Sub(:B Some(Inv(:r) owl:Thing))",
    ),
    "merging": ("Sub(:A And(Some(:r :B) Some(:r :C) Max(1 :r))) Sub(Some(:r And(:B :C)) :D)", "subclass A D"),
    "a spy point bounds the domain": (
        "Sub(owl:Thing Value(:r :spy)) Type(Max(2 Inv(:r)) :spy) Sub(:A Min(3 :s)) Sub(:B Min(2 :s))", "unsatisfiable A"),
    "a chain through a blocked tree into an individual": (
        "Sub(:A And(Some(:r :A) Value(:s :o))) Type(Max(2 Inv(:s)) :o) Sub(:B And(:A All(:r Not(:B)) Max(0 Inv(:r))))",
        "subclass B A",
    ),
    "a thousand fit": ("Sub(:A And(Min(1000 :r :B) Min(1000 :r :C) Max(1500 :r))) Sub(Min(500 :r And(:B :C)) :D)", "subclass A D"),
    "a thousand do not": ("Sub(:A And(Min(1000 :r :B) Min(1000 :r Not(:B)) Max(1999 :r)))", "unsatisfiable A"),
    "a billion": ("Sub(:A And(Min(10000000000 :r) Max(4000000000 :r :B))) Sub(Min(6000000000 :r Not(:B)) :C)", "subclass A C"),
    "a limit that the successors bring": (
        """Sub(:A And(Min(1000 :r :B) Min(1000 :r :C))) Sub(:B All(Inv(:r) Max(1200 :r))) Sub(:E :A) DisjointClasses(:F :C)
        Sub(:E Min(300 :r :F))""",
        "unsatisfiable E",
    ),
    "many values": ("Sub(:A DataMinCardinality(256 :p xsd:byte)) Sub(:B DataMinCardinality(257 :p xsd:byte))", "unsatisfiable B"),
    "a finite value space splits cases": (
        """Sub(:A DataSomeValuesFrom(:p xsd:boolean))
        Sub(DataHasValue(:p "true"^^xsd:boolean) :B) Sub(DataHasValue(:p "0"^^xsd:boolean) :B)""",
        "subclass A B",
    ),
    "three keys cannot differ in two values": (
        """HasKey(:K () (:p)) Sub(:K DataSomeValuesFrom(:p xsd:boolean))
        Type(:K :a) Type(:K :b) Type(:K :c) DifferentIndividuals(:a :b :c)""",
        "inconsistent",
    ),
    "dates": (
        """Type(DataHasValue(:p "2020-02-29"^^xsd:date) :a)
        Eq(:Late DataSomeValuesFrom(:p DatatypeRestriction(xsd:date xsd:minExclusive "2020-02-28"^^xsd:date)))""",
        "type a Late",
    ),
    "a merge is undone after its neighbour's": (
        "Sub(:A One(:c :a)) Type(:A :b) Type(:A :d) Edge(:s :b :d) DifferentIndividuals(:c :d) Sub(Value(:s :a) :B)",
        "type b A", "type b B", "type d A", "type a A",
    ),
    "a proved premise leaves the other in doubt": (
        """Sub(:D Or(:C All(:r :A))) DisjointClasses(:D :A) Sub(:C Or(:A All(:r :C)))
        Edge(:r :a :a) Edge(:r :a :b) Type(Or(:D :C) :a)""",
        "type a C",
    ),
    "asymmetry": ("AsymmetricObjectProperty(:r) Edge(:r :a :b) Type(Or(Value(:r :a) :A) :b)", "type b A"),
}  # fmt: skip


@pytest.mark.parametrize("name", CASES)
@pytest.mark.parametrize("engine", [None, "tableau"])
def test_case(name, engine):
    axioms, *expected = CASES[name]
    assert facts(axioms, engine=engine) == set(expected)


@pytest.mark.parametrize("engine", [None, "tableau"])
@pytest.mark.parametrize(
    ("limit", "is_pinned"),
    [
        ("DataPropertyRange(:p xsd:nonPositiveInteger)", True),
        ("SubDataPropertyOf(:p :n) DataPropertyRange(:n DataComplementOf(xsd:positiveInteger))", True),
        ("DataPropertyDomain(:p DataAllValuesFrom(:p xsd:nonPositiveInteger))", True),
        ("DataPropertyRange(:p xsd:byte)", False),
    ],
)
def test_two_ranges_that_leave_one_value_fix_it(limit, is_pinned, engine):
    axioms = f"""DataPropertyRange(:p xsd:nonNegativeInteger) {limit} Type(DataMinCardinality(1 :p) :a)
        DataPropertyDomain(:p DataHasValue(:o "0"^^xsd:integer))"""
    reasoner = Reasoner(ontology(axioms), engine=engine, strict=True)
    assert reasoner.entails("p SubPropertyOf o") == is_pinned
    assert (EX + "o" in reasoner.superproperties("p")) == is_pinned
    assert len(reasoner.values("a", "p")) == is_pinned


def test_the_tableau_runs_only_if_the_canonical_model_fails():
    covered = "Sub(:A Or(:B :C)) Sub(:A :B) FunctionalObjectProperty(:r) Sub(:B Some(:r :C))"
    assert inferences(covered).engines == ("saturation",)
    assert inferences("Sub(:A Or(:B :C))").engines == ("saturation", "tableau")
    assert [each.axiom for each in inferences("Sub(:A Or(:B :C))", "saturation").omissions] == ["A SubClassOf B or C"]


def test_counting_a_transitive_property_is_reported_and_keeps_transitivity():
    result = inferences("TransitiveObjectProperty(:r) Sub(:A And(Max(3 :r) Some(:r Some(:r :B)))) Sub(Some(:r :B) :C)")
    assert "C" in closure(result)["A"] and "OWL 2 DL forbids" in result.omissions[0].reason
