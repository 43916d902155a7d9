"""Random populations, against ways to the same answer that take other shortcuts or none."""

import random
import re

import pytest
from claims import claims, declared, questions
from generators import population
from hypothesis import settings
from support import SEARCH_THRESHOLDS, ontology

from owl_lite_reasoner import Reasoner
from owl_lite_reasoner.el import engine as el
from owl_lite_reasoner.knowledge import engines
from owl_lite_reasoner.normal import data
from owl_lite_reasoner.tableau import analysis, counting, nogoods, realisation, search

# About one population in a hundred takes far longer than the rest, and the fixed seeds have none such.
FIRST = 60 if settings().derandomize else random.randrange(2**32)
SEEDS = range(FIRST, FIRST + settings().max_examples // 4)


@pytest.fixture(scope="module", params=SEEDS)
def axioms(request):
    """A population. From an inconsistent one, axioms are dropped until it is only just consistent."""
    axioms, chance = population(request.param), random.Random(request.param)
    while not is_consistent(axioms):
        assert claims(axioms) is None
        axioms = [each for each in axioms if each.startswith("Declaration") or chance.random() > 0.15]
    return axioms


def is_consistent(axioms):
    return Reasoner(ontology(axioms), engine="tableau", timeout=300).is_consistent()


def test_a_claim_is_found_exactly_if_its_denial_is_inconsistent(axioms):
    found, chance = claims(axioms), random.Random(0)
    individuals = declared(axioms, "NamedIndividual")
    stated = " ".join(axioms)
    inferred = sorted((a, class_) for a, class_ in found if f"Type({class_} {a})" not in stated)
    for a, class_ in chance.sample(inferred, min(len(inferred), 8)):
        assert not is_consistent([*axioms, f"Type(Not({class_}) {a})"]), f"false: {a} {class_}"

    # One model refutes many claims at once. Where there is none, they are split, as far as the time allows.
    asked = [(a, each) for each in questions(axioms, individuals[:3]) for a in individuals if each != f"One({a})"]
    groups = [[each for each in asked if each not in found]]
    for _ in range(30):
        group = groups.pop() if groups else []
        if group and not is_consistent([*axioms, *(f"Type(Not({class_}) {a})" for a, class_ in group)]):
            assert len(group) > 1, f"missing: {group}"
            groups += chance.sample([group[: len(group) // 2], group[len(group) // 2 :]], 2)


def test_order_engine_and_thresholds_change_no_claim(axioms):
    expected, chance = claims(axioms), random.Random(0)
    for engine, switches in [
        (None, [(engines, "FEW_INDIVIDUALS"), (data, "MOST_RANGES"), (el, "MOST_SUPPOSED")]),
        ("tableau", [(realisation, "LARGE_REPAIR"), (counting, "SMALL")]),
        ("tableau", [(search, name) for name in SEARCH_THRESHOLDS]),
        ("tableau", [(analysis, "LONGEST_LEMMA"), (nogoods, "LONGEST"), (data, "MOST_ASSERTED")]),
    ]:
        with pytest.MonkeyPatch.context() as patch:
            for module, name in switches:
                patch.setattr(module, name, 0)
            assert claims(chance.sample(axioms, len(axioms)), engine) == expected


def test_assertions_mean_what_axioms_about_nominals_mean(axioms):
    assert claims(axioms) == claims(list(map(as_class_axioms, axioms)))


def as_class_axioms(text):
    """These become no rows, and their values lie in no region with others."""
    for assertion, axiom in [
        (r"NegativeObjectPropertyAssertion\((\S+) (\S+) (:\w+)\)", r"Sub(One(\2) Not(Value(\1 \3)))"),
        (r"Edge\((\S+) (\S+) (:\w+)\)", r"Sub(One(\2) Value(\1 \3))"),
        (r"NegativeDataPropertyAssertion\((\S+) (\S+) ([^)]+)\)", r"Sub(One(\2) Not(DataHasValue(\1 \3)))"),
        (r"DataPropertyAssertion\((\S+) (\S+) ([^)]+)\)", r"Sub(One(\2) DataHasValue(\1 \3))"),
        (r"Type\((.*) (:\w+)\)$", r"Sub(One(\2) \1)"),
    ]:
        text = re.sub(assertion, axiom, text)
    return text


@pytest.mark.parametrize("engine", [None, "tableau"])
@pytest.mark.parametrize("order", [1, -1])
def test_values_of_one_region_stand_in_for_each_other_only_if_equal_in_the_same_places(order, engine):
    pairs = [(":a", 1, 2), (":b", 3, 3), (":c", 4, 5), (":d", 6, 6)][::order]
    axioms = ["SubDataPropertyOf(:p :o) Sub(DataMinCardinality(2 :o) :Two)"] + [
        f'DataPropertyAssertion(:p {name} "{p}"^^xsd:integer) DataPropertyAssertion(:o {name} "{o}"^^xsd:integer)'
        for name, p, o in pairs
    ]
    assert {name for name, class_ in claims(axioms, engine) if class_ == ":Two"} == {":a", ":c"}
