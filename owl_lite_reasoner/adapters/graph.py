"""rdflib Graphs, as a source of axioms and a place for inferences."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import cache
from typing import Any

from rdflib import OWL, RDF, RDFS, XSD, BNode, Graph, Literal, URIRef
from rdflib.term import Node

from owl_lite_reasoner.adapters.files.document import Labels
from owl_lite_reasoner.adapters.rdf import triples as integer
from owl_lite_reasoner.adapters.rdf.decoder import decode
from owl_lite_reasoner.adapters.rdf.expressions import anonymous
from owl_lite_reasoner.adapters.rdf.inferred import inferred_triples
from owl_lite_reasoner.budget import Budget
from owl_lite_reasoner.errors import InputError
from owl_lite_reasoner.model.causes import Cause
from owl_lite_reasoner.model.ontology import Omission, Ontology
from owl_lite_reasoner.model.terms import Term, Terms
from owl_lite_reasoner.results import Inferences


class GraphSource:
    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        self._blanks: dict[str, Node] = {}  # by the labels that they were given

    def version(self) -> object:
        return None  # a Graph keeps no count of its changes

    def read(self, budget: Budget, terms: Terms | None = None) -> Ontology:
        nodes: dict[Node, int] = {}
        iris: dict[int, str] = {}
        literals: defaultdict[int, list[tuple[int, integer.Literal]]] = defaultdict(list)
        triples = integer.Triples(iris, lambda iri: nodes.get(URIRef(iri)), literals=literals)

        def node(term: Node) -> int:
            if term not in nodes:
                if not isinstance(term, URIRef | BNode):
                    raise InputError(f"{term!r} stands where an IRI or a blank node belongs")
                nodes[term] = -len(nodes) - 1 if isinstance(term, BNode) else len(nodes) + 1
                iris[nodes[term]] = str(term)
                budget.poll()
            return nodes[term]

        for subject, predicate, object_ in self._statements():
            if isinstance(object_, Literal):
                literals[node(predicate)].append((node(subject), _fields(object_)))
            else:
                triples.add_link(node(subject), node(predicate), node(object_))
        ontology = decode(triples, terms or Terms(), budget, self._label)
        self._blanks = {anonymous(ontology.scope, at)[1]: each for each, at in nodes.items() if at < 0}
        ontology.abbreviations.add({prefix: str(iri) for prefix, iri in self.graph.namespaces()}, {})
        present = {*self.graph.subjects(RDF.type, OWL.Ontology), *self.graph.objects(None, OWL.versionIRI)}
        missing = set(self.graph.objects(None, OWL.imports)) - present
        ontology.omissions += [
            Omission(f"Import: <{iri}>", Cause.IMPORT_NOT_IN_GRAPH.reason()) for iri in sorted(map(str, missing))
        ]
        return ontology

    def export(self, term: Term) -> Any:
        return self._blanks[term[1]] if term[0] == "AnonymousIndividual" and term[1] in self._blanks else export(term)

    def quadstore(self, budget: Budget) -> None:
        return None

    def stated(
        self, ontology: Ontology, is_wanted: Callable[[str], bool], budget: Budget
    ) -> Iterator[tuple[Term, str, Term]]:
        labels = {node: label for label, node in self._blanks.items()}

        def term(node: Node) -> Term:
            if isinstance(node, Literal):
                return "Literal", *_fields(node)
            return (
                ("AnonymousIndividual", labels.get(node, str(node))) if isinstance(node, BNode) else ("IRI", str(node))
            )

        wanted = cache(lambda predicate: is_wanted(str(predicate)))
        return ((term(s), str(p), term(o)) for s, p, o in budget.polled(self._statements()) if wanted(p))

    def term(self, terms: Terms, value: Any, kind: str) -> int:
        raise TypeError(f"expected the URIRef of a {kind}, not {value!r}")

    def _statements(self) -> Any:
        """A Dataset gives quads, from all of its graphs."""
        return (statement[:3] for statement in self.graph)

    def _label(self, iri: str) -> tuple[str, str] | None:
        labels = Labels()
        for label in self.graph.objects(URIRef(iri), RDFS.label):
            labels.offer(iri, str(label), getattr(label, "language", None) or "")
        return labels.get(iri)


def export(term: Term) -> Node:
    match term:
        case ("Literal", lexical, datatype, language):
            plain = language or datatype == str(XSD.string)
            return Literal(lexical, lang=language or None, datatype=None if plain else datatype)
    return BNode(term[1]) if term[0] == "AnonymousIndividual" else URIRef(term[1])


def add_inferences(inferences: Inferences, target: Graph, source: Graph | None) -> int:
    """Add the inferred triples that neither graph has, all or none, and return their number."""
    terms = inferences.ontology.terms
    triples = dict.fromkeys((export(terms[s]), URIRef(p), export(terms[o])) for s, p, o in inferred_triples(inferences))

    def is_stated(graph: Graph | None, subject: Node, predicate: Node, object_: Node) -> bool:
        plain = isinstance(object_, Literal) and not (object_.datatype or object_.language)
        spellings = [object_, Literal(str(object_), datatype=XSD.string)] if plain else [object_]
        return graph is not None and any((subject, predicate, each) in graph for each in spellings)

    new = [triple for triple in triples if not (is_stated(target, *triple) or is_stated(source, *triple))]
    try:
        for triple in new:
            target.add(triple)
    except BaseException:
        for triple in new:
            target.remove(triple)
        raise
    return len(new)


def _fields(literal: Literal) -> integer.Literal:
    datatype = RDF.langString if literal.language else literal.datatype or XSD.string
    return str(literal), str(datatype), (literal.language or "").lower()
