"""Puzzles, whose search runs into many clashes, against trying all their solutions."""

import random
from itertools import combinations, permutations, product

import pytest
from hypothesis import settings
from support import SEARCH_THRESHOLDS, facts, inferences, values

from owl_lite_reasoner.tableau import search

FIRST = 0 if settings().derandomize else random.randrange(2**32)
SEEDS = range(FIRST, FIRST + settings().max_examples // 5)


@pytest.fixture(params=["patient", "stuck at once"])
def thresholds(request, monkeypatch):
    for name in SEARCH_THRESHOLDS if request.param != "patient" else ():
        monkeypatch.setattr(search, name, 0)


def names(prefix, count):
    return " ".join(f":{prefix}{at}" for at in range(count))


def enumeration(class_, prefix, count):
    return f"Eq({class_} One({names(prefix, count)})) DifferentIndividuals({names(prefix, count)})"


def moorings(boats, berths):
    return f"""{enumeration(":Boat", "boat", boats)} {enumeration(":Berth", "berth", berths)}
        Sub(:Boat Some(:at :Berth)) FunctionalObjectProperty(:at) InverseFunctionalObjectProperty(:at)"""


def random_clue(chance, size):
    """An axiom about boats in a row of berths, and the same as a test of where each boat is."""
    a, b, c = chance.sample(range(size), 3)
    some = chance.sample(range(size), 3)

    def beside(role, other):
        return f"Some(:at Some({role} Value(Inv(:at) :boat{other})))"

    class_, holds = chance.choice([
        (beside(":next", b), lambda at: at[a] + 1 == at[b]),
        (f"Or({beside(':next', b)} {beside('Inv(:next)', c)})", lambda at: at[a] in (at[b] - 1, at[c] + 1)),
        (f"Not({beside(':next', b)})", lambda at: at[a] + 1 != at[b]),
        (f"Some(:at Some(:next {beside(':next', b).removeprefix('Some(:at ')})", lambda at: at[a] + 2 == at[b]),
        (f"All(:at One({' '.join(f':berth{each}' for each in some)}))", lambda at: at[a] in some),
        (f"Or({' '.join(f'Value(:at :berth{each})' for each in some)})", lambda at: at[a] in some),
    ])  # fmt: skip
    return f"Type({class_} :boat{a})", holds


@pytest.mark.parametrize("seed", SEEDS)
def test_a_boat_has_a_berth_exactly_if_all_solutions_agree(seed, thresholds):
    chance, size = random.Random(seed), 6
    clues = [random_clue(chance, size) for _ in range(chance.randint(4, 8))]
    axioms = [
        moorings(size, size),
        "FunctionalObjectProperty(:next) InverseFunctionalObjectProperty(:next)",
        f"Type(Max(0 Inv(:next)) :berth0) Type(Max(0 :next) :berth{size - 1})",
        *(f"Edge(:next :berth{at} :berth{at + 1})" for at in range(size - 1)),
        *(axiom for axiom, _ in clues),
    ]
    solutions = [at for at in permutations(range(size)) if all(holds(at) for _, holds in clues)]
    result = inferences(axioms, object_values=True)
    assert result.complete
    assert result.consistent == bool(solutions)
    if solutions:
        agreed = set.intersection(*(set(enumerate(at)) for at in solutions))
        found = {each for each in values(result, result.object_values) if " at " in each}
        assert found == {f"boat{boat} at berth{berth}" for boat, berth in agreed}


@pytest.mark.parametrize("seed", SEEDS)
def test_a_class_of_timetables_is_empty_exactly_if_no_choice_of_slots_fits(seed, thresholds):
    """Most talks exclude each other from a slot, so the pigeonhole argument often applies, and often nearly does."""
    chance, talks, slots = random.Random(seed), 5, 4
    options = [chance.sample(range(slots), chance.choice([3, 4])) for _ in range(talks)]
    clashes = [(a, b, slot) for a, b in combinations(range(talks), 2) for slot in range(slots)]
    excused = chance.sample(clashes, 2)
    axioms = [f"Sub(:Day Or({' '.join(f':T{talk}S{slot}' for slot in each)}))" for talk, each in enumerate(options)]
    for a, b, slot in clashes:
        axioms.append(f"Sub(And(:T{a}S{slot} :T{b}S{slot}) {':Split' if (a, b, slot) in excused else 'owl:Nothing'})")
    fits = any(
        all((a, b, slot) in excused or not at[a] == at[b] == slot for a, b, slot in clashes) for at in product(*options)
    )
    found = facts([*axioms, "Sub(:Strict And(:Day Not(:Split)))"])
    assert "unsatisfiable Strict" in found
    assert found & {"unsatisfiable Day", "subclass Day Split"} == {
        "subclass Day Split" if fits else "unsatisfiable Day"
    }


@pytest.mark.parametrize("berths", [13, 14])
def test_fourteen_boats_need_fourteen_berths(berths):
    assert inferences(moorings(14, berths)).consistent == (berths == 14)
