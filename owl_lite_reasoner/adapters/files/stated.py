"""The triples of an ontology's documents that no axiom holds. Loading skips them, so the documents are read once more."""

from collections.abc import Callable, Iterator

import pyoxigraph

from owl_lite_reasoner.adapters.files.document import literal
from owl_lite_reasoner.adapters.files.triples import TripleReader
from owl_lite_reasoner.adapters.files.writing import restated
from owl_lite_reasoner.adapters.rdf.expressions import anonymous
from owl_lite_reasoner.budget import Budget
from owl_lite_reasoner.model.ontology import Ontology
from owl_lite_reasoner.model.terms import Term


class Stated:
    def __init__(self, ontology: Ontology, budget: Budget) -> None:
        origins, was_whole = ontology.rdf_documents
        # They are read as they were at first, so that the blank nodes get the same numbers.
        reader = TripleReader(was_whole, keeps_dropped=True)
        for origin in origins:
            reader.read(origin(budget), budget)
        self._rdf, self._scope = reader.triples, ontology.scope
        self._others: dict[str, list[tuple[Term, str, Term]]] = {}
        for triple in _of_other_syntaxes(ontology, budget):
            self._others.setdefault(triple[1], []).append(triple)

    def triples(self, is_wanted: Callable[[str], bool]) -> Iterator[tuple[Term, str, Term]]:
        rdf = self._rdf

        def term(node: int) -> Term:
            return ("IRI", rdf.iris[node]) if node > 0 else anonymous(self._scope, node)

        for predicate, (subjects, objects) in rdf.links.items():
            if is_wanted(iri := rdf.iris[predicate]):
                yield from ((term(s), iri, term(o)) for s, o in zip(subjects, objects, strict=True))
        for predicate, pairs in rdf.literals.items():
            if is_wanted(iri := rdf.iris[predicate]):
                yield from ((term(subject), iri, literal(*value)) for subject, value in pairs)
        for iri, triples in self._others.items():
            if is_wanted(iri):
                yield from triples


def _of_other_syntaxes(ontology: Ontology, budget: Budget) -> Iterator[tuple[Term, str, Term]]:
    origins, _ = ontology.rdf_documents
    for origin in (*ontology.documents, *ontology.imported):
        for subject, predicate, object_ in (
            restated(origin, 0, {}, ontology.terms, budget) if origin not in origins else ()
        ):
            if isinstance(subject, pyoxigraph.NamedNode):
                if isinstance(object_, pyoxigraph.Literal):
                    value = literal(object_.value, object_.datatype.value, object_.language)
                    yield ("IRI", subject.value), predicate.value, value
                elif isinstance(object_, pyoxigraph.NamedNode):
                    yield ("IRI", subject.value), predicate.value, ("IRI", object_.value)
