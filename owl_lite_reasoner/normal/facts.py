"""What a model says of the named individuals, in terms again."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from functools import cache, cached_property

from owl_lite_reasoner.budget import Budget
from owl_lite_reasoner.normal.core import Core
from owl_lite_reasoner.normal.findings import Graph
from owl_lite_reasoner.normal.forms import NormalForms
from owl_lite_reasoner.normal.paths import Paths

Assertion = tuple[int, int, int]  # subject, property, value


class ModelFacts:
    def __init__(self, core: Core, forms: NormalForms, graph: Graph, budget: Budget) -> None:
        self.core, self.graph, self._forms, self._budget = core, graph, forms, budget
        individuals: dict[int, list[int]] = {}
        for individual, nominal in zip(forms.individuals, forms.named, strict=True):
            individuals.setdefault(nominal, []).append(individual)
        self.names = {
            node: [name for nominal in nominals for name in individuals.get(nominal, ())]
            for node, nominals in graph.individuals.items()
        }

    def object_values(self, properties: Collection[int]) -> list[Assertion]:
        names = self.names
        leader, pairs = self._forms.roles.leader, cache(lambda role: list(self._paths.pairs(role)))
        return [
            (subject, property_, value)
            for property_ in properties
            for source, target in pairs(leader(self.core.role(property_)))
            for subject in names[source]
            for value in names[target]
        ]

    def stated_values(self, properties: Collection[int]) -> list[Assertion]:
        """The data values that some axiom names."""
        wanted = frozenset(properties)
        return [
            (subject, property_, literal)
            for stated, pairs in self._stated.items()
            for property_ in self.core.data_supers(stated) & wanted
            for subject, literal in pairs
        ]

    def chosen_values(self, properties: Collection[int]) -> Iterator[Assertion]:
        """The data values that this model could not have chosen otherwise."""
        return (assertion for assertion in self._chosen if assertion[1] in properties)

    @cached_property
    def _paths(self) -> Paths:
        return Paths(self.graph, self._forms.roles, self._budget)

    @cached_property
    def _stated(self) -> dict[int, list[tuple[int, int]]]:
        """The subjects and literals of each data property, without those of its subproperties."""
        literals, data, labels = self._forms.literals, self._forms.data, self.graph.labels
        atoms, stated = set(literals), defaultdict[int, list[tuple[int, int]]](list)
        for node, subjects in self.names.items():
            for atom in atoms & labels[node]:
                pairs = stated[(data.given.get(atom) or data.minimums[atom]).property]
                for subject in subjects:
                    pairs.append((subject, literals[atom]))
        return stated

    @cached_property
    def _chosen(self) -> list[Assertion]:
        forms, chosen = self._forms, []
        watched = frozenset(forms.data_atoms)
        for node, subjects in self.names.items():
            label = self.graph.labels[node]
            witnesses = forms.data.open_witnesses(label & watched, label.__contains__)
            needed = sum(each.number for each in witnesses)
            for _, properties, values in witnesses:
                for value in values.possible() if not values.has_at_least(needed + 1) else ():
                    literal = self.core.ranges.literal(value)
                    chosen += [(subject, property_, literal) for subject in subjects for property_ in properties]
        return chosen
