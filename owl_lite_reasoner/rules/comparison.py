"""How built-ins compare: by value, as XPath does, where OWL would tell 1 from 1.0e0, or one time zone from another."""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from typing import Any

from owl_lite_reasoner.model.datatypes.values import DURATIONS, number_of, ordinal
from owl_lite_reasoner.rules.calendar import compare_moments
from owl_lite_reasoner.rules.data import Datum, Number, boolean, duration, floating_space, number, text

FLOATING = ("float", "double")


def keys(a: Datum, b: Datum) -> Sequence[Any]:
    """Two things that compare as the values do. Raises TypeError if those have no order."""
    if number_of(a) is not None:
        return promoted([a, b])
    if a[0] in DURATIONS:
        (months, seconds), (other_months, other_seconds) = duration(a), duration(b)
        if (months - other_months) * (seconds - other_seconds) < 0:  # months have no fixed length to weigh them by
            raise TypeError(a, b)
        return months + seconds, other_months + other_seconds
    if a[0] == "boolean":
        return boolean(a), boolean(b)
    return (text(a), text(b)) if isinstance(a[1], str) else (compare_moments(a, b), 0)


def equal(a: Datum, b: Datum) -> bool:
    if "langString" in (a[0], b[0]):
        return a == b
    try:
        first, second = keys(a, b)
    except TypeError:
        return a == b
    return bool(first == second)


def unequal(a: Datum, b: Datum) -> bool:
    """Two spellings of an unknown datatype may be one value."""
    return not equal(a, b) and "opaque" not in (a[0], b[0])


def promoted(operands: Sequence[Datum]) -> list[Number]:
    """As in XPath, a decimal beside a float is rounded to one."""
    numbers = list(map(number, operands))
    if not any(isinstance(each, float) for each in numbers):
        return numbers
    return [rounded(floating_space(operands), each) for each in numbers]


class ValueIndex:
    """Finds the values that are `equal` to a given one.

    That relation is not transitive, as many decimals round to one float. So a decimal is listed under itself and
    under what it rounds to.
    """

    def __init__(self) -> None:
        self._values: defaultdict[Hashable, dict[Datum, None]] = defaultdict(dict)

    def add(self, datum: Datum) -> None:
        found = number_of(datum)
        listings: list[Hashable] = [_plain_key(datum)]
        if isinstance(found, float):
            listings = [(datum[0], found)]
        elif found is not None:
            listings += [("rounded", space, rounded(space, found)) for space in FLOATING]
        for key in listings:
            self._values[key][datum] = None

    def equal_to(self, datum: Datum) -> list[Datum]:
        found = number_of(datum)
        searches: list[Hashable] = [_plain_key(datum)]
        if isinstance(found, float):
            searches = [("rounded", datum[0], found), *((space, found) for space in FLOATING)]
        elif found is not None:
            searches += [(space, rounded(space, found)) for space in FLOATING]
        return [each for key in searches for each in self._values.get(key, ()) if equal(each, datum)]


def _plain_key(datum: Datum) -> Hashable:
    """Without the datatype, and without the time zone of an instant."""
    key: Hashable = datum[1][0] if datum[0].startswith("zoned ") else datum[1]
    return key


def rounded(space: str, value: Number) -> Number:
    nearest = number_of((space, ordinal(space, value)))
    assert nearest is not None
    return nearest
