"""Restrictions that assertions bring, solved once for each shape, against the same with regions that tell all apart."""

import random

import pytest
from generators import rule
from support import closure, inferences

from owl_lite_reasoner.normal import data


def population(seed):
    """Each individual has one of a few patterns of statements, filled in with values that often collide."""
    chance = random.Random(seed)

    def literal(number):
        return f'"{number}"^^xsd:integer'

    def band(low, high):
        return f"DatatypeRestriction(xsd:integer xsd:minInclusive {literal(low)} xsd:maxInclusive {literal(high)})"

    schema = [
        f"Eq(:Low DataSomeValuesFrom(:p {band(-20, 2)}))",
        f"Eq(:High DataAllValuesFrom(:p {band(3, 40)}))",
        f"Eq(:Two DataMinCardinality(2 :o {band(2, 30)}))",
        "Eq(:Few DataMaxCardinality(2 :p))",
    ]
    optional = [
        "FunctionalDataProperty(:p)", "SubDataPropertyOf(:p :o)", "DisjointDataProperties(:p :o)",
        "Sub(owl:Thing DataSomeValuesFrom(:p xsd:integer))", f"Eq(:Four DataHasValue(:o {literal(4)}))",
        f"DataPropertyRange(:p {band(-15, 25)})", rule("p ?x ?v, greaterThan ?v 4", "Large ?x"),
    ]  # fmt: skip
    restrictions = [
        "Not(DataHasValue({p} {c}))", "DataHasValue({p} {b})", "DataAllValuesFrom({p} DataOneOf({b} {c}))",
        "DataSomeValuesFrom({p} DataOneOf({b} {c}))", "DataMinCardinality(2 {p} DataOneOf({a} {b} {c}))",
        "DataMaxCardinality(1 {p} DataOneOf({a} {c}))", "DataSomeValuesFrom({p} DataComplementOf(DataOneOf({c})))",
        "DataAllValuesFrom({p} {band})", "DataMaxCardinality(1 {p})",
    ]  # fmt: skip
    patterns = [
        [(each, chance.choice([":p", ":p", ":o"])) for each in chance.sample(restrictions, 2)] for _ in range(3)
    ]
    axioms = schema + [each for each in optional if chance.random() < 0.2]
    for n in range(16):
        a, b, c = (chance.randrange(1, 6) for _ in range(3))
        fill = {"a": literal(a), "b": literal(b), "c": literal(c), "band": band(b, 30)}
        own = " ".join(form.format(p=p, **fill) for form, p in chance.choice(patterns))
        axioms.append(f"Type(Or(:Excused And({own})) :i{n})")  # so a contradiction shows as a type
        if chance.random() < 0.8:
            axioms.append(f"DataPropertyAssertion(:p :i{n} {literal(a)})")
    return axioms


@pytest.mark.parametrize("seed", range(40))
def test_personal_restrictions_give_the_answers_that_regions_give(seed, monkeypatch):
    axioms = population(seed)
    expected = closure(inferences(axioms))
    monkeypatch.setattr(data, "MOST_ASSERTED", 0)
    assert closure(inferences(axioms)) == expected


@pytest.mark.parametrize(
    "last",
    [
        'NegativeDataPropertyAssertion(:p :c "3"^^xsd:integer)',
        'Type(DataAllValuesFrom(:p DataOneOf("13"^^xsd:integer)) :c)',
    ],
)
def test_a_near_miss_of_a_harmless_shape_is_a_contradiction(last, monkeypatch):
    monkeypatch.setattr(data, "MOST_ASSERTED", 0)
    axioms = [f'DataPropertyAssertion(:p :{name} "{n}"^^xsd:integer)' for n, name in enumerate("abcde", 1)]
    axioms += [f'NegativeDataPropertyAssertion(:p :{name} "{n}"^^xsd:integer)' for n, name in enumerate("abde", 21)]
    assert inferences(axioms).consistent and not inferences([*axioms, last]).consistent
