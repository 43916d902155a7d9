"""Walks of edits and questions, interrupted at random points, against reasoning that has no history."""

import inspect
import random
import re
import sys
from contextlib import contextmanager, suppress
from copy import copy
from functools import partial
from itertools import count
from types import SimpleNamespace

import owlready2 as owl
import pytest
import rdflib
from generators import population
from hypothesis import assume, given, settings, strategies
from support import EX, document, ontology
from test_incremental import check, full_passes, remember_small_worlds, state  # noqa: F401
from test_influence import sparse
from test_sync import INFERENCES

from owl_lite_reasoner import (
    InconsistentOntologyError,
    InputError,
    Reasoner,
    budget,
    load,
    sync_reasoner,
    sync_reasoner_pellet,
)
from owl_lite_reasoner.adapters.owlready import store
from owl_lite_reasoner.budget import Budget
from owl_lite_reasoner.facts.assertions import KINDS
from owl_lite_reasoner.knowledge import incremental
from owl_lite_reasoner.knowledge.base import KnowledgeBase, Task
from owl_lite_reasoner.knowledge.entailment import inconsistency
from owl_lite_reasoner.knowledge.inference import infer
from owl_lite_reasoner.knowledge.questions import snapshot
from owl_lite_reasoner.knowledge.questions.expression import Expression
from owl_lite_reasoner.knowledge.questions.snapshot import current_place
from owl_lite_reasoner.knowledge.questions.verdicts import follow
from owl_lite_reasoner.knowledge.schema import Schema
from owl_lite_reasoner.model.ontology import Edit
from owl_lite_reasoner.results import Wanted

SEEDS = strategies.integers(0, 2**32)
ROBOTS = """FunctionalObjectProperty(:in) InverseObjectProperties(:in :contains) SymmetricObjectProperty(:near)
    ObjectPropertyRange(:in :Room) DisjointClasses(:Robot :Room) FunctionalDataProperty(:charge) Sub(:Drone :Robot)
    Eq(:Flat DataSomeValuesFrom(:charge DatatypeRestriction(xsd:integer xsd:maxExclusive "20"^^xsd:integer)))
    Eq(:Stranded And(:Robot Some(:holds :Flat))) Eq(:Blocked Some(:contains :Stranded)) Eq(:Risky Some(:near :Blocked))
    Sub(:Ghost :Legend) DLSafeRule(Body(DataPropertyAtom(:charge Variable(:x) Variable(:c))
    BuiltInAtom(swrlb:multiply Variable(:m) Variable(:c) "3"^^xsd:integer))
    Head(DataPropertyAtom(:minutes Variable(:x) Variable(:m))))"""
# In Manchester syntax and in that of `support`.
EDITS = {
    "robot{0} in room{1}": "Edge(:in :robot{0} :room{1})",
    "robot{0} holds battery{1}": "Edge(:holds :robot{0} :battery{1})",
    "room{0} near room{1}": "Edge(:near :room{0} :room{1})",
    "room{0} contains robot{1}": "Edge(:contains :room{0} :robot{1})",
    "spare{0} charge {1}9": 'DataPropertyAssertion(:charge :spare{0} "{1}9"^^xsd:integer)',
    "robot{0} holds spare{1}": "Edge(:holds :robot{0} :spare{1})",
    "robot{0} Type Stranded": "Type(:Stranded :robot{0})",
    "robot{0} Type Kind{1}": "Type(:Kind{1} :robot{0})",
    "room{0} Type Drone": "Type(:Drone :room{0})",
    "robot{0} SameAs spare{1}": "SameIndividual(:robot{0} :spare{1})",
    "Kind{0} SubClassOf Stranded": "Sub(:Kind{0} :Stranded)",
    "Kind{0} EquivalentTo Ghost": "Eq(:Kind{0} :Ghost)",
    "Kind{0} SubClassOf Room and Drone": "Sub(:Kind{0} And(:Room :Drone))",
}


QUESTIONS = [
    "Some(r A)", "And(A Some(r Some(r A)))", "Or(A Some(r A))", "Not(A)", "All(r A)", "Min(2 r)", "Max(1 r)", "Value(r :i1)",
    "Value(:c :k0)", "And(Value(:c :k0) Value(:c :k1))", "Some(:c Some(r A))", "Some(Inv(:c) A)", "And(A Some(:c A))",
    "Not(Value(:c :k0))", "Some(r One(:i1 :i2))", "And(:K A)", "Some(r Self(r))", 'DataHasValue(:p "1"^^xsd:integer)',
]  # fmt: skip


def robots(size=16):
    facts = """Type(:Robot :robot{0}) Edge(:in :robot{0} :room{0}) Edge(:holds :robot{0} :battery{0})
        DataPropertyAssertion(:charge :battery{0} "{0}5"^^xsd:integer)"""
    return [ROBOTS, *map(facts.format, range(size))]


def loaded(folder, axioms):
    (folder / "robots.ofn").write_text(document(axioms))
    return load(folder / "robots.ofn")


def robot_world():
    onto = owl.World().get_ontology(EX)
    state(onto, robots(), declare=True)
    list(onto.properties())  # an individual has attributes only for those that are loaded
    return onto


def random_edit(chance):
    numbers = chance.randrange(4), chance.randrange(4)
    return [each.format(*numbers) for each in chance.choice(list(EDITS.items()))]


@contextmanager
def cut_short(chance):
    """Unless the block is done first, the time runs out at some look at the clock, or Ctrl-C comes at some call."""
    last, steps = int(2 ** chance.uniform(0, 11)), count()

    def interrupt(frame, event, _):
        is_ours = any(each in frame.f_code.co_filename for each in ("knowledge", "edits.py", "followed", "writeback"))
        if event == "call" and is_ours and not frame.f_code.co_flags & inspect.CO_GENERATOR and next(steps) == last:
            raise KeyboardInterrupt

    with pytest.MonkeyPatch.context() as patch, suppress(TimeoutError, KeyboardInterrupt):
        if chance.random() < 0.5:
            patch.setattr(budget, "time", SimpleNamespace(monotonic=lambda: 1e6 * max(0, next(steps) - last // 4)))
        else:
            sys.setprofile(interrupt)
        try:
            yield
        finally:
            sys.setprofile(None)


def everything(result):
    """With the order of each entity's parents, which decides the Python class of a live object."""
    if not result.consistent:
        return None
    found = [each and (each.node, each.parents) for each in (result.classes, result.object_properties)]
    return sorted(result.facts()), result.types, found, result.object_values, result.data_values


@settings(max_examples=settings().max_examples // 2)
@given(SEEDS)
def test_a_knowledge_base_follows_edits(seed):
    source, chance = sparse(seed)
    if chance.random() < 0.3:
        source = ontology(population(seed, most=10))
    pool = [each for each in source.axioms if source.terms[each][0] in KINDS or chance.random() < 0.2]
    source.edit(Edit(removed=chance.sample(pool, int(len(pool) * chance.choice([0.4, 0.7])))))
    base, toggled, wanted = KnowledgeBase(source), [], None
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(incremental, "LARGEST_PART", 2)
        for _ in range(8):
            if not wanted or chance.random() < 0.2:
                wanted = Wanted(*(chance.random() < 0.5 for _ in range(3)))
            expected = infer(Task.on(source, Budget(10)), wanted)
            assume(expected.complete)
            if chance.random() < 0.3:
                with cut_short(chance):
                    infer(Task(base, Budget(1000)), wanted)
            if chance.random() < 0.3:
                assert inconsistency(Task(base, Budget())).holds != expected.consistent
            if chance.random() < 0.8:
                assert everything(infer(Task(base, Budget()), wanted)) == everything(expected)
            if expected.consistent or not toggled:
                toggled = chance.sample(pool, chance.choice([1, 1, 2]))
            stated = [each for each in toggled if each in source.stated]
            base.edit(Edit([each for each in toggled if each not in stated], stated))


def asked(task, text, entities):
    """All that can be asked about the right side of a SubClassOf, and whether the axiom follows."""
    question = ontology(text)
    terms, [axiom] = question.terms, question.axioms
    found = current_place(task, Expression(terms, terms[axiom][2]))
    answers = [found.instances(False), found.superclasses(True), found.subclasses(False), found.equivalents()]
    assume(not found.omissions)
    claims = [
        terms.add("ClassAssertion", terms[axiom][2], terms.intern(task.ontology.terms[each])) for each in entities
    ]
    verdicts = [follow(task, ontology(text).terms, [axiom]), *(follow(task, terms, [each]) for each in claims)]
    return [set(each) for each in answers], [each.holds for each in verdicts]


def question_walk(seed):
    """Return the number of questions that a snapshot of another state answered."""
    source, chance = sparse(seed)
    pool, hits = [each for each in source.axioms if source.terms[each][0] in KINDS], 0
    source.edit(Edit(removed=chance.sample(pool, int(len(pool) * 0.4))))
    base, toggled, texts = KnowledgeBase(source), [], []
    for _ in range(3):
        text = f"Sub({chance.choice(['A', 'A', *QUESTIONS[:3], *QUESTIONS[8:9]])} {chance.choice(QUESTIONS)})"
        text = re.sub(r"\br\b", lambda _: chance.choice([":r", "Inv(:r)"]), text)
        texts.append(re.sub(r"\bA\b", lambda _: chance.choice([":A", ":B", ":C"]), text))
    for _ in range(10):
        expected = infer(fresh := Task.on(copy(source), Budget(10)), Wanted())
        assume(expected.complete)
        assert infer(Task(base, Budget()), Wanted()).consistent == expected.consistent
        if expected.consistent:
            text, entities = chance.choice(texts), chance.sample(source.signature["NamedIndividual"], 1)
            if chance.random() < 0.2:
                with cut_short(chance):
                    asked(Task(base, Budget(1000)), text, entities)
            assert asked(Task(base, Budget()), text, entities) == asked(fresh, text, entities), text
            hits += bool(base.snapshot and base.snapshot.history)
        if expected.consistent or not toggled:
            toggled = chance.sample(pool, chance.choice([1, 1, 2]))
        stated = [each for each in toggled if each in source.stated]
        base.edit(Edit([each for each in toggled if each not in stated], stated))
    return hits


@settings(max_examples=settings().max_examples // 10)
@given(SEEDS)
def test_questions_follow_edits(seed):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(incremental, "LARGEST_PART", 2)
        patch.setattr(snapshot, "LARGEST_PART", 2)
        question_walk(seed)


@pytest.mark.parametrize("nominals", [[], ["Eq(:Red Value(:colour :red)) Edge(:colour :robot1 :red)"]])
def test_questions_between_edits_take_one_snapshot(nominals, tmp_path, monkeypatch):
    sizes, prepare = [], Schema.__init__
    monkeypatch.setattr(Schema, "__init__", lambda *given: sizes.append(len(given[1].axioms)) or prepare(*given))
    reasoner = Reasoner(loaded(tmp_path, robots(80) + nominals))
    reasoner.classify()
    for at in range(10, 14):
        reasoner.add(f"robot{at} holds battery0")
        assert len(reasoner.instances("holds some (charge some integer[< 10])")) == at - 8
        assert len(reasoner.instances(f"Robot and holds some (charge some integer[< {at}])")) == at - 8
        assert reasoner.entails(f"room{at} Type contains some (holds value battery0)")
        assert reasoner.entails("Drone and holds some Flat SubClassOf Stranded")
        assert set(reasoner.subclasses("holds some Flat")) == {EX + "Stranded"}
        assert set(reasoner.superclasses("Drone and holds some Flat", direct=True)) == {EX + "Drone", EX + "Stranded"}
    assert sum(size > 4 * 80 for size in sizes) == 2


def answers(reasoner, chance):
    robot, room = f"robot{chance.randrange(4)}", f"room{chance.randrange(4)}"
    questions = [
        lambda: reasoner.classify().facts(),
        lambda: reasoner.types(robot, direct=True),
        lambda: reasoner.values(room, "contains"),
        lambda: reasoner.values("battery1", "minutes"),
        lambda: reasoner.same_individuals(room),
        lambda: reasoner.subclasses("Robot"),
        lambda: reasoner.is_instance(room, "Risky"),
        lambda: reasoner.instances("holds some Flat"),
        lambda: set(reasoner.query("q(x, y) :- Stranded(x), in(x, y)")),
        reasoner.is_consistent,
    ]
    try:
        return [question() for question in chance.sample(questions, 3)]
    except InconsistentOntologyError:
        return None


@settings(max_examples=settings().max_examples // 20)
@given(seed=SEEDS)
def test_a_reasoner_takes_edits(seed, tmp_path_factory):
    chance, stated, folder = random.Random(seed), {}, tmp_path_factory.mktemp("walk")
    reasoner, is_consistent = Reasoner(loaded(folder, robots()), timeout=1000), True
    for _ in range(10):
        if stated and (not is_consistent or chance.random() < 0.3):
            del stated[text := chance.choice(list(stated)) if is_consistent else list(stated)[-1]]
            with cut_short(chance):
                reasoner.remove(text)
            with suppress(InputError):  # if that was not cut short
                reasoner.remove(text)
        elif (edit := random_edit(chance))[1] not in "".join(robots()):
            stated.update([edit])
            with cut_short(chance):
                reasoner.add(edit[0])
            reasoner.add(edit[0])
        if chance.random() < 0.4:
            with cut_short(chance):
                answers(reasoner, chance)
        fresh, draw = Reasoner(loaded(folder, [*robots(), *stated.values()])), chance.random()
        assert answers(reasoner, random.Random(draw)) == answers(fresh, random.Random(draw))
        is_consistent = fresh.is_consistent()


@settings(max_examples=settings().max_examples // 20)
@given(SEEDS)
def test_a_world_follows_edits(seed):
    chance, onto, stated = random.Random(seed), robot_world(), []
    reasoner, into_itself, values = Reasoner(onto.world, timeout=1000), chance.random() < 0.2, chance.random() < 0.5
    options = {"infer_data_property_values": True} if chance.random() < 0.5 else {}
    sync = partial(sync_reasoner_pellet, **options) if options else sync_reasoner
    declared = [f"Declaration({kind}{at}))" for kind in ("NamedIndividual(:spare", "Class(:Kind") for at in range(4)]
    state(onto, declared, declare=True)
    for _ in range(10):
        values ^= chance.random() < 0.15
        if chance.random() < 0.4:
            with cut_short(chance), suppress(owl.OwlReadyInconsistentOntologyError):
                sync(onto if into_itself else onto.world, values, debug=0, timeout=1000)
        if chance.random() < 0.4:
            if chance.random() < 0.5:
                with cut_short(chance):
                    answers(reasoner, chance)
            fresh, draw = Reasoner([onto]), chance.random()
            assert answers(reasoner, random.Random(draw)) == answers(fresh, random.Random(draw))
        is_consistent = isinstance(check(onto, into_itself, infer_property_values=values, **options), tuple)
        if stated and (not is_consistent or chance.random() < 0.3):
            store.delete(onto, stated.pop(chance.randrange(len(stated)) if is_consistent else -1))
        elif chance.random() < 0.15:
            rows = onto.world.graph.db.execute(f"SELECT rowid FROM objs WHERE c <> {onto.graph.c}").fetchall()
            onto.world.graph.db.execute("DELETE FROM objs WHERE rowid = ?", chance.choice(rows or [[0]]))
        else:
            stated.append(state(onto, [random_edit(chance)[1]]))


def names(triples):
    return {" ".join(each.split("#")[-1] if each[0] != '"' else each.split('"')[1] for each in row) for row in triples}


def test_edits_to_a_world_take_no_full_pass_and_a_reasoner_shares_the_work(full_passes):  # noqa: F811
    onto = robot_world()
    reasoner, robot = Reasoner(onto.world), onto.robot7

    def changes():
        report = sync_reasoner_pellet(onto.world, True, True, debug=0)
        return names(report.added), names(report.withdrawn)

    assert reasoner.instances("Stranded") == {onto.robot0, onto.robot1}
    assert "room0 type Blocked" in changes()[0] and changes() == (set(), set())
    robot.holds.append(spare := owl.Thing("spare", namespace=onto, charge=3))
    assert reasoner.is_instance("room7", "Blocked") and reasoner.is_consistent()
    news = {"spare type Flat", "spare minutes 9", "robot7 type Stranded", "room7 type Blocked"}
    assert changes() == (news, {"room7 type Room"}) and isinstance(robot, onto.Stranded)
    setattr(robot, "in", onto.room8)
    assert changes() == ({"room8 type Blocked"}, {"room7 type Blocked", "room8 type Room"})
    owl.destroy_entity(spare)
    assert reasoner.types("robot7") == {onto.Robot}  # though the world still holds the earlier inference
    assert changes() == ({"room8 type Room"}, {"robot7 type Stranded", "room8 type Blocked"})
    assert not isinstance(robot, onto.Stranded)
    onto.Ghost.is_a.append(onto.Stranded & onto.Drone)
    assert changes() == ({"Ghost subClassOf Stranded", "Ghost subClassOf Drone"}, set())
    robot.is_a.append(onto.Room)
    with pytest.raises(owl.OwlReadyInconsistentOntologyError, match="robot7"):
        changes()
    robot.is_a.remove(onto.Room)
    assert changes() == (set(), set()) and full_passes == ["read", "reasoned"]


def test_an_inference_that_is_deleted_or_forged_is_put_right():
    onto = robot_world()
    sync_reasoner(onto.world, debug=0)
    inferences = onto.world.get_ontology(INFERENCES)
    store.delete(inferences, [(onto.robot0.storid, owl.rdf_type, onto.Stranded.storid)])
    state(inferences, ["Type(:Drone :robot9)", "Edge(:holds :robot9 :battery0)"])
    report = sync_reasoner(onto.world, debug=0)
    assert names(report.added) == {"robot0 type Stranded"}
    assert names(report.withdrawn) == {"robot9 type Drone", "robot9 holds battery0"}
    store.delete(inferences, [(onto.robot1.storid, owl.rdf_type, onto.Stranded.storid)])
    assert names(sync_reasoner(onto.world, debug=0).added) == {"robot1 type Stranded"}


def test_a_class_edit_reaches_the_individuals_that_it_applies_to(tmp_path):
    reasoner = Reasoner(loaded(tmp_path, robots()))
    reasoner.add("robot9 Type Ghost")
    assert not reasoner.is_instance("room9", "Blocked") and reasoner.classify().consistent
    reasoner.add("Legend SubClassOf holds some Flat")
    assert reasoner.is_instance("room9", "Blocked")
    reasoner.remove("Ghost SubClassOf Legend")
    assert not reasoner.is_instance("room9", "Blocked")


def test_a_reasoner_on_other_ontologies_leaves_the_worlds_memory_alone(full_passes):  # noqa: F811
    onto = robot_world()
    sync_reasoner(onto.world, debug=0)
    assert Reasoner([onto]).is_consistent() and Reasoner(onto.world, engine="tableau").is_consistent()
    full_passes.clear()
    assert sync_reasoner(onto.world, debug=0).added == [] and full_passes == []


def test_a_reasoner_on_a_world_knows_the_latest_labels():
    onto = robot_world()
    onto.robot0.label = ["first"]
    reasoner = Reasoner(onto.world)
    assert reasoner.is_instance("first", "Stranded")
    onto.robot0.label, onto.robot7.label = [], ["first"]
    assert not reasoner.is_instance("first", "Stranded")
    with pytest.raises(TypeError, match="edit the World itself"):
        reasoner.add("robot7 Type Drone")


def test_add_and_remove_take_no_full_pass(tmp_path, full_passes):  # noqa: F811
    reasoner = Reasoner(loaded(tmp_path, robots()))
    before = reasoner.classify()
    reasoner.add("robot7 holds spare", "spare charge 3")
    assert reasoner.types("room7") == {EX + "Room", EX + "Blocked"} and reasoner.types("spare") == {EX + "Flat"}
    assert EX + "robot7" in reasoner.instances("Stranded") and reasoner.is_instance("robot7", "Stranded")
    assert reasoner.is_subclass("Drone", "Robot") and reasoner.subclasses("Robot") == {EX + "Drone", EX + "Stranded"}
    reasoner.remove("spare charge 3", "robot7 holds spare")
    reasoner.add("room7 Type Robot")
    assert not reasoner.is_consistent()
    reasoner.remove("room7 Type Robot")
    assert reasoner.classify().facts() == before.facts() and full_passes == ["reasoned"]


def test_consistency_alone_follows_edits(tmp_path, full_passes):  # noqa: F811
    reasoner = Reasoner(loaded(tmp_path, robots()))
    for text in ["room7 Type Drone", "robot3 in robot4", "battery2 charge 1"]:
        assert reasoner.is_consistent()
        reasoner.add(text)
        assert not reasoner.is_consistent()
        reasoner.remove(text)
    assert full_passes == ["reasoned"]


def test_edits_reach_queries_and_explanations_and_nothing_else(tmp_path):
    source = loaded(tmp_path, robots())
    reasoner, other = Reasoner(source), Reasoner(source)
    earlier, facts = reasoner.classify(), other.classify().facts()
    assert not list(reasoner.query("q(x) :- Drone(x)"))
    reasoner.add("Individual: buzz Types: Drone Facts: holds battery0", "Class: Idle")
    assert list(reasoner.query("q(x) :- Drone(x), Stranded(x)")) == [(EX + "buzz",)]
    assert "buzz holds battery0" in reasoner.explain("buzz Type Stranded")[0].axioms
    assert reasoner.is_satisfiable("Idle") and EX + "buzz" in reasoner.classify().types
    assert earlier.facts() == other.classify().facts() == Reasoner(source).classify().facts() == facts
    with pytest.raises(InputError, match="buzz"):
        other.types("buzz")


def test_a_graph_is_not_changed():
    graph = rdflib.Graph().parse(data=f"<{EX}a> a <{EX}A> .", format="turtle")
    (reasoner := Reasoner(graph)).add("A SubClassOf B", "<urn:x:b> Type B")
    assert reasoner.instances(EX + "B") == {rdflib.URIRef(EX + "a"), rdflib.URIRef("urn:x:b")}
    reasoner.remove("a Type A")
    assert len(reasoner.instances("B")) == 1 == len(graph)


@pytest.mark.parametrize(
    ("method", "text", "message"),
    [
        ("remove", "robot0 Type Stranded", "does not state robot0 Type Stranded"),
        ("remove", "nobody Type Robot", "no individual named nobody"),
        ("remove", "Individual: robot0", "no axiom to remove"),
        ("add", "novice Type Robot and", "expected"),
        ("add", "robot0 holds 5", "cannot be the name of a new entity"),
        ("add", 'robot0 rdfs:label "first"', "annotations cannot be edited"),
        ("add", 'Class: Robot Annotations: rdfs:label "robot"', "annotations cannot be edited"),
    ],
)
def test_a_bad_edit_changes_nothing(method, text, message):
    reasoner = Reasoner(ontology(robots(2)))
    facts = reasoner.classify().facts()
    with pytest.raises(InputError, match=message):
        getattr(reasoner, method)({"add": "novice Type Robot", "remove": "robot0 in room0"}[method], text)
    assert reasoner.classify().facts() == facts and len(reasoner.instances("Thing")) == 6
