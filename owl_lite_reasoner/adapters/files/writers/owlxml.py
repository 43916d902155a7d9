"""The writer for OWL/XML."""

from collections.abc import Iterator
from functools import cache
from xml.sax.saxutils import quoteattr

from owl_lite_reasoner.adapters.files.canonical import Order
from owl_lite_reasoner.adapters.files.document import Document, Unreadable
from owl_lite_reasoner.adapters.files.whole import WholeDocument
from owl_lite_reasoner.adapters.files.writers.functional import refusal
from owl_lite_reasoner.adapters.files.writers.names import Names
from owl_lite_reasoner.adapters.files.writers.structural import as_written, unfold
from owl_lite_reasoner.adapters.files.writers.xml import NOT_XML, escaped
from owl_lite_reasoner.model.grammar import CARDINALITIES, LEAVES
from owl_lite_reasoner.model.terms import LITERAL, THING, Terms
from owl_lite_reasoner.model.vocabulary import OWL, XSD

_INDENT = "    "
_WIDEST_MARGIN = 120  # or else a deep expression would take quadratic space

Element = tuple[int, str]  # a term and its margin


def write_owl_xml(document: WholeDocument) -> Iterator[str]:
    return owl_xml_lines(document.terms, document.structure())


def owl_xml_lines(terms: Terms, document: Document) -> Iterator[str]:
    names = Names(document.prefixes, in_full=lambda _: "")
    order = Order(terms, document.annotations + document.axioms)

    @cache
    def leaf(id_: int) -> str:
        match terms[id_]:
            case ("Literal", lexical, datatype, language):
                typed = "" if datatype == XSD + "string" else f" datatypeIRI={quoteattr(datatype)}"
                return f"<Literal{f' xml:lang={quoteattr(language)}' if language else typed}>{escaped(lexical)}</Literal>\n"
            case ("AnonymousIndividual", _):
                return f'<AnonymousIndividual nodeID="{order.label(id_)}"/>\n'
            case ("IRI", iri):
                return (
                    f"<AbbreviatedIRI>{names[iri]}</AbbreviatedIRI>\n" if names[iri] else f"<IRI>{escaped(iri)}</IRI>\n"
                )
        kind, iri = terms[id_]
        return f'<{kind} abbreviatedIRI="{names[iri]}"/>\n' if names[iri] else f"<{kind} IRI={quoteattr(iri)}/>\n"

    def parts(element: Element) -> list[Element | str]:
        id_, margin = element
        (kind, *operands), annotations = as_written(terms, order, id_)
        attribute = ""
        if kind in CARDINALITIES:
            attribute = f' cardinality="{operands.pop(0)}"'
            if operands[-1] in (THING, LITERAL):
                operands.pop()
        elif kind in ("FacetRestriction", "BuiltInAtom"):
            attribute = f" {'IRI' if kind == 'BuiltInAtom' else 'facet'}={quoteattr(terms.iri(operands.pop(0)))}"
        inner = (margin + _INDENT)[:_WIDEST_MARGIN]
        children = [inner + leaf(e) if terms[e][0] in LEAVES else (e, inner) for e in (*annotations, *operands)]
        return [f"{margin}<{kind}{attribute}>\n", *children, f"{margin}</{kind}>\n"]

    yield _header(document, names)
    for statement in (*order.sorted(document.annotations), *order.sorted(document.axioms)):
        if bad := NOT_XML.search(text := unfold((statement, _INDENT), parts)):
            raise refusal(terms, document.prefixes, statement, f"XML cannot hold the character {bad[0]!r}")
        yield text
    yield "</Ontology>\n"


def _header(document: Document, names: Names) -> str:
    iri, version = document.iri, document.iri and document.version
    attributes = {"xml:base": iri, "ontologyIRI": iri, "versionIRI": version}
    text = f'<?xml version="1.0" encoding="UTF-8"?>\n<Ontology xmlns="{OWL}"'
    text += "".join(f"\n{_INDENT}{name}={quoteattr(value)}" for name, value in attributes.items() if value) + ">\n"
    text += "".join(
        f'{_INDENT}<Prefix name="{name}" IRI={quoteattr(each)}/>\n' for name, each in names.prefixes.items()
    )
    text += "".join(f"{_INDENT}<Import>{escaped(each)}</Import>\n" for each in document.imports)
    if bad := NOT_XML.search(text):
        raise Unreadable(
            f"XML cannot hold the character {bad[0]!r}, found in an IRI of the header; write functional syntax (.ofn) instead"
        )
    return text
