"""Data values as rules see them."""

from collections.abc import Sequence
from decimal import Context
from fractions import Fraction
from typing import Any

from owl_lite_reasoner.model.datatypes import temporal
from owl_lite_reasoner.model.datatypes.values import (
    DATATYPES,
    DURATIONS,
    INTEGER_BOUNDS,
    LANGUAGE_MARK,
    Value,
    duration_of,
    moment_value,
    number_of,
    number_value,
    ordinal,
    write_value,
)
from owl_lite_reasoner.model.vocabulary import XSD

Number = int | Fraction | float
# A quotient that does not end keeps at least these. Saved results hold such values, and must meet them again.
_PLACES, _SIGNIFICANT = 34, Context(prec=18)


class Datum(tuple[str, Any]):
    """A value, which is all that equality looks at, and the literal that spells it."""

    literal: tuple[str, str, str]

    @classmethod
    def of(cls, value: Value, literal: tuple[str, str, str] | None = None) -> "Datum":
        datum = cls(value)
        datum.literal = literal or write_value(value)
        return datum


# The readers raise TypeError for a value of the wrong type, which means that the built-in does not hold.


def number(datum: Datum) -> Number:
    """An int only if it is written as an integer, so that arithmetic keeps the type."""
    if (found := number_of(datum)) is None:
        raise TypeError(datum)
    return found if type(found) is not int or DATATYPES.get(datum.literal[1]) in INTEGER_BOUNDS else Fraction(found)


def integer(datum: Datum) -> int:
    if (found := number(datum)) != int(found):
        raise TypeError(datum)
    return int(found)


def text(datum: Datum) -> str:
    if datum[0] not in ("string", "langString", "anyURI"):
        raise TypeError(datum)
    return str(datum[1]).partition(LANGUAGE_MARK)[0]


def boolean(datum: Datum) -> bool:
    if datum[0] != "boolean":
        raise TypeError(datum)
    return bool(datum[1])


def moment(datum: Datum, *kinds: str) -> tuple[str, temporal.Moment]:
    kind = datum[0].removeprefix("zoned ")
    if kind not in (kinds or temporal.FORMS):
        raise TypeError(datum)
    place, offset = datum[1] if kind != datum[0] else (datum[1], None)
    return kind, temporal.moment_at(kind, place, offset)


def duration(datum: Datum) -> tuple[int, Fraction]:
    if datum[0] not in DURATIONS:
        raise TypeError(datum)
    return duration_of(datum)


def floating_space(operands: Sequence[Datum]) -> str:
    """A floating-point result is a double, unless the operands' only floating-point type was float."""
    return "float" if {each[0] for each in operands} & {"float", "double"} == {"float"} else "double"


def from_number(value: Number, operands: Sequence[Datum] = ()) -> Datum:
    if isinstance(value, float):
        space = floating_space(operands)
        return Datum.of((space, ordinal(space, value)))
    if isinstance(value, int):
        return Datum.of(("integer", value))
    if number_value(value)[0] == "rational":
        if any(each[0] == "rational" for each in operands):
            return Datum.of(number_value(value))
        magnitude = _SIGNIFICANT.divide(value.numerator, value.denominator).adjusted()
        value = round(value, max(_PLACES, _SIGNIFICANT.prec - 1 - magnitude))
    return Datum.of(number_value(value), (temporal.decimal_text(value), XSD + "decimal", ""))


def from_text(value: str) -> Datum:
    return Datum.of(("string", value))


def from_moment(kind: str, value: temporal.Moment) -> Datum:
    return Datum.of(moment_value(kind, value))
