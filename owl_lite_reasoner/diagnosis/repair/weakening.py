"""Dropping just the parts of an axiom that are at fault."""

from collections.abc import Callable, Collection, Container
from itertools import combinations

from owl_lite_reasoner.diagnosis.splitting import restatement, split
from owl_lite_reasoner.model.stated import DISJOINTNESS
from owl_lite_reasoner.model.terms import Terms


def weakened(
    terms: Terms, axiom: int, mentioned: Container[int], is_harmless: Callable[[list[int]], bool]
) -> tuple[list[int], list[int]]:
    """As few parts as have to go, and axioms that say the rest.

    Only the members of a list that are `mentioned` elsewhere can be at fault.
    """
    parts = split(terms, axiom, mentioned)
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
    if restated := restatement(terms, axiom):
        rest = [each for part in restated for each in _without(terms, part, dropped)]
        return [axiom] if rest == restated else rest
    parts = split(terms, axiom, ())
    kept = [each for each in parts if each not in dropped]
    return [] if axiom in dropped else [axiom] if kept == parts else kept
