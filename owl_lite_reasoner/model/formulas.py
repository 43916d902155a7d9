"""Conjunctive queries, and what they are rewritten to. Arguments are "Variable", "IRI" and "Literal" terms."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

from owl_lite_reasoner.model.datatypes.valuesets import ValueSet
from owl_lite_reasoner.model.graphs import reachable
from owl_lite_reasoner.model.terms import Term


class Atom(NamedTuple):
    """A class with one argument, or a property with two."""

    predicate: str
    arguments: tuple[Term, ...]


def is_variable(term: Term) -> bool:
    return bool(term[0] == "Variable")


def variables(atoms: Iterable[Any]) -> set[Term]:
    return {argument for atom in atoms for argument in atom.arguments if is_variable(argument)}


def components(atoms: Collection[Atom], existential: Collection[Term]) -> Iterator[list[Atom]]:
    """The groups of atoms that existential variables hold together."""
    done: set[Atom] = set()
    for atom in atoms:
        if atom not in done:
            group = reachable([atom], lambda a: (b for b in atoms if {*a.arguments} & {*b.arguments} & {*existential}))
            done |= group
            yield sorted(group)


# A rewriting: a formula over the stored assertions. Variables that nothing outside it needs are existential.


class Restricted(NamedTuple):
    """The subjects of a data property's values in a data range."""

    property: str
    name: str
    values: ValueSet


@dataclass(frozen=True)
class Member:
    """The arguments are all one individual, which is stated to be in one of the classes or to have such an edge."""

    arguments: tuple[Term, ...]
    classes: tuple[str, ...] = ()
    subject_of: tuple[str, ...] = ()
    object_of: tuple[str, ...] = ()
    value_of: tuple[str, ...] = ()  # data properties
    restricted: tuple[Restricted, ...] = ()


@dataclass(frozen=True)
class Link:
    """One of the properties is stated from the first argument to the second, or one of the inverses the other way."""

    arguments: tuple[Term, ...]
    properties: tuple[str, ...]
    inverses: tuple[str, ...] = ()
    is_data: bool = False


@dataclass(frozen=True)
class Junction:
    is_conjunction: bool
    parts: tuple[Formula, ...]

    @property
    def arguments(self) -> tuple[Term, ...]:
        return tuple(dict.fromkeys(argument for part in self.parts for argument in part.arguments))


Formula = Member | Link | Junction


def junction(is_conjunction: bool, parts: Iterable[Formula]) -> Formula:
    flat: list[Formula] = []
    for part in parts:
        flat += part.parts if isinstance(part, Junction) and part.is_conjunction == is_conjunction else [part]
    return flat[0] if len(flat) == 1 else Junction(is_conjunction, tuple(flat))
