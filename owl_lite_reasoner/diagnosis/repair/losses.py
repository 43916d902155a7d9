"""The subsumptions and types that one version of an ontology has and another lacks."""

from collections.abc import Iterable, Sequence
from functools import cache

from owl_lite_reasoner.model.graphs import reachable
from owl_lite_reasoner.model.terms import Terms
from owl_lite_reasoner.results import Inferences, Taxonomy

Facts = set[tuple[int, int]]  # a class or an individual, and a class that it is under


def lost(before: Inferences, after: Inferences) -> Facts:
    """Those of an unsatisfiable class do not count, as it is under everything."""
    old, new = before.classes, after.classes
    moved = {node for node, _ in old.parents.items() - new.parents.items()}
    moved |= {node for node in old.groups.keys() | new.groups.keys() if old.members(node) != new.members(node)}
    moved = reachable(moved & old.parents.keys(), old.children.__getitem__) if moved else moved

    @cache
    def missing(nodes: tuple[int, ...], now: tuple[int, ...]) -> set[int]:
        return set() if new.bottom in now else _above(old, nodes) - _above(new, now)

    classes = (each for node in moved for each in old.members(node))
    facts = {(each, above) for each in classes for above in missing((old.node[each],), (new.node[each],))}
    for each, nodes in before.types.items():
        if nodes != after.types[each] or not moved.isdisjoint(nodes):
            facts.update((each, above) for above in missing(nodes, after.types[each]))
    return facts


def lost_by_each(versions: Sequence[Inferences]) -> list[Facts]:
    """What each lacks and another has."""
    if not versions:
        return []
    gains = [lost(each, versions[0]) for each in versions]
    gained = Facts().union(*gains)
    return [lost(versions[0], each) | (gained - own) for each, own in zip(versions, gains, strict=True)]


def as_facts(terms: Terms, axioms: Iterable[int]) -> Facts:
    stated = [terms[axiom] for axiom in axioms]
    subsumptions = {(each[1], each[2]) for each in stated if each[0] == "SubClassOf"}
    return subsumptions | {(each[2], each[1]) for each in stated if each[0] == "ClassAssertion"}


def _above(taxonomy: Taxonomy, nodes: Iterable[int]) -> set[int]:
    return set(taxonomy.named(taxonomy.ancestors(nodes)))
