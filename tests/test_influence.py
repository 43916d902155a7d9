"""What an edit can reach, against reasoning over the whole ontology before and after it."""

import random
import re

import pytest
from generators import rule
from hypothesis import given, reject, settings, strategies
from support import ontology

from owl_lite_reasoner.budget import Budget
from owl_lite_reasoner.facts.assertions import KINDS
from owl_lite_reasoner.knowledge.base import Task
from owl_lite_reasoner.knowledge.inference import infer
from owl_lite_reasoner.knowledge.influence import Influence, reach
from owl_lite_reasoner.results import Wanted

# In these, A stands for any class and r for any property. So few names make the axioms work together.
SCHEMA = {
    "horn": ["Sub(A A)", "Sub(Some(r A) A)", "Sub(A All(r A))", "Sub(And(A A) A)", "Sub(Some(r And(A A)) A)"],
    "clashes": ["DisjointClasses(A A)", "Sub(And(A Some(r A)) owl:Nothing)", "ObjectPropertyRange(r A)"],
    "unnamed": ["Sub(A Some(r A))", "Sub(A Some(r A))", "Sub(A Some(r owl:Thing))", "Sub(A Self(r))", "Sub(Self(r) A)"],
    "cases": ["Sub(A Or(A A))", "Eq(A All(r A))", "Eq(A Not(A))", "Eq(A Or(A Some(r A)))"],
    "functional": ["FunctionalObjectProperty(r)", "Sub(A Max(1 r))", "Sub(A Max(1 r A))", "Sub(A Some(r A))"],
    "counting": ["Sub(A Max(2 r))", "Eq(A Min(2 r))", "Eq(A Min(2 r A))", "Sub(A Min(2 r A))"],
    "roles": ["SubRole(r r)", "DisjointObjectProperties(:r :s)", "AsymmetricObjectProperty(r)", "HasKey(A (r) ())"],
    "paths": ["SubRole(Chain(r r) :t) Sub(Some(:t A) A)", "SubRole(r :t) TransitiveObjectProperty(:t) Sub(A All(:t A))"],
    "data": [
        "Sub(A DataSomeValuesFrom(:p DataOneOf(1 2)))", "Sub(DataHasValue(:p 1) A)", "Sub(DataHasValue(:p 2) A)",
        "FunctionalDataProperty(:p) Sub(A DataHasValue(:p 1))", "Sub(A DataAllValuesFrom(:p DataOneOf(2)))",
    ],
    "values": [
        "Eq(A Value(:c :k0))", "Eq(A And(A Value(:c :k1)))", "Sub(A Value(:c :k1))", "FunctionalObjectProperty(:c)",
        "Sub(Some(:c A) A)", "Sub(A Value(r :k0))", "Sub(Value(r :i2) A)", "Sub(A All(:c A))", "Sub(A Some(:c :K))",
        "Eq(A Value(:c :k0)) Eq(A Value(:c :k1)) FunctionalObjectProperty(:c) ObjectPropertyRange(:c :K)",
    ],
    "lists": [
        "Eq(:K One(:k0 :k1)) ObjectPropertyRange(:c :K)", "Eq(:K One(:k0 :k1 :k2)) Sub(A Some(:c :K))", "Sub(A :K)",
        "Eq(A Some(:c One(:k0 :k1)))", "Eq(A Some(:c One(:k1 :k2)))", "Sub(A All(:c One(:k0)))", "Sub(One(:k0) A)",
        "Eq(A Value(:c :k0)) Eq(A Value(:c :k1))", "FunctionalObjectProperty(:c)", "Sub(A Max(2 :c))",
    ],
    "keys": ["HasKey(A () (:p))", "HasKey(A (r) (:p))", "HasKey(owl:Thing () (:p :q))", "Sub(A DataMinCardinality(1 :p))"],
    "rules": [
        ("r ?x ?y, A ?y", "A ?x"), ("r ?x ?y, r ?y ?z, A ?z", "A ?x"), ("r ?x ?y, r ?y ?z, r ?z ?x", "A ?x"),
        ("r ?x ?y, r ?y ?z, A ?y", "r ?x ?z"), ("r ?x ?y, r ?x ?z, != ?y ?z", "A ?y"), ("r ?x ?y, A ?x", "= ?x ?y"),
        ("r ?x ?y, r ?x ?y", "A ?y"), ("r ?x ?y, p ?y ?v", "p ?x ?v"),
    ],
}  # fmt: skip
RARE = [
    "SameIndividual({0} {2})", "DifferentIndividuals({0} {2})", "DifferentIndividuals({0} {1} {2})", "Edge(r {0} {0})",
    "Type(All(r One({1})) {0})", "Type(All(r One({1} {2})) {0})", "NegativeObjectPropertyAssertion(r {0} {2})",
    "Type(Or(A A) {0})", "Type(Some(r A) {0})", "Type(Max(1 r) {0})", "Type(Value(r {2}) {0})", "Edge(r {0} {2})",
    "DataPropertyAssertion(:p {0} 1)", "DataPropertyAssertion(:p {0} 2)", "Type(Not(A) {0})", "Type(Not(A) {0})",
]  # fmt: skip
# The assertions that go with some groups. One of the first kind comes once.
NOMINALS = [
    "Type(:K :k0) Type(:K :k1) Type(:K :k2)",
    "Type(A :k0)",
    "DifferentIndividuals(:k0 :k1 :k2)",
    "Edge(r :k0 :i1)",
]
OWN = {
    "values": ["Edge(:c {0} :k0)", "Edge(:c {0} :k1)", "Edge(:c {0} :k2)"],
    "lists": ["Edge(:c {0} :k0)", "Edge(:c {0} :k1)", "Type(Not(A) {0})"],
    "keys": ["DataPropertyAssertion(:p {0} 1)", "DataPropertyAssertion(:p {0} 2)", "DataPropertyAssertion(:q {0} 1)"],
}


def knowledge(source, axioms, with_values):
    """For each individual, its classes, equals and values, and under None the hierarchy. None if inconsistent."""
    part = source.with_axioms(axioms)
    part.signature = source.signature
    result = infer(Task.on(part, Budget(10)), Wanted(False, with_values, with_values))
    if not result.complete:
        reject()
    if not result.consistent:
        return None
    known = {each: set(result.classes.named(result.classes.ancestors(types))) for each, types in result.types.items()}
    for group in result.same:
        for each in group:
            known[each].update(group)
    for subject, *value in [*result.object_values, *result.data_values] if with_values else ():
        known[subject].add(tuple(value))
    return known | {None: (result.classes.node, result.classes.parents)}


def merges(known, nominals):
    """Whether a nominal is known to equal another individual."""
    return known is not None and any(each in known[each] for each in nominals)


def sparse(seed):
    """A random schema, and a pool of assertions whose edges make a path."""
    chance = random.Random(seed)
    classes, roles = "ABCDEF"[: chance.randint(3, 6)], chance.choice(["r", "rs"])

    def filled(form):
        if isinstance(form, tuple):
            return rule(
                *(
                    re.sub(r"\b[Ar]\b", lambda m: chance.choice(classes if m[0] == "A" else roles), each)
                    for each in form
                )
            )
        form = re.sub(r"(?<![:\w])r\b", lambda _: chance.choice([":%s", "Inv(:%s)"]) % chance.choice(roles), form)
        form = re.sub(
            r"(?<=:p |Of\()(\d)(?: (\d))?|(?<=:i\d )(\d)",
            lambda m: " ".join(f'"{n}"^^xsd:integer' for n in m.groups() if n),
            form,
        )
        return re.sub(r"\bA\b", lambda _: ":" + chance.choice(classes), form)

    groups = ["horn", *chance.sample(sorted(SCHEMA), chance.randint(1, 3))]
    axioms = [filled(chance.choice(SCHEMA[chance.choice(groups)])) for _ in range(chance.randint(3, 8))]
    rare = chance.sample(RARE, chance.randint(0, 3))
    own = [each for group in groups for each in OWN.get(group, ())]
    if {"values", "lists"}.intersection(groups):
        axioms += [
            filled(each) for each, odds in zip(NOMINALS, [0.9, 0.3, 0.5, 0.1], strict=True) if chance.random() < odds
        ]
    for at in range(4):
        names = [f":i{(at + step) % 5}" for step in range(3)]
        forms = [
            "Edge(r {0} {1})",
            "Type(A {0})",
            "Type(A {1})",
            *(each for each in rare + own if chance.random() < 0.3),
        ]
        axioms += [filled(each.format(*names)) for each in forms]
    return ontology(axioms), chance


def walk(seed, with_values):
    """Return the share of the individuals that each edit reached."""
    source, chance = sparse(seed)
    schema = [each for each in source.axioms if source.terms[each][0] not in KINDS]
    pool = [each for each in source.axioms if each not in schema]
    stated = set(chance.sample(pool, int(len(pool) * chance.choice([0.5, 0.7, 0.9]))))
    while (before := knowledge(source, [*schema, *sorted(stated)], with_values)) is None and stated:
        stated = set(chance.sample(sorted(stated), 3 * len(stated) // 4))
    if before is None:
        reject()
    influence, pending, shares = Influence(source.terms, [*schema, *sorted(stated)], Budget(), with_values), set(), []
    edits = [{each} for each in pool] + [set(chance.sample(pool, 3)) for _ in range(3)]
    chance.shuffle(edits)
    # Most are taken back at once, so that each is tried on much the same ontology.
    for toggled in [each for edit in edits for each in [edit] * (1 if chance.random() < 0.1 else 2)]:
        affected = influence.edit(sorted(toggled - stated), sorted(toggled & stated), Budget())
        stated ^= toggled
        if affected is None:
            if (before := knowledge(source, [*schema, *sorted(stated)], with_values)) is None:
                break
            influence, pending = Influence(source.terms, [*schema, *sorted(stated)], Budget(), with_values), set()
            if influence.edit([], [], Budget()) is None:
                break
            continue
        pending |= affected
        after = knowledge(source, [*schema, *sorted(stated)], with_values)
        found = knowledge(source, influence.part(pending, Budget()), with_values)
        if influence.may_merge_nominals and any(merges(each, influence.nominals) for each in (before, found)):
            break
        assert (found is None) == (after is None)
        assert after is None or after[None] == before[None]
        if after is not None:
            assert {each: (found if each in pending else before)[each] for each in after} == after
            shares.append(len(pending) / len(after))
            before, pending = after, set()
    return shares


@settings(max_examples=max(5, settings().max_examples // 5))
@given(strategies.integers(0, 2**32), strategies.booleans(), strategies.sampled_from([0, 500]))
def test_only_the_affected_change_and_their_part_tells_how(seed, with_values, small_schema):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(reach, "SMALL_SCHEMA", small_schema)
        walk(seed, with_values)


# The first axiom is the edit. It changes the individual z.
FAR_REACHING = {
    "back to a guess": "Type(Not(:D) :b) Sub(:A Or(:B :C)) Sub(:B All(:r :D)) Type(:A :z) Edge(:r :z :b)",
    "by way of an unnamed element": "Type(:A :a) Sub(Some(:r :A) Some(:s :B)) Sub(Some(:s :B) :C) Sub(Some(:r :C) :D)"
    " Edge(:r :b :a) Edge(:r :z :b)",
    "back to a guessed equality": "Type(Not(:D) :a) Type(Max(2 :r) :x) Edge(:r :x :y) Edge(:r :x :w) Edge(:r :x :z)"
    " DifferentIndividuals(:y :w) Type(:A :y) Type(:B :z) Sub(And(:A :B) All(:s :D)) Edge(:s :y :a)",
    "into a functional neighbour": "Type(:A :a) FunctionalObjectProperty(:r) Sub(Some(:s :A) Some(:r :B))"
    " Edge(:r :x :z) Edge(:s :x :a)",
    "through a second merge": "Edge(:r :x :b) FunctionalObjectProperty(:r) FunctionalObjectProperty(:s) Edge(:r :x :a)"
    " Edge(:s :a :y) Edge(:s :b :z) Type(:A :y)",
    "into a closed list": "Type(:A :a) Sub(Some(:s :A) Some(:r :B)) Edge(:s :x :a) Type(All(:r One(:z)) :x)",
    "by a difference": "DifferentIndividuals(:a :b) Eq(:A Min(2 :r)) Edge(:r :z :a) Edge(:r :z :b)",
}


@pytest.mark.parametrize("name", FAR_REACHING)
def test_an_edit_reaches(name):
    source = ontology(FAR_REACHING[name])
    edit, *rest = source.axioms
    [z] = [each for each in source.signature["NamedIndividual"] if source.terms.iri(each).endswith("#z")]
    before, after = (knowledge(source, axioms, False)[z] for axioms in (rest, source.axioms))
    assert before != after
    influence = Influence(source.terms, rest, Budget())
    for added, removed, expected in [([edit], [], after), ([], [edit], before)]:
        assert z in influence.edit(added, removed, Budget())
        assert knowledge(source, influence.part([z], Budget()), False)[z] == expected


# The first axiom is the edit. It changes the individual z, or the hierarchy, along no asserted edge.
FUNCTIONAL = "FunctionalObjectProperty(:c) Eq(:Red Value(:c :red)) Eq(:Blue Value(:c :blue))"
UNSEEN = {
    "from a nominal": "Type(:A :red) Sub(:Red Value(:c :red)) Sub(Some(:c :A) :B) Type(:Red :z)",
    "into a nominal": "Type(:Red :x) Sub(:Red Value(:c :z)) ObjectPropertyRange(:c :A)",
    "by a difference that is entailed": f"Type(And(:Red Not(:Blue)) :x) {FUNCTIONAL} Type(Or(:Red :A) :z) Type(:Blue :z)",
    "to a class that merges nominals": f"Type(:A :x) Sub(And(:A :Blue) owl:Nothing) Type(:Red :x) {FUNCTIONAL}"
    " Sub(:Both And(:Red :Blue))",
    "to a subclass of an enumeration": "Type(:A :x) Sub(:K One(:k)) Sub(:L :K) Edge(:c :x :k) Type(:K :k)"
    " Sub(And(:A Some(:c :L)) owl:Nothing)",
    "through an unlisted instance": "Type(:A :x) Eq(:K One(:z)) Type(:K :x)",
    "through a range": "Edge(:c :y :x) Type(:A :x) Eq(:K One(:z)) ObjectPropertyRange(:c :K)",
    "to a guess at a nominal": "Type(:B :x) Sub(:Red Value(:c :z)) Type(:Red :x) Type(Or(:A :D) :z)"
    " Sub(And(:B Some(:c :A)) owl:Nothing)",
    "through a key value that is inferred": 'Type(:B :x) Type(:A :x) HasKey(owl:Thing () (:p)) Sub(:B DataHasValue(:q "1"))'
    ' SubDataPropertyOf(:q :p) DataPropertyAssertion(:p :z "1")',
    "through a key value spelt otherwise": 'DataPropertyAssertion(:p :x "01"^^xsd:int) Type(:A :x) HasKey(owl:Thing () (:p))'
    ' DataPropertyAssertion(:p :z "1"^^xsd:integer)',
}


@pytest.mark.parametrize("name", UNSEEN)
def test_an_edit_reaches_along_no_edge(name):
    source = ontology(UNSEEN[name])
    edit, *rest = source.axioms
    before, after = (knowledge(source, axioms, False) for axioms in (rest, source.axioms))
    changed = {each for each in before if before[each] != after[each]}
    assert None in changed or any(source.terms.iri(each).endswith("#z") for each in changed)
    for axioms, added, removed in [(rest, [edit], []), (source.axioms, [], [edit])]:
        affected = Influence(source.terms, axioms, Budget()).edit(added, removed, Budget())
        assert affected is None or changed <= affected


EVERYDAY = """FunctionalObjectProperty(:colour) ObjectPropertyRange(:colour :Hue) Sub(:Item Some(:colour :Hue))
    Eq(:Red And(:Item Value(:colour :red))) Eq(:Blue And(:Item Value(:colour :blue))) DisjointClasses(:Item :Hue :Status)
    Type(:Hue :red) Type(:Hue :blue) Type(:Hue :green) Sub(:Item owl:Thing) Sub(:Open owl:Thing)
    Eq(:Status One(:open :closed)) ObjectPropertyRange(:status :Status) Sub(:Item ObjectExactCardinality(1 :status :Status))
    Eq(:Open Value(:status :open)) HasKey(:Item () (:serial)) Sub(:Item DataExactCardinality(1 :serial xsd:string))"""


@pytest.mark.parametrize(
    "edit", ["Type(:Red :x)", "Edge(:colour :x :green)", "Edge(:status :x :open)", "Type(:A :item2)"]
)
def test_values_enumerations_and_keys_keep_an_edit_local(edit):
    item = 'Type(:Item :item{0}) Edge(:colour :item{0} :{1}) Edge(:status :item{0} :open) DataPropertyAssertion(:serial :item{0} "{0}")'
    source = ontology([edit, EVERYDAY, *(item.format(at, ["red", "blue", "green"][at % 3]) for at in range(300))])
    influence = Influence(source.terms, source.axioms[1:], Budget())
    affected = influence.edit(source.axioms[:1], [], Budget())
    assert len(affected) == 1 and len(influence.part(affected, Budget())) < 40


ROOMS = """FunctionalObjectProperty(:in) InverseObjectProperties(:in :holds) SymmetricObjectProperty(:near)
    ObjectPropertyRange(:in :Room) Sub(:Item Some(:in :Room)) DisjointClasses(:Item :Room) ObjectPropertyRange(:colour :Hue)
    Eq(:Hazard And(:Room Some(:holds :Battery))) Eq(:Risky Some(:near :Hazard)) Eq(:Exposed And(:Item Some(:in :Risky)))"""


def test_a_move_in_a_connected_world_reaches_only_the_rooms_nearby():
    rooms = [f"Edge(:near :room{at} :room{at + 1}) Type(:Room :room{at})" for at in range(200)]
    items = [
        f"Edge(:in :item{at} :room{at // 3}) Type(:Item :item{at}) Edge(:colour :item{at} :red)" for at in range(600)
    ]
    source = ontology(["Edge(:in :x :room50)", "Edge(:in :x :room150)", "Type(:Battery :x)", ROOMS, *rooms, *items])
    here, there, *rest = source.axioms
    influence = Influence(source.terms, [here, *rest], Budget())
    affected = influence.edit([there], [here], Budget())
    names = {source.terms.iri(each).split("#")[1] for each in affected}
    assert {"x", "room50", "room49", "room151", "item453"} <= names and len(names) < 60
    assert len(influence.part(affected, Budget())) < 400
