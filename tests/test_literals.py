"""Data values on their way into a World, out of it, and through a saved copy."""

import owlready2 as owl
import pytest
from support import EX
from test_sync import new_class

from owl_lite_reasoner import Reasoner, sync_reasoner_pellet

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
