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
Sorts = list[tuple[str, str | None, frozenset[str]]]  # of each operand: its name, its leaf and the kinds allowed

_SORTS = {
    kind: [
        (sort.removesuffix("*"), leaf_of(sort.removesuffix("*")), kinds_of(sort.removesuffix("*"))) for sort in sorts
    ]
    for kind, (_, sorts) in CONSTRUCTS.items()
}
_SETS = frozenset(kind for kind, before in UNORDERED.items() if not before)
_ANNOTATION_AXIOMS = {kind for kind, (category, _) in CONSTRUCTS.items() if category == "NonLogicalAxiom"} - {
    "Declaration"
}
# Most of an ontology is these, which need no more than a look at their operands' kinds.
_PAIRS: dict[str, Any] = {
    kind: (kind, *map(kinds_of, CONSTRUCTS[kind].operands)) for kind in ("SubClassOf", "ObjectSomeValuesFrom")
}
_NAMED = {kind: kind for kind in (*ENTITIES, "Variable")}
_STATEMENTS = frozenset(
    kind for kind, (category, _) in CONSTRUCTS.items() if category.endswith(("Axiom", "Annotation", "Annotated"))
)
_SKIPPED: Term = ("Annotation",)


class Builder:
    """Checks constructs against the grammar. Annotations and declarations reach the document only if it is `whole`."""

    def __init__(self, terms: Terms, labels: Labels, whole: bool, known: Terms | None = None) -> None:
        """The entities in `known`, by default those in `terms`, count as declared."""
        self.document = Document()
        self._terms, self._known, self._labels, self.is_whole = terms, known or terms, labels, whole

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
        kind = self._terms[statement][0] if isinstance(statement, int) else "name or literal"
        if not isinstance(statement, int) or kind not in _STATEMENTS:
            raise Unreadable(f"a {kind} stands where an axiom belongs")
        (self.document.annotations if kind == "Annotation" else self.document.axioms).append(statement)

    def build(self, kind: str, operands: Operands) -> Operand:
        """A cardinality's number comes first among its operands."""
        terms = self._terms
        if (pair := _PAIRS.get(kind)) and len(operands) == 2:
            first, second = operands
            if type(first) is int is type(second) and terms[first][0] in pair[1] and terms[second][0] in pair[2]:
                return terms.intern((pair[0], first, second))
        sorts = _SORTS.get(kind)
        if sorts is None or kind == "Annotated":
            if kind in _NAMED and len(operands) == 1 and isinstance(operands[0], str):
                return terms.intern((_NAMED[kind], operands[0]))
            raise Unreadable(f"{kind} takes one IRI" if kind in LEAVES else f"{kind[:60]} is not a construct of OWL 2")
        if not self.is_whole and (kind == "Annotation" or kind in _ANNOTATION_AXIOMS):
            self._note_label(operands)
            return _SKIPPED
        annotations = []
        while operands and self._is_annotation(operands[0]):
            annotations.append(operands.pop(0))
        term = self._construct(sys.intern(kind), sorts, operands)
        if annotations and self.is_whole and isinstance(term, int):
            return terms.add(*(terms[term] if kind == "Annotation" else ("Annotated", term)), *annotations)
        return term

    def _is_annotation(self, operand: Operand) -> cython.bint:
        return operand is _SKIPPED or (
            self.is_whole and isinstance(operand, int) and self._terms[operand][0] == "Annotation"
        )

    def _note_label(self, operands: Operands) -> None:
        match operands[-3:]:
            case [property_, str(iri), ("Literal", text, _, language)]:
                if property_ == LABEL or property_ == self._terms.ids.get(("AnnotationProperty", LABEL)):
                    self._labels.offer(iri, text, language)

    def _construct(self, kind: str, sorts: Sorts, operands: Operands) -> Operand:
        at: cython.int
        terms, number = self._terms, []
        if kind in CARDINALITIES:
            if not operands or not isinstance(operands[0], tuple) or operands[0][0] != "Number":
                raise Unreadable(f"{kind} must begin with a number")
            number, sorts = [operands.pop(0)[1]], sorts[1:]
            if len(operands) == 1:
                operands.append(LITERAL if kind.startswith("Data") else THING)
        last: cython.int = len(sorts) - 1
        if len(operands) != len(sorts) and not (CONSTRUCTS[kind].operands[-1][-1] == "*" and len(operands) >= last):
            raise Unreadable(f"{kind} takes {len(sorts)} operands, not {len(operands)}")
        ids = []
        for at, operand in enumerate(operands):
            sort, leaf, kinds = sorts[at if at < last else last]
            if isinstance(operand, str):
                if leaf is None:
                    raise Unreadable(f"{kind} has an IRI where a {sort} belongs")
                ids.append(terms.intern((leaf, operand)))
            elif (found := (terms[operand] if isinstance(operand, int) else operand)[0]) in kinds:
                ids.append(operand if isinstance(operand, int) else terms.intern(operand))
            else:
                raise Unreadable(f"{kind} has a {found} where a {sort} belongs")
        if kind == "Declaration" and not self.is_whole:
            return _SKIPPED
        if kind in _SETS:
            is_distinct = kind.startswith("Disjoint") or kind == "DifferentIndividuals"
            return terms.add_distinct(kind, ids) if is_distinct else terms.add_set(kind, ids)
        if kind == "ObjectInverseOf":
            return terms.inverse(ids[0])
        if kind == "ObjectPropertyChain" and len(ids) < 2:
            if not ids:
                raise Unreadable("a property chain is empty")
            return ids[0]
        return terms.intern((kind, *number, *ids))
