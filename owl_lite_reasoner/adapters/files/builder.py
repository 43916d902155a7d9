# cython: boundscheck=True, wraparound=True
"""The assembly of terms, which the syntaxes other than RDF share."""

from __future__ import annotations

import sys
from typing import Any

from owl_lite_reasoner.adapters.files.document import LABEL, STANDARD_PREFIXES, Document, Labels, Unreadable
from owl_lite_reasoner.model.grammar import CARDINALITIES, CONSTRUCTS, ENTITIES, LEAVES, UNORDERED, kinds_of, leaf_of
from owl_lite_reasoner.model.terms import LITERAL, THING, Term, Terms

try:
    import cython
except ImportError:
    from owl_lite_reasoner import no_cython as cython  # type: ignore[no-redef]

# A term's id, a bare IRI, or a term that is not in the table yet (so that a skipped annotation never gets there).
Operand = int | str | Term
Operands = list[Any]

_ANNOTATION_AXIOMS = {kind for kind, (category, _) in CONSTRUCTS.items() if category == "NonLogicalAxiom"} - {
    "Declaration"
}
_NAMED = {kind: kind for kind in (*ENTITIES, "Variable")}
_STATEMENTS = frozenset(
    kind for kind, (category, _) in CONSTRUCTS.items() if category.endswith(("Axiom", "Annotation", "Annotated"))
)
_SKIPPED: Term = ("Annotation",)


class _Sort:
    """What may stand in the place of an operand."""

    def __init__(self, name: str, entities: dict[str | None, dict[str, int]]) -> None:
        self.name, self.leaf, self.kinds = name, leaf_of(name), kinds_of(name)
        self.entities = entities.setdefault(self.leaf, {})  # the terms that bare IRIs stand for there


class _Form:
    """What the grammar says of a construct."""

    def __init__(self, kind: str, entities: dict[str | None, dict[str, int]]) -> None:
        operands = CONSTRUCTS[kind].operands
        self.kind, self.is_cardinality, self.is_open = sys.intern(kind), kind in CARDINALITIES, operands[-1][-1] == "*"
        self.sorts = [_Sort(each.removesuffix("*"), entities) for each in operands if each != "Number"]
        self.is_annotation = kind == "Annotation" or kind in _ANNOTATION_AXIOMS
        self.is_set = UNORDERED.get(kind) == 0
        self.is_distinct = self.is_set and (kind.startswith("Disjoint") or kind == "DifferentIndividuals")


class Builder:
    """Checks constructs against the grammar. Annotations and declarations reach the document only if it is `whole`."""

    def __init__(self, terms: Terms, labels: Labels, whole: bool, known: Terms | None = None) -> None:
        """The entities in `known`, by default those in `terms`, count as declared."""
        self.document = Document()
        self._terms, self._known, self._labels, self.is_whole = terms, known or terms, labels, whole
        self._table = cython.cast(list, terms)  # a plain list is quicker to index
        self._forms: dict[str, _Form] = {}
        self._entities: dict[str | None, dict[str, int]] = {}

    def expand(self, name: str) -> str:
        prefix, colon, local = name.partition(":")
        namespace = self.document.prefixes.get(prefix, STANDARD_PREFIXES.get(prefix))
        if not colon:
            raise Unreadable(f"{name[:60]!r} is not an IRI")
        if namespace is None:
            raise Unreadable(f"the prefix '{prefix}:' is not declared")
        return namespace + local

    def knows(self, kind: str, iri: str) -> bool:
        return (kind, iri) in self._known.ids

    def iri_of(self, operand: Operand) -> str | None:
        if isinstance(operand, int) and self._terms[operand][0] in ENTITIES:
            return self._terms.iri(operand)
        return operand if isinstance(operand, str) else None

    def anonymous(self, label: str) -> Term:
        if not self.document.scope:
            self.document.scope = self._terms.new_scope()
            self._terms.intern(("AnonymousIndividual", self.document.scope + label))  # so no other gets this scope
        return "AnonymousIndividual", self.document.scope + label

    def state(self, statement: Operand) -> None:
        """Put an axiom or an annotation of the ontology into the document."""
        if statement is _SKIPPED:
            return
        kind = self._kind(statement) if isinstance(statement, int) else "name or literal"
        if not isinstance(statement, int) or kind not in _STATEMENTS:
            raise Unreadable(f"a {kind} stands where an axiom belongs")
        statements: list[int] = self.document.annotations if kind == "Annotation" else self.document.axioms
        statements.append(statement)

    def build(self, kind: str, operands: Operands) -> Operand:
        """A cardinality's number comes first among its operands."""
        terms = self._terms
        form: _Form | None = self._forms.get(kind)
        if form is None:
            if kind in _NAMED and len(operands) == 1 and isinstance(operands[0], str):
                return terms.intern((_NAMED[kind], operands[0]))
            if kind not in CONSTRUCTS or kind == "Annotated":
                raise Unreadable(
                    f"{kind} takes one IRI" if kind in LEAVES else f"{kind[:60]} is not a construct of OWL 2"
                )
            form = self._forms[kind] = _Form(kind, self._entities)
        if form.is_annotation and not self.is_whole:
            self._note_label(operands)
            return _SKIPPED
        if not (operands and self._is_annotation(operands[0])):
            return self._construct(form, operands)
        annotations = []
        while operands and self._is_annotation(operands[0]):
            annotations.append(operands.pop(0))
        term = self._construct(form, operands)
        if self.is_whole and isinstance(term, int):
            return terms.add(*(terms[term] if kind == "Annotation" else ("Annotated", term)), *annotations)
        return term

    def _kind(self, operand: Any) -> str:
        term: tuple[Any, ...] = operand if isinstance(operand, tuple) else self._table[cython.cast(cython.int, operand)]
        kind: str = term[0]
        return kind

    def _is_annotation(self, operand: Operand) -> cython.bint:
        return operand is _SKIPPED or (
            self.is_whole and isinstance(operand, int) and self._kind(operand) == "Annotation"
        )

    def _note_label(self, operands: Operands) -> None:
        match operands[-3:]:
            case [property_, str(iri), ("Literal", text, _, language)]:
                if property_ == LABEL or property_ == self._terms.ids.get(("AnnotationProperty", LABEL)):
                    self._labels.offer(iri, text, language)

    def _construct(self, form: _Form, operands: Operands) -> Operand:
        at: cython.Py_ssize_t
        sort: _Sort
        terms, kind = self._terms, form.kind
        fields: list[Any] = []
        if form.is_cardinality:
            if not operands or not isinstance(operands[0], tuple) or operands[0][0] != "Number":
                raise Unreadable(f"{kind} must begin with a number")
            fields.append(operands.pop(0)[1])
            if len(operands) == 1:
                operands.append(LITERAL if kind.startswith("Data") else THING)
        last: cython.Py_ssize_t = len(form.sorts) - 1
        if len(operands) != last + 1 and not (form.is_open and len(operands) >= last):
            raise Unreadable(f"{kind} takes {last + 1} operands, not {len(operands)}")
        for at in range(len(operands)):
            operand, sort = operands[at], form.sorts[at if at < last else last]
            if isinstance(operand, str):
                if (id_ := sort.entities.get(operand)) is None:
                    if sort.leaf is None:
                        raise Unreadable(f"{kind} has an IRI where a {sort.name} belongs")
                    id_ = sort.entities[operand] = terms.intern((sort.leaf, operand))
                fields.append(id_)
            elif (found := self._kind(operand)) in sort.kinds:
                fields.append(terms.intern(operand) if isinstance(operand, tuple) else operand)
            else:
                raise Unreadable(f"{kind} has a {found} where a {sort.name} belongs")
        if kind == "Declaration" and not self.is_whole:
            return _SKIPPED
        if form.is_set:
            return terms.add_distinct(kind, fields) if form.is_distinct else terms.add_set(kind, fields)
        if kind == "ObjectInverseOf":
            return terms.inverse(fields[0])
        if kind == "ObjectPropertyChain" and len(fields) < 2:
            if not fields:
                raise Unreadable("a property chain is empty")
            only: int = fields[0]
            return only
        return terms.intern((kind, fields[0], fields[1]) if len(fields) == 2 else (kind, *fields))
