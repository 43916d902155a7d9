"""The writer for RDF/XML. pyoxigraph's writes malformed XML for an IRI that ends in a digit, and loses carriage returns."""

import re
from collections.abc import Iterator
from functools import cache
from itertools import count
from xml.sax.saxutils import quoteattr

from owl_lite_reasoner.adapters.files.document import STANDARD_PREFIXES, Unreadable
from owl_lite_reasoner.adapters.files.whole import WholeDocument
from owl_lite_reasoner.adapters.files.writers.layout import TYPE, Layout
from owl_lite_reasoner.adapters.files.writers.names import usable
from owl_lite_reasoner.adapters.files.writers.xml import NOT_XML, escaped
from owl_lite_reasoner.adapters.rdf import spellings
from owl_lite_reasoner.adapters.rdf.statements import Subject, Value
from owl_lite_reasoner.model.vocabulary import OWL, RDF, XSD

_LOCAL_NAME = re.compile(r"[^\W\d][\w.-]*$")
_RESERVED = {
    RDF + name for name in ("RDF", "ID", "about", "parseType", "resource", "nodeID", "datatype", "Description", "li")
}
# The types that are written as the name of an element.
_ELEMENTS = {
    spellings.expand(name): name
    for name in (
        *spellings.DECLARATIONS.values(), "owl:Ontology", "owl:Restriction", "owl:Axiom", "owl:Annotation",
    )
}  # fmt: skip


def write_rdf_xml(document: WholeDocument) -> Iterator[str]:
    layout = Layout(document)
    prefixes = {
        name: iri
        for name, iri in usable(document.prefixes).items()
        if not name.lower().startswith("xml") and iri != STANDARD_PREFIXES["xml"]
    }
    tags, quoted = _tags(layout.predicates(), prefixes), cache(quoteattr)

    def reference(attribute: str, node: Subject) -> str:
        return f" rdf:{attribute}={quoted(node)}" if isinstance(node, str) else f' rdf:nodeID="{layout.label(node)}"'

    def node_element(node: Subject, attribute: str, depth: int) -> str:
        pairs, tag, margin = layout.pairs(node), "rdf:Description", "    " * (2 * depth - 1)
        if typed := next(((p, o) for p, o in pairs if p == TYPE and o in _ELEMENTS), None):
            pairs.remove(typed)
            tag = _ELEMENTS[str(typed[1])]
        inside = "".join([property_element(p, o, margin + "    ", depth) for p, o in pairs])
        return f"{margin}<{tag}{attribute}>\n{inside}{margin}</{tag}>\n" if inside else f"{margin}<{tag}{attribute}/>\n"

    def property_element(predicate: str, value: Value, margin: str, depth: int) -> str:
        tag = tags[predicate]
        if isinstance(value, tuple):
            lexical, datatype, language = value
            if "--" in language:
                raise Unreadable(f"RDF/XML cannot hold the direction of {lexical!r}; write Turtle (.ttl) instead")
            attribute = f" rdf:datatype={quoted(datatype)}" if datatype != XSD + "string" else ""
            text = escaped(lexical)
            return f"{margin}<{tag}{f' xml:lang={quoted(language)}' if language else attribute}>{text}</{tag}>\n"
        if isinstance(value, str) or not layout.is_nested(value, depth):
            return f"{margin}<{tag}{reference('resource', value)}/>\n"
        items = layout.items(predicate, value) or []
        nodes = [item for item in items if not isinstance(item, tuple)]
        if not items or nodes != items:  # a collection cannot hold literals
            return f"{margin}<{tag}>\n{node_element(value, '', depth + 1)}{margin}</{tag}>\n"
        members = [
            node_element(node, "", depth + 1)
            if layout.is_nested(node, depth)
            else f"{margin}    <rdf:Description{reference('about', node)}/>\n"
            for node in nodes
        ]
        return f'{margin}<{tag} rdf:parseType="Collection">\n{"".join(members)}{margin}</{tag}>\n'

    declared = "".join(f"\n    xmlns{':' * bool(name)}{name}={quoted(iri)}" for name, iri in prefixes.items())
    yield f'<?xml version="1.0" encoding="UTF-8"?>\n<rdf:RDF{declared}>\n'
    for subject in layout.subjects():
        is_unnamed = isinstance(subject, int) and not layout.is_mentioned(subject)
        text = node_element(subject, "" if is_unnamed else reference("about", subject), 1)
        if bad := NOT_XML.search(text):
            place = f"<{subject}>" if isinstance(subject, str) else "a blank node"
            raise Unreadable(f"XML cannot hold the character {bad[0]!r}, found at {place}; write Turtle (.ttl) instead")
        yield text
    yield "</rdf:RDF>\n"


def _tags(predicates: list[str], prefixes: dict[str, str]) -> dict[str, str]:
    """Adds the prefixes that are lacking."""
    names = {iri: name for name, iri in sorted(prefixes.items(), key=lambda item: bool(item[0]))} | {
        RDF: "rdf",
        OWL: "owl",
    }
    unused = (name for number in count(1) if (name := f"ns{number}") not in prefixes)
    tags = {}
    for iri in predicates:
        if not (local := _LOCAL_NAME.search(iri)) or not local.start() or iri in _RESERVED:
            raise Unreadable(f"RDF/XML cannot name the property <{iri}>; write Turtle (.ttl) instead")
        if (namespace := iri[: local.start()]) not in names:
            names[namespace] = next(unused)
            prefixes[names[namespace]] = namespace
        tags[iri] = f"{names[namespace]}:{local[0]}".removeprefix(":")
    return tags
