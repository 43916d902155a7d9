"""RDF terms as the columns that they are made from, so that the database joins keys and not concatenated IRIs."""

import re
from collections.abc import Iterable, Sequence
from os.path import commonprefix
from typing import NamedTuple

from owl_lite_reasoner.adapters.sql.mapped.dialects import Column, Dialect, coalesce
from owl_lite_reasoner.adapters.sql.mapped.shapes import Shape, overlap
from owl_lite_reasoner.adapters.sql.mapped.tables import ROW
from owl_lite_reasoner.model.graphs import reachable
from owl_lite_reasoner.model.terms import Term

Equalities = list[tuple[str, str]]
NUMBERS = ("decimal", "float", "double")
_INTEGER = re.compile(r"0|-?[1-9][0-9]*")


class Form(NamedTuple):
    """The columns are all NULL, or none is."""

    shape: Shape
    columns: tuple[Column, ...]

    def at(self, alias: str) -> "Form":
        return Form(self.shape, tuple(Column(sql.replace(ROW, alias), type_) for sql, type_ in self.columns))


class Value(NamedTuple):
    """A variable's value. In any row, at most one of the forms is not NULL."""

    forms: tuple[Form, ...]
    is_optional: bool = False

    @property
    def is_bound(self) -> str:
        tests = [f"{form.columns[0].sql} IS NOT NULL" for form in self.forms]
        return f"({' OR '.join(tests) or 'FALSE'})" if self.is_optional or not tests else "TRUE"


class Forms:
    def __init__(self, dialect: Dialect) -> None:
        self.dialect = dialect

    def constant(self, term: Term) -> Form:
        column = Column(self.dialect.string(term[1]))
        if term[0] == "Literal":
            shape = Shape("Literal", datatype=term[2], language=term[3])
            if shape.family == "decimal" and (
                _is_machine_integer(term[1]) or re.fullmatch(r"-?[0-9]+\.[0-9]+", term[1])
            ):
                column = Column(f"({term[1]})", "decimal" if "." in term[1] else "integer")
            elif shape.family in ("float", "double") and re.fullmatch(r"[-+]?[0-9.]+([eE][-+]?[0-9]+)?", term[1]):
                column = Column(self.dialect.cast(column.sql, "double"), "double")
            return Form(shape, (column,))
        is_named = term[0] != "AnonymousIndividual"
        return Form(Shape("IRI", constants=frozenset([term[1]])) if is_named else Shape(term[0]), (column,))

    def text(self, form: Form) -> str:
        """The IRI, or the lexical form."""
        if not form.shape.is_template:
            return self.dialect.lexical(form.columns[0])
        return self.filled(form.shape.pieces, map(self.dialect.iri_safe, form.columns))

    def filled(self, pieces: Sequence[str], values: Iterable[str]) -> str:
        strings = [piece and self.dialect.string(piece) for piece in pieces]
        parts = [part for pair in zip(strings, [*values, ""], strict=True) for part in pair if part]
        return "(" + " || ".join(parts or ["''"]) + ")"

    def value(self, form: Form) -> str:
        """What compares as the term's value does."""
        family, column = form.shape.family, form.columns[0]
        if family in NUMBERS:
            is_number = column.type in ("integer", "decimal", "double")
            return column.sql if is_number else self.dialect.cast(column.sql, family.replace("float", "double"))
        if family in ("date", "dateTime"):
            is_native = column.type.removesuffix("Stamp") == family and self.dialect.name != "sqlite"
            return column.sql if is_native else self.dialect.cast(self.text(form), family)
        if family == "boolean":
            return column.sql if column.type == family else f"({self.text(form)} IN ('true', '1'))"
        return self.text(form)

    def equalities(self, a: Form, b: Form) -> Equalities | None:
        """What makes them the same resource or data value, or None if nothing can."""
        if not overlap(a.shape, b.shape):
            return None
        if len(a.shape.constants) == len(b.shape.constants) == 1:
            return [] if a.columns == b.columns else [(a.columns[0].sql, b.columns[0].sql)]
        if not a.shape.is_template:
            a, b = b, a
        if a.shape.is_template and (parsed := self._as_template(b, a.shape)):
            pairs = zip(a.columns, parsed.columns, strict=True)
            if any(
                x.type == "integer" and not _INTEGER.fullmatch(y.sql.strip("()" if y.type == x.type else "'"))
                for x, y in pairs
            ):
                return None
            b = parsed
        if not a.shape.is_template or a.shape != b.shape:
            return [(self.value(a), self.value(b))]
        lexical = self.dialect.lexical
        pairs = zip(a.columns, b.columns, strict=True)
        return [(x.sql, y.sql) if x.type == y.type else (lexical(x), lexical(y)) for x, y in pairs]

    def unified(self, values: Sequence[Value]) -> list[dict[Shape, tuple[Column, ...]]]:
        """The values in common shapes that do not overlap, so that equal terms are equal rows of a UNION."""
        templates = dict.fromkeys(form.shape for value in values for form in value.forms if form.shape.is_template)
        rows = [
            [next(filter(None, (self._as_template(form, each) for each in templates)), form) for form in value.forms]
            for value in values
        ]
        targets = _targets([form.shape for row in rows for form in row])
        converted = [
            [
                Form(target, form.columns if target.is_template or target.kind != "IRI" else (Column(self.text(form)),))
                for form in row
                for target in [targets[form.shape]]
            ]
            for row in rows
        ]
        types: dict[tuple[Shape, int], set[str]] = {}
        for shape, columns in (form for row in converted for form in row):
            for at, column in enumerate(columns):
                types.setdefault((shape, at), set()).add(column.type)

        def merged(shape: Shape, at: int, columns: Sequence[Column]) -> Column:
            if len(types[shape, at]) == 1:
                return Column(coalesce([each.sql for each in columns]), columns[0].type)
            if types[shape, at] == {"integer", "decimal"}:
                return Column(coalesce([each.sql for each in columns]), "decimal")
            return Column(coalesce(list(map(self.dialect.lexical, columns))))

        return [
            {
                shape: tuple(
                    merged(shape, at, columns)
                    for at, columns in enumerate(zip(*(f.columns for f in row if f.shape == shape), strict=True))
                )
                for shape, _ in row
            }
            for row in converted
        ]

    def _as_template(self, form: Form, template: Shape) -> Form | None:
        """A constant IRI, as the values of a template's columns."""
        iri = min(form.shape.constants, default="")
        is_constant = len(form.shape.constants) == 1 and form.columns[0].sql == self.dialect.string(iri)
        if not is_constant or (values := template.values(iri)) is None:
            return None
        columns = (
            Column(f"({v})", "integer") if _is_machine_integer(v) else Column(self.dialect.string(v)) for v in values
        )
        return Form(template, tuple(columns))


def _is_machine_integer(text: str) -> bool:
    """SQLite would read a longer one as a float."""
    return len(text) < 21 and bool(_INTEGER.fullmatch(text)) and abs(int(text)) < 2**63


def _targets(shapes: Sequence[Shape]) -> dict[Shape, Shape]:
    """Constants share a column, and IRIs whose shapes overlap are spelt out in one."""
    constants = Shape("IRI", constants=frozenset(iri for shape in shapes for iri in shape.constants))
    targets = {shape: constants if shape.constants else shape for shape in shapes}
    iris = {shape for shape in targets.values() if shape.kind == "IRI"}
    for shape, target in targets.items():
        group = reachable([target], lambda a: (b for b in iris if overlap(a, b))) if target in iris else ()
        if len(group) > 1:
            targets[shape] = Shape("IRI", (commonprefix([each.pieces[0] for each in group]),))  # noqa: RUF071 (no paths)
    return targets
