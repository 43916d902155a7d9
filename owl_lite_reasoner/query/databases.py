"""Certain answers over the user's own database: the ontology's QL part, unfolded through a mapping."""

import os
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from owl_lite_reasoner.adapters.source import FileSource
from owl_lite_reasoner.adapters.sql.fragment import require_sql
from owl_lite_reasoner.budget import Budget
from owl_lite_reasoner.errors import InputError
from owl_lite_reasoner.knowledge import limits
from owl_lite_reasoner.knowledge.base import KnowledgeBase
from owl_lite_reasoner.knowledge.entailment import Verdict
from owl_lite_reasoner.model.causes import Cause
from owl_lite_reasoner.model.ontology import Omission, Ontology
from owl_lite_reasoner.model.queries import Query
from owl_lite_reasoner.model.terms import Term, Terms
from owl_lite_reasoner.ql.rewriting import Rewriter
from owl_lite_reasoner.query.querying import Answerer, Rows, facts
from owl_lite_reasoner.query.reading import QueryReader

try:
    from owl_lite_reasoner.adapters.sql.mapped import literals
    from owl_lite_reasoner.adapters.sql.mapped.store import MappedStore
except ModuleNotFoundError as error:
    raise InputError(f"a database needs {error.name}; install owl-lite-reasoner with its [sql] extra") from None


class MappedAnswerer(Answerer):
    """The data is checked against the ontology once, before the first answer."""

    def __init__(self, ontology: Ontology, mapping: str | os.PathLike[str], database: Any, budget: Budget) -> None:
        self._mapped = MappedStore(Path(mapping), database, budget)
        terms = Terms()
        for entity in self._mapped.entities():
            terms.add(*entity)
        schema = ontology.moved_to(terms)
        self._mapped.add(facts(schema))
        super().__init__(FileSource(schema), lambda _: KnowledgeBase(schema), budget, None)
        self._reader = QueryReader(self._source, self._schema, None, self._mapped.may_state)

    def rewrite(self, text: str, to: str, budget: Budget, dialect: str | None = None) -> tuple[str, list[Omission]]:
        if to != "sql":
            return super().rewrite(text, to, budget)
        query = self._rewritten(self._reader.read(text, budget), Rewriter(self._tbox, budget))
        return self._mapped.statement(query, budget, dialect) + ";", self.omissions()

    def violations(self, budget: Budget, most: int) -> Iterator[str]:
        """Up to `most` culprits for each axiom that the data violates."""
        return self._violations(Rewriter(self._tbox, budget), budget, most)

    def inconsistency(self, budget: Budget) -> Verdict:
        self._conflict = next(self.violations(budget, 1), "")
        holds = bool(self._conflict)
        return Verdict(holds, [] if holds else self.omissions(), self._schema.warnings)

    def omissions(self) -> list[Omission]:
        reasons = dict.fromkeys(self._tbox.beyond, Cause.BEYOND_DATABASE.reason())
        reasons |= dict.fromkeys(self._undecided(), Cause.UNDECIDED_COLUMN.reason())
        stated = [
            Omission(f"the mapping's <{iri}>", Cause.SCHEMA_IN_MAPPING.reason())
            for iri in self._mapped.schema_predicates()
        ]
        return [*self._schema.omissions, *limits.as_omissions(self._schema, reasons), *stated]

    def _needs_no_algebra(self, query: Query, regime: str) -> bool:
        if regime != "certain":
            raise InputError(f"the {regime} regime is not supported on a database")
        require_sql(query)
        return True

    @property
    def _needs_engines(self) -> bool:
        return False

    def _rows(self, query: Query, budget: Budget, exported: bool, with_blank_nodes: bool = False) -> Rows:
        return self._mapped.rows(query, budget, with_blank_nodes, literals.exported if exported else literals.terms)

    def _show(self, term: Term | None) -> str:
        """An IRI is given whole, as its local name may be a bare key."""
        return f"<{term[1]}>" if term and term[0] == "IRI" else super()._show(term)

    def _undecided(self) -> Iterator[int]:
        """The axioms with a data range that SQL could not test."""
        undecided, tbox = self._mapped.undecided, self._tbox
        for role, _, axiom in tbox.ranges if undecided else ():
            if any(each.iri in undecided for each in tbox.sub_roles([role])):
                yield axiom
        yield from (axiom for each, axiom in tbox.restricted.items() if each.property in undecided)
