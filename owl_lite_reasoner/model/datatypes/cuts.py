"""Subsets of an ordered set, as the ascending points at which membership flips."""

from collections.abc import Callable, Sequence
from typing import Any

Cuts = tuple[Any, ...]


def combine(operator: Callable[[bool, bool], bool], left: Sequence[Any], right: Sequence[Any]) -> Cuts:
    """Apply a Boolean operator, which must be false on (False, False), to two subsets."""
    in_left = in_right = inside = False
    lefts, rights = set(left), set(right)
    result = []
    for cut in sorted(lefts | rights):
        in_left ^= cut in lefts
        in_right ^= cut in rights
        if operator(in_left, in_right) != inside:
            inside = not inside
            result.append(cut)
    return tuple(result)


def but_not(left: bool, right: bool) -> bool:
    return left and not right
