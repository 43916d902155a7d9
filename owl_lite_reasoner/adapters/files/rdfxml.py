# cython: boundscheck=True, wraparound=True
"""The reader for RDF/XML. It follows XML's rules, and is as lenient as Protégé."""

from __future__ import annotations

from typing import Any

from owl_lite_reasoner.adapters.files import xml
from owl_lite_reasoner.adapters.files.content import Content
from owl_lite_reasoner.adapters.files.document import Unreadable, language_tag, resolve
from owl_lite_reasoner.adapters.files.markup import Markup
from owl_lite_reasoner.adapters.files.tags import Handler, Tag, read_tags
from owl_lite_reasoner.adapters.files.triples import TripleReader
from owl_lite_reasoner.budget import Budget
from owl_lite_reasoner.model.vocabulary import RDF, XSD

try:
    import cython
except ImportError:
    from owl_lite_reasoner import no_cython as cython  # type: ignore[no-redef]

# The attributes that belong to the syntax. Early files write RDF's without a namespace.
_SYNTAX = {
    namespace + name: name
    for namespace in (RDF, "")
    for name in ("about", "ID", "nodeID", "resource", "datatype", "parseType", "type", "bagID")
} | {xml.NAMESPACE.strip() + name: name for name in ("base", "lang")}
_PLAIN, _LANG_STRING, _XML_LITERAL = (RDF + name for name in ("PlainLiteral", "langString", "XMLLiteral"))
_STRING = XSD + "string"
_SPACE = " \t\r\n"

# What an element holds.
NODES = cython.declare(cython.int, 0)
PROPERTIES = cython.declare(cython.int, 1)
VALUE = cython.declare(cython.int, 2)
MORE_VALUES = cython.declare(cython.int, 3)
MEMBERS = cython.declare(cython.int, 4)
MARKUP = cython.declare(cython.int, 5)
NOTHING = cython.declare(cython.int, 6)


def read_rdf_xml(content: Content, graph: TripleReader, budget: Budget, prefixes: dict[str, str]) -> None:
    """`prefixes` gets the namespaces that are declared."""
    read_tags(content, _Handler(content.base, graph), budget, prefixes)


@cython.final
@cython.cclass
class _Meaning:
    """That of a tag: its name, and the place among its values of each attribute of the syntax, or else -1."""

    iri: str
    node: Any
    is_description: cython.bint
    is_item: cython.bint
    properties: list[tuple[int, int]]  # the place and the predicate of each other attribute
    about: cython.int
    id_: cython.int
    label: cython.int
    resource: cython.int
    datatype: cython.int
    parse_type: cython.int
    type_: cython.int
    base: cython.int
    language: cython.int

    def __init__(self, tag: Tag, graph: TripleReader) -> None:
        if " " not in tag.name:
            raise Unreadable(f"the element {tag.name} has no namespace")
        self.iri, self.properties = "".join(xml.split(tag.name)), []
        self.node = graph.named(self.iri)
        self.is_description, self.is_item = self.iri == RDF + "Description", self.iri == RDF + "li"
        places = dict.fromkeys(_SYNTAX.values(), -1)
        for at, attribute in enumerate(tag.attributes):
            if role := _SYNTAX.get(iri := "".join(xml.split(attribute))):
                places[role] = at
            elif " " in attribute and not attribute.startswith(xml.NAMESPACE):
                self.properties.append((at, graph.named(iri)))
        self.about, self.id_, self.label = places["about"], places["ID"], places["nodeID"]
        self.resource, self.datatype, self.parse_type = places["resource"], places["datatype"], places["parseType"]
        self.type_, self.base, self.language = places["type"], places["base"], places["lang"]


@cython.final
@cython.cclass
class _Element:
    """A node is 0 where there is none."""

    holds: cython.int
    base: str
    language: str
    node: Any  # the subject of its properties, or the value of a property, or the last cell of a collection
    subject: Any
    predicate: Any
    datatype: str
    type_: Any  # of the blank node that an empty property stands for
    reification: Any
    items: cython.int  # how many rdf:li it has held


@cython.final
@cython.cclass
class _Handler(Handler):
    _graph: TripleReader
    _stack: list[_Element]  # those beyond `_depth` wait to be used again
    _depth: cython.Py_ssize_t
    _markup: Any  # of the XML literal at hand
    _labels: dict[str, int]
    _base: str
    _references: dict[str, Any]  # the nodes of those that may be relative, against that base
    _datatypes: dict[tuple[str, str], str]
    _languages: dict[str, str]
    _type: Any
    _first: Any
    _rest: Any
    _nil: Any

    def __init__(self, base: str, graph: TripleReader) -> None:
        Handler.__init__(self)
        document: _Element = _Element()
        document.holds, document.base, document.language = NODES, base, ""
        self._graph, self._stack, self._depth, self._markup = graph, [document], 0, None
        self._labels, self._datatypes, self._languages = {}, {}, {}
        self._base, self._references = base, {}
        self._type, self._first = graph.named(RDF + "type"), graph.named(RDF + "first")
        self._rest, self._nil = graph.named(RDF + "rest"), graph.named(RDF + "nil")

    @cython.ccall
    def start(self, tag: Tag, values: list[str]) -> None:
        parent: _Element = self._stack[self._depth]
        self.skips_text = False
        if self.keeps_space:
            if parent.holds != MARKUP:
                parent.holds, self._markup = MARKUP, Markup()
            self._markup.start(self.take_text(), tag.name, dict(zip(tag.attributes, values, strict=True)))
            return
        if self.text:
            self._refuse_text()
        if tag.meaning is None:
            tag.meaning = _Meaning(tag, self._graph)
        meaning: _Meaning = tag.meaning
        element: _Element = self._enter(parent, meaning, values)
        if parent.holds == PROPERTIES:
            self._start_property(parent, element, meaning, values)
        elif self._depth == 1 and meaning.iri == RDF + "RDF":
            element.holds = NODES
        else:
            self._start_node(parent, element, meaning, values)
        if meaning.type_ >= 0 and element.node:
            self._graph.link(element.node, self._type, self._named(element, values[meaning.type_]))
        for at, predicate in meaning.properties:
            if element.node:
                self._graph.value(element.node, predicate, _text(values[at], element.language))

    @cython.ccall
    def end(self) -> None:
        element: _Element = self._stack[self._depth]
        if element.holds == MARKUP:
            if self._markup.end(self.take_text()):
                return
            self._state(element, (self._markup.text(), _XML_LITERAL, ""))
        elif element.holds != VALUE:
            if self.text:
                self._refuse_text()
            if element.holds == MEMBERS:
                self._append(element, self._nil)
        elif self.skips_text:
            self.text = []
        elif element.type_ and not self.text:
            self._state(element, node := self._graph.blank())
            self._graph.link(node, self._type, element.type_)
        elif element.datatype in ("", _LANG_STRING) or (element.language and element.datatype == _PLAIN):
            self._state(element, _text(self.take_text(), element.language))
        else:
            self._state(element, (self.take_text(), element.datatype, ""))
        self.keeps_space = self.skips_text = False
        self._depth -= 1

    @cython.cfunc
    def _enter(self, parent: _Element, meaning: _Meaning, values: list[str]) -> _Element:
        self._depth += 1
        if self._depth == len(self._stack):
            self._stack.append(_Element())
        element: _Element = self._stack[self._depth]
        element.base = parent.base if meaning.base < 0 else resolve(parent.base, values[meaning.base])
        element.language, element.node, element.items = parent.language, 0, 0
        if meaning.language >= 0:
            written = values[meaning.language]
            element.language = self._languages.get(written) or self._languages.setdefault(
                written, language_tag(written)
            )
        return element

    @cython.cfunc
    def _start_node(self, parent: _Element, element: _Element, meaning: _Meaning, values: list[str]) -> None:
        if (meaning.about >= 0) + (meaning.id_ >= 0) + (meaning.label >= 0) > 1:
            raise Unreadable("a node can have only one of rdf:about, rdf:ID and rdf:nodeID")
        element.holds = PROPERTIES
        if meaning.id_ >= 0:
            element.node = self._named(element, "#" + values[meaning.id_])
        else:
            element.node = self._node(element, meaning.about, meaning.label, values)
        if not meaning.is_description:
            self._graph.link(element.node, self._type, meaning.node)
        if parent.holds in (VALUE, MORE_VALUES):
            parent.holds = MORE_VALUES
            self._state(parent, element.node)
        elif parent.holds == MEMBERS:
            self._append(parent, cell := self._graph.blank())
            self._graph.link(cell, self._first, element.node)
        elif parent.holds == NOTHING:
            raise Unreadable(f"the property <{self._graph.iris[parent.predicate]}> has a second value in one element")

    @cython.cfunc
    def _start_property(self, parent: _Element, element: _Element, meaning: _Meaning, values: list[str]) -> None:
        element.subject, element.predicate = parent.node, meaning.node
        if meaning.is_item:
            parent.items += 1
            element.predicate = self._graph.named(f"{RDF}_{parent.items}")
        element.reification = 0 if meaning.id_ < 0 else self._named(element, "#" + values[meaning.id_])
        parse_type = None if meaning.parse_type < 0 else values[meaning.parse_type]
        if meaning.resource >= 0 and meaning.label >= 0:
            raise Unreadable("a property can have only one of rdf:resource and rdf:nodeID")
        if parse_type is not None and parse_type in ("Collection", "daml:collection"):
            element.holds = MEMBERS
        elif parse_type is not None and parse_type != "Resource":
            element.holds, self._markup, self.keeps_space = MARKUP, Markup(), True
        elif parse_type is not None or meaning.properties or meaning.resource >= 0 or meaning.label >= 0:
            element.holds = NOTHING if parse_type is None else PROPERTIES
            element.node = self._node(element, meaning.resource, meaning.label, values)
            self._state(element, element.node)
        else:
            element.holds = VALUE
            element.type_ = 0 if meaning.type_ < 0 else self._named(element, values[meaning.type_])
            element.datatype = "" if meaning.datatype < 0 else self._datatype(element, values[meaning.datatype])
            self.keeps_space = element.datatype == _XML_LITERAL
            self.skips_text = meaning.type_ < 0 and meaning.id_ < 0 and self._graph.skips(element.predicate)

    @cython.cfunc
    def _append(self, collection: _Element, cell: Any) -> None:
        if collection.node:
            self._graph.link(collection.node, self._rest, cell)
        else:
            self._state(collection, cell)
        collection.node = cell

    @cython.cfunc
    def _state(self, property_: _Element, value: Any) -> None:
        self._add(property_.subject, property_.predicate, value)
        if statement := property_.reification:
            self._add(statement, self._type, self._graph.named(RDF + "Statement"))
            for role, part in [("subject", property_.subject), ("predicate", property_.predicate), ("object", value)]:
                self._add(statement, self._graph.named(RDF + role), part)

    @cython.cfunc
    def _add(self, subject: Any, predicate: Any, value: Any) -> None:
        if isinstance(value, tuple):
            self._graph.value(subject, predicate, value)
        else:
            self._graph.link(subject, predicate, value)

    @cython.cfunc
    def _node(self, element: _Element, reference: cython.int, label: cython.int, values: list[str]) -> Any:
        if reference >= 0:
            return self._named(element, values[reference])
        return self._graph.blank() if label < 0 else self._labels.setdefault(values[label], self._graph.blank())

    @cython.cfunc
    def _named(self, element: _Element, reference: str) -> Any:
        if reference.startswith("http://"):
            return self._graph.nodes.get(reference) or self._graph.named(_resolved(element.base, reference))
        if element.base != self._base:
            self._base, self._references = element.base, {}
        if (node := self._references.get(reference)) is None:
            node = self._references[reference] = self._graph.named(_resolved(element.base, reference))
        return node

    @cython.cfunc
    def _datatype(self, element: _Element, reference: str) -> str:
        if (iri := self._datatypes.get(key := (element.base, reference))) is None:
            iri = self._datatypes[key] = _resolved(element.base, reference)
        return iri

    @cython.cfunc
    def _refuse_text(self) -> None:
        if text := self.take_text().strip(_SPACE):
            raise Unreadable(f"the text {text[:40]!r} stands where only elements belong")


@cython.cfunc
def _resolved(base: str, reference: str) -> str:
    return resolve(base, reference.strip(_SPACE)).replace(" ", "%20")


@cython.cfunc
def _text(text: str, language: str) -> tuple[str, str, str]:
    return text, _LANG_STRING if language else _STRING, language
