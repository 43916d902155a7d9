"""A whole rewritten query as one SQL statement: the SPARQL algebra, whatever the tables below it."""

from collections.abc import Sequence
from dataclasses import replace

from owl_lite_reasoner.adapters.sql.blocks import Binding, Block, Encoding
from owl_lite_reasoner.adapters.sql.fragment import require_sql
from owl_lite_reasoner.model.queries import Aggregate, Basic, Operation, Pattern, Query, Values
from owl_lite_reasoner.model.terms import Term

_MOST_ROWS = 2**62


def generate(query: Query, encoding: Encoding[Binding]) -> tuple[str, list[Binding]]:
    """The statement, and the bindings of the selected variables."""
    require_sql(query)
    block = _block(query.pattern, encoding)
    if query.is_grouped:
        block = _grouped(block, query, encoding)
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
    return f"SELECT EXISTS ({text})" if query.is_ask else text, selected


def _block(pattern: Pattern, encoding: Encoding[Binding]) -> Block[Binding]:
    if isinstance(pattern, Basic):
        return encoding.answers(pattern)
    if isinstance(pattern, Values):
        rows = [zip(pattern.variables, row, strict=True) for row in pattern.rows]
        return _table([Block({name: encoding.constant(cell) for name, cell in row if cell}) for row in rows], encoding)
    assert isinstance(pattern, Operation)
    operands = [_block(each, encoding) for each in pattern.operands]
    if pattern.operator == "Filter":
        assert pattern.condition is not None
        operands[0].conditions.append(encoding.condition(pattern.condition, operands[0].scope))
    return _table(
        [_join(pattern, operands[0], operands[1], encoding)] if "Join" in pattern.operator else operands, encoding
    )


def _join(
    operation: Operation, left: Block[Binding], right: Block[Binding], encoding: Encoding[Binding]
) -> Block[Binding]:
    scope, tests = left.scope | right.scope, []
    for term in [term for term in left.scope if term in right.scope]:
        test, scope[term] = encoding.merge(left.scope[term], right.scope[term])
        tests.append(test)
        if operation.operator == "LeftJoin":  # where no row matches, the right side binds nothing
            _, scope[term] = encoding.merge(left.scope[term], encoding.optional(right.scope[term]))
    if operation.operator == "Join":
        return Block(scope, [f"{left.tables[0]}\nJOIN {right.tables[0]} ON {' AND '.join(tests) or 'TRUE'}"])
    tests += [encoding.condition(operation.condition, scope)] if operation.condition else []
    scope |= {term: encoding.optional(each) for term, each in right.scope.items() if term not in left.scope}
    return Block(scope, [f"{left.tables[0]}\nLEFT JOIN {right.tables[0]} ON {' AND '.join(tests) or 'TRUE'}"])


def _grouped(block: Block[Binding], query: Query, encoding: Encoding[Binding]) -> Block[Binding]:
    def count(of: Aggregate) -> Binding:
        counted = [block.scope.get(of.argument, encoding.unbound)] if of.argument else list(block.scope.values())
        value = " || ".join(map(encoding.identity, counted if of.distinct else ())) or "1"
        bound = f"CASE WHEN {encoding.is_bound(counted[0])} THEN {value} END" if of.argument else value
        return encoding.integer(f"COUNT({'DISTINCT ' * of.distinct}{bound})")

    keys = {term: block.scope.get(term, encoding.unbound) for term in query.group_by}
    groups = [column for each in keys.values() for column in encoding.columns(each)]
    scope: dict[Term, Binding] = keys | {name: count(each) for name, each in query.aggregates.items()}
    return _table([replace(block, scope=scope, groups=groups)], encoding)


def _table(blocks: Sequence[Block[Binding]], encoding: Encoding[Binding]) -> Block[Binding]:
    return encoding.union(blocks, list(dict.fromkeys(term for block in blocks for term in block.scope)), False)
