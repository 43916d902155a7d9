"""Small systems of linear inequalities over the natural numbers, solved exactly."""

from collections.abc import Callable
from fractions import Fraction
from math import floor
from typing import NamedTuple


class Bound(NamedTuple):
    """The sum of some variables is at least, or at most, a number."""

    variables: frozenset[int]
    at_least: bool
    number: int


def solve(bounds: list[Bound], poll: Callable[[], None]) -> dict[int, int] | None:
    """The variables that are not zero in one solution, found by branch and bound."""
    stack = [bounds]
    while stack:
        system = stack.pop()
        if (point := _relaxed(system, poll)) is None:
            continue
        variable = next((variable for variable, value in point.items() if value.denominator > 1), None)
        if variable is None:
            return {variable: int(value) for variable, value in point.items() if value}
        alone, below = frozenset([variable]), floor(point[variable])
        stack += [[*system, Bound(alone, False, below)], [*system, Bound(alone, True, below + 1)]]
    return None


def _relaxed(bounds: list[Bound], poll: Callable[[], None]) -> dict[int, Fraction] | None:
    """A rational solution, by the dual simplex method with Bland's rule. Slack variables have negative numbers."""
    # Each basic variable is a constant plus a combination of the others, which are zero.
    constants: dict[int, Fraction] = {}
    rows: dict[int, dict[int, Fraction]] = {}
    for at, (variables, at_least, number) in enumerate(bounds):
        sign = Fraction(1 if at_least else -1)
        constants[~at], rows[~at] = -sign * number, dict.fromkeys(variables, sign)
    while (leaving := min((basic for basic in rows if constants[basic] < 0), default=None)) is not None:
        poll()
        row = rows.pop(leaving)
        entering = min((variable for variable, factor in row.items() if factor > 0), default=None)
        if entering is None:
            return None
        pivot = row.pop(entering)
        row = {variable: -factor / pivot for variable, factor in row.items()} | {leaving: 1 / pivot}
        constant = -constants.pop(leaving) / pivot
        for basic, other in rows.items():
            if weight := other.pop(entering, None):
                constants[basic] += weight * constant
                for variable, factor in row.items():
                    other[variable] = other.get(variable, 0) + weight * factor
        constants[entering], rows[entering] = constant, row
    return {variable: value for variable, value in constants.items() if variable >= 0}
