"""The triples of an ontology's documents that no axiom holds. Loading skips them, so the documents are read once more."""

from collections.abc import Callable, Iterator

from owl_lite_reasoner.adapters.files.builder import Builder
from owl_lite_reasoner.adapters.files.document import Labels, literal
from owl_lite_reasoner.adapters.files.loading import structural_reader
from owl_lite_reasoner.adapters.files.triples import TripleReader
from owl_lite_reasoner.adapters.rdf.encoder import Encoder, declarations
from owl_lite_reasoner.adapters.rdf.expressions import anonymous
from owl_lite_reasoner.budget import Budget
from owl_lite_reasoner.model.ontology import Ontology
from owl_lite_reasoner.model.terms import Term, Terms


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
    """Each is read into a table of its own, since a query must not add to the ontology's."""
    origins, _ = ontology.rdf_documents
    for origin in (each for each in (*ontology.documents, *ontology.imported) if each not in origins):
        if not (reader := structural_reader(content := origin(budget), budget)):
            continue
        builder = Builder(terms := Terms(), Labels(), whole=True, known=ontology.terms)
        reader(content, builder, budget)
        document, encoder = builder.document, Encoder(terms)
        encoder.header(document.iri, document.version, document.imports, document.annotations)
        for axiom in budget.polled(declarations(terms, range(len(terms))) + document.axioms):
            encoder.axiom(axiom)
        for subject, pairs in encoder.statements.items():
            if isinstance(subject, str):
                named = (
                    (p, ("IRI", o) if isinstance(o, str) else literal(*o)) for p, o in pairs if not isinstance(o, int)
                )
                yield from ((("IRI", subject), p, o) for p, o in sorted(named))
