"""Queries, and what they are rewritten to. Arguments are "Variable", "IRI" and "Literal" terms."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from owl_lite_reasoner.model.datatypes.valuesets import ValueSet
from owl_lite_reasoner.model.graphs import reachable
from owl_lite_reasoner.model.terms import Term
from owl_lite_reasoner.model.vocabulary import XSD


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


# The part of the SPARQL algebra that is supported. An expression is a term, or an operator and its operands.

Expression = tuple[Any, ...]


@dataclass(frozen=True)
class Basic:
    """A conjunctive query. Its solutions are the certain answers: a set of bindings of `answer`."""

    atoms: tuple[Atom, ...]
    answer: tuple[Term, ...] = ()
    rewriting: Formula | None = None


@dataclass(frozen=True)
class Values:
    variables: tuple[Term, ...]
    rows: tuple[tuple[Term | None, ...], ...]


@dataclass(frozen=True)
class Operation:
    operator: str  # Join, LeftJoin, Union or Filter
    operands: tuple[Pattern, ...]
    condition: Expression | None = None


Pattern = Basic | Values | Operation


class Count(NamedTuple):
    counted: Term | None  # None for COUNT(*)
    distinct: bool


@dataclass(frozen=True)
class Query:
    pattern: Pattern
    selected: tuple[Term, ...] = ()
    is_ask: bool = False
    distinct: bool = False
    counts: dict[Term, Count] = field(default_factory=dict)
    group_by: tuple[Term, ...] = ()
    order_by: tuple[tuple[Expression, bool], ...] = ()  # each with whether it descends
    limit: int | None = None
    offset: int = 0

    def map(self, change: Callable[[Basic], Basic]) -> Query:
        def changed(pattern: Pattern) -> Pattern:
            if isinstance(pattern, Operation):
                return replace(pattern, operands=tuple(map(changed, pattern.operands)))
            return change(pattern) if isinstance(pattern, Basic) else pattern

        return replace(self, pattern=changed(self.pattern))

    def with_answer_variables(self) -> Query:
        """A variable is existential unless something outside its basic pattern looks at it."""
        needed = {*self.selected, *self.group_by, *(count.counted for count in self.counts.values() if count.counted)}
        needed.update(term for expression, _ in self.order_by for term in mentioned(expression))
        if any(count.counted is None for count in self.counts.values()):
            needed.update(term for term in in_scope(self.pattern) if not is_blank(term))
        return replace(self, pattern=_project(self.pattern, needed))


def is_blank(variable: Term) -> bool:
    return bool(variable[1].startswith("_:"))


def mentioned(expression: Expression | None) -> set[Term]:
    if expression is None or isinstance(expression[1], str):
        return {expression} if expression and is_variable(expression) else set()
    return {variable for operand in expression[1:] for variable in mentioned(operand)}


def constant_pattern(arguments: Sequence[Expression]) -> list[str] | None:
    """The pattern and any flags among the arguments of REGEX, if the query spells them out as strings."""
    rest = arguments[1:]
    is_constant = all(each[0] == "Literal" and each[2] == XSD + "string" for each in rest)
    return [each[1] for each in rest] if is_constant else None


def in_scope(pattern: Pattern) -> list[Term]:
    if isinstance(pattern, Operation):
        return list(dict.fromkeys(term for operand in pattern.operands for term in in_scope(operand)))
    terms = pattern.variables if isinstance(pattern, Values) else [t for atom in pattern.atoms for t in atom.arguments]
    return list(dict.fromkeys(filter(is_variable, terms)))


def _project(pattern: Pattern, needed: set[Term]) -> Pattern:
    if isinstance(pattern, Basic):
        return replace(pattern, answer=tuple(term for term in in_scope(pattern) if term in needed))
    if isinstance(pattern, Values):
        return pattern
    uses = Counter(term for operand in pattern.operands for term in in_scope(operand))
    shared = {term for term, count in uses.items() if count > 1 and pattern.operator != "Union"}
    needed = needed | shared | mentioned(pattern.condition)
    return replace(pattern, operands=tuple(_project(operand, needed) for operand in pattern.operands))
