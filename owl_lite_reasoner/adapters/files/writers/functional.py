"""The writer for OWL 2 functional syntax."""

from collections.abc import Iterator, Mapping
from functools import partial

from owl_lite_reasoner.adapters.files.canonical import Order
from owl_lite_reasoner.adapters.files.document import Document, Unreadable, bracketed
from owl_lite_reasoner.adapters.files.whole import WholeDocument
from owl_lite_reasoner.adapters.files.writers.names import Names
from owl_lite_reasoner.adapters.files.writers.structural import as_written, unfold
from owl_lite_reasoner.model.grammar import CARDINALITIES
from owl_lite_reasoner.model.manchester import quoted
from owl_lite_reasoner.model.terms import LITERAL, THING, Terms
from owl_lite_reasoner.model.vocabulary import XSD

_LONGEST_SHOWN = 500


def write_functional(document: WholeDocument) -> Iterator[str]:
    return functional_lines(document.terms, document.structure())


def functional_lines(terms: Terms, document: Document) -> Iterator[str]:
    names, order = Names(document.prefixes), Order(terms, document.annotations + document.axioms)
    yield from (f"Prefix({name}:=<{iri}>)\n" for name, iri in names.prefixes.items())
    yield f"Ontology({' '.join(bracketed(iri) for iri in (document.iri, document.iri and document.version) if iri)}\n"
    yield from (f"Import({bracketed(iri)})\n" for iri in document.imports)
    parts = partial(_parts, terms, order, names)
    for statement in (*order.sorted(document.annotations), *order.sorted(document.axioms)):
        yield unfold(statement, parts) + "\n"
    yield ")\n"


def refusal(terms: Terms, prefixes: Mapping[str, str], statement: int, cause: str) -> Unreadable:
    """The error for an axiom or annotation that another syntax cannot hold."""
    text = unfold(statement, partial(_parts, terms, Order(terms, [statement]), Names(prefixes)))
    shown = "".join(each if each.isprintable() else repr(each)[1:-1] for each in text[:_LONGEST_SHOWN])
    shown += "…" * (len(text) > _LONGEST_SHOWN)
    return Unreadable(f"{cause}, found in {shown}; write functional syntax (.ofn) instead")


def _parts(terms: Terms, order: Order, names: Names, id_: int) -> list[int | str]:
    term, annotations = as_written(terms, order, id_)
    kind, *operands = term
    match term:
        case ("Literal", lexical, datatype, language):
            suffix = "@" + language if language else "" if datatype == XSD + "string" else "^^" + names[datatype]
            return [quoted(lexical), suffix]
        case ("AnonymousIndividual", _):
            return ["_:" + order.label(id_)]
        case (_, str(iri)):
            return [f"Variable({names[iri]})" if kind == "Variable" else names[iri]]
        case ("FacetRestriction", facet, value):
            return [facet, " ", value]
        case ("Declaration", entity):
            operands = [f"{terms[entity][0]}({names[terms.iri(entity)]})"]
        case ("HasKey", class_, *properties):
            objects, data = (
                [p for p in properties if (terms[p][0] == "DataProperty") == side] for side in (False, True)
            )
            operands = [class_, "(", *objects, ")", "(", *data, ")"]
        case (_, number, property_, filler) if kind in CARDINALITIES:
            operands = [str(number), property_, *[filler] * (filler not in (THING, LITERAL))]
    spaced = [piece for operand in (*annotations, *operands) for piece in (" ", operand)]
    return [kind + "(", *spaced[1:], ")"]
