"""sync_reasoner over time, on disk, and among listeners and threads."""

import random
import signal
import sqlite3
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import owlready2 as owl
import pytest
from hypothesis import given, settings, strategies
from owlready2.observe import observe, start_observing
from support import ROOT
from test_sync import INFERENCES, added, kitchen, new_class, state

from owl_lite_reasoner import IncompleteWarning, Reasoner, sync_reasoner, sync_reasoner_pellet
from owl_lite_reasoner.adapters.owlready import private
from owl_lite_reasoner.adapters.owlready.world import WorldSource


def inferred(world):
    return {tuple(map(str, triple)) for triple in world.as_rdflib_graph().get_context(world.get_ontology(INFERENCES))}


def test_what_no_longer_follows_is_withdrawn():
    onto = kitchen()
    hot = new_class(onto, "Hot")
    hot.equivalent_to = [onto.Dish & onto.has_ingredient.some(onto.Spicy)]
    sync_reasoner(onto.world, infer_property_values=True, debug=0)
    assert hot in onto.SpicyDish.equivalent_to and onto.garlic in onto.penne.has_ingredient
    assert sync_reasoner(onto.world, debug=0).withdrawn == []  # the values still follow, though not asked for

    onto.Sauce.is_a.remove(onto.has_ingredient.some(onto.Chili))
    onto.sauce.has_ingredient = []
    hot.equivalent_to.remove(hot.equivalent_to[0])
    report = sync_reasoner(onto.world, debug=0)
    assert (
        onto.penne.is_a == [onto.Dish] and onto.penne.warning() == "none" and onto.penne.has_ingredient == [onto.sauce]
    )
    assert onto.Arrabbiata.__bases__ == (onto.Dish,) and hot.is_a == [owl.Thing]
    assert hot not in onto.SpicyDish.INDIRECT_equivalent_to and not hot.equivalent_to
    assert len(inferred(onto.world)) == 1 and len(report.withdrawn) == 8 and report.added == []


def test_other_ontologies_and_incomplete_runs_lose_nothing():
    onto = kitchen()
    sync_reasoner(onto, debug=0)  # into the user's own ontology
    onto.Sauce.is_a.remove(onto.has_ingredient.some(onto.Chili))
    assert sync_reasoner(onto.world, debug=0).withdrawn == [] and onto.penne.is_a == [onto.SpicyDish]

    onto = kitchen()
    sync_reasoner(onto.world, debug=0)
    onto.Sauce.is_a = [owl.Thing, onto.has_ingredient.max(5)]
    with pytest.warns(IncompleteWarning):
        assert sync_reasoner(onto.world, debug=0).withdrawn == []
    assert onto.penne.is_a == [onto.SpicyDish]


@settings(max_examples=40)
@given(strategies.integers(0, 2**32))
def test_edits_between_runs_end_as_one_run_would(seed):
    def build(history):
        onto = owl.World().get_ontology("http://example.org/edits#")
        classes = [new_class(onto, name) for name in "ABCDE"]
        role, rng = new_class(onto, "r", owl.ObjectProperty), random.Random(seed)
        marks = [new_class(onto, f"Mark{at}") for at in range(3)]
        individuals = [rng.choice(classes)(name) for name in "ab"]
        for _ in range(6):
            class_ = rng.choice(classes)
            class_.equivalent_to = [
                role.some(owl.And(rng.sample(marks, rng.randint(2, 3))) if rng.random() < 0.5 else rng.choice(marks))
            ]
            if history:
                sync_reasoner(onto.world, debug=0)
        sync_reasoner(onto.world, debug=0)
        shapes = {each.name: {parent.name for parent in each.is_a} for each in [*classes, *individuals]}
        return shapes, inferred(onto.world)

    assert build(history=True) == build(history=False)


def test_a_saved_world_reopens_with_its_inferences_and_can_withdraw_them(tmp_path):
    path = str(tmp_path / "world.sqlite3")
    onto = kitchen(world := owl.World(filename=path))
    sync_reasoner(world, debug=0)
    world.save()
    world.close()

    onto = (world := owl.World(filename=path)).get_ontology(onto.base_iri)
    assert onto.SpicyDish in onto.penne.is_a and sync_reasoner(world, debug=0).added == []
    onto.penne.has_ingredient = []
    assert len(sync_reasoner(world, debug=0).withdrawn) == 1 and onto.penne.is_a == [onto.Dish]


def test_a_read_only_world_is_left_as_it_is(tmp_path):
    kitchen(world := owl.World(filename=str(tmp_path / "world.sqlite3")))
    world.save()
    world.close()
    onto = owl.World(filename=str(tmp_path / "world.sqlite3"), read_only=True).get_ontology(
        "http://example.org/kitchen#"
    )
    before = state(onto)
    with pytest.raises(sqlite3.OperationalError, match="readonly"):
        sync_reasoner(onto.world, debug=0)
    assert state(onto) == before


def test_listeners_hear_of_inferences_and_withdrawals():
    onto = kitchen()
    start_observing(onto.world)
    heard = []
    observe(onto.penne, lambda _, properties: heard.append(list(onto.penne.is_a)))
    sync_reasoner(onto.world, debug=0)
    assert heard == [[onto.SpicyDish]]
    onto.Sauce.is_a = [owl.Thing]
    sync_reasoner(onto.world, debug=0)
    assert heard[1:] == [[onto.Dish]]


def test_two_worlds_in_two_threads():
    def work(is_spicy):
        for _ in range(10):
            onto = kitchen()
            if not is_spicy:
                onto.Sauce.is_a = [owl.Thing]
            with onto:
                sync_reasoner_pellet(onto.world, infer_property_values=True, debug=0)
            assert onto.penne.warning() == ("hot" if is_spicy else "none")

    with ThreadPoolExecutor(2) as threads:
        list(threads.map(work, [True, False]))


@pytest.mark.skipif(sys.platform == "win32", reason="needs SIGKILL")
def test_a_killed_process_leaves_the_data_whole(tmp_path):
    onto = kitchen(world := owl.World(filename=(path := str(tmp_path / "world.sqlite3"))))
    for number in range(3000):
        onto.Arrabbiata(f"plate{number}", has_ingredient=[onto.sauce])
    world.save()
    before = state(onto)[0]
    world.close()
    script = f"""
import os, owlready2, owl_lite_reasoner
from owl_lite_reasoner.adapters.owlready import store
world, insert = owlready2.World(filename={path!r}), store.insert
world.graph.execute("PRAGMA cache_size = 1")  # so that the changes reach the file
store.insert = lambda *arguments: (insert(*arguments), os.kill(os.getpid(), 9))
owl_lite_reasoner.sync_reasoner(world, infer_property_values=True, debug=0)
"""
    assert subprocess.run([sys.executable, "-I", "-c", script], cwd=ROOT).returncode == -signal.SIGKILL
    assert state(owl.World(filename=path).get_ontology(onto.base_iri))[0] == before


def test_the_bridges_faults_are_not_copied():
    onto = kitchen()
    everything, species = new_class(onto, "Everything"), new_class(onto, "Species")
    with onto:
        owl.GeneralClassAxiom(onto.Dish | owl.Not(onto.Dish)).is_a.append(everything)
        private.add_triple(onto, onto.Chili.storid, owl.rdf_type, species.storid)
    report = sync_reasoner(onto.world, debug=0)
    assert "Everything equivalentClass Thing" in added(report) and owl.Thing.equivalent_to == []
    assert not issubclass(onto.Chili, species) and "Chili type Spicy" not in added(report)


def test_a_missing_private_name_fails_clearly(monkeypatch):
    onto = kitchen()
    monkeypatch.delattr(owl.base, "LOADING")
    with pytest.raises(RuntimeError, match="is not supported: it lacks LOADING"):
        sync_reasoner(onto.world, debug=0)


@pytest.mark.parametrize("label", [[], ["hot dishes"]])
def test_a_malformed_rule_is_told_by_its_label_and_its_names(label):
    onto = kitchen()
    with onto:
        owl.Imp().set_as_rule("Dish(?x), has_ingredient(?x, garlic) -> SpicyDish(?x)").label = label
    owl.destroy_entity(onto.garlic)
    with pytest.warns(IncompleteWarning):
        (omission,) = sync_reasoner(onto.world, debug=0).omissions
    assert all(word in omission.axiom for word in ["#Dish", "#has_ingredient", "#SpicyDish", *label])


def shared_world(path, **options):
    """Saved, and open to other connections, with the number of rows that those see."""
    onto = kitchen(world := owl.World(filename=str(path), exclusive=False, **options))
    world.save()
    other = sqlite3.connect(path, timeout=0, isolation_level=None)
    return onto, other, lambda: other.execute("SELECT count(*) FROM objs").fetchall()


LOCKS = [{}, {"lock": threading.RLock()}, {"extra_lock": threading.RLock()}]


@pytest.mark.parametrize("options", LOCKS)
def test_inferences_wait_for_the_callers_save(tmp_path, options):
    onto, _, count = shared_world(tmp_path / "world.sqlite3", **options)
    before = count()
    sync_reasoner(onto.world, debug=0)
    assert count() == before and not onto.world.graph.has_write_lock()
    onto.world.graph.db.rollback()
    assert onto.world.graph.db.execute("SELECT count(*) FROM objs").fetchall() == before


@pytest.mark.parametrize("options", LOCKS)
@pytest.mark.parametrize("has_inferences", [False, True])
def test_a_run_with_nothing_to_write_needs_no_lock_and_leaves_none(tmp_path, options, has_inferences):
    onto, other, _ = shared_world(tmp_path / "world.sqlite3", **options)
    sync_reasoner(onto.world if has_inferences else onto, infer_property_values=True, debug=0)
    onto.world.save()
    other.execute("BEGIN IMMEDIATE")
    assert sync_reasoner(onto.world, infer_property_values=True, debug=0).added == []
    other.execute("DELETE FROM objs WHERE s = ?", [onto.garlic.storid])
    other.execute("COMMIT")
    assert not onto.world.graph.db.in_transaction and not onto.world.graph.has_changes()


def test_a_time_out_that_is_still_held_leaves_no_lock(tmp_path):
    onto, other, _ = shared_world(tmp_path / "world.sqlite3")
    with pytest.raises(TimeoutError) as held:
        sync_reasoner(onto.world, debug=0, timeout=0)
    other.execute("BEGIN EXCLUSIVE")
    assert held.traceback


def test_a_read_only_world_with_nothing_to_infer_syncs(tmp_path):
    onto, _, _ = shared_world(tmp_path / "world.sqlite3")
    sync_reasoner(onto, debug=0)
    onto.world.save()
    world = owl.World(filename=str(tmp_path / "world.sqlite3"), exclusive=False, read_only=True)
    assert sync_reasoner(world, debug=0).added == []


def undo_by_rollback(database, ask):
    database.rollback()


def undo_and_begin_again(database, ask):
    database.rollback()
    database.execute("BEGIN")


def undo_to_savepoints(database, ask):
    database.execute("ROLLBACK TO second")
    assert ask() == 3
    database.execute("ROLLBACK TO first")


@pytest.mark.parametrize("undo", [undo_by_rollback, undo_and_begin_again, undo_to_savepoints])
@pytest.mark.parametrize("question", ["instances", "query"])
def test_a_reasoner_follows_a_rollback(undo, question):
    onto = kitchen()
    onto.Dish("rice")
    onto.world.save()
    database, reasoners = onto.world.graph.db, [Reasoner(onto.world), Reasoner(onto.world)]

    def ask():
        argument = "Dish" if question == "instances" else "q(x) :- Dish(x)"
        (count,) = {len(list(getattr(each, question)(argument))) for each in reasoners}
        return count

    database.execute("BEGIN")
    for name in ("first", "second"):
        database.execute(f"SAVEPOINT {name}")
        onto.Dish(name)
    assert ask() == 4
    undo(database, ask)
    assert ask() == 2


def test_reasoners_on_a_world_that_stays_as_it_is_read_it_once(monkeypatch):
    onto, reads, read = kitchen(), [], WorldSource.decode
    monkeypatch.setattr(WorldSource, "decode", lambda *arguments: reads.append(1) or read(*arguments))
    reasoners = [Reasoner(onto.world), Reasoner(onto.world)]
    for _ in range(3):
        assert all(each.instances(onto.SpicyDish) == {onto.penne} for each in reasoners)
        onto.world.save()
    assert len(reads) == 2


def test_a_question_does_not_end_a_query_that_is_being_read():
    onto = kitchen()
    rows = onto.world.graph.db.execute("SELECT 1 FROM resources WHERE storid < 4 UNION ALL SELECT 1 FROM store")
    assert [Reasoner(onto.world).is_consistent() for _ in rows] == [True] * 4


def test_a_reasoner_follows_its_world_to_another_backend(tmp_path):
    onto = kitchen()
    reasoner = Reasoner(onto.world)
    assert reasoner.instances(onto.Dish) == {onto.penne} and len(list(reasoner.query("q(x) :- Dish(x)"))) == 1
    first = onto.world.graph
    onto.world.set_backend(filename=str(tmp_path / "moved.sqlite3"))
    first.close()
    rice = onto.Dish("rice")
    assert reasoner.instances(onto.Dish) == {onto.penne, rice} and len(list(reasoner.query("q(x) :- Dish(x)"))) == 2


@pytest.mark.parametrize("is_number_reused", [False, True])
def test_a_run_that_follows_a_rolled_back_one_can_still_withdraw(is_number_reused):
    onto = kitchen()
    onto.world.save()
    sync_reasoner(onto.world, debug=0)
    onto.world.graph.db.rollback()
    other = onto.world.get_ontology("http://example.org/other#") if is_number_reused else onto
    size = len(other.graph)
    assert len(sync_reasoner(onto.world, debug=0).added) == 2 and len(other.graph) == size
    assert onto.world.graph.context_2_user_context(other.graph.c) is other
    onto.Sauce.is_a = [owl.Thing]
    assert len(sync_reasoner(onto.world, debug=0).withdrawn) == 2 and onto.penne.is_a == [onto.Dish]
