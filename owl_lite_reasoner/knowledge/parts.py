"""Reasoning over a part of an ontology, and putting what that finds of some entities into the results for the whole.

The earlier results are left as they are, since a caller may still hold them.
"""

from collections.abc import Collection, Iterable
from dataclasses import replace
from functools import cache, partial
from itertools import chain, filterfalse
from typing import Any

from owl_lite_reasoner.knowledge.base import Task
from owl_lite_reasoner.knowledge.inference import all_data_values, all_object_values, classified
from owl_lite_reasoner.knowledge.properties import Hierarchies, hierarchies
from owl_lite_reasoner.knowledge.taxonomy import Reduction
from owl_lite_reasoner.knowledge.values import Values
from owl_lite_reasoner.model.ontology import Omission, Ontology
from owl_lite_reasoner.model.terms import BUILT_IN_COUNT, Terms
from owl_lite_reasoner.results import Inferences, Taxonomy, span

Stages = dict[Any, Any]  # the result of each


class Incomplete(Exception):
    """The engines cannot use all of the part."""


class Part:
    """It has a table of its own, since the engines take time for every term in theirs."""

    def __init__(self, whole: Task, axioms: Collection[int], entities: Iterable[int]) -> None:
        self._whole, terms = whole.ontology, Terms()
        terms.rounds_decimals = self._whole.terms.rounds_decimals
        self.inward = terms.copies(self._whole.terms, chain(range(BUILT_IN_COUNT), axioms, entities))
        self._outward = {inner: outer for outer, inner in self.inward.items()}
        self.task = whole.about(Ontology(terms, [self.inward[each] for each in axioms], label=self._whole.label))

    def entities(self, *kinds: str) -> set[int]:
        return {self._outward[each] for kind in kinds for each in self.task.ontology.signature[kind]}

    def require_complete(self, further: Collection[Omission] = ()) -> None:
        if further or self.task.base.omissions():
            raise Incomplete

    def merges(self, stages: Stages, individuals: set[int]) -> bool:
        """Whether one of them may equal another individual, here or in the earlier results."""
        if classified not in stages:
            return True
        self.task.base.realise(self.task.budget)
        groups = (map(self._outward.__getitem__, group) for group in self.task.base.equal_individuals())
        return not all(map(individuals.isdisjoint, chain(groups, stages[classified].same)))

    def with_classes(self, stages: Stages, gone: set[int]) -> Stages:
        """For a consistent part that is a module for its classes and for all properties."""
        base = self.task.base
        base.classify(self.task.budget)
        self.require_complete()
        assert base.engines
        findings = base.engines.findings
        found = Reduction(findings.subsumers, dict(enumerate(findings.entities[: findings.class_count]))).taxonomy()
        found.add_synonyms(findings.synonyms)
        classes = _merged(stages[classified].classes, self._taxonomy(found), gone)
        stages = stages | {classified: self._noted(stages[classified], classes=classes)}
        if hierarchies in stages:
            objects, data, omissions, engines = hierarchies(self.task)
            self.require_complete(omissions)
            omissions = stages[hierarchies].omissions
            stages[hierarchies] = Hierarchies(self._taxonomy(objects), self._taxonomy(data), omissions, engines)
        return stages

    def with_individuals(self, stages: Stages, individuals: set[int]) -> Stages:
        """For a consistent part that entails all of the named individuals. Those that it lacks have gone."""
        base, outward, earlier = self.task.base, self._outward, stages[classified]
        present = sorted(self.inward[each] for each in individuals if each in self.inward)
        base.settle(present, self.task.budget)
        self.require_complete()
        assert base.engines
        synonyms = {outward[each] for others in base.engines.findings.synonyms.values() for each in others}
        types, direct = earlier.types.copy(), cache(partial(_most_specific, earlier.classes, synonyms))
        for each in individuals.difference(self.inward):
            types.pop(each, None)
        for each in present:
            types[outward[each]] = direct(frozenset(map(outward.__getitem__, base.subsumers(each))))
        groups = ([outward[each] for each in group] for group in base.equal_individuals())
        same = [*filter(individuals.isdisjoint, earlier.same), *filterfalse(individuals.isdisjoint, groups)]
        stages = stages | {classified: self._noted(earlier, types=types, same=same)}
        for each in stages.keys() & {all_object_values, all_data_values}:
            stages[each] = self._values(stages[each], each(self.task), individuals)
        return stages

    def _values(self, earlier: Values, found: Values, individuals: set[int]) -> Values:
        self.require_complete(found.omissions)
        outward, terms, old = self._outward, self.task.ontology.terms, earlier.assertions
        intern = self._whole.terms.intern  # a rule may have computed a new literal
        rows = (row for row in found.assertions if outward[row[0]] in individuals)
        new = sorted((outward[subject], outward[property_], intern(terms[value])) for subject, property_, value in rows)
        merged = old.copy()
        for each in sorted(individuals, reverse=True):
            merged[span(old, each)] = new[span(new, each)]
        return Values(merged, earlier.omissions)

    def _taxonomy(self, found: Taxonomy) -> Taxonomy:
        outward = self._outward.__getitem__
        return Taxonomy(
            found.top,
            found.bottom,
            {outward(each): outward(node) for each, node in found.node.items()},
            {outward(node): list(map(outward, group)) for node, group in found.groups.items()},
            {outward(node): tuple(map(outward, parents)) for node, parents in found.parents.items()},
        )

    def _noted(self, earlier: Inferences, **changes: Any) -> Inferences:
        base = self.task.base
        warnings = list(dict.fromkeys([*earlier.warnings, *base.warnings()]))
        return replace(earlier, warnings=warnings, engines=base.engine_names(), **changes)


def _merged(whole: Taxonomy, part: Taxonomy, gone: set[int]) -> Taxonomy:
    """A node is named by its first member, so one that has not changed has the same name in both."""
    node, groups, parents = whole.node.copy(), whole.groups.copy(), whole.parents.copy()
    for each in chain(part.node, gone):
        node.pop(each, None)
        groups.pop(each, None)
        parents.pop(each, None)
    node |= part.node
    groups |= part.groups
    parents |= part.parents
    if empty := [each for each in whole.members(whole.bottom) if each not in part.node and each not in gone]:
        groups[whole.bottom] = [*part.members(part.bottom), *empty]
    return Taxonomy(whole.top, whole.bottom, node, groups, parents)


def _most_specific(taxonomy: Taxonomy, synonyms: set[int], classes: frozenset[int]) -> tuple[int, ...]:
    """The lowest nodes of all the classes of an individual, in the order in which `Reduction` gives them."""
    nodes = {taxonomy.top, *(taxonomy.node[each] for each in classes)}
    lowest = nodes.difference(*(taxonomy.parents[each] for each in nodes))
    sizes = {each: len(set(taxonomy.named(taxonomy.ancestors([each]))) - synonyms) for each in lowest}
    return tuple(sorted(lowest, key=lambda each: (-sizes[each], each)))
