"""Oxigraph evaluates the algebra, over the triples that it has been given and the tables in the query."""

import threading
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import suppress
from itertools import count, islice
from queue import Empty, Full, Queue
from typing import Any

import pyoxigraph
from pyoxigraph import BlankNode, Literal, NamedNode, RdfFormat

from owl_lite_reasoner.adapters.sparql.writer import NO_ROWS, Writer, group, union
from owl_lite_reasoner.budget import Budget
from owl_lite_reasoner.errors import InputError
from owl_lite_reasoner.model.datatypes import matching
from owl_lite_reasoner.model.datatypes.patterns import PatternError
from owl_lite_reasoner.model.datatypes.values import INTEGER_BOUNDS, STRING_PATTERNS
from owl_lite_reasoner.model.formulas import is_variable
from owl_lite_reasoner.model.ntriples import ntriples
from owl_lite_reasoner.model.queries import Basic, Expression, Query, Triple, Values, constant_pattern
from owl_lite_reasoner.model.terms import Term
from owl_lite_reasoner.model.vocabulary import RDF, XSD

Row = tuple[Term | None, ...]

_OWN = "urn:owl-lite:"
_STRING = XSD + "string"
_INTEGERS = frozenset(XSD + name for name in ("integer", *INTEGER_BOUNDS))
_STRINGS = frozenset(XSD + name for name in ("string", *STRING_PATTERNS))
_CASTS = frozenset(XSD + name for name in "string boolean integer decimal float double dateTime date time".split())  # noqa: SIM905
_SHORT_TABLE = 16  # rows; a longer one is stored, and so indexed
_BATCH, _LOADED_AT_ONCE = 512, 20_000
_PATIENCE = 0.05  # seconds between looks at the deadline


class Evaluator:
    def __init__(self) -> None:
        self._store = pyoxigraph.Store()
        self._tables = count()
        self.size = self.waste = 0  # the triples given, and those of the tables of earlier queries
        # Oxigraph takes an xsd:int for an xsd:integer, and is given an xsd:token as a string. This leads back.
        self._datatypes: dict[int | str, str] = {}

    def add(self, triples: Iterable[tuple[Term, str, Term]], budget: Budget) -> None:
        self.size += self._load(
            (f"{self.node(s)} {ntriples(('IRI', p))} {self.node(o)} .\n" for s, p, o in triples), budget
        )

    def add_table(self, rows: Iterable[Row], budget: Budget) -> str:
        """Keep rows apart from the triples, in a graph whose name is returned."""
        name = f"<{_OWN}table:{(number := next(self._tables))}>"
        lines = (
            f"_:t{number}r{at} <{_OWN}{column}> {self.node(cell)} {name} .\n"
            for at, row in enumerate(rows)
            for column, cell in enumerate(row)
            if cell
        )
        self.waste += self._load(lines, budget)
        return name

    def node(self, term: Term) -> str:
        if term[0] == "Literal" and (value := _key(term)) is not None and term[2] != _STRING:
            self._datatypes.setdefault(value, term[2])
        return f"_:{_label(term[1])}" if term[0] == "AnonymousIndividual" else ntriples(_widened(term))

    def has_predicate(self, iri: str) -> bool:
        [quad] = _parsed([f"<{_OWN}> {ntriples(('IRI', iri))} <{_OWN}> .\n"])
        return next(self._store.quads_for_pattern(None, quad.predicate, None, None), None) is not None

    def rows(self, query: Query, budget: Budget) -> Iterator[Row]:
        """An ASK has one empty row if it is true, and none otherwise."""
        return self._rows(query, _StoreWriter(query, self, budget).text(), budget)

    def _rows(self, query: Query, text: str, budget: Budget) -> Iterator[Row]:
        computed = query.computed_variables()
        converters = [_term if each in computed else self._stated_term for each in query.selected]
        failures: list[Exception] = []
        options: dict[str, Any] = {"base_iri": query.base or None, "custom_functions": self._functions(failures)}

        def solutions() -> Iterator[Any]:
            found: Any = self._store.query(text, **options)
            return iter([()] * bool(found)) if query.is_ask else (tuple(each) for each in found)

        try:
            for batch in _in_background(solutions, budget):
                if failures:
                    break
                yield from (tuple([term(cell) for term, cell in zip(converters, row, strict=False)]) for row in batch)
        except (SyntaxError, ValueError, RuntimeError) as error:
            raise InputError(f"the query cannot be evaluated: {error}") from None
        if failures:
            raise InputError(str(failures[0]))

    def about(self, subject: Term) -> Iterator[Row]:
        """The triples with a subject."""
        [quad] = _parsed([f"{self.node(subject)} <{_OWN}> <{_OWN}> .\n"])
        for each in self._store.quads_for_pattern(quad.subject, None, None, pyoxigraph.DefaultGraph()):
            yield subject, _term(each.predicate), self._stated_term(each.object)

    def _load(self, lines: Iterator[str], budget: Budget) -> int:
        total = 0
        while batch := list(islice(lines, _LOADED_AT_ONCE)):
            budget.poll()
            self._store.extend(_parsed(batch))
            total += len(batch)
        return total

    def _stated_term(self, node: Any) -> Term | None:
        term = _term(node)
        if term and term[0] == "Literal" and (value := _key(term)) is not None and value in self._datatypes:
            return "Literal", term[1], self._datatypes[value], ""
        return term

    def _functions(self, failures: list[Exception]) -> dict[NamedNode, Callable[..., Any]]:
        """Patterns are XPath's, as in rules and facets. None stands for a type error."""

        def textual(function: Callable[..., Any]) -> Callable[..., Any]:
            def applied(*nodes: Any) -> Any:
                texts = (
                    isinstance(each, Literal) and (each.language or each.datatype.value == XSD + "string")
                    for each in nodes
                )
                if not all(texts):
                    return None
                try:
                    result = function(*(each.value for each in nodes))
                except PatternError as error:
                    failures.append(error)
                    return None
                return Literal(result, language=nodes[0].language) if isinstance(result, str) else Literal(result)

            return applied

        def datatype(node: Any) -> NamedNode | None:
            term = self._stated_term(node)
            return NamedNode(term[2]) if term and term[0] == "Literal" else None

        functions = {"REGEX": textual(matching.matches), "REPLACE": textual(matching.replace), "DATATYPE": datatype}
        return {NamedNode(_OWN + name): function for name, function in functions.items()}


class _StoreWriter(Writer):
    def __init__(self, query: Query, evaluator: Evaluator, budget: Budget) -> None:
        super().__init__(query)
        self._evaluator, self._budget = evaluator, budget
        self._computed = query.computed_variables()
        self._solution = "STRUUID()"  # what tells one solution from another, for BNODE

    def term(self, term: Term) -> str:
        return super().term(_widened(term))

    def basic(self, pattern: Basic) -> str:
        return group(*map(self._triple, pattern.others))

    def values(self, table: Values) -> str:
        cells = [cell for row in table.rows for cell in row]
        if not table.rows:
            return group(super().values(table), NO_ROWS)
        if None in cells or not cells or (len(table.rows) <= _SHORT_TABLE and not any(map(_is_blank_node, cells))):
            for cell in filter(None, cells):
                self._evaluator.node(cell)
            return super().values(table)
        columns = (f"<{_OWN}{column}> {self.term(name)}" for column, name in enumerate(table.variables))
        return group(f"GRAPH {self._evaluator.add_table(table.rows, self._budget)} {{ [] {' ; '.join(columns)} }}")

    def assignments(self, pairs: Iterable[tuple[Term, Expression]]) -> list[str]:
        outer, name = self._solution, next(self._fresh)
        self._solution = name
        lines = super().assignments(pairs)
        self._solution = outer
        return [f"BIND (STRUUID() AS {name})", *lines] if any(f"({name}, " in line for line in lines) else lines

    def expression(self, expression: Expression) -> str:
        operator, arguments = expression[0], expression[1:]
        if operator == "CALL" and arguments[0][1] not in _CASTS:
            raise InputError(f"the function <{arguments[0][1]}> is not supported in a query")
        if operator == "BNODE" and arguments:  # Oxigraph takes the argument as the label, in all solutions
            return f"BNODE(MD5(CONCAT({self._solution}, {self.expression(arguments[0])})))"
        if operator == "REGEX" and (spelt := constant_pattern(arguments)):
            matching.translate(*spelt)  # a faulty one is an error even if no row comes to it
        is_stated = operator == "DATATYPE" and is_variable(arguments[0]) and arguments[0] not in self._computed
        if is_stated or operator in ("REGEX", "REPLACE"):
            return super().expression(("CALL", ("IRI", _OWN + operator), *arguments))
        return super().expression(expression)

    def _triple(self, triple: Triple) -> str:
        subject, path, object_ = triple
        text = f"{self.term(subject)} {self.path(path)} {self.term(object_)} ."
        variables = [each for each in (subject, object_) if is_variable(each)]
        if path[0] not in ("*", "?") or len(variables) == 2:
            return text
        # Oxigraph finds the path of no steps only from a term that some triple has.
        if not variables:
            return "" if subject == object_ else text
        constant = object_ if is_variable(subject) else subject
        either = union([group(text), super().values(Values((variables[0],), ((constant,),)))])
        return group(f"SELECT DISTINCT {self.term(variables[0])} WHERE {either}")


def _in_background(solutions: Callable[[], Iterator[Any]], budget: Budget) -> Generator[list[Any], None, None]:
    """Oxigraph cannot be interrupted, so it runs in a thread that can be left behind. That ends at its next row."""
    batches: Queue[list[Any] | BaseException] = Queue(4)
    is_abandoned = threading.Event()

    def hand_over(item: list[Any] | BaseException) -> None:
        while not is_abandoned.is_set():
            with suppress(Full):
                batches.put(item, timeout=1)
                return

    def work() -> None:
        try:
            rows = solutions()
            while not is_abandoned.is_set():
                hand_over(batch := list(islice(rows, _BATCH)))
                if not batch:
                    return
        except Exception as error:
            hand_over(error.with_traceback(None))

    threading.Thread(target=work, daemon=True).start()
    try:
        while True:
            budget.poll()
            try:
                item = batches.get(timeout=_PATIENCE)
            except Empty:
                continue
            if isinstance(item, BaseException):
                raise item
            if not item:
                return
            yield item
    finally:
        is_abandoned.set()


def _parsed(lines: list[str]) -> Iterator[pyoxigraph.Quad]:
    return pyoxigraph.parse("".join(lines).encode(errors="replace"), RdfFormat.N_QUADS, lenient=True)


def _key(literal: Term) -> int | str | None:
    """The value, if it is of a kind that has narrower datatypes."""
    if literal[2] in _INTEGERS:
        with suppress(ValueError):
            return int(literal[1])
    return literal[1] if literal[2] in _STRINGS else None


def _widened(term: Term) -> Term:
    return ("Literal", term[1], _STRING, "") if term[0] == "Literal" and term[2] in _STRINGS else term


def _label(label: str) -> str:
    """One that N-Quads allows, and from which `_term` gets this one back."""
    return "x-" + label.encode().hex()


def _is_blank_node(cell: Term | None) -> bool:
    return cell is not None and cell[0] == "AnonymousIndividual"


def _term(node: Any) -> Term | None:
    if isinstance(node, Literal):
        language = node.language or ""
        return "Literal", node.value, RDF + "langString" if language else node.datatype.value, language
    if isinstance(node, BlankNode):
        return "AnonymousIndividual", bytes.fromhex(node.value[2:]).decode() if node.value[:2] == "x-" else node.value
    return None if node is None else ("IRI", node.value)
