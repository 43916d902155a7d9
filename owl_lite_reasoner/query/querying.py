"""Certain answers: by rewriting where the ontology is in QL, and by the other engines where it is not."""

import re
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import TYPE_CHECKING, Any

from owl_lite_reasoner.adapters.rdf.expressions import anonymous
from owl_lite_reasoner.adapters.source import Source
from owl_lite_reasoner.adapters.sparql.textbook import write_textbook
from owl_lite_reasoner.budget import Budget, paused_collector
from owl_lite_reasoner.diagnosis.explanations import conflict
from owl_lite_reasoner.errors import InconsistentOntologyError, InputError
from owl_lite_reasoner.knowledge import limits
from owl_lite_reasoner.knowledge.base import KnowledgeBase, Task
from owl_lite_reasoner.model.causes import Cause
from owl_lite_reasoner.model.formulas import junction
from owl_lite_reasoner.model.manchester import literal_text, short_name
from owl_lite_reasoner.model.ontology import Omission, Ontology
from owl_lite_reasoner.model.queries import Basic, Operation, Pattern, Query, Values
from owl_lite_reasoner.model.terms import Term
from owl_lite_reasoner.model.vocabulary import OWL, RDF
from owl_lite_reasoner.ql.inclusions import TBox, is_fact
from owl_lite_reasoner.ql.rewriting import Rewriter
from owl_lite_reasoner.ql.union import minimal_union
from owl_lite_reasoner.ql.violations import Violation, violations
from owl_lite_reasoner.query.closure import seeing_blank_nodes
from owl_lite_reasoner.query.matching import MemoryStore
from owl_lite_reasoner.query.materialised import Materialised
from owl_lite_reasoner.query.reading import QueryReader

if TYPE_CHECKING:
    from owl_lite_reasoner.adapters.sql.quadstore.store import Store
    from owl_lite_reasoner.query.algebra import Facts

Rows = Iterator[tuple[Any, ...]]

_MOST_EXPORTS = 1 << 14  # kept while a query's rows are read


@dataclass
class Solutions:
    query: Query
    rows: Rows
    omissions: list[Omission]
    warnings: list[str]
    engines: tuple[str, ...]

    @property
    def variables(self) -> list[str]:
        return (
            ["subject", "predicate", "object"]
            if self.query.gives_triples
            else [each[1] for each in self.query.selected]
        )


class Answerer:
    """One state of a source. It keeps the compiled TBox, the store and the verdict on consistency."""

    @paused_collector()
    def __init__(
        self, source: Source, whole: Callable[[Budget], KnowledgeBase], budget: Budget, engine: str | None
    ) -> None:
        self._source, self._whole, self._engine = source, whole, engine
        quadstore = source.quadstore(budget)
        self._schema = quadstore[1] if quadstore else whole(budget).ontology
        self._own_store = None
        if quadstore:
            from owl_lite_reasoner.adapters.sql.quadstore.store import Store

            self._own_store = Store(quadstore[0])
        self._reader = QueryReader(source, self._schema, self._own_store)
        self._tbox = TBox(self._schema, budget)
        self._embedded: MemoryStore | None = None
        self._materialised: Materialised | None = None
        self._facts: Facts | None = None
        self._conflict: str | None = None
        self._annotations: set[tuple[int, str]] = set()

    @paused_collector()
    def answer(self, text: str, budget: Budget, exported: bool = False, regime: str = "certain") -> Solutions:
        """The rows hold terms, or if `exported` the source's own objects."""
        unknown: list[str] = []
        query = self._reader.read(text, budget, unknown, regime)
        if self._needs_no_algebra(query, regime):
            solutions = self._certain(query, budget, exported)
        else:
            solutions = self._by_algebra(query, budget, exported, regime)
        return replace(solutions, warnings=list(dict.fromkeys([*solutions.warnings, *unknown])))

    def omissions(self) -> list[Omission]:
        """Why an answer by rewriting may lack something."""
        return self._schema.omissions

    def rewrite(self, text: str, to: str, budget: Budget, dialect: str | None = None) -> tuple[str, list[Omission]]:
        from owl_lite_reasoner.adapters.sparql.rewritten import write_sparql
        from owl_lite_reasoner.adapters.sql.quadstore.encoding import statement

        if dialect not in (None, "sqlite"):
            raise InputError("without a mapping, the SQL is for owlready2's quadstore, whose dialect is sqlite")
        query = self._rewritten(
            self._reader.read(text, budget), Rewriter(self._tbox, budget, spell_out_top=to != "ucq")
        )
        if query.gives_triples:
            raise InputError("CONSTRUCT and DESCRIBE are not supported in a query that is rewritten")
        reasons = dict.fromkeys(self._tbox.beyond, Cause.BEYOND_QL.reason())
        if to != "ucq":
            reasons |= dict.fromkeys(self._tbox.restricted.values(), Cause.DATATYPES_ONLY.reason())
        omissions = [*self._schema.omissions, *limits.as_omissions(self._schema, reasons)]
        if to == "ucq":
            return "\n".join(self._union_lines(query, budget)), omissions
        return statement(query)[0] + ";" if to == "sql" else write_sparql(query), omissions

    def _needs_no_algebra(self, query: Query, regime: str) -> bool:
        return query.is_conjunctive and regime == "certain"

    def _certain(
        self, query: Query, budget: Budget, exported: bool = False, with_blank_nodes: bool = False
    ) -> Solutions:
        if self._needs_engines:
            return self._by_engines(query, budget, exported, with_blank_nodes)
        rewriter = Rewriter(self._tbox, budget)
        self._require_consistency(rewriter, budget)
        rows = self._rows(query := self._rewritten(query, rewriter), budget, exported, with_blank_nodes)
        if with_blank_nodes and self._own_store:
            rows = (tuple(self._as_read(cell, budget) for cell in row) for row in rows)
        return Solutions(query, rows, self.omissions(), self._schema.warnings, ("rewriting",))

    def _as_read(self, term: Term | None, budget: Budget) -> Term | None:
        """A quadstore gives a blank node as its number."""
        is_blank = term and term[0] == "AnonymousIndividual"
        return anonymous(self._whole(budget).ontology.scope, -int(term[1])) if term and is_blank else term

    def _by_algebra(self, query: Query, budget: Budget, exported: bool, regime: str) -> Solutions:
        from owl_lite_reasoner.query.algebra import Evaluation, Facts

        def certain(pattern: Basic) -> Rows:
            part = Query(pattern, pattern.answer, is_ask=not pattern.answer)
            parts.append(self._certain(part, budget, with_blank_nodes=query.sees_blank_nodes))
            return parts[-1].rows if pattern.answer else (() for _ in parts[-1].rows)

        parts = [self._certain(Query(Values((), ())), budget)]  # which shows that the ontology is consistent
        if self._facts is None or self._facts.is_wasteful:
            self._facts = Facts()
        evaluation = Evaluation(
            self._source,
            lambda: Task(self._whole(budget), budget),
            self._facts,
            certain if regime == "certain" else None,
            budget,
        )
        rows = self._exported(evaluation.rows(query), exported)
        omissions = dict.fromkeys([*(each for part in parts for each in part.omissions), *evaluation.omissions()])
        return Solutions(query, rows, list(omissions), [*parts[0].warnings, *evaluation.warnings], parts[-1].engines)

    @property
    def _needs_engines(self) -> bool:
        return bool(self._tbox.beyond or self._engine)

    def _rows(self, query: Query, budget: Budget, exported: bool, with_blank_nodes: bool = False) -> Rows:
        store: Store | MemoryStore | None = self._own_store
        if not store:
            store = self._embedded = self._embedded or self._embed(budget)
            self._add_annotations(store, query, budget)
        return self._exported(store.rows(query, budget, with_blank_nodes), exported)

    @paused_collector()
    def _embed(self, budget: Budget) -> MemoryStore:
        store = MemoryStore()
        store.add(facts(self._schema), budget)
        return store

    def _exported(self, rows: Rows, exported: bool) -> Rows:
        export = lru_cache(_MOST_EXPORTS)(lambda cell: cell and self._source.export(cell))
        return (tuple(map(export, row)) for row in rows) if exported else rows

    def _by_engines(self, query: Query, budget: Budget, exported: bool, with_blank_nodes: bool) -> Solutions:
        task = seeing_blank_nodes(whole := Task(self._whole(budget), budget))
        if not (base := task.base).realise(budget):
            raise InconsistentOntologyError(conflict(whole))
        materialised = self._materialised = self._materialised or Materialised(task)
        omissions = base.omissions()
        self._add_annotations(materialised.store, query, budget)
        query = query.map(lambda pattern: materialised.rewrite(task, pattern, omissions))
        rows = self._exported(materialised.store.rows(query, budget, with_blank_nodes), exported)
        return Solutions(query, rows, omissions, base.warnings(), base.engine_names())

    def _rewritten(self, query: Query, rewriter: Rewriter) -> Query:
        def rewritten(basic: Basic) -> Basic:
            basic.require_atoms()
            return replace(basic, rewriting=rewriter.rewrite(basic.atoms, basic.answer))

        return query.map(rewritten)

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
        if query.is_grouped or query.computed or query.limit is not None or query.offset:
            raise InputError(
                "a query with COUNT, LIMIT or OFFSET is not a union of conjunctive queries; use --to sql or sparql"
            )
        known = Counter(map(short_name, self._reader.iris(1) | self._reader.iris(2)))

        def name(iri: str) -> str:
            return (
                short_name(iri)
                if known[short_name(iri)] < 2 and re.fullmatch(r"[\w.-]+", short_name(iri))
                else f"<{iri}>"
            )

        union = minimal_union(junction(False, formulas), query.selected, budget)
        return sorted(write_textbook(*each, name) for each in union)

    def _add_annotations(self, store: MemoryStore, query: Query, budget: Budget) -> None:
        """No axiom holds the triples of a predicate such as rdfs:label, so they are fetched when a query asks."""

        def add(basic: Basic) -> Basic:
            for iri in {atom.predicate for atom in basic.atoms if len(atom.arguments) == 2}:
                is_logical = any((kind, iri) in self._schema.terms.ids for kind in ("ObjectProperty", "DataProperty"))
                if not is_logical and (id(store), iri) not in self._annotations:
                    store.add(self._source.stated(self._whole(budget).ontology, iri.__eq__, budget), budget)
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
