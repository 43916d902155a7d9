"""The values that drivers return, as RDF terms."""

import datetime
import math
import re
from collections.abc import Callable, Sequence
from decimal import Decimal
from typing import Any

from owl_lite_reasoner.adapters.graph import export
from owl_lite_reasoner.adapters.sql.mapped.shapes import Shape
from owl_lite_reasoner.errors import InputError
from owl_lite_reasoner.model.datatypes.values import DATATYPES, read_value
from owl_lite_reasoner.model.terms import Term
from owl_lite_reasoner.model.vocabulary import XSD

Converter = Callable[[Shape, str, Sequence[Any]], Sequence[Any]]  # of a column of one batch, given its SQL type

_NOT_IN_IRI = bytes(range(33)) + b'<>"{}|\\^`'


def exported(shape: Shape, type_: str, values: Sequence[Any]) -> Sequence[Any]:
    """IRIs as the strings that they are already, and literals as rdflib's."""
    if shape.kind == "IRI":
        return _iris(values)
    return [term and export(term) for term in terms(shape, type_, values)]


def terms(shape: Shape, type_: str, values: Sequence[Any]) -> list[Term | None]:
    """A column of one batch. A value that makes no valid term is what R2RML calls a data error."""
    kind, _, _, datatype, language = shape
    if kind != "Literal":
        return [None if value is None else (kind, value) for value in (_iris(values) if kind == "IRI" else values)]
    python_types = set(map(type, values)) - {type(None)}
    if (python_types <= {int} and datatype == XSD + "integer") or (
        python_types <= {str} and (language or datatype == XSD + "string")
    ):
        return [None if value is None else (kind, str(value), datatype, language) for value in values]
    return [None if value is None else (kind, _checked(value, type_, shape), datatype, language) for value in values]


def _iris(values: Sequence[Any]) -> Sequence[Any]:
    def is_valid(text: str) -> bool:
        return len(data := text.encode()) == len(data.translate(None, _NOT_IN_IRI))

    if not is_valid("".join(filter(None, values))):
        raise InputError(f"the mapping yields {next(v for v in values if not is_valid(v or ''))!r}, which is no IRI")
    return values


def _checked(value: Any, type_: str, shape: Shape) -> str:
    if type_ == "integer" and isinstance(value, float) and abs(value) >= 2**63:  # as SQLite overflows
        raise InputError(f"an integer of about {value} is too large for the database")
    lexical = _lexical(value, type_, shape.family)
    try:
        if shape.datatype in DATATYPES:
            read_value(lexical, shape.datatype, shape.language)
    except ValueError:
        raise InputError(f"the mapping yields {lexical!r}, which is no value of <{shape.datatype}>") from None
    return lexical


def _lexical(value: Any, type_: str, family: str) -> str:
    if type_ == "boolean" and value in (0, 1):
        return "true" if value else "false"
    if isinstance(value, float) and not math.isfinite(value):
        return "NaN" if math.isnan(value) else "INF" if value > 0 else "-INF"
    if isinstance(value, float | Decimal):
        number = Decimal(str(value))
        if isinstance(value, Decimal) or "decimal" in (type_, family):
            return re.sub(r"\.0*$|(\.\d*?[1-9])0+$", r"\1", f"{number:f}")
        mantissa, _, exponent = f"{number.normalize():E}".partition("E")
        return f"{mantissa}{'.0' * ('.' not in mantissa)}E{int(exponent)}"
    if isinstance(value, bytes | bytearray | memoryview):
        return value.hex().upper()
    if isinstance(value, datetime.date | datetime.time):
        return value.isoformat()
    return str(value).replace(" ", "T", 1) if type_.startswith("dateTime") else str(value)
