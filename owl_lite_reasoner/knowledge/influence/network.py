"""The assertions, indexed by individual."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from owl_lite_reasoner.knowledge.influence.outline import CLOSED, require_no_individuals
from owl_lite_reasoner.model.terms import LITERAL, THING, Terms
from owl_lite_reasoner.model.vocabulary import RDF, XSD

# A literal of these stands for one known value.
_DEFINITE = {XSD + name for name in ("string", "boolean", "integer", "int", "decimal", "double", "float")} | {
    RDF + "langString",
    RDF + "PlainLiteral",
}
_ABOUT_OWN_VALUES = ("DataAllValuesFrom", "DataMaxCardinality")


class End(NamedTuple):
    """One end of an edge that came or went. The label is as in flows.py."""

    individual: int
    label: int
    is_only: bool  # with that label


class Network:
    def __init__(self, terms: Terms) -> None:
        self._terms = terms
        self.edges: defaultdict[int, dict[int, dict[int, int]]] = defaultdict(dict)  # by label: axiom and neighbour
        self.own: defaultdict[int, set[int]] = defaultdict(set)  # its other assertions, except differences
        self.differences: defaultdict[int, set[int]] = defaultdict(set)
        self.members: dict[int, frozenset[int]] = {}  # of each of those
        self.classes: set[int] = set()  # all that was ever asserted of an individual, with no individual in it
        self._seen: set[int] = set()

    def edge(self, axiom: int) -> tuple[int, int, int] | None:
        """The subject, the label and the object, if the assertion is an edge."""
        terms = self._terms
        term = terms[axiom]
        if term[0] == "ObjectPropertyAssertion":
            _, property_, subject, object_ = term
        elif term[0] == "ClassAssertion" and terms[term[1]][0] == "ObjectHasValue":
            subject, (_, property_, object_) = term[2], terms[term[1]]
        else:
            return None
        is_inverse = terms[property_][0] == "ObjectInverseOf"
        return subject, 2 * terms[property_][1] + 1 if is_inverse else 2 * property_, object_

    def link(self, axiom: int, subject: int, label: int, object_: int) -> list[End]:
        ends = []
        if subject == object_:  # a loop gives atoms of its own
            self.own[subject].add(axiom)
        for near, each, far in [(subject, label, object_), (object_, label ^ 1, subject)]:
            edges = self.edges[near].setdefault(each, {})
            edges[axiom] = far
            ends.append(End(near, each, len(edges) == 1))
        return ends

    def unlink(self, axiom: int, subject: int, label: int, object_: int) -> list[End]:
        ends = []
        self.own[subject].discard(axiom)
        for near, each in [(subject, label), (object_, label ^ 1)]:
            edges = self.edges[near][each]
            del edges[axiom]
            ends.append(End(near, each, not edges))
        return ends

    def add(self, axiom: int) -> tuple[int, ...]:
        """Any assertion but an edge. Return the individuals that it is about."""
        term = self._terms[axiom]
        if term[0] == "DifferentIndividuals":
            self.members[axiom] = frozenset(term[1:])
        else:
            self._note_class(term)
        index, individuals = self._index(axiom)
        for individual in individuals:
            index[individual].add(axiom)
        return individuals

    def remove(self, axiom: int) -> tuple[int, ...]:
        self.members.pop(axiom, None)
        index, individuals = self._index(axiom)
        for individual in individuals:
            index[individual].discard(axiom)
        return individuals

    def neighbours(self, individual: int) -> Iterator[int]:
        return (other for edges in self.edges[individual].values() for other in edges.values())

    def types(self, individual: int) -> frozenset[int]:
        """The classes that are asserted of it."""
        own = map(self._terms.__getitem__, self.own[individual])
        return frozenset(term[1] for term in own if term[0] == "ClassAssertion")

    def differ(self, individuals: set[int]) -> bool:
        """Whether one assertion says that they all do."""
        return any(individuals <= self.members[axiom] for axiom in self.differences[min(individuals)])

    def closure(self, class_: int) -> tuple[int, tuple[int, ...]] | None:
        """The property and the members, if the class lists all neighbours."""
        term = self._terms[class_]
        if term[0] == "ObjectAllValuesFrom" and self._terms[term[2]][0] == "ObjectOneOf":
            return term[1], self._terms[term[2]][1:]
        return None

    def _index(self, axiom: int) -> tuple[defaultdict[int, set[int]], tuple[int, ...]]:
        term = self._terms[axiom]
        if term[0] == "DifferentIndividuals":
            return self.differences, term[1:]
        return self.own, term[1:] if term[0] == "SameIndividual" else term[2:3]

    def _note_class(self, term: tuple[int, ...]) -> None:
        terms, add, kind = self._terms, self._terms.add, str(term[0])
        if kind == "DataPropertyAssertion" and terms[term[3]][2] not in _DEFINITE:
            self.classes.add(add("DataSomeValuesFrom", term[1], LITERAL))
        elif kind == "NegativeObjectPropertyAssertion":
            self.classes.add(add("ObjectAllValuesFrom", term[1], terms.complement(terms.fresh("Class", "named"))))
        elif kind == "ClassAssertion" and term[1] not in self._seen:
            self._seen.add(term[1])
            if closure := self.closure(term[1]):
                self.classes.add(add("ObjectMaxCardinality", CLOSED, closure[0], THING))
            elif terms[term[1]][0] not in _ABOUT_OWN_VALUES:
                require_no_individuals(terms, [term[1]])
                self.classes.add(term[1])
