"""The part of SPARQL that becomes SQL. The rest is refused by name."""

from typing import NoReturn

from owl_lite_reasoner.errors import InputError
from owl_lite_reasoner.model.queries import Basic, Expression, Operation, Pattern, Query, is_term, is_variable

_FUNCTIONS = {
    "BOUND", "STR", "LANG", "LANGMATCHES", "DATATYPE", "ISIRI", "ISLITERAL", "ISNUMERIC", "ISBLANK", "STRLEN",
    "CONTAINS", "STRSTARTS", "STRENDS", "REGEX",
}  # fmt: skip
_KEYWORDS = {"Minus": "MINUS", "Extend": "BIND", "CALL": "a custom function or a cast", "EXISTS": "(NOT) EXISTS"}


def require_sql(query: Query) -> None:
    features = {
        "CONSTRUCT": query.template is not None,
        "DESCRIBE": query.described is not None,
        "HAVING": query.having,
        "an expression in SELECT": query.computed,
    }
    for name in filter(features.__getitem__, features):
        _refuse(name)
    for function, argument, _, _ in query.aggregates.values():
        if function != "COUNT" or (argument and not is_variable(argument)):
            _refuse(function + " of an expression" * (function == "COUNT"))
    for key, _ in query.order_by:
        _check_expression(key)
    _check_pattern(query.pattern)


def _check_pattern(pattern: Pattern) -> None:
    if isinstance(pattern, Query):
        _refuse("a subquery")
    if isinstance(pattern, Basic):
        pattern.require_atoms()
    if isinstance(pattern, Operation):
        if pattern.operator in _KEYWORDS:
            _refuse(_KEYWORDS[pattern.operator])
        if pattern.condition:
            _check_expression(pattern.condition)
        for operand in pattern.operands:
            _check_pattern(operand)


def _check_expression(expression: Expression) -> None:
    if is_term(expression):
        return
    if expression[0][0].isalpha() and expression[0] not in _FUNCTIONS:
        _refuse(_KEYWORDS.get(expression[0]) or expression[0])
    for operand in expression[1:]:
        _check_expression(operand)


def _refuse(feature: str) -> NoReturn:
    raise InputError(f"{feature} is not supported in a query that becomes SQL")
