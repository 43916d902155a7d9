"""The triples of an ontology's documents that no axiom holds. Loading skips them, so the documents are read again."""

from collections.abc import Callable, Iterator

import pyoxigraph

from owl_lite_reasoner.adapters.files.content import Origin
from owl_lite_reasoner.adapters.files.document import literal
from owl_lite_reasoner.adapters.files.triples import TripleReader
from owl_lite_reasoner.adapters.files.writing import restated
from owl_lite_reasoner.adapters.rdf.expressions import anonymous
from owl_lite_reasoner.budget import Budget
from owl_lite_reasoner.model.ontology import Ontology
from owl_lite_reasoner.model.terms import Term


def stated(ontology: Ontology, is_wanted: Callable[[str], bool], budget: Budget) -> Iterator[tuple[Term, str, Term]]:
    origins, was_whole = ontology.rdf_documents
    yield from _of_rdf(origins, was_whole, ontology.scope, is_wanted, budget)
    for origin in (*ontology.documents, *ontology.imported):
        for subject, predicate, object_ in (
            restated(origin, 0, {}, ontology.terms, budget) if origin not in origins else ()
        ):
            if is_wanted(predicate.value) and isinstance(subject, pyoxigraph.NamedNode):
                if isinstance(object_, pyoxigraph.Literal):
                    value = literal(object_.value, object_.datatype.value, object_.language)
                    yield ("IRI", subject.value), predicate.value, value
                elif isinstance(object_, pyoxigraph.NamedNode):
                    yield ("IRI", subject.value), predicate.value, ("IRI", object_.value)


def _of_rdf(
    origins: list[Origin], was_whole: bool, scope: str, is_wanted: Callable[[str], bool], budget: Budget
) -> Iterator[tuple[Term, str, Term]]:
    """Read as they were at first, so that the blank nodes get the same numbers."""
    reader = TripleReader(was_whole, keeps_dropped=True)
    for origin in origins:
        reader.read(origin(budget), budget)
    triples = reader.triples

    def term(node: int) -> Term:
        return ("IRI", triples.iris[node]) if node > 0 else anonymous(scope, node)

    for predicate, (subjects, objects) in triples.links.items():
        if is_wanted(iri := triples.iris[predicate]):
            yield from ((term(s), iri, term(o)) for s, o in zip(subjects, objects, strict=True))
    for predicate, pairs in triples.literals.items():
        if is_wanted(iri := triples.iris[predicate]):
            yield from ((term(subject), iri, literal(*value)) for subject, value in pairs)
