"""rdflib Graphs, as a source of axioms and a place for inferences."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from itertools import chain
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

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


class _Statements(NamedTuple):
    """The triples of some Graphs, with the numbers of the IRIs and of the blank nodes' labels."""

    named: dict[str, int]
    blank: dict[str, int]
    links: dict[int, integer.Columns]
    literals: dict[int, list[tuple[int, integer.Literal]]]

    def lacking(self, triples: list[Triple], term: Callable[[int], Term]) -> list[Triple]:
        @cache
        def node(id_: int) -> object:
            found = term(id_)
            if found[0] == "Literal":
                return found[1:]
            return (self.blank if found[0] == "AnonymousIndividual" else self.named).get(found[1])

        @cache
        def pairs(iri: str) -> set[tuple[object, object]]:
            predicate = self.named.get(iri, 0)
            return {*zip(*self.links.get(predicate, ((), ())), strict=True), *self.literals.get(predicate, ())}

        return [(s, p, o) for s, p, o in triples if (node(s), node(o)) not in pairs(p)]


class GraphSource:
    """The union of some Graphs."""

    def __init__(self, graphs: Sequence[Graph]) -> None:
        self.graphs = graphs
        self.blanks: dict[str, str] = {}
        # What a call has read. It serves that call alone, as the Graphs may change before the next.
        self._read: WeakKeyDictionary[Budget, _Statements] = WeakKeyDictionary()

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
        links, known = triples.links, named.get

        def node(term: Node) -> int:
            is_named = isinstance(term, URIRef)
            if not (is_named or isinstance(term, BNode)):
                raise InputError(f"{term!r} stands where an IRI or a blank node belongs")
            nodes = named if is_named else blank
            if (number := nodes.get(text := str(term))) is None:
                number = nodes[text] = len(iris) + 1 if is_named else -len(iris) - 1
                iris[number] = text
                budget.poll()
            return number

        for s, p, o in self._statements():  # `type` is quicker than `isinstance` on rdflib's abstract classes
            subject = (type(s) is URIRef and known(str(s))) or node(s)
            predicate = (type(p) is URIRef and known(str(p))) or node(p)
            if type(o) is not URIRef and (type(o) is Literal or isinstance(o, Literal)):
                literals[predicate].append((subject, _fields(o)))
            else:
                subjects, objects = links[predicate]
                subjects.append(subject)
                objects.append((type(o) is URIRef and known(str(o))) or node(o))
        if not any(graph.context_aware for graph in self.graphs):  # a Dataset's lookups see fewer graphs
            copied = {predicate: (subjects[:], objects[:]) for predicate, (subjects, objects) in links.items()}
            self._read[budget] = _Statements(named, blank, copied, literals)  # the decoder may add links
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

    def lacking(
        self, triples: list[Triple], term: Callable[[int], Term], as_target: bool, budget: Budget
    ) -> list[Triple]:
        node, predicate = cache(lambda id_: export(term(id_))), cache(URIRef)

        @cache
        def spellings(id_: int) -> list[Node]:
            found = term(id_)
            is_plain = found[0] == "Literal" and found[2] == _STRING
            return [node(id_), Literal(found[1], datatype=XSD.string)] if is_plain else [node(id_)]

        def has(graph: Graph, s: int, p: str, o: int) -> bool:
            return any((node(s), predicate(p), each) in graph for each in spellings(o))

        def is_new(triple: Triple) -> bool:
            return not any(has(graph, *triple) for graph in self.graphs)

        if (read := self._read.pop(budget, None)) is None:
            return list(filter(is_new, budget.polled(triples)))
        # A literal may be there in another spelling.
        return [each for each in read.lacking(triples, term) if term(each[2])[0] != "Literal" or is_new(each)]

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
        return chain.from_iterable(
            (quad[:3] for quad in graph) if graph.context_aware else graph for graph in self.graphs
        )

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


def _fields(literal: Literal) -> integer.Literal:
    if language := literal.language:
        return str(literal), _TAGGED, language.lower()
    return str(literal), str(literal.datatype or _STRING), ""
