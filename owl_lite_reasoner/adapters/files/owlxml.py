"""The reader for OWL/XML, and for the draft of it that Protégé 4 wrote."""

from typing import Any

from owl_lite_reasoner.adapters.files import xml
from owl_lite_reasoner.adapters.files.content import Content
from owl_lite_reasoner.adapters.files.document import Builder, Operand, Unreadable, check_nesting, literal, resolve
from owl_lite_reasoner.budget import Budget
from owl_lite_reasoner.model.grammar import CARDINALITIES, ENTITIES
from owl_lite_reasoner.model.vocabulary import OWL

NAMESPACES = (OWL, "http://www.w3.org/2006/12/owl2-xml#")
_NAMED = frozenset({*ENTITIES, "Variable"})
_SYNONYMS = {
    "OWLClass": "Class",
    "Individual": "NamedIndividual",
    "Constant": "Literal",
    "Imports": "Import",
    "SameIndividuals": "SameIndividual",
    "ObjectExistsSelf": "ObjectHasSelf",
    "InverseObjectProperty": "ObjectInverseOf",
    "SubObjectPropertyChain": "ObjectPropertyChain",
    "BuiltinAtom": "BuiltInAtom",
}


def read_owlxml(content: Content, builder: Builder, budget: Budget) -> None:
    handler = _Handler(content.base, builder)
    parser = xml.new_parser()
    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler = handler.start, handler.end
    parser.CharacterDataHandler = handler.text.append
    xml.parse(parser, content, budget)


class _Handler:
    def __init__(self, base: str, builder: Builder) -> None:
        self.text: list[str] = []
        self._base, self._builder = base, builder
        self._stack: list[tuple[dict[str, str], list[Any]]] = []

    def start(self, name: str, attributes: dict[str, str]) -> None:
        if not self._stack:
            document = self._builder.document
            document.iri = attributes.get("ontologyIRI") or attributes.get("URI")
            document.version = attributes.get("versionIRI")
            self._base = resolve(self._base, attributes.get(xml.NAMESPACE + "base", ""))
        self._stack.append((attributes, []))
        check_nesting(len(self._stack))
        self.text.clear()

    def end(self, name: str) -> None:
        attributes, operands = self._stack.pop()
        kind = name.rpartition(" ")[2]
        kind = _SYNONYMS.get(kind, kind)
        document = self._builder.document
        try:
            if len(self._stack) > 1:
                self._stack[-1][1].append(self._operand(kind, attributes, operands))
            elif kind == "Prefix":
                document.prefixes[attributes["name"]] = attributes["IRI"]
            elif kind == "Import":
                document.imports.append(resolve(self._base, "".join(self.text).strip()))
            elif self._stack:
                self._builder.state(self._operand(kind, attributes, operands))
        except KeyError as error:
            raise Unreadable(f"{kind} lacks the attribute {error.args[0]}") from None

    def _operand(self, kind: str, attributes: dict[str, str], operands: list[Any]) -> Operand:
        builder = self._builder
        if kind in _NAMED:
            return builder.build(kind, [self._iri(attributes)])
        match kind:
            case "Literal":
                datatype = attributes.get("datatypeIRI") or attributes.get("datatypeURI")
                return literal("".join(self.text), datatype, attributes.get(xml.NAMESPACE + "lang"))
            case "IRI":
                return resolve(self._base, "".join(self.text).strip())
            case "AbbreviatedIRI":
                return self._iri({"abbreviatedIRI": "".join(self.text).strip()})
            case "AnonymousIndividual":
                return builder.anonymous(attributes["nodeID"])
            case "FacetRestriction":
                operands.insert(0, attributes["facet"])
            case "BuiltInAtom":
                operands.insert(0, self._iri(attributes))
            case "Annotation" if "annotationURI" in attributes:
                operands.insert(0, attributes["annotationURI"])
            case "EntityAnnotation":
                return builder.build("Declaration", [*operands[1:], *operands[:1]])
            case _ if kind in CARDINALITIES:
                number = attributes["cardinality"].strip()
                if number.isascii() and number.isdigit() and len(number) < 30:
                    operands.insert(0, ("Number", int(number)))
        return builder.build(kind, operands)

    def _iri(self, attributes: dict[str, str]) -> str:
        if (name := attributes.get("abbreviatedIRI")) is not None:
            return self._builder.expand(name if ":" in name else ":" + name)
        reference = attributes.get("URI") or attributes["IRI"]
        # Protégé shortens an IRI by cutting off the base as text, not by the rules for relative references.
        if self._base.endswith(("/", "#")) and ":" not in reference:
            return self._base.removesuffix("#" if reference.startswith("#") else "") + reference
        return resolve(self._base, reference)
