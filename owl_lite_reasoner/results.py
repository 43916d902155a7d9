"""What reasoning finds, over term ids. The knowledge base fills these in; adapters and the command line read them."""

from bisect import bisect_left
from collections.abc import Callable, Iterable, Iterator
from dataclasses import astuple, dataclass, field, replace
from functools import cached_property, partial
from itertools import chain, combinations, filterfalse, product
from typing import Any

from owl_lite_reasoner.model.graphs import reachable
from owl_lite_reasoner.model.ntriples import ntriples
from owl_lite_reasoner.model.ontology import Omission, Ontology


@dataclass(frozen=True)
class Wanted:
    """What to infer besides the class hierarchy and the types."""

    properties: bool = False
    object_values: bool = False
    data_values: bool = False
    expression: int | None = None  # to be placed in the class hierarchy as if it had a name

    def __or__(self, other: "Wanted") -> "Wanted":
        return Wanted(*(a or b for a, b in zip(astuple(self), astuple(other), strict=True)))


@dataclass
class Taxonomy:
    """A transitively reduced hierarchy. Each group of equivalent entities is a node, named by one of its members."""

    top: int
    bottom: int
    node: dict[int, int]  # of every entity, top and bottom included; those two name their own nodes
    groups: dict[int, list[int]]  # the members of the nodes that have several
    parents: dict[int, tuple[int, ...]]  # of every node but bottom: (top,) for a root, () for top

    def members(self, node: int) -> list[int]:
        return self.groups.get(node) or [node]

    def unsatisfiable(self) -> list[int]:
        """The entities that are equivalent to the bottom one."""
        return self.members(self.bottom)[1:]

    def add_synonyms(self, synonyms: dict[int, list[int]]) -> None:
        """Put further entities in the nodes of those that they are equivalent to."""
        for entity, others in synonyms.items():
            node = self.node[entity]
            self.node |= dict.fromkeys(others, node)
            self.groups.setdefault(node, [node]).extend(others)

    def about(self, entities: Iterable[int], nodes: Iterable[int] = ()) -> "Taxonomy":
        """Just enough of it to give the links of some entities, and the members of some further nodes."""
        own = sorted({self.node[each] for each in entities if each in self.node})
        parents = {node: self.parents[node] for node in own if node != self.bottom}
        needed = sorted(self.groups.keys() & chain(own, nodes, *parents.values()))
        return Taxonomy(self.top, self.bottom, self.node, {node: self.groups[node] for node in needed}, parents)

    def ancestors(self, nodes: Iterable[int]) -> set[int]:
        """The nodes, and all above them."""
        return reachable(nodes, self.above)

    def relatives(
        self, entity: int, step: "Callable[[Taxonomy, int], Iterable[int]] | None", direct: bool
    ) -> list[int]:
        """The other named entities that are `above` or `below` one, or equivalent to it if there is no step."""
        nodes = step(self, self.node[entity]) if step else [self.node[entity]]
        return [
            each
            for each in self.named(reachable(nodes, partial(step, self)) if step and not direct else nodes)
            if each != entity
        ]

    def named(self, nodes: Iterable[int]) -> list[int]:
        return [each for node in nodes for each in self.members(node) if each not in (self.top, self.bottom)]

    def links(self) -> Iterator[tuple[int, int]]:
        """Each entity with each of its direct parents, other than the top entity."""
        top, groups = self.top, self.groups
        for node, parents in self.parents.items():
            for parent in parents:
                if node in groups or parent in groups:
                    yield from product(self.members(node), self.named([parent]))
                elif parent != top:
                    yield node, parent

    def above(self, node: int) -> Iterable[int]:
        return self.parents[node] if node != self.bottom else self._leaves

    def below(self, node: int) -> Iterable[int]:
        return () if node == self.bottom else self.children[node] or [self.bottom]

    @cached_property
    def _leaves(self) -> list[int]:
        return [node for node, children in self.children.items() if not children]

    def below_top(self, nodes: Iterable[int]) -> list[int]:
        """The members of the nodes other than the top one."""
        return [member for node in nodes if node != self.top for member in self.members(node)]

    @cached_property
    def children(self) -> dict[int, list[int]]:
        children: dict[int, list[int]] = {node: [] for node in self.parents}
        for node, parents in self.parents.items():
            for parent in parents:
                children[parent].append(node)
        return children


@dataclass
class Inferences:
    """All that one run found. It is true even if incomplete. An inconsistent ontology has nothing else."""

    ontology: Ontology
    consistent: bool
    classes: Taxonomy
    types: dict[int, tuple[int, ...]] = field(default_factory=dict)  # named individual: its direct class nodes
    same: list[list[int]] = field(default_factory=list)  # groups of two or more equal named individuals
    # These four are None unless they were asked for.
    object_properties: Taxonomy | None = None
    data_properties: Taxonomy | None = None
    object_values: list[tuple[int, int, int]] | None = None  # subject, property, named individual
    data_values: list[tuple[int, int, int]] | None = None  # subject, property, literal
    omissions: list[Omission] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    engines: tuple[str, ...] = ()
    timed_out: bool = False

    @property
    def complete(self) -> bool:
        return not self.consistent or not (self.omissions or self.timed_out)

    def instances(self, class_: int, direct: bool) -> list[int]:
        node = self.classes.node[class_]
        nodes = {node} if direct else reachable([node], self.classes.below)
        return [individual for individual, types in self.types.items() if nodes.intersection(types)]

    def only(self, wanted: Wanted) -> "Inferences":
        flags = dict.fromkeys(["object_properties", "data_properties"], wanted.properties)
        flags |= {"object_values": wanted.object_values, "data_values": wanted.data_values}
        dropped: dict[str, Any] = {
            name: None for name, flag in flags.items() if not flag and getattr(self, name) is not None
        }
        return replace(self, **dropped) if dropped else self

    def about(self, entities: set[int]) -> "Inferences":
        """What is inferred of some entities, and of those equivalent to them."""
        ordered = sorted(entities)
        types = {each: self.types[each] for each in ordered if each in self.types}

        def values(rows: list[tuple[int, int, int]] | None) -> list[tuple[int, int, int]] | None:
            return rows and [row for each in ordered for row in rows[span(rows, each)]]

        return replace(
            self,
            classes=self.classes.about(entities, chain.from_iterable(types.values())),
            types=types,
            same=list(filterfalse(entities.isdisjoint, self.same)),
            object_properties=self.object_properties and self.object_properties.about(entities),
            data_properties=self.data_properties and self.data_properties.about(entities),
            object_values=values(self.object_values),
            data_values=values(self.data_values),
        )

    def facts(self) -> Iterator[tuple[str, ...]]:
        """The lines of the facts format, unsorted, each as its fields."""
        if not self.consistent:
            yield ("inconsistent",)
            return
        iri, classes = self.ontology.terms.iri, self.classes
        for node, members in classes.groups.items():
            if node == classes.bottom:
                yield from (("unsatisfiable", iri(member)) for member in members if member != node)
            else:
                yield from (("equivalent", *pair) for pair in combinations(sorted(map(iri, members)), 2))
        terms, node_of = self.ontology.terms, classes.node
        yield from (
            ("subclass", terms[sub][1], terms[sup][1]) for sub, sup in classes.links() if node_of[sup] != classes.top
        )
        for individual, types in self.types.items():
            yield from (("type", iri(individual), iri(type_)) for type_ in classes.below_top(types))
        for group in self.same if self.object_values is not None else ():
            yield from (("same", *pair) for pair in combinations(sorted(map(iri, group)), 2))
        yield from (("value", *map(iri, assertion)) for assertion in self.object_values or ())
        for subject, property_, literal in self.data_values or ():
            yield "data", iri(subject), iri(property_), ntriples(self.ontology.terms[literal])


def span(values: list[tuple[int, int, int]], subject: int) -> slice:
    """Where a sorted list of values has those of one subject."""
    return slice(bisect_left(values, (subject,)), bisect_left(values, (subject + 1,)))
