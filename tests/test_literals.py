"""Data values on their way into a World, out of it, and through a saved copy."""

import datetime
import math

import owlready2 as owl
import pytest
from owlready2.observe import start_observing
from support import EX
from test_sync import INFERENCES, new_class

from owl_lite_reasoner import Reasoner, sync_reasoner_pellet
from owl_lite_reasoner.adapters.owlready import private
from owl_lite_reasoner.model.vocabulary import XSD

pytestmark = pytest.mark.filterwarnings("error::owl_lite_reasoner.IncompleteWarning")


def sync(argument):
    return sync_reasoner_pellet(argument, infer_property_values=True, infer_data_property_values=True, debug=0)


def packs(world=None):
    """A quotient that does not end, a percentage, a product with 19 digits, and a rule that goes on from the first."""
    onto = (world or owl.World()).get_ontology(EX)
    for name in ("cost", "pieces", "unit", "share", "square", "dozen"):
        new_class(onto, name, owl.DataProperty, owl.FunctionalProperty)
    with onto:
        for rule in [
            "cost(?x, ?c), pieces(?x, ?n), divide(?u, ?c, ?n) -> unit(?x, ?u)",
            "pieces(?x, ?n), divide(?q, 1, ?n), multiply(?s, ?q, 100) -> share(?x, ?s)",
            "cost(?x, ?c), multiply(?s, ?c, ?c) -> square(?x, ?s)",
            "unit(?x, ?u), multiply(?d, ?u, 12) -> dozen(?x, ?d)",
        ]:
            owl.Imp().set_as_rule(rule)
        for name, cost, pieces in [("a", 10.0, 3), ("b", 0.1234567891, 7), ("c", 10.0, 4)]:
            owl.Thing(name, cost=cost, pieces=pieces)
    return onto


def test_computed_decimals_are_numbers_to_owlready2():
    onto = packs()
    sync(onto.world)
    assert (onto.a.unit, onto.a.share, onto.b.square) == (10 / 3, 100 / 3, 0.01524157877488188)
    assert set(onto.world.search(unit=owl.NumS(">", 2, "<", 5))) == {onto.a, onto.c}
    assert list(onto.world.sparql(f"SELECT ?x {{ ?x <{EX}square> ?s FILTER(?s < 1) }}")) == [[onto.b]]


@pytest.mark.parametrize("into_itself", [False, True])
@pytest.mark.parametrize("form", ["sqlite", "rdfxml", "ntriples"])
def test_a_saved_result_is_a_fixed_point(tmp_path, form, into_itself):
    path = str(tmp_path / "saved")
    onto = packs(world := owl.World(filename=path) if form == "sqlite" else owl.World())
    assert len(sync(onto if into_itself else world).added) == 12
    if form == "sqlite":
        world.save()
        world.close()
        again = owl.World(filename=path)
    else:
        world.save(path, format=form)
        assert Reasoner(path).is_consistent()
        (again := owl.World()).get_ontology((tmp_path / "saved").as_uri()).load()
    report = sync(again)
    assert (report.added, report.withdrawn) == ([], []) and again[EX + "a"].unit == 10 / 3


def test_a_file_keeps_every_digit_of_a_product(tmp_path):
    packs().save(path := str(tmp_path / "packs.owl"))
    assert [str(each) for each in Reasoner(path).values("b", "square")] == ["0.01524157877488187881"]


def notes():
    onto = owl.World().get_ontology(EX)
    new_class(onto, "remark", new_class(onto, "note", owl.DataProperty))
    owl.Thing("x", namespace=onto)
    return onto


def shown(values):
    return sorted((type(each).__name__, str(each), getattr(each, "lang", "")) for each in values)


LOOKALIKES = [
    (owl.locstr("Paris", "fr"), owl.locstr("Paris", "en")),
    ("Paris", owl.locstr("Paris", "en")),
    ("2020-01-02", datetime.date(2020, 1, 2)),
    ("true", True),
    (1, True),
    (1, "1"),
]


@pytest.mark.parametrize(("first", "second"), [*LOOKALIKES, (1, 1.0), (1.0, 1), (math.nan, 2.5)])
@pytest.mark.parametrize("is_observed", [False, True])
def test_a_value_follows_its_source_in_datatype_and_language(first, second, is_observed):
    onto = notes()
    if is_observed:
        start_observing(onto.world)
    onto.x.remark = [first, "other"]
    assert len(sync(onto.world).added) == 2 and shown(onto.x.note) == shown([first, "other"])
    onto.world.graph.db.execute("DELETE FROM datas WHERE p = ? AND o IS NOT 'other'", [onto.remark.storid])
    private.add_triple(onto, onto.x.storid, onto.remark.storid, *owl.to_literal(second))
    report = sync(onto.world)
    assert (len(report.added), len(report.withdrawn)) == (1, 1) and shown(onto.x.note) == shown([second, "other"])
    report = sync(onto.world)
    assert (report.added, report.withdrawn) == ([], [])


@pytest.mark.parametrize(("stated", "inferred"), LOOKALIKES)
def test_a_stated_value_does_not_hide_another_of_the_same_spelling(stated, inferred):
    onto = notes()
    onto.x.note, onto.x.remark = [stated], [inferred]
    sync(onto.world)
    assert shown(onto.x.note) == shown([stated, inferred])


def test_each_individual_keeps_its_own_spelling_of_a_number():
    onto = notes()
    onto.x.remark, other = [1], owl.Thing("y", namespace=onto, remark=[1.0])
    sync(onto.world)
    assert shown(onto.x.note) == shown([1]) and shown(other.note) == shown([1.0])


@pytest.mark.parametrize(("value", "datatype"), [(1.0, "double"), (1, "int"), (1.0, "decimal")])
def test_a_stated_number_is_not_repeated_under_another_datatype(value, datatype):
    onto = notes()
    onto.x.note = [1.0]
    private.add_triple(onto, onto.x.storid, onto.remark.storid, value, private.storid(onto.world, XSD + datatype))
    assert sync(onto.world).added == []


def test_a_datatype_that_is_new_to_the_store_is_written_once():
    onto = notes()
    with onto:
        owl.Imp().set_as_rule("remark(?x, ?n), yearMonthDuration(?d, ?n, 0) -> note(?x, ?d)")
    onto.x.remark = [2]
    assert (EX + "x", EX + "note", f'"P2Y"^^<{XSD}yearMonthDuration>') in sync(onto.world).added
    assert sync(onto.world).added == []


def test_a_computed_duration_keeps_its_digits_as_a_fact():
    onto = notes()
    new_class(onto, "third", owl.DataProperty, owl.FunctionalProperty)
    with onto:
        owl.Imp().set_as_rule("remark(?x, ?d), divideDayTimeDuration(?t, ?d, 3) -> third(?x, ?t)")
    onto.x.remark = [datetime.timedelta(seconds=1)]
    sync(onto)
    assert onto.x.third == datetime.timedelta(microseconds=333333) and sync(onto).added == []


@pytest.mark.parametrize(
    ("datatype", "bound", "below", "above"),
    [
        (datetime.datetime, *(datetime.datetime(2020, 1, 1, hour) for hour in (12, 11, 13))),
        (datetime.datetime, *(datetime.datetime(2020, 1, 1, 0, 0, 0, ms * 1000, datetime.timezone.utc) for ms in (5, 4, 6))),
        (datetime.date, *(datetime.date(2020, 1, day) for day in (2, 1, 3))),
        (int, 2.5, 2, 3),
        (int, 2.0, 1, 3),
        (float, 2, 1.5, 2.5),
    ],
)  # fmt: skip
@pytest.mark.filterwarnings("ignore:The default date:DeprecationWarning")
def test_a_bound_given_in_python_is_used(datatype, bound, below, above):
    onto = notes()
    large = new_class(onto, "Large")
    large.equivalent_to = [onto.note.some(owl.ConstrainedDatatype(datatype, min_inclusive=bound))]
    onto.x.note, other = [above], owl.Thing("y", namespace=onto, note=[below])
    sync(onto.world)
    assert (onto.x.is_a, other.is_a) == ([large], [owl.Thing])


# What commit 41695d4 wrote for `packs` with individual "a" alone: decimals with more digits than a double were text.
OLD_VALUES = {
    "unit": "3.3333333333333333333333333333333333",
    "share": "33.33333333333333333333333333333333",
    "square": 100.0,
    "dozen": "39.9999999999999999999999999999999996",
}


def old_world(path, target):
    """The rows of a world that was synced into `target` and saved, and then opened again."""
    onto = packs(world := owl.World(filename=str(path)))
    owl.destroy_entity(onto.b)
    owl.destroy_entity(onto.c)
    priced = new_class(onto, "Priced")
    onto.cost.domain = [priced]
    new_class(onto, "remark", new_class(onto, "note", owl.DataProperty))
    onto.a.remark = [math.nan, owl.locstr("Paris", "en")]
    context, decimal = world.get_ontology(target).graph.c, private.storid(world, XSD + "decimal")
    rows = [(onto[name].storid, value, decimal) for name, value in OLD_VALUES.items()]
    rows += [(onto.note.storid, None, decimal), (onto.note.storid, "Paris", "@fr")]  # the language was once French
    world.graph.db.executemany(f"INSERT INTO datas VALUES ({context}, {onto.a.storid}, ?, ?, ?)", rows)
    world.graph.db.execute(
        "INSERT INTO objs VALUES (?, ?, ?, ?)", [context, onto.a.storid, owl.rdf_type, priced.storid]
    )
    world.save()
    world.close()
    return owl.World(filename=str(path)).get_ontology(EX)


def predicates(triples):
    return sorted(predicate.rpartition("#")[2] for _, predicate, _ in triples)


def test_the_inferences_of_an_earlier_release_are_mended_and_withdrawn(tmp_path):
    onto = old_world(tmp_path / "old.sqlite3", INFERENCES)
    report = sync(onto.world)
    assert predicates(report.added) == predicates(report.withdrawn) == ["dozen", "note", "share", "unit"]
    assert onto.world.search(unit=owl.NumS("<", 5)) == [onto.a] and onto.a.is_a == [onto.Priced]
    onto.world.graph.db.execute("DELETE FROM datas WHERE p IN (?, ?)", [onto.cost.storid, onto.remark.storid])
    assert predicates(sync(onto.world).withdrawn) == ["dozen", "note", "note", "square", "type", "unit"]
    assert onto.a.is_a == [owl.Thing] and onto.a.note == [] and onto.a.share == 100 / 3


def test_what_an_earlier_release_wrote_into_the_users_ontology_contradicts_no_rule(tmp_path):
    onto = old_world(tmp_path / "old.sqlite3", EX)
    report = sync(onto)
    assert [value for _, _, value in report.added] == ['"Paris"@en'] and report.withdrawn == []
