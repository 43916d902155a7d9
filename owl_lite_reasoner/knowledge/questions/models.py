"""The engines' models, indexed so that an expression can be evaluated in them a set of nodes at a time.

An anonymous node stands for many copies of itself. A view is either certain, and has what is entailed of all the copies,
or possible, and has what one model says of any.
"""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Set
from functools import cached_property
from itertools import chain, filterfalse, repeat
from typing import Protocol

from owl_lite_reasoner.el.saturation import Saturation
from owl_lite_reasoner.knowledge.engines import Engines
from owl_lite_reasoner.model.graphs import leaders
from owl_lite_reasoner.normal.facts import ModelFacts
from owl_lite_reasoner.normal.forms import TOP, link_roles


class View(Protocol):
    is_certain: bool

    @property
    def everything(self) -> Set[int]: ...

    def having(self, atoms: Iterable[int]) -> Iterable[int]:
        """The nodes with each of the atoms, in turn."""

    def before(self, roles: Set[int], nodes: Set[int]) -> set[int]:
        """The nodes from which an edge with one of the roles leads to one of these."""

    def nodes(self, entities: Iterable[int]) -> set[int]: ...

    def entities(self, nodes: Set[int]) -> set[int]: ...


class Contexts:
    """The classes in one saturation, whose own indexes serve."""

    def __init__(self, engines: Engines, saturation: Saturation) -> None:
        forms, findings = engines.schema.forms, engines.findings
        self.is_certain = True
        self._saturation, self._link_roles = saturation, frozenset(link_roles(forms))
        atoms = [TOP, *forms.implied, *forms.nominal_atoms, *forms.data.minimums, *forms.data.given]
        self._holders = saturation.holders(atoms, only_anonymous=not forms.class_nominals)
        self.roots = {
            class_: root
            for class_, root in zip(forms.classes, findings.roots, strict=False)
            if saturation.holds(root, TOP)
        }
        self._classes = dict(zip(self.roots.values(), self.roots, strict=True))

    @cached_property
    def everything(self) -> Set[int]:
        return set(self.having([TOP]))

    def having(self, atoms: Iterable[int]) -> Iterable[int]:
        return chain.from_iterable(map(self._holders.items, atoms))

    def before(self, roles: Set[int], nodes: Set[int]) -> set[int]:
        saturation = self._saturation
        found = saturation.sources_by(roles, nodes)
        if not self.is_certain and (upwards := self._link_roles.intersection([role ^ 1 for role in roles])):
            children = {to for node in nodes for _, role, to in saturation.successors(node) if role in upwards}
            individuals = set(filter(None, map(saturation.individual, children)))
            found.update(children, individuals, *map(saturation.aliases, individuals))
        return found

    def nodes(self, entities: Iterable[int]) -> set[int]:
        return {self.roots[each] for each in entities if each in self.roots}

    def entities(self, nodes: Set[int]) -> set[int]:
        return set(map(self._classes.__getitem__, self._classes.keys() & nodes))


class Individuals:
    """The individuals and all that they reach. A named node has the id of one of its names, and the others are negative."""

    def __init__(self, facts: ModelFacts, label: Callable[[int], Iterable[int]], is_certain: bool) -> None:
        self.is_certain, graph = is_certain, facts.graph
        self._leaders = leaders(facts.names.values())
        self._followers = defaultdict[int, list[int]](list)
        for name, leader in self._leaders.items():
            self._followers[leader].append(name)
        numbers = {node: self._leaders.get(names[0], names[0]) for node, names in facts.names.items() if names}
        nodes = {*graph.individuals, *(end for source, _, target in graph.edges for end in (source, target))}
        self._unnamed = {-1 - node for node in nodes - numbers.keys()}
        numbers |= {-1 - number: number for number in self._unnamed}
        self.everything = set(numbers.values())
        self._holders = defaultdict[int, list[int]](list)
        for node, number in numbers.items():
            for atom in graph.labels[node] if node in graph.labels else label(node):
                self._holders[atom].append(number)
        sources = defaultdict[int, defaultdict[int, set[int]]](lambda: defaultdict(set))
        for source, roles, target in [*graph.edges, *((node, (role,), node) for node, role in graph.loops)]:
            for role in roles if source in numbers else ():
                sources[role][numbers[target]].add(numbers[source])
                if target in graph.individuals or not is_certain:  # other copies of the target have other parents
                    sources[role ^ 1][numbers[source]].add(numbers[target])
        self._sources = {
            role: {to: tuple(sorted(each)) for to, each in edges.items()} for role, edges in sources.items()
        }

    def having(self, atoms: Iterable[int]) -> Iterable[int]:
        return chain.from_iterable(map(self._holders.get, atoms, repeat(())))

    def agrees_with(self, other: "Individuals", atoms: Iterable[int]) -> bool:
        """On its nodes and edges, and on some atoms."""
        return (self.everything, self._leaders, self._sources) == (
            other.everything,
            other._leaders,
            other._sources,
        ) and all(set(self.having([atom])) == set(other.having([atom])) for atom in atoms)

    def before(self, roles: Set[int], nodes: Set[int]) -> set[int]:
        found: set[int] = set()
        for sources in map(self._sources.__getitem__, self._sources.keys() & roles):
            targets: Collection[int] = nodes if len(nodes) < len(sources) else sources.keys() & nodes
            found.update(chain.from_iterable(map(sources.get, targets, repeat(()))))
        return found

    def nodes(self, entities: Iterable[int]) -> set[int]:
        nodes = set(entities)
        return {self._leaders.get(each, each) for each in nodes} if self._leaders else nodes

    def entities(self, nodes: Set[int]) -> set[int]:
        named = set(filterfalse(self._unnamed.__contains__, nodes) if self._unnamed else nodes)
        named.update(*map(self._followers.__getitem__, self._followers.keys() & named))
        return named
