"""The disjoint spaces of data values, each with a Boolean algebra of the subsets that data ranges can describe."""

import math
from bisect import bisect_right
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import chain, islice
from typing import Any, NamedTuple

from owl_lite_reasoner.model.datatypes import regular
from owl_lite_reasoner.model.datatypes.cuts import Cuts, combine
from owl_lite_reasoner.model.datatypes.patterns import XML_CHARACTERS
from owl_lite_reasoner.model.datatypes.regular import Language
from owl_lite_reasoner.model.datatypes.temporal import DAY, MAX_OFFSET, MONTH, YEAR, Moment
from owl_lite_reasoner.model.datatypes.values import LANGUAGE_MARK, number_value, ordinal

Operator = Callable[[bool, bool], bool]
BELOW, ABOVE = 0, 1  # a cut is a key and one of its two sides


@dataclass(frozen=True)
class Line:
    """An ordered space, whose subsets are unions of intervals. It is dense unless its keys are multiples of `step`."""

    step: int = 0
    low: Any = -math.inf
    high: Any = math.inf
    holds: Callable[[Any], bool] = lambda key: True
    empty: Cuts = ()

    @property
    def full(self) -> Cuts:
        return (self.low, BELOW), (self.high, ABOVE)

    def only(self, keys: list[Any]) -> Cuts:
        return tuple((key, side) for key in sorted(keys) for side in (BELOW, ABOVE))

    def contains(self, subset: Cuts, key: Any) -> bool:
        return bisect_right(subset, (key, BELOW)) % 2 == 1

    def combine(self, operator: Operator, left: Cuts, right: Cuts) -> Cuts:
        return combine(operator, left, right)

    def keys(self, subset: Cuts, limit: int) -> list[Any] | None:
        """The members, or None if there are more than `limit`."""
        keys: list[Any] = []
        for start, end in zip(subset[::2], subset[1::2], strict=True):
            if (between := self._between(start, end)) is None:
                return None
            keys += islice(filter(self.holds, between), limit + 1)
            if len(keys) > limit:
                return None
        return keys

    def _between(self, start: tuple[Any, int], end: tuple[Any, int]) -> Iterator[Any] | None:
        (low, low_side), (high, high_side) = start, end
        if low == -math.inf or high == math.inf:
            return None
        if not self.step:
            return iter([low]) if low == high else None
        first = low // self.step + 1 if low_side == ABOVE else -(-low // self.step)
        last = high // self.step if high_side == ABOVE else -(-high // self.step) - 1
        return iter(range(first * self.step, last * self.step + 1, self.step))


@dataclass(frozen=True)
class ZonedLine(Line):
    """Keys are an instant and an offset. The offset must lead from the instant to a key of the `local` line."""

    local: Line = Line()
    low: Any = (-math.inf, 0)
    high: Any = (math.inf, 0)

    def _between(self, start: tuple[Any, int], end: tuple[Any, int]) -> Iterator[Any] | None:
        keys: list[Iterator[Any]] = []
        for offset in range(-MAX_OFFSET, MAX_OFFSET + 1):
            shifted = [(key[0] + 60 * offset, int((offset, BELOW) < (key[1], side))) for key, side in (start, end)]
            low, high = max(shifted[0], self.local.full[0]), min(shifted[1], self.local.full[1])
            if low < high:
                if (places := self.local._between(low, high)) is None:
                    return None
                keys.append(self._in_zone(places, offset))
        return chain(*keys)

    def _in_zone(self, places: Iterator[Any], offset: int) -> Iterator[Any]:
        return ((place - 60 * offset, offset) for place in places if self.local.holds(place))


class Words(NamedTuple):
    """A regular language with finitely many exceptions, so that long enumerations need no automaton."""

    language: Language
    exceptions: frozenset[str] = frozenset()


@dataclass(frozen=True)
class Text:
    """A space of strings."""

    universe: Language
    empty = Words(regular.NONE)
    full = Words(regular.ALL)

    def only(self, keys: list[str]) -> Words:
        return Words(regular.NONE, frozenset(keys))

    def contains(self, subset: Words, key: str) -> bool:
        regularly = subset.language == regular.ALL or regular.accepts(subset.language, key)
        return regularly != (key in subset.exceptions)

    def combine(self, operator: Operator, left: Words, right: Words) -> Words:
        a, b = left.language, right.language
        if operator(False, True):
            plain = Words(regular.union(a, b))
        else:
            plain = Words(regular.intersection(a, b if operator(True, True) else regular.complement(b)))
        exceptions = [
            key
            for key in left.exceptions | right.exceptions
            if operator(self.contains(left, key), self.contains(right, key)) != self.contains(plain, key)
        ]
        return Words(plain.language, frozenset(exceptions))

    def keys(self, subset: Words, limit: int) -> list[str] | None:
        language = regular.intersection(subset.language, self.universe)
        enough = limit + 1 + len(subset.exceptions)
        if regular.count(language, enough) == enough:
            return None
        keys = [key for key in sorted({*regular.words(language), *subset.exceptions}) if self.contains(subset, key)]
        return keys if len(keys) <= limit else None


def _floating(space: str) -> Line:
    return Line(1, ordinal(space, -math.inf), ordinal(space, math.nan))


def _within_year(kind: str, step: int, last: Moment) -> Line:
    return Line(step, Moment().place(kind), last.place(kind))


CHARACTER = regular.characters(XML_CHARACTERS)
OCTET = regular.characters([0, 256])
STRING = regular.repeat(CHARACTER)
_SUBTAG = regular.repeat(regular.characters([ord("0"), ord("9") + 1, ord("a"), ord("z") + 1]), 1, 8)
TAG = regular.sequence(_SUBTAG, regular.repeat(regular.sequence(regular.word("-"), _SUBTAG)))
_TIMELINES = {
    "dateTime": Line(),
    "date": Line(DAY),
    "time": Line(0, 0, DAY, lambda place: place < DAY),
    "gYear": Line(YEAR),
    "gYearMonth": Line(MONTH),
    "gMonth": _within_year("gMonth", MONTH, Moment(month=12)),
    "gMonthDay": _within_year("gMonthDay", DAY, Moment(month=12, day=31)),
    "gDay": _within_year("gDay", DAY, Moment(day=31)),
}

# Each is a Line or a Text, and takes its own kind of subset.
SPACES: dict[str, Any] = {
    "integer": Line(1),
    "decimal": Line(holds=lambda key: number_value(key)[0] == "decimal"),
    "rational": Line(holds=lambda key: number_value(key)[0] == "rational"),
    "real": Line(holds=lambda key: False),  # the irrational numbers: no literal, and so no cut, is one
    "float": _floating("float"),
    "double": _floating("double"),
    "boolean": Line(1, 0, 1),
    **_TIMELINES,
    **{"zoned " + kind: ZonedLine(local=line) for kind, line in _TIMELINES.items()},
    "dayTimeDuration": Line(),
    "yearMonthDuration": Line(1, holds=bool),  # the zero duration is in the space above
    **dict.fromkeys(["string", "anyURI", "XMLLiteral", "duration"], Text(STRING)),
    **dict.fromkeys(["hexBinary", "base64Binary"], Text(regular.repeat(OCTET))),
    "langString": Text(regular.sequence(STRING, regular.word(LANGUAGE_MARK), TAG)),
}
