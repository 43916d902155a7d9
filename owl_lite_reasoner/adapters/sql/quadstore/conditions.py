"""SPARQL expressions in SQL. A type error is NULL, which SQL's logic treats just as SPARQL treats errors."""

from collections.abc import Mapping
from typing import NamedTuple

from owl_lite_reasoner.adapters.sql.blocks import connected
from owl_lite_reasoner.adapters.sql.fragment import refuse
from owl_lite_reasoner.adapters.sql.functions import TRANSLATE
from owl_lite_reasoner.adapters.sql.quadstore.terms import Columns, constant, name_of
from owl_lite_reasoner.errors import InputError
from owl_lite_reasoner.model.datatypes.matching import translate
from owl_lite_reasoner.model.formulas import is_variable
from owl_lite_reasoner.model.queries import Expression, constant_pattern
from owl_lite_reasoner.model.terms import Term
from owl_lite_reasoner.model.vocabulary import RDF, XSD

_ORDERED = "('number', 'string', 'boolean', 'dateTime', 'date')"
_TEXT_TESTS = {
    "CONTAINS": "instr({0}, {1}) > 0",
    "STRSTARTS": "instr({0}, {1}) = 1",
    "STRENDS": "substr({0}, length({0}) - length({1}) + 1) = {1}",
    "LANGMATCHES": "CASE {1} WHEN '*' THEN {0} <> '' ELSE instr(lower({0}) || '-', lower({1}) || '-') = 1 END",
}


class Operand(NamedTuple):
    """A value that compares as it should, and its sort: 'iri', one of _ORDERED, a language or another datatype."""

    value: str
    sort: str


def condition(expression: Expression, scope: Mapping[Term, Columns]) -> str:
    """The effective Boolean value."""
    value, sort = operand(expression, scope)
    if sort == "'boolean'":
        return value
    return f"CASE WHEN {sort} IN ('boolean', 'number') THEN {value} <> 0 WHEN {_is_text(sort)} THEN {value} <> '' END"


def operand(expression: Expression, scope: Mapping[Term, Columns]) -> Operand:
    if isinstance(expression[1], str):
        return _comparable(_columns(expression, scope))
    operator, *arguments = expression
    if operator in ("&&", "||", "!"):
        parts = [condition(each, scope) for each in arguments]
        return _boolean(f"NOT {parts[0]}" if operator == "!" else connected("AND" if operator == "&&" else "OR", parts))
    if operator in ("IF", "COALESCE"):
        refuse(f"without a mapping, {operator}")
    if operator in ("BOUND", "STR", "LANG", "DATATYPE") and isinstance(arguments[0][1], str):
        return _accessor(operator, _columns(arguments[0], scope))
    a, *others = (operand(each, scope) for each in arguments)
    b = others[0] if others else a
    match operator:
        case "=" | "!=":
            differ = f"{a.sort} = 'iri' OR {b.sort} = 'iri' OR {a.sort} LIKE '@%' OR {b.sort} LIKE '@%'"
            bound = f"{a.value} IS NOT NULL AND {b.value} IS NOT NULL"
            equal = f"CASE WHEN {a.sort} = {b.sort} THEN {a.value} = {b.value} WHEN {bound} AND ({differ}) THEN 0 END"
            return _boolean(equal if operator == "=" else f"NOT {equal}")
        case "<" | ">" | "<=" | ">=":
            return _boolean(
                f"CASE WHEN {a.sort} = {b.sort} AND {a.sort} IN {_ORDERED} THEN {a.value} {operator} {b.value} END"
            )
        case "+" | "-" | "*" | "/":
            result = f"{a.value} {'* 1.0 ' * (operator == '/')}{operator} {b.value}"
            return Operand(f"CASE WHEN {a.sort} = 'number' AND {b.sort} = 'number' THEN {result} END", "'number'")
        case "STRLEN":
            return Operand(f"CASE WHEN {_is_text(a.sort)} THEN length({a.value}) END", "'number'")
        case "STR":
            return Operand(f"CAST({a.value} AS TEXT)", "'string'")
        case "ISIRI" | "ISLITERAL" | "ISNUMERIC" | "ISBLANK":
            test = {"ISIRI": "= 'iri'", "ISLITERAL": "<> 'iri'", "ISNUMERIC": "= 'number'", "ISBLANK": "= ''"}[operator]
            return _boolean(f"CASE WHEN {a.value} IS NOT NULL THEN {a.sort} {test} END")
        case "REGEX":
            if spelt := constant_pattern(arguments):
                pattern = constant(("Literal", translate(spelt[0], "".join(spelt[1:])), XSD + "string", "")).value
            else:
                flags = others[1].value if len(others) > 1 else "''"
                pattern = f"{TRANSLATE}({b.value}, {flags})"
            texts = " AND ".join([_is_text(a.sort), *(f"{each.sort} IN ('string', {a.sort})" for each in others)])
            return _boolean(f"CASE WHEN {texts} THEN {a.value} REGEXP {pattern} END")
        case _ if operator in _TEXT_TESTS:
            compatible = f"{_is_text(a.sort)} AND {b.sort} IN ('string', {a.sort})"
            return _boolean(f"CASE WHEN {compatible} THEN {_TEXT_TESTS[operator].format(a.value, b.value)} END")
    raise InputError(f"{operator} of a computed value is not supported in a query")


def _columns(term: Term, scope: Mapping[Term, Columns]) -> Columns:
    return scope.get(term, Columns("NULL")) if is_variable(term) else constant(term)


def _comparable(columns: Columns) -> Operand:
    value, family = columns.value, columns.family
    if columns.datatype is None:
        return Operand(columns.text, family)
    sort = f"CASE WHEN {family} IN ('decimal', 'float', 'double') THEN 'number' ELSE {family} END"
    cases = f"WHEN 'number' THEN NULLIF({value}, 'NaN') + 0 WHEN 'boolean' THEN {value} IN ('true', '1')"
    cases += f" WHEN 'dateTime' THEN julianday({value}) WHEN 'iri' THEN {name_of(value)}"
    return Operand(f"CASE {sort} {cases} ELSE {value} END", sort)


def _accessor(operator: str, columns: Columns) -> Operand:
    datatype = columns.datatype or "NULL"
    if operator == "BOUND":
        return _boolean(f"{columns.value} IS NOT NULL")
    if operator == "STR":
        return Operand(f"CAST({columns.text} AS TEXT)", "'string'")
    if operator == "LANG":
        language = (
            f"CASE WHEN {datatype} LIKE '@%' THEN lower(substr({datatype}, 2)) WHEN {datatype} IS NOT NULL THEN '' END"
        )
        return Operand(language, "'string'")
    cases = f"WHEN {datatype} LIKE '@%' THEN '{RDF}langString' WHEN {datatype} = 0 THEN '{XSD}string'"
    return Operand(f"CASE {cases} ELSE {name_of(datatype)} END", "'iri'")


def _boolean(test: str) -> Operand:
    return Operand(f"({test})", "'boolean'")


def _is_text(sort: str) -> str:
    return f"({sort} = 'string' OR {sort} LIKE '@%')"
