"""Mapped tables, as the generator sees them."""

from collections.abc import Iterator, Mapping, Sequence

from owl_lite_reasoner.adapters.sql.blocks import Block
from owl_lite_reasoner.adapters.sql.mapped.aggregates import extremes, sums
from owl_lite_reasoner.adapters.sql.mapped.conditions import Conditions
from owl_lite_reasoner.adapters.sql.mapped.dialects import Column, coalesce
from owl_lite_reasoner.adapters.sql.mapped.forms import Form, Forms, Value
from owl_lite_reasoner.adapters.sql.mapped.numbers import literal
from owl_lite_reasoner.adapters.sql.mapped.shapes import Shape
from owl_lite_reasoner.adapters.sql.mapped.unfolding import Unfolder
from owl_lite_reasoner.model.queries import Aggregate, Basic, Expression
from owl_lite_reasoner.model.terms import Term


class MappedColumns:
    unbound = Value((), True)

    def __init__(self, unfolder: Unfolder, forms: Forms, with_blank_nodes: bool) -> None:
        self._unfolder, self._forms, self._with_blank_nodes = unfolder, forms, with_blank_nodes
        self.no_limit = "\nLIMIT -1" * (forms.dialect.name == "sqlite")

    def answers(self, pattern: Basic) -> Block[Value]:
        assert pattern.rewriting is not None
        branches = [
            branch
            for branch in self._unfolder.branches(pattern.rewriting, set(pattern.answer))
            if self._with_blank_nodes
            or all(branch.scope[term].forms[0].shape.kind != "AnonymousIndividual" for term in pattern.answer)
        ]
        is_set = len(branches) == 1 and branches[0].has_no_duplicates(pattern.answer)
        return self.union(branches, pattern.answer, not is_set)

    def union(self, blocks: Sequence[Block[Value]], terms: Sequence[Term], distinct: bool) -> Block[Value]:
        return self._unfolder.union(blocks, terms, distinct)

    def constant(self, term: Term) -> Value:
        return Value((self._forms.constant(term),))

    def integer(self, expression: str) -> Value:
        return Value((literal(expression, "integer"),))

    def boolean(self, test: str) -> Value:
        return Value((literal(test, "boolean"),))

    def value(self, expression: Expression, scope: Mapping[Term, Value]) -> Value:
        return Conditions(self._forms, scope).value(expression)

    def aggregate(self, of: Aggregate, argument: Value, may_be_empty: bool) -> Value:
        dialect, cases = self._forms.dialect, Conditions(self._forms, {}).cases_of(argument)
        is_sum = of.function in ("SUM", "AVG")
        forms = sums(dialect, of, cases, may_be_empty) if is_sum else extremes(dialect, of.function, cases)
        return Value(tuple(forms), True)

    def optional(self, binding: Value) -> Value:
        return binding._replace(is_optional=True)

    def merge(self, left: Value, right: Value) -> tuple[str, Value]:
        forms = self._forms
        found = [(a, b, forms.equalities(a, b)) for a in left.forms for b in right.forms]
        tests = [" AND ".join(f"{x} = {y}" for x, y in pairs) or "TRUE" for *_, pairs in found if pairs is not None]
        if len(tests) > 1 and all(a.shape.kind == "IRI" for a, _, pairs in found if pairs is not None):
            # A database can hash on one equality, but not on a disjunction.
            tests = [
                " = ".join(
                    coalesce([forms.text(f) for f in each.forms if f.shape.kind == "IRI"]) for each in (left, right)
                )
            ]
        tests += [f"NOT {each.is_bound}" for each in (left, right) if each.is_optional]
        fallback = (
            Form(shape, tuple(Column(f"CASE WHEN NOT {left.is_bound} THEN {sql} END", type_) for sql, type_ in columns))
            for shape, columns in right.forms
        )
        either = Value((*left.forms, *fallback), right.is_optional) if left.is_optional else left
        return f"({' OR '.join(tests) or 'FALSE'})", either

    def columns(self, binding: Value) -> list[str]:
        return [column.sql for form in binding.forms for column in form.columns] or ["NULLIF('', '')"]

    def identity(self, binding: Value) -> str:
        dialect = self._forms.dialect
        texts = [dialect.lexical(column) for form in binding.forms for column in form.columns]
        counted = (f"COALESCE({dialect.cast(f'LENGTH({text})', 'string')} || ':' || {text}, '-')" for text in texts)
        return " || ".join(counted) or "''"

    def is_bound(self, binding: Value) -> str:
        return binding.is_bound

    def condition(self, expression: Expression, scope: Mapping[Term, Value]) -> str:
        return Conditions(self._forms, scope).filter(expression)

    def sort_keys(self, expression: Expression, scope: Mapping[Term, Value]) -> list[str]:
        return Conditions(self._forms, scope).sort_keys(expression)

    def output(self, binding: Value, name: str) -> Iterator[str]:
        for at, (_, column) in enumerate(self.outputs(binding)):
            yield f"{column.sql} AS {self._forms.dialect.identifier(f'{name}_{at + 1}' if at else name)}"

    def outputs(self, binding: Value) -> list[tuple[Shape, Column]]:
        """One column for all IRIs, and one for each other form."""
        iris = [self._forms.text(form) for form in binding.forms if form.shape.kind == "IRI"]
        others = [(shape, columns[0]) for shape, columns in binding.forms if shape.kind != "IRI"]
        return [(Shape("IRI"), Column(coalesce(iris)))] * bool(iris or not others) + others
