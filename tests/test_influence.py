"""What an edit can reach, against reasoning over the whole ontology before and after it."""

import random

import pytest
from generators import EL, HORN, SROIQD, Cases, Measurements, Population
from hypothesis import assume, given, strategies
from support import ontology

from owl_lite_reasoner.budget import Budget
from owl_lite_reasoner.facts.assertions import KINDS
from owl_lite_reasoner.knowledge.base import Task
from owl_lite_reasoner.knowledge.inference import infer
from owl_lite_reasoner.knowledge.influence import Influence, reach
from owl_lite_reasoner.results import Wanted

UNNAMED = SROIQD - {"nominals", "top"}
FEATURES = [
    EL - {"nominals", "top"},
    HORN - {"nominals", "top"},
    (HORN | {"rules", "counting"}) - {"nominals", "top"},
    UNNAMED - {"counting", "keys"},
    UNNAMED,
    UNNAMED | {"rules"},
]


def knowledge(source, axioms, with_values):
    """For each individual, its classes, equals and values; None if inconsistent."""
    part = source.with_axioms(axioms)
    part.signature = source.signature
    result = infer(Task.on(part, Budget(10)), Wanted(False, with_values, with_values))
    assume(result.complete)
    if not result.consistent:
        return None
    known = {each: set(result.classes.named(result.classes.ancestors(types))) for each, types in result.types.items()}
    for group in result.same:
        for each in group:
            known[each].update(group)
    for subject, *value in [*result.object_values, *result.data_values] if with_values else ():
        known[subject].add(tuple(value))
    return known


def sparse(seed):
    """A random schema, and a pool of assertions whose edges make long paths."""
    chance = random.Random(seed)
    generator = chance.choice([Population, Population, Cases, Measurements])(seed, chance.choice(FEATURES))
    axioms = generator.ontology(12, 12)
    names = [f":i{at}" for at in range(12)]
    for at, name in enumerate(names):
        near = names[(at + 1) % 12], names[(at + 2) % 12]
        role = chance.choice(generator.roles)
        axioms.append(f"Edge({role} {' '.join(chance.sample([name, near[0]], 2))})")
        rare = [f"SameIndividual({name} {near[1]})", f"DifferentIndividuals({name} {near[0]} {near[1]})"]
        rare += [f"Type(All(:r One({near[0]})) {name})", f"NegativeObjectPropertyAssertion({role} {name} {near[1]})"]
        axioms += [each for each in rare if chance.random() < 0.05]
    return ontology(axioms), chance


def walk(seed, with_values):
    """Return the share of the individuals that each edit reached."""
    source, chance = sparse(seed)
    schema = [each for each in source.axioms if source.terms[each][0] not in KINDS]
    pool = [each for each in source.axioms if each not in schema]
    stated = set(chance.sample(pool, int(len(pool) * chance.choice([0.3, 0.5, 0.7]))))
    while (before := knowledge(source, [*schema, *sorted(stated)], with_values)) is None and stated:
        stated = set(chance.sample(sorted(stated), len(stated) // 2))
    assume(before is not None)
    influence, pending, shares = Influence(source.terms, [*schema, *sorted(stated)], Budget(), with_values), set(), []
    toggled = set()
    for _ in range(8):
        toggled = toggled if pending and chance.random() < 0.8 else set(chance.sample(pool, chance.choice([1, 1, 2])))
        affected = influence.edit(sorted(toggled - stated), sorted(toggled & stated), Budget())
        if affected is None:
            break
        stated ^= toggled
        pending |= affected
        after = knowledge(source, [*schema, *sorted(stated)], with_values)
        found = knowledge(source, influence.part(pending, Budget()), with_values)
        assert (found is None) == (after is None)
        if after is not None:
            assert {each: (found if each in pending else before)[each] for each in after} == after
            shares.append(len(pending) / len(after))
            before, pending = after, set()
    return shares


@given(strategies.integers(0, 2**32), strategies.booleans(), strategies.sampled_from([0, 500]))
def test_only_the_affected_change_and_their_part_tells_how(seed, with_values, small_schema):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(reach, "SMALL_SCHEMA", small_schema)
        walk(seed, with_values)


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
