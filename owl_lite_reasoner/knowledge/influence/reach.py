"""Follows the flows through the assertions: forwards to all that an edit may change, backwards to all that this needs.

Individuals that may be equal, or between which edges may be inferred, are entangled. Anything can pass among them.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable
from copy import copy
from functools import cached_property
from itertools import chain
from typing import NamedTuple

from owl_lite_reasoner.budget import Budget
from owl_lite_reasoner.facts.assertions import KINDS
from owl_lite_reasoner.knowledge.influence.flows import Flows
from owl_lite_reasoner.knowledge.influence.keys import Keys
from owl_lite_reasoner.knowledge.influence.network import End, Network
from owl_lite_reasoner.knowledge.influence.nominals import Exposure, relates_nominals
from owl_lite_reasoner.knowledge.influence.outline import Outline, Unbounded, nominals
from owl_lite_reasoner.knowledge.modules import Modules
from owl_lite_reasoner.knowledge.questions.expression import Expression
from owl_lite_reasoner.model.terms import TOP_OBJECT_PROPERTY, Terms

SMALL_SCHEMA = 500  # axioms; of a larger one, only a module is used
_LONGEST_HISTORY = 2000


class Change(NamedTuple):
    restated: set[int]  # the individuals whose own assertions have changed
    edges: list[list[End]]  # that came or went


class Influence:
    """It gives up where individuals can affect each other along no asserted edge. docs/edits.md lists the cases."""

    def __init__(self, terms: Terms, axioms: Iterable[int], budget: Budget, with_values: bool = False) -> None:
        """`with_values` also follows the inferred values of object properties."""
        self._terms, self._with_values = terms, with_values
        self._network = Network(terms)
        self._schema: set[int] = set()
        self._entangled: set[int] = set()  # it only grows, so it holds for the ontology before an edit too
        self._bonds: defaultdict[int, set[int]] = defaultdict(set)  # between entangled ones that share no edge
        self._analysed = -1  # the number of asserted classes that the flows know
        self._guesses_all = False
        self._is_bounded = True
        self._question: Expression | None = None
        self.history: list[Change] | None = None  # kept once a caller has started it, while it is short
        # If so, all that it says holds only while no nominal is entailed to equal another individual.
        self.may_merge_nominals = False
        try:
            for axiom in budget.polled(axioms):
                if terms[axiom][0] not in KINDS:
                    self._schema.add(axiom)
                elif edge := self._network.edge(axiom):
                    self._network.link(axiom, *edge)
                else:
                    self._network.add(axiom)
            if TOP_OBJECT_PROPERTY in terms.subterms(each for each in self._schema if terms[each][0] != "DLSafeRule"):
                raise Unbounded
            self.nominals = nominals(terms, self._schema)
            self._keys = Keys(terms, self._schema, (each for own in self._network.own.values() for each in own))
            self._catch_up([], budget)
        except Unbounded:
            self._is_bounded = False

    def edit(
        self, added: Collection[int], removed: Collection[int], budget: Budget, moved: Iterable[int] = ()
    ) -> set[int] | None:
        """Take in some assertions, and the individuals that have come or gone.

        Return the individuals whose types, equals or values may change, or None for all.
        Unless it is None, the hierarchies stay as they are. After an exception, it is None from then on.
        """
        if not self._is_bounded:
            return None
        self._is_bounded = False
        try:
            change = self._apply(added, removed)
            change.restated.update(moved)
            self._catch_up(self._touched(change), budget)
        except Unbounded:
            return None
        if (affected := self.reached([change], budget)) is None:
            return None
        if self.history is not None:
            self.history.append(change)
            self.history = self.history if len(self.history) < _LONGEST_HISTORY else None
        if self._with_values:  # a value may have gained or lost a name, for the neighbours and all that equal them
            neighbours = [(other, 0) for each in affected & self._entangled for other in self._network.neighbours(each)]
            affected.update(self._spread(neighbours, None, budget))
        self._is_bounded = True
        return affected

    def reached(self, changes: Iterable[Change], budget: Budget) -> set[int] | None:
        """The individuals whose atoms may differ since before some edits, or None for all."""
        reached = self._spread([seed for change in changes for seed in self._seeds(change)], True, budget)
        return None if any(map(reached.get, self.nominals)) else set(reached)

    def reaches_nominals(self, changes: Iterable[Change], budget: Budget) -> bool:
        """For some that `edit` has taken in, and which therefore restate none."""
        ways = ((each, label) for each in self.nominals for label in self._network.edges[each])
        return not all(self._is_inert(*each) for each in ways) and self.reached(changes, budget) is None

    def asking(self, question: Expression, of_classes: bool, budget: Budget) -> "Influence | None":
        """One that also follows who is an instance of a class expression, or None if that opens other ways.

        It is only to be read, and only until the next edit. With `of_classes`, an edit that reaches no nominal leaves the
        expression where it is in the hierarchy.
        """
        view = copy(self)
        view._question = question
        labels = [2 * each + way for each in self._terms.of_kinds(["ObjectProperty"]) for way in (0, 1)]
        try:
            view._analyse(budget)
            if view._flows.ties(labels) != self._flows.ties(labels):
                return None
            view._check_nominals(view._flows)
            if of_classes:
                view._check_classes(budget)
        except Unbounded:
            return None
        return None if self._entangled and view._flows.has_guesses and not self._guesses_all else view

    def part(self, individuals: Collection[int], budget: Budget, classes: Iterable[int] = ()) -> list[int]:
        """Axioms that entail of the individuals all that the ontology does, and that show a contradiction among them."""
        network, flows = self._network, self._flows
        individuals = set(individuals)
        seeds = [(each, flows.everything) for each in individuals | self.nominals]
        if self._with_values:
            seeds += [
                (other, 0) for each in individuals for other in network.neighbours(each) if other in self._entangled
            ]
        needed = self._spread(seeds, False, budget)
        assertions: set[int] = set()
        differences: defaultdict[int, list[int]] = defaultdict(list)
        for individual, atoms in needed.items():
            assertions |= network.own[individual]
            for label, edges in network.edges[individual].items():
                is_read = atoms == flows.everything or flows.asked(atoms, label)
                if individual in individuals or (is_read and not self._is_inert(individual, label)):
                    assertions.update(edges)
                elif edges:
                    assertions.add(next(iter(edges)))  # for the domain
            for axiom in network.differences[individual]:
                differences[axiom].append(individual)
        for axiom, members in differences.items():
            if len(members) == len(network.members[axiom]) or len(self._terms[axiom]) - 1 > len(network.members[axiom]):
                assertions.add(axiom)
            elif len(members) > 1:
                assertions.add(self._terms.add_set("DifferentIndividuals", members))
        return [*self._schema_for([*assertions, *classes]), *sorted(assertions)]

    def _apply(self, added: Collection[int], removed: Collection[int]) -> Change:
        """Edit the network."""
        network, terms = self._network, self._terms
        restated: set[int] = set()
        edges: list[list[End]] = []
        lists = [[each for each in side if terms[each][0] == "DifferentIndividuals"] for side in (added, removed)]
        kept: set[int] = set()  # if one list replaces another, the members of both differ as before
        if len(lists[0]) == len(lists[1]) == 1:
            kept = set(terms[lists[0][0]][1:]).intersection(terms[lists[1][0]][1:])
        for axiom in removed:
            self._keys.remove(axiom)
        for axiom in added:
            self._keys.add(axiom)
        for axioms, change, relink in [(removed, network.remove, network.unlink), (added, network.add, network.link)]:
            for axiom in axioms:
                if edge := network.edge(axiom):
                    edges.append(relink(axiom, *edge))
                elif terms[axiom][0] == "DifferentIndividuals" and len(set(terms[axiom][1:])) == len(terms[axiom]) - 1:
                    restated.update(set(change(axiom)) - kept)
                else:
                    restated.update(change(axiom))
        return Change(restated, edges)

    def _touched(self, change: Change) -> set[int]:
        """The individuals that it may entangle."""
        counting = [
            other
            for individual in change.restated
            for label, neighbours in self._network.edges[individual].items()
            if self._flows.limits(label ^ 1)
            for other in neighbours.values()
        ]
        return {*change.restated, *counting, *(end.individual for pair in change.edges for end in pair)}

    def _seeds(self, change: Change) -> list[tuple[int, int]]:
        """Individuals, each with the atoms that an edit can change there at first hand."""
        network, flows, (restated, edges) = self._network, self._flows, change
        seeds = [(individual, flows.everything) for individual in restated]
        for individual, label, is_only in chain.from_iterable(edges):
            atoms = 0 if self._is_inert(individual, label) else flows.gained(label, is_only)
            if atoms or individual in self._entangled or (self._with_values and flows.is_named(label)):
                seeds.append((individual, atoms))
        for first, second in edges:
            # Either end shows whether two edges between them have disjoint properties. A loop gives atoms of its own.
            lesser = min(first, second, key=lambda end: len(network.edges[end.individual][end.label]))
            seeds.append((lesser.individual, flows.everything if first.individual == second.individual else 0))
        return seeds

    def _spread(self, seeds: list[tuple[int, int]], forwards: bool | None, budget: Budget) -> dict[int, int]:
        """With no direction, only among the entangled."""
        flows, entangled = self._flows, self._entangled
        reached: dict[int, int] = {}
        while seeds:
            individual, atoms = seeds.pop()
            before = reached.get(individual)
            atoms = flows.everything if individual in entangled else atoms | (before or 0)
            if atoms == before:
                continue
            budget.poll()
            reached[individual] = atoms
            for label, edges in self._network.edges[individual].items():
                if forwards and (passed := flows.sent(atoms, label)):
                    seeds += [(other, passed) for other in edges.values() if not self._is_inert(other, label ^ 1)]
                elif (
                    forwards is False
                    and (passed := flows.asked(atoms, label))
                    and not self._is_inert(individual, label)
                ):
                    seeds += [(other, passed) for other in edges.values()]
                elif individual in entangled and (
                    flows.entangles(label) or flows.limits(label) or flows.limits(label ^ 1)
                ):
                    seeds += [(other, 0) for other in edges.values() if other in entangled]
            seeds += [(other, 0) for other in self._bonds.get(individual, ())]
        return reached

    def _is_inert(self, individual: int, label: int) -> bool:
        if individual in self._entangled:
            return False
        nominal = individual if individual in self.nominals else None
        return self._flows.is_inert(self._flows.certain(self._network.types(individual), nominal), label)

    def _catch_up(self, individuals: Collection[int], budget: Budget) -> None:
        """Bring the flows up to date, and see whether some individuals have become entangled."""
        network, is_new = self._network, self._analysed != len(self._network.classes)
        if is_new:
            self._analyse(budget)
            individuals = {*network.own, *network.edges}
        pending = [each for individual in budget.polled(individuals) for each in self._entangled_by(individual)]
        while pending:
            if (individual := pending.pop()) not in self._entangled:
                self._entangled.add(individual)
                pending += self._counted(individual)
        if self._entangled and self._flows.has_guesses and not self._guesses_all:
            self._guesses_all = is_new = True
            self._analyse(budget)
        if self.nominals:
            self._keep_apart({*network.own, *network.edges} if is_new else individuals, is_new, budget)

    def _keep_apart(self, individuals: Iterable[int], is_new: bool, budget: Budget) -> None:
        """See that no individual can be guessed to equal a nominal, and that no class can tell anything of one."""
        network, flows = self._network, self._flows
        if not self._entangled.isdisjoint(self.nominals):
            raise Unbounded
        for individual in budget.polled(individuals):
            flows.check_types(network.types(individual), individual)
            for label, edges in network.edges[individual].items():
                self._expose(individual, flows.exposures(label) if edges else [])
        if is_new:
            self._check_nominals(flows)
            self._check_classes(budget)

    def _check_nominals(self, flows: Flows) -> bool:
        """Whether two may turn out to be equal."""
        if not flows.nominals.targets() <= self.nominals:
            raise Unbounded
        exposures = {each: flows.check_nominal(self._network.types(each), each) for each in self.nominals}
        return sum(self._expose(*each) for each in exposures.items()) > 0

    def _check_classes(self, budget: Budget) -> None:
        if self._check_nominals(Flows(self._outline, False, False, budget, beside=self._flows)):
            axioms = {*self._schema, *self.part([], budget)}
            if relates_nominals(self._terms, axioms, self._question, self.nominals, budget):
                raise Unbounded

    def _expose(self, individual: int, exposures: list[Exposure]) -> bool:
        """Whether it may turn out to equal a nominal."""
        may_merge = False
        for atom, is_guess, is_sure in exposures:
            lists = self._flows.nominals.lacking(atom, individual)
            if lists and is_sure:
                raise Unbounded
            if lists and not any(self._network.differ({individual, *each}) for each in lists):
                if is_guess or min(map(len, lists)) > 1 or self._terms[individual][0] != "NamedIndividual":
                    raise Unbounded
                self.may_merge_nominals = may_merge = True
        return may_merge

    def _analyse(self, budget: Budget) -> None:
        classes = sorted(self._network.classes)
        schema = sorted(self._schema) if self.nominals else self._schema_for(classes)
        self._outline = Outline(self._terms, schema, classes, self._question)
        self._flows = Flows(self._outline, self._with_values, self._guesses_all, budget)
        self._analysed = len(classes)

    def _entangled_by(self, individual: int) -> set[int]:
        network, flows, terms = self._network, self._flows, self._terms
        found = set(self._counted(individual)) if individual in self._entangled else set()
        counted: defaultdict[tuple[int, int], set[int]] = defaultdict(set)
        for label, edges in network.edges[individual].items():
            if flows.entangles(label):
                found.update(edges.values())
            for limit in flows.limits(label):
                counted[limit.role, limit.room].update(edges.values())
        for (_, room), neighbours in counted.items():
            if len(neighbours) > room and not network.differ(neighbours):
                found |= neighbours
        for axiom in network.own[individual]:
            if terms[axiom][0] == "SameIndividual":
                found |= self._bind(individual, {terms[axiom][1]})
            elif twins := self._keys.twins(axiom):
                found |= self._bind(individual, {min(twins)})
            elif terms[axiom][0] == "ClassAssertion" and (closure := network.closure(terms[axiom][1])):
                along = (
                    edges for label, edges in network.edges[individual].items() if flows.includes(closure[0], label)
                )
                if {other for edges in along for other in edges.values()} != set(closure[1]):
                    found |= self._bind(individual, set(closure[1]))
        return found | {individual} if found else found

    def _bind(self, individual: int, others: set[int]) -> set[int]:
        self._bonds[individual] |= others
        for other in others:
            self._bonds[other].add(individual)
        return {individual, *others}

    def _counted(self, individual: int) -> list[int]:
        """If an individual is merged with another, so may these neighbours be with those of the other."""
        edges = self._network.edges[individual]
        return [other for label in edges if self._flows.limits(label) for other in edges[label].values()]

    def _schema_for(self, seeds: Iterable[int]) -> list[int]:
        if self._question:
            asked = self._question.terms
            entities = (self._terms.ids.get(asked[each]) for each in asked.of_kinds(["Class"]))
            seeds = [*seeds, *filter(None, entities)]
        is_small = len(self._schema) <= SMALL_SCHEMA
        return sorted(self._schema if is_small else self._modules.axioms(self._schema, seeds))

    @cached_property
    def _modules(self) -> Modules:
        return Modules(self._terms, all_properties=True)
