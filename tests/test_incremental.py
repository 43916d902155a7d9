"""A later sync_reasoner, which builds on the earlier ones, against a first one on a copy of the world."""

import gc
import re
import sqlite3
import sys
import warnings
import weakref
from itertools import pairwise
from typing import NamedTuple

import owlready2 as owl
import pytest
from generators import ALC, EL, HORN, SROIQD, Generator
from hypothesis import given, settings, strategies
from support import EX, ontology
from test_sync import INFERENCES, added, kitchen, new_class

from owl_lite_reasoner import IncompleteWarning, sync_reasoner, sync_reasoner_pellet
from owl_lite_reasoner.adapters.owlready import followed, private, store
from owl_lite_reasoner.adapters.owlready.world import WorldSource
from owl_lite_reasoner.adapters.rdf.encoder import Encoder, declarations
from owl_lite_reasoner.adapters.sql.quadstore.literals import stored_value
from owl_lite_reasoner.budget import Budget
from owl_lite_reasoner.errors import InputError
from owl_lite_reasoner.knowledge.base import KnowledgeBase, Task
from owl_lite_reasoner.knowledge.inference import infer
from owl_lite_reasoner.knowledge.schema import Schema
from owl_lite_reasoner.model.ontology import Edit
from owl_lite_reasoner.model.vocabulary import RDFS
from owl_lite_reasoner.pools import COMPILED
from owl_lite_reasoner.results import Wanted

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
FEWER = settings(max_examples=settings().max_examples // 3)
PADDING = [f"Sub(:Padding{at} :Padding0)" for at in range(1, 60)]  # unrelated, so that a module is worth taking
KITCHEN = "http://example.org/kitchen#"


@pytest.fixture(autouse=True, scope="module")
def remember_small_worlds():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(followed, "MIN_AXIOMS", 0)
        yield


@pytest.fixture
def full_passes(monkeypatch):
    """Gets "read" and "reasoned" whenever that is done to a whole world."""
    passes, decode, prepare = [], WorldSource.decode, Schema.__init__

    def prepared(schema, source, *arguments):
        passes.extend(["reasoned"] if len(source.axioms) >= len(PADDING) else [])
        prepare(schema, source, *arguments)

    monkeypatch.setattr(WorldSource, "decode", lambda *arguments: passes.append("read") or decode(*arguments))
    monkeypatch.setattr(Schema, "__init__", prepared)
    return passes


def state(onto, axioms, declare=False):
    """Add axioms by raw SQL, and return their rows."""
    source, world, blanks, rows = ontology(axioms), onto.world, {}, []
    encoder = Encoder(source.terms)
    for axiom in source.axioms + declarations(source.terms, range(len(source.terms)) if declare else ()):
        encoder.axiom(axiom)

    def node(term):
        if isinstance(term, int):
            return blanks.setdefault(term, world.new_blank_node())
        return private.storid(world, term, create=True)

    for s, p, o in ((s, *pair) for s, pairs in encoder.statements.items() for pair in sorted(pairs, key=str)):
        is_literal = isinstance(o, tuple)
        value = (stored_value(o[0], o[1]), node(o[1])) if is_literal else (node(o),)
        rows.append(row := (node(s), node(p), *value))
        marks = ", ".join("?" * len(row))
        world.graph.db.execute(
            f"INSERT OR IGNORE INTO {'datas' if is_literal else 'objs'} VALUES ({onto.graph.c}, {marks})", row
        )
    return rows


def padded(onto):
    state(onto, PADDING, declare=True)
    return onto


class Outcome(NamedTuple):
    added: list
    withdrawn: list
    complete: bool


def outcome(argument, **options):
    """Or else the error's type. The one bad input that edits can make is a structure that contains itself."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", IncompleteWarning)
            sync = sync_reasoner_pellet if "infer_data_property_values" in options else sync_reasoner
            report = sync(argument, debug=0, **options)
    except owl.OwlReadyInconsistentOntologyError as error:
        return type(error)
    except InputError as error:
        assert re.search("the RDF list .* is cyclic|the expression .* contains itself", str(error))
        return type(error)
    return Outcome(sorted(report.added), sorted(report.withdrawn), report.complete)


def check(onto, into_itself=False, **options):
    """Sync the world, and also a copy that has no history."""
    copy = owl.World()
    for table in ("objs", "datas", "resources", "ontologies", "store"):
        copy.graph.db.execute(f"DELETE FROM {table}")
        for row in onto.world.graph.db.execute(f"SELECT * FROM {table}").fetchall():
            copy.graph.db.execute(f"INSERT INTO {table} VALUES ({', '.join('?' * len(row))})", row)
    expected = outcome(copy.get_ontology(onto.base_iri) if into_itself else copy, **options)
    result = outcome(onto if into_itself else onto.world, **options)
    assert result == expected
    return result


def places(result):
    """The equivalents and the direct parents of each class, and the direct types of each individual."""
    classes = result.classes
    nodes = {each: [node, *classes.parents.get(node, ())] for each, node in classes.node.items()} | result.types
    return {
        each: [] if classes.bottom in found else sorted(sorted(classes.members(node)) for node in found)
        for each, found in nodes.items()
    }


def random_world(seed, features):
    generator = Generator(seed, features)
    generator.classes = [f":C{at}" for at in range(generator.random.choice([8, 20, 40]))]
    onto = padded(owl.World().get_ontology(EX))
    state(onto, [each for each in generator.ontology(3) if each.startswith("Declaration")], declare=True)
    return generator, onto, [state(onto, [generator.axiom()]) for _ in range(generator.random.randint(3, 20))]


@given(
    strategies.integers(0, 2**32),
    strategies.sampled_from([frozenset({"chains"}), EL, HORN, ALC, SROIQD - {"counting"}]),
)
def test_only_the_classes_that_are_done_again_can_move(seed, features):
    generator, edits = Generator(seed, features), 12
    generator.classes = [f":C{at}" for at in range(generator.random.choice([6, 12, 24]))]
    forms = ["Sub(%A% %C%)", "Sub(%A% Some(%R% %A%))", "Sub(Some(%R% %A%) %A%)", "Eq(%A% %C%)", "Sub(%A% %A%)"]
    texts = [generator.fill(generator.random.choice(forms), 1) for _ in range(len(generator.classes) + edits)]
    source = ontology(PADDING + texts + [generator.axiom() for _ in range(6)])
    padding, pool = source.axioms[: len(PADDING)], source.axioms[len(PADDING) :]
    stated = set(generator.random.sample(pool, len(pool) // 2))
    source.axioms = padding + sorted(stated)
    base = KnowledgeBase(source)
    for _ in range(edits):
        axiom = generator.random.choice(pool)
        stated ^= {axiom}
        base.edit(Edit(added=[axiom]) if axiom in stated else Edit(removed=[axiom]))
        result, expected = (infer(task, Wanted()) for task in (Task(base, Budget()), Task.on(source, Budget())))
        assert result.consistent == expected.consistent
        if result.consistent:
            assert places(result) == places(expected)


@FEWER
@given(strategies.integers(0, 2**32), strategies.sampled_from([EL - {"nominals"}, EL, HORN, SROIQD - {"counting"}]))
def test_adding_and_removing_axioms(seed, features):
    generator, onto, stated = random_world(seed, features)
    chance = generator.random
    into_itself, values = chance.random() < 0.25, chance.random() < 0.3
    for _ in range(8):
        if check(onto, into_itself, infer_property_values=values) is owl.OwlReadyInconsistentOntologyError and stated:
            store.delete(onto, stated.pop())
        for _ in range(chance.randint(1, 2)):
            if stated and chance.random() < 0.5:
                store.delete(onto, stated.pop(chance.randrange(len(stated))))
            else:
                stated.append(state(onto, [generator.axiom()]))


@FEWER
@given(strategies.integers(0, 2**32), strategies.sampled_from([EL, SROIQD - {"counting"}]))
def test_changing_any_row(seed, features):
    generator, onto, _ = random_world(seed, features)
    chance, database = generator.random, onto.world.graph.db
    padding = "(SELECT storid FROM resources WHERE iri GLOB '*Padding*')"
    for _ in range(8):
        check(onto)
        rows = database.execute(f"SELECT rowid, * FROM objs WHERE s NOT IN {padding}").fetchall()
        row = chance.choice(rows)
        other = chance.choice([each for each in rows if each[3] == row[3]])
        database.execute(
            chance.choice(
                [
                    f"DELETE FROM objs WHERE rowid = {row[0]}",
                    f"DELETE FROM objs WHERE s = {row[2]} OR o = {row[2]}",
                    f"UPDATE OR REPLACE objs SET o = {other[4]} WHERE rowid = {row[0]}",
                    f"UPDATE OR IGNORE objs SET s = {other[2]} WHERE rowid = {row[0]}",
                    f"UPDATE OR IGNORE objs SET c = {other[1]} WHERE rowid = {row[0]}",
                    f"INSERT OR REPLACE INTO objs VALUES ({other[1]}, {row[2]}, {row[3]}, {other[4]})",
                    "UPDATE OR IGNORE datas SET o = 2",
                ]
            )
        )


def test_python_edits_take_no_full_pass_and_reach_the_objects(full_passes):
    onto = padded(kitchen())
    sync_reasoner(onto.world, debug=0)
    assert full_passes == ["read", "reasoned"]

    def changes():
        report = sync_reasoner(onto.world, debug=0)
        return added(report), len(report.withdrawn)

    assert changes() == (set(), 0)
    onto.Chili.is_a = [owl.Thing]
    onto.Chili.label = ["chili"]
    assert changes() == (set(), 2) and onto.penne.warning() == "none"
    onto.Chili.is_a.append(onto.Spicy)
    assert changes() == ({"Arrabbiata subClassOf SpicyDish", "penne type SpicyDish"}, 0)
    curry = new_class(onto, "Curry", onto.Dish)
    curry.is_a += [
        onto.has_ingredient.some(onto.Chili),
        new_class(onto, "comes_from", owl.ObjectProperty).some(owl.Thing),
    ]
    korma = curry("korma")
    assert changes() == ({"Curry subClassOf SpicyDish"}, 0) and korma.warning() == "hot"
    owl.destroy_entity(korma)
    owl.destroy_entity(curry)
    assert changes() == (set(), 0)
    onto.penne.is_a.append(owl.Not(onto.Dish))
    with pytest.raises(owl.OwlReadyInconsistentOntologyError, match="penne"):
        changes()
    onto.penne.is_a.pop(-1)
    assert changes() == (set(), 0) and full_passes == ["read", "reasoned"]


def test_an_axiom_can_be_taken_back_whatever_the_order_of_its_operands(full_passes):
    onto = padded(kitchen())
    sync_reasoner(onto.world, debug=0)
    for first, second in [(onto.Spicy, onto.Dish), (onto.Dish, onto.Spicy)]:
        onto.garlic.is_a.append(all_three := first & second & onto.Sauce)
        assert "garlic type Spicy" in added(sync_reasoner(onto.world, debug=0))
        onto.garlic.is_a.remove(all_three)
        assert sync_reasoner(onto.world, debug=0).withdrawn
    onto.SpicyDish.equivalent_to = []
    assert len(sync_reasoner(onto.world, debug=0).withdrawn) == 2 and full_passes == ["read", "reasoned"]


def test_inferences_in_the_users_own_ontology_are_not_taken_for_edits(full_passes):
    onto = padded(kitchen())
    state(onto, [f"Eq(:Padding{at} :Twin{at})" for at in range(3)], declare=True)
    assert len(sync_reasoner(onto, debug=0).added) > 3
    assert sync_reasoner(onto, debug=0).added == [] and full_passes == ["read", "reasoned"]


def test_a_class_follows_a_parent_that_only_the_tableau_can_place():
    onto = padded(owl.World().get_ontology(EX))
    state(onto, ["Sub(:D Or(Some(:r :E) :F))", "Sub(:C And(:D Some(:r :E)))", "Sub(Some(:r :E) :G)"], declare=True)
    link = state(onto, ["Sub(:F :G)"])
    check(onto)
    store.delete(onto, link)
    assert check(onto)[0] == [(EX + "C", RDFS + "subClassOf", EX + "G")]


def test_a_query_that_is_being_read_goes_on():
    onto = padded(owl.World().get_ontology(EX))
    rows = onto.world.sparql(f"SELECT ?x {{ ?x rdfs:subClassOf* <{EX}Padding0> }}")
    assert len([sync_reasoner(onto.world, debug=0) for _ in rows]) == len(PADDING) + 1


def test_a_saved_world_stays_saved_if_nothing_is_inferred():
    onto = padded(owl.World().get_ontology(EX))
    onto.world.save()
    assert sync_reasoner(onto, debug=0).added == [] and not onto.world.graph.has_changes()


def test_an_interruption_at_the_very_end_changes_nothing(monkeypatch):
    def interrupt(_):
        raise KeyboardInterrupt

    onto = padded(kitchen())
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(KnowledgeBase, "mark", interrupt)
        sync_reasoner(onto.world, debug=0)
    assert onto.penne.is_a == [onto.Dish] and len(sync_reasoner(onto.world, debug=0).added) == 2


def drop_spiciness(database):
    database.execute(
        f"DELETE FROM objs WHERE p = {owl.rdfs_subclassof} AND o = (SELECT storid FROM resources WHERE iri = '{KITCHEN}Spicy')"
    )


def by_sparql(onto, _):
    with onto:
        onto.world.sparql(
            f"DELETE {{ ?x rdfs:subClassOf <{KITCHEN}Spicy> }} WHERE {{ ?x rdfs:subClassOf <{KITCHEN}Spicy> }}"
        )


def by_reloading(onto, folder):
    onto.save(str(folder / "kitchen.nt"), format="ntriples")
    lines = (folder / "kitchen.nt").read_text().splitlines(keepends=True)
    (folder / "kitchen.nt").write_text("".join(line for line in lines if f"subClassOf> <{KITCHEN}Spicy>" not in line))
    with (folder / "kitchen.nt").open("rb") as file:
        onto.load(fileobj=file, reload=True)


def by_another_connection(onto, folder):
    onto.world.save()
    drop_spiciness(other := sqlite3.connect(folder / "world.sqlite3"))
    other.commit()
    other.close()


def by_a_rollback(onto, _):
    database = onto.world.graph.db
    drop_spiciness(database)
    database.commit()
    onto.Chili.is_a = [owl.Thing]
    onto.Chili.is_a.append(onto.Spicy)
    assert sync_reasoner(onto.world, debug=0).withdrawn == []
    database.rollback()


def by_replacing_and_then_deleting(onto, _):
    onto.world.graph.db.execute(
        "REPLACE INTO objs SELECT * FROM objs WHERE s = ? AND o = ?", [onto.Chili.storid, onto.Spicy.storid]
    )
    assert sync_reasoner(onto.world, debug=0).withdrawn == []
    drop_spiciness(onto.world.graph.db)


def by_sql(*statements):
    def change(onto, _):
        for statement in statements:
            onto.world.graph.db.execute(statement)
        drop_spiciness(onto.world.graph.db)

    return change


def by_moving_to_a_file(onto, folder):
    onto.world.set_backend(filename=str(folder / "moved.sqlite3"))
    drop_spiciness(onto.world.graph.db)


@pytest.mark.parametrize(
    "change",
    [
        by_sparql,
        by_reloading,
        by_another_connection,
        by_a_rollback,
        by_replacing_and_then_deleting,
        by_moving_to_a_file,
        by_sql(),
        by_sql("DROP TRIGGER owl_lite_objs_DELETE"),
        by_sql("COMMIT", "VACUUM"),
        by_sql("COMMIT", "PRAGMA temp_store = file"),
        by_sql(*["UPDATE objs SET c = c"] * 10),
    ],
)
def test_a_change_is_noticed_however_it_was_made(change, tmp_path):
    on_disk = {"filename": str(tmp_path / "world.sqlite3"), "exclusive": False}
    onto = padded(kitchen(owl.World(**on_disk if change is not by_moving_to_a_file else {})))
    sync_reasoner(onto.world, debug=0)
    change(onto, tmp_path)
    assert len(sync_reasoner(onto.world, debug=0).withdrawn) == 2


def test_a_renamed_class_and_a_tampered_inference_are_noticed():
    onto = padded(kitchen())
    sync_reasoner(onto.world, debug=0)
    onto.Arrabbiata.name = "Angry"
    onto.world.graph.db.execute(f"DELETE FROM objs WHERE c = {onto.world.get_ontology(INFERENCES).graph.c}")
    assert added(sync_reasoner(onto.world, debug=0)) == {"Angry subClassOf SpicyDish", "penne type SpicyDish"}
    state(onto.world.get_ontology(INFERENCES), ["Sub(:Padding1 :Padding9)"])
    assert len(sync_reasoner(onto.world, debug=0).withdrawn) == 1


def test_the_file_and_its_transactions_are_left_alone(tmp_path):
    onto = kitchen(world := owl.World(filename=str(tmp_path / "world.sqlite3")))
    onto.penne.is_a.append(owl.Nothing)
    world.save()
    before = (tmp_path / "world.sqlite3").read_bytes()
    with pytest.raises(owl.OwlReadyInconsistentOntologyError):
        sync_reasoner(world, debug=0)
    assert not world.graph.db.in_transaction and (tmp_path / "world.sqlite3").read_bytes() == before


def test_the_memory_goes_with_the_world():
    world = owl.World()
    state(onto := world.get_ontology(EX), ["Sub(:A :B)", "Eq(:C And(:A :B))"], declare=True)
    sync_reasoner(world, debug=0)
    references = weakref.ref(world), weakref.ref(world._owl_lite_memory)
    del world, onto
    gc.collect()
    assert [reference() for reference in references] == [None, None]


@pytest.mark.skipif(not COMPILED, reason="takes minutes, and only compiled code can lose a reference")
def test_ten_thousand_runs_leak_nothing(monkeypatch):
    """Most are on one world, edited each time. Every fiftieth is on a new one."""
    onto = owl.World().get_ontology(EX)
    state(
        onto,
        [f"Sub(:Padding{at} :Padding0)" for at in range(1, 12)] + ["Eq(:C And(:A :B))", "Sub(:D :A)"],
        declare=True,
    )
    row = [private.storid(onto.world, EX + "D"), owl.rdfs_subclassof, private.storid(onto.world, EX + "B")]

    def blocks_after(runs):
        for run in range(runs):
            (private.delete_triple if run % 2 else private.add_triple)(onto, *row)
            report = sync_reasoner(onto.world, debug=0)
            assert len(report.withdrawn if run % 2 else report.added) >= 1
            if not run % 50:
                state(other := owl.World().get_ontology(EX), ["Sub(:A Or(:B :C))"], declare=True)
                sync_reasoner(other.world, debug=0)
        gc.collect()
        return sys.getallocatedblocks()

    warm = blocks_after(500)
    assert blocks_after(10_000) - warm < 2000


def test_inferences_that_outnumber_the_facts_do_not_end_the_tracking(full_passes):
    onto = padded(kitchen())
    chain = [owl.Thing(f"link{at}", namespace=onto) for at in range(70)]
    for first, second in pairwise(chain):
        first.has_ingredient = [second]
    assert len(sync_reasoner(onto.world, infer_property_values=True, debug=0).added) > 2000
    chain[0].has_ingredient.remove(chain[1])
    assert len(sync_reasoner(onto.world, debug=0).withdrawn) == 68 and full_passes.count("read") == 1
