"""Integer triples grouped by predicate: the one form in which the decoder takes any RDF source."""

from array import array
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, MutableSequence
from dataclasses import dataclass, field

from owl_lite_reasoner.model.vocabulary import OWL, RDF

# Lexical form, datatype IRI and lower-case language tag ("" if there is none), as in a "Literal" term.
Literal = tuple[str, str, str]
Columns = tuple[MutableSequence[int], MutableSequence[int]]


def _columns() -> Columns:
    return array("q"), array("q")


@dataclass
class Triples:
    """An IRI is a positive node and a blank node a negative one. A triple may occur more than once."""

    iris: Mapping[int, str]
    node: Callable[[str], int | None]  # the inverse of `iris`
    # For each predicate, the subjects and the objects of its triples whose object is a node.
    links: defaultdict[int, Columns] = field(default_factory=lambda: defaultdict(_columns))
    # For each predicate, its other triples. Never iterated for an annotation property, so a source may be lazy.
    literals: Mapping[int, Iterable[tuple[int, Literal]]] = field(default_factory=dict)
    # Of several documents, one declares each of these an annotation property and leaves other sorts to the rest.
    declared_apart: set[int] = field(default_factory=set)

    def add_link(self, subject: int, predicate: int, object_: int) -> None:
        subjects, objects = self.links[predicate]
        subjects.append(subject)
        objects.append(object_)

    def missing_imports(self) -> list[str]:
        """The IRIs that are imported, but are neither an ontology nor a version of one here."""

        def pairs(iri: str) -> Iterable[tuple[int, int]]:
            return zip(*self.links.get(self.node(iri) or 0, ((), ())), strict=True)

        imported = {each for _, each in pairs(OWL + "imports") if each > 0}
        if imported:
            ontology = self.node(OWL + "Ontology")
            imported -= {each for each, type_ in pairs(RDF + "type") if type_ == ontology}
            imported -= {each for _, each in pairs(OWL + "versionIRI")}
        return sorted(self.iris[each] for each in imported)
