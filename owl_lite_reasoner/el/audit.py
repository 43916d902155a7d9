"""Checks the canonical model against the axioms that saturation does not enforce.

Where it satisfies them, it is a model of the whole ontology, and what saturation found is all there is.
"""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache

from owl_lite_reasoner.budget import Budget
from owl_lite_reasoner.el.completion import Completion
from owl_lite_reasoner.normal.forms import BOTTOM, AtMost, NormalForms

Violation = tuple[int, int]  # a context and an axiom


def audited_atoms(forms: NormalForms) -> list[int]:
    return [*forms.disjunctions, *forms.at_most, *forms.at_least, *(forms.selves if forms.disjoint_roles else ())]


class Audit:
    def __init__(self, forms: NormalForms, completion: Completion, budget: Budget) -> None:
        self._forms, self._completion, self._budget = forms, completion, budget
        self._saturation, self._supers = completion.saturation, forms.roles.supers
        self._heads = cache(lambda atom: frozenset(forms.disjunctions[atom]))

    def violations(self) -> Iterator[Violation]:
        forms, saturation = self._forms, self._saturation
        for context in self._completion.watched:
            self._budget.poll()
            if saturation.holds(context, BOTTOM):
                continue
            for atom in saturation.label(context, only_watched=True):
                if atom in forms.disjunctions and not saturation.holds_any(context, self._heads(atom)):
                    yield context, forms.sources[atom]
                if atom in forms.at_least and self._has_named_successor(context, atom):
                    yield context, forms.sources[atom]
                if atom in forms.at_most:
                    yield from ((each, forms.sources[atom]) for each in self._crowding(context, forms.at_most[atom]))
            for body, _ in self._completion.data_clauses(context):
                yield from ((context, forms.sources[atom]) for atom in body if atom in forms.sources)
        yield from self._completion.undecided_instances()
        if forms.disjoint_roles:
            yield from self._shared_neighbours()

    def _has_named_successor(self, context: int, existential: int) -> bool:
        """An anonymous successor can be copied as often as needed, but an individual cannot."""
        saturation = self._saturation
        return any(
            saturation.individual(target) for atom, _, target in saturation.successors(context) if atom == existential
        )

    def _crowding(self, context: int, limit: AtMost) -> Iterator[int]:
        """The contexts whose models may give this one too many neighbours."""
        saturation, supers = self._saturation, self._supers
        me = saturation.individual(context)
        named: set[int] = set()
        anonymous: list[tuple[int, int, int]] = []
        for atom, role, target in saturation.successors(context):
            if limit.role in supers(role) and saturation.holds(target, limit.filler):
                if not atom or saturation.individual(target):
                    named.add(saturation.individual(target) or context)
                else:
                    anonymous.append((self._forms.at_least.get(atom, 1), role, target))
        parents = [
            source
            for alias in ([me, *saturation.aliases(me)] if me else [context])
            for role, source in saturation.predecessors(alias)
            if limit.role in supers(role ^ 1) and saturation.holds(source, limit.filler)
        ]
        if me:
            named.update(filter(None, map(saturation.individual, parents)))
            parents = [source for source in parents if not saturation.individual(source)]
        count = len(named) + sum(number for number, _, _ in anonymous)
        if count + bool(parents) > limit.number:
            count = len(named) + self._needed(
                anonymous, [each for each in saturation.successors(context) if each[2] in named]
            )
        if count > limit.number:
            yield context
        elif me or count == limit.number:
            yield from parents  # an individual is shared by every copy of its parents

    def _needed(self, anonymous: list[tuple[int, int, int]], named: list[tuple[int, int, int]]) -> int:
        """How many anonymous successors remain when those go that another successor can stand in for."""
        saturation = self._saturation
        others = [(1, role, target) for _, role, target in named]
        total = 0
        while anonymous:
            number, role, target = edge = anonymous.pop()
            if not any(
                n >= number
                and role in self._supers(r)
                and all(saturation.holds(t, atom) for atom in saturation.core(target))
                for n, r, t in (*anonymous, *others)
            ):
                others.append(edge)
                total += number
        return total

    def _shared_neighbours(self) -> Iterator[Violation]:
        """Two edges can join the same pair only if they are loops or if one end is an individual."""
        forms, saturation = self._forms, self._saturation
        named = {alias for nominal in self._completion.nominals for alias in (nominal, *saturation.aliases(nominal))}
        linked = {source for context in named for _, source in saturation.predecessors(context)}
        for context in named | linked | self._completion.watched:
            self._budget.poll()
            me = saturation.individual(context)
            edges: defaultdict[int, set[int]] = defaultdict(set)
            for atom, role, target in saturation.successors(context):
                if not atom or saturation.individual(target):
                    edges[saturation.individual(target) or context] |= self._supers(role)
            for alias in [me, *saturation.aliases(me)] if me else [context]:
                for role, source in saturation.predecessors(alias):
                    if saturation.individual(source):
                        edges[saturation.individual(source)] |= self._supers(role ^ 1)
            for roles in edges.values():
                yield from ((context, axiom) for axiom in forms.disjoint_roles.broken_by(roles))
