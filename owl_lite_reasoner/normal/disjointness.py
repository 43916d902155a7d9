"""Disjoint properties, kept by member and not as pairs, of which a wide axiom has too many."""

from collections import defaultdict
from collections.abc import Iterable, Iterator


class Disjointness:
    """Groups of pairwise disjoint roles or data properties."""

    def __init__(self) -> None:
        self.groups: list[tuple[list[int], int]] = []  # and the axiom
        self._groups_of: defaultdict[int, list[int]] = defaultdict(list)

    def __bool__(self) -> bool:
        return bool(self.groups)

    def add(self, members: list[int], axiom: int) -> None:
        for member in members:
            self._groups_of[member].append(len(self.groups))
        self.groups.append((members, axiom))

    def concerns(self, properties: frozenset[int]) -> bool:
        return not self._groups_of.keys().isdisjoint(properties)

    def broken_by(self, properties: Iterable[int]) -> Iterator[int]:
        """The axioms that forbid one pair to have all these distinct properties."""
        met = set()
        for property_ in properties:
            for group in self._groups_of.get(property_, ()):
                if group in met:
                    yield self.groups[group][1]
                met.add(group)

    def allows(self, properties: Iterable[int]) -> bool:
        return not self.groups or next(self.broken_by(properties), None) is None
