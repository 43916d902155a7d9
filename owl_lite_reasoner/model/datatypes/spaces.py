"""The disjoint spaces of data values, each with a Boolean algebra of the subsets that data ranges can describe."""

import math
from bisect import bisect_right
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from typing import Any, NamedTuple

from owl_lite_reasoner.model.datatypes import regular
from owl_lite_reasoner.model.datatypes.characters import XML_CHARACTERS
from owl_lite_reasoner.model.datatypes.cuts import Cuts, combine
from owl_lite_reasoner.model.datatypes.regular import Language
from owl_lite_reasoner.model.datatypes.temporal import DAY, MAX_OFFSET, MONTH, YEAR, Moment
from owl_lite_reasoner.model.datatypes.values import LANGUAGE_MARK, number_value, ordinal

Operator = Callable[[bool, bool], bool]
Cut = tuple[Any, int]  # a key and one of its two sides
BELOW, ABOVE = 0, 1


@dataclass(frozen=True)
class Line:
    """An ordered space, whose subsets are unions of intervals. It is dense unless its keys are multiples of `step`."""

    step: int = 0
    low: Any = -math.inf
    high: Any = math.inf
    holds: Callable[[Any], bool] | None = None  # tells the keys of the space from those that only bound it
    empty: Cuts = ()

    @cached_property
    def full(self) -> Cuts:
        return (self.low, BELOW), (self.high, ABOVE)

    def only(self, keys: list[Any]) -> Cuts:
        return tuple((key, side) for key in sorted(keys) for side in (BELOW, ABOVE))

    def contains(self, subset: Cuts, key: Any) -> bool:
        return bisect_right(subset, (key, BELOW)) % 2 == 1

    def combine(self, operator: Operator, left: Cuts, right: Cuts) -> Cuts:
        return combine(operator, left, right)

    def count(self, subset: Cuts, limit: int) -> int:
        """The number of members, or `limit` if there are more."""
        return min(limit, sum(self._count(start, end, limit) for start, end in _intervals(subset)))

    def members(self, subset: Cuts) -> Iterator[Any]:
        """The members of a finite subset."""
        return (key for start, end in _intervals(subset) for key in self._between(start, end))

    def _count(self, start: Cut, end: Cut, limit: int) -> int:
        if start[0] == -math.inf or end[0] == math.inf or not (self.step or start[0] == end[0]):
            return limit
        if self.step and not self.holds:
            steps = self._steps(start, end)
            return max(0, (steps.stop - steps.start) // self.step)
        return sum(1 for _ in islice(self._between(start, end), limit))

    def _between(self, start: Cut, end: Cut) -> Iterator[Any]:
        keys = self._steps(start, end) if self.step else [start[0]]
        return filter(self.holds, keys) if self.holds else iter(keys)

    def _steps(self, start: Cut, end: Cut) -> range:
        first, beyond = (key // self.step + 1 if side == ABOVE else -(-key // self.step) for key, side in (start, end))
        return range(first * self.step, beyond * self.step, self.step)


def _intervals(subset: Cuts) -> Iterator[tuple[Cut, Cut]]:
    return zip(subset[::2], subset[1::2], strict=True)


@dataclass(frozen=True)
class ZonedLine(Line):
    """Keys are an instant and an offset. The offset must lead from the instant to a key of the `local` line."""

    local: Line = Line()
    low: Any = (-math.inf, 0)
    high: Any = (math.inf, 0)

    def _count(self, start: Cut, end: Cut, limit: int) -> int:
        total = 0
        for _, interval in self._local_intervals(start, end):
            if (total := total + self.local.count(interval, limit)) >= limit:
                break
        return total

    def _between(self, start: Cut, end: Cut) -> Iterator[Any]:
        for offset, interval in self._local_intervals(start, end):
            yield from ((place - 60 * offset, offset) for place in self.local.members(interval))

    def _local_intervals(self, start: Cut, end: Cut) -> Iterator[tuple[int, Cuts]]:
        for offset in range(-MAX_OFFSET, MAX_OFFSET + 1):
            low, high = ((key[0] + 60 * offset, int((offset, BELOW) < (key[1], side))) for key, side in (start, end))
            low, high = max(low, self.local.full[0]), min(high, self.local.full[1])
            if low < high:
                yield offset, (low, high)


class Words(NamedTuple):
    """Regular languages, each for the strings from some length up to the next's, and finitely many exceptions.

    Neither a length nor a long enumeration then needs an automaton.
    """

    pieces: tuple[tuple[int, Language], ...]
    exceptions: frozenset[str] = frozenset()

    @classmethod
    def of(cls, language: Language) -> "Words":
        return cls(((0, language),))

    def language(self, length: int) -> Language:
        return next(language for shortest, language in reversed(self.pieces) if shortest <= length)


@dataclass(frozen=True)
class Text:
    """A space of strings."""

    universe: Language
    empty = Words.of(regular.NONE)
    full = Words.of(regular.ALL)

    def only(self, keys: list[str]) -> Words:
        return Words(self.empty.pieces, frozenset(keys))

    def contains(self, subset: Words, key: str) -> bool:
        language = subset.language(len(key))
        regularly = language == regular.ALL or (language != regular.NONE and regular.accepts(language, key))
        return regularly != (key in subset.exceptions)

    def combine(self, operator: Operator, left: Words, right: Words) -> Words:
        def joined(a: Language, b: Language) -> Language:
            if operator(False, True):
                return regular.union(a, b)
            return regular.intersection(a, b if operator(True, True) else regular.complement(b))

        lengths = sorted({shortest for shortest, _ in left.pieces + right.pieces})
        plain = Words(tuple((length, joined(left.language(length), right.language(length))) for length in lengths))
        exceptions = [
            key
            for key in left.exceptions | right.exceptions
            if operator(self.contains(left, key), self.contains(right, key)) != self.contains(plain, key)
        ]
        return Words(plain.pieces, frozenset(exceptions))

    def count(self, subset: Words, limit: int) -> int:
        exceptions = len(subset.exceptions)
        added = sum(self.contains(subset, key) for key in subset.exceptions)
        regulars = sum(
            regular.count(language, limit + exceptions, *lengths) for language, lengths in self._pieces(subset)
        )
        return min(limit, regulars + added - (exceptions - added))

    def members(self, subset: Words) -> Iterator[str]:
        regulars = (word for language, lengths in self._pieces(subset) for word in regular.words(language, *lengths))
        return iter(sorted(subset.exceptions.symmetric_difference(regulars)))

    def _pieces(self, subset: Words) -> Iterator[tuple[Language, tuple[int, float]]]:
        ends = [*(shortest - 1 for shortest, _ in subset.pieces[1:]), math.inf]
        for (shortest, language), longest in zip(subset.pieces, ends, strict=True):
            yield regular.intersection(language, self.universe), (shortest, longest)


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
