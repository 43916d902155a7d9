import datetime
import types

import owlready2 as owl
import pytest

import owl_lite_reasoner
from owl_lite_reasoner import IncompleteError, IncompleteWarning, sync_reasoner, sync_reasoner_pellet
from owl_lite_reasoner.adapters.owlready import objects, private, store, writeback

pytestmark = pytest.mark.filterwarnings("error::owl_lite_reasoner.IncompleteWarning")
INFERENCES = "http://inferrences/"


def kitchen(world=None):
    onto = (world or owl.World()).get_ontology("http://example.org/kitchen#")
    with onto:

        class Dish(owl.Thing):
            def warning(self):
                return "none"

        class Spicy(owl.Thing): ...

        class has_ingredient(owl.ObjectProperty, owl.TransitiveProperty): ...

        class Chili(Spicy): ...

        class Sauce(owl.Thing):
            is_a = [has_ingredient.some(Chili)]  # noqa: RUF012

        class SpicyDish(Dish):
            equivalent_to = [Dish & has_ingredient.some(Spicy)]  # noqa: RUF012

            def warning(self):
                return "hot"

        class Arrabbiata(Dish):
            is_a = [has_ingredient.some(Sauce)]  # noqa: RUF012

        Dish("penne", has_ingredient=[Sauce("sauce", has_ingredient=[owl.Thing("garlic")])])
    return onto


def new_class(onto, name, *bases):
    with onto:
        return types.new_class(name, bases or (owl.Thing,))


def state(onto):
    world = onto.world
    entities = [*onto.classes(), *onto.individuals()]
    live = [
        (list(each.is_a), list(each.equivalent_to), type(each), getattr(each, "__bases__", None)) for each in entities
    ]
    return world.graph.execute("SELECT * FROM quads ORDER BY 1, 2, 3, 4").fetchall(), live, set(world.ontologies)


def added(report):
    return {" ".join(part.rpartition("#")[2] for part in triple) for triple in report.added}


def test_only_direct_and_new_triples_are_written_and_methods_follow():
    onto = kitchen()
    assert onto.penne.warning() == "none"
    report = sync_reasoner(onto.world, debug=0)
    assert added(report) == {"Arrabbiata subClassOf SpicyDish", "penne type SpicyDish"} and report.complete
    assert len(onto.world.get_ontology(INFERENCES).graph) == 3  # with its header
    assert onto.penne.is_a == [onto.SpicyDish] and onto.penne.warning() == "hot"
    assert onto.Arrabbiata.is_a == [onto.has_ingredient.some(onto.Sauce), onto.SpicyDish]
    before = state(onto)
    assert sync_reasoner(onto.world, debug=0).added == [] and state(onto) == before


def test_the_target_is_the_with_block_or_else_the_argument():
    onto = kitchen()
    other = onto.world.get_ontology("http://example.org/other#")
    with other:
        sync_reasoner(onto, debug=0)
    assert len(other.graph) == 3 and INFERENCES not in onto.world.ontologies
    onto = kitchen()
    size = len(onto.graph)
    sync_reasoner(onto, debug=0)
    assert len(onto.graph) == size + 2


def test_a_list_is_read_alone_and_parents_from_elsewhere_stay():
    onto = kitchen()
    other = onto.world.get_ontology("http://example.org/other#")
    pasta = new_class(other, "Pasta")
    with other:
        onto.penne.is_a.append(pasta)
        owl.AllDisjoint([pasta, onto.SpicyDish])
    sync_reasoner([onto], debug=0)
    assert set(onto.penne.is_a) == {onto.SpicyDish, pasta}


def test_equivalent_and_unsatisfiable_classes():
    onto = kitchen()
    hot, bland = new_class(onto, "Hot"), new_class(onto, "Bland", onto.Arrabbiata)
    hot.equivalent_to = [onto.has_ingredient.some(onto.Spicy) & onto.Dish]
    bland.is_a.append(owl.Not(onto.SpicyDish))
    assert hot not in onto.SpicyDish.INDIRECT_equivalent_to
    sync_reasoner(onto.world, debug=0)
    assert hot in onto.SpicyDish.equivalent_to and onto.SpicyDish in hot.INDIRECT_equivalent_to
    assert set(onto.world.inconsistent_classes()) == {bland, owl.Nothing} and onto.Arrabbiata in bland.is_a
    assert set(onto.penne.is_a) == {hot, onto.SpicyDish} and owl.Nothing.equivalent_to == []


def test_a_class_that_is_equivalent_to_its_parent_keeps_its_methods():
    onto = kitchen()
    hot = new_class(onto, "Hot", onto.SpicyDish)
    onto.SpicyDish.is_a.append(hot & onto.Dish)
    sync_reasoner(onto.world, debug=0)
    assert hot.is_a == [onto.SpicyDish] and hot("curry").warning() == "hot"


def test_property_values_reach_cached_attributes():
    onto = kitchen()
    assert onto.penne.has_ingredient == [onto.sauce] and onto.garlic.INVERSE_has_ingredient == [onto.sauce]
    sync_reasoner(onto.world, infer_property_values=True, debug=0)
    assert set(onto.penne.has_ingredient) == {onto.sauce, onto.garlic}
    assert set(onto.garlic.INVERSE_has_ingredient) == {onto.sauce, onto.penne}


@pytest.mark.parametrize(
    "value",
    [3, 0.1, 1e-9, float("inf"), True, "x", owl.locstr("x", "en"), datetime.date(2020, 2, 29),
     datetime.datetime(2020, 2, 29, 1, 2, 3), datetime.timedelta(days=1, seconds=5),  owl.locstr("x", "en-GB")],
)  # fmt: skip
def test_python_values_are_understood_and_come_back(value):
    onto = kitchen()
    general = new_class(onto, "general", owl.DataProperty)
    new_class(onto, "special", general)
    marked = new_class(onto, "Marked")
    marked.equivalent_to = [general.value(value)]
    onto.garlic.special = [value]
    sync_reasoner_pellet(onto.world, infer_data_property_values=True, debug=0)
    assert onto.garlic.is_a == [marked] and onto.garlic.general == onto.garlic.special == [value]


@pytest.mark.parametrize(("length", "spelt"), [({"hours": -1}, "-PT1H"), ({"microseconds": 5}, "PT0.000005S")])
def test_durations_keep_their_value_and_are_not_written_again(length, spelt):
    onto = kitchen()
    general = new_class(onto, "general", owl.DataProperty)
    new_class(onto, "special", general)[onto.garlic] = [datetime.timedelta(**length)]
    report = sync_reasoner_pellet(onto.world, infer_data_property_values=True, debug=0)
    assert [(p, o.split('"')[1]) for s, p, o in report.added if s == onto.garlic.iri] == [(general.iri, spelt)]


def test_inconsistency_changes_nothing():
    onto = kitchen()
    onto.penne.is_a.append(owl.Not(onto.SpicyDish))
    before = state(onto)
    with pytest.raises(owl.OwlReadyInconsistentOntologyError):
        sync_reasoner(onto.world, debug=0)
    assert state(onto) == before


def test_an_incomplete_run_warns_or_raises():
    onto = kitchen()
    onto.Sauce.is_a.append(onto.has_ingredient.max(5))
    before = state(onto)
    with pytest.raises(IncompleteError, match="has_ingredient max 5"):
        sync_reasoner(onto.world, debug=0, strict=True)
    assert state(onto) == before
    with pytest.warns(IncompleteWarning, match="has_ingredient max 5") as caught:
        assert not sync_reasoner(onto.world, debug=0).complete
    assert caught[0].filename == __file__ and onto.penne.is_a == [onto.SpicyDish]


def test_a_time_out_changes_nothing():
    onto = kitchen()
    before = state(onto)
    with pytest.raises(TimeoutError):
        sync_reasoner(onto.world, debug=0, timeout=0)
    assert state(onto) == before


@pytest.mark.parametrize("committed", [False, True])
@pytest.mark.parametrize(
    ("owner", "step"),
    [(writeback, "difference"), (objects.LiveObjects, "_equate"), (objects.LiveObjects, "_reparent"),
     (objects.LiveObjects, "update"), (store, "delete"), (store, "insert")],
)  # fmt: skip
def test_a_failure_after_any_step_of_the_write_back_changes_nothing(monkeypatch, owner, step, committed):
    onto = kitchen()
    new_class(onto, "Hot").equivalent_to = [onto.SpicyDish]
    if committed:
        onto.world.graph.commit()
    before, original = state(onto), getattr(owner, step)

    def interrupted(*arguments):
        original(*arguments)
        raise KeyboardInterrupt

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(owner, step, interrupted)
        sync_reasoner(onto.world, infer_property_values=True, debug=0)
    assert state(onto) == before and onto.penne.has_ingredient == [onto.sauce]
    sync_reasoner(onto.world, debug=0)
    assert set(onto.penne.is_a) == {onto.Hot, onto.SpicyDish}


def test_no_python_objects_are_made_for_a_world_that_has_none(tmp_path):
    kitchen().save(str(tmp_path / "kitchen.owl"))
    world = owl.World()
    world.get_ontology((tmp_path / "kitchen.owl").as_uri()).load()
    before = set(private.live_entities(world, None))
    assert len(sync_reasoner(world, debug=0).added) == 2
    assert set(private.live_entities(world, None)) == before


def test_install_and_uninstall():
    original = owl.sync_reasoner_pellet
    assert original is not sync_reasoner_pellet
    for _ in range(2):
        owl_lite_reasoner.install()
    assert owl.sync_reasoner is owl.reasoning.sync_reasoner_hermit is sync_reasoner
    owl_lite_reasoner.uninstall()
    assert owl.sync_reasoner_pellet is owl.reasoning.sync_reasoner_pellet is original


def test_equivalent_types_of_which_one_derives_from_the_other_leave_the_objects_whole():
    onto = owl.World().get_ontology("http://example.org/twins#")
    derived, base = new_class(onto, "Derived"), new_class(onto, "Base")
    derived.is_a.append(base)
    base.equivalent_to = [derived]
    individual, child = base("x"), new_class(onto, "Child", base)
    sync_reasoner(onto.world, debug=0)
    assert individual.name == "x" and {base, derived} <= set(type(individual).__mro__)
    assert base in child.__mro__ and child("y").name == "y"


def test_a_link_is_written_even_if_an_intersection_of_one_class_states_it():
    onto = owl.World().get_ontology("http://example.org/wrapped#")
    new_class(onto, "A").is_a.append(owl.And([new_class(onto, "B")]))
    assert added(sync_reasoner(onto.world, debug=0)) == {"A subClassOf B"}


def test_individuals_of_the_same_types_change_alike_and_keep_their_own_restrictions(capsys):
    onto = kitchen()
    cheap = new_class(onto, "Cheap")
    dishes = [onto.Dish(f"dish{at}", has_ingredient=[onto.sauce] * (at % 3 > 0)) for at in range(6)]
    for dish in dishes:
        dish.is_a.extend([cheap, onto.has_ingredient.value(dish)])
    sync_reasoner(onto.world)
    for at, dish in enumerate(dishes):
        kind = onto.SpicyDish if at % 3 else onto.Dish
        assert set(dish.is_a) == {kind, cheap, onto.has_ingredient.value(dish)}
        assert set(type(dish).__bases__) == {kind, cheap}
    assert capsys.readouterr().err.count("Reparenting kitchen.dish") == 4
