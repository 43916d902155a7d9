"""An axiom as the parts that together mean the same."""

from collections.abc import Container
from itertools import combinations, permutations

from owl_lite_reasoner.model.graphs import reachable
from owl_lite_reasoner.model.stated import DISJOINTNESS
from owl_lite_reasoner.model.terms import Terms

_MOST_MEMBERS = 60  # whose pairs are listed
_LAST_IS_A_CLASS = ("ObjectPropertyDomain", "ObjectPropertyRange", "DataPropertyDomain")


def split(terms: Terms, axiom: int, mentioned: Container[int]) -> list[int]:
    add = terms.add
    match terms[axiom]:
        case ("SubClassOf", sub, sup):
            return [
                add("SubClassOf", a, b) for a in flattened(terms, sub, "ObjectUnionOf") for b in conjuncts(terms, sup)
            ]
        case ("ClassAssertion", class_, individual):
            return [add("ClassAssertion", each, individual) for each in conjuncts(terms, class_)]
        case (kind, property_, class_) if kind in _LAST_IS_A_CLASS:
            return [add(kind, property_, each) for each in conjuncts(terms, class_)]
        case (kind, *members) if kind in DISJOINTNESS and len(members) > 2:
            members = [each for each in members if each in mentioned or terms.operands(each)]
            if len(members) <= _MOST_MEMBERS:
                return [terms.add_set(kind, pair) for pair in combinations(members, 2)]
    return [part for each in restatement(terms, axiom) for part in split(terms, each, mentioned)] or [axiom]


def restatement(terms: Terms, axiom: int) -> list[int]:
    match terms[axiom]:
        case ("EquivalentClasses", *classes) if len(classes) == 2:
            return [terms.add("SubClassOf", *pair) for pair in permutations(classes)]
        case ("DisjointUnion", whole, *members) if len(members) > 1:
            union = terms.add_set("ObjectUnionOf", members)
            return [terms.add_set("EquivalentClasses", [whole, union]), terms.add_set("DisjointClasses", members)]
    return []


def conjuncts(terms: Terms, class_: int) -> list[int]:
    return flattened(terms, class_, "ObjectIntersectionOf")


def flattened(terms: Terms, class_: int, kind: str) -> list[int]:
    inside = reachable([class_], lambda each: terms[each][1:] if terms[each][0] == kind else ())
    return sorted(each for each in inside if terms[each][0] != kind) or [class_]
