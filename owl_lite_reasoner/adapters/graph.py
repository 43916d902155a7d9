"""rdflib Graphs, as a source of axioms and a place for inferences."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from typing import Any

from rdflib import RDF, RDFS, XSD, BNode, Graph, Literal, URIRef
from rdflib.term import Node

from owl_lite_reasoner.adapters.files.document import Labels
from owl_lite_reasoner.adapters.rdf import triples as integer
from owl_lite_reasoner.adapters.rdf.decoder import decode
from owl_lite_reasoner.adapters.rdf.expressions import anonymous
from owl_lite_reasoner.adapters.rdf.inferred import Triple
from owl_lite_reasoner.budget import Budget, paused_collector
from owl_lite_reasoner.errors import InputError
from owl_lite_reasoner.model.causes import Cause
from owl_lite_reasoner.model.ontology import Omission, Ontology
from owl_lite_reasoner.model.terms import Term, Terms

_STRING, _TAGGED = str(XSD.string), str(RDF.langString)


class GraphSource:
    """The union of some Graphs."""

    def __init__(self, graphs: Sequence[Graph]) -> None:
        self.graphs = graphs
        self.blanks: dict[str, str] = {}

    def version(self) -> object:
        return None  # a Graph keeps no count of its changes

    @paused_collector()
    def read(self, budget: Budget, terms: Terms | None = None) -> Ontology:
        # By plain strings, since rdflib compares its terms in Python.
        named: dict[str, int] = {}
        blank: dict[str, int] = {}
        iris: dict[int, str] = {}
        literals: defaultdict[int, list[tuple[int, integer.Literal]]] = defaultdict(list)
        triples = integer.Triples(iris, named.get, literals=literals)

        def node(term: Node) -> int:
            if type(term) is URIRef and (number := named.get(str(term))):
                return number
            is_named = isinstance(term, URIRef)
            if not (is_named or isinstance(term, BNode)):
                raise InputError(f"{term!r} stands where an IRI or a blank node belongs")
            nodes = named if is_named else blank
            if (number := nodes.get(text := str(term))) is None:
                number = nodes[text] = len(iris) + 1 if is_named else -len(iris) - 1
                iris[number] = text
                budget.poll()
            return number

        for subject, predicate, object_ in self._statements():
            if type(object_) is not URIRef and isinstance(object_, Literal):
                literals[node(predicate)].append((node(subject), _fields(object_)))
            else:
                triples.add_link(node(subject), node(predicate), node(object_))
        ontology = decode(triples, terms or Terms(), budget, self._label)
        self.blanks = {anonymous(ontology.scope, number)[1]: label for label, number in blank.items()}
        for graph in self.graphs:
            ontology.abbreviations.add({prefix: str(iri) for prefix, iri in graph.namespaces()}, {})
        reason = Cause.IMPORT_NOT_IN_GRAPH.reason()
        ontology.omissions += [Omission(f"Import: <{iri}>", reason) for iri in triples.missing_imports()]
        return ontology

    def export(self, term: Term) -> Any:
        return BNode(self.blanks.get(term[1], term[1])) if term[0] == "AnonymousIndividual" else export(term)

    def quadstore(self, budget: Budget) -> None:
        return None

    def stated(
        self, ontology: Ontology, is_wanted: Callable[[str], bool], budget: Budget
    ) -> Iterator[tuple[Term, str, Term]]:
        labels = {own: label for label, own in self.blanks.items()}

        def term(node: Node) -> Term:
            if isinstance(node, Literal):
                return "Literal", *_fields(node)
            return (
                ("AnonymousIndividual", labels.get(str(node), str(node)))
                if isinstance(node, BNode)
                else ("IRI", str(node))
            )

        wanted = cache(lambda predicate: is_wanted(str(predicate)))
        return ((term(s), str(p), term(o)) for s, p, o in budget.polled(self._statements()) if wanted(p))

    def term(self, terms: Terms, value: Any, kind: str) -> int:
        raise TypeError(f"expected the URIRef of a {kind}, not {value!r}")

    def lacking(self, triples: list[Triple], term: Callable[[int], Term], as_target: bool) -> list[Triple]:
        node, predicate = cache(lambda id_: export(term(id_))), cache(URIRef)

        @cache
        def spellings(id_: int) -> list[Node]:
            found = term(id_)
            is_plain = found[0] == "Literal" and found[2] == _STRING
            return [node(id_), Literal(found[1], datatype=XSD.string)] if is_plain else [node(id_)]

        def has(graph: Graph, s: int, p: str, o: int) -> bool:
            return any((node(s), predicate(p), each) in graph for each in spellings(o))

        if as_target:
            return [triple for triple in triples if not any(has(graph, *triple) for graph in self.graphs)]
        # A source has most of the triples, and one pass over it costs less than looking each up.
        stated = {(_key(s), str(p), _key(o)) for graph in self.graphs for s, p, o in graph.triples((None, None, None))}
        key = cache(lambda id_: _term_key(term(id_)))
        return [
            (s, p, o)
            for s, p, o in triples
            if (key(s), p, key(o)) not in stated
            and not (term(o)[0] == "Literal" and any(has(graph, s, p, o) for graph in self.graphs))  # spelt otherwise
        ]

    def add(self, triples: list[Triple], term: Callable[[int], Term]) -> None:
        [graph], node, predicate = self.graphs, cache(lambda id_: export(term(id_))), cache(URIRef)
        new = [(node(s), predicate(p), node(o)) for s, p, o in triples]
        try:
            for triple in new:
                graph.add(triple)
        except BaseException:
            for triple in new:
                graph.remove(triple)
            raise

    def _statements(self) -> Any:
        """A Dataset gives quads, from all of its graphs."""
        return (statement[:3] for graph in self.graphs for statement in graph)

    def _label(self, iri: str) -> tuple[str, str] | None:
        labels = Labels()
        for label in (each for graph in self.graphs for each in graph.objects(URIRef(iri), RDFS.label)):
            labels.offer(iri, str(label), getattr(label, "language", None) or "")
        return labels.get(iri)


def export(term: Term) -> Node:
    match term:
        case ("Literal", lexical, datatype, language):
            plain = language or datatype == _STRING
            return Literal(lexical, lang=language or None, datatype=None if plain else datatype)
    return BNode(term[1]) if term[0] == "AnonymousIndividual" else URIRef(term[1])


def _key(node: Any) -> object:
    """Made of plain strings, and equal to the `_term_key` of the same node."""
    if type(node) is URIRef:  # which is quicker than `isinstance` on rdflib's abstract classes
        return str(node)
    if type(node) is Literal or isinstance(node, Literal):
        return _fields(node)
    return str(node) if isinstance(node, URIRef) else (str(node),)


def _term_key(term: Term) -> object:
    return term[1:] if term[0] in ("Literal", "AnonymousIndividual") else term[1]


def _fields(literal: Literal) -> integer.Literal:
    if language := literal.language:
        return str(literal), _TAGGED, language.lower()
    return str(literal), str(literal.datatype or _STRING), ""
