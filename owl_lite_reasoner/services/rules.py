"""Lets the rules and the other engines feed each other.

What saturation derives is entailed, so the heads that follow from it are asserted. Any other model is only checked:
an instance of a rule that it breaks becomes an axiom, and the engines run again. When no model breaks a rule, every
answer rests on models of the rules too, and so is complete.
"""

from collections import defaultdict
from collections.abc import Iterator
from itertools import product
from typing import Any

from owl_lite_reasoner.budget import Budget
from owl_lite_reasoner.errors import InputError
from owl_lite_reasoner.model.manchester import render
from owl_lite_reasoner.normal.core import Core
from owl_lite_reasoner.normal.facts import ModelFacts
from owl_lite_reasoner.rules import builtins
from owl_lite_reasoner.rules.builtins import BuiltIn
from owl_lite_reasoner.rules.datalog import Binding, Facts, Relation, Rule, close
from owl_lite_reasoner.rules.program import DIFFERENT, SAME, Program

MAX_ROUNDS = 10_000  # in which rules compute values, beyond one for each individual
MAX_VALUES = 1_000_000  # that they compute, beyond ten for each axiom
_COST_OF_A_RUN = 50  # in rounds


class RuleLoop:
    def __init__(self, core: Core, axiom_count: int, individual_count: int, budget: Budget) -> None:
        self.program = Program(core)
        self._terms, self._budget = core.terms, budget
        self._rounds_left, self._values_left = MAX_ROUNDS + individual_count, MAX_VALUES + 10 * axiom_count
        self._computing: Rule | None = None  # the last to have computed a value in this round
        self._computes = {
            rule.axiom
            for rule in self.program.rules
            if any(
                atom.variables
                - {v for each in rule.body if not isinstance(each.predicate, BuiltIn) for v in each.variables}
                for atom in rule.head
            )
        }
        self._added: set[int] = set()
        self._pending: list[int] = []

    def derive(self, model: ModelFacts) -> None:
        """From a model in which all is entailed, except that its elements differ."""
        groups: defaultdict[int, set[int]] = defaultdict(set)
        for group, (classes, axiom) in enumerate(model.core.disjoint_classes):
            for individual in self._terms[axiom][1:] if self._terms[axiom][0] == DIFFERENT and classes else ():
                groups[model.node(individual)].add(group)
        different = _Different(model, lambda a, b: a != b and not groups[a].isdisjoint(groups[b]))
        for rule, binding in self._instances(model, different, chosen=False):
            self._add(self.program.assertions(rule, binding))

    def check(self, model: ModelFacts) -> None:
        for rule, binding in self._instances(model, _Different(model, lambda a, b: a != b), chosen=True):
            self._add(self.program.implication(rule, binding))

    def take(self) -> list[int]:
        """The axioms found since the last call."""
        pending, self._pending = self._pending, []
        return pending

    def _add(self, axioms: Iterator[int]) -> None:
        for axiom in axioms:
            if axiom not in self._added:
                self._added.add(axiom)
                self._pending.append(axiom)

    def _instances(self, model: ModelFacts, different: Relation, chosen: bool) -> Iterator[tuple[Rule, Binding]]:
        program, terms = self.program, self._terms
        facts: Facts = defaultdict(Relation, {DIFFERENT: different})
        written = {atom.predicate for rule in program.rules for atom in rule.head}
        for predicate in (program.read | written) - {DIFFERENT}:
            rows: Any
            if predicate == SAME:
                rows = (pair for names in model.names.values() for pair in product(names, names))
            elif terms[predicate][0] == "ObjectProperty":
                rows = ((a, b) for a, _, b in model.object_values([predicate]))
            elif terms[predicate][0] == "DataProperty":
                values = [*model.stated_values([predicate]), *(model.chosen_values([predicate]) if chosen else ())]
                rows = ((a, program.datum(literal)) for a, _, literal in values)
            else:
                rows = ((each,) for each in model.instances(program.names.get(predicate, predicate)))
            for row in rows:
                facts[predicate].add(row)
        cost = _COST_OF_A_RUN

        def end_round() -> None:
            nonlocal cost
            if self._computing:
                self._rounds_left, cost = self._rounds_left - cost, 1
                if self._rounds_left < 0:
                    raise self._endless(f"{MAX_ROUNDS:,} rounds")
            self._computing = None

        try:
            for rule, binding in close(program.rules, facts, self._budget, end_round):
                if rule.axiom in self._computes:
                    self._computing, self._values_left = rule, self._values_left - 1
                    if self._values_left < 0:
                        raise self._endless(f"{MAX_VALUES:,} values")
                yield rule, binding
        except builtins.TooLarge:
            raise InputError(
                f"a rule computes a value longer than the limit of {builtins.MAX_SIZE:,} characters"
            ) from None

    def _endless(self, limit: str) -> InputError:
        assert self._computing is not None
        rule = render(self._terms, self._computing.axiom)
        return InputError(f"the rule {rule} keeps computing new values, and was stopped at the limit of {limit}")


class _Different(Relation):
    """Computed on demand, since it holds of nearly all pairs."""

    def __init__(self, model: ModelFacts, differ: Any) -> None:
        super().__init__()
        self._model, self._differ = model, differ

    def add(self, row: tuple[Any, ...]) -> bool:
        return not self.matching(row) and super().add(row)

    def matching(self, pattern: Any) -> list[tuple[Any, ...]]:
        everyone = [name for names in self._model.names.values() for name in names] if None in pattern else []
        pairs = product(*(everyone if each is None else [each] for each in pattern))
        node = self._model.node
        return [(a, b) for a, b in pairs if (a, b) in self.rows or self._differ(node(a), node(b))]
