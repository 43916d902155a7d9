"""The writer for RDF/XML. pyoxigraph's writes malformed XML for an IRI that ends in a digit, and loses carriage returns."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any
from xml.sax.saxutils import escape, quoteattr

from pyoxigraph import BlankNode, Literal, Triple

from owl_lite_reasoner.adapters.files.document import Unreadable
from owl_lite_reasoner.model.vocabulary import RDF, XSD

_LOCAL_NAME = re.compile(r"[^\W\d][\w.-]*$")
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def write_rdf_xml(by_subject: Mapping[Any, Sequence[Triple]], prefixes: Mapping[str, str]) -> Iterator[str]:
    names = {namespace: prefix for prefix, namespace in prefixes.items() if prefix != "rdf"} | {RDF: "rdf"}
    tags: dict[str, str] = {}
    for iri in dict.fromkeys(triple.predicate.value for triples in by_subject.values() for triple in triples):
        if not (local := _LOCAL_NAME.search(iri)) or not local.start():
            raise Unreadable(f"RDF/XML cannot name the property <{iri}>; write Turtle (.ttl) instead")
        tags[iri] = f"{names.setdefault(iri[: local.start()], f'ns-{len(names)}')}:{local[0]}"
    declarations = "".join(f"\n    xmlns:{prefix}={quoteattr(namespace)}" for namespace, prefix in names.items())
    yield f'<?xml version="1.0" encoding="UTF-8"?>\n<rdf:RDF{declarations}>\n'
    for subject, triples in by_subject.items():
        lines = "".join(f"    {_element(tags[triple.predicate.value], triple.object)}\n" for triple in triples)
        if bad := _NOT_XML.search(
            text := f"  <rdf:Description {_reference('about', subject)}>\n{lines}  </rdf:Description>\n"
        ):
            raise Unreadable(
                f"XML cannot hold the character {bad[0]!r}, found at {subject}; write Turtle (.ttl) instead"
            )
        yield text
    yield "</rdf:RDF>\n"


def _element(tag: str, value: Any) -> str:
    if not isinstance(value, Literal):
        return f"<{tag} {_reference('resource', value)}/>"
    if value.language:
        attribute = f" xml:lang={quoteattr(value.language)}"
    else:
        attribute = f" rdf:datatype={quoteattr(value.datatype.value)}" * (value.datatype.value != XSD + "string")
    return f"<{tag}{attribute}>{escape(value.value, {chr(13): '&#13;'})}</{tag}>"


def _reference(attribute: str, node: Any) -> str:
    return f"rdf:{'nodeID' if isinstance(node, BlankNode) else attribute}={quoteattr(node.value)}"
