"""Axioms with many members, against the same thing said pair by pair."""

import random
import sqlite3
from contextlib import closing, nullcontext
from itertools import combinations, pairwise

import pytest
from generators import EL, SROIQD, ontologies
from hypothesis import given, strategies
from support import closure, inferences, ontology

from owl_lite_reasoner import InconsistentOntologyError, Reasoner
from owl_lite_reasoner.adapters.sql.functions import watched
from owl_lite_reasoner.budget import Budget
from owl_lite_reasoner.knowledge.base import Task
from owl_lite_reasoner.knowledge.entailment import entailment
from owl_lite_reasoner.model import graphs
from owl_lite_reasoner.model.formulas import Link
from owl_lite_reasoner.model.queries import Basic, Query
from owl_lite_reasoner.model.stated import Stated
from owl_lite_reasoner.query import matching

# For each sort of member: disjointness, equivalence, inclusion, and the prefix of its names.
SORTS = [
    ("DisjointClasses", "EquivalentClasses", "SubClassOf", ":C"),
    ("DisjointObjectProperties", "EquivalentObjectProperties", "SubObjectPropertyOf", ":r"),
    ("DisjointDataProperties", "EquivalentDataProperties", "SubDataPropertyOf", ":p"),
    ("DifferentIndividuals", "SameIndividual", "SameIndividual", ":i"),
]
randoms = strategies.integers(0, 2**32).map(random.Random)


def axiom(kind, members):
    return f"{kind}({' '.join(members)})"


def names(prefix, count):
    return [f"{prefix}{at}" for at in range(count)]


def entails(premises, conclusion):
    source = ontology([*premises, conclusion])
    verdict = entailment(Task.on(source.with_axioms(source.axioms[:-1]), Budget(60)), source.axioms[-1:])
    assert not verdict.omissions
    return verdict.holds


@pytest.mark.parametrize(("disjoint", "equivalent", "included", "prefix"), SORTS)
def test_a_wide_conclusion_holds_exactly_if_all_its_pairs_do(disjoint, equivalent, included, prefix):
    """The first batch of pairs does not reach the last members."""
    members, others = names(prefix, 30), names(prefix + "x", 30)
    below = [axiom(included, pair) for pair in zip(others, members, strict=True)]
    assert entails([axiom(disjoint, members)], axiom(disjoint, members[1:]))
    assert entails([axiom(disjoint, members), *below], axiom(disjoint, others))
    assert not entails([axiom(disjoint, members), *below[1:]], axiom(disjoint, others))
    assert not entails([axiom(disjoint, members), *below], axiom(disjoint, [*others, members[7]]))
    pairs = [axiom(disjoint, pair) for pair in combinations(members, 2)]
    assert entails(pairs, axiom(disjoint, members))
    assert not entails(pairs[:-1], axiom(disjoint, members))
    assert entails([axiom(equivalent, members[:16]), axiom(equivalent, members[15:])], axiom(equivalent, members))
    assert not entails([axiom(equivalent, members[:15]), axiom(equivalent, members[15:])], axiom(equivalent, members))


@given(randoms, strategies.sampled_from(SORTS))
def test_what_is_spared_a_test_is_entailed(rng, sort):
    disjoint, equivalent, included, prefix = sort
    everyone = names(prefix, 14)
    premises = [axiom(disjoint, rng.sample(everyone, rng.randint(2, 9))) for _ in range(rng.randint(0, 2))]
    premises += [axiom(rng.choice([included, included, equivalent]), rng.sample(everyone, 2)) for _ in range(6)]
    source = ontology([*premises, axiom(disjoint, rng.sample(everyone, 10))])
    members, terms = source.terms[source.axioms[-1]][1:], source.terms
    source = source.with_axioms(source.axioms[:-1])

    def hold(kind, pairs):
        return entailment(Task.on(source, Budget(60)), [terms.add(kind, *pair) for pair in pairs]).holds

    tested = [tuple(sorted(pair)) for pair in Stated(source).not_disjoint(members)]
    assert len(set(tested)) == len(tested)
    assert hold(disjoint, set(combinations(sorted(members), 2)).difference(tested))
    kept = Stated(source).not_equivalent(members)
    assert all(any(hold(equivalent, [(a, b)]) for b in kept) for a in members if a not in kept)


def with_disjointness(rng):
    """Facts and a hierarchy in OWL 2 QL, a wide disjointness, and its pairs."""
    disjoint, _, included, prefix = rng.choice(SORTS[:3])
    everyone, individuals = names(prefix, 9), [":a", ":b"]
    if prefix == ":r":
        everyone += [f"Inv({each})" for each in everyone[:3]]
    forms = {
        ":C": ["Type({m} {i})", "Type({m} {i})", "Sub(:A Some(:r {m})) Type(:A {i})", "ObjectPropertyRange(:r {m})"],
        ":r": ["Edge({m} {i} {j})", "Edge({m} {i} {j})", "Sub(:A Some({m} :B)) Type(:A {i})", "ReflexiveObjectProperty({m})"],
        ":p": ['DataPropertyAssertion({m} {i} "{j}")', "Sub(:A DataSomeValuesFrom({m} xsd:string)) Type(:A {i})"],
    }[prefix]  # fmt: skip
    rest = [axiom(included, rng.sample(everyone, 2)) for _ in range(rng.randint(0, 4))]
    for _ in range(rng.randint(1, 5)):
        i, j = rng.choices(individuals, k=2)
        rest.append(rng.choice(forms).format(m=rng.choice(everyone), i=i, j=j))
    members = rng.sample(everyone, rng.randint(3, 8))
    return rest, axiom(disjoint, members), [axiom(disjoint, pair) for pair in combinations(members, 2)]


@given(randoms)
def test_a_wide_disjointness_is_its_pairs_to_every_engine(rng):
    rest, wide, pairs = with_disjointness(rng)
    expected = closure(inferences([*rest, *pairs], "tableau"))
    assert closure(inferences([*rest, wide], "tableau")) == closure(inferences([*rest, wide])) == expected
    by_rewriting = Reasoner(ontology([*rest, wide, "Type(:Asked :a)"]))
    with pytest.raises(InconsistentOntologyError) if expected is None else nullcontext():
        assert len(list(by_rewriting.query("q(x) :- Asked(x)"))) == 1


@pytest.mark.parametrize(
    "clash", ["AsymmetricObjectProperty(:r)", "SubRole(:r :s) DisjointObjectProperties(Inv(:r) :s)"]
)
def test_a_loop_on_everything_can_clash_though_there_is_no_individual(clash):
    assert not inferences(f"ReflexiveObjectProperty(:r) Sub(owl:Thing Self(:s)) {clash}").consistent


@pytest.mark.parametrize(("values", "is_satisfiable"), [(3, False), (4, True), (5, True), (10**6, True)])
def test_disjoint_data_properties_need_a_value_each(values, is_satisfiable):
    count = 4 if values < 10 else 40
    band = f'DatatypeRestriction(xsd:positiveInteger xsd:maxInclusive "{values}"^^xsd:integer)'
    needs = [f"Sub(:A DataSomeValuesFrom({each} {band}))" for each in names(":p", count)[1:]]
    needs.append('Sub(:A DataHasValue(:p0 "2"^^xsd:integer))')
    result = inferences([axiom("DisjointDataProperties", names(":p", count)), *needs])
    assert result.complete and (closure(result)["A"] != {"Nothing"}) == is_satisfiable


@given(
    strategies.lists(strategies.tuples(*[strategies.integers(0, 6)] * 2), max_size=12),
    strategies.permutations(range(7)),
)
def test_the_nodes_of_a_cycle_share_what_they_reach(edges, nodes):
    def successors(node):
        return [b for a, b in edges if a == node]

    reached = graphs.closure(successors)
    assert all(reached(node) == graphs.reachable([node], successors) for node in nodes)
    assert all(reached(a) is reached(b) for a in nodes for b in reached(a) if a in reached(b))


@given(ontologies(EL) | ontologies(SROIQD), randoms)
def test_stated_equivalents_are_classified_like_a_cycle_of_inclusions(axioms, rng):
    stated, cycles = [], []
    for (_, equivalent, included, prefix), known in zip(
        SORTS, [[":A", ":B", "owl:Nothing"], [":r", ":s"], [":p", ":o"]], strict=False
    ):
        members = rng.sample([*known, *names(prefix, 3)], 4)
        stated.append(axiom(equivalent, members))
        cycles += [axiom(included, pair) for pair in pairwise([*members, members[0]])]
    assert everything_about([*axioms, *stated]) == everything_about([*axioms, *cycles])


def everything_about(axioms):
    result = inferences(axioms, properties=True, object_values=True)
    iri = result.ontology.terms.iri
    hierarchies = [
        {iri(each): sorted(map(iri, found.named(found.ancestors([node])))) for each, node in found.node.items()}
        for found in filter(None, [result.object_properties, result.data_properties])
    ]
    return set(result.facts()), hierarchies


def test_questions_know_every_name_of_a_class():
    reasoner = Reasoner(ontology("Eq(:A :B :C) Sub(:D :C) Sub(:B :E) Type(:A :a) Type(:E :b)"))
    assert reasoner.is_equivalent("B", "C") and reasoner.is_subclass("D", "B")
    assert reasoner.is_subclass("C", "E") and not reasoner.is_subclass("E", "C")
    assert reasoner.is_instance("a", "C") and not reasoner.is_instance("b", "C")
    assert len(reasoner.instances("C")) == 1 and len(reasoner.types("a", direct=False)) == 4


def test_facts_are_stored_in_batches_and_an_interrupted_load_can_be_repeated(monkeypatch):
    monkeypatch.setattr("owl_lite_reasoner.budget._BATCH", 3)
    people = [("NamedIndividual", f"urn:{at}") for at in range(12)]
    links = [(a, "urn:next", b) for a, b in pairwise(people)]

    def interrupted():
        yield from links[:7]
        raise KeyboardInterrupt

    embedded = matching.MemoryStore()
    with pytest.raises(KeyboardInterrupt):
        embedded.add(interrupted(), Budget())
    embedded.add(links, Budget())
    ends = ("Variable", "s"), ("Variable", "o")
    rows = embedded.rows(Query(Basic((), ends, Link(ends, ("urn:next",))), ends), Budget())
    assert sorted(rows) == sorted((("IRI", a[1]), ("IRI", b[1])) for a, _, b in links)


def test_the_deadline_interrupts_sqlite_and_then_leaves_it_alone():
    endless = "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n LIMIT {}) SELECT COUNT(*) FROM n"
    with closing(sqlite3.connect(":memory:")) as database:
        with pytest.raises(TimeoutError), watched(database, Budget(0.05)):
            database.execute(endless.format(10**9))
        assert database.execute(endless.format(10**5)).fetchone() == (10**5,)
