"""How rules and keys meet the engines: an engine tells a grounder its facts, and is given ground instances to apply."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, Protocol

SAME = -1  # in place of a class or a property: the relation of an individual to each of its names

Fact = tuple[int, int]  # a nominal, and an atom of its individual


@dataclass
class Vocabulary:
    """The terms for which rules need atoms."""

    read: set[int] = field(default_factory=set)  # classes, properties, and perhaps SAME
    written: set[int] = field(default_factory=set)
    keyed: set[int] = field(default_factory=set)  # the data properties that keys read
    computed_with: set[int] = field(default_factory=set)  # those that rules read
    individuals: set[int] = field(default_factory=set)
    room: int = 0  # for how many computed values to set atoms aside


class Instance(NamedTuple):
    """If the body holds and no pair in `unless` is one individual, the types and edges follow; with none, a clash."""

    body: Sequence[Fact]
    unless: Sequence[tuple[int, int]]
    types: Sequence[Fact]
    edges: Sequence[tuple[int, int, int]]  # role, subject, object
    axiom: int


class Grounder(Protocol):
    def start(self) -> list[Instance]:
        """Those that need no fact."""

    def notice(self, nominal: int, atom: int) -> list[Instance]:
        """Those that a new fact completes."""

    def inspect(self, label: Iterable[int]) -> None:
        """Given an individual's atoms in a finished model, note the rules that may apply to a value with no name."""


Grounding = Callable[[], Grounder]


class OutOfAtoms(Exception):
    """Rules have computed more values than atoms were set aside for."""
