"""What a model says of the named individuals, in terms again."""

from collections.abc import Collection, Iterator
from functools import cached_property

from owl_lite_reasoner.budget import Budget
from owl_lite_reasoner.model.datatypes.values import write_value
from owl_lite_reasoner.normal.core import Core
from owl_lite_reasoner.normal.findings import Graph
from owl_lite_reasoner.normal.forms import NormalForms
from owl_lite_reasoner.normal.paths import Paths

Assertion = tuple[int, int, int]  # subject, property, value


class ModelFacts:
    def __init__(self, core: Core, forms: NormalForms, graph: Graph, budget: Budget) -> None:
        self.core, self.graph, self._forms, self._budget = core, graph, forms, budget
        named = set(forms.named)
        individuals = {nominal: individual for individual, nominal in forms.nominals.items() if nominal in named}
        self.names = {
            node: [individuals[n] for n in nominals if n in named] for node, nominals in graph.individuals.items()
        }

    def node(self, individual: int) -> int:
        return self._nodes.get(self._forms.nominals.get(individual, 0), -individual)

    def instances(self, class_: int) -> Iterator[int]:
        """None, if the class was not given an atom."""
        atom = self._atoms.get(class_)
        return (name for node, names in self.names.items() if atom in self.graph.labels[node] for name in names)

    def object_values(self, properties: Collection[int]) -> Iterator[Assertion]:
        for property_ in properties:
            for source, target in self._paths.pairs(self.core.role(property_)):
                yield from (
                    (subject, property_, value) for subject in self.names[source] for value in self.names[target]
                )

    def stated_values(self, properties: Collection[int]) -> Iterator[Assertion]:
        """The data values that some axiom names."""
        literals, wanted = self._forms.literals, frozenset(properties)
        for node, subjects in self.names.items():
            for atom in sorted(filter(literals.__contains__, self.graph.labels[node])):
                for property_ in self.core.data_supers(self._forms.data.minimums[atom].property) & wanted:
                    yield from ((subject, property_, literals[atom]) for subject in subjects)

    def chosen_values(self, properties: Collection[int]) -> Iterator[Assertion]:
        """The data values that this model could not have chosen otherwise."""
        return (assertion for assertion in self._chosen if assertion[1] in properties)

    @cached_property
    def _atoms(self) -> dict[int, int]:
        return dict(zip(self._forms.classes, self._forms.implied, strict=True))

    @cached_property
    def _nodes(self) -> dict[int, int]:
        return {nominal: node for node, nominals in self.graph.individuals.items() for nominal in nominals}

    @cached_property
    def _paths(self) -> Paths:
        return Paths(self.graph, self._forms.roles, self._budget)

    @cached_property
    def _chosen(self) -> list[Assertion]:
        forms, terms, chosen = self._forms, self.core.terms, []
        watched = frozenset(forms.data_atoms)
        for node, subjects in self.names.items():
            label = self.graph.labels[node]
            atoms = label & watched
            is_given = len(atoms) == len({forms.data.family(atom) for atom in atoms if atom in forms.literals})
            witnesses = forms.data.witnesses(atoms, label.__contains__) if not is_given else []
            needed = sum(each.number for each in witnesses)
            for _, properties, values in witnesses:
                for value in values.possible() if not values.has_at_least(needed + 1) else ():
                    literal = self.core.ranges.literals.get(value) or terms.add("Literal", *write_value(value))
                    chosen += [(subject, property_, literal) for subject in subjects for property_ in properties]
        return chosen
