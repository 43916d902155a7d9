"""An axiom as the parts that together mean the same, so that a repair can drop just those that are at fault."""

from collections.abc import Callable, Collection, Container
from itertools import combinations, permutations

from owl_lite_reasoner.model.graphs import reachable
from owl_lite_reasoner.model.stated import DISJOINTNESS
from owl_lite_reasoner.model.terms import Terms

_MOST_MEMBERS = 60  # whose pairs are listed
_LAST_IS_A_CLASS = ("ObjectPropertyDomain", "ObjectPropertyRange", "DataPropertyDomain")


def weakened(
    terms: Terms, axiom: int, mentioned: Container[int], is_harmless: Callable[[list[int]], bool]
) -> tuple[list[int], list[int]]:
    """As few parts as have to go, and axioms that say the rest.

    Only the members of a list that are `mentioned` elsewhere can be at fault.
    """
    parts = _parts(terms, axiom, mentioned)
    dropped = _harmful(parts, [], is_harmless) if parts != [axiom] else []
    kept = _without(terms, axiom, dropped) if dropped else []
    return (dropped, kept) if kept else ([axiom], [])


def _harmful(parts: list[int], kept: list[int], is_harmless: Callable[[list[int]], bool]) -> list[int]:
    """Keep all the parts that can be kept, trying them by halves."""
    if is_harmless([*kept, *parts]):
        kept += parts
        return []
    if len(parts) <= 1:
        return parts
    half = len(parts) // 2
    return _harmful(parts[:half], kept, is_harmless) + _harmful(parts[half:], kept, is_harmless)


def _parts(terms: Terms, axiom: int, mentioned: Container[int]) -> list[int]:
    add = terms.add
    match terms[axiom]:
        case ("SubClassOf", sub, sup):
            return [
                add("SubClassOf", a, b) for a in _operands(terms, sub, "ObjectUnionOf") for b in _conjuncts(terms, sup)
            ]
        case ("ClassAssertion", class_, individual):
            return [add("ClassAssertion", each, individual) for each in _conjuncts(terms, class_)]
        case (kind, property_, class_) if kind in _LAST_IS_A_CLASS:
            return [add(kind, property_, each) for each in _conjuncts(terms, class_)]
        case (kind, *members) if kind in DISJOINTNESS and len(members) > 2:
            members = [each for each in members if each in mentioned or terms.operands(each)]
            if len(members) <= _MOST_MEMBERS:
                return [terms.add_set(kind, pair) for pair in combinations(members, 2)]
    return [part for each in _restated(terms, axiom) for part in _parts(terms, each, mentioned)] or [axiom]


def _restated(terms: Terms, axiom: int) -> list[int]:
    match terms[axiom]:
        case ("EquivalentClasses", *classes) if len(classes) == 2:
            return [terms.add("SubClassOf", *pair) for pair in permutations(classes)]
        case ("DisjointUnion", whole, *members) if len(members) > 1:
            union = terms.add_set("ObjectUnionOf", members)
            return [terms.add_set("EquivalentClasses", [whole, union]), terms.add_set("DisjointClasses", members)]
    return []


def _without(terms: Terms, axiom: int, dropped: Collection[int]) -> list[int]:
    """In as few axioms as will do."""
    kind, *members = terms[axiom]
    if kind in DISJOINTNESS and len(members) > 2 and axiom not in dropped:
        touched = [
            each for each in members if any(terms[part][0] == kind and each in terms[part][1:] for part in dropped)
        ]
        others = [each for each in members if each not in touched]
        pairs = [terms.add_set(kind, pair) for pair in combinations(touched, 2)]
        groups = [terms.add_set(kind, [*others, each]) for each in touched if others]
        return [*groups, *(each for each in pairs if each not in dropped)] if touched else [axiom]
    if restated := _restated(terms, axiom):
        rest = [each for part in restated for each in _without(terms, part, dropped)]
        return [axiom] if rest == restated else rest
    parts = _parts(terms, axiom, ())
    kept = [each for each in parts if each not in dropped]
    return [] if axiom in dropped else [axiom] if kept == parts else kept


def _conjuncts(terms: Terms, class_: int) -> list[int]:
    return _operands(terms, class_, "ObjectIntersectionOf")


def _operands(terms: Terms, class_: int, kind: str) -> list[int]:
    inside = reachable([class_], lambda each: terms[each][1:] if terms[each][0] == kind else ())
    return sorted(each for each in inside if terms[each][0] != kind) or [class_]
