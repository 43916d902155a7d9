"""The RDF syntaxes other than RDF/XML, as pyoxigraph's statements."""

import io
import re
from collections.abc import Iterator
from itertools import count, islice
from operator import itemgetter

import pyoxigraph
from pyoxigraph import Quad, RdfFormat

from owl_lite_reasoner.adapters.files.content import Content, as_turtle, line_at
from owl_lite_reasoner.adapters.files.headroom import ensure_headroom
from owl_lite_reasoner.budget import Budget
from owl_lite_reasoner.errors import InputError

TRIPLE_TERMS = "RDF 1.2 triple terms have no meaning in OWL 2"
_STEP = 1 << 16  # bytes between two looks at the time and the memory
# Strings, IRIs and comments are matched in order to be passed over.
_TRIPLE_TERM = re.compile(
    rb"""(?s)(<<\()|<[^<>]*>|#[^\n\r]*|\\.|("{3}|'{3}|"|')(?:\\.|[^\\])*?\2""",
)


def parse(content: Content, budget: Budget, prefixes: dict[str, str]) -> Iterator[Quad]:
    """The statements of a document, after which `prefixes` holds those that it declares."""
    if content.syntax == "JSON-LD":
        return _json_ld(content, budget, prefixes)
    if b"<<(" in content.data:  # nested ones would overflow pyoxigraph's stack
        for token in _TRIPLE_TERM.finditer(content.data):
            budget.poll()
            if token[1]:
                raise InputError(TRIPLE_TERMS, content.name, line_at(content.data, token.start()))
    # TriG includes Turtle, and N-Quads includes N-Triples. The graphs of a dataset are merged.
    if content.syntax == "Turtle":
        return _parsed(content, content.data, RdfFormat.TRIG, budget, prefixes)
    return _lines(content, budget, prefixes)


def _lines(content: Content, budget: Budget, prefixes: dict[str, str]) -> Iterator[Quad]:
    """Turtle can begin with any number of lines of N-Triples. Both parsers read those alike."""
    taken = count()
    try:
        quads = _parsed(content, content.data, RdfFormat.N_QUADS, budget, prefixes)
        yield from map(itemgetter(0), zip(quads, taken, strict=False))
    except InputError:
        if (turtle := as_turtle(content, budget)) is None:
            raise
        yield from islice(parse(turtle, budget, prefixes), next(taken), None)


def _json_ld(content: Content, budget: Budget, prefixes: dict[str, str]) -> Iterator[Quad]:
    from owl_lite_reasoner.adapters.files import jsonld

    parsed = _parsed(content, jsonld.in_streaming_order(content, budget), RdfFormat.STREAMING_JSON_LD, budget, prefixes)
    # A key that no context makes an IRI states nothing, but a lenient pyoxigraph takes it for one.
    quads = (quad for quad in parsed if ":" in quad.predicate.value)
    if (first := next(quads, None)) is not None:
        yield first
        yield from quads
    elif not jsonld.is_empty_graph(content):
        raise jsonld.no_ontology(content)


def _parsed(
    content: Content, data: bytes, syntax: RdfFormat, budget: Budget, prefixes: dict[str, str]
) -> Iterator[Quad]:
    """`data` is the content, or a restatement of it."""
    try:
        parser = pyoxigraph.parse(_Stream(data, budget), syntax, base_iri=content.base, lenient=True)
        yield from parser
        prefixes.update(parser.prefixes)
    except SyntaxError as error:
        cause = re.sub(r"^Parser error (?:at|between) .*?: ", "", error.msg)
        raise InputError(cause, content.name, error.lineno if data is content.data else None) from None
    except MemoryError as error:
        if "buffer maximal size" in str(error):
            raise InputError(
                "a literal, an IRI or a comment is longer than the limit of 16 MiB", content.name
            ) from None
        raise


class _Stream(io.BytesIO):
    def __init__(self, data: bytes, budget: Budget) -> None:
        super().__init__(data)
        self._size, self._budget, self._next_look = len(data), budget, 0

    def read(self, size: int | None = -1) -> bytes:
        if (at := self.tell()) >= self._next_look:
            self._next_look = at + _STEP
            self._budget.report("reading", at, self._size)
            ensure_headroom()
        return super().read(size)
