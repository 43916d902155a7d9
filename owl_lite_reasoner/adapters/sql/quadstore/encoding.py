"""The quadstore, as the generator sees it."""

from collections.abc import Iterator, Mapping, Sequence

from owl_lite_reasoner.adapters.sql.blocks import Block
from owl_lite_reasoner.adapters.sql.fragment import refuse
from owl_lite_reasoner.adapters.sql.generator import generate
from owl_lite_reasoner.adapters.sql.quadstore.conditions import condition, operand
from owl_lite_reasoner.adapters.sql.quadstore.joins import Joins, RangeTest, union
from owl_lite_reasoner.adapters.sql.quadstore.terms import Columns, among, constant, families_table, name_of, same
from owl_lite_reasoner.model.datatypes.facets import datatypes_within
from owl_lite_reasoner.model.formulas import Restricted, junction
from owl_lite_reasoner.model.queries import Aggregate, Basic, Expression, Query
from owl_lite_reasoner.model.terms import Term
from owl_lite_reasoner.model.vocabulary import XSD


def by_datatype(restricted: Restricted, literal: Columns) -> str:
    """The test that plain SQL can make. It misses a value written with a wider datatype, such as 1.0 for an integer."""
    return among(literal.datatype or "NULL", datatypes_within(restricted.values))


def statement(
    query: Query, in_range: RangeTest = by_datatype, with_blank_nodes: bool = False
) -> tuple[str, list[bool]]:
    """The SQL, and for each selected variable whether a datatype column follows its value."""
    text, selected = generate(query, _Storids(Joins(in_range), with_blank_nodes))
    if "FROM families" in text:
        text = f"WITH {families_table()}" + (
            text.replace("WITH ", ",\n", 1) if text.startswith("WITH ") else "\n" + text
        )
    return text, [bool(each.datatype) for each in selected]


class _Storids:
    unbound = Columns("NULL")
    no_limit = "\nLIMIT -1"

    def __init__(self, joins: Joins, with_blank_nodes: bool) -> None:
        self._joins, self._with_blank_nodes = joins, with_blank_nodes

    def answers(self, pattern: Basic) -> Block[Columns]:
        assert pattern.rewriting is not None
        blocks = list(self._joins.alternatives(junction(True, [pattern.rewriting]), set(pattern.answer), {}))
        # A blank node in the data is a witness, but no answer.
        for block in blocks if not self._with_blank_nodes else ():
            for value, datatype, _ in (block.scope.get(term, self.unbound) for term in pattern.answer):
                block.conditions.append(f"({datatype} IS NOT NULL OR +{value} > 0)" if datatype else f"+{value} > 0")
        return self.union(blocks, pattern.answer, True)

    def union(self, blocks: Sequence[Block[Columns]], terms: Sequence[Term], distinct: bool) -> Block[Columns]:
        table, scope = union(blocks, terms, next(self._joins.aliases), distinct)
        return Block(scope, [table])

    def constant(self, term: Term) -> Columns:
        return constant(term)

    def integer(self, expression: str) -> Columns:
        return Columns(expression, constant(("IRI", XSD + "integer")).value)

    def boolean(self, test: str) -> Columns:
        refuse("without a mapping, (NOT) EXISTS")

    def value(self, expression: Expression, scope: Mapping[Term, Columns]) -> Columns:
        if expression[0] != "Variable":
            refuse("without a mapping, BIND or an expression in SELECT, GROUP BY or an aggregate")
        return scope.get(expression, self.optional(self.unbound))

    def aggregate(self, of: Aggregate, argument: Columns, may_be_empty: bool) -> Columns:
        refuse(f"without a mapping, {of.function}")

    def optional(self, binding: Columns) -> Columns:
        return binding._replace(is_optional=True)

    def merge(self, left: Columns, right: Columns) -> tuple[str, Columns]:
        unbound = [f"{each.value} IS NULL" for each in (left, right) if each.is_optional]
        datatype = f"CASE WHEN {left.value} IS NULL THEN {right.datatype or 'NULL'} ELSE {left.datatype or 'NULL'} END"
        either = Columns(
            f"COALESCE({left.value}, {right.value})", datatype if left.datatype or right.datatype else None, True
        )
        return "(" + " OR ".join([*unbound, same(left, right)]) + ")", either if left.is_optional else left

    def columns(self, binding: Columns) -> Iterator[str]:
        return filter(None, binding[:2])

    def identity(self, binding: Columns) -> str:
        return f"quote({binding.value}) || quote({binding.datatype or 'NULL'})"

    def is_bound(self, binding: Columns) -> str:
        return f"{binding.value} IS NOT NULL"

    def condition(self, expression: Expression, scope: Mapping[Term, Columns]) -> str:
        return condition(expression, scope)

    def sort_keys(self, expression: Expression, scope: Mapping[Term, Columns]) -> list[str]:
        value, sort = operand(expression, scope)
        return [f"{value} IS NOT NULL", f"{sort} <> 'iri'", f"({value})"]

    def output(self, binding: Columns, name: str) -> Iterator[str]:
        name = name.replace('"', "")
        yield f'{binding.text} AS "{name}"'
        if binding.datatype:
            yield f'{name_of(binding.datatype)} AS "{name}_datatype"'
