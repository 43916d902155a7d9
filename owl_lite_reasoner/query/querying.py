"""Certain answers: by rewriting where the ontology is in QL, and by the other engines where it is not."""

import re
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any

from owl_lite_reasoner.adapters.source import Source
from owl_lite_reasoner.adapters.sparql.textbook import is_textbook, read_textbook, write_textbook
from owl_lite_reasoner.adapters.sql.quadstore.encoding import statement
from owl_lite_reasoner.adapters.sql.quadstore.store import EmbeddedStore, Store
from owl_lite_reasoner.budget import Budget, paused_collector
from owl_lite_reasoner.diagnosis.explanations import conflict
from owl_lite_reasoner.errors import InconsistentOntologyError, InputError
from owl_lite_reasoner.knowledge import limits
from owl_lite_reasoner.knowledge.base import KnowledgeBase, Task
from owl_lite_reasoner.model.causes import Cause
from owl_lite_reasoner.model.manchester import literal_text, short_name
from owl_lite_reasoner.model.ontology import Omission, Ontology, suggestion
from owl_lite_reasoner.model.queries import Atom, Basic, Operation, Pattern, Query, junction
from owl_lite_reasoner.model.terms import Term
from owl_lite_reasoner.model.vocabulary import OWL, RDF, RDFS, SCHEMA_PREDICATES
from owl_lite_reasoner.ql.inclusions import TBox, is_fact
from owl_lite_reasoner.ql.rewriting import Rewriter
from owl_lite_reasoner.ql.union import minimal_union
from owl_lite_reasoner.ql.violations import Violation, violations
from owl_lite_reasoner.query.materialised import Materialised

Rows = Iterator[tuple[Any, ...]]

_KINDS = [["NamedIndividual"], ["Class"], ["ObjectProperty", "DataProperty", "AnnotationProperty"]]  # by arity
_OWL_IN_QUERIES = ("Thing", "Nothing", "bottomObjectProperty", "bottomDataProperty", "deprecated", "versionInfo")


@dataclass
class Solutions:
    query: Query
    rows: Rows
    omissions: list[Omission]
    warnings: list[str]
    engines: tuple[str, ...]


class Answerer:
    """One state of a source. It keeps the compiled TBox, the store and the verdict on consistency."""

    @paused_collector()
    def __init__(
        self, source: Source, whole: Callable[[Budget], KnowledgeBase], budget: Budget, engine: str | None
    ) -> None:
        self._source, self._whole, self._engine = source, whole, engine
        quadstore = source.quadstore(budget)
        self._schema = quadstore[1] if quadstore else whole(budget).ontology
        self._own_store = Store(quadstore[0]) if quadstore else None
        self._tbox = TBox(self._schema, budget)
        self._embedded: EmbeddedStore | None = None
        self._materialised: Materialised | None = None
        self._conflict: str | None = None
        self._annotations: set[tuple[int, str]] = set()

    @paused_collector()
    def answer(self, text: str, budget: Budget, exported: bool = False) -> Solutions:
        """The rows hold terms, or if `exported` the source's own objects."""
        query = self._read(text, budget)
        if self._needs_engines:
            return self._by_engines(query, budget, exported)
        rewriter = Rewriter(self._tbox, budget)
        self._require_consistency(rewriter, budget)
        rows = self._rows(query := self._rewritten(query, rewriter), budget, exported)
        return Solutions(query, rows, self.omissions(), self._schema.warnings, ("rewriting",))

    def omissions(self) -> list[Omission]:
        """Why an answer by rewriting may lack something."""
        return self._schema.omissions

    def rewrite(self, text: str, to: str, budget: Budget, dialect: str | None = None) -> tuple[str, list[Omission]]:
        from owl_lite_reasoner.adapters.sparql.writer import write_sparql

        if dialect not in (None, "sqlite"):
            raise InputError("without a mapping, the SQL is for owlready2's quadstore, whose dialect is sqlite")
        query = self._rewritten(self._read(text, budget), Rewriter(self._tbox, budget, spell_out_top=to != "ucq"))
        reasons = dict.fromkeys(self._tbox.beyond, Cause.BEYOND_QL.reason())
        if to != "ucq":
            reasons |= dict.fromkeys(self._tbox.restricted.values(), Cause.DATATYPES_ONLY.reason())
        omissions = [*self._schema.omissions, *limits.as_omissions(self._schema, reasons)]
        if to == "ucq":
            return "\n".join(self._union_lines(query, budget)), omissions
        return statement(query)[0] + ";" if to == "sql" else write_sparql(query), omissions

    @property
    def _needs_engines(self) -> bool:
        return bool(self._tbox.beyond or self._engine)

    def _rows(self, query: Query, budget: Budget, exported: bool, with_blank_nodes: bool = False) -> Rows:
        store = self._own_store
        if not store:
            store = self._embedded = self._embedded or self._embed(budget)
            self._add_annotations(store, query, budget)
        return self._exported(store.rows(query, budget, with_blank_nodes), exported)

    @paused_collector()
    def _embed(self, budget: Budget) -> EmbeddedStore:
        store = EmbeddedStore()
        store.add(facts(self._schema), budget)
        return store

    def _exported(self, rows: Rows, exported: bool) -> Rows:
        return (tuple(cell and self._source.export(cell) for cell in row) for row in rows) if exported else rows

    def _by_engines(self, query: Query, budget: Budget, exported: bool) -> Solutions:
        task = Task(base := self._whole(budget), budget)
        if not base.realise(budget):
            raise InconsistentOntologyError(conflict(task))
        materialised = self._materialised = self._materialised or Materialised(task)
        omissions = base.omissions()
        self._add_annotations(materialised.store, query, budget)
        query = query.map(lambda pattern: materialised.rewrite(task, pattern, omissions))
        rows = self._exported(materialised.store.rows(query, budget), exported)
        return Solutions(query, rows, omissions, base.warnings(), base.engine_names())

    def _rewritten(self, query: Query, rewriter: Rewriter) -> Query:
        return query.map(lambda basic: replace(basic, rewriting=rewriter.rewrite(basic.atoms, basic.answer)))

    def _require_consistency(self, rewriter: Rewriter, budget: Budget) -> None:
        if self._conflict is None:
            self._conflict = next(self._violations(rewriter, budget, 1), "")
        if self._conflict:
            raise InconsistentOntologyError(f"the ontology is inconsistent: {self._conflict}")

    def _violations(self, rewriter: Rewriter, budget: Budget, most: int) -> Iterator[str]:
        def described(violation: Violation) -> Iterator[str]:
            query = Query(
                Basic((), violation.answer, violation.formula), violation.answer, not violation.answer, limit=most
            )
            rows = list(self._rows(query, budget, exported=False, with_blank_nodes=True))
            if not rows:
                return
            exact = (text for case in violation.cases for text in described(case))
            if first := next(exact, None):
                yield first
                yield from exact
                return
            for row in rows:
                culprits = " and ".join(map(self._show, row)) or "everything"
                yield f"{limits.describe(self._schema, violation.axiom)} is violated by {culprits}"

        return (text for each in violations(self._tbox, rewriter, budget) for text in described(each))

    def _show(self, term: Term | None) -> str:
        assert term is not None
        if term[0] == "IRI":
            return short_name(term[1])
        return literal_text(*term[1:]) if term[0] == "Literal" else "an unnamed individual"

    def _union_lines(self, query: Query, budget: Budget) -> list[str]:
        formulas = [basic.rewriting for basic in _union_members(query.pattern, query.selected) if basic.rewriting]
        if query.counts or query.limit is not None or query.offset:
            raise InputError(
                "a query with COUNT, LIMIT or OFFSET is not a union of conjunctive queries; use --to sql or sparql"
            )
        known = Counter(map(short_name, self._iris(1) | self._iris(2)))

        def name(iri: str) -> str:
            return (
                short_name(iri)
                if known[short_name(iri)] < 2 and re.fullmatch(r"[\w.-]+", short_name(iri))
                else f"<{iri}>"
            )

        union = minimal_union(junction(False, formulas), query.selected, budget)
        return sorted(write_textbook(*each, name) for each in union)

    # Names

    def _read(self, text: str, budget: Budget) -> Query:
        if is_textbook(text):
            query = read_textbook(text, self._resolve)
        else:
            from owl_lite_reasoner.adapters.sparql.reader import read_sparql

            query = read_sparql(text)
        return query.map(lambda basic: replace(basic, atoms=tuple(self._checked(atom, budget) for atom in basic.atoms)))

    def _checked(self, atom: Atom, budget: Budget) -> Atom:
        iri, arity = atom.predicate, len(atom.arguments)
        if iri == OWL + "NamedIndividual":
            return Atom(OWL + "Thing", atom.arguments)
        if iri in SCHEMA_PREDICATES or (iri.startswith(OWL) and short_name(iri) not in _OWL_IN_QUERIES):
            raise InputError(f"<{iri}> is not supported in a query, which asks about individuals and their values")
        if iri in self._iris(arity) or (arity == 2 and (iri.startswith(RDFS) or any(self._source.stated(iri, budget)))):
            return atom
        raise InputError(
            f"there is no {'class' if arity == 1 else 'property'} <{iri}>{suggestion(iri, self._iris(arity))}"
        )

    def _resolve(self, name: str, arity: int) -> str:
        # A quadstore's individuals are not read, so they are looked up there.
        stored = self._own_store.iris_named(name) if self._own_store and not arity else []
        return stored[0] if len(stored) == 1 else self._schema.resolve(name, _KINDS[arity])

    def _iris(self, arity: int) -> set[str]:
        return set(self._schema.iris(_KINDS[arity]))

    def _add_annotations(self, store: EmbeddedStore, query: Query, budget: Budget) -> None:
        """No axiom holds the triples of a predicate such as rdfs:label, so they are fetched when a query asks."""

        def add(basic: Basic) -> Basic:
            for iri in {atom.predicate for atom in basic.atoms if len(atom.arguments) == 2}:
                is_logical = any((kind, iri) in self._schema.terms.ids for kind in ("ObjectProperty", "DataProperty"))
                if not is_logical and (id(store), iri) not in self._annotations:
                    store.add(((subject, iri, value) for subject, value in self._source.stated(iri, budget)), budget)
                    self._annotations.add((id(store), iri))
            return basic

        query.map(add)


def facts(ontology: Ontology) -> Iterator[tuple[Term, str, Term]]:
    terms, type_ = ontology.terms, RDF + "type"
    yield from (
        (terms[each], type_, ("IRI", OWL + "NamedIndividual")) for each in ontology.signature["NamedIndividual"]
    )
    for axiom in ontology.axioms:
        if is_fact(ontology, axiom):
            predicate, subject, *objects = (terms[each] for each in terms[axiom][1:])
            if predicate[0] == "ObjectInverseOf":
                yield objects[0], terms.iri(predicate[1]), subject
            else:
                yield (subject, predicate[1], objects[0]) if objects else (subject, type_, predicate)


def _union_members(pattern: Pattern, selected: tuple[Term, ...]) -> list[Basic]:
    if isinstance(pattern, Operation) and pattern.operator == "Union":
        return [basic for operand in pattern.operands for basic in _union_members(operand, selected)]
    if isinstance(pattern, Basic) and set(pattern.answer) == set(selected):
        return [pattern]
    raise InputError("this query is not a union of conjunctive queries; use --to sql or sparql")
