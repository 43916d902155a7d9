"""A rewritten query as SPARQL for a store that does no reasoning."""

import re
from itertools import count

from owl_lite_reasoner.model.datatypes.facets import datatypes_within
from owl_lite_reasoner.model.ntriples import iri_node, ntriples
from owl_lite_reasoner.model.queries import (
    Basic,
    Expression,
    Formula,
    Link,
    Member,
    Pattern,
    Query,
    Values,
    in_scope,
    is_blank,
    is_variable,
)
from owl_lite_reasoner.model.terms import Term


def write_sparql(query: Query) -> str:
    return _Writer(query).text()


class _Writer:
    def __init__(self, query: Query) -> None:
        self._query = query
        taken = {term[1] for term in (*in_scope(query.pattern), *query.selected)}
        self._fresh = (f"?{name}" for name in (f"e{number}" for number in count()) if name not in taken)
        self._names: dict[Term, str] = {}

    def text(self) -> str:
        query = self._query
        columns = (
            f"({self._expression(t)} AS ?{t[1]})" if t in query.counts else self._term(t) for t in query.selected
        )
        lines = ["ASK" if query.is_ask else f"SELECT {'DISTINCT ' * query.distinct}{' '.join(columns) or '*'} WHERE"]
        lines.append(self._pattern(query.pattern))
        if query.group_by:
            lines.append("GROUP BY " + " ".join(map(self._term, query.group_by)))
        if query.order_by:
            keys = (f"{'DESC' if descends else 'ASC'}({self._expression(key)})" for key, descends in query.order_by)
            lines.append("ORDER BY " + " ".join(keys))
        lines += [f"LIMIT {query.limit}"] * (query.limit is not None) + [f"OFFSET {query.offset}"] * bool(query.offset)
        return "\n".join(lines)

    def _pattern(self, pattern: Pattern) -> str:
        if isinstance(pattern, Basic):
            assert pattern.rewriting is not None
            body, answer = self._formula(pattern.rewriting), list(map(self._term, pattern.answer))
            if not answer:
                return _group(f"FILTER EXISTS {_group(body)}")
            named = f"FILTER ({' && '.join(f'!isBlank({variable})' for variable in answer)})"
            return _group(f"SELECT DISTINCT {' '.join(answer)} WHERE {_group(body, named)}")
        if isinstance(pattern, Values):
            rows = (" ".join(ntriples(cell) if cell else "UNDEF" for cell in row) for row in pattern.rows)
            return _group(
                f"VALUES ({' '.join(map(self._term, pattern.variables))}) {_group(*(f'({r})' for r in rows))}"
            )
        operands = list(map(self._pattern, pattern.operands))
        condition = [f"FILTER ({self._expression(pattern.condition)})"] if pattern.condition else []
        if pattern.operator == "LeftJoin":
            return _group(operands[0], f"OPTIONAL {_group(operands[1], *condition)}")
        return _group("\nUNION ".join(operands)) if pattern.operator == "Union" else _group(*operands, *condition)

    def _formula(self, formula: Formula) -> str:
        if isinstance(formula, Link):
            a, b = map(self._term, formula.arguments)
            triples = [f"{a} {iri_node(each)} {b}" for each in formula.properties]
            return _union([f"{{ {t} }}" for t in triples + [f"{b} {iri_node(each)} {a}" for each in formula.inverses]])
        if isinstance(formula, Member):
            return self._member(formula)
        parts = list(map(self._formula, formula.parts))
        return _group(*parts) if formula.is_conjunction else _union(parts)

    def _member(self, member: Member) -> str:
        first, *others = map(self._term, sorted(member.arguments, key=is_variable))
        other = next(self._fresh)
        triples = [f"{first} a {iri_node(each)}" for each in member.classes]
        triples += [f"{first} {iri_node(each)} {other}" for each in (*member.subject_of, *member.value_of)]
        triples += [f"{other} {iri_node(each)} {first}" for each in member.object_of]
        for property_, _, values in member.restricted:
            datatypes = ", ".join(map(iri_node, datatypes_within(values)))
            triples.append(f"{first} {iri_node(property_)} {other} FILTER (DATATYPE({other}) IN ({datatypes}))")
        union = _union([f"{{ {triple} }}" for triple in triples])
        return _group(union, *(f"BIND ({first} AS {each})" for each in others)) if others else union

    def _expression(self, expression: Expression) -> str:
        if (counted := self._query.counts.get(expression)) is not None:
            return f"COUNT({'DISTINCT ' * counted.distinct}{self._term(counted.counted) if counted.counted else '*'})"
        if isinstance(expression[1], str):
            return self._term(expression)
        operator, operands = expression[0], list(map(self._expression, expression[1:]))
        if operator.isalpha() or operator == "!":
            return f"{operator}({', '.join(operands)})"
        return "(" + f" {operator} ".join(operands) + ")"

    def _term(self, term: Term) -> str:
        if not is_variable(term):
            return ntriples(term)
        if term not in self._names:
            self._names[term] = next(self._fresh) if is_blank(term) else "?" + term[1]
        return self._names[term]


def _union(groups: list[str]) -> str:
    return groups[0] if len(groups) == 1 else _group("\nUNION ".join(groups) or "FILTER (1 = 0)")


def _group(*parts: str) -> str:
    return "{\n" + "".join(re.sub("(?m)^", "  ", part) + "\n" for part in parts) + "}"
