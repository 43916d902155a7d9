"""The writer for OWL 2 functional syntax."""

from collections.abc import Iterator

from owl_lite_reasoner.adapters.files.canonical import Order
from owl_lite_reasoner.adapters.files.document import Document, bracketed
from owl_lite_reasoner.adapters.files.whole import WholeDocument
from owl_lite_reasoner.adapters.files.writers.names import Names
from owl_lite_reasoner.model.grammar import CARDINALITIES
from owl_lite_reasoner.model.terms import LITERAL, THING, Terms
from owl_lite_reasoner.model.vocabulary import XSD


def write_functional(document: WholeDocument) -> Iterator[str]:
    return functional_lines(document.terms, document.structure())


def functional_lines(terms: Terms, document: Document) -> Iterator[str]:
    names, order = Names(document.prefixes), Order(terms, document.annotations + document.axioms)
    yield from (f"Prefix({name}:=<{iri}>)\n" for name, iri in names.prefixes.items())
    yield f"Ontology({' '.join(bracketed(iri) for iri in (document.iri, document.iri and document.version) if iri)}\n"
    yield from (f"Import({bracketed(iri)})\n" for iri in document.imports)
    for statement in (*order.sorted(document.annotations), *order.sorted(document.axioms)):
        yield "".join(_pieces(terms, order, names, statement)) + "\n"
    yield ")\n"


def _pieces(terms: Terms, order: Order, names: Names, root: int) -> Iterator[str]:
    stack: list[int | str] = [root]
    while stack:
        item = stack.pop()
        if isinstance(item, str):
            yield item
        else:
            stack += reversed(_parts(terms, order, names, item))


def _parts(terms: Terms, order: Order, names: Names, id_: int) -> list[int | str]:
    """One level of a term: text, and the operands still to be written."""
    annotations: list[int] = []
    if terms[id_][0] == "Annotated":
        _, id_, *annotations = order.term(id_)
    kind, *operands = term = order.term(id_)
    match term:
        case ("Literal", lexical, datatype, language):
            quoted = '"' + lexical.replace("\\", "\\\\").replace('"', '\\"') + '"'
            return [
                quoted,
                "@" + language if language else "" if datatype == XSD + "string" else "^^" + names[datatype],
            ]
        case ("AnonymousIndividual", _):
            return ["_:" + order.label(id_)]
        case (_, str(iri)):
            return [f"Variable({names[iri]})" if kind == "Variable" else names[iri]]
        case ("FacetRestriction", facet, value):
            return [facet, " ", value]
        case ("Declaration", entity):
            operands = [f"{terms[entity][0]}({names[terms.iri(entity)]})"]
        case ("Annotation", property_, value, *annotations):
            operands = [property_, value]
        case ("HasKey", class_, *properties):
            objects, data = (
                [p for p in properties if (terms[p][0] == "DataProperty") == side] for side in (False, True)
            )
            operands = [class_, "(", *objects, ")", "(", *data, ")"]
        case (_, number, property_, filler) if kind in CARDINALITIES:
            operands = [str(number), property_, *[filler] * (filler not in (THING, LITERAL))]
        case (_, only) if kind.endswith(
            ("IntersectionOf", "UnionOf", "Classes", "Properties", "Individual", "Individuals")
        ):
            # These need two operands, and a repeat says nothing new, unless they are to differ.
            operands = [only, only] if not kind.startswith(("Disjoint", "Different")) else operands
    spaced = [piece for operand in (*annotations, *operands) for piece in (" ", operand)]
    return [kind + "(", *spaced[1:], ")"]
