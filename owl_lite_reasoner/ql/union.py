"""A rewriting multiplied out into the minimal union of conjunctive queries, which is unique."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations, count
from typing import NamedTuple

from owl_lite_reasoner.budget import Budget
from owl_lite_reasoner.model.formulas import Atom, Formula, Junction, Link, Member, is_variable, variables
from owl_lite_reasoner.model.terms import Term
from owl_lite_reasoner.ql.inclusions import TOP


class Conjunctive(NamedTuple):
    """The head has a place for each variable that is needed outside, and unification may fill two with one term."""

    head: tuple[Term, ...]
    atoms: frozenset[Atom]


def minimal_union(formula: Formula, answer: Sequence[Term], budget: Budget) -> list[Conjunctive]:
    return _Expander(budget).expand(Junction(False, (formula,)), tuple(answer))


class _Expander:
    """Prunes after every step, since the full product can be far larger than its minimal part."""

    def __init__(self, budget: Budget) -> None:
        self._budget = budget
        self._fresh = (("Variable", f"_:u{number}") for number in count())

    def expand(self, formula: Formula, needed: tuple[Term, ...]) -> list[Conjunctive]:
        if not isinstance(formula, Junction):
            equal = (
                dict.fromkeys(formula.arguments, min(formula.arguments, key=is_variable))
                if isinstance(formula, Member)
                else {}
            )
            head = tuple(equal.get(term, term) for term in needed)
            return [Conjunctive(head, frozenset(atoms)) for atoms in self._alternatives(formula)]
        if not formula.is_conjunction:
            return self._pruned(query for part in formula.parts for query in self.expand(part, needed))
        parts = sorted(formula.parts, key=lambda part: -len(part.arguments))
        places = tuple(dict.fromkeys([*needed, *sorted(variables(parts))]))
        union = [Conjunctive(places, frozenset())]
        while parts:
            part = parts.pop(0)
            kept = [at for at, term in enumerate(places) if term in needed or term in variables(parts)]
            options = self.expand(part, places)
            joined = (query for a in union for b in options if (query := _joined(places, a, b)))
            union = self._pruned(Conjunctive(tuple(query.head[at] for at in kept), query.atoms) for query in joined)
            places = tuple(places[at] for at in kept)
        return [Conjunctive(tuple(query.head[places.index(term)] for term in needed), query.atoms) for query in union]

    def _alternatives(self, formula: Member | Link) -> Iterator[list[Atom]]:
        if isinstance(formula, Link):
            yield from ([Atom(each, formula.arguments)] for each in formula.properties)
            yield from ([Atom(each, formula.arguments[::-1])] for each in formula.inverses)
            return
        term, other = min(formula.arguments, key=is_variable), next(self._fresh)
        yield from ([Atom(each, (term,))] for each in formula.classes)
        yield from ([Atom(each, (term, other))] for each in (*formula.subject_of, *formula.value_of))
        yield from ([Atom(each, (other, term))] for each in formula.object_of)
        yield from ([Atom(each.property, (term, other)), Atom(each.name, (other,))] for each in formula.restricted)

    def _pruned(self, queries: Iterable[Conjunctive]) -> list[Conjunctive]:
        """Condense each query, and drop those that another one subsumes."""
        groups: defaultdict[frozenset[str], list[Conjunctive]] = defaultdict(list)
        for query in dict.fromkeys(map(self._condensed, queries)):
            group = groups[_predicates(query)]
            if not any(_subsumes(other, query) for other in group):
                group[:] = [*(other for other in group if not _subsumes(query, other)), query]
        # A query can only be subsumed by one with no other predicates.
        minimal = []
        for predicates, group in groups.items():
            self._budget.poll()
            if 2 ** len(predicates) < len(groups):
                subsets = [
                    frozenset(each) for size in range(len(predicates)) for each in combinations(predicates, size)
                ]
            else:
                subsets = [each for each in groups if each < predicates]
            general = [other for subset in subsets for other in groups.get(subset, ())]
            minimal += [query for query in group if not any(_subsumes(other, query) for other in general)]
        return minimal

    def _condensed(self, query: Conjunctive) -> Conjunctive:
        self._budget.poll()
        if len(_predicates(query)) < len(query.atoms):
            for atom in sorted(query.atoms):
                smaller = Conjunctive(query.head, query.atoms - {atom})
                if (atom.predicate == TOP or atom.predicate in _predicates(smaller)) and _subsumes(query, smaller):
                    query = smaller
        return query


def _predicates(query: Conjunctive) -> frozenset[str]:
    return frozenset(atom.predicate for atom in query.atoms) - {TOP}


def _joined(places: tuple[Term, ...], a: Conjunctive, b: Conjunctive) -> Conjunctive | None:
    if a.head == b.head == places:
        return Conjunctive(places, a.atoms | b.atoms)
    bindings: dict[Term, Term] = {}

    def resolved(term: Term) -> Term:
        while term in bindings:
            term = bindings[term]
        return term

    for pair in [*zip(places, a.head, strict=True), *zip(places, b.head, strict=True)]:
        kept, gone = sorted(map(resolved, pair), key=lambda term: (is_variable(term), term))
        if kept != gone and not is_variable(gone):
            return None
        if kept != gone:
            bindings[gone] = kept
    atoms = (Atom(atom.predicate, tuple(map(resolved, atom.arguments))) for atom in a.atoms | b.atoms)
    return Conjunctive(tuple(map(resolved, places)), frozenset(atoms))


def _subsumes(general: Conjunctive, specific: Conjunctive) -> bool:
    """Whether there is a homomorphism from the one to the other."""
    targets = list(specific.atoms)
    if any(atom.predicate == TOP for atom in general.atoms):
        targets += [Atom(TOP, (term,)) for atom in specific.atoms for term in atom.arguments]
    atoms = list(general.atoms)
    stack = [(0, _extended({}, general.head, specific.head))]
    while stack:
        at, mapping = stack.pop()
        if mapping is not None:
            if at == len(atoms):
                return True
            predicate, arguments = atoms[at]
            images = (
                each.arguments
                for each in targets
                if each.predicate == predicate and len(each.arguments) == len(arguments)
            )
            stack += [(at + 1, _extended(mapping, arguments, image)) for image in images]
    return False


def _extended(mapping: dict[Term, Term], terms: Sequence[Term], images: Sequence[Term]) -> dict[Term, Term] | None:
    mapping = dict(mapping)
    for term, image in zip(terms, images, strict=True):
        if (mapping.setdefault(term, image) if term[0] == "Variable" else term) != image:
            return None
    return mapping
