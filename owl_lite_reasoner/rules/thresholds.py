"""A comparison with a constant as the set of values that pass it, so that it can judge a value that is not fixed."""

import math
from fractions import Fraction

from owl_lite_reasoner.model.datatypes import temporal
from owl_lite_reasoner.model.datatypes.facets import restrict, value_space
from owl_lite_reasoner.model.datatypes.values import Value, number_of, number_value, ordinal
from owl_lite_reasoner.model.datatypes.valuesets import EVERYTHING, Known, ValueSet
from owl_lite_reasoner.rules.comparison import FLOATING, rounded

UP, DOWN = 1, -1
# The side of its second argument on which an order wants its first, and whether they may be equal.
_ORDERS = {
    "greaterThan": (UP, False),
    "greaterThanOrEqual": (UP, True),
    "lessThan": (DOWN, False),
    "lessThanOrEqual": (DOWN, True),
}


def passing(built_in: str, constant: Value, is_first: bool) -> ValueSet | None:
    """The values of the other argument for which a built-in holds. None if it is no comparison that a set can state."""
    if built_in in ("equal", "notEqual"):
        equals = _equals(constant)
        return equals if equals is None or built_in == "equal" else EVERYTHING - equals
    if built_in not in _ORDERS or (sides := _sides(constant)) is None:
        return None
    side, is_inclusive = _ORDERS[built_in]
    if is_first:
        side = -side
    return sides[side] if is_inclusive else sides[side] - sides[-side]


def _equals(constant: Value) -> ValueSet | None:
    space, key = constant
    if space in ("string", "anyURI"):
        return Known.of([("string", key), ("anyURI", key)])
    if space in ("boolean", "langString"):
        return Known.of([constant])
    sides = _sides(constant)
    return sides[UP] & sides[DOWN] if sides else None


def _sides(constant: Value) -> dict[int, ValueSet] | None:
    """The values that are at least a number or a moment, and those that are at most."""
    kind, number = constant[0].removeprefix("zoned "), number_of(constant)
    if kind in temporal.FORMS:
        return {side: _beyond(kind, constant, side, True) for side in (UP, DOWN)}
    if number is None or (kind in FLOATING and not all(math.isfinite(_next(kind, number, s)) for s in (UP, DOWN))):
        return None
    return {side: _numbers_beyond(constant, number, side) for side in (UP, DOWN)}


def _numbers_beyond(constant: Value, number: Fraction | float, side: int) -> ValueSet:
    """As built-ins compare them: an exact number beside a floating-point one is first rounded to that one's type."""
    values: ValueSet = _exact_numbers_beyond(constant[0], number, side)
    for space in FLOATING:
        nearest = rounded(space, number)
        is_inclusive = constant[0] not in FLOATING or side * (nearest - number) >= 0
        values |= _beyond(space, (space, ordinal(space, nearest)), side, is_inclusive)
    return values


def _exact_numbers_beyond(space: str, edge: Fraction | float, side: int) -> Known:
    """Those that round to a floating-point edge reach halfway to its neighbour. Rounding to a float goes by a double."""
    if space not in FLOATING:
        return _beyond("real", number_value(Fraction(edge)), side, True)
    halfway = (Fraction(edge) + Fraction(_next(space, edge, -side))) / 2
    is_inclusive = rounded(space, halfway) == edge
    if space == "float":
        return _exact_numbers_beyond("double", halfway if is_inclusive else _next("double", halfway, side), side)
    return _beyond("real", number_value(halfway), side, is_inclusive)


def _beyond(datatype: str, bound: Value, side: int, is_inclusive: bool) -> Known:
    facet = ("min" if side == UP else "max") + ("Inclusive" if is_inclusive else "Exclusive")
    return restrict(value_space(datatype), facet, bound)


def _next(space: str, number: Fraction | float, side: int) -> float:
    """The neighbour of a floating-point number. The two zeros count as one."""
    if not math.isfinite(number):
        return math.nan
    neighbour = number_of((space, ordinal(space, number or math.copysign(0, side)) + side))
    assert isinstance(neighbour, float)
    return neighbour
