"""The join: the ways to match a conjunction of patterns with stored facts and computed ones.

A match is a list with a value in each slot. The slots of constants are filled from the start.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any

from owl_lite_reasoner.facts.store import Relation

try:
    import cython
except ImportError:
    from owl_lite_reasoner import no_cython as cython  # type: ignore[no-redef]


@cython.final
@cython.cclass
class Pattern:
    """A stored relation, with the slots of its subject and its object. That of a class has -1 for the object."""

    relation: Relation
    subject: cython.int
    object: cython.int

    def __init__(self, relation: Relation, subject: int, object_: int) -> None:
        self.relation, self.subject, self.object = relation, subject, object_

    @cython.cfunc
    def candidates(self, values: list[Any]) -> list[Any]:
        return self.relation.candidates(values[self.subject], values[self.object] if self.object >= 0 else None)

    @cython.cfunc
    def extended(self, values: list[Any], row: tuple[Any, ...]) -> list[Any] | None:
        if values[self.subject] is not None and values[self.subject] != row[0]:
            return None
        values = values.copy()
        values[self.subject] = row[0]
        if self.object >= 0:
            if values[self.object] is None:
                values[self.object] = row[1]
            elif values[self.object] != row[1]:
                return None
        return values


@cython.final
@cython.cclass
class Join:
    """A step that is not a Pattern is a function of the values so far. It extends them, or gives None if it cannot yet."""

    _constants: list[Any]
    _steps: tuple[Any, ...]
    _poll: Any
    _count: cython.int

    def __init__(self, constants: list[Any], steps: tuple[Any, ...], poll: Callable[[], None]) -> None:
        self._constants, self._steps, self._poll, self._count = constants, steps, poll, 0

    def matches(self) -> list[Any]:
        """Each as its values, and where its facts came from."""
        return self._complete(self._constants, (), self._steps)

    def matches_with(self, at: cython.int, row: tuple[Any, ...]) -> list[Any]:
        """Those in which the pattern in some place matches this row."""
        pattern: Pattern = self._steps[at]
        values = pattern.extended(self._constants, row)
        return [] if values is None else self._complete(values, (row[2],), self._steps[:at] + self._steps[at + 1 :])

    def extending(self, values: list[Any]) -> Iterator[list[Any]]:
        """The values of the matches that agree with these, one at a time."""
        stack: list[Any] = [(values, (), self._steps)]
        while (match := self._next(stack)) is not None:
            yield match[0]

    @cython.cfunc
    def _complete(self, values: list[Any], sources: tuple[Any, ...], steps: tuple[Any, ...]) -> list[Any]:
        found: list[Any] = []
        stack: list[Any] = [(values, sources, steps)]
        while (match := self._next(stack)) is not None:
            found.append(match)
        return found

    @cython.cfunc
    def _next(self, stack: list[Any]) -> tuple[Any, ...] | None:
        while stack:
            values, sources, steps = stack.pop()
            self._count += 1
            if not self._count & 0x3FF:
                self._count = 0
                self._poll()
            if not steps:
                return values, sources
            self._advance(values, sources, steps, stack)
        return None

    @cython.cfunc
    def _advance(self, values: list[Any], sources: tuple[Any, ...], steps: tuple[Any, ...], stack: list[Any]) -> None:
        """Take a computed step if one is ready, and else the pattern with the fewest candidates."""
        at: cython.int
        pattern: Pattern
        best: cython.int = -1
        fewest: list[Any] = []
        for at in range(len(steps)):
            if type(steps[at]) is Pattern:
                pattern = steps[at]
                rows = pattern.candidates(values)
                if not rows:
                    return
                if best < 0 or len(rows) < len(fewest):
                    best, fewest = at, rows
        for at in range(len(steps)):
            if type(steps[at]) is not Pattern:
                extensions = steps[at](values)
                if extensions is not None:
                    stack += [(each, sources, steps[:at] + steps[at + 1 :]) for each in extensions]
                    return
        if best >= 0:
            pattern, rest = steps[best], steps[:best] + steps[best + 1 :]
            for row in fewest:
                extension = pattern.extended(values, row)
                if extension is not None:
                    stack.append((extension, (*sources, row[2]), rest))
