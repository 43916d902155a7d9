"""A World's own SQLite database, queried in place."""

import re
import sqlite3
from collections.abc import Iterator
from typing import Any

from owl_lite_reasoner.adapters.sql.blocks import Row
from owl_lite_reasoner.adapters.sql.functions import define, define_regexp, watched
from owl_lite_reasoner.adapters.sql.quadstore.encoding import by_datatype, statement
from owl_lite_reasoner.adapters.sql.quadstore.literals import read_literal
from owl_lite_reasoner.adapters.sql.quadstore.terms import Columns, among, name_of
from owl_lite_reasoner.budget import Budget
from owl_lite_reasoner.errors import InputError
from owl_lite_reasoner.model.datatypes.facets import datatypes_within
from owl_lite_reasoner.model.datatypes.values import DATATYPES, read_value
from owl_lite_reasoner.model.datatypes.valuesets import EVERYTHING, Known
from owl_lite_reasoner.model.formulas import Restricted
from owl_lite_reasoner.model.queries import Query
from owl_lite_reasoner.model.terms import Term

_BATCH = 1024


class Store:
    def __init__(self, database: sqlite3.Connection) -> None:
        self.database = database

    def rows(self, query: Query, budget: Budget, with_blank_nodes: bool = False) -> Iterator[Row]:
        """Only reads. An ASK has one empty row if it is true, and none otherwise."""
        text, has_datatype = statement(query, self._in_range, with_blank_nodes)
        if "REGEXP" in text:
            define_regexp(self.database)
        cursor = self.database.cursor()
        try:
            self._watched(budget, cursor.execute, text)
            while batch := self._watched(budget, cursor.fetchmany, _BATCH):
                for row in batch:
                    if not query.is_ask or row[0]:
                        cells = iter(row)
                        yield tuple(_term(next(cells), next(cells) if paired else None) for paired in has_datatype)
        finally:
            cursor.close()

    def iris_named(self, name: str) -> list[str]:
        text = "SELECT iri FROM resources WHERE substr(iri, -length(:n) - 1) IN ('#' || :n, '/' || :n, ':' || :n)"
        return [iri for (iri,) in self.database.execute(text, {"n": name})]

    def _watched(self, budget: Budget, step: Any, argument: Any) -> Any:
        try:
            with watched(self.database, budget):
                return step(argument)
        except sqlite3.OperationalError as error:
            if re.search("too many|too large|at most|overflow", str(error)):
                raise InputError(f"SQLite cannot run the query: {error}") from None
            raise

    def _in_range(self, restricted: Restricted, literal: Columns) -> str:
        """The datatype settles most values, and Python the others."""
        values = restricted.values.possible()
        name = f"owl_lite_range_{id(restricted.values)}"
        define(self.database, name, 2, lambda value, datatype: _is_in(values, value, datatype))
        outside = among(f"{literal.datatype}", datatypes_within(EVERYTHING - values))
        exact = f"NOT {outside} AND {name}({literal.value}, {name_of(f'{literal.datatype}')})"
        return f"({by_datatype(restricted, literal)} OR {exact})"


def _term(value: Any, datatype: Any) -> Term | None:
    if datatype is not None:
        return "Literal", *read_literal(value, datatype, {datatype: datatype} if datatype else {})
    return None if value is None else ("IRI", value) if isinstance(value, str) else ("AnonymousIndividual", str(-value))


def _is_in(values: Known, value: Any, datatype: Any) -> bool:
    literal = read_literal(value, datatype, {datatype: datatype} if datatype else {})
    try:
        return literal[1] in DATATYPES and read_value(*literal) in values
    except ValueError:
        return False
