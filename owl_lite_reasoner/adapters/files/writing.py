"""Writes ontologies with their inferences."""

from collections.abc import Iterable, Iterator
from itertools import chain
from pathlib import Path
from typing import Any

import pyoxigraph
from pyoxigraph import BlankNode, RdfFormat, Triple

from owl_lite_reasoner.adapters.files import rdf
from owl_lite_reasoner.adapters.files.atomic import COMPRESSIONS, replacing
from owl_lite_reasoner.adapters.files.builder import Builder
from owl_lite_reasoner.adapters.files.content import Origin
from owl_lite_reasoner.adapters.files.document import STANDARD_PREFIXES, Document, Labels, bracketed
from owl_lite_reasoner.adapters.files.functional_writer import declarations, write_functional
from owl_lite_reasoner.adapters.files.loading import structural_reader
from owl_lite_reasoner.adapters.files.rdfxml_writer import write_rdf_xml
from owl_lite_reasoner.adapters.files.triples import TripleReader
from owl_lite_reasoner.adapters.rdf.decoder import decode_whole
from owl_lite_reasoner.adapters.rdf.encoder import Encoder, blank_label
from owl_lite_reasoner.adapters.rdf.expressions import anonymous
from owl_lite_reasoner.adapters.rdf.inferred import Triple as Fact
from owl_lite_reasoner.adapters.rdf.inferred import as_axioms, inferred_triples
from owl_lite_reasoner.budget import Budget, paused_collector
from owl_lite_reasoner.errors import InputError
from owl_lite_reasoner.model.ontology import Ontology
from owl_lite_reasoner.model.terms import Term, Terms
from owl_lite_reasoner.results import Inferences

_FORMATS: dict[str, RdfFormat | None] = {
    **dict.fromkeys([".owl", ".rdf", ".xml"], RdfFormat.RDF_XML),
    ".ttl": RdfFormat.TURTLE,
    ".nt": RdfFormat.N_TRIPLES,
    ".jsonld": RdfFormat.JSON_LD,
    ".ofn": None,
}
_MOST_PAIRED = 50  # equivalent entities


def output_format(path: Path) -> RdfFormat | None:
    """None stands for functional syntax."""
    suffix = Path(path.stem).suffix if path.suffix.lower() in COMPRESSIONS else path.suffix
    if suffix.lower() not in _FORMATS:
        raise InputError(f"the extension must be one of {', '.join(_FORMATS)}, which names the syntax", str(path))
    return _FORMATS[suffix.lower()]


@paused_collector()
def write_inferences(
    inferences: Inferences, path: Path, inferred_only: bool, closure: Iterable[Fact] | None = None
) -> None:
    """Write the ontology's documents, unless `inferred_only`, and the inferences that they lack.

    Those are the direct ones, unless the `closure` is given.
    """
    syntax, ontology = output_format(path), inferences.ontology
    facts = inferred_triples(inferences, most=_MOST_PAIRED) if closure is None else closure
    if syntax is None:
        with replacing(path) as file:
            file.writelines(text.encode() for text in _as_functional(ontology, facts, inferred_only))
        return
    prefixes = {name: iri for name, iri in STANDARD_PREFIXES.items() if name != "xml"}
    by_subject: dict[object, list[Triple]] = {}
    for statement in _as_triples(ontology, list(facts), inferred_only, prefixes):
        by_subject.setdefault(statement.subject, []).append(statement)
    with replacing(path) as file:
        if syntax == RdfFormat.RDF_XML:
            file.writelines(text.encode() for text in write_rdf_xml(by_subject, _usable(prefixes)))
        else:
            triples: Iterable[Triple] = chain.from_iterable(by_subject.values())
            triples = triples if syntax == RdfFormat.JSON_LD else map(_checked, triples)
            pyoxigraph.serialize(triples, file, syntax, prefixes=_usable(prefixes))


def _checked(triple: Triple) -> Triple:
    """pyoxigraph writes an IRI as it is."""
    object_ = triple.object
    for node in (triple.subject, triple.predicate, getattr(object_, "datatype", object_)):
        if isinstance(node, pyoxigraph.NamedNode):
            bracketed(node.value)
    return triple


def _as_triples(ontology: Ontology, facts: list[Fact], inferred_only: bool, prefixes: dict[str, str]) -> list[Triple]:
    terms = ontology.terms
    blanks = _Blanks(ontology) if _anonymous(terms, facts) else None
    given = dict.fromkeys(
        each
        for at, origin in enumerate(ontology.documents)
        for each in restated(origin, at, prefixes, terms, Budget(), blanks)
    )
    encoder = Encoder(terms)
    for fact in facts:
        encoder.triple(*fact)
    inferred = _parsed(encoder.lines())
    if blanks and not inferred_only:  # in a file of their own, blank nodes are other ones, and need all their facts
        inferred = (Triple(blanks.own(s), p, blanks.own(o)) for s, p, o in inferred)
    new = [triple for triple in inferred if triple not in given]
    if not inferred_only:
        return [*given, *new]
    encoder.header(None, None, [], [])
    mentioned = {getattr(node, "value", None) for triple in new for node in triple}
    signature = (entity for entities in ontology.signature.values() for entity in entities)
    _declare(encoder, terms, [entity for entity in signature if terms.iri(entity) in mentioned])
    return [*_parsed(encoder.lines()), *new]


def _as_functional(ontology: Ontology, facts: Iterable[Fact], inferred_only: bool) -> Iterator[str]:
    """The documents are read as they were at first, so that their anonymous individuals are the ontology's."""
    terms, budget, facts = ontology.terms, Budget(), list(facts)
    documents, triples = [], TripleReader(ontology.rdf_documents[1], keeps_dropped=True)
    for origin in ontology.documents if not inferred_only else ():
        if reader := structural_reader(content := origin(budget), budget):
            builder = Builder(terms, Labels(), whole=True)
            builder.document.scope = ontology.scopes.get(origin, "")
            reader(content, builder, budget)
            documents.append(builder.document)
        else:
            documents.append(triples.read(content, budget))
    annotations, axioms = decode_whole(triples.triples, terms, budget, ontology.scope)
    merged = Document(*(documents[0].iri, documents[0].version) if documents else ())
    names = {each.iri for each in documents}
    merged.imports = list(dict.fromkeys(iri for each in documents for iri in each.imports if iri not in names))
    merged.annotations = [annotation for each in documents for annotation in each.annotations] + annotations
    blanks = _anonymous(terms, facts)  # their stated facts may be in a document that is not written
    given = {axiom for axiom in ontology.axioms if not blanks or blanks.isdisjoint(terms.operands(axiom))}
    axioms += [axiom for each in documents for axiom in each.axioms]
    axioms += [axiom for axiom in as_axioms(facts, terms) if axiom not in given]
    merged.axioms = list(dict.fromkeys(declarations(terms, terms.subterms(axioms + merged.annotations)) + axioms))
    return write_functional(terms, merged)


def _anonymous(terms: Terms, facts: list[Fact]) -> set[int]:
    blanks = set(terms.of_kinds(["AnonymousIndividual"]))
    return blanks and blanks.intersection(node for subject, _, object_ in facts for node in (subject, object_))


class _Blanks:
    """Which blank nodes of the restated documents the ontology's anonymous individuals are."""

    def __init__(self, ontology: Ontology) -> None:
        self._ontology = ontology
        self._reader = TripleReader(ontology.rdf_documents[1])  # given the documents in order, it numbers as before
        self._own: dict[BlankNode, BlankNode] = {}

    def own(self, node: Any) -> Any:
        """The document's node for one that an Encoder has made of the ontology's terms."""
        return self._own.get(node, node)

    def note_rdf(self, quads: list[pyoxigraph.Quad], renamed: dict[str, BlankNode]) -> None:
        for label, number in self._reader.add(iter(quads)).items():
            self._note(anonymous(self._ontology.scope, number), renamed[label])

    def note_structural(self, origin: Origin, scope: str, terms: Terms, renamed: dict[str, BlankNode]) -> None:
        for individual in terms.of_kinds(["AnonymousIndividual"]):
            if node := renamed.get(blank_label(individual)):
                label = self._ontology.scopes[origin] + terms[individual][1].removeprefix(scope)
                self._note(("AnonymousIndividual", label), node)

    def _note(self, term: Term, node: BlankNode) -> None:
        if (individual := self._ontology.terms.ids.get(term)) is not None:
            self._own[BlankNode(blank_label(individual))] = node


def restated(
    origin: Origin, number: int, prefixes: dict[str, str], known: Terms, budget: Budget, found: _Blanks | None = None
) -> Iterator[Triple]:
    """All of a document as triples, its blank nodes named apart from those of the others."""
    content = origin(budget)
    declared: dict[str, str] = {}
    if reader := structural_reader(content, budget):
        terms = Terms()
        builder = Builder(terms, Labels(), whole=True, known=known)
        reader(content, builder, budget)
        document, encoder = builder.document, Encoder(terms)
        encoder.header(document.iri, document.version, document.imports, document.annotations)
        # RDF cannot tell the sorts of entity apart without declarations.
        _declare(encoder, terms, range(len(terms)))
        for axiom in document.axioms:
            encoder.axiom(axiom)
        triples, declared = _parsed(encoder.lines()), document.prefixes
    else:
        quads = rdf.parse(content, budget, declared)
        kept = list(quads) if found else []
        triples = (quad.triple for quad in kept or quads)
    blanks: dict[str, BlankNode] = {}

    def renamed(node: Any) -> Any:
        if isinstance(node, BlankNode):
            return blanks.get(node.value) or blanks.setdefault(node.value, BlankNode(f"d{number}n{len(blanks)}"))
        return node

    yield from (Triple(renamed(subject), predicate, renamed(object_)) for subject, predicate, object_ in triples)
    prefixes.update(declared | prefixes)
    if found and reader:
        found.note_structural(origin, document.scope, terms, blanks)
    elif found:
        found.note_rdf(kept, blanks)


def _declare(encoder: Encoder, terms: Terms, entities: Iterable[int]) -> None:
    for declaration in declarations(terms, entities):
        encoder.axiom(declaration)


def _parsed(lines: Iterable[str]) -> Iterator[Triple]:
    return (quad.triple for quad in rdf.parse_lines(lines))


def _usable(prefixes: dict[str, str]) -> dict[str, str]:
    usable = {}
    for name, iri in prefixes.items():
        try:
            if name.isascii() and name.isidentifier() and name[0] != "_" and not name.lower().startswith("xml"):
                usable[name] = pyoxigraph.NamedNode(iri).value
        except ValueError:
            continue
    return usable
