"""The writer for N-Triples."""

from collections.abc import Iterator

from owl_lite_reasoner.adapters.files.whole import WholeDocument
from owl_lite_reasoner.adapters.files.writers.layout import Layout
from owl_lite_reasoner.adapters.files.writers.names import Names
from owl_lite_reasoner.adapters.rdf.statements import Value
from owl_lite_reasoner.model.ntriples import quoted
from owl_lite_reasoner.model.vocabulary import XSD


def write_ntriples(document: WholeDocument) -> Iterator[str]:
    layout, names = Layout(document), Names({})
    for subject in layout.subjects():
        start = token(subject, layout, names)
        yield "".join([f"{start} {names[p]} {token(o, layout, names)} .\n" for p, o in layout.pairs(subject)])


def token(value: Value, layout: Layout, names: Names) -> str:
    if isinstance(value, str):
        return names[value]
    if isinstance(value, int):
        return "_:" + layout.label(value)
    lexical, datatype, language = value
    return quoted(lexical) + (
        "@" + language if language else "" if datatype == XSD + "string" else "^^" + names[datatype]
    )
