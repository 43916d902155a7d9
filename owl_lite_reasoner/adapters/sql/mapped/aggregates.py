"""SUM, AVG, MIN and MAX. A group with an unbound value, or one that the function cannot take, has no result."""

from collections.abc import Iterator
from functools import reduce

from owl_lite_reasoner.adapters.sql.fragment import refuse
from owl_lite_reasoner.adapters.sql.mapped.conditions import Case
from owl_lite_reasoner.adapters.sql.mapped.dialects import Column, Dialect, coalesce
from owl_lite_reasoner.adapters.sql.mapped.forms import Form
from owl_lite_reasoner.adapters.sql.mapped.numbers import KINDS, calculated, kind_of, literal, promoted, total
from owl_lite_reasoner.adapters.sql.mapped.shapes import Shape
from owl_lite_reasoner.model.queries import Aggregate


def sums(dialect: Dialect, of: Aggregate, cases: list[Case], may_be_empty: bool) -> Iterator[Form]:
    """One form for each type that can be the widest in a group."""
    numbers, distinct = [each for each in cases if each.sort == "number"], "DISTINCT " * of.distinct
    if may_be_empty:
        yield literal("CASE WHEN COUNT(*) = 0 THEN 0 END", "integer")
    for at, kind in enumerate(KINDS):
        widest = [each.sql for each in numbers if kind_of(each.form) == kind]
        if not widest:
            continue
        if kind == "float":
            refuse(f"{of.function} of xsd:float")
        terms = [each for each in numbers if kind_of(each.form) in KINDS[: at + 1]]
        totals = [total(dialect, distinct + promoted(dialect, each.number, kind), kind) for each in terms]
        sql, result = reduce(lambda a, b: calculated(dialect, a, "+", b, kind), totals), kind
        if of.function == "AVG":
            size = " + ".join(f"COUNT({distinct}{each.sql})" for each in terms)
            result = kind.replace("integer", "decimal")
            sql = calculated(dialect, sql, "/", f"({size})", result)
        yield literal(f"CASE WHEN {_in_every_row(terms)} AND COUNT({coalesce(widest)}) > 0 THEN {sql} END", result)


def extremes(dialect: Dialect, function: str, cases: list[Case]) -> Iterator[Form]:
    """Each form has its own extreme, and the first of them to equal the group's is the result."""
    if len({"string" if each.is_text else each.sort for each in cases}) > 1:
        refuse(f"{function} of values that cannot be compared with each other")
    cases = sorted(cases, key=lambda each: each.form.shape.language, reverse=function == "MAX")
    found = [_extreme(dialect, function, each) for each in cases]
    for at, (key, shape, result) in enumerate(found):
        overall = f"{function}({coalesce([each for each, _, _ in found])})"
        ties = "".join(f" WHEN {function}({each}) = {overall} THEN NULL" for each, _, _ in found[:at])
        wins = f"{function}({key}) = {overall} AND " * (len(found) > 1) + _in_every_row(cases)
        yield Form(shape, (Column(f"CASE{ties} WHEN {wins} THEN {result.sql} END", result.type),))


def _extreme(dialect: Dialect, function: str, case: Case) -> tuple[str, Shape, Column]:
    """What orders the values, and the shape and the column of the first in that order."""
    shape, column = case.form.shape, case.form.columns[0]
    if case.is_text or case.sort == "IRI":
        key = dialect.ordered(case.sql)
        return key, shape if case.is_text else Shape("IRI"), Column(f"{function}({key})")
    if case.sort == "boolean":
        key = f"CASE WHEN {case.sql} THEN 1 WHEN NOT {case.sql} THEN 0 END"
        return key, shape, Column(f"({function}({key}) = 1)", "boolean")
    if case.sort == "number":
        return case.sql, shape, Column(f"{function}({case.sql})", case.number.type)
    if case.sort in ("date", "dateTime") and dialect.name == "sqlite":  # the text rides behind a key of 23 characters
        keyed = f"strftime('%Y-%m-%dT%H:%M:%f', {case.sql}) || {column.sql}"
        return case.sql, shape, Column(f"SUBSTR({function}({keyed}), 24)", column.type)
    if case.sort in ("date", "dateTime") and case.sql == column.sql:
        return case.sql, shape, Column(f"{function}({case.sql})", column.type)
    return refuse(f"{function} of <{shape.datatype}>" + " held as text" * (case.sort in ("date", "dateTime")))


def _in_every_row(cases: list[Case]) -> str:
    return " + ".join(f"COUNT({each.sql})" for each in cases) + " = COUNT(*)"
