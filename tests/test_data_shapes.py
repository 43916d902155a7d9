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
        f"DataPropertyRange(:p {band(-15, 25)})", "HasKey(:Low () (:p))", rule("p ?x ?v, greaterThan ?v 4", "Large ?x"),
        rule("p ?x ?v, Low ?x", "o ?x ?v"),
    ]  # fmt: skip
    statements = [
        "DataPropertyAssertion({p} {x} {a})", "DataPropertyAssertion({p} {x} {b})",
        "NegativeDataPropertyAssertion({p} {x} {c})", "Type(DataHasValue({p} {b}) {x})",
        "Type(DataAllValuesFrom({p} DataOneOf({a} {b} {c})) {x})", "Type(DataSomeValuesFrom({p} DataOneOf({b} {c})) {x})",
        "Type(DataMinCardinality(2 {p} DataOneOf({a} {b} {c})) {x})", "Type(DataMaxCardinality(1 {p} DataOneOf({a} {c})) {x})",
        "Type(DataSomeValuesFrom({p} DataComplementOf(DataOneOf({a}))) {x})", "Type(DataAllValuesFrom({p} {band}) {x})",
        "Type(Or(DataHasValue({p} {a}) DataHasValue({p} {c})) {x})", "Type(DataMaxCardinality(2 {p}) {x})",
    ]  # fmt: skip
    patterns = [[(each, chance.choice([":p", ":p", ":o"])) for each in chance.sample(statements, 3)] for _ in range(2)]
    limits, axioms = [each for each in optional if chance.random() < 0.2], []
    for n in range(8):
        a, b, c = (chance.randrange(7) for _ in range(3))
        fill = {"x": f":i{n}", "a": literal(a), "b": literal(b), "c": literal(c), "band": band(min(a, b), 30)}
        own = [form.format(p=p, **fill) for form, p in chance.choice(patterns)]
        if inferences(limits + own).consistent or chance.random() < 0.03:
            axioms += own
    return schema + limits + axioms


@pytest.mark.parametrize("seed", range(12))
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
