"""Triples indexed the way the decoder looks them up: by predicate first."""

from collections import defaultdict, deque
from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import chain, islice
from typing import Any

from owl_lite_reasoner.adapters.rdf.spellings import VOCABULARY, abbreviate, expand
from owl_lite_reasoner.adapters.rdf.triples import Literal, Triples
from owl_lite_reasoner.errors import InputError

Node = int | Literal
_MAX_LANDMARKS = 6
_MAX_SEARCHED = 200


class Malformed(Exception):
    """The triples at hand are not what the mapping asks for. The message says what is wrong."""


class Graph:
    """Vocabulary is named as in `owl:onProperty`. The graph remembers which of it was asked for."""

    def __init__(self, triples: Triples) -> None:
        self.triples = triples
        self.iris = triples.iris
        self.asked: set[int] = set()
        self._nodes: dict[str, int] = {}
        self._columns: dict[str, dict[int, Node]] = {}
        self.ambiguous: dict[int, str] = {}  # nodes with several values where one is allowed
        self.instances: defaultdict[int, list[int]] = defaultdict(list)
        for subject, type_ in self.links("rdf:type"):
            self.instances[type_].append(subject)
        self._nil, self._first, self._rest = self.node("rdf:nil"), self.column("rdf:first"), self.column("rdf:rest")
        self._ends = self._nil, self.node("rdf:")  # the W3C's own tests end some lists in the bare namespace

    def node(self, name: str) -> int:
        """The node of a term of the vocabulary, or 0, which no triple holds."""
        if name not in self._nodes:
            self._nodes[name] = self.triples.node(expand(name)) or 0
            self.asked.add(self._nodes[name])
        return self._nodes[name]

    def typed(self, *names: str) -> list[int]:
        return [subject for name in names for subject in self.instances.get(self.node(name), ())]

    def links(self, name: str) -> Iterable[tuple[int, int]]:
        return self.links_by(self.node(name))

    def links_by(self, predicate: int) -> Iterable[tuple[int, int]]:
        columns = self.triples.links.get(predicate)
        return zip(*columns, strict=True) if columns else ()

    def pairs(self, name: str) -> Iterable[tuple[int, Node]]:
        return self.pairs_by(self.node(name))

    def pairs_by(self, predicate: int) -> Iterable[tuple[int, Node]]:
        return chain(self.links_by(predicate), self.triples.literals.get(predicate, ()))

    def column(self, name: str) -> dict[int, Node]:
        """The value, by subject, of a predicate that may have only one."""
        if name in self._columns:
            return self._columns[name]
        predicate = self.node(name)
        literals = list(self.triples.literals.get(predicate, ()))
        column: dict[int, Node] = dict(self.links_by(predicate))
        column.update(literals)
        if len(column) < len(literals) + len(self.triples.links.get(predicate, [()])[0]):
            self.ambiguous.update((subject, name) for subject, value in self.pairs(name) if column[subject] != value)
        self._columns[name] = column
        return column

    def value(self, subject: int, name: str) -> Node:
        value = self.column(name).get(subject)
        if value is None:
            raise Malformed(f"{name} is missing")
        if subject in self.ambiguous:
            raise Malformed(f"{self.ambiguous[subject]} has several values")
        return value

    def items(self, cell: Node) -> list[Node]:
        """The members of an RDF list."""
        items: list[Node] = []
        first: dict[Any, Node] = self._first
        rest: dict[Any, Node] = self._rest
        steps = len(rest)
        while cell not in self._ends:
            item, following = first.get(cell), rest.get(cell)
            if item is None or following is None or cell in self.ambiguous:
                raise Malformed("an RDF list is broken")
            if (steps := steps - 1) < 0:
                raise InputError(f"the RDF list that holds {self.show(item)} is cyclic")
            if item != self._nil:  # owlready2 writes the empty list as a list of rdf:nil
                items.append(item)
            cell = following
        return items

    def predicates(self) -> Iterator[int]:
        return iter({**self.triples.links, **self.triples.literals})

    def show(self, node: Node) -> str:
        if isinstance(node, tuple):
            return f'"{node[0][:80]}"'
        if node > 0:
            return abbreviate(self.iris[node])
        property_ = self.column("owl:onProperty").get(node)
        if isinstance(property_, int) and property_ > 0:
            return f"[owl:onProperty {self.show(property_)} …]"
        return "[" + " ".join([*map(self.show, islice(self._landmarks(node), _MAX_LANDMARKS)), "…"]) + "]"

    def _landmarks(self, node: int) -> Iterator[Node]:
        """What a person can find a blank node by: its label, and the nearest names below it."""
        queue, seen = deque[Node]([node]), set[Node]([node])
        while queue and len(seen) < _MAX_SEARCHED:
            each = queue.popleft()
            if isinstance(each, int) and each < 0:
                below = [other for other in self._below.get(each, ()) if other not in seen]
                seen.update(below)
                queue += below
            elif isinstance(each, tuple) or not self.iris[each].startswith(VOCABULARY):
                yield each

    @cached_property
    def _below(self) -> dict[int, list[Node]]:
        """The labels and the other nodes that each blank node leads to, except the variables of rules."""
        below = defaultdict[int, list[Node]](list)
        variables = set(self.instances.get(self.triples.node(expand("swrl:Variable")) or 0, ()))
        labels = self.triples.literals.get(self.triples.node(expand("rdfs:label")) or 0, ())
        for subject, object_ in chain[tuple[int, Node]](labels, *map(self.links_by, self.triples.links)):
            if subject < 0 and object_ not in variables:
                below[subject].append(object_)
        return below
