"""SPARQL expressions over mapped columns, whose sorts are known beforehand. A type error is NULL."""

import re
from collections.abc import Callable, Iterator, Mapping
from itertools import product
from typing import NamedTuple

from sqlglot import exp

from owl_lite_reasoner.adapters.sql.blocks import connected
from owl_lite_reasoner.adapters.sql.fragment import refuse
from owl_lite_reasoner.adapters.sql.functions import TRANSLATE
from owl_lite_reasoner.adapters.sql.mapped.dialects import Column, coalesce
from owl_lite_reasoner.adapters.sql.mapped.forms import NUMBERS, Form, Forms, Value
from owl_lite_reasoner.adapters.sql.mapped.numbers import KINDS, calculated, kind_of, literal, or_infinite, promoted
from owl_lite_reasoner.adapters.sql.mapped.shapes import Shape
from owl_lite_reasoner.model.datatypes.matching import PYTHON, Syntax, translate
from owl_lite_reasoner.model.formulas import is_variable
from owl_lite_reasoner.model.queries import Expression, constant_pattern, is_term
from owl_lite_reasoner.model.terms import Term

_ORDERED = ("number", "string", "boolean", "dateTime", "date")
_RESOURCES = ("AnonymousIndividual", "IRI")
_COMPARISONS = ("=", "<", ">", "<=", ">=")
_CONSTANT = re.compile(r"\(-?[0-9.]+\)|CAST\('[-+0-9.eE]+' AS [A-Z ]+\)")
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
    form: Form
    is_computed: bool = False

    @staticmethod
    def computed(kind: str, sql: str) -> "Case":
        form = Form(Shape(kind), (Column(sql),)) if kind == "IRI" else literal(sql, kind)
        return Case("number" if kind in KINDS else kind, sql, form, True)

    @property
    def number(self) -> Column:
        """Text has been cast, to the type of its family."""
        type_ = self.form.columns[0].type
        return Column(self.sql, type_ if type_ in KINDS else self.form.shape.family.replace("float", "double"))

    @property
    def is_text(self) -> bool:
        return self.sort == "string" or self.sort[0] == "@"


class Conditions:
    def __init__(self, forms: Forms, scope: Mapping[Term, Value]) -> None:
        self._forms, self._dialect, self._scope = forms, forms.dialect, scope
        self._is_returned = False  # whether the user sees the value, and not just which rows it lets through

    def filter(self, expression: Expression) -> str:
        """On SQLite, a comparison is first made on the bare columns, which an index can serve."""
        if expression[0] == "&&":
            return connected("AND", list(map(self.filter, expression[1:])))
        test = self.truth(expression)
        if self._dialect.name != "sqlite" or expression[0] not in _COMPARISONS or not all(map(is_term, expression[1:])):
            return test
        sides = (
            [each._replace(sql=self._forms.value(each.form)) for each in self._cases(side)] for side in expression[1:]
        )
        bare = [case.sql for a, b in product(*sides) if (case := self._binary(expression[0], a, b))]
        return f"{bare[0]} AND {test}" if len(bare) == 1 and bare[0] != test else test

    def value(self, expression: Expression) -> Value:
        if is_variable(expression):
            return self._scope.get(expression, Value((), True))
        if is_term(expression):
            return Value((self._forms.constant(expression),))
        self._is_returned = True
        cases = self._cases(expression)
        if any(each.is_computed and each.form.shape.family == "float" for each in cases):
            refuse("an xsd:float as the result of arithmetic")
        return Value(tuple(each.form for each in cases), True)

    def cases_of(self, value: Value) -> list[Case]:
        return [
            Case("number" if f.shape.family in NUMBERS else f.shape.family, self._checked(f), f) for f in value.forms
        ]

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
        keys = [self._ordered(sort, coalesce(values)) for sort, values in by_sort.items()]
        ranks = "".join(f" WHEN {key} IS NOT NULL THEN {rank}" for rank, key in enumerate(keys, 1))
        return [f"CASE{ranks} ELSE 0 END", *keys] if keys else []

    def _checked(self, form: Form) -> str:
        """A column of SQLite takes any value, and one that is not of its type is an error."""
        sql, column = self._forms.value(form), form.columns[0]
        if self._dialect.name != "sqlite" or _CONSTANT.fullmatch(column.sql) or column.sql.startswith("EXISTS"):
            return sql
        if form.shape.family in NUMBERS:
            return f"CASE WHEN CAST({column.sql} AS NUMERIC) = {column.sql} THEN {sql} END"
        return f"CASE {sql} WHEN 1 THEN 1 WHEN 0 THEN 0 END" if column.type == "boolean" else sql

    def _cases(self, expression: Expression) -> list[Case]:
        if is_term(expression):
            return self.cases_of(self.value(expression))
        operator, *arguments = expression
        if operator in ("&&", "||", "!"):
            parts = list(map(self.truth, arguments))
            test = f"NOT {parts[0]}" if operator == "!" else connected("AND" if operator == "&&" else "OR", parts)
            return [Case.computed("boolean", f"({test})")]
        if operator == "BOUND":
            return [Case.computed("boolean", self._scope.get(arguments[0], Value(())).is_bound)]
        if operator == "IF":
            test = self.truth(arguments[0])
            return [*self._only_if(test, arguments[1]), *self._only_if(f"NOT {test}", arguments[2])]
        if operator == "COALESCE":
            cases: list[Case] = []
            errors: list[str] = []
            for argument in arguments:
                cases += self._only_if(connected("AND", errors), argument)
                errors += [f"{each.form.columns[0].sql} IS NULL" for each in self._cases(argument)]
            return cases
        if operator == "REGEX":
            return list(self._regex(arguments))
        apply: Callable[..., Case | None] = self._unary if len(arguments) == 1 else self._binary
        return list(filter(None, (apply(operator, *cases) for cases in product(*map(self._cases, arguments)))))

    def _only_if(self, test: str, expression: Expression) -> Iterator[Case]:
        for case in self._cases(expression):
            columns = tuple(Column(f"CASE WHEN {test} THEN {sql} END", type_) for sql, type_ in case.form.columns)
            yield case._replace(sql=f"CASE WHEN {test} THEN {case.sql} END", form=Form(case.form.shape, columns))

    def _unary(self, operator: str, a: Case) -> Case | None:
        tests = {"ISIRI": a.sort == "IRI", "ISBLANK": a.sort == _RESOURCES[0], "ISLITERAL": a.sort not in _RESOURCES, "ISNUMERIC": a.sort == "number"}  # fmt: skip
        if operator in tests:
            return Case.computed("boolean", _if_bound([a], str(tests[operator]).upper()))
        if operator == "STRLEN":
            return Case.computed("integer", f"CAST(LENGTH({a.sql}) AS BIGINT)") if a.is_text else None
        if operator == "STR":
            if a.is_computed and a.form.shape.family in ("float", "double"):
                refuse("STR of a computed xsd:float or xsd:double")
            return Case.computed("string", self._forms.text(a.form))
        sort, text = ("string", a.form.shape.language) if operator == "LANG" else ("IRI", a.form.shape.datatype)
        return None if a.sort in _RESOURCES else Case.computed(sort, _if_bound([a], self._dialect.string(text)))

    def _binary(self, operator: str, a: Case, b: Case) -> Case | None:
        if operator in ("=", "!="):
            equal = self._equal(a, b)
            return Case.computed("boolean", f"({'NOT ' * (operator == '!=')}{equal})") if equal else None
        if operator in ("<", ">", "<=", ">="):
            is_ordered = a.sort == b.sort and a.sort in _ORDERED
            return (
                Case.computed("boolean", f"({self._ordered(a.sort, a.sql)} {operator} {self._ordered(b.sort, b.sql)})")
                if is_ordered
                else None
            )
        if operator in ("+", "-", "*", "/"):
            return self._arithmetic(operator, a, b) if a.sort == b.sort == "number" else None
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
        return Case.computed("boolean", f"({tests[operator]})")

    def _arithmetic(self, operator: str, a: Case, b: Case) -> Case:
        kind = max(kind_of(a.form), kind_of(b.form), "decimal" if operator == "/" else "integer", key=KINDS.index)
        is_floating = kind in ("float", "double")
        is_nonzero = _CONSTANT.fullmatch(b.sql) and re.search(r"^[^eE]*[1-9]", b.sql)
        may_be_infinite = operator == "/" and is_floating and not is_nonzero
        if may_be_infinite and self._is_returned:
            refuse("division of an xsd:float or xsd:double by what may be zero")  # SQLite has no NaN to give
        x, y = (
            each.sql
            if each.is_computed and (kind_of(each.form) == kind or not is_floating)
            else promoted(self._dialect, each.number, kind)
            for each in (a, b)
        )
        result = calculated(self._dialect, x, operator, y, kind)
        return Case.computed(kind, or_infinite(self._dialect, result, x, y) if may_be_infinite else result)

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
                yield Case.computed(
                    "boolean", f"({dialect.call(exp.RegexpLike, this=f'({text.sql})', expression=pattern)})"
                )

    def _computed_pattern(self, pattern: str, flags: str) -> str:
        """Only SQLite can call back to have it translated. The others read it in their own syntax."""
        if self._dialect.name == "sqlite":
            return f"{TRANSLATE}({pattern}, {flags})"
        return pattern if flags == "''" else f"('(?' || {flags} || ')' || {pattern})"

    def _equal(self, a: Case, b: Case) -> str | None:
        if a.sort == b.sort == "IRI":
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

    def _ordered(self, sort: str, sql: str) -> str:
        return sql if sort in _ORDERED and sort != "string" else self._dialect.ordered(sql)


def _if_bound(cases: list[Case], sql: str) -> str:
    tests = (f"{each.form.columns[0].sql} IS NOT NULL" for each in cases)
    return f"CASE WHEN {' AND '.join(tests)} THEN {sql} END"
