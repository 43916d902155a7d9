"""The SubClassOf axioms that others make redundant."""

from collections import defaultdict
from collections.abc import Collection, Iterator

from owl_lite_reasoner.knowledge.base import Task
from owl_lite_reasoner.model.ontology import Omission
from owl_lite_reasoner.model.terms import NOTHING, Terms
from owl_lite_reasoner.release.naming import Named


def redundant(task: Task, axioms: Collection[int], removable: Collection[int]) -> tuple[list[int], list[Omission]]:
    """Of consistent axioms. One is redundant if another SubClassOf axiom says something more specific.

    That a definition implies it is not enough, or this would undo relaxing. The other axiom may say more only because
    of this one, so each has to follow from those that stay.
    """
    terms = task.ontology.terms
    inclusions = [axiom for axiom in axioms if terms[axiom][0] == "SubClassOf"]
    sides = dict.fromkeys(side for axiom in inclusions for side in terms[axiom][1:])
    named = Named(task, axioms, sides)
    outdone, omissions = set(_outdone(terms, named, inclusions)).intersection(removable), named.omissions
    if not outdone:
        return [], omissions
    sides = dict.fromkeys(side for axiom in sorted(outdone) for side in terms[axiom][1:])
    named = Named(task, [axiom for axiom in axioms if axiom not in outdone], sides)
    return [axiom for axiom in sorted(outdone) if named.is_below(*terms[axiom][1:])], omissions


def _outdone(terms: Terms, named: Named, inclusions: list[int]) -> Iterator[int]:
    own, inherited = defaultdict[int, set[int]](set), defaultdict[int, set[int]](set)  # the nodes of stated parents
    for _, sub, sup in map(terms.__getitem__, inclusions):
        own[sub].add(named.node(sup))
        inherited[named.node(sub)].add(named.node(sup))
    for axiom in inclusions:
        _, sub, sup = terms[axiom]
        if (lower := named.node(sub)) == NOTHING or (upper := named.node(sup)) == lower:
            continue
        others = own[sub] - {lower, upper} if len(own[sub]) > 1 else set[int]()
        if terms[sub][0] != "Class":  # an expression has parents that nobody states
            others = others.union(*(inherited.get(each, ()) for each in named.above(lower) - {lower}))
        if any(upper in named.above(each) for each in others):
            yield axiom
