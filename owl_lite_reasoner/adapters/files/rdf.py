"""The RDF syntaxes, through pyoxigraph."""

import io
import re
from collections import defaultdict
from collections.abc import Iterator
from typing import Any
from xml.parsers import expat

import pyoxigraph
from pyoxigraph import BlankNode, NamedNode, RdfFormat

from owl_lite_reasoner.adapters.files import xml
from owl_lite_reasoner.adapters.files.content import Content, line_at
from owl_lite_reasoner.adapters.files.document import LABEL, Document, Labels
from owl_lite_reasoner.adapters.rdf.triples import Literal, Triples
from owl_lite_reasoner.budget import Budget
from owl_lite_reasoner.errors import InputError
from owl_lite_reasoner.model.vocabulary import OWL, RDF

# TriG includes Turtle, which includes N-Triples. The graphs of a dataset are merged.
_FORMATS = {
    "XML": RdfFormat.RDF_XML,
    "Turtle": RdfFormat.TRIG,
    "N-Quads": RdfFormat.N_QUADS,
    "JSON-LD": RdfFormat.JSON_LD,
}
_MAX_JSON_DEPTH = 4000  # pyoxigraph takes quadratic time on it


def parse(content: Content, budget: Budget, prefixes: dict[str, str]) -> Iterator[pyoxigraph.Quad]:
    """The statements of a document, after which `prefixes` holds those that it declares."""
    data = _checked_xml(content, budget) if content.syntax == "XML" else content.data
    if content.syntax == "JSON-LD":
        _check_json_depth(content)
    stream = _Stream(data, budget)
    try:
        parser = pyoxigraph.parse(stream, _FORMATS[content.syntax], base_iri=content.base, lenient=True)
        yield from parser
        prefixes.update(parser.prefixes)
    except SyntaxError as error:
        cause = re.sub(r"^Parser error (?:at|between) .*?: ", "", error.msg)
        raise InputError(cause, content.name, error.lineno or _failing_line(content, data, budget)) from None


def _check_json_depth(content: Content) -> None:
    depth = 0
    for token in re.finditer(rb'"[^"\\]*(?:\\.[^"\\]*)*"|([\[{])|([\]}])', content.data):
        depth += bool(token[1]) - bool(token[2])
        if depth > _MAX_JSON_DEPTH:
            cause = f"the JSON is nested deeper than the limit of {_MAX_JSON_DEPTH:,}"
            raise InputError(cause, content.name, line_at(content.data, token.start()))


class _Stream(io.BytesIO):
    def __init__(self, data: bytes, budget: Budget, by_line: bool = False) -> None:
        super().__init__(data)
        self._size, self._budget, self._by_line = len(data), budget, by_line

    def read(self, size: int | None = -1) -> bytes:
        self._budget.report("reading", self.tell(), self._size)
        return self.readline(size) if self._by_line else super().read(size)


def _failing_line(content: Content, data: bytes, budget: Budget) -> int | None:
    """pyoxigraph gives no position for some errors, so feed it line by line and see how far it gets."""
    stream = _Stream(data, budget, by_line=True)
    try:
        for _ in pyoxigraph.parse(stream, _FORMATS[content.syntax], base_iri=content.base, lenient=True):
            pass
    except SyntaxError:
        return line_at(data, stream.tell() - 1)
    return None


def _checked_xml(content: Content, budget: Budget) -> bytes:
    """pyoxigraph accepts truncated XML and reads only some DTDs, so expat checks the one and restates the other."""
    parser, data = xml.new_parser(), content.data
    entities: list[str] = []
    root: list[int] = []
    refuse_external: Any = parser.EntityDeclHandler

    def declare(name: str, is_parameter: bool, value: str | None, *rest: Any) -> None:
        refuse_external(name, is_parameter, value, *rest)
        if not is_parameter:
            entities.append(name)

    def start(name: str, attributes: dict[str, str]) -> None:
        root.append(parser.CurrentByteIndex)
        parser.StartElementHandler = None

    parser.EntityDeclHandler, parser.StartElementHandler = declare, start
    xml.parse(parser, content, budget)
    prolog = data[: root[0]]
    if b"<!DOCTYPE" not in prolog:
        return data
    used = {name.encode() for name in entities} & set(re.findall(rb"&([^&;\s#]+);", data[root[0] :]))
    values = {name: _expansion(prolog, name) for name in used}
    # Comments and CDATA sections are matched in order to be left alone.
    body = re.sub(
        rb"(?s)<!--.*?-->|<!\[CDATA\[.*?\]\]>|&([^&;\s#]+);", lambda m: values.get(m[1], m[0]), data[root[0] :]
    )
    return b"\n" * prolog.count(b"\n") + body


def _expansion(prolog: bytes, entity: bytes) -> bytes:
    pieces: list[str] = []
    parser = expat.ParserCreate()
    parser.DefaultHandlerExpand = pieces.append
    parser.Parse(prolog + b"<x>&" + entity + b";</x>", True)
    text = "".join(pieces[pieces.index("<x>") + 1 : -1])
    return (text if "<" in text else text.replace('"', "&quot;").replace("'", "&apos;")).encode()


class TripleReader:
    """Merges documents into one set of integer triples."""

    def __init__(self) -> None:
        self._nodes: dict[str, int] = {}
        self._iris: dict[int, str] = {}
        self._blanks = 0
        self._literals: defaultdict[int, _Literals] = defaultdict(_Literals)
        self.triples = Triples(self._iris, self._nodes.get, literals=self._literals)

    def read(self, content: Content, budget: Budget) -> Document:
        nodes, iris, links, literals = self._nodes, self._iris, self.triples.links, self._literals
        blanks: dict[str, int] = {}
        document = Document()
        before = {predicate: len(subjects) for predicate, (subjects, _) in links.items()}

        def node(term: Any) -> int:
            kind = type(term)
            if kind is BlankNode:
                return blanks.setdefault(term.value, -1 - self._blanks - len(blanks))
            if kind is not NamedNode:
                raise InputError("RDF 1.2 triple terms have no meaning in OWL 2", content.name)
            iri = term.value
            if (id_ := nodes.get(iri)) is None:
                id_ = nodes[iri] = len(nodes) + 1
                iris[id_] = iri
            return id_

        for quad in parse(content, budget, document.prefixes):
            object_ = quad.object
            if type(object_) is pyoxigraph.Literal:
                literals[node(quad.predicate)].pairs.append((node(quad.subject), object_))
            else:
                subjects, objects = links[node(quad.predicate)]
                subjects.append(node(quad.subject))
                objects.append(node(object_))
        self._blanks += len(blanks)

        def stated(iri: str) -> list[tuple[int, int]]:
            predicate = nodes.get(iri, 0)
            if predicate not in links:
                return []
            columns = (column[before.get(predicate, 0) :] for column in links[predicate])
            return list(zip(*columns, strict=True))

        imports = stated(OWL + "imports")
        document.imports = [iris[imported] for _, imported in imports if imported > 0]
        ontology = nodes.get(OWL + "Ontology")
        named = [iris[s] for s, type_ in stated(RDF + "type") if type_ == ontology and s > 0]
        document.iri = next((iri for iri in named if iri not in document.imports), None)
        document.version = next((iris[version] for _, version in stated(OWL + "versionIRI") if version > 0), None)
        return document

    def collect_labels(self, labels: Labels) -> None:
        for subject, (text, _, language) in self._literals.get(self._nodes.get(LABEL, 0), ()):
            if subject > 0:
                labels.offer(self._iris[subject], text, language)


class _Literals:
    """Converted only when asked for, which the values of annotations never are."""

    def __init__(self) -> None:
        self.pairs: list[tuple[int, pyoxigraph.Literal]] = []

    def __iter__(self) -> Iterator[tuple[int, Literal]]:
        return ((s, (each.value, each.datatype.value, (each.language or "").lower())) for s, each in self.pairs)
