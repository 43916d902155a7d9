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
from owl_lite_reasoner.adapters.rdf.encoder import Encoder
from owl_lite_reasoner.adapters.rdf.inferred import inferred_axioms, inferred_triples
from owl_lite_reasoner.budget import Budget, paused_collector
from owl_lite_reasoner.errors import InputError
from owl_lite_reasoner.model.terms import Terms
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
def write_inferences(inferences: Inferences, path: Path, inferred_only: bool) -> None:
    """Write the ontology's documents, unless `inferred_only`, and the inferences that they lack."""
    syntax = output_format(path)
    if syntax is None:
        with replacing(path) as file:
            file.writelines(text.encode() for text in _as_functional(inferences, inferred_only))
        return
    prefixes = {name: iri for name, iri in STANDARD_PREFIXES.items() if name != "xml"}
    by_subject: dict[object, list[Triple]] = {}
    for statement in _as_triples(inferences, inferred_only, prefixes):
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


def _as_triples(inferences: Inferences, inferred_only: bool, prefixes: dict[str, str]) -> list[Triple]:
    ontology, terms = inferences.ontology, inferences.ontology.terms
    given = dict.fromkeys(
        each for at, origin in enumerate(ontology.documents) for each in restated(origin, at, prefixes, terms, Budget())
    )
    encoder = Encoder(terms)
    for triple in inferred_triples(inferences, most=_MOST_PAIRED):
        encoder.triple(*triple)
    new = [triple for triple in _parsed(encoder.lines()) if triple not in given]
    if not inferred_only:
        return [*given, *new]
    encoder.header(None, None, [], [])
    mentioned = {getattr(node, "value", None) for triple in new for node in triple}
    signature = (entity for entities in ontology.signature.values() for entity in entities)
    _declare(encoder, terms, [entity for entity in signature if terms.iri(entity) in mentioned])
    return [*_parsed(encoder.lines()), *new]


def _as_functional(inferences: Inferences, inferred_only: bool) -> Iterator[str]:
    ontology, terms, budget = inferences.ontology, inferences.ontology.terms, Budget()
    documents, triples = [], TripleReader(whole=True)
    for origin in ontology.documents if not inferred_only else ():
        if reader := structural_reader(content := origin(budget), budget):
            reader(content, builder := Builder(terms, Labels(), whole=True), budget)
            documents.append(builder.document)
        else:
            documents.append(triples.read(content, budget))
    annotations, axioms = decode_whole(triples.triples, terms, budget)
    merged = Document(*(documents[0].iri, documents[0].version) if documents else ())
    names = {each.iri for each in documents}
    merged.imports = list(dict.fromkeys(iri for each in documents for iri in each.imports if iri not in names))
    merged.annotations = [annotation for each in documents for annotation in each.annotations] + annotations
    given = set(ontology.axioms)
    axioms += [axiom for each in documents for axiom in each.axioms]
    axioms += [axiom for axiom in inferred_axioms(inferences, _MOST_PAIRED) if axiom not in given]
    merged.axioms = list(dict.fromkeys(declarations(terms, terms.subterms(axioms + merged.annotations)) + axioms))
    return write_functional(terms, merged)


def restated(origin: Origin, number: int, prefixes: dict[str, str], known: Terms, budget: Budget) -> Iterator[Triple]:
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
        triples = (quad.triple for quad in rdf.parse(content, budget, declared))
    blanks: dict[BlankNode, BlankNode] = {}

    def renamed(node: Any) -> Any:
        if isinstance(node, BlankNode):
            return blanks.get(node) or blanks.setdefault(node, BlankNode(f"d{number}n{len(blanks)}"))
        return node

    yield from (Triple(renamed(subject), predicate, renamed(object_)) for subject, predicate, object_ in triples)
    prefixes.update(declared | prefixes)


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
