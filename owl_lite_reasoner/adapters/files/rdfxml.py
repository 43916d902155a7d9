# cython: boundscheck=True, wraparound=True
"""The reader for RDF/XML, which restates it as N-Triples. It follows XML's rules, and is as lenient as Protégé."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from owl_lite_reasoner.adapters.files import xml
from owl_lite_reasoner.adapters.files.content import Content
from owl_lite_reasoner.adapters.files.document import Unreadable, language_tag, resolve
from owl_lite_reasoner.adapters.files.markup import Markup
from owl_lite_reasoner.budget import Budget
from owl_lite_reasoner.model.ntriples import iri_node, quoted
from owl_lite_reasoner.model.vocabulary import RDF

try:
    import cython
except ImportError:
    from owl_lite_reasoner import no_cython as cython  # type: ignore[no-redef]

_TYPE, _FIRST, _REST, _NIL, _ROOT, _DESCRIPTION, _ITEM = (
    f"<{RDF}{name}>" for name in ("type", "first", "rest", "nil", "RDF", "Description", "li")
)
# The attributes that belong to the syntax. Early files write RDF's without a namespace.
_SYNTAX = {
    namespace + name: name
    for namespace in (RDF, "")
    for name in ("about", "ID", "nodeID", "resource", "datatype", "parseType", "type", "bagID")
} | {xml.NAMESPACE.strip() + name: name for name in ("base", "lang")}
_PLAIN, _LANG_STRING, _XML_LITERAL = (f"<{RDF}{name}>" for name in ("PlainLiteral", "langString", "XMLLiteral"))
_SPACE = " \t\r\n"


def restate(content: Content, budget: Budget, prefixes: dict[str, str]) -> Iterator[str]:
    """The triples, some lines at a time. `prefixes` gets the namespaces that are declared."""
    handler, parser = _Handler(content.base), xml.new_parser()
    parser.buffer_text = parser.namespace_prefixes = True
    parser.StartElementHandler, parser.EndElementHandler = handler.start, handler.end
    parser.CharacterDataHandler = handler.text.append
    parser.StartNamespaceDeclHandler = lambda prefix, iri: prefixes.setdefault(prefix or "", iri or "")
    for _ in xml.parse_in_steps(parser, content, budget):
        yield "".join(handler.lines)
        handler.lines.clear()


@cython.final
@cython.cclass
class _Element:
    holds: str  # "nodes", "properties", "value", "more values", "members", "markup" or "nothing"
    base: str
    language: str
    node: str  # the subject of its properties, or the value of a property, or the last cell of a collection
    subject: str
    predicate: str
    datatype: str
    type_: str  # of the blank node that an empty property stands for
    reification: str
    items: int  # how many rdf:li it has held


@cython.final
@cython.cclass
class _Handler:
    text = cython.declare(list, visibility="readonly")
    lines = cython.declare(list, visibility="readonly")
    _stack: list[_Element]
    _markup: Any  # of the XML literal at hand
    _blanks: int
    _labels: dict[str, str]
    _tags: dict[str, str]
    _roles: dict[str, str]  # of attributes, in the syntax
    _iris: dict[tuple[str, str], str]

    def __init__(self, base: str) -> None:
        document: _Element = _Element()
        document.holds, document.base, document.language = "nodes", base, ""
        self.text, self.lines, self._stack, self._markup = [], [], [document], None
        self._blanks, self._labels, self._tags, self._roles, self._iris = 0, {}, {}, {}, {}

    def start(self, name: str, attributes: dict[str, str]) -> None:
        parent: _Element = self._stack[-1]
        if parent.holds == "value" and parent.datatype == _XML_LITERAL:
            parent.holds, self._markup = "markup", Markup()
        if parent.holds == "markup":
            self._markup.start(self._take_text(), name, attributes)
            return
        self._refuse_text()
        syntax: dict[str, str] = {}
        properties: list[tuple[str, str]] = []
        for attribute, value in attributes.items():
            if (role := self._roles.get(attribute)) is None:
                role = self._roles[attribute] = _SYNTAX.get(_expanded(attribute), "")
            if role:
                syntax[role] = value
            elif " " in attribute and not attribute.startswith(xml.NAMESPACE):
                properties.append((self._tag(attribute), value))
        element: _Element = _Element()
        element.base = resolve(parent.base, syntax["base"]) if "base" in syntax else parent.base
        element.language = language_tag(syntax["lang"]) if "lang" in syntax else parent.language
        element.node, element.items = "", 0
        tag = self._tag(name)
        if parent.holds == "properties":
            self._start_property(parent, element, tag, syntax, bool(properties))
        elif tag == _ROOT and len(self._stack) == 1:
            element.holds = "nodes"
        else:
            self._start_node(parent, element, tag, syntax)
        if element.node:
            if "type" in syntax:
                self._emit(element.node, _TYPE, self._iri(element, syntax["type"]))
            for predicate, value in properties:
                self._emit(element.node, predicate, _text(value, element.language))
        self._stack.append(element)

    def end(self, name: str) -> None:
        element: _Element = self._stack[-1]
        if element.holds == "markup":
            if self._markup.end(self._take_text()):
                return
            self._state(element, f"{quoted(self._markup.text())}^^{_XML_LITERAL}")
        elif element.holds == "value" and element.type_ and not self.text:
            self._state(element, node := self._blank())
            self._emit(node, _TYPE, element.type_)
        elif element.holds == "value":
            if element.datatype in ("", _LANG_STRING) or (element.language and element.datatype == _PLAIN):
                self._state(element, _text(self._take_text(), element.language))
            else:
                self._state(element, f"{quoted(self._take_text())}^^{element.datatype}")
        else:
            self._refuse_text()
            if element.holds == "members":
                self._link(element, _NIL)
        self._stack.pop()

    @cython.cfunc
    def _start_node(self, parent: _Element, element: _Element, tag: str, syntax: dict[str, str]) -> None:
        if ("about" in syntax) + ("ID" in syntax) + ("nodeID" in syntax) > 1:
            raise Unreadable("a node can have only one of rdf:about, rdf:ID and rdf:nodeID")
        reference = "#" + syntax["ID"] if "ID" in syntax else syntax.get("about")
        element.holds, element.node = "properties", self._node(element, reference, syntax.get("nodeID"))
        if tag != _DESCRIPTION:
            self._emit(element.node, _TYPE, tag)
        if parent.holds in ("value", "more values"):
            parent.holds = "more values"
            self._state(parent, element.node)
        elif parent.holds == "members":
            self._link(parent, cell := self._blank())
            self._emit(cell, _FIRST, element.node)
        elif parent.holds == "nothing":
            raise Unreadable(f"the property {parent.predicate} has a second value in one element")

    @cython.cfunc
    def _start_property(
        self, parent: _Element, element: _Element, tag: str, syntax: dict[str, str], has_properties: bool
    ) -> None:
        if tag == _ITEM:
            parent.items += 1
            tag = f"<{RDF}_{parent.items}>"
        element.subject, element.predicate = parent.node, tag
        element.reification = self._iri(element, "#" + syntax["ID"]) if "ID" in syntax else ""
        element.datatype = self._iri(element, syntax["datatype"]) if "datatype" in syntax else ""
        parse_type = syntax.get("parseType")
        if "resource" in syntax and "nodeID" in syntax:
            raise Unreadable("a property can have only one of rdf:resource and rdf:nodeID")
        if parse_type in ("Collection", "daml:collection"):
            element.holds = "members"
        elif parse_type not in (None, "Resource"):
            element.holds, self._markup = "markup", Markup()
        elif parse_type or has_properties or "resource" in syntax or "nodeID" in syntax:
            element.holds = "properties" if parse_type else "nothing"
            element.node = self._node(element, syntax.get("resource"), syntax.get("nodeID"))
            self._state(element, element.node)
        else:
            element.holds, element.type_ = "value", self._iri(element, syntax["type"]) if "type" in syntax else ""

    @cython.cfunc
    def _link(self, collection: _Element, cell: str) -> None:
        if collection.node:
            self._emit(collection.node, _REST, cell)
        else:
            self._state(collection, cell)
        collection.node = cell

    @cython.cfunc
    def _state(self, property_: _Element, value: str) -> None:
        self._emit(property_.subject, property_.predicate, value)
        if property_.reification:
            self._emit(property_.reification, _TYPE, f"<{RDF}Statement>")
            self._emit(property_.reification, f"<{RDF}subject>", property_.subject)
            self._emit(property_.reification, f"<{RDF}predicate>", property_.predicate)
            self._emit(property_.reification, f"<{RDF}object>", value)

    @cython.cfunc
    def _emit(self, subject: str, predicate: str, object_: str) -> None:
        self.lines.append(f"{subject} {predicate} {object_} .\n")

    @cython.cfunc
    def _node(self, element: _Element, reference: str | None, label: str | None) -> str:
        if reference is not None:
            return self._iri(element, reference)
        return self._blank() if label is None else self._labels.setdefault(label, self._blank())

    @cython.cfunc
    def _blank(self) -> str:
        self._blanks += 1
        return f"_:b{self._blanks}"

    @cython.cfunc
    def _iri(self, element: _Element, reference: str) -> str:
        if (node := self._iris.get(key := (element.base, reference))) is None:
            node = self._iris[key] = iri_node(resolve(element.base, reference.strip(_SPACE)).replace(" ", "%20"))
        return node

    @cython.cfunc
    def _tag(self, name: str) -> str:
        if (node := self._tags.get(name)) is None:
            if " " not in name:
                raise Unreadable(f"the element {name} has no namespace")
            node = self._tags[name] = iri_node(_expanded(name))
        return node

    @cython.cfunc
    def _take_text(self) -> str:
        text = "".join(self.text)
        self.text.clear()
        return text

    @cython.cfunc
    def _refuse_text(self) -> None:
        if self.text and (text := self._take_text().strip(_SPACE)):
            raise Unreadable(f"the text {text[:40]!r} stands where only elements belong")


@cython.cfunc
def _text(text: str, language: str) -> str:
    return f"{quoted(text)}@{language}" if language else quoted(text)


@cython.cfunc
def _expanded(name: str) -> str:
    """expat gives the namespace, the local name and the prefix, as far as there are any, with spaces between."""
    parts = name.split(" ")
    return parts[0] + parts[1] if len(parts) > 1 else name
