"""What a document says besides its triples, and the assembly of terms that the syntaxes other than RDF share."""

import re
from dataclasses import dataclass, field
from typing import Any
from urllib.parse import urljoin

from owl_lite_reasoner.model.grammar import CARDINALITIES, CONSTRUCTS, ENTITIES, LEAVES, MAX_NESTING, kinds_of, leaf_of
from owl_lite_reasoner.model.terms import LITERAL, THING, Term, Terms
from owl_lite_reasoner.model.vocabulary import OWL, RDF, RDFS, SWRL, SWRLB, XSD

STANDARD_PREFIXES = {
    "owl": OWL,
    "rdf": RDF,
    "rdfs": RDFS,
    "xsd": XSD,
    "swrl": SWRL,
    "swrlb": SWRLB,
    "xml": "http://www.w3.org/XML/1998/namespace",
}
LABEL = RDFS + "label"

# A term's id, a bare IRI, or a term that is not in the table yet (so that a skipped annotation never gets there).
Operand = int | str | Term

_SORTS = {
    kind: [
        (sort.removesuffix("*"), leaf_of(sort.removesuffix("*")), kinds_of(sort.removesuffix("*"))) for sort in sorts
    ]
    for kind, (_, sorts) in CONSTRUCTS.items()
}
_SETS = frozenset(kind for kind, (_, sorts) in CONSTRUCTS.items() if len(sorts) == 1 and sorts[0].endswith("*")) - {
    "ObjectPropertyChain",
    "Body",
    "Head",
}
_ANNOTATION_AXIOMS = {kind for kind, (category, _) in CONSTRUCTS.items() if category == "NonLogicalAxiom"} - {
    "Declaration"
}
_SCHEME = re.compile(r"[A-Za-z][A-Za-z0-9+.-]*:")
_SKIPPED: Term = ("Annotation",)


class Unreadable(Exception):
    """The text at hand breaks the syntax. The parser adds the place."""


@dataclass
class Document:
    iri: str | None = None
    version: str | None = None
    imports: list[str] = field(default_factory=list)
    prefixes: dict[str, str] = field(default_factory=dict)
    annotations: list[int] = field(default_factory=list)
    axioms: list[int] = field(default_factory=list)


class Labels(dict[str, tuple[str, str]]):
    """One label and its language for each IRI: an English or untagged one if there is any."""

    def offer(self, iri: str, text: str, language: str) -> None:
        if iri not in self or _preference(text, language) < _preference(*self[iri]):
            self[iri] = text, language


def _preference(text: str, language: str) -> tuple[bool, str, str]:
    return language[:2] not in ("", "en"), language, text


def check_nesting(depth: int) -> None:
    if depth > MAX_NESTING:
        raise Unreadable(f"expressions are nested deeper than the limit of {MAX_NESTING:,}")


def resolve(base: str, reference: str) -> str:
    if _SCHEME.match(reference):
        return reference
    path, hash_, fragment = reference.partition("#")
    base = base.partition("#")[0]
    try:
        return (urljoin(base, path) if path else base) + hash_ + fragment
    except ValueError:
        raise Unreadable(f"{reference!r} cannot be resolved against {base!r}") from None


def literal(lexical: str, datatype: str | None, language: str | None) -> Term:
    if datatype == RDF + "PlainLiteral" and not language and "@" in lexical:
        lexical, _, language = lexical.rpartition("@")
    if language:
        return "Literal", lexical, RDF + "langString", language.lower()
    return "Literal", lexical, XSD + "string" if datatype in (None, RDF + "PlainLiteral") else datatype, ""


class Builder:
    """Checks constructs against the grammar. Annotations and declarations reach the document only if it is `whole`."""

    def __init__(self, terms: Terms, labels: Labels, whole: bool) -> None:
        self.document = Document()
        self._terms, self._labels, self._scope, self.is_whole = terms, labels, terms.new_scope(), whole

    def expand(self, name: str) -> str:
        prefix, colon, local = name.partition(":")
        namespace = self.document.prefixes.get(prefix, STANDARD_PREFIXES.get(prefix))
        if not colon:
            raise Unreadable(f"{name[:60]!r} is not an IRI")
        if namespace is None:
            raise Unreadable(f"the prefix '{prefix}:' is not declared")
        return namespace + local

    def knows(self, kind: str, iri: str) -> bool:
        return (kind, iri) in self._terms.ids

    def iri_of(self, operand: Operand) -> str | None:
        if isinstance(operand, int) and self._terms[operand][0] in ENTITIES:
            return self._terms.iri(operand)
        return operand if isinstance(operand, str) else None

    def anonymous(self, label: str) -> Term:
        return "AnonymousIndividual", f"{self._scope}{label}"

    def state(self, statement: Operand) -> None:
        """Put an axiom or an annotation of the ontology into the document."""
        if statement is _SKIPPED:
            return
        kind = self._terms[statement][0] if isinstance(statement, int) else "name or literal"
        category = CONSTRUCTS[kind].category if kind in CONSTRUCTS else kind
        if not isinstance(statement, int) or not category.endswith(("Axiom", "Annotation", "Annotated")):
            raise Unreadable(f"a {kind} stands where an axiom belongs")
        (self.document.annotations if kind == "Annotation" else self.document.axioms).append(statement)

    def build(self, kind: str, operands: list[Any]) -> Operand:
        """A cardinality's number comes first among its operands."""
        terms = self._terms
        sorts = _SORTS.get(kind)
        if sorts is None or kind == "Annotated":
            if kind in (*ENTITIES, "Variable") and len(operands) == 1 and isinstance(operands[0], str):
                return terms.add(kind, operands[0])
            raise Unreadable(f"{kind} takes one IRI" if kind in LEAVES else f"{kind[:60]} is not a construct of OWL 2")
        if not self.is_whole and (kind == "Annotation" or kind in _ANNOTATION_AXIOMS):
            self._note_label(operands)
            return _SKIPPED
        annotations = []
        while operands and self._is_annotation(operands[0]):
            annotations.append(operands.pop(0))
        term = self._construct(kind, sorts, operands)
        if not self.is_whole:
            return _SKIPPED if kind == "Declaration" else term
        if annotations:
            return terms.add(*(terms[term] if kind == "Annotation" else ("Annotated", term)), *annotations)
        return term

    def _is_annotation(self, operand: Operand) -> bool:
        return operand is _SKIPPED or (
            self.is_whole and isinstance(operand, int) and self._terms[operand][0] == "Annotation"
        )

    def _note_label(self, operands: list[Any]) -> None:
        match operands[-3:]:
            case [property_, str(iri), ("Literal", text, _, language)]:
                if property_ == LABEL or property_ == self._terms.ids.get(("AnnotationProperty", LABEL)):
                    self._labels.offer(iri, text, language)

    def _construct(self, kind: str, sorts: list[tuple[str, str | None, frozenset[str]]], operands: list[Any]) -> int:
        terms, number = self._terms, []
        if kind in CARDINALITIES:
            if not operands or not isinstance(operands[0], tuple) or operands[0][0] != "Number":
                raise Unreadable(f"{kind} must begin with a number")
            number, sorts = [operands.pop(0)[1]], sorts[1:]
            if len(operands) == 1:
                operands.append(LITERAL if kind.startswith("Data") else THING)
        last = len(sorts) - 1
        if len(operands) != len(sorts) and not (CONSTRUCTS[kind].operands[-1][-1] == "*" and len(operands) >= last):
            raise Unreadable(f"{kind} takes {len(sorts)} operands, not {len(operands)}")
        ids = []
        for at, operand in enumerate(operands):
            sort, leaf, kinds = sorts[at if at < last else last]
            if isinstance(operand, str):
                if leaf is None:
                    raise Unreadable(f"{kind} has an IRI where a {sort} belongs")
                ids.append(terms.add(leaf, operand))
            elif (found := (terms[operand] if isinstance(operand, int) else operand)[0]) in kinds:
                ids.append(operand if isinstance(operand, int) else terms.add(*operand))
            else:
                raise Unreadable(f"{kind} has a {found} where a {sort} belongs")
        if kind in _SETS:
            return (terms.add_distinct if kind.startswith(("Disjoint", "Different")) else terms.add_set)(kind, ids)
        if kind == "ObjectInverseOf":
            return terms.inverse(ids[0])
        if kind == "ObjectPropertyChain" and len(ids) < 2:
            if not ids:
                raise Unreadable("a property chain is empty")
            return ids[0]
        return terms.add(kind, *number, *ids)
