"""Writes ontologies with their inferences."""

import gzip
import lzma
import os
import shutil
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

import pyoxigraph
from pyoxigraph import BlankNode, RdfFormat, Triple

from owl_lite_reasoner.adapters.files import rdf
from owl_lite_reasoner.adapters.files.content import read_file
from owl_lite_reasoner.adapters.files.document import STANDARD_PREFIXES, Builder, Labels, Unreadable, literal
from owl_lite_reasoner.adapters.files.functional_writer import declarations
from owl_lite_reasoner.adapters.files.loading import structural_reader
from owl_lite_reasoner.adapters.files.rdfxml_writer import write_rdf_xml
from owl_lite_reasoner.adapters.rdf.encoder import Encoder
from owl_lite_reasoner.adapters.rdf.inferred import inferred_triples
from owl_lite_reasoner.budget import Budget
from owl_lite_reasoner.errors import InputError
from owl_lite_reasoner.model.terms import Term, Terms
from owl_lite_reasoner.results import Inferences

_FORMATS = {
    **dict.fromkeys([".owl", ".rdf", ".xml"], RdfFormat.RDF_XML),
    ".ttl": RdfFormat.TURTLE,
    ".nt": RdfFormat.N_TRIPLES,
    ".jsonld": RdfFormat.JSON_LD,
}
_COMPRESSIONS: dict[str, Any] = {".gz": gzip.open, ".xz": lzma.open}


def output_format(path: Path) -> RdfFormat:
    suffix = Path(path.stem).suffix if path.suffix.lower() in _COMPRESSIONS else path.suffix
    if suffix.lower() not in _FORMATS:
        raise InputError(f"the extension must be one of {', '.join(_FORMATS)}, which names the syntax", str(path))
    return _FORMATS[suffix.lower()]


def write_inferences(inputs: Sequence[Path], inferences: Inferences, path: Path, inferred_only: bool) -> None:
    """Write the input documents, unless `inferred_only`, and the inferred triples that they lack."""
    prefixes = {name: iri for name, iri in STANDARD_PREFIXES.items() if name != "xml"}
    given = dict.fromkeys(
        triple for at, each in enumerate(inputs) for triple in _restated(each, at, prefixes, Budget())
    )
    terms = inferences.ontology.terms
    encoder = Encoder(terms)
    for triple in inferred_triples(inferences):
        encoder.triple(*triple)
    new = [triple for triple in _parsed(encoder.lines()) if triple not in given]
    if inferred_only:
        encoder.header(None, None, [], [])
        mentioned = {getattr(node, "value", None) for triple in new for node in triple}
        signature = (entity for entities in inferences.ontology.signature.values() for entity in entities)
        _declare(encoder, terms, [entity for entity in signature if terms.iri(entity) in mentioned])
        given = dict.fromkeys(_parsed(encoder.lines()))
    by_subject: dict[object, list[Triple]] = {}
    for statement in (*given, *new):
        by_subject.setdefault(statement.subject, []).append(statement)
    with replacing(path) as file:
        if output_format(path) == RdfFormat.RDF_XML:
            file.writelines(text.encode() for text in write_rdf_xml(by_subject, _usable(prefixes)))
        else:
            triples = (statement for statements in by_subject.values() for statement in statements)
            pyoxigraph.serialize(triples, file, output_format(path), prefixes=_usable(prefixes))


def stated(paths: Sequence[Path], predicate: str, budget: Budget) -> Iterator[tuple[Term, Term]]:
    for path in paths:
        for subject, property_, object_ in _restated(path, 0, {}, budget):
            if property_.value == predicate and isinstance(subject, pyoxigraph.NamedNode):
                if isinstance(object_, pyoxigraph.Literal):
                    yield ("IRI", subject.value), literal(object_.value, object_.datatype.value, object_.language)
                elif isinstance(object_, pyoxigraph.NamedNode):
                    yield ("IRI", subject.value), ("IRI", object_.value)


def _restated(path: Path, number: int, prefixes: dict[str, str], budget: Budget) -> Iterator[Triple]:
    """All of a document as triples, its blank nodes named apart from those of the others."""
    content = read_file(path)
    declared: dict[str, str] = {}
    if reader := structural_reader(content, budget):
        terms = Terms()
        builder = Builder(terms, Labels(), whole=True)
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
    return (quad.triple for quad in pyoxigraph.parse("".join(lines), RdfFormat.N_TRIPLES, lenient=True))


def _usable(prefixes: dict[str, str]) -> dict[str, str]:
    usable = {}
    for name, iri in prefixes.items():
        try:
            if name.isascii() and name.isidentifier() and name[0] != "_" and not name.lower().startswith("xml"):
                usable[name] = pyoxigraph.NamedNode(iri).value
        except ValueError:
            continue
    return usable


@contextmanager
def replacing(path: Path) -> Iterator[IO[bytes]]:
    """Open a file that takes the place of `path` only once it is whole."""
    target = path.resolve()
    draft = target.with_name(f".{target.name}.{os.getpid()}.part")
    try:
        with draft.open("wb") as file:
            if compress := _COMPRESSIONS.get(path.suffix.lower()):
                with compress(file, "wb") as compressed:
                    yield compressed
            else:
                yield file
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    except Unreadable as error:
        raise InputError(str(error), str(path)) from None
    except OSError as error:
        raise InputError(f"cannot be written: {error.strerror or error}", str(path)) from None
    finally:
        if draft.exists():
            draft.unlink()
