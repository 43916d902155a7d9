"""The part of SPARQL that becomes SQL. The rest is refused by name."""

from typing import NoReturn

from owl_lite_reasoner.errors import InputError
from owl_lite_reasoner.model.queries import (
    Basic,
    Expression,
    Operation,
    Pattern,
    Query,
    Values,
    in_scope,
    is_term,
    mentioned,
)
from owl_lite_reasoner.model.terms import Term

_FUNCTIONS = {
    "BOUND", "STR", "LANG", "LANGMATCHES", "DATATYPE", "ISIRI", "ISLITERAL", "ISNUMERIC", "ISBLANK", "STRLEN",
    "CONTAINS", "STRSTARTS", "STRENDS", "REGEX", "IF", "COALESCE",
}  # fmt: skip
_AGGREGATES = {"COUNT", "SUM", "AVG", "MIN", "MAX"}


def require_sql(query: Query) -> None:
    if query.gives_triples:
        refuse("CONSTRUCT" if query.template is not None else "DESCRIBE")
    for each in query.aggregates.values():
        if each.function not in _AGGREGATES:
            refuse(each.function)
    if any(_tested(key) for key, _ in query.order_by):
        refuse("EXISTS in ORDER BY")
    scope = {*in_scope(query.pattern), *query.aggregates, *dict(query.computed)}
    for expression in query.expressions():
        for pattern in _tested(expression):
            _check_exists(pattern, scope)
    _check_pattern(query.pattern, set())


def refuse(feature: str) -> NoReturn:
    raise InputError(f"{feature} is not supported in a query that becomes SQL")


def unfiltered(pattern: Pattern) -> tuple[Pattern, Expression | None]:
    """A group, and its filter."""
    if isinstance(pattern, Operation) and pattern.operator == "Filter":
        return pattern.operands[0], pattern.condition
    return pattern, None


def _check_pattern(pattern: Pattern, outer: set[Term]) -> None:
    """`outer` are the variables that an enclosing EXISTS gives values to."""
    if isinstance(pattern, Query):
        refuse("a subquery")
    if isinstance(pattern, Basic):
        pattern.require_atoms()
    if not isinstance(pattern, Operation):
        return
    first, last = pattern.operands[0], pattern.operands[-1]
    if outer and pattern.operator not in ("Join", "Union"):
        # The pattern is evaluated without those values and then joined, which is the same if it binds them itself.
        used = mentioned(pattern.condition) | (_variables(last) if last is not first else set())
        own = set() if pattern.operator == "Minus" else _always_bound(first)
        if pattern.variable in outer or used & outer - own:
            refuse("a variable from outside EXISTS in an OPTIONAL, MINUS, BIND or inner group within it")
    for tested in _tested(pattern.condition):
        if pattern.operator == "LeftJoin" and _variables(tested) & {*in_scope(first)} - _always_bound(last):
            refuse("EXISTS in an OPTIONAL, with a variable from outside the OPTIONAL,")
        _check_exists(tested, {term for operand in pattern.operands for term in in_scope(operand)})
    for operand in pattern.operands:
        _check_pattern(operand, outer)


def _check_exists(pattern: Pattern, outer: set[Term]) -> None:
    group, condition = unfiltered(pattern)
    for tested in _tested(condition):
        if _variables(tested) & outer - _always_bound(group):  # Spark's subqueries see only one level up
            refuse("EXISTS within EXISTS, with a variable from outside both,")
        _check_exists(tested, set(in_scope(group)))
    _check_pattern(group, outer)


def _tested(expression: Expression | None) -> list[Pattern]:
    """The patterns of its EXISTS. A function that SQL lacks is refused on the way."""
    if expression is None or is_term(expression):
        return []
    operator, *operands = expression
    if operator == "EXISTS":
        return operands
    if operator[0].isalpha() and operator not in _FUNCTIONS:
        refuse("a custom function or a cast" if operator == "CALL" else operator)
    return [pattern for operand in operands for pattern in _tested(operand)]


def _variables(pattern: Pattern) -> set[Term]:
    return Query(pattern).variables()


def _always_bound(pattern: Pattern) -> set[Term]:
    if isinstance(pattern, Values):
        return {term for at, term in enumerate(pattern.variables) if all(row[at] for row in pattern.rows)}
    if not isinstance(pattern, Operation):
        return set(in_scope(pattern))
    first, *rest = map(_always_bound, pattern.operands)
    if pattern.operator == "Union":
        return first.intersection(*rest)
    return first.union(*rest) if pattern.operator == "Join" else first
