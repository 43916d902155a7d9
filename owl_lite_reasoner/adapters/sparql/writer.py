"""The algebra as SPARQL text."""

import re
from collections.abc import Iterable
from itertools import count

from owl_lite_reasoner.model.formulas import is_variable
from owl_lite_reasoner.model.ntriples import ntriples, quoted
from owl_lite_reasoner.model.queries import (
    Aggregate,
    Basic,
    Expression,
    Operation,
    Path,
    Pattern,
    Query,
    Values,
    in_scope,
    is_blank,
    is_term,
)
from owl_lite_reasoner.model.terms import Term

NO_ROWS = "FILTER (1 = 0)"
_MOST_ROWS = 2**62


class Writer:
    """Subclasses say how a basic pattern is matched."""

    def __init__(self, query: Query) -> None:
        self._query = query
        taken = {term[1] for term in query.variables()}
        self._fresh = (f"?{name}" for name in (f"e{number}" for number in count()) if name not in taken)
        self._names: dict[Term, str] = {}

    def text(self) -> str:
        return self.select(self._query)

    def basic(self, pattern: Basic) -> str:
        raise NotImplementedError

    def select(self, query: Query) -> str:
        pattern = self.pattern(query.pattern)
        if query.is_grouped:
            pattern = self._grouped(query, pattern)
        if query.having:
            pattern = group(pattern, f"FILTER ({self.expression(query.having)})")
        if query.computed:
            pattern = group(pattern, *self.assignments(query.computed))
        columns = " ".join(map(self.term, query.selected)) or next(self._fresh)
        lines = ["ASK" if query.is_ask else f"SELECT {'DISTINCT ' * query.distinct}{columns} WHERE", pattern]
        if query.order_by:
            keys = (f"{'DESC' if descends else 'ASC'}({self.expression(key)})" for key, descends in query.order_by)
            lines.append("ORDER BY " + " ".join(keys))
        if query.limit is not None:
            lines.append(f"LIMIT {min(query.limit, _MOST_ROWS)}")
        if query.offset:
            lines.append(f"OFFSET {min(query.offset, _MOST_ROWS)}")
        return "\n".join(lines)

    def pattern(self, pattern: Pattern) -> str:
        if isinstance(pattern, Basic):
            return self.basic(pattern)
        if isinstance(pattern, Values):
            return self.values(pattern)
        return group(self.select(pattern)) if isinstance(pattern, Query) else self._operation(pattern)

    def values(self, table: Values) -> str:
        rows = (" ".join(self.term(cell) if cell else "UNDEF" for cell in row) for row in table.rows)
        return group(f"VALUES ({' '.join(map(self.term, table.variables))}) {group(*(f'({row})' for row in rows))}")

    def assignments(self, pairs: Iterable[tuple[Term, Expression]]) -> list[str]:
        return [f"BIND ({self.expression(expression)} AS {self.term(name)})" for name, expression in pairs]

    def expression(self, expression: Expression) -> str:
        if is_term(expression):
            return self.term(expression)
        if expression[0] == "EXISTS":
            return f"EXISTS {self.pattern(expression[1])}"
        operator, operands = expression[0], list(map(self.expression, expression[1:]))
        if operator == "CALL":
            return f"{operands[0]}({', '.join(operands[1:])})"
        if operator[0].isalpha() or operator == "!":
            return f"{operator}({', '.join(operands)})"
        return "(" + f" {operator} ".join(operands) + ")"

    def path(self, path: Path) -> str:
        if is_term(path):
            return self.term(path)
        operator, operands = path[0], list(map(self.path, path[1:]))
        if operator == "^":
            return "^" + (operands[0] if is_term(path[1]) else f"({operands[0]})")
        if operator in "*+?":
            return f"({operands[0]}){operator}"
        return f"!({'|'.join(operands)})" if operator == "!" else f"({operator.join(operands)})"

    def term(self, term: Term) -> str:
        if not is_variable(term):
            return ntriples(term)
        if term not in self._names:
            self._names[term] = next(self._fresh) if is_blank(term) else "?" + term[1]
        return self._names[term]

    def aggregate(self, aggregate: Aggregate) -> str:
        argument = self.expression(aggregate.argument) if aggregate.argument else "*"
        if aggregate.function == "GROUP_CONCAT":  # its result has no language, whatever its arguments have
            argument = f"STR({argument}); SEPARATOR = {quoted(aggregate.separator)}"
        return f"{aggregate.function}({'DISTINCT ' * aggregate.distinct}{argument})"

    def _operation(self, operation: Operation) -> str:
        operands = list(map(self.pattern, operation.operands))
        if operation.operator == "Union":
            return union(operands)
        if operation.operator == "Minus":
            return group(operands[0], f"MINUS {operands[1]}")
        if operation.variable and operation.condition:
            return group(operands[0], *self.assignments([(operation.variable, operation.condition)]))
        condition = self.expression(operation.condition) if operation.condition else "true"
        if operation.operator == "LeftJoin":  # always with a filter, or one from deeper down might be taken for it
            return group(operands[0], f"OPTIONAL {group(operands[1], f'FILTER ({condition})')}")
        return group(*operands, f"FILTER ({condition})") if operation.condition else group(*operands)

    def _grouped(self, query: Query, pattern: str) -> str:
        if any(each.distinct and each.argument is None for each in query.aggregates.values()):
            names = [
                self.term(each) for each in in_scope(query.pattern) if not is_blank(each) or each in query.group_by
            ]
            pattern = group(f"SELECT {' '.join(names) or next(self._fresh)} WHERE {pattern}")
        aggregates = dict(query.aggregates)
        for name, each in query.aggregates.items():
            if each.function == "COUNT" and each.argument and not is_term(each.argument):
                # A row with an error is not counted, where Oxigraph would give no count at all.
                counted = "Variable", f"_:counted {name[1]}"
                pattern = group(pattern, *self.assignments([(counted, each.argument)]))
                aggregates[name] = each._replace(argument=counted)
        keys = " ".join(map(self.term, dict.fromkeys(query.group_by)))
        columns = [f"({self.aggregate(each)} AS {self.term(name)})" for name, each in aggregates.items()]
        columns = columns or [f"(COUNT(*) AS {next(self._fresh)})"]
        return group(f"SELECT {keys} {' '.join(columns)} WHERE {pattern}" + f"\nGROUP BY {keys}" * bool(keys))


def union(groups: list[str]) -> str:
    return groups[0] if len(groups) == 1 else group("\nUNION ".join(groups) or NO_ROWS)


def group(*parts: str) -> str:
    return "{\n" + "".join(re.sub("(?m)^", "  ", part) + "\n" for part in parts) + "}"
