"""A built-in as a step of the join."""

from collections.abc import Sequence
from itertools import product
from typing import Any

from owl_lite_reasoner.facts.store import Relation
from owl_lite_reasoner.rules.builtins import BuiltIn
from owl_lite_reasoner.rules.comparison import ValueIndex
from owl_lite_reasoner.rules.data import Datum


class StoredValues:
    """Those of a data property, for a built-in to look up."""

    def __init__(self, relation: Relation) -> None:
        self._relation, self._index, self._size = relation, ValueIndex(), 0

    def equal_to(self, value: Datum) -> list[Datum]:
        for _, each, _ in self._relation.rows[self._size :]:
            self._index.add(each)
        self._size = len(self._relation.rows)
        return self._index.equal_to(value)


class Call:
    def __init__(self, built_in: BuiltIn, slots: list[int], stored: dict[int, StoredValues]) -> None:
        """`stored` has a property for each slot that a stored fact has to match too."""
        self._built_in, self._slots, self._stored = built_in, slots, stored
        self._stored_slots = [slot for slot in slots if slot in stored]

    def __call__(self, values: list[Any]) -> list[list[Any]] | None:
        arguments = list(map(values.__getitem__, self._slots))
        if not self._built_in.can_run(arguments):
            return None
        if None not in arguments:
            return [values] if self._built_in.solutions(arguments) else []
        sought = None in map(values.__getitem__, self._stored_slots)
        if sought and self._built_in.is_composite:
            return None
        solutions = self._built_in.solutions(arguments)
        if sought:
            solutions = [row for each in solutions for row in self._stored_forms(each, values)]
        return [extended for row in solutions if (extended := self._extended(values, row))]

    def _stored_forms(self, solution: Sequence[Datum], values: list[Any]) -> list[Sequence[Datum]]:
        """A relation is searched by identity, so a value that is computed for one gives way to its equals there."""
        options = [
            self._stored[slot].equal_to(value) if values[slot] is None and slot in self._stored else [value]
            for slot, value in zip(self._slots, solution, strict=True)
        ]
        return [row for row in product(*options) if self._built_in.solutions(row)]

    def _extended(self, values: list[Any], row: Sequence[Datum]) -> list[Any] | None:
        extended = values.copy()
        for slot, value in zip(self._slots, row, strict=True):
            if extended[slot] is None:
                extended[slot] = value
            elif extended[slot] != value:
                return None
        return extended
