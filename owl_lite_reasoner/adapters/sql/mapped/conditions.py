"""SPARQL expressions over mapped columns, whose sorts are known beforehand. A type error is NULL."""

from collections.abc import Callable, Iterator, Mapping
from itertools import product
from typing import NamedTuple

from sqlglot import exp

from owl_lite_reasoner.adapters.sql.functions import TRANSLATE
from owl_lite_reasoner.adapters.sql.mapped.dialects import coalesce
from owl_lite_reasoner.adapters.sql.mapped.forms import NUMBERS, Form, Forms, Value
from owl_lite_reasoner.errors import InputError
from owl_lite_reasoner.model.datatypes.matching import PYTHON, Syntax, translate
from owl_lite_reasoner.model.queries import Expression, constant_pattern, is_variable
from owl_lite_reasoner.model.terms import Term

_ORDERED = ("number", "string", "boolean", "dateTime", "date")
_RESOURCES = ("AnonymousIndividual", "IRI")
_ERROR = "CAST(NULL AS BOOLEAN)"
_SYNTAXES = {
    "sqlite": PYTHON,
    "postgres": Syntax("$"),
    "duckdb": Syntax(r"\z", "(?m:^)", "(?m:$)"),  # which cannot look around, and so sees a line after a last newline
    "spark": Syntax(r"\z"),
}


class Case(NamedTuple):
    """An expression has a list of these, of which at most one is not NULL in a row."""

    sort: str
    sql: str
    form: Form | None = None

    @property
    def is_text(self) -> bool:
        return self.sort == "string" or self.sort[0] == "@"


class Conditions:
    def __init__(self, forms: Forms, scope: Mapping[Term, Value]) -> None:
        self._forms, self._dialect, self._scope = forms, forms.dialect, scope

    def truth(self, expression: Expression) -> str:
        """The effective Boolean value."""
        tests = [
            each.sql if each.sort == "boolean" else f"({each.sql} <> {0 if each.sort == 'number' else repr('')})"
            for each in self._cases(expression)
            if each.sort in ("boolean", "number") or each.is_text
        ]
        return coalesce(tests, _ERROR)

    def sort_keys(self, expression: Expression) -> list[str]:
        """Unbound, then resources, then literals sort by sort."""
        by_sort: dict[str, list[str]] = {}
        for case in sorted(self._cases(expression), key=lambda each: (each.sort not in _RESOURCES, each.sort)):
            value = (
                f"CASE WHEN {case.sql} THEN 1 WHEN NOT {case.sql} THEN 0 END" if case.sort == "boolean" else case.sql
            )
            by_sort.setdefault("string" if case.is_text else case.sort, []).append(value)
        keys = [self._ordered(Case(sort, coalesce(values))) for sort, values in by_sort.items()]
        ranks = "".join(f" WHEN {key} IS NOT NULL THEN {rank}" for rank, key in enumerate(keys, 1))
        return [f"CASE{ranks} ELSE 0 END", *keys] if keys else []

    def _cases(self, expression: Expression) -> list[Case]:
        if isinstance(expression[1], str):
            value = self._scope.get(expression, Value(())) if is_variable(expression) else None
            forms = value.forms if value is not None else [self._forms.constant(expression)]
            return [
                Case("number" if f.shape.family in NUMBERS else f.shape.family, self._forms.value(f), f) for f in forms
            ]
        operator, *arguments = expression
        if operator in ("&&", "||", "!"):
            parts = list(map(self.truth, arguments))
            test = f"NOT {parts[0]}" if operator == "!" else (" AND " if operator == "&&" else " OR ").join(parts)
            return [Case("boolean", f"({test})")]
        if operator == "BOUND":
            return [Case("boolean", self._scope.get(arguments[0], Value(())).is_bound)]
        if operator == "REGEX":
            return list(self._regex(arguments))
        apply: Callable[..., Case | None] = self._unary if len(arguments) == 1 else self._binary
        return list(filter(None, (apply(operator, *cases) for cases in product(*map(self._cases, arguments)))))

    def _unary(self, operator: str, a: Case) -> Case | None:
        tests = {"ISIRI": a.sort == "IRI", "ISBLANK": a.sort == _RESOURCES[0], "ISLITERAL": a.sort not in _RESOURCES, "ISNUMERIC": a.sort == "number"}  # fmt: skip
        if operator in tests:
            return Case("boolean", _if_bound([a], str(tests[operator]).upper()))
        if operator == "STRLEN":
            return Case("number", f"LENGTH({a.sql})") if a.is_text else None
        if operator == "STR" and (a.form or a.is_text or a.sort == "IRI"):
            return Case("string", self._forms.text(a.form) if a.form else a.sql)
        if operator not in ("LANG", "DATATYPE") or not a.form:
            raise InputError(f"{operator} of a computed value is not supported in a query")
        sort, text = ("string", a.form.shape.language) if operator == "LANG" else ("IRI", a.form.shape.datatype)
        return None if a.sort in _RESOURCES else Case(sort, _if_bound([a], self._dialect.string(text)))

    def _binary(self, operator: str, a: Case, b: Case) -> Case | None:
        if operator in ("=", "!="):
            equal = self._equal(a, b)
            return Case("boolean", f"({'NOT ' * (operator == '!=')}{equal})") if equal else None
        if operator in ("<", ">", "<=", ">="):
            is_ordered = a.sort == b.sort and a.sort in _ORDERED
            return Case("boolean", f"({self._ordered(a)} {operator} {self._ordered(b)})") if is_ordered else None
        if operator in ("+", "-", "*", "/"):
            if a.form and a.form.columns[0].type == "integer":  # or it would overflow at the column's own width
                a = Case(a.sort, f"CAST({a.sql} AS BIGINT)")
            sql = f"({a.sql} * 1.0 / NULLIF({b.sql}, 0))" if operator == "/" else f"({a.sql} {operator} {b.sql})"
            return Case("number", sql) if a.sort == b.sort == "number" else None
        if not a.is_text or b.sort not in ("string", a.sort):
            return None

        def position(text: str, part: str) -> str:
            return self._dialect.call(exp.StrPosition, this=f"({text})", substr=f"({part})")

        prefix = position(f"LOWER({a.sql}) || '-'", f"LOWER({b.sql}) || '-'")
        tests = {
            "CONTAINS": f"{position(a.sql, b.sql)} > 0",
            "STRSTARTS": f"{position(a.sql, b.sql)} = 1",
            "STRENDS": f"SUBSTR({a.sql}, LENGTH({a.sql}) - LENGTH({b.sql}) + 1) = {b.sql}",
            "LANGMATCHES": f"CASE {b.sql} WHEN '*' THEN {a.sql} <> '' ELSE {prefix} = 1 END",
        }
        return Case("boolean", f"({tests[operator]})")

    def _regex(self, arguments: list[Expression]) -> Iterator[Case]:
        dialect = self._dialect
        if spelt := constant_pattern(arguments):
            patterns = [dialect.string(translate(spelt[0], "".join(spelt[1:]), _SYNTAXES[dialect.name]))]
        else:
            texts = [[each.sql for each in self._cases(argument) if each.is_text] for argument in arguments[1:]]
            flags = texts[1] if len(texts) > 1 else ["''"]
            patterns = [self._computed_pattern(*pair) for pair in product(texts[0], flags)]
        for text, pattern in product(self._cases(arguments[0]), patterns):
            if text.is_text:
                yield Case("boolean", f"({dialect.call(exp.RegexpLike, this=f'({text.sql})', expression=pattern)})")

    def _computed_pattern(self, pattern: str, flags: str) -> str:
        """Only SQLite can call back to have it translated. The others read it in their own syntax."""
        if self._dialect.name == "sqlite":
            return f"{TRANSLATE}({pattern}, {flags})"
        return pattern if flags == "''" else f"('(?' || {flags} || ')' || {pattern})"

    def _equal(self, a: Case, b: Case) -> str | None:
        if a.form and b.form and a.sort == b.sort == "IRI":
            pairs = self._forms.equalities(a.form, b.form)
            test = "FALSE" if pairs is None else " AND ".join(f"{x} = {y}" for x, y in pairs) or "TRUE"
            return _if_bound([a, b], test)
        if a.sort == b.sort:
            return f"({a.sql} = {b.sql})"
        return (
            _if_bound([a, b], "FALSE")
            if any(each.sort in _RESOURCES or each.sort[0] == "@" for each in (a, b))
            else None
        )

    def _ordered(self, case: Case) -> str:
        return case.sql if case.sort in _ORDERED and case.sort != "string" else self._dialect.ordered(case.sql)


def _if_bound(cases: list[Case], sql: str) -> str:
    tests = (f"{each.form.columns[0].sql if each.form else each.sql} IS NOT NULL" for each in cases)
    return f"CASE WHEN {' AND '.join(tests)} THEN {sql} END"
