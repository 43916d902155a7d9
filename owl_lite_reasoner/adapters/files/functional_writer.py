"""The writer for OWL 2 functional syntax."""

from collections.abc import Iterable, Iterator

from owl_lite_reasoner.adapters.files.document import Document, bracketed
from owl_lite_reasoner.model.grammar import CARDINALITIES, ENTITIES
from owl_lite_reasoner.model.terms import BUILT_IN_COUNT, LITERAL, THING, Terms
from owl_lite_reasoner.model.vocabulary import OWL, RDF, RDFS, XSD


def declarations(terms: Terms, entities: Iterable[int]) -> list[int]:
    """The axioms that declare the entities, of which the built-in ones need none."""
    own = [
        each
        for each in entities
        if each >= BUILT_IN_COUNT
        and terms[each][0] in ENTITIES
        and not terms.iri(each).startswith((OWL, RDF, RDFS, XSD))
    ]
    return [terms.add("Declaration", entity) for entity in own]


def write_functional(terms: Terms, document: Document) -> Iterator[str]:
    yield (
        "Ontology("
        + " ".join(bracketed(iri) for iri in (document.iri, document.iri and document.version) if iri)
        + "\n"
    )
    yield from (f"Import({bracketed(iri)})\n" for iri in document.imports)
    yield from ("".join(_pieces(terms, each)) + "\n" for each in (*document.annotations, *document.axioms))
    yield ")\n"


def _pieces(terms: Terms, root: int) -> Iterator[str]:
    stack: list[int | str] = [root]
    while stack:
        item = stack.pop()
        if isinstance(item, str):
            yield item
        else:
            stack += reversed(_parts(terms, item))


def _parts(terms: Terms, id_: int) -> list[int | str]:
    """One level of a term: text, and the operands still to be written."""
    annotations: list[int] = []
    if terms[id_][0] == "Annotated":
        _, id_, *annotations = terms[id_]
    kind, *operands = terms[id_]
    match terms[id_]:
        case ("Literal", lexical, datatype, language):
            quoted = '"' + lexical.replace("\\", "\\\\").replace('"', '\\"') + '"'
            return [f"{quoted}@{language}" if language else f"{quoted}^^{bracketed(datatype)}"]
        case ("AnonymousIndividual", _):
            return [f"_:individual{id_}"]
        case (_, str(iri)):
            return [f"Variable({bracketed(iri)})" if kind == "Variable" else bracketed(iri)]
        case ("FacetRestriction", facet, value):
            return [facet, " ", value]
        case ("Declaration", entity):
            operands = [f"{terms[entity][0]}({bracketed(terms.iri(entity))})"]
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
