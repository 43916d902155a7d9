"""Semi-naive evaluation of rules, with joins over indexes.

rule   B1, …, Bn → H, each Biσ is a fact or a true built-in, some Biσ is new  ⟹  Hσ is a fact
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import product
from typing import Any, NamedTuple

from owl_lite_reasoner.budget import Budget
from owl_lite_reasoner.rules.builtins import BuiltIn
from owl_lite_reasoner.rules.comparison import ValueIndex
from owl_lite_reasoner.rules.data import Datum

Row = tuple[Any, ...]


class Variable(NamedTuple):
    term: int


class Atom(NamedTuple):
    """The predicate is a BuiltIn, or the key of a relation. An argument is a Variable, an individual or a Datum."""

    predicate: Any
    arguments: Row

    @property
    def variables(self) -> set[Variable]:
        return {each for each in self.arguments if isinstance(each, Variable)}


class Rule(NamedTuple):
    body: tuple[Atom, ...]
    head: tuple[Atom, ...]
    axiom: int


class Relation:
    def __init__(self) -> None:
        self.rows: dict[Row, None] = {}
        self._indexes: dict[int, defaultdict[Any, list[Row]]] = {}
        self._values = ValueIndex()  # of a data property
        self._unlisted: list[Datum] = []

    def add(self, row: Row) -> bool:
        if row in self.rows:
            return False
        self.rows[row] = None
        for place, index in self._indexes.items():
            index[row[place]].append(row)
        if type(row[-1]) is Datum:
            self._unlisted.append(row[-1])
        return True

    def equal_to(self, value: Datum) -> list[Datum]:
        """The values of this data property that a built-in takes as equal to that one."""
        for each in self._unlisted:
            self._values.add(each)
        self._unlisted.clear()
        return self._values.equal_to(value)

    def matching(self, pattern: Sequence[Any]) -> Sequence[Row]:
        """None in the pattern matches anything. A relation has at most two places."""
        if None not in pattern:
            return [tuple(pattern)] * (tuple(pattern) in self.rows)
        place = next((at for at, value in enumerate(pattern) if value is not None), None)
        if place is None:
            return list(self.rows)
        if place not in self._indexes:
            self._indexes[place] = defaultdict(list)
            for row in self.rows:
                self._indexes[place][row[place]].append(row)
        return self._indexes[place].get(pattern[place], ())


Facts = defaultdict[Any, Relation]
Binding = dict[Variable, Any]


def join_order(body: Sequence[Atom], bound: set[Variable]) -> list[Atom] | None:
    """Built-ins as soon as they can run, and else the atom with least left open. None if one can never run."""
    order, rest, bound = [], list(body), set(bound)

    def cost(atom: Atom) -> tuple[float, ...]:
        known = [not isinstance(each, Variable) or each in bound for each in atom.arguments]
        if isinstance(atom.predicate, BuiltIn):
            waits = atom.predicate.is_composite and not (atom.variables - bound).isdisjoint(_looked_up(rest))
            return (0,) if atom.predicate.can_run(known) and not waits else (float("inf"),)
        return (0,) if all(known) else (1, not any(known), -len(known))

    while rest:
        if cost(atom := min(rest, key=cost))[0] > 1:
            return None
        rest.remove(atom)
        order.append(atom)
        bound |= atom.variables
    return order


def ground(atom: Atom, binding: Binding) -> Row:
    return tuple([binding.get(each) if type(each) is Variable else each for each in atom.arguments])


def close(
    rules: Sequence[Rule], facts: Facts, budget: Budget, on_round: Callable[[], None]
) -> Iterator[tuple[Rule, Binding]]:
    """Add all consequences to the facts, and yield each instance of a rule whose head did not hold before."""
    plans = [
        (rule, atom, join_order([*rule.body[:at], *rule.body[at + 1 :]], atom.variables) or [])
        for rule in rules
        for at, atom in enumerate(rule.body)
        if not isinstance(atom.predicate, BuiltIn)
    ]
    matches = [(rule, _joined([{}], join_order(rule.body, set()) or [], facts, budget)) for rule in rules]
    while matches:
        # After the first round, a match has to use a fact that is new.
        new: defaultdict[Any, list[Row]] = defaultdict(list)
        for rule, bindings in matches:
            for binding in bindings:
                heads = [(atom.predicate, ground(atom, binding)) for atom in rule.head]
                added = [(predicate, row) for predicate, row in heads if facts[predicate].add(row)]
                for predicate, row in added:
                    new[predicate].append(row)
                if added or not heads:
                    yield rule, binding
        on_round()
        matches = [
            (rule, _joined(list(_extended({}, atom, new[atom.predicate])), rest, facts, budget))
            for rule, atom, rest in plans
            if atom.predicate in new
        ]


def _joined(bindings: list[Binding], atoms: list[Atom], facts: Facts, budget: Budget) -> list[Binding]:
    for at, atom in enumerate(atoms):
        find: Callable[[Row], Sequence[Sequence[Any]]]
        if isinstance(atom.predicate, BuiltIn):
            later = _looked_up(atoms[at + 1 :])
            stored = {place: facts[later[each]] for place, each in enumerate(atom.arguments) if each in later}
            find = partial(_stored_solutions, atom.predicate, stored) if stored else atom.predicate.solutions
        else:
            find = facts[atom.predicate].matching
        extended: list[Binding] = []
        for binding in bindings:
            budget.poll()
            extended += _extended(binding, atom, find(ground(atom, binding)))
        bindings = extended
    return bindings


def _looked_up(atoms: Sequence[Atom]) -> dict[Variable, Any]:
    """A relation for each variable that stands in one."""
    return {
        each: atom.predicate for atom in atoms if not isinstance(atom.predicate, BuiltIn) for each in atom.variables
    }


def _stored_solutions(built_in: BuiltIn, stored: dict[int, Relation], arguments: Row) -> list[Sequence[Any]]:
    """A relation is searched by identity, so a value that is computed for one gives way to its equals there."""
    solutions = built_in.solutions(arguments)
    if all(arguments[place] for place in stored):
        return solutions
    options = (
        [stored[at].equal_to(value) if at in stored and not arguments[at] else [value] for at, value in enumerate(row)]
        for row in solutions
    )
    return [row for each in options for row in product(*each) if built_in.solutions(row)]


def _extended(binding: Binding, atom: Atom, rows: Sequence[Sequence[Any]]) -> Iterator[Binding]:
    for row in rows:
        extended = dict(binding)
        for argument, value in zip(atom.arguments, row, strict=True):
            if (extended.setdefault(argument, value) if type(argument) is Variable else argument) != value:
                break
        else:
            yield extended
