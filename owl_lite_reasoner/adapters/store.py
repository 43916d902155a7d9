"""pyoxigraph Stores, as a source of axioms and a place for inferences."""

from collections.abc import Callable, Iterator
from functools import cache
from typing import Any

from pyoxigraph import BlankNode, DefaultGraph, Literal, NamedNode, Quad, Store

from owl_lite_reasoner.adapters.files.document import Labels
from owl_lite_reasoner.adapters.files.triples import TripleReader
from owl_lite_reasoner.adapters.rdf.decoder import decode
from owl_lite_reasoner.adapters.rdf.expressions import anonymous
from owl_lite_reasoner.adapters.rdf.inferred import Triple
from owl_lite_reasoner.budget import Budget, paused_collector
from owl_lite_reasoner.errors import InputError
from owl_lite_reasoner.model.causes import Cause
from owl_lite_reasoner.model.ontology import Omission, Ontology
from owl_lite_reasoner.model.terms import Term, Terms


class StoreSource:
    """All of its graphs are read, and the default one is added to."""

    def __init__(self, store: Store) -> None:
        self._store = store
        self._terms = Terms()
        self.blanks: dict[str, str] = {}

    def version(self) -> object:
        return None  # a Store keeps no count of its changes

    @paused_collector()
    def read(self, budget: Budget, terms: Terms | None = None) -> Ontology:
        reader, labels, self._terms = TripleReader(whole=True), Labels(), terms or Terms()
        numbers = reader.add(budget.polled(self._store))
        reader.collect_labels(labels, budget)
        ontology = decode(reader.triples, self._terms, budget, labels.get)
        self.blanks = {anonymous(ontology.scope, number)[1]: label for label, number in numbers.items()}
        reason = Cause.IMPORT_NOT_IN_GRAPH.reason()
        ontology.omissions += [Omission(f"Import: <{iri}>", reason) for iri in reader.triples.missing_imports()]
        return ontology

    def export(self, term: Term) -> Any:
        return _node((term[0], self.blanks.get(term[1], term[1])) if term[0] == "AnonymousIndividual" else term)

    def quadstore(self, budget: Budget) -> None:
        return None

    def stated(
        self, ontology: Ontology, is_wanted: Callable[[str], bool], budget: Budget
    ) -> Iterator[tuple[Term, str, Term]]:
        labels = {own: label for label, own in self.blanks.items()}

        def term(node: Any) -> Term:
            if isinstance(node, Literal):
                return "Literal", node.value, node.datatype.value, (node.language or "").lower()
            if isinstance(node, BlankNode):
                return "AnonymousIndividual", labels.get(node.value, node.value)
            return "IRI", node.value

        wanted = cache(is_wanted)
        return ((term(s), p.value, term(o)) for s, p, o, _ in budget.polled(self._store) if wanted(p.value))

    def term(self, terms: Terms, value: Any, kind: str) -> int:
        if not isinstance(value, NamedNode):
            raise TypeError(f"expected the NamedNode of a {kind}, not {value!r}")
        if kind == "Property":
            kind = "DataProperty" if ("DataProperty", value.value) in self._terms.ids else "ObjectProperty"
        return terms.add(kind, value.value)

    def lacking(
        self, triples: list[Triple], term: Callable[[int], Term], as_target: bool, budget: Budget
    ) -> list[Triple]:
        node, predicate = cache(lambda id_: _node(term(id_))), cache(_named)
        find, graph = self._store.quads_for_pattern, DefaultGraph() if as_target else None
        return [(s, p, o) for s, p, o in triples if next(find(node(s), predicate(p), node(o), graph), None) is None]

    def add(self, triples: list[Triple], term: Callable[[int], Term]) -> None:
        node, predicate = cache(lambda id_: _node(term(id_))), cache(_named)
        self._store.extend([Quad(node(s), predicate(p), node(o)) for s, p, o in triples])  # in one transaction


def _node(term: Term) -> Any:
    match term:
        case ("Literal", lexical, datatype, language):
            return Literal(lexical, language=language) if language else Literal(lexical, datatype=_named(datatype))
        case ("AnonymousIndividual", label):
            try:
                return BlankNode(label)
            except ValueError:  # rdflib takes any label
                return BlankNode("x" + label.encode().hex())
    return _named(term[1])


def _named(iri: str) -> NamedNode:
    try:
        return NamedNode(iri)
    except ValueError as error:
        raise InputError(f"a Store cannot hold <{iri}>: {error}") from None
