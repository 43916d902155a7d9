"""The RDF syntaxes, through pyoxigraph."""

import io
import re
from collections.abc import Iterator
from typing import Any
from xml.parsers import expat

import pyoxigraph
from pyoxigraph import RdfFormat

from owl_lite_reasoner.adapters.files import xml
from owl_lite_reasoner.adapters.files.content import Content, line_at
from owl_lite_reasoner.adapters.files.screening import is_plain
from owl_lite_reasoner.budget import Budget
from owl_lite_reasoner.errors import InputError
from owl_lite_reasoner.pools import COMPILED

# TriG includes Turtle, which includes N-Triples. The graphs of a dataset are merged.
_FORMATS = {
    "XML": RdfFormat.RDF_XML,
    "Turtle": RdfFormat.TRIG,
    "N-Quads": RdfFormat.N_QUADS,
    "JSON-LD": RdfFormat.JSON_LD,
}
_MAX_JSON_DEPTH = 4000  # pyoxigraph takes quadratic time on it
_WORTH_SCREENING = 1 << 18  # bytes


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
        if content.syntax == "XML":
            xml.parse(xml.new_parser(), content, budget)  # expat's messages are the better ones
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
    if COMPILED and len(data) > _WORTH_SCREENING and is_plain(data):
        return data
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
