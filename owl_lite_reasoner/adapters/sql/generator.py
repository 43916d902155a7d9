"""A whole rewritten query as one SQL statement."""

from collections.abc import Iterator

from owl_lite_reasoner.adapters.sql.conditions import condition, operand
from owl_lite_reasoner.adapters.sql.joins import Block, Joins, RangeTest, union
from owl_lite_reasoner.adapters.sql.terms import Columns, among, constant, families_table, name_of, same
from owl_lite_reasoner.model.datatypes.facets import datatypes_within
from owl_lite_reasoner.model.queries import Basic, Operation, Pattern, Query, Restricted, Values, junction
from owl_lite_reasoner.model.terms import Term
from owl_lite_reasoner.model.vocabulary import XSD

_MAX_COMPOUND = 400  # SQLite takes at most 500 SELECTs in one UNION


def by_datatype(restricted: Restricted, literal: Columns) -> str:
    """The test that plain SQL can make. It misses a value written with a wider datatype, such as 1.0 for an integer."""
    return among(literal.datatype or "NULL", datatypes_within(restricted.values))


def generate(query: Query, in_range: RangeTest = by_datatype, with_blank_nodes: bool = False) -> tuple[str, list[bool]]:
    """The statement, and for each selected variable whether a datatype column follows its value."""
    generator = _Generator(Joins(in_range), with_blank_nodes)
    block = generator.block(query.pattern)
    if query.counts or query.group_by:
        block = generator.grouped(block, query)
    selected = [block.scope.get(term, Columns("NULL")) for term in query.selected]
    names = [term[1].replace('"', "") for term in query.selected]
    columns = []
    for name, each in zip(names, selected, strict=True):
        columns += [
            f'{each.text} AS "{name}"',
            *([f'{name_of(each.datatype)} AS "{name}_datatype"'] if each.datatype else []),
        ]
    text = block.select(columns, query.distinct)
    keys = []
    for expression, descends in query.order_by:
        value, sort = operand(expression, block.scope)
        keys += [key + " DESC" * descends for key in (f"{value} IS NOT NULL", f"{sort} <> 'iri'", f"({value})")]
    text += "\nORDER BY " * bool(keys) + ", ".join(keys)
    if query.limit is not None or query.offset:
        text += f"\nLIMIT {-1 if query.limit is None else min(query.limit, 2**62)} OFFSET {min(query.offset, 2**62)}"
    if query.is_ask:
        text = f"SELECT EXISTS ({text})"
    return f"WITH {families_table()}\n" * ("FROM families" in text) + text, [bool(each.datatype) for each in selected]


class _Generator:
    def __init__(self, joins: Joins, with_blank_nodes: bool) -> None:
        self._joins, self._with_blank_nodes = joins, with_blank_nodes

    def block(self, pattern: Pattern) -> Block:
        """One table, with a column or two for each variable."""
        if isinstance(pattern, Basic):
            return self._table(list(self._answers(pattern)), list(pattern.answer), distinct=True)
        if isinstance(pattern, Values):
            rows = [zip(pattern.variables, row, strict=True) for row in pattern.rows]
            return self._table([Block({name: constant(cell) for name, cell in row if cell}) for row in rows])
        operands = list(map(self.block, pattern.operands))
        if pattern.operator == "Filter":
            assert pattern.condition is not None
            operands[0].conditions.append(condition(pattern.condition, operands[0].scope))
        return self._table([self._join(pattern, *operands)] if "Join" in pattern.operator else operands)

    def grouped(self, block: Block, query: Query) -> Block:
        keys = {term: block.scope.get(term, Columns("NULL")) for term in query.group_by}
        scope = dict(keys)
        for name, (counted, distinct) in query.counts.items():
            columns = [block.scope.get(counted, Columns("NULL"))] if counted else list(block.scope.values())
            identity = (
                " || ".join(f"quote({each.value}) || quote({each.datatype or 'NULL'})" for each in columns) or "1"
            )
            bound = f"CASE WHEN {columns[0].value} IS NOT NULL THEN {identity} END" if counted else identity
            scope[name] = Columns(f"COUNT({'DISTINCT ' * distinct}{bound})", constant(("IRI", XSD + "integer")).value)
        grouping = ", ".join(column for each in keys.values() for column in each[:2] if column)
        return self._table([Block(scope, block.tables, ["1" + "\nGROUP BY " * bool(keys) + grouping])])

    def _answers(self, pattern: Basic) -> Iterator[Block]:
        assert pattern.rewriting is not None
        for block in self._joins.alternatives(junction(True, [pattern.rewriting]), set(pattern.answer), {}):
            # A blank node in the data is a witness, but no answer.
            for term in pattern.answer if not self._with_blank_nodes else ():
                value, datatype, _ = block.scope.get(term, Columns("NULL"))
                block.conditions.append(f"({datatype} IS NOT NULL OR +{value} > 0)" if datatype else f"+{value} > 0")
            yield block

    def _join(self, operation: Operation, left: Block, right: Block) -> Block:
        scope, tests = left.scope | right.scope, []
        for term in [term for term in left.scope if term in right.scope]:
            a, b = left.scope[term], right.scope[term]
            unbound = [f"{each.value} IS NULL" for each in (a, b) if each.is_optional]
            tests.append("(" + " OR ".join([*unbound, same(a, b)]) + ")")
            datatype = f"CASE WHEN {a.value} IS NULL THEN {b.datatype or 'NULL'} ELSE {a.datatype or 'NULL'} END"
            either = Columns(f"COALESCE({a.value}, {b.value})", datatype if a.datatype or b.datatype else None, True)
            scope[term] = either if a.is_optional else a
        if operation.operator == "Join":
            return Block(scope, [f"{left.tables[0]}\nJOIN {right.tables[0]}"], tests)
        tests += [condition(operation.condition, scope)] if operation.condition else []
        scope |= {term: each._replace(is_optional=True) for term, each in right.scope.items() if term not in left.scope}
        return Block(scope, [f"{left.tables[0]}\nLEFT JOIN {right.tables[0]} ON {' AND '.join(tests) or '1'}"])

    def _table(self, blocks: list[Block], terms: list[Term] | None = None, distinct: bool = False) -> Block:
        if terms is None:
            terms = list(dict.fromkeys(term for block in blocks for term in block.scope))
        if len(blocks) > _MAX_COMPOUND:
            blocks = [
                self._table(blocks[at : at + _MAX_COMPOUND], terms) for at in range(0, len(blocks), _MAX_COMPOUND)
            ]
        table, scope = union(blocks, terms, next(self._joins.aliases), distinct)
        return Block(scope, [table])
