"""A rewriting as one SELECT over the quadstore.

The quadstore has indexes on (s, p) and (o, p) but none that starts with p, and SQLite does not push a join into a
UNION. So the order of the joins is fixed here: each atom is looked up from what is bound already.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import count

from owl_lite_reasoner.adapters.sql import blocks
from owl_lite_reasoner.adapters.sql.quadstore.terms import Columns, among, constant, same, storid
from owl_lite_reasoner.model.formulas import Formula, Junction, Link, Member, Restricted, is_variable, variables
from owl_lite_reasoner.model.terms import Term
from owl_lite_reasoner.model.vocabulary import RDF

# The condition that the literal in two columns is in a data range.
RangeTest = Callable[[Restricted, Columns], str]


class Block(blocks.Block[Columns]):
    def lookup(self, term: Term) -> Columns | None:
        return self.scope.get(term) if is_variable(term) else constant(term)

    def bind(self, term: Term, columns: Columns) -> None:
        if known := self.lookup(term):
            self.conditions.append(same(columns, known))
        if is_variable(term) and not (known and columns.datatype):
            self.scope[term] = columns


def union(
    parts: Sequence[blocks.Block[Columns]], terms: Sequence[Term], alias: str, distinct: bool
) -> tuple[str, dict[Term, Columns]]:
    """A table with the rows of all the blocks, and its columns."""
    found = [[block.scope.get(term) for block in parts] for term in terms]
    has_datatype = [any(each and each.datatype for each in column) for column in found]
    selects = []
    for block in parts or [Block(conditions=["0"])]:
        columns = []
        for at, term in enumerate(terms):
            value, datatype, _ = block.scope.get(term, Columns("NULL"))
            columns += [f"{value} AS v{at}", *[f"{datatype or 'NULL'} AS d{at}"] * has_datatype[at]]
        selects.append(block.select(columns, distinct and len(parts) == 1))
    scope = {
        term: Columns(
            f"{alias}.v{at}",
            f"{alias}.d{at}" if has_datatype[at] else None,
            any(not each or each.is_optional for each in found[at]),
        )
        for at, term in enumerate(terms)
    }
    return f"({blocks.compound(selects, distinct)}) AS {alias}", scope


class Joins:
    def __init__(self, in_range: RangeTest) -> None:
        self._in_range = in_range
        self.aliases = (f"t{number}" for number in count())

    def alternatives(self, formula: Formula, needed: set[Term], outer: dict[Term, Columns]) -> Iterator[Block]:
        """Blocks that bind the needed variables, and between them give all the formula's answers."""
        if isinstance(formula, Member):
            yield from self._member(formula, outer)
        elif isinstance(formula, Link):
            for properties, arguments in [
                (formula.properties, formula.arguments),
                (formula.inverses, formula.arguments[::-1]),
            ]:
                if properties:
                    block = Block(dict(outer))
                    self._link(block, Link(arguments, properties, (), formula.is_data))
                    yield block
        elif formula.is_conjunction:
            yield self._conjunction(list(formula.parts), needed, Block(dict(outer)))
        else:
            for part in formula.parts:
                yield from self.alternatives(part, needed, outer)

    def _conjunction(self, parts: list[Formula], needed: set[Term], block: Block) -> Block:
        def shared(part: Formula) -> set[Term]:
            return variables([part]) & (
                needed | variables(other for other in parts if other is not part) | {*block.scope}
            )

        while parts:
            if len(block.tables) >= 2 * blocks.MOST_TABLES:
                kept = sorted((needed | variables(parts)) & block.scope.keys())
                table, scope = union([block], kept, next(self.aliases), True)
                block = Block(scope, [table])
            part = min(parts, key=lambda each: _cost(each, shared(each), block))
            terms = shared(part)
            parts = [other for other in parts if other is not part]
            if terms <= block.scope.keys():
                tests = [f"EXISTS ({each.select([])})" for each in self.alternatives(part, set(), block.scope)]
                block.conditions.append(f"({blocks.connected('OR', tests)})")
            elif isinstance(part, Link) and (not part.inverses or any(map(block.lookup, part.arguments))):
                self._link(block, part)
            else:
                table, scope = union(list(self.alternatives(part, terms, {})), sorted(terms), next(self.aliases), True)
                block.tables.append(table)
                for term, columns in scope.items():
                    block.bind(term, columns)
        return block

    def _link(self, block: Block, link: Link) -> None:
        """With inverses, one of the ends has to be bound."""
        row = next(self.aliases)
        block.tables.append(f"{'datas' if link.is_data else 'objs'} AS {row}")
        subject, object_ = Columns(f"{row}.s"), Columns(f"{row}.o", f"{row}.d" if link.is_data else None)
        if not link.inverses:
            block.conditions.append(among(f"{row}.p", link.properties))
            if all(map(block.lookup, link.arguments)):
                object_ = object_._replace(value=_object_column(row, True))
            block.bind(link.arguments[0], subject)
            block.bind(link.arguments[1], object_)
            return
        at = 0 if block.lookup(link.arguments[0]) else 1
        known = block.lookup(link.arguments[at])
        assert known is not None
        outgoing, incoming = (link.properties, link.inverses)[:: 1 - 2 * at]
        as_subject = f"{same(subject, known)} AND {among(f'{row}.p', outgoing)}"
        block.conditions.append(f"({as_subject} OR {same(object_, known)} AND {among(f'{row}.p', incoming)})")
        block.bind(link.arguments[1 - at], Columns(f"(CASE {row}.s WHEN {known.value} THEN {row}.o ELSE {row}.s END)"))

    def _member(self, member: Member, outer: dict[Term, Columns]) -> Iterator[Block]:
        row = next(self.aliases)
        class_column = _object_column(row, any(map(Block(outer).lookup, member.arguments)))
        typed = f"{row}.p = {storid(RDF + 'type')} AND {among(class_column, member.classes)}"
        branches = [("objs", "s", typed)] if member.classes else []
        for table, column, properties in [
            ("objs", "s", member.subject_of),
            ("objs", "o", member.object_of),
            ("datas", "s", member.value_of),
        ]:
            branches += [(table, column, among(f"{row}.p", properties))] * bool(properties)
        for each in member.restricted:
            test = self._in_range(each, Columns(f"{row}.o", f"{row}.d"))
            branches.append(("datas", "s", f"{among(f'{row}.p', [each.property])} AND {test}"))
        for table, column, test in branches:
            block = Block(dict(outer), [f"{table} AS {row}"], [test])
            for argument in member.arguments:
                block.bind(argument, Columns(f"{row}.{column}"))
            yield block


def _object_column(row: str, has_subject: bool) -> str:
    """The plus keeps SQLite from the index by object, which for each subject would walk through a whole class."""
    return f"{'+' * has_subject}{row}.o"


def _cost(part: Formula, shared: set[Term], block: Block) -> int:
    """Tests, then lookups along an index, then whatever avoids a cross product, and last a scan."""
    if shared <= block.scope.keys():
        return 0
    is_bound = [block.lookup(argument) is not None for argument in part.arguments]
    if any(is_bound):
        return 3 if not isinstance(part, Link) else 1 if is_bound[0] else 2
    if isinstance(part, Member):
        return 4 if part == Member(part.arguments, part.classes) else 7
    return 6 if isinstance(part, Junction) else 5
