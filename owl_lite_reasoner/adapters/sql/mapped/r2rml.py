"""An R2RML mapping, checked against the database, as the triples that it asserts. Its graphs are merged."""

import re
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from pyoxigraph import Literal, NamedNode

from owl_lite_reasoner.adapters.files.content import read_file
from owl_lite_reasoner.adapters.files.document import literal
from owl_lite_reasoner.adapters.files.triples import statements
from owl_lite_reasoner.adapters.sql.mapped.dialects import Column
from owl_lite_reasoner.adapters.sql.mapped.engines import Engine
from owl_lite_reasoner.adapters.sql.mapped.forms import Form, Forms
from owl_lite_reasoner.adapters.sql.mapped.shapes import Shape, is_injective
from owl_lite_reasoner.adapters.sql.mapped.tables import ROW, Table, Tables
from owl_lite_reasoner.budget import Budget
from owl_lite_reasoner.errors import InputError
from owl_lite_reasoner.model.vocabulary import RDF, XSD

RR = "http://www.w3.org/ns/r2rml#"
PARENT = ROW + "_parent"
_KINDS = {"IRI": "IRI", "BlankNode": "AnonymousIndividual", "Literal": "Literal"}
_ALLOWED = {"subject": ("IRI", "BlankNode"), "predicate": ("IRI",), "graph": ("IRI",), "object": tuple(_KINDS)}


class Assertion(NamedTuple):
    """A triple for each row of the tables that meets the conditions. The tables go by the aliases ROW and PARENT."""

    subject: Form
    predicate: Form
    object: Form
    tables: tuple[Table, ...] = ()
    conditions: tuple[str, ...] = ()


def read_mapping(path: Path, engine: Engine, budget: Budget) -> list[Assertion]:
    return list(_Reader(path, engine, budget).assertions())


class _Reader:
    def __init__(self, path: Path, engine: Engine, budget: Budget) -> None:
        content = read_file(path, budget)
        if content.syntax not in ("Turtle", "N-Quads", "XML", "JSON-LD"):
            raise InputError("an R2RML mapping is RDF, usually in Turtle", str(path))
        self._path, self._engine, self._budget = str(path), engine, budget
        self._tables, self._forms = Tables(engine), Forms(engine.dialect)
        base = re.search(rb"(?im)^\s*@?base\s*<([^>]*)>", content.data)
        self._base = base[1].decode() if base else content.base.rpartition("/")[0] + "/"
        self._graph: defaultdict[Any, dict[str, list[Any]]] = defaultdict(dict)
        for quad in statements(content, budget):
            if quad.predicate.value.startswith(RR):
                values = self._graph[quad.subject].setdefault(quad.predicate.value.removeprefix(RR), [])
                values += [quad.object] * (quad.object not in values)

    def assertions(self) -> Iterator[Assertion]:
        maps = [
            node
            for node, values in self._graph.items()
            if values.keys() & {"logicalTable", "subjectMap", "predicateObjectMap"}
        ]
        if not maps:
            raise InputError("there is no R2RML triples map in it", self._path)
        for node in maps:
            try:
                with self._engine.watched(self._budget):
                    yield from list(self._triples_map(node))
            except InputError as error:
                raise InputError(f"in the triples map {node}: {error.cause}", self._path) from None

    def _triples_map(self, node: Any) -> Iterator[Assertion]:
        table, subject, subject_map = self._subject(node)

        def assertion(predicate: Form, object_: Form, parent: Table | None = None, *joins: str) -> Assertion:
            conditions = [
                *table.conditions,
                *joins,
                *(each.replace(ROW, PARENT) for each in (parent.conditions if parent else ())),
            ]
            columns = (column.sql for form in (subject, predicate, object_) for column in form.columns)
            conditions += [f"{sql} IS NOT NULL" for sql in columns if ROW in sql]
            return Assertion(subject, predicate, object_, (table, parent) if parent else (table,), tuple(conditions))

        for class_ in self._all(subject_map, "class"):
            yield assertion(self._forms.constant(("IRI", RDF + "type")), self._constant(class_, "predicate"))
        for holder in [subject_map, *self._all(node, "predicateObjectMap")]:
            self._terms(holder, "graph", table)
        for pair in self._all(node, "predicateObjectMap"):
            predicates, objects = self._terms(pair, "predicate", table), self._terms(pair, "object", table)
            references = [each for each in self._all(pair, "objectMap") if self._all(each, "parentTriplesMap")]
            if not predicates or not (objects or references):
                raise InputError("a predicate-object map needs a predicate and an object")
            for predicate in predicates:
                yield from (assertion(predicate, object_) for object_ in objects)
                for reference in references:
                    parent, object_, _ = self._subject(self._one(reference, "parentTriplesMap"))
                    if joins := [self._join(each, table, parent) for each in self._all(reference, "joinCondition")]:
                        yield assertion(predicate, object_.at(PARENT), parent, *joins)
                    elif parent == table:
                        yield assertion(predicate, object_)
                    else:
                        raise InputError("a reference to another table needs a join condition")

    def _subject(self, node: Any) -> tuple[Table, Form, Any]:
        source = self._one(node, "logicalTable")
        names, queries = self._all(source, "tableName"), self._all(source, "sqlQuery")
        if len(names) + len(queries) != 1:
            raise InputError("a logical table needs one rr:tableName or rr:sqlQuery")
        table = self._tables.named(names[0].value) if names else self._tables.queried(queries[0].value)
        if len(subjects := self._terms(node, "subject", table)) != 1:
            raise InputError("there must be exactly one subject map")
        return table, subjects[0], next(iter(self._all(node, "subjectMap")), None)

    def _join(self, node: Any, child: Table, parent: Table) -> str:
        first, second = child.column(self._one(node, "child").value), parent.column(self._one(node, "parent").value)
        sides = [
            each.sql if (first.type == "string") == (second.type == "string") else self._forms.dialect.lexical(each)
            for each in (first, second)
        ]
        return f"{sides[0]} = {sides[1].replace(ROW, PARENT)}"

    def _terms(self, node: Any, position: str, table: Table) -> list[Form]:
        maps = [each for each in self._all(node, position + "Map") if not self._all(each, "parentTriplesMap")]
        return [self._constant(each, position) for each in self._all(node, position)] + [
            self._term(each, position, table) for each in maps
        ]

    def _constant(self, node: Any, position: str) -> Form:
        if isinstance(node, Literal) and position == "object":
            return self._forms.constant(literal(node.value, node.datatype.value, node.language))
        if not isinstance(node, NamedNode):
            raise InputError(f"the constant {node} must be an IRI")
        return self._forms.constant(("IRI", node.value))

    def _term(self, node: Any, position: str, table: Table) -> Form:
        given = {
            name: self._one(node, name)
            for name in ("constant", "column", "template", "termType", "language", "datatype")
            if self._all(node, name)
        }
        if len(given.keys() & {"constant", "column", "template"}) != 1:
            raise InputError(f"a {position} map needs one rr:constant, rr:column or rr:template")
        if "constant" in given:
            return self._constant(given["constant"], position)
        text = {name: each.value for name, each in given.items()}
        is_literal = position == "object" and text.keys() & {"column", "language", "datatype"}
        kind = text.get("termType", "Literal" if is_literal else "IRI").removeprefix(RR)
        if kind not in _ALLOWED[position]:
            raise InputError(f"a {position} cannot have the term type {kind}")
        if len(text.keys() & {"language", "datatype"}) > (kind == "Literal"):
            raise InputError("only a literal has an rr:language or an rr:datatype, and never both")
        if not re.fullmatch(r"(?i)([a-z]{2,3}|[ix])(-[a-z0-9]{1,8})*", text.get("language", "en")):
            raise InputError(f"{text['language']} is not a language tag")
        pieces, names = _template(text["template"]) if "template" in text else (("", ""), [text["column"]])
        columns = list(map(table.column, names))
        if kind == "IRI":
            return self._iri(pieces, columns, "template" in text)
        lexical = Column(self._forms.filled(pieces, map(self._forms.dialect.lexical, columns)))
        column = columns[0] if kind == "Literal" and pieces == ("", "") else lexical
        natural = XSD + (column.type.removesuffix("Stamp") if "column" in text else "string")
        *_, datatype, language = literal("", text.get("datatype", natural), text.get("language"))
        return Form(
            Shape("Literal", datatype=datatype, language=language) if kind == "Literal" else Shape(_KINDS[kind]),
            (column,),
        )

    def _iri(self, pieces: tuple[str, ...], columns: list[Column], is_template: bool) -> Form:
        forms, lexical = self._forms, self._forms.dialect.lexical
        if not is_template:
            text = lexical(columns[0])
            return Form(
                Shape("IRI"),
                (Column(f"CASE WHEN {text} LIKE '%:%' THEN {text} ELSE {forms.filled((self._base, ''), [text])} END"),),
            )
        if not re.match(r"[^/?#]*:", "".join(pieces)):
            pieces = (self._base + pieces[0], *pieces[1:])
        if not columns:
            return forms.constant(("IRI", pieces[0]))
        form = Form(
            Shape("IRI", pieces), tuple(each if each.type == "integer" else Column(lexical(each)) for each in columns)
        )
        return form if is_injective(pieces) else Form(Shape("IRI", pieces[:1]), (Column(forms.text(form)),))

    def _all(self, node: Any, name: str) -> list[Any]:
        return self._graph.get(node, {}).get(name, [])

    def _one(self, node: Any, name: str) -> Any:
        if len(values := self._all(node, name)) != 1:
            raise InputError(f"there must be exactly one rr:{name}, not {len(values)}")
        return values[0]


def _template(text: str) -> tuple[tuple[str, ...], list[str]]:
    """The pieces of text, and the names of the columns between them."""
    parts = [""]
    for token in re.findall(r"(?s)\\.|.", text):
        if token in "{}" and token != "{}"[len(parts) % 2 == 0]:
            raise InputError(f"the template {text} has a stray {token}")
        parts[-1:] = [parts[-1], ""] if token in "{}" else [parts[-1] + token[-1]]
    if len(parts) % 2 == 0:
        raise InputError(f"the template {text} lacks a }}")
    return tuple(parts[::2]), parts[1::2]
