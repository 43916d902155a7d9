"""IRIs and literals as N-Triples, Turtle and SPARQL all write them."""

import re

from owl_lite_reasoner.model.terms import Term
from owl_lite_reasoner.model.vocabulary import XSD

# The characters that control a terminal, end or reorder a line, or have no place in XML.
CONTROLS = "\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ufffe\uffff"
_CONTROL = re.compile(f"[{CONTROLS}]")
_NOT_IN_IRI = re.compile(rf'[{CONTROLS} <>"{{}}|^`\\]')


def escape_controls(text: str) -> str:
    """With the escape that JSON has as well."""
    return text if text.isprintable() else _CONTROL.sub(_numbered, text)


def iri_node(iri: str) -> str:
    return f"<{_NOT_IN_IRI.sub(_numbered, iri)}>"


def ntriples(term: Term) -> str:
    if term[0] != "Literal":
        return iri_node(term[1])
    _, lexical, datatype, language = term
    suffix = "@" + language if language else "" if datatype == XSD + "string" else "^^" + iri_node(datatype)
    return quoted(lexical) + suffix


def quoted(lexical: str) -> str:
    text = lexical.replace("\\", "\\\\").replace('"', '\\"')
    if not text.isprintable():
        text = escape_controls(text.replace("\n", "\\n").replace("\r", "\\r").replace("\t", "\\t"))
    return f'"{text}"'


def _numbered(character: re.Match[str]) -> str:
    return f"\\u{ord(character[0]):04X}"
