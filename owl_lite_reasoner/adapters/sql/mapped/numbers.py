"""Arithmetic with XPath's promotion of types: from integer to decimal, float and double."""

from owl_lite_reasoner.adapters.sql.functions import CALCULATE, TOTAL
from owl_lite_reasoner.adapters.sql.mapped.dialects import Column, Dialect
from owl_lite_reasoner.adapters.sql.mapped.forms import Form
from owl_lite_reasoner.adapters.sql.mapped.shapes import Shape
from owl_lite_reasoner.model.vocabulary import XSD

KINDS = ("integer", "decimal", "float", "double")


def kind_of(form: Form) -> str:
    is_integer = form.shape.family == "decimal" and form.shape.datatype != XSD + "decimal"
    return "integer" if is_integer else form.shape.family


def literal(sql: str, kind: str) -> Form:
    return Form(Shape("Literal", datatype=XSD + kind), (Column(sql, kind.replace("float", "double")),))


def promoted(dialect: Dialect, number: Column, kind: str) -> str:
    """At full width, as a column's own would overflow or round."""
    sql, type_ = number
    if type_ == "double" and dialect.name != "sqlite":  # a REAL means the digits that it shows
        sql = dialect.cast(sql, "string")
    if kind in ("float", "double"):
        return dialect.cast(sql, "double")
    if dialect.name == "sqlite":
        return sql
    return (
        dialect.cast(sql, "decimal") if type_ == "double" else f"CAST({sql} AS BIGINT)" if type_ == "integer" else sql
    )


def calculated(dialect: Dialect, a: str, operator: str, b: str, kind: str) -> str:
    """`kind` is that of the result."""
    if kind == "decimal" and dialect.calls_back:
        return f"{CALCULATE}({a}, '{operator}', {b})"
    if operator != "/":
        return f"({a} {operator} {b})"
    if dialect.name == "duckdb" and kind == "decimal":  # which divides in floating point
        return dialect.cast(dialect.cast(f"{a} / NULLIF({b}, 0)", "string"), "decimal")
    return f"({a} * 1.000000000000 / NULLIF({b}, 0))"  # the zeros set the quotient's places


def or_infinite(dialect: Dialect, quotient: str, a: str, b: str) -> str:
    """The quotient of two doubles. For 0 / 0 it is NULL in place of NaN, which passes no comparison either."""
    infinity = "9e999" if dialect.name == "sqlite" else dialect.cast("'Infinity'", "double")
    return f"CASE WHEN {b} <> 0 THEN {quotient} WHEN {b} = 0 AND {a} <> 0 THEN {a} * {infinity} END"


def total(dialect: Dialect, operand: str, kind: str) -> str:
    return f"COALESCE({TOTAL if kind == 'decimal' and dialect.calls_back else 'SUM'}({operand}), 0)"
