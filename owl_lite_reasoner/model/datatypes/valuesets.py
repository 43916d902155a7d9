"""Sets of data values, closed under intersection, union and difference."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from operator import and_, or_
from typing import Any

from owl_lite_reasoner.model.datatypes.cuts import but_not
from owl_lite_reasoner.model.datatypes.spaces import SPACES, Operator
from owl_lite_reasoner.model.datatypes.values import Value


class ValueSet:
    __slots__ = ()
    single: Value | None = None  # set on those made from one value, which are most, to give them a short cut

    def __and__(self, other: ValueSet) -> ValueSet:
        return _combine(and_, self, other)

    def __or__(self, other: ValueSet) -> ValueSet:
        return _combine(or_, self, other)

    def __sub__(self, other: ValueSet) -> ValueSet:
        return _combine(but_not, self, other)

    def __le__(self, other: ValueSet) -> bool:
        return not self - other

    def __bool__(self) -> bool:
        return self.single is not None or self.has_at_least(1)

    def has_at_least(self, number: int) -> bool:
        return self.possible().size(number) == number

    def possible(self) -> Known:
        """The values that may be in the set."""
        raise NotImplementedError


class Known(ValueSet):
    """A subset of each listed space. `rest` says whether all the values of the other spaces are in."""

    __slots__ = ("parts", "rest", "single")

    def __init__(self, parts: dict[str, Any], rest: bool = False) -> None:
        self.parts, self.rest, self.single = parts, rest, None

    @staticmethod
    def of(values: Iterable[Value]) -> Known:
        distinct = set(values)
        if len(distinct) == 1:
            return Single(distinct.pop())
        keys: dict[str, list[Any]] = {}
        for space, key in distinct:
            keys.setdefault(space, []).append(key)
        return Known({space: SPACES[space].only(each) for space, each in keys.items()})

    def part(self, space: str) -> Any:
        return self.parts.get(space, SPACES[space].full if self.rest else SPACES[space].empty)

    def __contains__(self, value: Value) -> bool:
        space, key = value
        if (part := self.parts.get(space)) is None:
            return self.rest
        return part is SPACES[space].full or bool(SPACES[space].contains(part, key))

    def size(self, limit: int) -> int:
        """The number of values, or `limit` if there are more."""
        if self.rest or self.single:
            return limit if self.rest else min(1, limit)
        size = 0
        for space, part in self.parts.items():
            if size < limit:
                size += SPACES[space].count(part, limit - size)
        return size

    def __iter__(self) -> Iterator[Value]:
        """The values of a finite set."""
        return ((space, key) for space, part in self.parts.items() for key in SPACES[space].members(part))

    def possible(self) -> Known:
        return self


class Single(Known):
    """One value. There is such a set for each literal, and few of them are ever asked for their parts."""

    __slots__ = ()
    single: Value

    def __init__(self, value: Value) -> None:
        self.rest, self.single = False, value

    @property
    def parts(self) -> dict[str, Any]:  # type: ignore[override]
        space, key = self.single
        return {space: SPACES[space].only([key])}

    def __contains__(self, value: Value) -> bool:
        return value == self.single


class Opaque(ValueSet):
    """A set that depends on a predicate about which nothing is known, such as an unknown datatype.

    It is a node of an ordered decision diagram: `inside` holds the members that satisfy the predicate.
    """

    __slots__ = ("inside", "outside", "predicate")

    def __init__(self, predicate: int, inside: ValueSet, outside: ValueSet) -> None:
        self.predicate, self.inside, self.outside = predicate, inside, outside

    def if_all_fail(self) -> ValueSet:
        """The members that satisfy none of the predicates."""
        values: ValueSet = self
        while isinstance(values, Opaque):
            values = values.outside
        return values

    def possible(self) -> Known:
        known = EMPTY
        stack: list[ValueSet] = [self]
        while stack:
            if isinstance(node := stack.pop(), Opaque):
                stack += [node.inside, node.outside]
            else:
                known = _combine_known(or_, known, node.possible())
        return known


EMPTY = Known({})
EVERYTHING = Known({}, rest=True)


def union(sets: Iterable[ValueSet]) -> ValueSet:
    listed = list(sets)
    singles: ValueSet = Known.of(each.single for each in listed if each.single)
    return _fold(or_, [singles, *(each for each in listed if not each.single)])


def intersection(sets: Iterable[ValueSet]) -> ValueSet:
    return _fold(and_, [EVERYTHING, *sets])


def _fold(operator: Operator, sets: list[ValueSet]) -> ValueSet:
    """By halves, as adding one set at a time would copy the growing result each time."""
    if len(sets) == 1:
        return sets[0]
    half = len(sets) // 2
    return _combine(operator, _fold(operator, sets[:half]), _fold(operator, sets[half:]))


def _combine(operator: Operator, left: ValueSet, right: ValueSet) -> ValueSet:
    if isinstance(left, Known) and isinstance(right, Known):
        return _combine_known(operator, left, right)
    # Shannon expansion. A bare predicate on the stack joins the two results below it.
    results: list[ValueSet] = []
    stack: list[int | tuple[ValueSet, ValueSet]] = [(left, right)]
    while stack:
        task = stack.pop()
        if isinstance(task, int):
            inside, outside = results.pop(), results.pop()
            results.append(inside if inside is outside else Opaque(task, inside, outside))
        elif (trivial := _trivial(operator, *task)) is not None:
            results.append(trivial)
        elif predicates := [side.predicate for side in task if isinstance(side, Opaque)]:
            first = max(predicates)
            a, b = ((s.inside, s.outside) if isinstance(s, Opaque) and s.predicate == first else (s, s) for s in task)
            stack += [first, (a[0], b[0]), (a[1], b[1])]
        else:
            results.append(_combine_known(operator, task[0].possible(), task[1].possible()))
    return results[0]


def _trivial(operator: Operator, left: ValueSet, right: ValueSet) -> ValueSet | None:
    """The result, if one operand is nothing or everything and that leaves the other one or a constant."""
    if right is EMPTY or right is EVERYTHING:
        other, without, within = left, operator(False, right is EVERYTHING), operator(True, right is EVERYTHING)
    elif left is EMPTY or left is EVERYTHING:
        other, without, within = right, operator(left is EVERYTHING, False), operator(left is EVERYTHING, True)
    else:
        return None
    return (EVERYTHING if without else other) if within else (None if without else EMPTY)


def _combine_known(operator: Operator, left: Known, right: Known) -> Known:
    if (trivial := _trivial(operator, left, right)) is not None:
        return trivial.possible()
    if left.single and operator is not or_:
        return left if operator(True, left.single in right) else EMPTY
    if right.single and operator is and_:
        return right if right.single in left else EMPTY
    parts = {s: SPACES[s].combine(operator, left.part(s), right.part(s)) for s in {**left.parts, **right.parts}}
    return Known(parts, operator(left.rest, right.rest))
