"""A SQLite database with the tables of owlready2's quadstore: a World's own, or one made for other sources."""

import re
import sqlite3
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import islice
from operator import itemgetter
from typing import Any

from owl_lite_reasoner.adapters.sql.blocks import Row
from owl_lite_reasoner.adapters.sql.functions import define, define_regexp, watched
from owl_lite_reasoner.adapters.sql.quadstore.encoding import by_datatype, statement
from owl_lite_reasoner.adapters.sql.quadstore.literals import read_literal, stored_value
from owl_lite_reasoner.adapters.sql.quadstore.terms import Columns, among, name_of
from owl_lite_reasoner.budget import Budget
from owl_lite_reasoner.errors import InputError
from owl_lite_reasoner.model.datatypes.facets import datatypes_within
from owl_lite_reasoner.model.datatypes.values import DATATYPES, read_value
from owl_lite_reasoner.model.datatypes.valuesets import EVERYTHING, Known
from owl_lite_reasoner.model.formulas import Restricted
from owl_lite_reasoner.model.queries import Query
from owl_lite_reasoner.model.terms import Term

_TABLES = """
PRAGMA journal_mode = MEMORY;
CREATE TABLE resources (storid INTEGER PRIMARY KEY, iri TEXT UNIQUE);
CREATE TABLE objs (s INTEGER, p INTEGER, o INTEGER);
CREATE TABLE datas (s INTEGER, p INTEGER, o BLOB, d INTEGER);
"""
_INDEXES = [f"CREATE INDEX IF NOT EXISTS {t}_{c} ON {t} ({c}, p)" for t in ("objs", "datas") for c in "so"]
_BATCH = 1024
_LOADED_AT_ONCE = 20_000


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


class EmbeddedStore(Store):
    """For assertions that are not in a quadstore already."""

    def __init__(self) -> None:
        super().__init__(sqlite3.connect(":memory:", check_same_thread=False))
        self.database.executescript(_TABLES)
        self._storids: dict[str, int] = {}

    def add(self, triples: Iterable[tuple[Term, str, Term]], budget: Budget) -> None:
        """If it is interrupted, adding the same triples again finishes the job."""
        rest = iter(triples)
        while batch := list(islice(rest, _LOADED_AT_ONCE)):
            budget.poll()
            self._insert(batch)
        self.database.commit()
        for index in _INDEXES:
            self._watched(budget, self.database.execute, index)

    def _insert(self, triples: list[tuple[Term, str, Term]]) -> None:
        storids = self._storids
        (known,) = self.database.execute("SELECT COALESCE(MAX(storid), 0) FROM resources").fetchone()

        @cache
        def storid(iri: str) -> int:
            return storids.setdefault(iri, len(storids) + 1)

        @cache
        def node(term: Term) -> int:
            return -storid("_:" + term[1]) if term[0] == "AnonymousIndividual" else storid(term[1])

        links, values = [], []
        for subject, predicate, object_ in triples:
            if object_[0] == "Literal":
                datatype = "@" + object_[3] if object_[3] else storid(object_[2])
                values.append((node(subject), storid(predicate), stored_value(*object_[1:3]), datatype))
            else:
                links.append((node(subject), storid(predicate), node(object_)))
        new = sorted(islice(reversed(storids.items()), len(storids) - known), key=itemgetter(1))
        self.database.executemany("INSERT INTO resources (iri, storid) VALUES (?, ?)", new)
        self.database.executemany("INSERT INTO objs VALUES (?, ?, ?)", links)
        self.database.executemany("INSERT INTO datas VALUES (?, ?, ?, ?)", values)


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
