"""A whole rewritten query as one SQL statement: the SPARQL algebra, whatever the tables below it."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import count
from typing import Generic

from owl_lite_reasoner.adapters.sql.blocks import MOST_TABLES, Binding, Block, Encoding, connected
from owl_lite_reasoner.adapters.sql.fragment import require_sql, unfiltered
from owl_lite_reasoner.model.formulas import is_variable
from owl_lite_reasoner.model.queries import (
    Aggregate,
    Basic,
    Expression,
    Operation,
    Pattern,
    Query,
    Values,
    is_term,
    mentioned,
)
from owl_lite_reasoner.model.terms import Term

_MOST_ROWS = 2**62
_MOST_LEVELS = 3  # of nested SELECTs. Each takes about 8 of the 100 places on the stack of SQLite's parser

Scope = dict[Term, Binding]


def generate(query: Query, encoding: Encoding[Binding]) -> tuple[str, list[Binding]]:
    """The statement, and the bindings of the selected variables."""
    require_sql(query)
    generator = _Generator(encoding)
    block = generator.solutions(query)
    selected = [block.scope.get(term, encoding.unbound) for term in query.selected]
    pairs = zip(selected, query.selected, strict=True)
    columns = [column for binding, term in pairs for column in encoding.output(binding, term[1])]
    keys = [(key, descends) for each, descends in query.order_by for key in encoding.sort_keys(each, block.scope)]
    is_set = isinstance(query.pattern, Basic) and set(query.pattern.answer) <= set(query.selected)
    if query.distinct and keys and not is_set:
        # DISTINCT cannot be ordered by what it does not select.
        block.groups = [column for binding in selected for column in encoding.columns(binding)]
        keys = [(f"{'MAX' if descends else 'MIN'}({key})", descends) for key, descends in keys if block.groups]
    text = block.select(columns, query.distinct and not (is_set or block.groups))
    text += "\nORDER BY " * bool(keys) + ", ".join(key + " DESC" * descends for key, descends in keys)
    if query.limit is not None or query.offset:
        text += encoding.no_limit if query.limit is None else f"\nLIMIT {min(query.limit, _MOST_ROWS)}"
        text += f" OFFSET {min(query.offset, _MOST_ROWS)}" * bool(query.offset)
    prefix = "WITH " + ",\n".join(generator.named) + "\n" if generator.named else ""
    return prefix + (f"SELECT EXISTS ({text})" if query.is_ask else text), selected


class _Generator(Generic[Binding]):
    def __init__(self, encoding: Encoding[Binding]) -> None:
        self._encoding = encoding
        self._fresh = (("Variable", f"#{number}") for number in count())
        self.named: list[str] = []  # the tables of the WITH clause

    def solutions(self, query: Query) -> Block[Binding]:
        block = self._block(query.pattern)
        if query.is_grouped:
            block = self._grouped(block, query)
        if query.having:
            block = self._filtered(block, query.having)
        return self._extended(block, query.computed)

    def _block(self, pattern: Pattern) -> Block[Binding]:
        """One table, with no conditions."""
        encoding = self._encoding
        if isinstance(pattern, Basic):  # an atom takes two tables if its mapping has a join
            return replace(encoding.answers(pattern), width=min(2 * len(pattern.atoms), MOST_TABLES))
        if isinstance(pattern, Values):
            rows = [zip(pattern.variables, row, strict=True) for row in pattern.rows]
            return self._table(*(Block({name: encoding.constant(cell) for name, cell in row if cell}) for row in rows))
        assert isinstance(pattern, Operation)
        if "Join" in pattern.operator:
            return self._table(self._join(pattern))
        operands = list(map(self._block, pattern.operands))
        if pattern.operator == "Union":
            return self._table(*operands)
        if pattern.operator == "Minus":
            return self._minus(*operands)
        assert pattern.condition is not None
        if pattern.variable:
            return self._extended(operands[0], [(pattern.variable, pattern.condition)])
        return self._filtered(operands[0], pattern.condition)

    def _join(self, operation: Operation) -> Block[Binding]:
        """A run of joins shares one FROM."""
        encoding, (first, second) = self._encoding, operation.operands
        left = self._join(first) if isinstance(first, Operation) and "Join" in first.operator else self._block(first)
        right, condition, marks = self._block(second), operation.condition, dict[Term, Binding]()
        if condition:  # not every engine takes a subquery after ON
            condition = self._without_exists(condition, right, marks)
            right = self._table(replace(right, scope=right.scope | marks)) if marks else right
        tests, scope = self._merged(left.scope, right.scope)
        tests += [encoding.condition(condition, scope)] if condition else []
        if operation.operator == "LeftJoin":  # where no row matches, the right side binds nothing
            _, scope = self._merged(left.scope, {term: encoding.optional(each) for term, each in right.scope.items()})
        keyword = "JOIN" if operation.operator == "Join" else "LEFT JOIN"
        joined = Block(
            {term: each for term, each in scope.items() if term not in marks},
            [f"{left.tables[0]}\n{keyword} {right.tables[0]} ON {connected('AND', tests)}"],
            depth=max(left.depth, right.depth),
            width=left.width + right.width,
        )
        is_plain = all(scope[term] == each for term, each in left.scope.items())
        return joined if is_plain and joined.width <= MOST_TABLES else self._table(joined)

    def _merged(self, left: Scope[Binding], right: Scope[Binding]) -> tuple[list[str], Scope[Binding]]:
        """The tests that two solutions are compatible, and their union."""
        shared = {term: self._encoding.merge(each, right[term]) for term, each in left.items() if term in right}
        return [test for test, _ in shared.values()], left | right | {term: each for term, (_, each) in shared.items()}

    def _minus(self, left: Block[Binding], right: Block[Binding]) -> Block[Binding]:
        is_bound, shared = self._encoding.is_bound, [term for term in left.scope if term in right.scope]
        overlap = connected(
            "OR", [f"{is_bound(left.scope[term])} AND {is_bound(right.scope[term])}" for term in shared]
        )
        right.conditions = [*self._merged(left.scope, right.scope)[0], f"({overlap})"]
        left.conditions, left.depth = [f"NOT EXISTS ({right.select([])})"], max(left.depth, right.depth + 1)
        return self._table(left)

    def _filtered(self, block: Block[Binding], condition: Expression) -> Block[Binding]:
        block.conditions.append(self._condition(condition, block))
        return self._table(block)

    def _condition(self, condition: Expression, block: Block[Binding]) -> str:
        marks: Scope[Binding] = {}
        return self._encoding.condition(self._without_exists(condition, block, marks), block.scope | marks)

    def _extended(self, block: Block[Binding], assignments: Sequence[tuple[Term, Expression]]) -> Block[Binding]:
        """Those that do not use each other's values share one SELECT."""
        added: Scope[Binding] = {}
        for name, expression in assignments:
            if mentioned(expression) & added.keys():
                block, added = self._table(replace(block, scope=block.scope | added)), {}
            marks: Scope[Binding] = {}
            added[name] = self._encoding.value(self._without_exists(expression, block, marks), block.scope | marks)
        return self._table(replace(block, scope=block.scope | added)) if added else block

    def _without_exists(self, expression: Expression, block: Block[Binding], marks: Scope[Binding]) -> Expression:
        """Each EXISTS becomes a variable, whose value for the block's rows is put in `marks`."""
        if is_term(expression):
            return expression
        if expression[0] != "EXISTS":
            return expression[0], *(self._without_exists(each, block, marks) for each in expression[1:])
        pattern, condition = unfiltered(expression[1])
        inner = self._block(pattern)
        inner.conditions, inner.scope = self._merged(inner.scope, block.scope)
        inner.conditions += [self._condition(condition, inner)] if condition else []
        block.depth = max(block.depth, inner.depth + 1)
        marks[name := next(self._fresh)] = self._encoding.boolean(f"EXISTS ({inner.select([])})")
        return name

    def _grouped(self, block: Block[Binding], query: Query) -> Block[Binding]:
        encoding, solution = self._encoding, list(block.scope)
        arguments = {name: each.argument for name, each in query.aggregates.items() if each.argument}
        computed = {name: each for name, each in arguments.items() if not is_variable(each)}
        block = self._extended(block, list(computed.items()))

        def bound(term: Term) -> Binding:
            return block.scope.get(term, encoding.unbound)

        def aggregated(name: Term, of: Aggregate) -> Binding:
            counted = [bound(name if name in computed else of.argument)] if of.argument else list(map(bound, solution))
            if of.function != "COUNT":
                return encoding.aggregate(of, counted[0], not query.group_by)
            value = " || ".join(map(encoding.identity, counted if of.distinct else ())) or "1"
            value = f"CASE WHEN {encoding.is_bound(counted[0])} THEN {value} END" if of.argument else value
            return encoding.integer(f"COUNT({'DISTINCT ' * of.distinct}{value})")

        scope = {term: bound(term) for term in query.group_by}
        groups = [column for each in scope.values() for column in encoding.columns(each)]
        scope |= {name: aggregated(name, each) for name, each in query.aggregates.items()}
        if not groups and all(each.function != "COUNT" for each in query.aggregates.values()):
            scope[next(self._fresh)] = encoding.integer("COUNT(*)")  # one row, even if nothing else aggregates
        return self._table(replace(block, scope=scope, groups=groups))

    def _table(self, *blocks: Block[Binding]) -> Block[Binding]:
        """One that is too deep or too wide to build on moves to the WITH clause."""
        terms = list(dict.fromkeys(term for block in blocks for term in block.scope))
        table = self._encoding.union(blocks, terms, False)
        table.depth = 1 + max((each.depth for each in blocks), default=0)
        table.width = max((each.width for each in blocks), default=1)
        if table.depth <= _MOST_LEVELS and table.width <= MOST_TABLES:
            return table
        name, alias = f"owl_lite_{len(self.named)}", table.tables[0].rpartition(" ")[2]
        # An OFFSET keeps the planner from merging its tables into the join that uses it.
        self.named.append(f"{name} AS (SELECT * FROM {table.tables[0]}{self._encoding.no_limit} OFFSET 0)")
        return Block(table.scope, [f"{name} AS {alias}"])
