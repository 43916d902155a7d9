"""Which IRIs are datatypes, and which sort of property each one is: as declared, or else as used."""

from collections import defaultdict
from functools import cached_property

from owl_lite_reasoner.adapters.rdf import spellings
from owl_lite_reasoner.adapters.rdf.graph import Graph, Malformed, Node
from owl_lite_reasoner.model.datatypes.values import DATATYPES
from owl_lite_reasoner.model.terms import Terms
from owl_lite_reasoner.model.vocabulary import XSD

OBJECT, DATA, ANNOTATION = "Object", "Data", "Annotation"


class Sorts:
    """Entities that `terms` already holds, from other documents, count as declared."""

    def __init__(self, graph: Graph, terms: Terms) -> None:
        self._graph, self._terms = graph, terms
        self.declared = {
            kind: graph.typed(name, *spellings.OLD_DECLARATIONS.get(kind, ()))
            for kind, name in spellings.DECLARATIONS.items()
        }
        self._datatypes = set(self.declared["Datatype"])
        self._classes = set(self.declared["Class"])
        self._declared = {sort: set(self.declared[sort + "Property"]) for sort in (OBJECT, DATA, ANNOTATION)}
        self._declared[ANNOTATION].update(map(graph.node, spellings.ANNOTATION_PROPERTIES))
        self._sorts: dict[int, set[str]] = {}
        for node in graph.typed(*spellings.CHARACTERISTICS.values()):
            if DATA not in self.of(node):
                self.of(node).add(OBJECT)
        self.guessed: set[int] = set()
        self._guess()
        self.datatypes = set(filter(self.is_data, self._datatypes))

    def of(self, node: int) -> set[str]:
        """Several if the IRI is punned, and none if nothing tells."""
        if (sorts := self._sorts.get(node)) is None:
            iri = self._graph.iris[node] if node > 0 else None
            sorts = self._sorts[node] = {
                sort
                for sort, nodes in self._declared.items()
                if node in nodes or (sort + "Property", iri) in self._terms.ids
            }
        return sorts

    @cached_property
    def _operand_lists(self) -> dict[int, int]:
        return {node: cell for name in spellings.CONNECTIVES.values() for node, cell in self._graph.links(name)}

    def classes(self) -> list[int]:
        """The named ones that are declared. Some ontologies declare xsd:string as one."""
        iris = self._graph.iris
        return [node for node in self.declared["Class"] if node > 0 and not is_built_in_datatype(iris[node])]

    def is_data(self, node: Node) -> bool:
        """Whether a node is a literal or a data range, as opposed to an individual or a class expression."""
        graph, seen = self._graph, set()
        while isinstance(node, int) and node not in seen:
            seen.add(node)
            if node > 0:
                iri = graph.iris[node]
                if is_built_in_datatype(iri):
                    return True
                return node not in self._classes and (node in self._datatypes or ("Datatype", iri) in self._terms.ids)
            if node in self._datatypes or any(node in graph.column(name) for name in _DATA_ONLY):
                return True
            node = graph.column("rdf:first").get(self._operand_lists.get(node, 0), node)
        return isinstance(node, tuple)

    def _guess(self) -> None:
        """Give a sort to each undeclared property that an axiom mentions. The other predicates stay annotations."""
        graph = self._graph
        hints: defaultdict[int, set[str]] = defaultdict(set)
        related: defaultdict[int, list[int]] = defaultdict(list)

        for restriction, property_ in graph.column("owl:onProperty").items():
            if isinstance(property_, int) and not self.of(property_):
                fillers = filter(None, (graph.column(name).get(restriction) for name in _FILLERS))
                hints[property_].update(DATA if self.is_data(filler) else OBJECT for filler in fillers)
        for property_, range_ in graph.links("rdfs:range"):
            hints[property_].add(DATA if self.is_data(range_) else OBJECT)
        for pair in graph.links("owl:inverseOf"):
            for property_ in pair:
                hints[property_].add(OBJECT)
        for property_, chain in graph.links("owl:propertyChainAxiom"):
            for member in [property_, *self._members(chain)]:
                hints[member].add(OBJECT)
        for sort, kind in [(OBJECT, "ObjectPropertyAtom"), (DATA, "DataPropertyAtom")]:
            for atom in graph.typed(spellings.ATOMS[kind][0]):
                if isinstance(predicate := graph.column("swrl:propertyPredicate").get(atom), int):
                    hints[predicate].add(sort)
        for name in ["rdfs:subPropertyOf", "owl:equivalentProperty", "owl:propertyDisjointWith"]:
            for a, b in graph.links(name):
                related[a].append(b)
                related[b].append(a)
        lists: list[Node] = [cell for _, cell in graph.links("owl:hasKey")]
        lists += [graph.column("owl:members").get(node, 0) for node in graph.typed("owl:AllDisjointProperties")]
        mentioned = [
            *hints,
            *related,
            *(property_ for property_, _ in graph.links("rdfs:domain")),
            *(property_ for _, property_ in graph.links("owl:assertionProperty")),
            *graph.typed("owl:FunctionalProperty"),
            *(member for cell in lists for member in self._members(cell)),
        ]

        for start in mentioned:
            if self.of(start):
                continue
            family, declared = {start: None}, set[str]()
            stack = [start]
            while stack:
                for other in related[stack.pop()]:
                    declared |= self.of(other)
                    if not self.of(other) and other not in family:
                        family[other] = None
                        stack.append(other)
            used = {sort for member in family for sort in hints[member]}
            valued = {OBJECT for member in family if member in graph.triples.links}
            valued |= {DATA for member in family if member in graph.triples.literals}
            self.guessed.update(family)
            self._sorts.update(dict.fromkeys(family, declared - {ANNOTATION} or declared or used or valued or {OBJECT}))

    def _members(self, cell: Node) -> list[int]:
        try:
            return [member for member in self._graph.items(cell) if isinstance(member, int)]
        except Malformed:
            return []  # reported when the axiom is decoded


def is_built_in_datatype(iri: str) -> bool:
    return iri in DATATYPES or iri.startswith(XSD)


_DATA_ONLY = ("owl:onDatatype", "owl:datatypeComplementOf")
_FILLERS = (*spellings.QUANTIFIERS.values(), "owl:onClass", "owl:onDataRange")
