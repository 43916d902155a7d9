"""IRIs and literals as N-Triples, Turtle and SPARQL all write them."""

import re

from owl_lite_reasoner.model.terms import Term
from owl_lite_reasoner.model.vocabulary import XSD

_ESCAPES = str.maketrans({"\\": "\\\\", '"': '\\"', "\n": "\\n", "\r": "\\r", "\t": "\\t"})


def iri_node(iri: str) -> str:
    return "<" + re.sub(r'[\x00-\x20<>"{}|^`\\]', lambda match: f"\\u{ord(match[0]):04X}", iri) + ">"


def ntriples(term: Term) -> str:
    if term[0] != "Literal":
        return iri_node(term[1])
    _, lexical, datatype, language = term
    suffix = "@" + language if language else "" if datatype == XSD + "string" else "^^" + iri_node(datatype)
    return f'"{lexical.translate(_ESCAPES)}"{suffix}'
