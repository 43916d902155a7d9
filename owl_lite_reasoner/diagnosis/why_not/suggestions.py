"""The candidates that make the conclusion follow, and do no harm."""

from collections.abc import Iterable, Iterator
from itertools import combinations, islice

from owl_lite_reasoner.diagnosis.why_not.candidates import Candidate, Oversight
from owl_lite_reasoner.diagnosis.why_not.scope import Scope

_MOST = 3
_MOST_TRIED = 24  # alone, and again in pairs
_MOST_CLASSIFIED = 6  # with the whole ontology


def suggestions(scope: Scope, candidates: Iterable[Candidate]) -> Iterator[tuple[Candidate, ...]]:
    """Single axioms, or else pairs: a closure often needs a disjointness too."""
    order = list(Oversight)
    restated = {*scope.conclusion, *scope.near.ontology.axioms}
    distinct: dict[int, Candidate] = {}
    for candidate in sorted(candidates, key=lambda each: order.index(each[0])):
        if candidate[1] not in restated:
            distinct.setdefault(candidate[1], candidate)
    singles = list(distinct.values())[:_MOST_TRIED]
    found = False
    for each in _harmless(scope, _working(scope, ((each,) for each in singles))):
        found = True
        yield each
    if not found:
        pairs = sorted(combinations(singles, 2), key=lambda pair: singles.index(pair[0]) + singles.index(pair[1]))
        yield from _harmless(scope, _working(scope, pairs[:_MOST_TRIED]))


def _working(scope: Scope, choices: Iterable[tuple[Candidate, ...]]) -> Iterator[tuple[Candidate, ...]]:
    for choice in choices:
        axioms = [axiom for _, axiom in choice]
        if (
            scope.proves(axioms, scope.conclusion)
            and not scope.is_restated_by(axioms)
            and scope.emptied(axioms) is None
            and scope.is_harmless_nearby(axioms)
        ):
            yield choice


def _harmless(scope: Scope, working: Iterator[tuple[Candidate, ...]]) -> Iterator[tuple[Candidate, ...]]:
    """If the first few are harmless together, one classification settles them all."""
    first = list(islice(working, _MOST))
    if len(first) > 1 and scope.is_harmless([axiom for choice in first for _, axiom in choice]):
        yield from first
        return
    tried = (choice for choices in (first, islice(working, _MOST_CLASSIFIED - _MOST)) for choice in choices)
    yield from islice((choice for choice in tried if scope.is_harmless([axiom for _, axiom in choice])), _MOST)
