"""A database and a mapping, queried as if their triples were stored."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, count
from operator import itemgetter
from pathlib import Path
from typing import Any

import sqlglot

from owl_lite_reasoner.adapters.sql.generator import generate
from owl_lite_reasoner.adapters.sql.mapped.encoding import MappedColumns
from owl_lite_reasoner.adapters.sql.mapped.engines import Batch, connect
from owl_lite_reasoner.adapters.sql.mapped.forms import Form, Forms
from owl_lite_reasoner.adapters.sql.mapped.literals import Converter, terms
from owl_lite_reasoner.adapters.sql.mapped.r2rml import Assertion, read_mapping
from owl_lite_reasoner.adapters.sql.mapped.unfolding import Unfolder
from owl_lite_reasoner.budget import Budget
from owl_lite_reasoner.errors import InputError
from owl_lite_reasoner.model.datatypes.facets import value_space
from owl_lite_reasoner.model.datatypes.values import DATATYPES, INTEGER_BOUNDS
from owl_lite_reasoner.model.datatypes.valuesets import EVERYTHING
from owl_lite_reasoner.model.formulas import Restricted
from owl_lite_reasoner.model.queries import Query
from owl_lite_reasoner.model.terms import Term
from owl_lite_reasoner.model.vocabulary import RDF, SCHEMA_PREDICATES


class MappedStore:
    def __init__(self, mapping: Path, database: Any, budget: Budget) -> None:
        self._engine = connect(database)
        self._forms = Forms(self._engine.dialect)
        self.undecided: set[str] = set()  # the properties with a range test that SQL could not make
        self._assertions: defaultdict[str | None, list[Assertion]] = defaultdict(list)  # by predicate, if constant
        for assertion in read_mapping(mapping, self._engine, budget):
            self._assertions[min(assertion.predicate.shape.constants, default=None)].append(assertion)

    def add(self, triples: Iterable[tuple[Term, str, Term]]) -> None:
        """Assertions from the ontology, which go into the SQL as constants."""
        constant = self._forms.constant
        for subject, predicate, object_ in triples:
            self._assertions[predicate].append(
                Assertion(constant(subject), constant(("IRI", predicate)), constant(object_))
            )

    def entities(self) -> Iterator[Term]:
        """The classes and properties that the mapping names outright."""
        for _, predicate, object_, *_ in self._stated(None):
            for iri in predicate.shape.constants:
                if iri == RDF + "type":
                    yield from (("Class", class_) for class_ in object_.shape.constants)
                else:
                    yield "DataProperty" if object_.shape.kind == "Literal" else "ObjectProperty", iri

    def may_state(self, iri: str, arity: int) -> bool:
        forms = (
            each.object if arity == 1 else each.predicate for each in self._stated(RDF + "type" if arity == 1 else iri)
        )
        return any(form.shape.kind == "IRI" and form.shape.values(iri) is not None for form in forms)

    def schema_predicates(self) -> list[str]:
        """Those that would change the logic, such as owl:sameAs, but are taken as plain triples."""
        return [iri for iri in self._assertions if iri and iri in SCHEMA_PREDICATES]

    def statement(self, query: Query, budget: Budget, dialect: str | None) -> str:
        """In the database's own dialect, or translated into another that sqlglot knows."""
        plain = Forms(self._engine.dialect._replace(calls_back=False))
        text, own = generate(query, self._encoding(plain, budget, False))[0], plain.dialect.name
        dialect = {"postgresql": "postgres", None: own}.get(dialect, dialect)
        try:
            return (
                text
                if dialect == own
                else sqlglot.transpile(text, own, dialect, unsupported_level=sqlglot.ErrorLevel.RAISE)[0]
            )
        except (ValueError, sqlglot.errors.SqlglotError) as error:
            raise InputError(f"the query cannot be written as {dialect}: {error}") from None

    def rows(
        self, query: Query, budget: Budget, with_blank_nodes: bool = False, convert: Converter = terms
    ) -> Iterator[Any]:
        """An ASK has one empty row if it is true, and none otherwise. The SQL is made at once, and run when read."""
        encoding = self._encoding(self._forms, budget, with_blank_nodes)
        statement, selected = generate(query, encoding)
        outputs = list(map(encoding.outputs, selected))

        def converted(batch: Batch) -> Iterable[Any]:
            columns = (list(map(itemgetter(at), batch)) for at in count())
            cells = [_first([convert(shape, column.type, next(columns)) for shape, column in each]) for each in outputs]
            return zip(*cells, strict=True) if cells else (() for row in batch if row[0])

        return chain.from_iterable(map(converted, self._engine.batches(statement, budget)))

    def _encoding(self, forms: Forms, budget: Budget, with_blank_nodes: bool) -> MappedColumns:
        return MappedColumns(Unfolder(self._stated, forms, self._in_range, budget), forms, with_blank_nodes)

    def _stated(self, predicate: str | None) -> list[Assertion]:
        keys = [predicate, None] if predicate else list(self._assertions)
        return [each for key in keys for each in self._assertions.get(key, ())]

    def _in_range(self, restricted: Restricted, literal: Form) -> str | None:
        """By the datatype, or by the bounds of an integer type. None if no value can be shown to be in the range."""
        name = "langString" if literal.shape.language else DATATYPES.get(literal.shape.datatype)
        if name is None:
            self.undecided.add(restricted.property)
            return None
        space, values = value_space(name), restricted.values
        if space <= values or space <= EVERYTHING - values:
            return "TRUE" if space <= values else None
        for other, bounds in INTEGER_BOUNDS.items() if name in INTEGER_BOUNDS else ():
            within, number = space & value_space(other), self._forms.value(literal)
            test = " AND ".join(
                f"{number} {sign} {b}" for sign, b in zip((">=", "<="), bounds, strict=True) if abs(b) < math.inf
            )
            for side, sql in [(values, f"({test})"), (EVERYTHING - values, f"NOT ({test})")]:
                if within <= side and space - within <= EVERYTHING - side:
                    return sql
        self.undecided.add(restricted.property)
        return None


def _first(columns: list[Sequence[Any]]) -> Sequence[Any]:
    if len(columns) == 1:
        return columns[0]
    return [next((cell for cell in cells if cell is not None), None) for cells in zip(*columns, strict=True)]
