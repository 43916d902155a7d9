"""One rule as a join, whose matches become ground instances."""

from collections.abc import Callable, Mapping
from typing import Any

from owl_lite_reasoner.budget import Budget
from owl_lite_reasoner.errors import InputError
from owl_lite_reasoner.facts.join import Join, Pattern
from owl_lite_reasoner.facts.store import Relation, Row
from owl_lite_reasoner.normal.core import Core
from owl_lite_reasoner.normal.forms import NormalForms
from owl_lite_reasoner.normal.grounding import SAME, Fact, Instance
from owl_lite_reasoner.rules import builtins
from owl_lite_reasoner.rules.builtins import BuiltIn
from owl_lite_reasoner.rules.calls import Call, StoredValues
from owl_lite_reasoner.rules.computed import ComputedValues
from owl_lite_reasoner.rules.program import DIFFERENT, Atom, Program, Rule, Variable


class Plan:
    def __init__(
        self,
        rule: Rule,
        program: Program,
        core: Core,
        forms: NormalForms,
        computed: ComputedValues,
        relations: Mapping[int, Relation],
        values: Callable[[int], StoredValues],
        budget: Budget,
    ) -> None:
        self.axiom, self._forms, self._computed = rule.axiom, forms, computed
        self._constants: list[Any] = []
        self._variables: dict[Variable, int] = {}
        self.stored = [atom for atom in rule.body if atom.is_stored]
        patterns, stored_values = [], {}
        for atom in self.stored:
            subject, object_ = [*self._slots(atom), -1][:2]
            patterns.append(Pattern(relations[atom.predicate], subject, object_))
            if program.is_data_property(atom.predicate):
                stored_values[object_] = values(atom.predicate)
        calls = [
            Call(atom.predicate, self._slots(atom), stored_values)
            for atom in rule.body
            if isinstance(atom.predicate, BuiltIn)
        ]
        self._unless = [self._slots(atom) for atom in rule.body if atom.predicate == DIFFERENT]

        self._has_head = bool(rule.head)
        self._types, self._equalities, self._edges, self._values = [], [], [], []
        for atom in rule.head:
            if atom.predicate == SAME:
                self._equalities.append(self._slots(atom))
            elif len(atom.arguments) == 1:
                self._types.append([forms.conclusions[atom.predicate], *self._slots(atom)])
            elif program.is_data_property(atom.predicate):
                self._values.append([atom.predicate, *self._slots(atom)])
            else:
                self._edges.append([core.role(atom.predicate), *self._slots(atom)])
        self._join = Join(self._constants, (*patterns, *calls), budget.poll)

    def instances(self, at: int = 0, row: Row | None = None) -> list[Instance]:
        """All of them, or those in which the stored atom in some place matches the row."""
        try:
            matches = self._join.matches() if row is None else self._join.matches_with(at, row)
        except builtins.TooLarge:
            limit = f"{builtins.MAX_SIZE:,} characters"
            raise InputError(f"a rule computes a value longer than the limit of {limit}") from None
        return [instance for match in matches if (instance := self._instance(*match))] if matches else matches

    def _instance(self, values: list[Any], body: tuple[Fact, ...]) -> Instance | None:
        """None if it holds whatever the facts. Most of the lists are empty, and a loop skips those fastest."""
        unless, types, edges = [], [], []
        for a, b in self._unless:
            if values[a] == values[b]:
                return None
            unless.append((values[a], values[b]))
        for atom, a in self._types:
            types.append((values[a], atom))
        for a, b in self._equalities:
            if values[a] != values[b]:
                types.append((values[a], values[b]))
        for property_, a, value in self._values:
            for atom in self._computed.atoms(property_, values[value], body, self.axiom):
                types.append((values[a], atom))
        for role, a, b in self._edges:
            edges.append((role, values[a], values[b]))
        return Instance(body, unless, types, edges, self.axiom) if types or edges or not self._has_head else None

    def _slots(self, atom: Atom) -> list[int]:
        slots = []
        for argument in atom.arguments:
            if not isinstance(argument, Variable):
                slots.append(len(self._constants))
                self._constants.append(self._forms.nominals[argument] if isinstance(argument, int) else argument)
            elif argument in self._variables:
                slots.append(self._variables[argument])
            else:
                slots.append(self._variables.setdefault(argument, len(self._constants)))
                self._constants.append(None)
        return slots
